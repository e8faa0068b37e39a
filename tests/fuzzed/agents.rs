//! Three agents under arbitrary settings, packets and events.

use arbitrary::{Arbitrary, Unstructured};
use jitroute::address::Address;
use jitroute::agent::generic::{Action, Flow, Interface, LinkEvent, Neighbor, Undelivered};
use jitroute::agent::{Agent, Fate, Radio};
use jitroute::loadng::{self, generic::Loadng};
use jitroute::metric::LinkCost;
use jitroute::rfc5444::generic::{Header, MessageWriter};
use jitroute::rfc5444::{Packet, TlvOut, start_packet};
use jitroute::saca::{self, Dcf, MacSample, Saca};
use jitroute::settings::Settings;
use jitroute::time::{Duration, MAX_DURATION, Time};
use std::collections::BTreeSet;
use std::marker::PhantomData;
use std::net::Ipv4Addr;

const AGENTS: usize = 3;

/// Bounds the work of one step, since periods may be short and waits long.
const TIMERS_IN_A_STEP: usize = 40;

/// More timers than this at one instant are a livelock.
const TIMERS_AT_ONCE: usize = 10_000;

/// Each setting refuses most of these, and keeps its value then.
const VALUES: &str = "0 1 2 3 255 65534 1e8 true false 1ns 1ms 50ms 5s 10000000s hops custom etx \
    none uniform:1s adaptive:1s bounded:1s+1ms compensated:4s fixed:10000000s ShortestDelay \
    10.0.0.8/30 0.0.0.0/0 lqi a00::8/126 auto manual jitter,timers links,repair hex:6b6579 \
    formula:1s:2*u-v formula:50ms:ln(cost-hops-v)+distance formula:1ms:sqrt(q-v)";

/// What the two protocols do not share.
pub(crate) trait Subject<F: Address>: Agent<F> + Sized {
    type Config: Settings;

    fn start(config: Self::Config, seed: u64) -> Option<Self>;
    fn reconfigure(&mut self, config: Self::Config);
    /// A well-formed message with arbitrary fields.
    fn craft(input: &mut Unstructured, out: &mut Vec<u8>) -> arbitrary::Result<()>;
    /// One of the protocol's own calls.
    fn prod(&mut self, now: Time, input: &mut Unstructured) -> arbitrary::Result<()>;
}

/// One of a few addresses, so that messages meet each other's state.
#[derive(Arbitrary, Clone, Copy)]
struct Host(u8);

impl Host {
    fn address<F: Address>(self) -> F {
        let mut octets = vec![0; F::LENGTH];
        match self.0 {
            253 => {}
            254 => return F::ALL_ROUTERS,
            255 => octets.fill(u8::MAX),
            n => (octets[0], octets[F::LENGTH - 1]) = (10, n % 12),
        }
        F::from_slice(&octets).unwrap()
    }

    fn neighbor<F: Address>(self) -> Neighbor<F> {
        Neighbor {
            interface: u32::from(self.0 >= 192),
            address: self.address(),
        }
    }
}

/// From a nanosecond to months.
#[derive(Arbitrary, Clone, Copy)]
struct Span(u8, u8);

impl Span {
    fn get(self) -> Duration {
        Duration::from_nanos(u64::from(self.0) << (self.1 % 48))
    }
}

#[derive(Arbitrary)]
enum Step<'a> {
    Raw(Host, &'a [u8]),
    Crafted(Host, u8),
    /// Hears a packet that some agent sent, perhaps with one octet changed.
    Hear {
        back: u8,
        damage: Option<(u8, u8)>,
    },
    Data {
        ends: [Host; 2],
        own: bool,
        options: u8,
    },
    Link(Host, u8, [Host; 2]),
    Interface(bool, Option<([Option<Host>; 2], u16, bool)>),
    Wait(Span),
    NextTimer,
    Prod,
    Set(u8, u8),
    Undelivered(Host, u8, [Host; 2]),
    Radio(bool, Span, bool),
}

struct Router<A: Subject<F>, F: Address> {
    family: PhantomData<F>,
    agent: A,
    config: A::Config,
    host: Host,
    now: Time,
    unanswered: BTreeSet<u64>,
    packets: u64,
}

fn change<A: Subject<F>, F: Address>(
    config: &mut A::Config,
    setting: u8,
    value: u8,
) -> Option<&'static str> {
    let values: Vec<_> = VALUES.split(' ').collect();
    let all = A::Config::all();
    let name = all[usize::from(setting) % all.len()].name;
    let mut changed = config.clone();
    changed
        .set(name, values[usize::from(value) % values.len()])
        .ok()?;
    A::start(changed.clone(), 0)?;
    *config = changed;
    Some(name)
}

