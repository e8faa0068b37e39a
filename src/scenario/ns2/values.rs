//! Numbers as ns-2 spells them. What ns-2 would read in a surprising way is refused.

use crate::rate::BitRate;
use crate::text::excerpt;
use crate::time::{self, Duration, MAX_DURATION, Time};
use anyhow::{Context, ensure};
use std::ops::RangeInclusive;

const MAX_METRES: f64 = 1e9;

fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

pub(super) fn real(word: &str) -> anyhow::Result<f64> {
    finite(word).with_context(|| {
        let word = excerpt(word);
        format!("{word} is not a finite number; write a plain one, such as 12.5")
    })
}

pub(super) fn coordinate(word: &str) -> anyhow::Result<f64> {
    let metres = real(word)?;
    ensure!(
        metres.abs() <= MAX_METRES,
        "the coordinate {metres:e} is too far out; keep within {MAX_METRES:e} m"
    );
    Ok(metres)
}

pub(super) fn speed(word: &str) -> anyhow::Result<f64> {
    let speed = real(word)?;
    ensure!(speed >= 0.0, "the speed is negative; use 0 or more");
    Ok(speed)
}

pub(super) fn seconds(seconds: f64) -> anyhow::Result<Duration> {
    let limit = MAX_DURATION.as_secs_f64();
    ensure!(
        (0.0..=limit).contains(&seconds),
        "the time {seconds:?} is out of range; use 0 to {limit} seconds"
    );
    Ok(time::scale(Duration::from_secs(1), seconds))
}

/// The time of an event: bare seconds.
pub(super) fn instant(word: &str) -> anyhow::Result<Time> {
    Ok(Time::ZERO + seconds(real(word)?)?)
}

/// Seconds, or a number with `s`, `ms`, `us` or `ns`.
pub(super) fn span(word: &str) -> anyhow::Result<Duration> {
    let text = word.strip_suffix("ec").unwrap_or(word);
    let units = [("ms", 1e3), ("us", 1e6), ("ns", 1e9), ("s", 1.0), ("", 1.0)];
    let scaled = |(unit, parts): (&str, f64)| Some(finite(text.strip_suffix(unit)?)? / parts);
    seconds(
        units.into_iter().find_map(scaled).with_context(|| {
            format!("{} is not a time; write it as 0.25 or 250ms", excerpt(word))
        })?,
    )
}

/// Bits per second, or a number with a unit such as `kb`, `Mbps` or `KB`. In ns-2, `m` is mega too.
pub(super) fn rate(word: &str) -> anyhow::Result<BitRate> {
    let number = word.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '/');
    let unit = &word[number.len()..];
    let (scale, unit) = match unit.split_at_checked(1) {
        Some(("k" | "K", rest)) => (1e3, rest),
        Some(("m" | "M", rest)) => (1e6, rest),
        Some(("g" | "G", rest)) => (1e9, rest),
        _ => (1.0, unit),
    };
    let bits = match unit {
        "" | "b" | "bps" | "b/s" | "bit" | "bit/s" => Some(1.0),
        "B" | "Bps" | "B/s" if scale > 1.0 => Some(8.0),
        _ => None,
    };
    let (number, bits) = finite(number).zip(bits).with_context(|| {
        let word = excerpt(word);
        format!("{word} is not a rate; write it as 128000 or 128kb")
    })?;
    Ok(BitRate::new(number * scale * bits)?)
}

/// Plain digits: ns-2 reads `1e3` as 1 and `010` as 8.
pub(super) fn whole(word: &str, range: RangeInclusive<u32>) -> anyhow::Result<u32> {
    let digits = match word.split_once('.') {
        Some((digits, zeros)) if zeros.bytes().all(|byte| byte == b'0') => digits,
        _ => word,
    };
    let number = digits.parse().ok();
    let plain = number.filter(|n: &u32| range.contains(n) && n.to_string() == digits);
    plain.with_context(|| {
        let (word, least, most) = (excerpt(word), range.start(), range.end());
        format!("{word} does not fit; write a whole number from {least} to {most} in plain digits")
    })
}

/// ns-2 reads every word as 0. Those that may mean something else, such as `true`, are refused.
pub(super) fn switch(word: &str) -> anyhow::Result<bool> {
    match word.to_lowercase().as_str() {
        "false" | "f" | "off" | "no" | "null" | "nil" | "none" | "" => Ok(false),
        text => finite(text)
            .map(|number| number != 0.0)
            .with_context(|| format!("ns-2 would read {} as 0; write 0 or 1", excerpt(word))),
    }
}
