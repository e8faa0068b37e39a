//! Making messages and packing them into datagrams.

use super::message::{Message, RouteMessage};
use super::relayed::Received;
use super::router::Loadng;
use super::sequence::Sequence;
use crate::address::Address;
use crate::agent::InterfaceId;
use crate::agent::generic::{Action, Event, Neighbor};
use crate::metric::LinkMetric;
use crate::rfc5444::start_packet;
use crate::time::{Duration, Time};

impl<A: Address> Loadng<A> {
    /// A new RREQ or RREP, with the next sequence number.
    pub(super) fn originate(&mut self, originator: A, destination: A) -> RouteMessage<A> {
        RouteMessage {
            originator,
            destination,
            sequence: self.next_sequence.take(),
            hop_limit: self.config.max_hop_limit as u8,
            hop_count: 0,
            metric: (self.link_metric() != LinkMetric::Hops).then_some(0.0),
            flags: None,
            offset: None,
            ring: None,
            gateway: (self.interfaces.addresses().next())
                .filter(|_| !self.interfaces.owns(originator)),
            networks: None,
            tree_relays: None,
            received: Received::default(),
        }
    }

    /// The offset that an own flood starts with. Relays may not add a TLV to a sealed message.
    pub(super) fn first_offset(&self) -> Option<Duration> {
        let is_sealed = self.config.integrity_key.octets().is_some();
        (is_sealed && self.compensates()).then_some(Duration::ZERO)
    }

    pub(super) fn unicast(&mut self, now: Time, next_hop: Neighbor<A>, message: Message<A>) {
        self.transmit(now, next_hop.interface, next_hop.address, &[message]);
    }

    /// Sends to all neighbours, on every interface or `only` on one.
    pub(super) fn broadcast(
        &mut self,
        now: Time,
        only: Option<InterfaceId>,
        messages: &[Message<A>],
    ) {
        let wanted = |id: &InterfaceId| only.is_none_or(|only| only == *id);
        for interface in self.interfaces.ids().filter(wanted).collect::<Vec<_>>() {
            self.transmit(now, interface, A::ALL_ROUTERS, messages);
        }
    }

    /// Sends `messages` in as few packets as the MTU allows.
    fn transmit(&mut self, now: Time, interface: InterfaceId, to: A, mut messages: &[Message<A>]) {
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
                    Some(key) if !message.is_relayed() => {
                        self.integrity.seal(key, now, message, &mut bytes)
                    }
                    _ => message.encode(&mut bytes),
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
            self.actions.push_back(
                Action::Send {
                    interface,
                    to,
                    bytes,
                }
                .into(),
            );
        }
    }

    /// Only multicasts are numbered: every neighbour should hear them all, so gaps are losses.
    fn packet_number(&mut self, interface: InterfaceId, to: A) -> Option<u16> {
        let numbered = self.config.link_metric == LinkMetric::Etx && to == A::ALL_ROUTERS;
        numbered.then(|| {
            self.packet_numbers
                .entry(interface)
                .or_insert(Sequence(0))
                .take()
                .0
        })
    }
}
