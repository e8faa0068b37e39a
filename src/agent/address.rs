//! The kinds of address. They are here because each names the types in which its agents speak.

use super::generic;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

mod sealed {
    pub trait Sealed {}
    impl Sealed for std::net::Ipv4Addr {}
    impl Sealed for std::net::Ipv6Addr {}
}

/// An IPv4 or an IPv6 address.
pub trait Address: sealed::Sealed + Copy + Debug + Display + Ord + Hash + Into<IpAddr> {
    /// Its length in octets.
    const LENGTH: usize;
    /// The link-local multicast group of MANET routers (RFC 5498).
    const ALL_ROUTERS: Self;
    /// The octets that IP and UDP add to a datagram.
    const IP_AND_UDP_HEADERS: usize;

    /// Its octets, in network order.
    type Octets: AsRef<[u8]>;
    /// What an agent of this family asks for.
    type Action: Debug + From<generic::Action<Self>> + Into<generic::Action<Self>>;
    /// What an agent of this family hears from the layer below.
    type LinkEvent: From<generic::LinkEvent<Self>> + Into<generic::LinkEvent<Self>>;

    /// Its octets.
    fn to_octets(self) -> Self::Octets;
    /// The address with these octets, if they are as many as it needs.
    fn from_slice(octets: &[u8]) -> Option<Self>;
    /// Whether it can be one node's.
    fn is_host(self) -> bool;
}

impl Address for Ipv4Addr {
    const LENGTH: usize = 4;
    const ALL_ROUTERS: Self = Self::new(224, 0, 0, 109);
    const IP_AND_UDP_HEADERS: usize = 28;

    type Octets = [u8; 4];
    type Action = super::Action;
    type LinkEvent = super::LinkEvent;

    fn to_octets(self) -> Self::Octets {
        self.octets()
    }

    fn from_slice(octets: &[u8]) -> Option<Self> {
        Self::Octets::try_from(octets).ok().map(Self::from)
    }

    fn is_host(self) -> bool {
        !(self.is_unspecified() || self.is_multicast() || self.is_broadcast())
    }
}

impl Address for Ipv6Addr {
    const LENGTH: usize = 16;
    const ALL_ROUTERS: Self = Self::new(0xff02, 0, 0, 0, 0, 0, 0, 0x6d);
    const IP_AND_UDP_HEADERS: usize = 48;

    type Octets = [u8; 16];
    type Action = generic::Action<Self>;
    type LinkEvent = generic::LinkEvent<Self>;

    fn to_octets(self) -> Self::Octets {
        self.octets()
    }

    fn from_slice(octets: &[u8]) -> Option<Self> {
        Self::Octets::try_from(octets).ok().map(Self::from)
    }

    fn is_host(self) -> bool {
        !(self.is_unspecified() || self.is_multicast())
    }
}