impl<A: Subject<F>, F: Address> Router<A, F> {
    fn step(&mut self, input: &mut Unstructured, air: &mut Air) -> arbitrary::Result<()> {
        let (agent, now) = (&mut self.agent, self.now);
        match input.arbitrary()? {
            Step::Raw(from, bytes) => agent.handle_control(now, from.neighbor(), None, bytes),
            Step::Crafted(from, cost) => {
                let mut bytes = start_packet(input.arbitrary()?);
                for _ in 0..=cost % 2 {
                    A::craft(input, &mut bytes)?;
                }
                let cost = LinkCost::new(f64::from(cost).powi(2) / 2.0).ok();
                agent.handle_control(now, from.neighbor(), cost, &bytes);
            }
            Step::Hear { back, damage } => {
                if let Some((from, bytes)) = air.iter().rev().nth(usize::from(back % 8)) {
                    let mut bytes = bytes.clone();
                    if let Some((at, mask)) = damage {
                        let at = usize::from(at) % bytes.len();
                        bytes[at] ^= mask;
                    }
                    agent.handle_control(now, from.neighbor(), Some(LinkCost::ONE), &bytes);
                }
            }
            Step::Data { ends, own, options } => {
                let source = if own { self.host } else { ends[0] };
                let mut flow = Flow::new(source.address(), ends[1].address());
                let interface = |bits: u8| (bits % 4).checked_sub(1).map(u32::from);
                (flow.bound_to, flow.arrived_on) = (interface(options), interface(options >> 2));
                flow.continues = options & 16 != 0;
                if options & 32 != 0 || agent.next_hop(now, flow).is_none() {
                    self.packets += 1;
                    self.unanswered.insert(self.packets);
                    agent.handle_data(now, self.packets, flow);
                }
            }
            Step::Link(neighbor, kind, [source, destination]) => {
                let events = [
                    LinkEvent::Acknowledged,
                    LinkEvent::AttemptFailed,
                    LinkEvent::Failed(None),
                    LinkEvent::Failed(Some(Flow::new(source.address(), destination.address()))),
                    LinkEvent::Overheard,
                    LinkEvent::Congested,
                    LinkEvent::Gone,
                    LinkEvent::AcknowledgedLate,
                ];
                let event = events[usize::from(kind) % events.len()];
                agent.handle_link_event(now, neighbor.neighbor(), event.into());
            }
            Step::Undelivered(neighbor, identity, [source, destination]) => {
                self.packets += 1;
                let flow = Flow::new(source.address(), destination.address());
                let mut packet = Undelivered::new(self.packets, identity.into(), flow);
                packet.is_local = identity % 4 == 0;
                if agent.handle_undelivered(now, neighbor.neighbor(), packet) == Fate::Kept {
                    self.unanswered.insert(self.packets);
                }
            }
            Step::Radio(id, airtime, measures_quality) => {
                let mut radio = Radio::new(airtime.get());
                radio.measures_quality = measures_quality;
                agent.handle_radio(id.into(), radio);
            }
            Step::Interface(id, state) => {
                let interface = state.map(|(hosts, mtu, forwarding)| {
                    let mut interface = Interface::new(F::ALL_ROUTERS);
                    interface.addresses = hosts.iter().flatten().map(|h| h.address()).collect();
                    (interface.mtu, interface.forwarding) = (mtu, forwarding);
                    interface
                });
                agent.handle_interface(now, id.into(), interface);
            }
            Step::Wait(span) => self.wait(now + span.get(), air),
            Step::NextTimer => {
                let due = agent.poll_deadline().unwrap_or(now);
                self.wait(due.max(now), air);
            }
            Step::Prod => agent.prod(now, input)?,
            Step::Set(setting, value) => {
                let mut config = self.config.clone();
                // A lowered bound evicts nothing, so the tables could rightly exceed it.
                if change::<A, F>(&mut config, setting, value)
                    .is_some_and(|n| !n.ends_with("Capacity"))
                {
                    agent.reconfigure(config.clone());
                    self.config = config;
                }
            }
        }
        self.drain(air);
        Ok(())
    }

    fn wait(&mut self, until: Time, air: &mut Air) {
        for fired in 0.. {
            let Some(due) = self.agent.poll_deadline().filter(|due| *due <= until) else {
                break;
            };
            assert!(fired < TIMERS_AT_ONCE, "time stands still at {due}");
            self.now = if fired < TIMERS_IN_A_STEP {
                self.now.max(due)
            } else {
                until
            };
            self.agent.handle_timeout(self.now);
            self.drain(air);
        }
        self.now = until;
    }

