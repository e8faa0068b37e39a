//! The secret that a network's routers share.

use crate::settings::{InvalidValue, text_value};
use std::fmt;
use std::str::FromStr;

/// A key for message integrity: `none`, a passphrase, or `hex:` and two digits for each octet.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Key {
    spelling: String,
    octets: Vec<u8>,
}

impl Key {
    /// `None` if integrity is off.
    pub(super) fn octets(&self) -> Option<&[u8]> {
        (!self.octets.is_empty()).then_some(&self.octets)
    }
}

impl FromStr for Key {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let text = text.trim();
        if text.eq_ignore_ascii_case("none") {
            return Ok(Self::default());
        }
        let octets = match text.strip_prefix("hex:") {
            Some(digits) => hex::decode(digits).map_err(|_| {
                InvalidValue::new("after hex:, write two hexadecimal digits for each octet")
            })?,
            None => text.into(),
        };
        // An unset shell variable must not turn the protection off unnoticed.
        if octets.is_empty() {
            return Err(InvalidValue::new("the key is empty; give one, or none"));
        }
        let spelling = text.to_owned();
        Ok(Self { spelling, octets })
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.octets().map_or("none", |_| &self.spelling))
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.octets().map_or("Key(none)", |_| "Key(..)"))
    }
}

text_value!(Key);
