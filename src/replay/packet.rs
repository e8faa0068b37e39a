//! Where a data packet comes from and goes to.

use super::owners::Owners;
use std::fmt::{self, Display};
use std::net::IpAddr;
use std::ops::RangeInclusive;

const DSR: u8 = 48;
const ICMPV6: u8 = 58;
const NEIGHBOR_DISCOVERY: RangeInclusive<u8> = 133..=137;

/// A node, or an address that is no single node's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum End {
    Node(u32),
    Other(IpAddr),
}

impl End {
    pub(super) fn of(address: IpAddr, owners: &Owners) -> Self {
        (owners.of_ip(address)).map_or(Self::Other(address), Self::Node)
    }
}

impl Display for End {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Node(node) => write!(out, "{node}"),
            Self::Other(address) => write!(out, "\"{address}\""),
        }
    }
}

/// The source and destination in the first bytes of an IP packet; `None` if it is not data.
pub(super) fn ends(packet: &[u8], owners: &Owners) -> Option<[End; 2]> {
    fn read<const N: usize>(packet: &[u8], at: usize) -> Option<[u8; N]> {
        packet.get(at..)?.first_chunk().copied()
    }
    let [first] = read(packet, 0)?;
    let addresses: [IpAddr; 2] = match first >> 4 {
        // ns-3's DSR addresses each hop anew, and has the ends' node numbers in its own header.
        4 if *packet.get(9)? == DSR => {
            let [_, _, a, b, c, d] = read(packet, 4 * usize::from(first & 0xf))?;
            return Some([[a, b], [c, d]].map(|id| End::Node(u16::from_le_bytes(id).into())));
        }
        4 => [read::<4>(packet, 12)?.into(), read::<4>(packet, 16)?.into()],
        6 if *packet.get(6)? == ICMPV6 && NEIGHBOR_DISCOVERY.contains(packet.get(40)?) => {
            return None;
        }
        6 => [read::<16>(packet, 8)?, read::<16>(packet, 24)?].map(IpAddr::from),
        _ => return None,
    };
    Some(addresses.map(|address| End::of(address, owners)))
}
