//! Flooding rules of your own. A relay waits longer the less energy it has left, and stays silent if
//! it has heard three copies by then. Here a source and four relays all hear each other.
//!
//! `cargo run --no-default-features --example own_rules`

use jitroute::agent::{Action, Agent, Event, Interface, Neighbor};
use jitroute::loadng::{Config, Loadng};
use jitroute::settings::ConfigError;
use jitroute::time::{Duration, Time};
use std::net::Ipv4Addr;

const ENERGY_LEFT: [f64; 5] = [1.0, 0.1, 0.9, 0.3, 0.7];

fn address(index: usize) -> Ipv4Addr {
    Ipv4Addr::new(10, 0, 0, index as u8 + 1)
}

fn main() -> Result<(), ConfigError> {
    let mut routers = Vec::new();
    for (index, energy) in ENERGY_LEFT.into_iter().enumerate() {
        let mut router = Loadng::new(Config::default(), index as u64)?;
        router.set_jitter_callback(move |request| request.wait.mul_f64(1.0 - energy));
        router.set_forward_callback(|request| request.copies < 3);
        router.handle_interface(Time::ZERO, 0, Some(Interface::new(address(index))));
        routers.push(router);
    }
    routers[0].handle_discover(Time::ZERO, address(99));

    let end = Time::ZERO + Duration::from_secs(1);
    while let Some((now, index)) = next_due(&routers).filter(|(due, _)| *due < end) {
        let from = Neighbor {
            interface: 0,
            address: address(index),
        };
        routers[index].handle_timeout(now);
        while let Some(action) = routers[index].poll_action() {
            match action {
                Action::Send { bytes, .. } => {
                    println!("{} sends", from.address);
                    for other in (0..routers.len()).filter(|&other| other != index) {
                        routers[other].handle_control(now, from, None, &bytes);
                    }
                }
                Action::Report(Event::ControlDropped { reason, .. }) => {
                    println!("{} stays silent: {reason}", from.address);
                }
                _ => {}
            }
        }
    }
    Ok(())
}

fn next_due(routers: &[Loadng]) -> Option<(Time, usize)> {
    let deadlines = routers.iter().map(Agent::poll_deadline).zip(0..);
    deadlines
        .filter_map(|(due, index)| Some((due?, index)))
        .min()
}
