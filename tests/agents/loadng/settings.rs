//! Defaults and refusals.

use super::*;
use crate::network::ms;
use jitroute::jitter::Jitter;

#[test]
fn defaults_read_back_and_draw_no_warning() {
    let mut config = Config::default();
    for setting in Config::all() {
        config
            .set(setting.name, &setting.value(&Config::default()))
            .unwrap();
    }
    assert_eq!((config.validate(), config), (Ok(vec![]), Config::default()));
}

#[test]
fn a_bad_value_names_its_setting_and_changes_nothing() {
    for (name, value, cause) in [
        ("RouteHoldTime", "-1s", "negative"),
        ("RouteHoldTime", "0s", "out of range"),
        ("Jitter", "window:2s..1s", "ends before it starts"),
        ("FloodingMode", "Fastest", "ShortestPath, ShortestDelay"),
        ("MaxHopLimit", "256", "use 1 to 255"),
        ("MaxPathCost", "NaN", "finite"),
        ("AttachedNetworks", "10.0.0.0/33", "no address or network"),
        ("Jiter", "none", "unknown setting"),
    ] {
        let mut config = Config::default();
        let message = config.set(name, value).unwrap_err().to_string();
        assert!(
            message.contains(name) && message.contains(cause),
            "{message}"
        );
        assert_eq!(config, Config::default());
    }
}

#[test]
fn contradictions_are_refused() {
    for (settings, blamed) in [
        (&[("NetTraversalTime", "50ms")][..], "NetTraversalTime"),
        (
            &[("SmartRreq", "true"), ("RreqRetries", "1")],
            "RreqRetries",
        ),
        (
            &[("ExpandingRing", "true"), ("RingStart", "9")],
            "RingStart",
        ),
        (&[("OriginationJitter", "11ms")], "OriginationJitter"),
    ] {
        let message = Loadng::new(config(settings), 1).unwrap_err().to_string();
        assert!(message.starts_with(blamed), "{message}");
    }
    let mut backwards = Config::default();
    backwards.jitter = Jitter::Window {
        min: ms(2),
        max: ms(1),
    };
    assert!(Loadng::new(backwards, 1).is_err());
}

#[test]
fn ignored_advice_is_a_warning_and_does_not_bind_forwarding() {
    let warnings = |settings| config(settings).validate().unwrap().len();
    assert_eq!(warnings(&[("OriginationJitter", "6ms")]), 1);
    assert_eq!(warnings(&[("BlacklistHoldTime", "15ms")]), 1);
    assert_eq!(warnings(&[("Jitter", "uniform:10s")]), 0);
}

#[test]
fn the_retry_timeout_follows_the_jitter() {
    let time = |settings| config(settings).traversal_time();
    assert_eq!(time(&[("Jitter", "none")]), ms(1000));
    assert_eq!(time(&[("Jitter", "adaptive:250ms")]), ms(2500));
    assert_eq!(time(&[("Jitter", "compensated:200ms")]), ms(2000));
    assert_eq!(
        time(&[("Jitter", "compensated:200ms"), ("LinkMetric", "custom")]),
        ms(8000)
    );
}
