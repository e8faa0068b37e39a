//! Flags, attributes and scenario files.

use crate::command::{json, refusal};
use crate::{Line, SMALL, number, simulate};

#[test]
fn bad_settings_give_one_message_with_the_flag_and_the_cause() {
    for (flags, flag, cause) in [
        ("--duration -1s", "--duration", "negative"),
        ("--duration 1e300s", "--duration", "too long"),
        (
            "--jitter window:100ms..50ms",
            "--jitter",
            "ends before it starts",
        ),
        ("--nodes 0", "--nodes", "use 1 to 10000"),
        ("--nodes 1", "--nodes", "at least 2"),
        ("--side NaN", "--side", "finite"),
        ("--protocol babel", "--protocol", "loadng, saca, aodv"),
        ("--protocol aodv --metric etx", "--metric", "use hops"),
        ("--protocol dsr --nodes 300", "--nodes", "255"),
        ("--sense-range 100", "--sense-range", "use 250"),
        ("--rate 15", "--rate", "no unit"),
        ("--movement absent.tcl", "absent.tcl", "No such file"),
        ("--pcap /dev/null/x", "--pcap", "Not a directory"),
        ("--set RouteHoldTime=-1s", "RouteHoldTime", "negative"),
        ("--set ns3::WifiPhy::Slot=1ms", "Slot", "fixes this"),
        (
            "--set ns3::WifiPhy::RxNoiseFigure=90",
            "Noise",
            "fixes this",
        ),
        (
            "--protocol olsr --set HelloInterval=0s",
            "HelloInterval",
            "more than zero",
        ),
        ("--jitter fixed:100000s", "--drain", "beyond the limit"),
        ("--set RouteHoldTime", "--set", "NAME=VALUE"),
        (
            "--set NetTraversalTime=1ms",
            "NetTraversalTime",
            "one hop's jitter",
        ),
        (
            "--set ns3::aodv::RoutingProtocol::EnableHello=0",
            "--set",
            "the protocol is loadng",
        ),
        (
            "--set ns3::WifiPhy::RxSensitivity=-90",
            "--set",
            "--sense-range",
        ),
        (
            "--protocol olsr --set HelloInterval=soon",
            "HelloInterval",
            "not a time",
        ),
        (
            "--protocol olsr --set Hello=1s",
            "Hello",
            "no such attribute",
        ),
    ] {
        let message = refusal(&format!("simulate {flags}"));
        assert!(
            message.contains(flag) && message.contains(cause),
            "{flags}: {message}"
        );
        assert_eq!(message.lines().count(), 1, "{message}");
    }
}

#[test]
fn a_setting_that_can_have_no_effect_draws_a_warning() {
    let result = simulate(&format!(
        "{SMALL} --protocol aodv --traffic cbr --jitter none"
    ));
    assert_eq!(
        result["warnings"],
        serde_json::json!(["jitter has no effect: it is LOADng's"])
    );
}

#[test]
fn the_protocols_own_warnings_are_in_the_result() {
    let result = simulate(&format!("{SMALL} --set OriginationJitter=9ms"));
    assert!(result["warnings"][0].to_string().contains("RFC 5148"));
}

#[test]
fn attributes_reach_ns3s_own_protocols() {
    let line = Line::new(&[0.0, 200.0]).cbr(0, 1, 1.0, 1);
    let control = |flags| {
        number(
            &line.run(&format!("--protocol aodv {flags}")),
            "control_packets",
        )
    };
    assert!(control("") > 20.0);
    assert!(control("--set EnableHello=false") < 4.0);
}

