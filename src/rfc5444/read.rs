//! Checked views of a received datagram.

use super::{Header, Malformed, flag, generic};
use crate::address::Address as Family;
use std::iter::from_fn;
use std::net::Ipv4Addr;

#[derive(Clone, Copy, Debug)]
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take(&mut self, length: usize) -> Result<&'a [u8], Malformed> {
        let (taken, rest) = self
            .0
            .split_at_checked(length)
            .ok_or(Malformed::Truncated)?;
        self.0 = rest;
        Ok(taken)
    }

    fn u8(&mut self) -> Result<u8, Malformed> {
        Ok(self.take(1)?[0])
    }

    fn u16(&mut self) -> Result<u16, Malformed> {
        Ok(u16::from_be_bytes([self.u8()?, self.u8()?]))
    }

    fn counted(&mut self) -> Result<&'a [u8], Malformed> {
        let length = self.u8()?;
        self.take(length.into())
    }
}

/// Which of two flags that exclude each other is set.
fn either(flags: u8, first: u8, second: u8) -> Result<(bool, bool), Malformed> {
    match (flags & first != 0, flags & second != 0) {
        (true, true) => Err(Malformed::Flags),
        set => Ok(set),
    }
}

/// A packet whose header is valid.
#[derive(Clone, Copy, Debug)]
pub struct Packet<'a> {
    /// The sending interface's packet counter, if it keeps one.
    pub sequence: Option<u16>,
    body: Reader<'a>,
}

impl<'a> Packet<'a> {
    /// Reads the packet header. A fault here loses the whole packet.
    pub fn parse(datagram: &'a [u8]) -> Result<Self, Malformed> {
        let mut body = Reader(datagram);
        let flags = body.u8()?;
        if flags >> 4 != 0 {
            return Err(Malformed::Version);
        }
        let has_sequence = flags & flag::PACKET_SEQUENCE != 0;
        let sequence = has_sequence.then(|| body.u16()).transpose()?;
        if flags & flag::PACKET_TLVS != 0 {
            TlvBlock::read(&mut body, 0)?;
        }
        Ok(Self { sequence, body })
    }

    /// The messages in order. A bad one is lost alone, unless its size hides where the next begins.
    pub fn messages(&self) -> impl Iterator<Item = Result<Message<'a>, Malformed>> + use<'a> {
        let mut rest = self.body;
        from_fn(move || {
            if rest.0.is_empty() {
                return None;
            }
            let framed = match *rest.0 {
                [_, _, high, low, ..] if [high, low] >= [0, 4] => {
                    rest.take(u16::from_be_bytes([high, low]).into())
                }
                _ => Err(Malformed::Truncated),
            };
            if framed.is_err() {
                rest = Reader(&[]);
            }
            Some(framed.and_then(Message::parse))
        })
    }
}

/// A valid message.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Message<'a> {
    /// The fixed fields. Only an IPv4 originator is among them: see [`Message::header_for`].
    pub header: Header,
    /// The length of each address, in octets.
    pub address_length: usize,
    /// The message TLVs.
    pub tlvs: TlvBlock<'a>,
    /// All address blocks with their TLV blocks, as they arrived.
    pub address_bytes: &'a [u8],
    /// The whole message, as it arrived.
    pub bytes: &'a [u8],
}

impl<'a> Message<'a> {
    pub(crate) fn parse(bytes: &'a [u8]) -> Result<Self, Malformed> {
        let mut reader = Reader(bytes);
        let (kind, flags, _size) = (reader.u8()?, reader.u8()?, reader.u16()?);
        let has = |flag: u8| flags & flag != 0;
        let address_length = usize::from(flags & 0x0f) + 1;
        let originator = has(flag::ORIGINATOR).then(|| reader.take(address_length));
        let header = Header {
            kind,
            originator: originator.transpose()?.and_then(Ipv4Addr::from_slice),
            hop_limit: has(flag::HOP_LIMIT).then(|| reader.u8()).transpose()?,
            hop_count: has(flag::HOP_COUNT).then(|| reader.u8()).transpose()?,
            sequence: has(flag::SEQUENCE).then(|| reader.u16()).transpose()?,
        };
        let tlvs = TlvBlock::read(&mut reader, 0)?;
        let address_bytes = reader.0;
        while !reader.0.is_empty() {
            AddressBlock::read(&mut reader, address_length)?;
        }
        Ok(Self {
            header,
            address_length,
            tlvs,
            address_bytes,
            bytes,
        })
    }

