//! Copying a received message, with no change but those that are asked for.

use super::{Message, flag};

/// New values for the hop fields. A message that lacks one stays without it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hops {
    pub(crate) limit: u8,
    pub(crate) count: u8,
}

/// Appends `message` to `out`, with the message TLVs that `write_tlvs` appends in place of its own.
pub(crate) fn copy_message(
    message: &Message<'_>,
    hops: Option<Hops>,
    out: &mut Vec<u8>,
    write_tlvs: impl FnOnce(&mut Vec<u8>),
) {
    let start = out.len();
    let tlvs_at = message.bytes.len() - message.address_bytes.len() - message.tlvs.bytes().len();
    out.extend(&message.bytes[..tlvs_at]);
    if let Some(Hops { limit, count }) = hops {
        let has_originator = message.bytes[1] & flag::ORIGINATOR != 0;
        let at = start + 4 + usize::from(has_originator) * message.address_length;
        let present = [
            message.header.hop_limit.and(Some(limit)),
            message.header.hop_count.and(Some(count)),
        ];
        (out[at..].iter_mut().zip(present.into_iter().flatten())).for_each(|(old, new)| *old = new);
    }
    write_tlvs(out);
    let tlv_length = (out.len() - start - tlvs_at) as u16;
    out[start + tlvs_at - 2..][..2].copy_from_slice(&tlv_length.to_be_bytes());
    out.extend(message.address_bytes);
    let length = (out.len() - start) as u16;
    out[start + 2..][..2].copy_from_slice(&length.to_be_bytes());
}
