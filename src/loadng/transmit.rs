//! Making messages and packing them into datagrams.

use super::message::{Foreign, Message, RouteMessage};
use super::router::Loadng;
use super::sequence::Sequence;
use crate::agent::{Action, Event, InterfaceId, Neighbor};
use crate::metric::LinkMetric;
use crate::rfc5444::{ALL_ROUTERS, start_packet};
use crate::time::Time;
use std::net::Ipv4Addr;

impl Loadng {
    /// A new RREQ or RREP, with the next sequence number.
    pub(super) fn originate(
        &mut self,
        originator: Ipv4Addr,
        destination: Ipv4Addr,
    ) -> RouteMessage {
        RouteMessage {
            originator,
            destination,
            sequence: self.next_sequence.take(),
            hop_limit: self.config.max_hop_limit as u8,
            hop_count: 0,
            metric: (self.config.link_metric != LinkMetric::Hops).then_some(0.0),
            flags: None,
            offset: None,
            ring: None,
            foreign: Foreign::default(),
        }
    }

    pub(super) fn unicast(&mut self, now: Time, next_hop: Neighbor, message: Message) {
        self.transmit(now, next_hop.interface, next_hop.address, &[message]);
    }

    /// Sends to all neighbours, on every interface or `only` on one.
    pub(super) fn broadcast(&mut self, now: Time, only: Option<InterfaceId>, messages: &[Message]) {
        let wanted = |id: &InterfaceId| only.is_none_or(|only| only == *id);
        for interface in self.interfaces.ids().filter(wanted).collect::<Vec<_>>() {
            self.transmit(now, interface, ALL_ROUTERS, messages);
        }
    }

    /// Sends `messages` in as few packets as the MTU allows.
    fn transmit(
        &mut self,
        now: Time,
        interface: InterfaceId,
        to: Ipv4Addr,
        mut messages: &[Message],
    ) {
        let Some(own) = self.interfaces.address(interface) else {
            return;
        };
        let limit = self.interfaces.payload_limit(interface);
        while !messages.is_empty() {
            let mut bytes = start_packet(self.packet_number(interface, to));
            let mut packed = 0;
            for message in messages {
                let before = bytes.len();
                match self.config.integrity_key.octets() {
                    Some(key) => self.integrity.seal(key, now, message, &mut bytes),
                    None => message.encode(&mut bytes),
                }
                if packed > 0 && bytes.len() > limit {
                    bytes.truncate(before);
                    break;
                }
                packed += 1;
                let (kind, originator, destination) = message.summary(own);
                self.report(Event::MessageSent {
                    kind,
                    originator,
                    destination,
                    to,
                    generated: self.is_local(originator),
                });
            }
            messages = &messages[packed..];
            self.actions.push_back(Action::Send {
                interface,
                to,
                bytes,
            });
        }
    }

    /// Only multicasts are numbered: every neighbour should hear them all, so gaps are losses.
    fn packet_number(&mut self, interface: InterfaceId, to: Ipv4Addr) -> Option<u16> {
        let numbered = self.config.link_metric == LinkMetric::Etx && to == ALL_ROUTERS;
        numbered.then(|| {
            self.packet_numbers
                .entry(interface)
                .or_insert(Sequence(0))
                .take()
                .0
        })
    }
}
