//! The one spelling of a jitter, shared by attributes, flags and TOML.

use super::{Formula, Jitter, MAX_OFFSET};
use crate::settings::{InvalidValue, text_value};
use crate::time::{format_duration, parse_duration};
use std::fmt;
use std::str::FromStr;

const FORMS: &str = "none, fixed:100ms, uniform:100ms, window:50ms..100ms, adaptive:250ms, \
                     bounded:250ms+40ms, compensated:50ms or formula:100ms:0.5+0.5*u";

impl FromStr for Jitter {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let refuse = |why: &str| InvalidValue::new(format!("jitter '{text}' {why}"));
        let (kind, times) = text.split_once(':').unwrap_or((text, ""));
        let kind = kind.trim().to_lowercase();
        let pair = |separator: &str, example: &str| {
            let (first, second) = times
                .split_once(separator)
                .ok_or_else(|| refuse(&format!("needs two times, as in {example}")))?;
            Ok((parse_duration(first)?, parse_duration(second)?))
        };
        let single = || match times.trim() {
            "" => Err(refuse(&format!("needs a time, as in {kind}:100ms"))),
            time => parse_duration(time),
        };
        match kind.as_str() {
            "none" if times.is_empty() => Ok(Self::None),
            "fixed" => single().map(Self::Fixed),
            "uniform" => single().map(Self::Uniform),
            "adaptive" => single().map(Self::Adaptive),
            "window" => match pair("..", "window:50ms..100ms")? {
                (min, max) if max < min => {
                    Err(refuse("ends before it starts; put the shorter time first"))
                }
                (min, max) => Ok(Self::Window { min, max }),
            },
            "bounded" => pair("+", "bounded:250ms+40ms")
                .map(|(scale, spread)| Self::Bounded { scale, spread }),
            "compensated" => {
                let (slot, spread) = match times.contains('+') {
                    true => pair("+", "compensated:50ms+20ms")?,
                    false => single().map(|slot| (slot, slot))?,
                };
                if spread > slot {
                    Err(refuse("has a spread above its slot; keep spread <= slot"))
                } else if spread > MAX_OFFSET {
                    Err(refuse("has a spread above 4s; write SLOT+SPREAD with less"))
                } else {
                    Ok(Self::Compensated { slot, spread })
                }
            }
            "formula" => {
                let (max, expression) = times.split_once(':').ok_or_else(|| {
                    refuse("needs a longest wait and an expression, as in formula:100ms:0.5+0.5*u")
                })?;
                Formula::new(parse_duration(max)?, expression)
                    .map(Self::Formula)
                    .map_err(|cause| refuse(&format!("is refused: {cause}")))
            }
            _ => Err(refuse(&format!("is unknown; use {FORMS}"))),
        }
    }
}

impl fmt::Display for Jitter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = format_duration;
        f.pad(&match *self {
            Self::None => "none".to_owned(),
            Self::Fixed(delay) => format!("fixed:{}", time(delay)),
            Self::Uniform(max) => format!("uniform:{}", time(max)),
            Self::Window { min, max } => format!("window:{}..{}", time(min), time(max)),
            Self::Adaptive(max) => format!("adaptive:{}", time(max)),
            Self::Bounded { scale, spread } => format!("bounded:{}+{}", time(scale), time(spread)),
            Self::Compensated { slot, spread } if slot == spread => {
                format!("compensated:{}", time(slot))
            }
            Self::Compensated { slot, spread } => {
                format!("compensated:{}+{}", time(slot), time(spread))
            }
            Self::Formula(formula) => formula.to_string(),
        })
    }
}

text_value!(Jitter);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_read_back() {
        for text in [
            "none",
            "fixed:1ns",
            "uniform:1.5s",
            "window:50ms..100ms",
            "adaptive:250ms",
            "bounded:250ms+40ms",
            "compensated:50ms",
            "compensated:50ms+500us",
            "formula:100ms:if(v<0.7,u,-1)",
        ] {
            assert_eq!(text.parse::<Jitter>().unwrap().to_string(), text);
        }
    }

    #[test]
    fn refusals_name_the_cause() {
        for (text, cause) in [
            ("gaussian:1ms", "unknown"),
            ("none:1ms", "unknown"),
            ("uniform", "needs a time"),
            ("uniform:100", "no unit"),
            ("uniform:-5ms", "negative"),
            ("window:50ms", "two times"),
            ("window:100ms..50ms", "ends before it starts"),
            ("bounded:1s", "two times"),
            ("compensated:10ms+20ms", "above its slot"),
            ("compensated:5s", "above 4s"),
            ("formula:u", "a longest wait and an expression"),
            ("formula:100:u", "no unit"),
            ("formula:1s:u+x", "character 3"),
        ] {
            let message = text.parse::<Jitter>().unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }
}
