//! The name, colour and marker of each jitter and protocol, which are the same in every figure.

use super::figure::number;
use crate::jitter::Jitter;
use crate::scenario::values::Protocol;
use crate::time::Duration;

/// A marker's corners, in pixels from its centre. Markers tell series apart in grey print.
type Marker = &'static [(i32, i32)];

#[rustfmt::skip]
const CIRCLE: Marker = &[(-5, -2), (-2, -5), (2, -5), (5, -2), (5, 2), (2, 5), (-2, 5), (-5, 2)];
const UP: Marker = &[(0, -6), (6, 4), (-6, 4)];
const DOWN: Marker = &[(0, 6), (6, -4), (-6, -4)];
const LEFT: Marker = &[(-6, 0), (4, -6), (4, 6)];
const RIGHT: Marker = &[(6, 0), (-4, -6), (-4, 6)];
const SQUARE: Marker = &[(-4, -4), (4, -4), (4, 4), (-4, 4)];
const DIAMOND: Marker = &[(0, -6), (6, 0), (0, 6), (-6, 0)];
const HOURGLASS: Marker = &[(-5, -5), (5, -5), (-5, 5), (5, 5)];
const BOW: Marker = &[(-5, -5), (-5, 5), (5, -5), (5, 5)];

/// Colours from Okabe and Ito's palette and Tol's, which the colour-blind can tell apart.
const LOOKS: [((u8, u8, u8), Marker); 17] = [
    ((0, 114, 178), CIRCLE),
    ((213, 94, 0), UP),
    ((0, 158, 115), DIAMOND),
    ((204, 121, 167), HOURGLASS),
    ((86, 180, 233), SQUARE),
    ((230, 159, 0), DOWN),
    ((0, 0, 0), BOW),
    ((136, 34, 85), LEFT),
    ((153, 153, 51), RIGHT),
    ((51, 34, 136), SQUARE),
    ((119, 119, 119), DOWN),
    ((204, 51, 17), DIAMOND),
    ((17, 119, 51), UP),
    ((170, 68, 153), LEFT),
    ((238, 119, 51), CIRCLE),
    ((68, 170, 153), HOURGLASS),
    ((102, 51, 0), RIGHT),
];

pub(super) const LINEAR_ADAPTIVE: usize = 8;
/// The styles after this one are those of no jitter, for other curves in a study of jitters.
pub(super) const PLAIN: usize = 7;
pub(super) const TUNED_LOADNG: usize = 9;
pub(super) const DEFAULT_LOADNG: usize = 10;
pub(super) const SACA_BY_HOPS: usize = 15;
pub(super) const SACA_BY_LOAD: usize = 7;

/// A style's colour and marker. Series of anything else count their styles from 0.
pub(super) fn look(style: usize) -> ((u8, u8, u8), Marker) {
    LOOKS[style % LOOKS.len()]
}

/// One style for each kind. The studies set a second, longer jitter beside three of them.
pub(super) fn of_jitter(jitter: Jitter) -> usize {
    match jitter {
        Jitter::Window { min, .. } if min == Duration::from_millis(100) => 4,
        Jitter::Uniform(max) if max == Duration::from_millis(200) => 5,
        Jitter::Compensated { slot, .. } if slot == Duration::from_millis(100) => 13,
        Jitter::Window { .. } => 0,
        Jitter::Uniform(_) => 1,
        Jitter::Adaptive(_) => 2,
        Jitter::Compensated { .. } => 3,
        Jitter::None => 6,
        Jitter::Bounded { .. } => 7,
        _ => 16,
    }
}

/// A jitter's name in a legend.
pub(crate) fn jitter_name(jitter: Jitter) -> String {
    let ms = |time: Duration| number(time.as_secs_f64() * 1e3);
    match jitter {
        Jitter::None => "no jitter".to_owned(),
        Jitter::Fixed(wait) => format!("fixed, {} ms", ms(wait)),
        Jitter::Uniform(max) => format!("uniform, 0–{} ms", ms(max)),
        Jitter::Window { min, max } => format!("window, {}–{} ms", ms(min), ms(max)),
        Jitter::Adaptive(max) => format!("adaptive, {} ms", ms(max)),
        Jitter::Bounded { scale, spread } => format!("bounded, {}+{} ms", ms(scale), ms(spread)),
        Jitter::Compensated { slot, spread } if slot == spread => {
            format!("compensated, {} ms", ms(slot))
        }
        other => other.to_string(),
    }
}

/// A protocol's name and style. The two simulators' versions of one protocol look alike.
pub(super) fn of_protocol(protocol: Protocol) -> (&'static str, usize) {
    match protocol {
        Protocol::Loadng => ("LOADng", DEFAULT_LOADNG),
        Protocol::Aodv => ("ns-3's AODV", 11),
        Protocol::Ns2Aodv => ("ns-2's AODV", 11),
        Protocol::Ns2AodvDeaf => ("ns-2's deaf AODV", 16),
        Protocol::Dsr => ("ns-3's DSR", 12),
        Protocol::Ns2Dsr => ("ns-2's DSR", 12),
        Protocol::Olsr => ("ns-3's OLSR", 13),
        Protocol::Saca => ("SACA", 14),
        other => (other.name(), 8),
    }
}
