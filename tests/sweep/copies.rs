//! A folder that was copied, moved or unzipped works as the original does.

use super::{FLOODS, Lab, command};
use std::fs::{self, File};
use std::process::Command;
use std::time::{Duration, SystemTime};

const WRITTEN: [&str; 4] = [
    "runs.csv",
    "summary.csv",
    "report.html",
    "figures/grid1-rreq-1.svg",
];

/// The lab with a copy of its results, which lacks their hidden files.
fn copied(lab: Lab) -> Lab {
    let mut shell = Command::new("sh");
    shell.args(["-c", "mkdir copy && cp -r out/* copy && rm -r out"]);
    assert!(shell.current_dir(&lab.folder).status().unwrap().success());
    Lab { out: "copy", ..lab }
}

/// A finished campaign, with its ledger where older folders have it if `is_older`.
fn finished(is_older: bool) -> Lab {
    let lab = Lab::new(FLOODS);
    lab.sweep(&[]);
    if is_older && !lab.result(".written.json").exists() {
        fs::rename(lab.result("written.json"), lab.result(".written.json")).unwrap();
    }
    lab
}

fn report(lab: &Lab) -> String {
    format!("report {}", lab.result("").display())
}

fn contents(lab: &Lab, folder: &str) -> [String; 4] {
    WRITTEN.map(|name| fs::read_to_string(lab.result(folder).join(name)).unwrap())
}

/// Changes the middle of every file, and returns what they then hold.
fn edit(lab: &Lab) -> [String; 4] {
    for (name, text) in WRITTEN.iter().zip(contents(lab, "")) {
        fs::write(lab.result(name), text.replacen("15", "fifteen", 1)).unwrap();
    }
    contents(lab, "")
}

#[test]
fn an_unedited_copy_is_reported_and_resumed() {
    for is_older in [false, true] {
        let lab = copied(finished(is_older));
        let before = contents(&lab, "");
        command::json(&report(&lab));
        assert_eq!(contents(&lab, ""), before);
        lab.write("campaign.toml", &FLOODS.replace("runs = 3", "runs = 4"));
        assert_eq!(lab.sweep(&[])["reused"], 12);
        assert_eq!(lab.rows("runs.csv").len(), 16);
        assert!(!lab.result("earlier").exists());
    }
}

#[test]
fn edits_stop_a_copy_as_they_stop_a_folder_with_a_hidden_ledger() {
    for lab in [copied(finished(false)), finished(true)] {
        let edited = edit(&lab);
        assert!(command::refusal(&report(&lab)).contains("runs.csv"));
        lab.write("campaign.toml", &FLOODS.replace("runs = 3", "runs = 2"));
        assert!(lab.ending(&[], 2).1.contains("report.html"));
        assert_eq!(contents(&lab, ""), edited);
    }
}

#[test]
fn a_hidden_ledger_is_carried_over() {
    let lab = finished(true);
    lab.write("campaign.toml", &FLOODS.replace("runs = 3", "runs = 2"));
    assert_eq!(lab.sweep(&[])["reused"], 8);
    assert!(!lab.result("earlier").exists() && !lab.result(".written.json").exists());
}

#[test]
fn a_copy_that_lost_its_ledger_keeps_what_may_be_edits() {
    let lab = copied(finished(true));
    let ours = contents(&lab, "");
    let edited = edit(&lab);
    command::json(&report(&lab));
    assert_eq!(contents(&lab, ""), ours);
    assert_eq!(contents(&lab, "earlier"), edited);

    // Another campaign takes the folder, and the first place aside is in use.
    fs::remove_file(lab.result("written.json")).unwrap();
    lab.write("campaign.toml", &FLOODS.replace("runs = 3", "runs = 2"));
    assert!(lab.ending(&[], 0).1.contains("copy/earlier-2"));
    assert_eq!(contents(&lab, "earlier"), edited);
    assert_eq!(contents(&lab, "earlier-2"), ours);
}

#[test]
fn the_latest_build_supplies_a_run_whatever_the_times_of_the_files() {
    let lab = Lab::new("kind = 'flood'\nruns = 1\nscenario = { nodes = 5, graphs = 1 }");
    let mut builds = vec!["bc", "ba", "bb"];
    for id in &builds {
        lab.sweep(&["--other-builds=redo"]);
        lab.pass_off_as(id);
    }
    // As after a copy that took the latest build first.
    for (age, id) in (0..).zip(&builds) {
        let shelf = File::open(lab.result("runs").join(id)).unwrap();
        let time = SystemTime::now() - Duration::from_secs(100 * age);
        shelf.set_modified(time).unwrap();
    }
    while let Some(latest) = builds.pop() {
        assert_eq!(
            lab.sweep(&["--other-builds=keep"])["builds"][0]["id"],
            latest
        );
        fs::remove_dir_all(lab.result("runs").join(latest)).unwrap();
    }
}
