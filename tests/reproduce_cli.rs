//! `reproduce`, `report` and the reports of `sweep`, on campaigns that need no ns-3.
#![cfg(feature = "cli")]

mod command;

use command::{json, refusal};
use serde_json::Value;
use std::fs;
use std::path::Path;

/// Sweeps a campaign in `folder`, and returns its page.
fn sweep(folder: &Path, campaign: &str) -> String {
    let file = folder.join("campaign.toml");
    fs::write(&file, campaign).unwrap();
    json(&format!(
        "sweep {} --out {}",
        file.display(),
        folder.display()
    ));
    fs::read_to_string(folder.join("report.html")).unwrap()
}

fn verdict(folder: &Path, id: &str) -> Value {
    let report = json(&format!("report {}", folder.display()));
    let mut claims = report["claims"].as_array().unwrap().iter();
    claims.find(|claim| claim["id"] == id).unwrap()["verdict"].clone()
}

fn figures(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder.join("figures")).unwrap();
    let mut names: Vec<_> = entries
        .map(|e| e.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

const RACE: &str = r#"
    study = "inversion"
    kind = "analysis"
    runs = 2
    scenario = { better = 5, worse = 6 }
    vary = { jitter = ["uniform:100ms", "window:50ms..100ms", "compensated:50ms"] }
"#;

#[test]
fn a_changed_stored_result_flips_the_verdict() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let page = sweep(folder, RACE);
    assert!(page.contains("is 0.05908.") && page.contains("is 5.13 times as high"));
    assert_eq!(verdict(folder, "window-fivefold"), "holds");
    let place = |text| page.find(text).unwrap();
    assert!(place("<svg") < place("5.9% under window jitter"));
    assert!(place("5.9% under window jitter") < place("class=\"claim\""));
    assert_eq!(verdict(folder, "buffers"), "inconclusive");
    let (_, lacking) = page.split_once("as the campaign lacks a setting:").unwrap();
    assert!(
        lacking
            .lines()
            .next()
            .unwrap()
            .contains("inversion/buffers")
    );
    assert_eq!(
        fs::read_to_string(folder.join("report.html")).unwrap(),
        page
    );

    let build = fs::read_dir(folder.join("runs"))
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    for file in fs::read_dir(build.path()).unwrap() {
        let path = file.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        fs::write(path, text.replace("\"exact\": 0.059", "\"exact\": 0.159")).unwrap();
    }
    assert_eq!(verdict(folder, "window-fivefold"), "does-not-hold");
    let page = fs::read_to_string(folder.join("report.html")).unwrap();
    assert!(page.contains("The cause is not known."));
}

#[test]
fn a_page_needs_no_other_file_and_keeps_a_users_text_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let campaign = r#"
        title = "<i>A & B</i>"
        study = "<u>mine"
        kind = "flood"
        runs = 2
        scenario = { graphs = 1, floods = 1 }
        [[grid]]
        name = "../<s>"
        vary = { nodes = [20, 30], jitter = ["none", "uniform:1s"] }
        [[grid]]
        scenario = { nodes = 20 }
    "#;
    let page = sweep(folder.path(), campaign);
    assert!(page.contains("<h1>&lt;i&gt;A &amp; B&lt;/i&gt;</h1>"));
    assert!(
        page.contains("No claims are judged")
            && page.contains("Paired differences from jitter = none")
    );
    for absent in [
        "<i>", "<u>", "<s>", "<script", "<link", "src=", "url(", "href=\"h", "NaN",
    ] {
        assert!(!page.contains(absent), "{absent}");
    }
    let names = figures(folder.path());
    assert_eq!(page.matches("<svg").count(), names.len());
    assert!(names.contains(&"grid1-rreq-1.svg".to_owned()), "{names:?}");
}

#[test]
fn a_new_campaign_replaces_the_figures_but_not_a_users_own() {
    let folder = tempfile::tempdir().unwrap();
    sweep(folder.path(), RACE);
    fs::write(folder.path().join("figures/mine.svg"), "<svg/>").unwrap();
    sweep(folder.path(), &RACE.replace("study = \"inversion\"", ""));
    assert_eq!(
        figures(folder.path()),
        ["grid1-exact-1.svg", "grid1-sampled-1.svg", "mine.svg"]
    );
}

#[test]
fn a_printed_study_is_the_campaign_that_reproduce_runs() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("study.toml");
    let mut runs = 0;
    for study in [
        "inversion",
        "graph",
        "window-jitter",
        "metric-jitter",
        "saca",
        "suppression",
        "saca-room",
        "sensors",
        "league",
    ] {
        let printed = json(&format!("reproduce {study} --print"));
        fs::write(&path, printed["file"].as_str().unwrap()).unwrap();
        let cost = json(&format!("reproduce {study} --cost"));
        assert_eq!(json(&format!("sweep {} --cost", path.display())), cost);
        runs += cost["runs"].as_u64().unwrap();
    }
    // Two runs of `saca-room` are also in `saca`.
    assert_eq!(json("reproduce --cost")["runs"], runs - 2);
}

#[test]
fn bad_input_names_its_remedy() {
    for (line, remedy) in [
        ("reproduce grap", "window-jitter"),
        ("reproduce --scale huge", "standard"),
        ("reproduce --radio lr-wpan", "wavelan, wifi"),
        ("reproduce inversion --from-table src", "builds.csv"),
        ("report src tests", "name one folder"),
        ("report --docs src", "name a checkout"),
        ("reproduce --print", "name one"),
        ("report src", "name a folder that sweep or reproduce wrote"),
        ("trials --gap 0.2", "--gap: it has no effect on inversion"),
        (
            "trials --quantity quality-inversion --better 9",
            "1 to 8 draws",
        ),
        ("trials --samples 0", "--samples"),
    ] {
        let message = refusal(line);
        assert!(message.contains(remedy), "{line}: {message}");
    }
}
