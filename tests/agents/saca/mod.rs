//! SACA.

mod advertising;
mod bounds;
mod data;
mod delay;
mod gateways;
mod maintenance;
mod properties;
mod wire;

use crate::network::{Fate, Network, RADIO, address, ms, neighbor};
use jitroute::agent::{Agent, DropReason, Event, LinkEvent, MessageKind, RouteChange};
use jitroute::rfc5444::{Header, MessageWriter, TlvOut, start_packet};
use jitroute::saca::{Config, Saca};
use jitroute::settings::Settings;
use jitroute::time::{Duration, Time};

type Net = Network<Saca>;

const PERIOD: Duration = Duration::from_secs(15);
const INFINITE: u32 = 0xff_ffff;

fn secs(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

fn config(settings: &[(&str, &str)]) -> Config {
    let mut config = Config::default();
    for (name, value) in settings {
        config.set(name, value).unwrap();
    }
    config
}

/// Routers linked along each of `paths`, not yet started.
fn cold(paths: &[&[usize]], settings: &[(&str, &str)]) -> Net {
    let last = *paths.concat().iter().max().unwrap();
    let agents = (0..=last).map(|node| Saca::new(config(settings), node as u64).unwrap());
    let mut net = Network::new(agents, 1);
    paths.iter().for_each(|path| net.chain(path));
    net
}

/// As [`cold`], after start-up, in the lull between two rounds of full advertisements.
fn warm(paths: &[&[usize]], settings: &[(&str, &str)]) -> Net {
    let mut net = cold(paths, settings);
    net.run(secs(12));
    net
}

/// Destination, sequence number, delay in microseconds, hops.
type Row = (usize, u16, u32, u8);

/// A partial advertisement from a router whose own delay is 1 ms.
fn advertisement(from: usize, sequence: u16, rows: &[Row]) -> Vec<u8> {
    let header = Header {
        kind: 229,
        originator: Some(address(from)),
        sequence: Some(sequence),
        ..Header::default()
    };
    let mut bytes = start_packet(None);
    let mut writer =
        MessageWriter::new(&mut bytes, header, [TlvOut::new(224, 0, &[0, 3, 232])], &[]);
    for &(to, sequence, delay, hops) in rows {
        let value = [&sequence.to_be_bytes(), &delay.to_be_bytes()[1..], &[hops]].concat();
        writer.addresses(&[address(to)], [TlvOut::new(224, 0, &value)]);
    }
    bytes
}

trait Probe {
    /// Hands node 0 a packet, as if `from` had sent it.
    fn hear_bytes(&mut self, from: usize, bytes: &[u8]);
    fn hear(&mut self, from: usize, rows: &[Row]) {
        self.hear_bytes(from, &advertisement(from, 2, rows));
    }
    fn fail_frames(&mut self, node: usize, to: usize, count: usize);
    /// When `node` sent each advertisement, and whether it was full.
    fn advertisements(&self, node: usize) -> Vec<(Time, bool)>;
    fn route_changes(&self) -> Vec<RouteChange>;
    fn discards(&self) -> Vec<DropReason>;
}

impl Probe for Net {
    fn hear_bytes(&mut self, from: usize, bytes: &[u8]) {
        self.with(0, |agent, now| {
            agent.handle_control(now, neighbor(from), None, bytes)
        });
    }

    fn fail_frames(&mut self, node: usize, to: usize, count: usize) {
        for _ in 0..count {
            self.with(node, |agent, now| {
                agent.handle_link_event(now, neighbor(to), LinkEvent::Failed(None));
            });
        }
    }

    fn advertisements(&self, node: usize) -> Vec<(Time, bool)> {
        let own = self.events.iter().filter(|(_, at, _)| *at == node);
        own.filter_map(|(time, _, event)| match event {
            Event::MessageSent { kind, .. } => {
                Some((*time, *kind == MessageKind::FullAdvertisement))
            }
            _ => None,
        })
        .collect()
    }

    fn route_changes(&self) -> Vec<RouteChange> {
        (self.events.iter())
            .filter_map(|(_, _, event)| match event {
                Event::Route { change, .. } => Some(*change),
                _ => None,
            })
            .collect()
    }

    fn discards(&self) -> Vec<DropReason> {
        (self.events.iter())
            .filter_map(|(_, _, event)| match event {
                Event::ControlDropped { reason, .. } => Some(*reason),
                _ => None,
            })
            .collect()
    }
}