    /// The fixed fields, with the originator if that is an `A`.
    pub fn header_for<A: Family>(&self) -> generic::Header<A> {
        let has_originator = self.bytes[1] & flag::ORIGINATOR != 0;
        let originator = has_originator.then(|| &self.bytes[4..][..self.address_length]);
        generic::Header {
            kind: self.header.kind,
            originator: originator.and_then(A::from_slice),
            hop_limit: self.header.hop_limit,
            hop_count: self.header.hop_count,
            sequence: self.header.sequence,
        }
    }

    /// The address blocks in order.
    pub fn address_blocks(&self) -> impl Iterator<Item = AddressBlock<'a>> + use<'a> {
        let (mut reader, length) = (Reader(self.address_bytes), self.address_length);
        from_fn(move || AddressBlock::read(&mut reader, length).ok())
    }
}

/// One address, expanded from its block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    octets: [u8; 16],
    length: usize,
    /// The prefix length in bits.
    pub prefix_length: u8,
}

impl Address {
    /// The address in network order.
    pub fn octets(&self) -> &[u8] {
        &self.octets[..self.length]
    }

    /// The address, if it has four octets.
    pub fn ipv4(&self) -> Option<Ipv4Addr> {
        Ipv4Addr::from_slice(self.octets())
    }
}

/// A block of addresses with the TLVs that describe them.
#[derive(Clone, Copy, Debug)]
pub struct AddressBlock<'a> {
    /// The address TLVs.
    pub tlvs: TlvBlock<'a>,
    count: u8,
    address_length: usize,
    head: &'a [u8],
    mids: &'a [u8],
    tail: &'a [u8],
    prefixes: &'a [u8],
}

impl<'a> AddressBlock<'a> {
    fn read(reader: &mut Reader<'a>, address_length: usize) -> Result<Self, Malformed> {
        let (count, flags) = (reader.u8()?, reader.u8()?);
        let head = match flags & flag::HEAD {
            0 => &[],
            _ => reader.counted()?,
        };
        let tail = match either(flags, flag::FULL_TAIL, flag::ZERO_TAIL)? {
            (true, _) => reader.counted()?,
            (_, true) => &[0; 255][..reader.u8()?.into()],
            _ => &[],
        };
        let mid_length = (address_length.checked_sub(head.len() + tail.len()))
            .filter(|_| count > 0)
            .ok_or(Malformed::Addresses)?;
        let mids = reader.take(mid_length * usize::from(count))?;
        let prefixes = match either(flags, flag::ONE_PREFIX, flag::EACH_PREFIX)? {
            (true, _) => reader.take(1)?,
            (_, true) => reader.take(count.into())?,
            _ => &[],
        };
        if prefixes
            .iter()
            .any(|&p| usize::from(p) > 8 * address_length)
        {
            return Err(Malformed::Addresses);
        }
        Ok(Self {
            tlvs: TlvBlock::read(reader, count)?,
            count,
            address_length,
            head,
            mids,
            tail,
            prefixes,
        })
    }

