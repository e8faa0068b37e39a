//! Building packets.

use super::flag;
use crate::address::Address;
use derive_where::derive_where;
use std::marker::PhantomData;

/// The header of a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive_where(Default)]
pub struct Header<A> {
    /// The message type.
    pub kind: u8,
    /// The router that made the message. On reading, `None` also for other address lengths.
    pub originator: Option<A>,
    /// How many more hops it may travel.
    pub hop_limit: Option<u8>,
    /// How many hops it has travelled.
    pub hop_count: Option<u8>,
    /// The originator's sequence number.
    pub sequence: Option<u16>,
}

/// A packet header, ready for messages to be appended.
pub fn start_packet(sequence: Option<u16>) -> Vec<u8> {
    let mut packet = Vec::with_capacity(64);
    match sequence {
        Some(number) => {
            packet.push(flag::PACKET_SEQUENCE);
            packet.extend(number.to_be_bytes());
        }
        None => packet.push(0),
    }
    packet
}

/// A TLV to write.
#[derive(Clone, Copy, Debug)]
pub struct TlvOut<'a> {
    kind: u8,
    extension: u8,
    value: &'a [u8],
    index: Option<u8>,
    multivalue: bool,
}

impl<'a> TlvOut<'a> {
    /// A TLV about the message, or about every address of a block. An empty value is left out.
    pub fn new(kind: u8, extension: u8, value: &'a [u8]) -> Self {
        Self {
            kind,
            extension,
            value,
            index: None,
            multivalue: false,
        }
    }

    /// Narrows an address TLV to the address at `index`.
    pub fn for_address(self, index: u8) -> Self {
        let index = Some(index);
        Self { index, ..self }
    }

    /// Splits an address TLV's value evenly over all addresses of its block.
    pub fn per_address(self) -> Self {
        Self {
            multivalue: true,
            ..self
        }
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>, last_address: u8) {
        let range = self.multivalue && last_address > 0 && !self.value.is_empty();
        let index = self.index.filter(|_| !range);
        let short_length = u8::try_from(self.value.len()).ok();
        let flags = set_if(self.extension != 0, flag::EXTENSION)
            | set_if(index.is_some(), flag::ONE_INDEX)
            | set_if(range, flag::INDEX_RANGE | flag::MULTIVALUE)
            | set_if(!self.value.is_empty(), flag::VALUE)
            | set_if(short_length.is_none(), flag::LONG_VALUE);
        out.extend([self.kind, flags]);
        out.extend(Some(self.extension).filter(|&extension| extension != 0));
        out.extend(index);
        if range {
            out.extend([0, last_address]);
        }
        match short_length {
            Some(0) => {}
            Some(length) => out.push(length),
            None => out.extend((self.value.len() as u16).to_be_bytes()),
        }
        out.extend(self.value);
    }
}

fn set_if(condition: bool, flags: u8) -> u8 {
    if condition { flags } else { 0 }
}

/// Appends one message to a packet. The size fields are right after every call.
///
/// The caller keeps the message under 65,536 octets.
#[derive(Debug)]
pub struct MessageWriter<'a, A> {
    out: &'a mut Vec<u8>,
    start: usize,
    family: PhantomData<A>,
}

impl<'a, A: Address> MessageWriter<'a, A> {
    /// Writes the header and the message TLVs: `tlvs`, then `encoded_tlvs` as they are.
    pub fn new<'t>(
        out: &'a mut Vec<u8>,
        header: Header<A>,
        tlvs: impl IntoIterator<Item = TlvOut<'t>>,
        encoded_tlvs: &[u8],
    ) -> Self {
        let start = out.len();
        let flags = set_if(header.originator.is_some(), flag::ORIGINATOR)
            | set_if(header.hop_limit.is_some(), flag::HOP_LIMIT)
            | set_if(header.hop_count.is_some(), flag::HOP_COUNT)
            | set_if(header.sequence.is_some(), flag::SEQUENCE);
        out.extend([header.kind, flags | (A::LENGTH as u8 - 1), 0, 0]);
        if let Some(originator) = header.originator {
            out.extend(originator.to_octets().as_ref());
        }
        out.extend(header.hop_limit);
        out.extend(header.hop_count);
        out.extend(header.sequence.iter().flat_map(|n| n.to_be_bytes()));
        let mut writer = Self {
            out,
            start,
            family: PhantomData,
        };
        writer.tlv_block(tlvs, encoded_tlvs, 0);
        writer
    }

    /// Writes an address block, with the common head factored out, and its TLVs.
    ///
    /// # Panics
    ///
    /// Unless there are 1 to 255 addresses.
    pub fn addresses<'t>(&mut self, addresses: &[A], tlvs: impl IntoIterator<Item = TlvOut<'t>>) {
        let count = u8::try_from(addresses.len()).expect("a block holds at most 255 addresses");
        let first = addresses[0].to_octets();
        let first = first.as_ref();
        let is_shared = |&at: &usize| {
            addresses
                .iter()
                .all(|a| a.to_octets().as_ref()[at] == first[at])
        };
        let shared = (0..A::LENGTH - 1).take_while(is_shared).count();
        let saves_space = shared * (addresses.len() - 1) > 1;
        let head = if saves_space { shared } else { 0 };
        self.out.extend([count, set_if(saves_space, flag::HEAD)]);
        if saves_space {
            self.out.push(head as u8);
            self.out.extend(&first[..head]);
        }
        for address in addresses {
            self.out.extend(&address.to_octets().as_ref()[head..]);
        }
        self.tlv_block(tlvs, &[], count - 1);
    }

    /// Copies address blocks, with their TLV blocks, from a received message.
    pub fn encoded_addresses(&mut self, bytes: &[u8]) {
        self.out.extend(bytes);
        self.patch_length(self.start + 2, self.start);
    }

    fn tlv_block<'t>(
        &mut self,
        tlvs: impl IntoIterator<Item = TlvOut<'t>>,
        encoded: &[u8],
        last_address: u8,
    ) {
        let at = self.out.len();
        self.out.extend([0, 0]);
        for tlv in tlvs {
            tlv.write(self.out, last_address);
        }
        self.out.extend(encoded);
        self.patch_length(at, at + 2);
        self.patch_length(self.start + 2, self.start);
    }

    fn patch_length(&mut self, at: usize, counted_from: usize) {
        let length = (self.out.len() - counted_from) as u16;
        self.out[at..at + 2].copy_from_slice(&length.to_be_bytes());
    }
}
