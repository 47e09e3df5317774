//! A message as bytes. `docs/nodes.md` has the layout.

use super::message::{Message, Refusal};
use crate::signature::fingerprint;

const MARK: &[u8; 3] = b"a2d";
const VERSION: u8 = 1;

fn checksum(bytes: &[u8]) -> [u8; 8] {
    fingerprint(bytes).to_le_bytes()
}

pub(super) fn encode(message: &Message, fingerprint: u64) -> Vec<u8> {
    let head = [fingerprint, message.from, message.to, message.round];
    let values = message.values.iter().map(|value| value.to_bits());
    let mut packet = MARK.to_vec();
    packet.push(VERSION);
    packet.extend(head.into_iter().chain(values).flat_map(u64::to_le_bytes));
    packet.extend(checksum(&packet));
    packet
}

/// The packet names no length, so nothing larger than itself is allocated.
pub(super) fn decode(packet: &[u8], fingerprint: u64) -> Result<Message, Refusal> {
    let (body, sum) = packet.split_last_chunk().ok_or(Refusal::Damaged)?;
    let Some([version, rest @ ..]) = body.strip_prefix(MARK) else {
        return Err(Refusal::Damaged);
    };
    if *sum != checksum(body) {
        return Err(Refusal::Damaged);
    } else if *version != VERSION {
        return Err(Refusal::OtherVersion);
    }
    let ([senders, from, to, round, values @ ..], []) = rest.as_chunks() else {
        return Err(Refusal::Damaged);
    };
    if u64::from_le_bytes(*senders) != fingerprint {
        return Err(Refusal::OtherSetting);
    }
    Ok(Message {
        from: u64::from_le_bytes(*from),
        to: u64::from_le_bytes(*to),
        round: u64::from_le_bytes(*round),
        values: values.iter().copied().map(f64::from_le_bytes).collect(),
    })
}
