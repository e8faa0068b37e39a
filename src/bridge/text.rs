//! What a router has to say to a person: warnings, and its packets in words.

use super::router::{AnyAgent, Router};
use crate::rfc5444::Packet;
use crate::settings::Settings;
use crate::{loadng, saca};
use ipnet::Ipv6Net;
use std::net::{Ipv4Addr, Ipv6Addr};

const DOCUMENTATION: Ipv6Net =
    Ipv6Net::new_assert(Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, 0), 32);

const NO_QUALITY: &str = "LinkMetric is lqi, but a device measures no link quality, so its links \
    cost 1; only 802.15.4, or a LinkFeedback of your own, measures it";
const NO_FORWARDING: &str = "a node did not relay because its IPv6 forwarding is off, as it is \
    by default in ns-3; unless you mean that, set ns3::Ipv6::IpForward to true before you \
    install the stack, or call SetForwarding";
const NEVER_FORWARDED: &str = "ns-3 forwards nothing to 2001:db8::/32, which is the address \
    helper's default prefix; call SetBase with another, such as fd00::/64";
const NO_BROADCAST: &str = "EnableBroadcast has no effect, since IPv6 has no subnet broadcasts";

impl Router {
    /// Changes whenever a packet may have added to the warnings.
    pub(super) fn concerns(&self) -> (bool, loadng::Concerns) {
        let agents = match &self.agent {
            AnyAgent::Loadng(agent) => agent.concerns(),
            AnyAgent::Loadng6(agent) => agent.concerns(),
            AnyAgent::Saca(_) => Default::default(),
        };
        (self.lacks_quality, agents)
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let mut more = vec![(self.lacks_quality, NO_QUALITY)];
        let mut warnings = match &self.agent {
            AnyAgent::Loadng(agent) => agent.warnings(),
            AnyAgent::Saca(agent) => agent.config().check_together().unwrap_or_default(),
            AnyAgent::Loadng6(agent) => {
                more.extend([
                    (agent.concerns().refused_relay, NO_FORWARDING),
                    (
                        agent.addresses().any(|own| DOCUMENTATION.contains(&own)),
                        NEVER_FORWARDED,
                    ),
                    (agent.config().enable_broadcast, NO_BROADCAST),
                ]);
                agent.warnings()
            }
        };
        let due = more.into_iter().filter(|(is_due, _)| *is_due);
        warnings.extend(due.map(|(_, text)| text.into()));
        warnings.extend(self.wires.unanswered.map(|subnet| {
            format!(
                "a host in {subnet} is sought, but no router there answers; if its hosts run no \
                 LOADng, set AttachedNetworks={subnet} on their gateway"
            )
        }));
        warnings
    }
}

pub(super) fn describe_packet(bytes: &[u8]) -> String {
    let Ok(packet) = Packet::parse(bytes) else {
        return "malformed".to_owned();
    };
    let lines = packet.messages().map(|wire| {
        let Ok(wire) = wire else {
            return "malformed".to_owned();
        };
        (loadng::describe::<Ipv4Addr>(&wire))
            .or_else(|| loadng::describe::<Ipv6Addr>(&wire))
            .or_else(|| saca::describe(&wire))
            .unwrap_or_else(|| format!("type={}", wire.header.kind))
    });
    lines.collect::<Vec<_>>().join("; ")
}
