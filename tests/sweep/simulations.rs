//! Campaigns of ns-3 simulations.

use super::{Lab, command};
use serde_json::Value;
use std::fs;
use std::process::Command;

#[test]
fn a_row_is_what_the_simulate_command_prints() {
    let lab = Lab::new(
        "runs = 2\n[scenario]\nnodes = 6\nside = 500\nflows = 2\nduration = '3s'\nrts = true\n\
         set.RreqRetries = 1\n[vary]\nprotocol = ['loadng', 'aodv']",
    );
    assert_eq!(lab.sweep(&[])["finished"], 4);
    let direct = command::json(
        "simulate --nodes 6 --side 500 --flows 2 --duration 3s --rts --set RreqRetries=1 --run 2",
    );
    let rows = lab.rows("runs.csv");
    for key in ["sent", "delay_s", "frames", "rreq_per_discovery"] {
        assert_eq!(rows[1][key].parse::<f64>().unwrap(), direct[key], "{key}");
    }
    assert_eq!(
        rows[1]["ns3_version"],
        format!("ns-{}", direct["ns3_version"].as_str().unwrap())
    );
    assert_eq!(rows[1]["control_drops.replayed"], "0");
    let drops = rows[1].keys().filter(|key| key.starts_with("drops."));
    assert!(drops.clone().any(|key| rows[1][key] == "0"));
    assert!(
        drops
            .clone()
            .all(|key| !rows[1][key].is_empty() && rows[3][key].is_empty())
    );
    assert_eq!([&rows[3]["set.RreqRetries"], &rows[3]["rreq"]], ["1", ""]);
}

#[test]
fn a_file_counts_by_its_contents_and_its_name_stays_text() {
    let campaign =
        |name| format!("runs = 1\n[scenario]\nmovement = \"{name}\"\nflows = 1\nduration = '2s'");
    let pair = |x| {
        format!(
            "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(1) set X_ {x}\n$node_(1) set Y_ 0\n"
        )
    };
    let odd_name = "it's $(far) away";
    let lab = Lab::new(&campaign("near"));
    let sweep = || {
        let reused = lab.sweep(&[])["reused"] == 1;
        let row = &lab.rows("runs.csv")[0];
        assert_eq!(row["nodes"], "2");
        (reused, row["delivery_ratio"] == "1")
    };
    lab.write("near", &pair(100));
    assert_eq!(sweep(), (false, true));
    lab.write(odd_name, &pair(100));
    lab.write("campaign.toml", &campaign(odd_name));
    assert_eq!(sweep(), (true, true));
    fs::remove_file(&lab.stored("runs")[0]).unwrap();
    assert_eq!(sweep(), (false, true));

    let run: Value = serde_json::from_slice(&fs::read(&lab.stored("runs")[0]).unwrap()).unwrap();
    let line = run["command"]
        .as_str()
        .unwrap()
        .replacen("jitroute", "\"$0\" --json", 1);
    let shell = ["-c", &line, env!("CARGO_BIN_EXE_jitroute")];
    let again = Command::new("sh").args(shell).output().unwrap();
    let again: Value = serde_json::from_slice(&again.stdout).unwrap();
    assert_eq!(again["delay_s"], run["measures"]["delay_s"]);

    lab.write(odd_name, &pair(900));
    assert_eq!(sweep(), (false, false));
}

#[test]
fn ns3s_attributes_are_checked_before_any_run() {
    let lab = Lab::new("[scenario.set]\n'ns3::WifiMacQueue::MaxDely' = '1s'");
    assert!(lab.ending(&[], 2).1.contains("no such attribute"));
}