#[test]
fn a_file_gives_what_its_flags_give_however_it_was_saved() {
    let expected = simulate(&format!(
        "{SMALL} --rts --max-speed 2.5 --jitter none --set RreqRetries=1"
    ));
    let clean = "# café\n[scenario]\nnodes = 12\nside = 6e2\nflows = 4\nduration = \"4s\"\nrts = true\n\
                 max-speed = 2.5\njitter = \"fixed:1s\"\n[scenario.set]\nRreqRetries = 1\n";
    let windows = format!(
        "\u{feff}{}",
        clean.replace('\n', "\r\n").replace(" = ", "\t=\t")
    );
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scenario.toml");
    for bytes in [
        clean.into(),
        clean
            .replace("[scenario]\n", "")
            .replace("scenario.", "")
            .replace("max-", "max_")
            .into_bytes(),
        clean.chars().map(|c| c as u8).collect(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.into_bytes(),
    ] {
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(
            simulate(&format!("{} --jitter none", path.display())),
            expected
        );
    }
}

#[test]
fn a_file_names_other_files_from_its_own_folder() {
    let line = Line::new(&[0.0, 200.0]).cbr(0, 1, 1.0, 3);
    let expected = line.run("");
    std::fs::write(
        line.path("s.toml"),
        "movement = 'movement'\nconnections = 'connections'",
    )
    .unwrap();
    assert_eq!(simulate(&line.path("s.toml")), expected);
}

#[test]
fn a_bad_file_is_refused_with_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.toml");
    for (text, cause) in [
        ("[scenario]\nnodez = 3", "unknown setting 'nodez'"),
        ("[scenario]\nnodes = 0", "out of range"),
        ("[scenario]\nnodes = [1, 2]", "one number"),
        ("[scenario]\nduration = 10s", "TOML"),
        ("[vary]\nnodes = [1, 2]", "many simulations"),
        ("title = 'A campaign'\nruns = 3", "use jitroute sweep"),
        ("max-speed = 1\nmax_speed = 2", "twice"),
    ] {
        std::fs::write(&path, text).unwrap();
        let message = refusal(&format!("simulate {}", path.display()));
        assert!(
            message.contains("s.toml:2") && message.contains(cause),
            "{text}: {message}"
        );
    }
}

#[test]
fn compare_shows_what_simulate_measures() {
    let table = json("compare --nodes 8 --duration 2s");
    let single = simulate("--nodes 8 --duration 2s --jitter uniform:100ms");
    assert_eq!(table["jitters"][1]["jitter"], "uniform:100ms");
    assert_eq!(
        table["jitters"][1]["rreq_per_discovery"],
        single["rreq_per_discovery"]
    );
    assert!(refusal("compare --nodes 0").contains("--nodes"));
}

#[test]
fn compare_gives_each_mean_its_margin() {
    let flags = "--radio wavelan --nodes 20 --duration 2s";
    let [first, second] = [1, 2].map(|run| {
        let measures = simulate(&format!("{flags} --jitter none --run {run}"));
        measures["collisions"].as_f64().unwrap()
    });
    let table = json(&format!("compare {flags} --runs 2"));
    let margin = table["jitters"][0]["margins"]["collisions"].as_f64();
    // Student's t for two runs is 12.706, and their standard error is half their difference.
    let expected = 12.706 * (first - second).abs() / 2.0;
    assert!((margin.unwrap() / expected - 1.0).abs() < 1e-3);
}

#[test]
fn an_empty_file_is_refused() {
    assert!(refusal("simulate /dev/null").contains("no settings"));
}

#[test]
fn the_example_scenario_runs() {
    let result = simulate("examples/scenario.toml --duration 2s");
    assert_eq!(result["nodes"], 30);
    assert!(number(&result, "delivered") > 0.0);
}

#[test]
fn a_flag_overrides_a_file_under_either_name_of_an_attribute() {
    const FULL: &str = "ns3::loadng::RoutingProtocol::RreqRetries";
    let line = Line::new(&[0.0, 900.0]).cbr(0, 1, 1.0, 1);
    let file = line.path("scenario.toml");
    for (in_file, in_flag) in [(FULL, "RreqRetries"), ("RreqRetries", FULL)] {
        std::fs::write(&file, format!("[set]\n\"{in_file}\" = 2\n")).unwrap();
        assert_eq!(line.run(&file)["rreq"], 3);
        assert_eq!(line.run(&format!("{file} --set {in_flag}=0"))["rreq"], 1);
    }
    for twice in [
        format!("[set]\nRreqRetries = 0\n\"{FULL}\" = 2\n"),
        "jitter = 'none'\n[set]\nJitter = 'fixed:1s'\n".to_owned(),
    ] {
        std::fs::write(&file, twice).unwrap();
        assert!(refusal(&format!("simulate {file}")).contains("is set twice"));
    }
}

#[test]
fn ns_3s_own_environment_draws_a_warning() {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_jitroute"))
        .args(["simulate", "--nodes", "2", "--flows", "1", "--json"])
        .env("NS_ATTRIBUTE_DEFAULT", "ns3::WifiMacQueue::MaxDelay=2ms")
        .output()
        .unwrap();
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(
        result["warnings"][0]
            .as_str()
            .unwrap()
            .contains("MaxDelay=2ms")
    );
}

#[test]
fn suppression_saves_requests_in_a_dense_network() {
    let flags = "--radio wavelan --nodes 40 --side 500 --flows 3 --jitter compensated:50ms";
    let [all, few] = [0, 3].map(|k| simulate(&format!("{flags} --suppress {k}")));
    assert!(number(&few, "rreq") < 0.6 * number(&all, "rreq"));
    assert_eq!(few["delivery_ratio"], 1.0);
}
