//! The packet and message format of RFC 5444.
//!
//! Reading borrows from the datagram and allocates nothing. A [`Message`] is checked whole before it
//! is handed out, so its accessors cannot fail, and no input causes a panic.

mod read;
mod write;

pub use read::{Address, AddressBlock, Message, Packet, Tlv, TlvBlock};
pub use write::{MessageWriter, TlvOut, start_packet};

use std::net::Ipv4Addr;
use thiserror::Error;

/// The UDP port of MANET protocols (RFC 5498).
pub const PORT: u16 = 269;

/// The link-local multicast group of MANET routers (RFC 5498).
pub const ALL_ROUTERS: Ipv4Addr = Ipv4Addr::new(224, 0, 0, 109);

/// Why bytes are not a valid packet or message.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Malformed {
    /// A field runs past the end of what holds it.
    #[error("truncated")]
    Truncated,
    /// The packet's version is not 0.
    #[error("unknown version")]
    Version,
    /// Flags that exclude each other are set, or one that needs another is set alone.
    #[error("contradictory flags")]
    Flags,
    /// An address block is empty, or its head, tail or prefix is longer than an address.
    #[error("impossible address block")]
    Addresses,
    /// A TLV's indexes or values do not fit its addresses.
    #[error("TLV does not fit its addresses")]
    Indexes,
}

/// The header of a message with IPv4 addresses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Header {
    /// The message type.
    pub kind: u8,
    /// The router that made the message. On reading, `None` also for other address lengths.
    pub originator: Option<Ipv4Addr>,
    /// How many more hops it may travel.
    pub hop_limit: Option<u8>,
    /// How many hops it has travelled.
    pub hop_count: Option<u8>,
    /// The originator's sequence number.
    pub sequence: Option<u16>,
}

mod flag {
    pub(super) const PACKET_SEQUENCE: u8 = 0x08;
    pub(super) const PACKET_TLVS: u8 = 0x04;

    pub(super) const ORIGINATOR: u8 = 0x80;
    pub(super) const HOP_LIMIT: u8 = 0x40;
    pub(super) const HOP_COUNT: u8 = 0x20;
    pub(super) const SEQUENCE: u8 = 0x10;

    pub(super) const HEAD: u8 = 0x80;
    pub(super) const FULL_TAIL: u8 = 0x40;
    pub(super) const ZERO_TAIL: u8 = 0x20;
    pub(super) const ONE_PREFIX: u8 = 0x10;
    pub(super) const EACH_PREFIX: u8 = 0x08;

    pub(super) const EXTENSION: u8 = 0x80;
    pub(super) const ONE_INDEX: u8 = 0x40;
    pub(super) const INDEX_RANGE: u8 = 0x20;
    pub(super) const VALUE: u8 = 0x10;
    pub(super) const LONG_VALUE: u8 = 0x08;
    pub(super) const MULTIVALUE: u8 = 0x04;
}