    /// The addresses in order, each with the index by which TLVs name it.
    pub fn addresses(&self) -> impl Iterator<Item = (u8, Address)> + use<'a> {
        let block = *self;
        (0..self.count).map(move |index| (index, block.address(index.into())))
    }

    fn address(&self, index: usize) -> Address {
        let mid_length = self.mids.len() / usize::from(self.count);
        let mid = &self.mids[index * mid_length..][..mid_length];
        let mut octets = [0; 16];
        let parts = self.head.iter().chain(mid).chain(self.tail);
        octets
            .iter_mut()
            .zip(parts)
            .for_each(|(to, from)| *to = *from);
        let prefix = self.prefixes.get(index).or(self.prefixes.first());
        Address {
            octets,
            length: self.address_length,
            prefix_length: prefix.copied().unwrap_or(8 * self.address_length as u8),
        }
    }
}

/// A block of TLVs.
#[derive(Clone, Copy, Debug)]
pub struct TlvBlock<'a> {
    bytes: Reader<'a>,
    /// Zero for packet and message TLVs.
    addresses: u8,
}

impl<'a> TlvBlock<'a> {
    fn read(reader: &mut Reader<'a>, addresses: u8) -> Result<Self, Malformed> {
        let length = reader.u16()?;
        let bytes = Reader(reader.take(length.into())?);
        let mut unchecked = bytes;
        while !unchecked.0.is_empty() {
            Tlv::read(&mut unchecked, addresses)?;
        }
        Ok(Self { bytes, addresses })
    }

    pub(crate) fn bytes(&self) -> &'a [u8] {
        self.bytes.0
    }

    /// The TLVs in order.
    pub fn iter(&self) -> impl Iterator<Item = Tlv<'a>> + use<'a> {
        let mut rest = *self;
        from_fn(move || Tlv::read(&mut rest.bytes, rest.addresses).ok())
    }
}

/// One type-length-value element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tlv<'a> {
    /// The type.
    pub kind: u8,
    /// The type extension; zero when absent.
    pub extension: u8,
    /// The whole value; empty when absent.
    pub value: &'a [u8],
    /// The TLV as it arrived.
    pub bytes: &'a [u8],
    first: u8,
    last: u8,
    multivalue: bool,
}

impl<'a> Tlv<'a> {
    fn read(reader: &mut Reader<'a>, addresses: u8) -> Result<Self, Malformed> {
        let start = reader.0;
        let (kind, flags) = (reader.u8()?, reader.u8()?);
        let has = |flag: u8| flags & flag != 0;
        let extension = if has(flag::EXTENSION) {
            reader.u8()?
        } else {
            0
        };
        let indexed = either(flags, flag::ONE_INDEX, flag::INDEX_RANGE)?;
        let (first, last) = match indexed {
            (true, _) => reader.u8().map(|index| (index, index))?,
            (_, true) => (reader.u8()?, reader.u8()?),
            _ => (0, addresses.saturating_sub(1)),
        };
        let multivalue = has(flag::MULTIVALUE);
        let length = match (has(flag::VALUE), has(flag::LONG_VALUE)) {
            (true, true) => reader.u16()?.into(),
            (true, false) => reader.u8()?.into(),
            (false, false) if !multivalue => 0,
            _ => return Err(Malformed::Flags),
        };
        let value = reader.take(length)?;
        let names_addresses = indexed != (false, false) || multivalue;
        if names_addresses && (first > last || last >= addresses) {
            return Err(Malformed::Indexes);
        }
        if multivalue && (indexed.0 || length % (usize::from(last - first) + 1) != 0) {
            return Err(Malformed::Indexes);
        }
        Ok(Self {
            kind,
            extension,
            value,
            bytes: &start[..start.len() - reader.0.len()],
            first,
            last,
            multivalue,
        })
    }

    /// The value for the address at `index`, or `None` if this TLV is not about that address.
    pub fn value_for(&self, index: u8) -> Option<&'a [u8]> {
        if !(self.first..=self.last).contains(&index) {
            return None;
        }
        if !self.multivalue {
            return Some(self.value);
        }
        let size = self.value.len() / (usize::from(self.last - self.first) + 1);
        Some(&self.value[usize::from(index - self.first) * size..][..size])
    }
}
