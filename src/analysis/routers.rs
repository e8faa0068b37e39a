//! Real LOADng routers in a row, which pass a route request on as bytes.

use crate::agent::{Action, Agent, Interface, Neighbor};
use crate::jitter::Jitter;
use crate::loadng::{Config, Loadng};
use crate::random::Pcg;
use crate::settings::InvalidValue;
use crate::time::{Duration, MAX_DURATION, Time};
use rand::RngCore;
use std::net::Ipv4Addr;

/// A request lives for 255 hops, so no more relays than this can pass it on.
pub(super) const MOST_RELAYS: u32 = 254;

const SOURCE: Ipv4Addr = Ipv4Addr::new(10, 0, 0, 1);
const DESTINATION: Ipv4Addr = Ipv4Addr::new(10, 1, 0, 1);

/// A source's request, ready to be sent down any number of rows, under hop count.
pub(super) struct Row {
    config: Config,
    request: Vec<u8>,
}

impl Row {
    pub(super) fn new(jitter: Jitter) -> Result<Self, InvalidValue> {
        let config = Config {
            jitter,
            origination_jitter: Duration::ZERO,
            net_traversal_time: MAX_DURATION,
            ..Config::default()
        };
        let mut source = router(&config, SOURCE, 0);
        source.handle_discover(Time::ZERO, DESTINATION);
        let request = first_sent(&mut source)?.1;
        Ok(Self { config, request })
    }

    /// How long each of so many new `relays` holds the request, from hearing it to sending it.
    pub(super) fn waits(&self, relays: u32, rng: &mut Pcg) -> Result<Vec<Duration>, InvalidValue> {
        let (mut address, mut bytes) = (SOURCE, self.request.clone());
        let mut pass_on = || {
            let from = Neighbor {
                interface: 0,
                address,
            };
            address = Ipv4Addr::from_bits(address.to_bits() + 1);
            let mut relay = router(&self.config, address, rng.next_u64());
            relay.handle_control(Time::ZERO, from, None, &bytes);
            let wait;
            (wait, bytes) = first_sent(&mut relay)?;
            Ok(wait)
        };
        (0..relays).map(|_| pass_on()).collect()
    }
}

fn router(config: &Config, address: Ipv4Addr, seed: u64) -> Loadng {
    let mut router = Loadng::from_valid(config.clone(), seed);
    router.handle_interface(Time::ZERO, 0, Some(Interface::new(address)));
    router
}

/// Lets the router's time pass until it sends a packet: when that is, and its bytes.
fn first_sent(router: &mut Loadng) -> Result<(Duration, Vec<u8>), InvalidValue> {
    let mut now = Time::ZERO;
    loop {
        while let Some(action) = router.poll_action() {
            if let Action::Send { bytes, .. } = action {
                return Ok((Duration::from_nanos(now.as_nanos()), bytes));
            }
        }
        now = (router.poll_deadline())
            .ok_or_else(|| InvalidValue::new("no router forwards after such a wait; shorten it"))?;
        router.handle_timeout(now);
    }
}
