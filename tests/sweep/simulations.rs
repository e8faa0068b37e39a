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
fn coojas_range_holds_in_simulate_unless_another_is_given_as_a_campaign_does() {
    let lab = Lab::new("runs = 1\n[scenario]\nmovement = 'a.csc'\nflows = 1\nduration = '2s'");
    // The two motes are 35 m apart, and the file's range is 30 m.
    lab.write("a.csc", include_str!("../../fuzz/seeds/ns2/cooja"));
    let file = lab.folder.path().join("a.csc");
    let line = format!(
        "simulate --movement {} --flows 1 --duration 2s",
        file.display()
    );
    for (flags, range, delivered) in [
        ("", "30", 0.0),
        (" --sense-range 60", "30", 0.0),
        (" --range 250", "250", 1.0),
    ] {
        let result = command::json(&format!("{line}{flags}"));
        assert_eq!(result["settings"]["range"], range);
        assert_eq!(result["delivery_ratio"], delivered);
    }
    lab.sweep(&[]);
    let row = &lab.rows("runs.csv")[0];
    assert_eq!([&row["range"], &row["delivery_ratio"]], ["250", "1"]);
}

#[test]
fn a_sourced_file_counts_too() {
    let lab = Lab::new("runs = 1\n[scenario]\nmovement = 'main.tcl'\nflows = 1\nduration = '2s'");
    lab.write(
        "main.tcl",
        "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(1) set Y_ 0\nsource place.tcl\n",
    );
    for (x, reused, delivered) in [(100, 0, "1"), (100, 1, "1"), (900, 0, "0")] {
        lab.write("place.tcl", &format!("$node_(1) set X_ {x}\n"));
        assert_eq!(lab.sweep(&[])["reused"], reused);
        assert_eq!(lab.rows("runs.csv")[0]["delivery_ratio"], delivered);
    }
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

const SMALL: &str = "runs = 1\n[scenario]\nnodes = 6\nside = 500\nflows = 2\nduration = '3s'\n";

#[test]
fn the_environment_does_not_reach_a_run() {
    let clean = Lab::new(SMALL);
    clean.sweep(&[]);
    for (name, value) in [
        ("NS_ATTRIBUTE_DEFAULT", "ns3::WifiMacQueue::MaxDelay=1us"),
        ("NS_GLOBAL_VALUE", "RngSeed=7"),
    ] {
        let lab = Lab::new(SMALL);
        let output = lab.command(&[]).env(name, value).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains(name));
        assert_eq!(lab.tables(), clean.tables());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn another_library_of_the_same_release_is_another_build() {
    let lab = Lab::new(SMALL);
    lab.sweep(&[]);
    let ldd = Command::new("ldd")
        .arg(env!("CARGO_BIN_EXE_jitroute"))
        .output();
    let listed = String::from_utf8(ldd.unwrap().stdout).unwrap();
    let line = listed.lines().find(|line| line.contains("-olsr")).unwrap();
    let words: Vec<_> = line.split_whitespace().collect();
    let patched = [fs::read(words[2]).unwrap(), vec![0]].concat();
    fs::write(lab.folder.path().join(words[0]), patched).unwrap();
    let mut sweep = lab.command(&[]);
    let output = sweep.env("LD_LIBRARY_PATH", lab.folder.path()).output();
    assert!(String::from_utf8_lossy(&output.unwrap().stderr).contains("--other-builds"));
}

/// Makes the folder's runs look as if a build with the first release's faults had made them.
fn age(lab: &Lab) {
    let files = lab.stored("runs");
    let shelf = files[0].parent().unwrap();
    for file in &files {
        let mut run: Value = serde_json::from_slice(&fs::read(file).unwrap()).unwrap();
        run["build"]["id"] = "bolder".into();
        run["build"].as_object_mut().unwrap().remove("revision");
        fs::write(file, run.to_string()).unwrap();
    }
    let manifest = fs::read_to_string(lab.result("campaign.json")).unwrap();
    let id = shelf.file_name().unwrap().to_str().unwrap();
    fs::write(lab.result("campaign.json"), manifest.replace(id, "bolder")).unwrap();
    fs::rename(shelf, lab.result("runs/bolder")).unwrap();
}

#[test]
fn runs_that_an_earlier_fault_may_have_made_wrong_are_done_again() {
    let lab = Lab::new(
        "runs = 1\n[[grid]]\nkind = 'flood'\nscenario = { nodes = 5, graphs = 1 }\n\
         [[grid]]\nscenario = { nodes = 2, duration = '2s', flows = 1 }\n\
         [[grid]]\nscenario = { movement = 'both', duration = '2s', connections = 'both' }",
    );
    lab.write(
        "both",
        "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(1) set X_ 90\n$node_(1) set Y_ 0\n\
         set udp [new Agent/UDP]\n$ns_ attach-agent $node_(0) $udp\n\
         set null [new Agent/Null]\n$ns_ attach-agent $node_(1) $null\n$ns_ connect $udp $null\n\
         set cbr [new Application/Traffic/CBR]\n$cbr set interval_ 1\n$cbr attach-agent $udp\n\
         $ns_ at 0.5 \"$cbr start\"\n",
    );
    lab.sweep(&[]);
    age(&lab);
    let report = || command::json(&format!("report {}", lab.result("").display()));
    let old_rows = || {
        Vec::from_iter(
            lab.rows("runs.csv")
                .iter()
                .map(|row| row["build"] == "bolder"),
        )
    };
    let cautions = report()["cautions"].to_string();
    assert!(cautions.contains("each flow twice") && cautions.contains("NS_GLOBAL_VALUE"));
    assert_eq!(old_rows(), [true; 3]);

    assert!(lab.ending(&[], 2).1.contains("has 2 of these runs"));
    assert_eq!(lab.sweep(&["--other-builds=trust"])["reused"], 2);
    assert_eq!(old_rows(), [true, true, false]);
    assert!(lab.ending(&["--other-builds=keep"], 0).1.contains("=trust"));
    assert_eq!(old_rows(), [true, false, false]);

    // Had those runs been interrupted, the old ones would not stand in for them.
    let is_new = |file: &&std::path::PathBuf| !file.starts_with(lab.result("runs/bolder"));
    for file in lab.stored("runs").iter().filter(is_new) {
        fs::remove_file(file).unwrap();
    }
    assert!(report()["cautions"].to_string().contains("unfinished"));
    assert_eq!(old_rows(), [true]);
}

#[test]
fn compare_counts_the_runs_behind_each_mean() {
    // Three nodes in a square kilometre find no route in some runs.
    let found = |run| {
        let line = format!("simulate --nodes 3 --duration 2s --jitter none --run {run}");
        command::json(&line)["path_hops"].is_number()
    };
    let defined = (1..=4).filter(|&run| found(run)).count();
    assert!((1..4).contains(&defined));
    let counts = &command::json("compare --nodes 3 --duration 2s --runs 4")["jitters"][0]["counts"];
    assert_eq!([&counts["path_hops"], &counts["collisions"]], [defined, 4]);
}

#[test]
fn another_release_of_ns2_repeats_only_its_own_runs() {
    use std::os::unix::fs::PermissionsExt;
    let lab = Lab::new(&format!("{SMALL}[vary]\nprotocol = ['loadng', 'ns2-aodv']"));
    let releases = || {
        Vec::from_iter(
            lab.rows("runs.csv")
                .iter()
                .map(|row| row["ns2_version"].clone()),
        )
    };
    lab.sweep(&[]);
    assert!(releases()[0].is_empty() && releases()[1].starts_with("ns-2."));
    assert_eq!(lab.sweep(&[])["reused"], 2);

    lab.write(
        "ns",
        "#!/bin/sh\nPATH=${PATH#*:}\nns \"$@\" | sed 's/^ns-2 release .*/ns-2 release 9/'\n",
    );
    let folder = lab.folder.path();
    fs::set_permissions(folder.join("ns"), fs::Permissions::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let sweep = crate::Running(lab.command(&[]).env("PATH", path).spawn().unwrap());
    assert_eq!(sweep.ending(0).0["reused"], 1);
    assert_eq!(releases(), ["", "ns-9"]);
}

#[test]
fn compare_sets_a_formula_beside_the_jitter_that_it_spells() {
    let flags = "--nodes 12 --duration 2s --radio wavelan --jitter formula:100ms:0.5+0.5*u";
    let table = command::json(&format!("compare {flags} --jitter none"));
    let [_, _, window, _, own] = &table["jitters"].as_array().unwrap()[..] else {
        panic!("{table}");
    };
    assert_eq!(own["jitter"], "formula:100ms:0.5+0.5*u");
    assert!(own["rreq_per_discovery"].as_f64() > Some(1.0));
    assert_eq!(own["rreq_per_discovery"], window["rreq_per_discovery"]);
}

#[test]
fn the_example_of_own_rules_keeps_its_formulas_whole() {
    let example = include_str!("../../examples/own-rules.toml");
    let small = (example.replace("runs = 5", "runs = 1"))
        .replace("nodes = 100", "nodes = 30")
        .replace("\"10s\"", "\"2s\"");
    let lab = Lab::new(&small);
    assert_eq!(lab.sweep(&[])["warnings"], serde_json::json!([]));
    let gossip = "formula:100ms:if(hops==1||v<0.7,0.5+0.5*u,-1)";
    let rows = lab.rows("runs.csv");
    assert_eq!((rows.len(), &*rows[2]["jitter"]), (3, gossip));
    let is_silent = |row: &super::Row| row["control_drops.filtered"].parse() != Ok(0.0);
    assert_eq!(
        Vec::from_iter(rows.iter().map(is_silent)),
        [false, false, true]
    );
    let page = fs::read_to_string(lab.result("report.html")).unwrap();
    assert!(page.contains("v&lt;0.7") && !page.contains("v<0.7"));
}

#[test]
fn a_campaign_passes_on_that_a_formula_was_cut() {
    let lab = Lab::new(
        "runs = 2\n[scenario]\nnodes = 6\nside = 500\nduration = '2s'\nradio = 'wavelan'\n\
         jitter = 'formula:10ms:distance'",
    );
    assert_eq!(lab.ending(&[], 0).1.matches("cut to 1").count(), 1);
}

#[test]
fn compare_passes_the_radio_on() {
    let flags = "--nodes 8 --duration 2s --radio wavelan";
    let single = command::json(&format!("simulate {flags} --jitter none"));
    let table = command::json(&format!("compare {flags}"));
    let key = "discovery_delay_s";
    assert!(single[key].is_number() && table["jitters"][0][key] == single[key]);
}

#[test]
fn a_run_that_crashed_ns2_is_done_in_its_folder_and_in_the_table() {
    use std::os::unix::fs::PermissionsExt;
    // One run of a study, as the table takes no others.
    let lab = Lab::new(
        "runs = 1\n[scenario]\nprotocol = 'ns2-dsr'\nnodes = 60\nmax-speed = 3\npause = '40s'\n\
         rts = true\ntraffic = 'cbr'\nrate = '15kbps'\nduration = '1000s'",
    );
    let folder = lab.folder.path().to_owned();
    let script = format!(
        "#!/bin/sh\nif [ -f plan ]; then echo >> '{}/attempts'; kill -SEGV $$; fi\n\
         echo ns-2 release 2.35\n",
        folder.display()
    );
    lab.write("ns", &script);
    fs::set_permissions(folder.join("ns"), fs::Permissions::from_mode(0o755)).unwrap();
    let attempts_after = |lab: &Lab, flags: &[&str]| {
        let sweep = crate::Running(lab.command(flags).env("PATH", &folder).spawn().unwrap());
        let (result, _) = sweep.ending(1);
        assert_eq!([&result["reused"], &result["missing"]], [0, 0]);
        assert!(
            result["failures"][0]["command"]
                .to_string()
                .contains("ns2-dsr")
        );
        fs::read(folder.join("attempts")).unwrap().len()
    };
    assert_eq!(
        [attempts_after(&lab, &[]), attempts_after(&lab, &[])],
        [1, 1]
    );

    // An older build told a crash only by its message.
    lab.pass_off_as("bolder");
    let file = &lab.stored("failures")[0];
    let mut failure: Value = serde_json::from_slice(&fs::read(file).unwrap()).unwrap();
    let field = failure.as_object_mut().unwrap().remove("ns2_crashed");
    assert_eq!(field, Some(true.into()));
    fs::write(file, failure.to_string()).unwrap();
    fs::create_dir(folder.join("docs")).unwrap();
    let region = "<!-- jitroute: claims saca wavelan -->\n<!-- end -->\n";
    lab.write("docs/page.md", region);
    command::json(&format!("report --docs {0} {0}/out", folder.display()));
    let lab = Lab { out: "anew", ..lab };
    let from_table = ["--from-table=studies/runs", "--other-builds=keep"];
    assert_eq!(attempts_after(&lab, &from_table), 1);
    assert_eq!(attempts_after(&lab, &["--other-builds=redo"]), 2);
}

#[test]
fn a_default_jitter_that_is_given_wins_over_self_tuning() {
    let lab = Lab::new(
        "runs = 1\n[scenario]\nradio = 'wavelan'\nnodes = 30\nside = 1000\nheight = 100\nflows = 5\n\
         duration = '2s'\ntuning = 'auto'\n[vary]\njitter = ['auto', 'window:50ms..100ms']",
    );
    lab.sweep(&[]);
    let rows = lab.rows("runs.csv");
    let delay = |row: usize| rows[row]["discovery_delay_s"].parse::<f64>().unwrap();
    assert_eq!(rows[0]["jitter"], "auto");
    assert!(delay(1) > 2.0 * delay(0), "{rows:?}");
}
