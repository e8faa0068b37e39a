//! The hosts and networks that a router answers for (LOADng's §7.4 and appendix A).

use super::address::Address;
use crate::settings::{ConfigError, InvalidValue, text_value};
use ipnet::IpNet;
use std::fmt;
use std::net::{IpAddr, Ipv4Addr};
use std::str::FromStr;

/// A set of hosts and networks, spelled `192.168.1.0/24,10.9.0.1`, `fd01::/64` or `none`. An item
/// that starts with `!` is left out of the others.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Networks {
    pub(crate) included: Vec<IpNet>,
    pub(crate) excluded: Vec<IpNet>,
}

impl Networks {
    /// Whether an IPv4 address is in the set.
    pub fn contains(&self, address: Ipv4Addr) -> bool {
        self.covers(address)
    }

    /// Whether an address of either family is in the set.
    pub fn covers(&self, address: impl Into<IpAddr>) -> bool {
        !self.included.is_empty() && self.longest_match(address.into()).is_some()
    }

    /// The longest prefix that holds `address`, unless that is left out.
    pub(crate) fn longest_match(&self, address: IpAddr) -> Option<u8> {
        let matches = self.included.iter().filter(|net| net.contains(&address));
        (matches.map(IpNet::prefix_len).max()).filter(|_| !self.leaves_out(address))
    }

    /// Whether an item with `!` holds `address`.
    pub(crate) fn leaves_out(&self, address: IpAddr) -> bool {
        self.excluded.iter().any(|net| net.contains(&address))
    }

    pub(crate) fn len(&self) -> usize {
        self.included.len() + self.excluded.len()
    }

    /// Refuses a network that a router with addresses of type `A` could never answer for.
    pub(crate) fn check_family<A: Address>(&self) -> Result<(), ConfigError> {
        let is_foreign = |net: &&IpNet| usize::from(net.max_prefix_len()) != 8 * A::LENGTH;
        let Some(net) = self.included.iter().chain(&self.excluded).find(is_foreign) else {
            return Ok(());
        };
        let own = if A::LENGTH == 4 { "IPv4" } else { "IPv6" };
        let why = format!("{net} is no {own} network, and this protocol routes only {own}");
        Err(ConfigError::invalid("AttachedNetworks", why))
    }

    /// The advice for a set that leaves no address for the other routers.
    pub(crate) fn warning(&self) -> Option<String> {
        let everything = self.included.iter().find(|net| net.prefix_len() == 0);
        let example = match everything.filter(|_| self.excluded.is_empty())? {
            IpNet::V4(_) => "0.0.0.0/0,!10.0.0.0/16",
            IpNet::V6(_) => "::/0,!fd00::/64",
        };
        Some(format!(
            "AttachedNetworks: with every address its own, this router ignores all others; \
             leave their network out, as in {example}"
        ))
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
            let network = (spelling.parse::<IpNet>())
                .or_else(|_| spelling.parse::<IpAddr>().map(IpNet::from));
            list.push(network.map_err(|_| {
                InvalidValue::new(format!(
                    "'{item}' is no address or network; write 10.9.0.1, 192.168.1.0/24 or fd01::/64"
                ))
            })?);
        }
        Ok(networks)
    }
}

impl fmt::Display for Networks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let included = self.included.iter().map(IpNet::to_string);
        let excluded = self.excluded.iter().map(|net| format!("!{net}"));
        let items: Vec<_> = included.chain(excluded).collect();
        match items.is_empty() {
            true => f.write_str("none"),
            false => f.write_str(&items.join(",")),
        }
    }
}

text_value!(Networks);