    fn drain(&mut self, air: &mut Air) {
        while let Some(action) = self.agent.poll_action() {
            match action.into() {
                Action::Send { bytes, .. } => {
                    assert!(Packet::parse(&bytes).unwrap().messages().all(|m| m.is_ok()));
                    air.push((self.host, bytes));
                }
                Action::Forward { packet, .. } | Action::Drop { packet, .. } => {
                    assert!(
                        self.unanswered.remove(&packet),
                        "packet {packet} ended twice"
                    );
                }
                _ => {}
            }
        }
        let tables = self.agent.tables();
        assert!(tables.iter().all(|t| t.len <= t.bound), "{tables:?}");
        let holds_data = |name| ["waiting-fragments", "waiting-resends"].contains(&name);
        let waiting = tables.iter().filter(|t| holds_data(t.name)).map(|t| t.len);
        assert_eq!(waiting.sum::<usize>(), self.unanswered.len());
    }
}

/// The packets that were sent, with their senders.
type Air = Vec<(Host, Vec<u8>)>;

/// No panic and no livelock; tables within their bounds; only well-formed packets sent; and one
/// answer to each data packet.
pub(crate) fn check<A: Subject<F>, F: Address>(bytes: &[u8]) {
    let input = &mut Unstructured::new(bytes);
    let mut config = A::Config::default();
    let (capacity, changes): (u8, [(u8, u8); 12]) = input.arbitrary().unwrap();
    config
        .set("TableCapacity", &(capacity % 16 + 1).to_string())
        .unwrap();
    config
        .set("BufferCapacity", &(capacity / 32 + 1).to_string())
        .unwrap();
    // Left to chance, these would seldom be set. SACA has none of them.
    let switches = [
        ("Tuning", "auto"),
        ("IntegrityKey", "open sesame"),
        ("CollectionRoot", "true"),
    ];
    for ((name, value), odds) in switches.into_iter().zip([2, 4, 4]) {
        if input.ratio(1, odds).unwrap() {
            _ = config.set(name, value);
        }
    }
    for (setting, value) in changes {
        change::<A, F>(&mut config, setting, value);
    }
    let mut routers: [_; AGENTS] = std::array::from_fn(|index| {
        let host = Host(index as u8);
        let mut agent = A::start(config.clone(), index as u64).unwrap();
        agent.handle_interface(Time::ZERO, 0, Some(Interface::new(host.address())));
        Router {
            family: PhantomData,
            agent,
            config: config.clone(),
            host,
            now: Time::ZERO,
            unanswered: BTreeSet::new(),
            packets: 0,
        }
    });
    let air = &mut Air::new();
    while !input.is_empty() {
        _ = input
            .choose_index(AGENTS)
            .and_then(|index| routers[index].step(input, air));
    }
    for router in routers
        .iter_mut()
        .filter(|router| !router.unanswered.is_empty())
    {
        // A packet may wait to be resent, and then for a route.
        router.wait(router.now + MAX_DURATION, air);
        router.wait(router.now + MAX_DURATION, air);
        assert_eq!(router.unanswered, BTreeSet::new());
    }
}

impl<F: Address> Subject<F> for Loadng<F> {
    type Config = loadng::Config;

    fn start(config: Self::Config, seed: u64) -> Option<Self> {
        Self::new(config, seed).ok()
    }

    fn reconfigure(&mut self, config: Self::Config) {
        self.set_config(config).unwrap();
    }

    fn craft(input: &mut Unstructured, out: &mut Vec<u8>) -> arbitrary::Result<()> {
        if input.ratio(1, 3)? {
            return craft_for_tree::<F>(input, out);
        }
        let (hosts, present, word): ([Host; 3], u8, [u8; 4]) = input.arbitrary()?;
        let header = Header {
            kind: 224 + present % 4,
            originator: Some(hosts[0].address::<F>()),
            hop_limit: Some(input.arbitrary()?),
            hop_count: Some(input.arbitrary()?),
            sequence: Some(input.arbitrary()?),
        };
        let gateway = hosts[2].address::<F>().to_octets();
        let tlvs = [
            TlvOut::new(226, 0, gateway.as_ref()),
            TlvOut::new(128, 1, &word),
            TlvOut::new(129, 0, &word[3..]),
            TlvOut::new(224, 0, &word),
            TlvOut::new(225, 0, &word[2..3]),
            TlvOut::new(word[1], word[0], &word),
        ];
        let chosen = (2..).zip(tlvs).filter(|(bit, _)| present >> bit & 1 == 1);
        let roles = [
            TlvOut::new(128, 0, &[]).for_address(0),
            TlvOut::new(128, 1, &word[..1]).for_address(1),
        ];
        MessageWriter::new(out, header, chosen.map(|(_, tlv)| tlv), &[])
            .addresses(&[hosts[1].address(), hosts[2].address()], roles);
        Ok(())
    }

