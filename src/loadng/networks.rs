//! The hosts and networks that a router answers for (§7.4, appendix A).

use crate::settings::{InvalidValue, text_value};
use ipnet::Ipv4Net;
use std::fmt;
use std::net::Ipv4Addr;
use std::str::FromStr;

/// A set of hosts and networks, spelled `192.168.1.0/24,10.9.0.1` or `none`. An item that starts
/// with `!` is left out of the others.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Networks {
    included: Vec<Ipv4Net>,
    excluded: Vec<Ipv4Net>,
}

impl Networks {
    /// Whether `address` is in the set.
    pub fn contains(&self, address: Ipv4Addr) -> bool {
        let is_in = |networks: &[Ipv4Net]| networks.iter().any(|net| net.contains(&address));
        is_in(&self.included) && !is_in(&self.excluded)
    }

    /// Whether it leaves no address for the other routers.
    pub(super) fn is_everything(&self) -> bool {
        self.excluded.is_empty() && self.included.iter().any(|net| net.prefix_len() == 0)
    }
}

impl FromStr for Networks {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let mut networks = Self::default();
        if text.trim().eq_ignore_ascii_case("none") {
            return Ok(networks);
        }
        for item in text.split([',', ' ']).filter(|item| !item.is_empty()) {
            let (list, spelling) = match item.strip_prefix('!') {
                Some(rest) => (&mut networks.excluded, rest),
                None => (&mut networks.included, item),
            };
            let network = (spelling.parse::<Ipv4Net>())
                .or_else(|_| spelling.parse::<Ipv4Addr>().map(Ipv4Net::from));
            list.push(network.map_err(|_| {
                InvalidValue::new(format!(
                    "'{item}' is no address or network; write 10.9.0.1 or 192.168.1.0/24"
                ))
            })?);
        }
        Ok(networks)
    }
}

impl fmt::Display for Networks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let included = self.included.iter().map(Ipv4Net::to_string);
        let excluded = self.excluded.iter().map(|net| format!("!{net}"));
        let items: Vec<_> = included.chain(excluded).collect();
        match items.is_empty() {
            true => f.write_str("none"),
            false => f.write_str(&items.join(",")),
        }
    }
}

text_value!(Networks);
