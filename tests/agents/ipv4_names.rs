//! The names without a parameter mean IPv4 wherever they stand, with no type to be inferred.

use jitroute::agent::LinkEvent::*;
use jitroute::agent::{Action, DropReason, Flow, Interface};
use jitroute::loadng::{Config, Loadng};
use jitroute::rfc5444::Header;

#[test]
fn values_that_meet_no_agent_still_have_a_type() {
    use Action::Drop;
    let (packet, reason) = (1, DropReason::NoRoute);
    assert_eq!(
        format!("{:?}", Drop { packet, reason }),
        "Drop { packet: 1, reason: NoRoute }"
    );
    assert_ne!(Failed(None), Gone);
    assert_eq!(Header::default().originator, None);
    assert_eq!(Interface::new("10.0.0.1".parse().unwrap()).mtu, 1500);
    assert_eq!(
        Flow::new([10, 0, 0, 1].into(), 7.into())
            .destination
            .octets()[3],
        7
    );
    assert!(Loadng::new(Config::default(), 1).is_ok());
}
