//! Ranges and collisions.

use crate::{Line, number};

/// Sources send one request each, at the very time that their flow starts.
const ONE_SHOT: &str =
    "--duration 2s --set OriginationJitter=0s --set RreqRetries=0 --set MaxHopLimit=1";

#[test]
fn frames_are_decoded_at_249_m_and_not_at_251_m() {
    for (metres, flags, delivered) in [
        (249.0, "", 4),
        (251.0, "", 0),
        (99.0, "--range 100", 4),
        (101.0, "--range 100", 0),
    ] {
        let result = Line::new(&[0.0, metres]).cbr(0, 1, 1.0, 4).run(flags);
        assert_eq!(result["delivered"], delivered, "{metres} m");
        assert_eq!(
            (&result["sent"], &result["collisions"]),
            (&4.into(), &0.into())
        );
    }
}

#[test]
fn two_hidden_senders_collide_at_the_node_between_them() {
    // A receiver that has locked on to one 1 Mb/s frame keeps it, and loses only the later one.
    for (second_start, collisions) in [(1.0, 2), (1.0001, 1)] {
        let line = Line::new(&[0.0, 200.0, 400.0])
            .cbr(0, 1, 1.0, 1)
            .cbr(2, 1, second_start, 1);
        let result = line.run(&format!("{ONE_SHOT} --sense-range 300"));
        assert_eq!(result["collisions"], collisions);
        assert_eq!(result["delivered"], 2 - collisions);
    }
}

#[test]
fn a_sender_is_sensed_at_549_m_and_not_at_551_m() {
    // Node 1 sends in the middle of node 0's long frame to node 2; if it defers, it arrives later.
    let delay = |metres: f64| {
        let line = Line::new(&[0.0, metres, -100.0, metres + 100.0]);
        let warm = line.cbr(0, 2, 1.0, 1).cbr(1, 3, 1.5, 1);
        number(
            &warm.cbr(0, 2, 2.0, 20).cbr(1, 3, 2.0005, 20).run(""),
            "delay_s",
        )
    };
    assert!(delay(549.0) > 1.2 * delay(551.0));
}

#[test]
fn a_frame_from_beyond_range_is_no_collision() {
    // Both pairs send at once. Each senses the other, and decodes only its own.
    let line = Line::new(&[0.0, 100.0, 450.0, 550.0])
        .cbr(0, 1, 1.0, 1)
        .cbr(3, 2, 1.0, 1);
    let result = line.run(ONE_SHOT);
    assert_eq!(
        (&result["delivered"], &result["collisions"]),
        (&2.into(), &0.into())
    );
}

#[test]
fn an_unanswered_rts_is_repeated_up_to_the_limit_that_is_set() {
    // The second packet finds its next hop gone. Nothing else is sent in either run.
    let frames = |limit: u32| {
        let line = Line::new(&[0.0, 100.0]).cbr(0, 1, 1.0, 2);
        let line = line.with("$ns_ at 1.2 \"$node_(1) shutdown\"\n");
        let flags = format!("{ONE_SHOT} --rts --set ns3::jitroute::Radio::RtsRetryLimit={limit}");
        number(&line.run(&flags), "frames")
    };
    // A request, and four frames each for the reply and the first packet.
    assert_eq!([frames(3), frames(7)], [9.0 + 3.0, 9.0 + 7.0]);
}

#[test]
fn aodv_with_rts_is_warned_of_a_release_that_ignores_the_limit() {
    let warns = |flags: &str| {
        let result = Line::new(&[0.0, 100.0]).cbr(0, 1, 1.0, 1).run(flags);
        let is_affected = result["ns3_version"] == "3.37";
        is_affected.then(|| result["warnings"].to_string().contains("RtsRetryLimit=7"))
    };
    assert_ne!(warns("--protocol aodv --rts"), Some(false));
    assert_ne!(warns("--protocol aodv"), Some(true));
    let mended = "--protocol aodv --rts --set ns3::jitroute::Radio::RtsRetryLimit=7";
    assert_ne!(warns(mended), Some(true));
}