    fn prod(&mut self, now: Time, input: &mut Unstructured) -> arbitrary::Result<()> {
        self.handle_discover(now, input.arbitrary::<Host>()?.address());
        Ok(())
    }
}

/// A HELLO, a root's flood or a reply, with fields that are mostly those which a tree takes.
fn craft_for_tree<F: Address>(
    input: &mut Unstructured,
    out: &mut Vec<u8>,
) -> arbitrary::Result<()> {
    let (hosts, hops, word): ([Host; 3], u8, [u8; 4]) = input.arbitrary()?;
    let [originator, other, gateway] = hosts.map(Host::address::<F>);
    let (kind, flags) = *input.choose(&[(0, 0), (224, 0x40), (224, 0x30), (225, 0x20)])?;
    let header = Header {
        kind,
        originator: Some(originator),
        hop_limit: Some(word[0]),
        hop_count: Some(hops % 8),
        sequence: Some(word[1].into()),
    };
    let networks: [&[u8]; 5] = [&[], &[0, 0], &[0, 0, 0x81, 8, 10], &[1, 8, 10], &word];
    let (flags, relays) = ([flags], [hops % 8 + u8::from(hops > 200)]);
    let (metric, gateway) = (f32::from(word[2]).to_be_bytes(), gateway.to_octets());
    let optional = [
        TlvOut::new(227, 0, input.choose(&networks)?),
        TlvOut::new(228, 0, &relays),
        TlvOut::new(226, 0, gateway.as_ref()),
        TlvOut::new(128, 1, &metric),
    ];
    let chosen = (0..)
        .zip(optional)
        .filter(|(bit, _)| word[3] >> bit & 1 == 1);
    let always = [TlvOut::new(1, 0, &word[..1]), TlvOut::new(129, 0, &flags)];
    let tlvs = always.into_iter().chain(chosen.map(|(_, tlv)| tlv));
    let mut writer = MessageWriter::new(out, header, tlvs, &[]);
    match kind {
        0 => writer.addresses(
            &[0, 1, 2].map(|n| Host(n).address()),
            [TlvOut::new(3, 0, &[2])],
        ),
        224 => writer.addresses(&[originator], [TlvOut::new(128, 0, &[])]),
        _ => writer.addresses(&[other], [TlvOut::new(128, 0, &[])]),
    }
    Ok(())
}

impl Subject<Ipv4Addr> for Saca {
    type Config = saca::Config;

    fn start(config: Self::Config, seed: u64) -> Option<Self> {
        Self::new(config, seed).ok()
    }

    fn reconfigure(&mut self, config: Self::Config) {
        self.set_config(config).unwrap();
    }

    fn craft(input: &mut Unstructured, out: &mut Vec<u8>) -> arbitrary::Result<()> {
        let (sender, rows, delay): (Host, u8, [u8; 3]) = input.arbitrary()?;
        let header = Header {
            kind: 228 + rows % 2,
            originator: Some(sender.address::<Ipv4Addr>()),
            sequence: Some(input.arbitrary::<u16>()? & !1),
            ..Header::default()
        };
        let mut writer = MessageWriter::new(out, header, [TlvOut::new(224, 0, &delay)], &[]);
        for _ in 0..rows / 2 % 4 {
            let (host, is_broken, mut claim): (Host, bool, [u8; 6]) = input.arbitrary()?;
            match is_broken {
                true => claim[2..5].fill(0xff),
                false => claim[1] &= !1,
            }
            writer.addresses(&[host.address()], [TlvOut::new(224, 0, &claim)]);
            if claim[0] % 4 == 0 {
                let network = [claim[5] & 0x9f, 10, 0, 0, 8];
                writer.addresses(&[host.address()], [TlvOut::new(225, 0, &network)]);
            }
        }
        Ok(())
    }

    fn prod(&mut self, now: Time, input: &mut Unstructured) -> arbitrary::Result<()> {
        let (id, spans): (bool, [Span; 3]) = input.arbitrary()?;
        let [first, second, third] = spans.map(Span::get);
        if input.arbitrary()? {
            let mut dcf = Dcf::default();
            (dcf.slot, dcf.difs, dcf.data) = (first, second, third);
            dcf.handshake = input.arbitrary::<bool>()?.then_some((second, third));
            (dcf.cw_min, dcf.cw_max) = input.arbitrary()?;
            self.handle_dcf(now, id.into(), dcf);
        } else {
            let mut sample = MacSample::default();
            (sample.service_time, sample.busy_time) = (first, second);
            (sample.arrivals, sample.served, sample.queue_length) = input.arbitrary()?;
            self.handle_mac_sample(now, id.into(), sample);
        }
        Ok(())
    }
}
