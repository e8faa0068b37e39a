//! Writing the file that scenario.tcl reads. It holds numbers and our own words, and no user's text.

use super::Baseline;
use super::field::{Field, Leg};
use crate::random;
use crate::scenario::simulation::driver::ffi::Datagram;
use crate::scenario::simulation::session::Session;
use crate::scenario::values::Protocol;
use crate::wavelan::field::gain;
use anyhow::ensure;
use rand::Rng;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::Write;

/// ns-2's UDP has no header. With ours added, a packet is as long on the air in both simulators.
pub(super) const UDP_HEADER_BYTES: u32 = 8;

/// What fits one frame. ns-2 does not fragment.
const MAX_PAYLOAD: u32 = 2304 - 20 - UDP_HEADER_BYTES;

/// The port of the first transfer's receiver. Each transfer takes two.
pub(super) const FIRST_TRANSFER_PORT: usize = 256;

/// ns-2's numbers for the packets of two of its sources. Its AODV takes a failed frame for a broken
/// link only if it knows the packet's type as data, as it does the first but not the second.
const CBR_TYPE: u8 = 2;
const EXPONENTIAL_TYPE: u8 = 29;

const SEED_STREAM: u64 = u64::from_be_bytes(*b"ns2-seed");

/// Keeps a node right at a range within it, however ns-2 rounds.
const LEEWAY: f64 = 1.0 - 1e-9;

/// ns-2 counts segments and metres in signed 32-bit numbers.
const LARGEST_COUNT: u32 = 1 << 30;

/// Returns how many datagrams the plan sends.
pub(super) fn write(
    mut file: impl Write,
    baseline: &Baseline,
    field: &Field,
    session: &mut Session,
) -> anyhow::Result<u64> {
    ensure!(
        field.size.iter().all(|&side| side <= LARGEST_COUNT.into()),
        "ns-2 cannot hold a field wider than {LARGEST_COUNT} m"
    );
    writeln!(file, "{}", settings(baseline, field))?;
    for origin in &field.origins {
        writeln!(file, "{} {}", origin.x, origin.y)?;
    }
    let mut others = other_events(baseline, field)?.into_iter().peekable();
    let mut event = |nanos: u64, words: &str| {
        let (seconds, rest) = (nanos / 1_000_000_000, nanos % 1_000_000_000);
        writeln!(file, "{seconds}.{rest:09} {words}")
    };
    let flows = session.udp_flows();
    let mut next_of = |flow| {
        let mut next = Datagram::default();
        let is_there = session.next_datagram(flow, &mut next);
        is_there.then_some(Reverse((
            next.nanos,
            flow,
            next.source,
            next.destination,
            next.bytes,
        )))
    };
    let mut pending: BinaryHeap<_> = (0..flows).filter_map(&mut next_of).collect();
    let mut datagrams = 0;
    while let Some(Reverse((at, flow, source, destination, bytes))) = pending.pop() {
        while let Some((nanos, words)) = others.next_if(|other| other.0 <= at) {
            event(nanos, &words)?;
        }
        check_payload(bytes)?;
        event(
            at,
            &format!("send {source} {destination} {}", bytes + UDP_HEADER_BYTES),
        )?;
        datagrams += 1;
        pending.extend(next_of(flow));
    }
    for (nanos, words) in others {
        event(nanos, &words)?;
    }
    file.flush()?;
    Ok(datagrams)
}

fn check_payload(bytes: u32) -> anyhow::Result<()> {
    ensure!(
        bytes <= MAX_PAYLOAD,
        "a packet has {bytes} bytes, and ns-2 does not fragment; send at most {MAX_PAYLOAD}"
    );
    Ok(())
}

fn settings(baseline: &Baseline, field: &Field) -> String {
    let radio = &baseline.radio;
    let protocol = match baseline.protocol {
        Protocol::Ns2Dsr => "DSR",
        Protocol::Ns2Dsdv => "DSDV",
        _ => "AODV",
    };
    let packet_type = match baseline.protocol {
        Protocol::Ns2AodvDeaf => EXPONENTIAL_TYPE,
        _ => CBR_TYPE,
    };
    let seed = random::stream(baseline.run, &[SEED_STREAM]).random_range(1..LARGEST_COUNT);
    let numbers = [
        ("seed", seed.into()),
        ("packet-type", packet_type.into()),
        ("nodes", field.origins.len() as f64),
        ("width", field.size[0]),
        ("height", field.size[1]),
        ("data-rate", 1e3 * radio.data_rate.kilobits_per_second()),
        ("basic-rate", 1e3 * radio.basic_rate.kilobits_per_second()),
        (
            "rts-threshold",
            radio.rts_threshold.min(LARGEST_COUNT).into(),
        ),
        ("queue-length", radio.queue_length.into()),
        ("decode-gain", gain(radio.range) * LEEWAY),
        ("sense-gain", gain(radio.sense_range) * LEEWAY),
    ];
    let pairs = numbers.map(|(name, value)| format!("{name} {value}"));
    format!("protocol {protocol} {}", pairs.join(" "))
}

/// All but the datagrams, in the order of time.
fn other_events(baseline: &Baseline, field: &Field) -> anyhow::Result<Vec<(u64, String)>> {
    let mut events: Vec<_> = field.legs.iter().map(movement).collect();
    for (port, transfer) in (FIRST_TRANSFER_PORT..).step_by(2).zip(&baseline.transfers) {
        let (source, destination) = (transfer.source, transfer.destination);
        let (bytes, window) = (transfer.segment_bytes, transfer.window);
        check_payload(bytes)?;
        let segments = (transfer.max_bytes.div_ceil(bytes.into())).min(LARGEST_COUNT.into());
        let open = format!("open {port} {source} {destination} {bytes} {window} {segments}");
        let stop = transfer.stop.max(transfer.start);
        events.extend([(transfer.start, open), (stop, format!("close {port}"))]);
    }
    events.push((baseline.end.as_nanos(), "end".to_owned()));
    events.sort_by_key(|event| event.0);
    Ok(events)
}

fn movement(leg: &Leg) -> (u64, String) {
    let [x, y, _] = leg.velocity();
    // ns-2's clock is too coarse to time a jump, but it never takes a node past its destination.
    let haste = if leg.seconds < 1e-6 { 2.0 } else { 1.0 };
    let (node, to, speed) = (leg.node, leg.to, haste * x.hypot(y));
    (
        leg.start.as_nanos(),
        format!("move {node} {} {} {speed}", to.x, to.y),
    )
}
