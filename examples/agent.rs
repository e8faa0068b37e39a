//! Drives LOADng with no simulator: four routers in a row, and one packet from end to end.
//!
//! `cargo run --no-default-features --example agent`

use jitroute::agent::{Action, Agent, Flow, Interface, Neighbor, PacketId};
use jitroute::loadng::{Config, Loadng};
use jitroute::rfc5444::ALL_ROUTERS;
use jitroute::settings::{ConfigError, Settings};
use jitroute::time::Time;
use std::net::Ipv4Addr;

const ROUTERS: usize = 4;
const RADIO: u32 = 1;
const PACKET: PacketId = 7;

fn address(index: usize) -> Ipv4Addr {
    Ipv4Addr::new(10, 0, 0, index as u8 + 1)
}

fn main() -> Result<(), ConfigError> {
    let mut config = Config::default();
    config.set("Jitter", "compensated:50ms")?;

    let mut now = Time::ZERO;
    let mut routers = Vec::new();
    for index in 0..ROUTERS {
        let mut router = Loadng::new(config.clone(), index as u64)?;
        router.handle_interface(now, RADIO, Some(Interface::new(address(index))));
        routers.push(router);
    }

    // The agent sees only the packet's handle and its addresses.
    let flow = Flow::new(address(0), address(ROUTERS - 1));
    routers[0].handle_data(now, PACKET, flow);

    loop {
        // Take every action before time moves on. These links are instant and lose nothing.
        while let Some((index, action)) = next_action(&mut routers) {
            match action {
                Action::Send { to, bytes, .. } => {
                    let from = Neighbor {
                        interface: RADIO,
                        address: address(index),
                    };
                    for other in in_range(index, to) {
                        routers[other].handle_control(now, from, None, &bytes);
                    }
                }
                Action::Forward { packet, next_hop } => {
                    println!("{now}: {} forwards to {}", address(index), next_hop.address);
                    if next_hop.address == flow.destination {
                        println!("packet {packet} delivered");
                        return Ok(());
                    }
                    for other in in_range(index, next_hop.address) {
                        routers[other].handle_data(now, packet, flow);
                    }
                }
                Action::Drop { packet, reason } => {
                    println!("packet {packet} dropped: {reason}");
                    return Ok(());
                }
                _ => {}
            }
        }

        let deadlines = routers.iter().filter_map(Agent::poll_deadline);
        now = deadlines.min().expect("a waiting packet has a deadline");
        for router in &mut routers {
            router.handle_timeout(now);
        }
    }
}

fn next_action(routers: &mut [Loadng]) -> Option<(usize, Action)> {
    let mut numbered = routers.iter_mut().enumerate();
    numbered.find_map(|(index, router)| Some((index, router.poll_action()?)))
}

/// The routers next to `sender` that take a packet addressed to `to`.
fn in_range(sender: usize, to: Ipv4Addr) -> impl Iterator<Item = usize> {
    (0..ROUTERS).filter(move |&other| {
        other.abs_diff(sender) == 1 && (to == ALL_ROUTERS || to == address(other))
    })
}
