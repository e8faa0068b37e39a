//! What the tree adds to LOADng's messages (§7, appendix A).

use super::MOST_NETWORKS;
use crate::address::Address;
use crate::agent::Networks;
use crate::loadng::message::RouteMessage;
use crate::rfc5444::generic::{Header, MessageWriter};
use crate::rfc5444::{self, TlvOut};
use ipnet::IpNet;
use std::net::IpAddr;

// RFC 6130's message type and TLVs.
pub(in crate::loadng) const HELLO: u8 = 0;
const VALIDITY_TLV: u8 = 1;
const LINK_STATUS_TLV: u8 = 3;
const LOST: u8 = 0;
const HEARD: u8 = 2;

/// The networks behind a root. In a reply, even an empty list says that a root made it.
pub(in crate::loadng) const NETWORKS_TLV: u8 = 227;
/// How many relays have taken the message's route as one of the tree. Others leave it unchanged.
pub(in crate::loadng) const RELAYS_TLV: u8 = 228;

// An RREQ's flags.
pub(super) const TRIGGER: u8 = 0x40;
pub(super) const BUILD: u8 = 0x20;
pub(super) const WANTS_REPLY: u8 = 0x10;

/// In the first octet of a network, beside the number of its address's octets that follow.
const LEFT_OUT: u8 = 0x80;

/// Which of a root's two floods a request is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::loadng) enum Phase {
    Trigger,
    Build,
}

impl<A: Address> RouteMessage<A> {
    /// Only a root asks for itself, so elsewhere these flags are free to mean other things.
    pub(in crate::loadng) fn phase(&self) -> Option<Phase> {
        let flags = self.flags.filter(|_| self.originator == self.destination)?;
        match flags & (TRIGGER | BUILD) {
            TRIGGER => Some(Phase::Trigger),
            BUILD => Some(Phase::Build),
            _ => None,
        }
    }

    /// Whether, now that this hop is added, every relay on its way has taken its route.
    pub(super) fn is_along_tree(&self) -> bool {
        self.tree_relays.is_some() && self.tree_relays == self.hop_count.checked_sub(1)
    }

    /// The root's networks; `None` if they are not well formed.
    pub(super) fn root_networks(&self) -> Option<Networks> {
        let mut rest = self.networks.as_deref().unwrap_or_default();
        let mut networks = Networks::default();
        while let [head, length, tail @ ..] = rest {
            let octets;
            (octets, rest) = tail.split_at_checked(usize::from(head & !LEFT_OUT))?;
            let mut address = vec![0; A::LENGTH];
            address.get_mut(..octets.len())?.copy_from_slice(octets);
            let network = IpNet::new(A::from_slice(&address)?.into(), *length).ok()?;
            match head & LEFT_OUT {
                0 => networks.included.push(network.trunc()),
                _ => networks.excluded.push(network.trunc()),
            }
        }
        (rest.is_empty() && networks.len() <= MOST_NETWORKS).then_some(networks)
    }
}

/// Each network as a count of octets, its prefix length, and its address without the zeros at the end.
pub(super) fn encode_networks(networks: &Networks) -> Box<[u8]> {
    let included = networks.included.iter().map(|network| (0, network));
    let excluded = networks.excluded.iter().map(|network| (LEFT_OUT, network));
    let mut out = Vec::new();
    for (flag, network) in included.chain(excluded) {
        let mut octets = octets_of(network.network());
        while octets.pop_if(|octet| *octet == 0).is_some() {}
        out.extend([flag | octets.len() as u8, network.prefix_len()]);
        out.extend(octets);
    }
    out.into()
}

pub(super) fn octets_of(address: IpAddr) -> Vec<u8> {
    match address {
        IpAddr::V4(address) => address.octets().into(),
        IpAddr::V6(address) => address.octets().into(),
    }
}

/// Some of the neighbours that a router has heard.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::loadng) struct Hello<A> {
    pub(in crate::loadng) originator: A,
    pub(in crate::loadng) heard: Vec<A>,
    /// How long that holds, in the code of RFC 5497.
    pub(super) validity: u8,
}

impl<A: Address> Hello<A> {
    pub(in crate::loadng) fn decode(wire: &rfc5444::Message<'_>) -> Option<Self> {
        let mut tlvs = wire.tlvs.iter();
        let validity = tlvs.find(|tlv| (tlv.kind, tlv.extension) == (VALIDITY_TLV, 0))?;
        let mut heard = Vec::new();
        for block in wire.address_blocks() {
            for (index, address) in block.addresses() {
                let is_heard = block.tlvs.iter().any(|tlv| {
                    (tlv.kind, tlv.extension) == (LINK_STATUS_TLV, 0)
                        && matches!(tlv.value_for(index), Some(&[status]) if status != LOST)
                });
                heard.extend(A::from_slice(address.octets()).filter(|_| is_heard));
            }
        }
        Some(Self {
            originator: wire.header_for().originator?,
            heard,
            validity: *validity.value.last()?,
        })
    }

    pub(in crate::loadng) fn encode(&self, out: &mut Vec<u8>) {
        let header = Header {
            kind: HELLO,
            originator: Some(self.originator),
            ..Header::default()
        };
        let validity = [self.validity];
        let mut writer =
            MessageWriter::new(out, header, [TlvOut::new(VALIDITY_TLV, 0, &validity)], &[]);
        if !self.heard.is_empty() {
            writer.addresses(&self.heard, [TlvOut::new(LINK_STATUS_TLV, 0, &[HEARD])]);
        }
    }
}
