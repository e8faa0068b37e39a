//! The packet and message format of RFC 5444.
//!
//! Reading borrows from the datagram and allocates nothing. A [`Message`] is checked whole before it
//! is handed out, so its accessors cannot fail, and no input causes a panic.

mod copy;
mod read;
mod write;

pub(crate) use copy::{Hops, copy_message};
pub use read::{Address, AddressBlock, Message, Packet, Tlv, TlvBlock};
pub use write::{TlvOut, start_packet};

use std::net::Ipv4Addr;
use thiserror::Error;

/// The UDP port of MANET protocols (RFC 5498).
pub const PORT: u16 = 269;

/// The link-local IPv4 multicast group of MANET routers (RFC 5498).
pub const ALL_ROUTERS: Ipv4Addr = <Ipv4Addr as crate::address::Address>::ALL_ROUTERS;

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
pub type Header = generic::Header<Ipv4Addr>;

/// Appends one message with IPv4 addresses to a packet.
pub type MessageWriter<'a> = generic::MessageWriter<'a, Ipv4Addr>;

/// The header and the writer for any [`Address`](crate::address::Address).
pub mod generic {
    pub use super::write::{Header, MessageWriter};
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
