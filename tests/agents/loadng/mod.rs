//! LOADng.

mod bounds;
mod data;
mod flooding;
mod gateways;
mod integrity;
mod interop;
mod ipv6;
mod maintenance;
mod properties;
mod relaying;
mod rules;
mod settings;
mod suppression;
mod traps;
mod tree;
mod tree_properties;
mod tuning;
mod wire;

use crate::network::{Network, address, neighbor};
use jitroute::agent::{Agent, DiscoveryStage, DropReason, Event};
use jitroute::loadng::{Config, Loadng};
use jitroute::rfc5444::{Header, MessageWriter, TlvOut, start_packet};
use jitroute::settings::Settings;

type Net = Network<Loadng>;

const RREQ: u8 = 224;
const RREP: u8 = 225;

fn config(settings: &[(&str, &str)]) -> Config {
    let mut config = Config::default();
    (settings.iter()).for_each(|(name, value)| config.set(name, value).unwrap());
    config
}

fn seeded_network(nodes: usize, settings: &[(&str, &str)], seed: u64) -> Net {
    let agent = |node| Loadng::new(config(settings), seed * 1000 + node as u64).unwrap();
    Network::new((0..nodes).map(agent), seed)
}

fn network(nodes: usize, settings: &[(&str, &str)]) -> Net {
    seeded_network(nodes, settings, 1)
}

fn chain(nodes: usize, settings: &[(&str, &str)]) -> Net {
    let mut network = network(nodes, settings);
    network.chain(&(0..nodes).collect::<Vec<_>>());
    network
}

/// An RREQ or RREP as another router might send it.
#[derive(Clone, Copy)]
struct Crafted {
    kind: u8,
    originator: usize,
    destination: usize,
    sequence: u16,
    hop_limit: u8,
    hop_count: u8,
    tlvs: &'static [u8],
}

fn crafted(kind: u8, originator: usize, destination: usize, sequence: u16) -> Crafted {
    Crafted {
        kind,
        originator,
        destination,
        sequence,
        hop_limit: 200,
        hop_count: 2,
        tlvs: &[],
    }
}

impl Net {
    /// Hands `node` one packet with `messages`, as if `from` had sent it.
    fn inject(&mut self, node: usize, from: usize, messages: &[Crafted]) {
        let mut bytes = start_packet(None);
        for message in messages {
            let header = Header {
                kind: message.kind,
                originator: Some(address(message.originator)),
                hop_limit: Some(message.hop_limit),
                hop_count: Some(message.hop_count),
                sequence: Some(message.sequence),
            };
            MessageWriter::new(&mut bytes, header, [], message.tlvs)
                .addresses(&[address(message.destination)], [TlvOut::new(128, 0, &[])]);
        }
        self.inject_bytes(node, from, &bytes);
    }

    fn inject_bytes(&mut self, node: usize, from: usize, bytes: &[u8]) {
        let link = Some(jitroute::metric::LinkCost::ONE);
        self.with(node, |agent, now| {
            agent.handle_control(now, neighbor(from), link, bytes)
        });
    }

    fn discover(&mut self, from: usize, to: usize) {
        self.with(from, |agent, now| agent.handle_discover(now, address(to)));
    }

    fn stages(&self) -> Vec<DiscoveryStage> {
        let stage = |(_, _, event): &(_, _, Event)| match event {
            Event::Discovery { stage, .. } => Some(*stage),
            _ => None,
        };
        self.events.iter().filter_map(stage).collect()
    }

    fn control_drops(&self) -> Vec<DropReason> {
        let reason = |(_, _, event): &(_, _, Event)| match event {
            Event::ControlDropped { reason, .. } => Some(*reason),
            _ => None,
        };
        self.events.iter().filter_map(reason).collect()
    }

    /// Next hop and hop count of each route of `node` to `to`, usable or not.
    fn rows(&self, node: usize, to: usize) -> Vec<(std::net::Ipv4Addr, u8)> {
        let routes = self.agents[node].routes(self.now).into_iter();
        (routes.filter(|route| route.destination == address(to)))
            .map(|route| (route.next_hop.address, route.hops))
            .collect()
    }
}
