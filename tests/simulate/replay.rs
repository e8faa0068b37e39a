//! `--replay`: what the page holds, and what a browser makes of it.

use crate::{Line, PROTOCOLS, SMALL, command, number, simulate};
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::process::Command;
use tempfile::TempDir;

/// The text of the element whose start tag ends in `opening`.
fn text_after<'a>(page: &'a str, opening: &str) -> &'a str {
    let (_, rest) = page.split_once(opening).expect(opening);
    rest.split_once("</").unwrap().0
}

fn recording(file: &str) -> Value {
    let page = fs::read_to_string(file).unwrap();
    serde_json::from_str(text_after(&page, r#"type="application/json">"#)).unwrap()
}

fn rows(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// The measures and the recording of a run.
fn record(flags: &str) -> (Value, Value) {
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("run.html").display().to_string();
    let result = simulate(&format!("{flags} --replay {file}"));
    (result, recording(&file))
}

#[test]
fn recording_changes_no_result() {
    for flags in [
        "--radio wifi --metric etx",
        "--radio wavelan --tuning auto --ip 6",
        "--radio wifi --protocol aodv",
    ] {
        let flags = format!("{SMALL} --max-speed 30 {flags}");
        let (result, run) = record(&flags);
        assert_eq!(result, simulate(&flags), "{flags}");
        assert!(!rows(&run["hops"]).is_empty(), "{flags}");
        let moves = |turn: &&Value| turn[4] != 0;
        assert_eq!(rows(&run["firstTurns"]).iter().filter(moves).count(), 12);
    }
}

#[test]
fn data_is_seen_on_each_link_under_every_protocol_and_radio() {
    let protocols = PROTOCOLS.map(|protocol| (200.0, format!("--protocol {protocol}")));
    let radios = [
        (200.0, "--radio wavelan --ip 6".to_owned()),
        (80.0, "--radio lr-wpan --range 100".to_owned()),
    ];
    for (gap, flags) in protocols.into_iter().chain(radios) {
        let line = Line::new(&[0.0, gap, 2.0 * gap]).cbr(2, 0, 40.0, 3);
        let file = line.path("run.html");
        let result = line.run(&format!("{flags} --duration 42s --replay {file}"));
        assert_eq!(result["delivered"], 3, "{flags}");
        let run = recording(&file);
        let mut hops = BTreeMap::new();
        for hop in rows(&run["hops"]) {
            *hops.entry(json!(rows(hop)[1..]).to_string()).or_insert(0) += 1;
        }
        let expected = ["[1,0,2,0]", "[2,1,2,0]"].map(|hop| (hop.to_owned(), 3));
        assert_eq!(hops, expected.into(), "{flags}");
    }
}

#[test]
fn drops_sends_and_optimality_agree_with_the_measures() {
    let (result, run) = record(
        "--radio wavelan --nodes 25 --side 1300 --flows 8 --duration 8s --metric random \
         --set FloodingMode=shortest-delay",
    );
    let mut drops = BTreeMap::new();
    for drop in rows(&run["drops"]) {
        *drops.entry(drop[2].as_str().unwrap()).or_insert(0) += 1;
    }
    assert!(!drops.is_empty());
    assert_eq!(json!(drops), result["drops"]);

    let floods = rows(&run["floods"]);
    let copies = floods.iter().flat_map(|f| rows(&f["copies"]).chunks(6));
    let sent = copies.filter(|copy| copy[5] == 2).count();
    assert_eq!(result["rreq"], sent);
    let optimality = |flood: &Value| {
        Some(flood["best"][0].as_f64()? / rows(&flood["routes"]).last()?[0].as_f64()?)
    };
    let all = Vec::from_iter(floods.iter().filter_map(optimality));
    let mean = all.iter().sum::<f64>() / all.len() as f64;
    assert!(mean < 0.99, "{mean}");
    assert!((mean - number(&result, "optimality")).abs() < 1e-6);
}

#[test]
fn a_replay_can_begin_late() {
    let (_, run) = record(&format!("{SMALL} --radio wavelan --replay-from 2s"));
    let starts = rows(&run["floods"]).iter().map(|f| f["start"].as_u64());
    let first = *BTreeSet::from_iter(starts.flatten()).first().unwrap();
    assert!((2_000_000..4_000_000).contains(&first), "{first}");
    assert_eq!(rows(&run["firstTurns"]).len(), 12);
}

#[test]
fn what_cannot_be_recorded_is_refused_before_the_run() {
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("run.html").display().to_string();
    for (flags, cause) in [
        (format!("{file} --protocol ns2-aodv"), "runs in ns-2"),
        (format!("{file}/missing.html"), "cannot write the replay"),
        (format!("{file} --replay-from 2000s"), "the run ends at"),
    ] {
        let message = command::refusal(&format!("simulate --duration 1000s --replay {flags}"));
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn a_browser_plays_the_page_and_shows_an_inversion() {
    // Node 1 is far from the source and waits long, so the copy by way of 4 and 2 comes first.
    // Node 5 is out of reach.
    let mut line = Line::new(&[0.0, 240.0, 300.0, 470.0, 120.0, 900.0])
        .cbr(0, 3, 1.0, 4)
        .cbr(0, 5, 3.0, 1);
    line.folder = TempDir::with_prefix("<!--<script><b>").unwrap();
    let file = line.path("run.html");
    let jitter = "formula:100ms:if(distance<200,0.1,1)";
    line.run(&format!(
        "--radio wavelan --duration 4s --drain 30s --jitter {jitter} --replay {file} \
         --replay-from 500ms"
    ));
    let page = fs::read_to_string(&file).unwrap();
    let driver = include_str!("replay-driver.js");
    fs::write(&file, format!("{page}<script>{driver}</script>")).unwrap();

    let is_root = fs::metadata(&file).unwrap().uid() == 0;
    let output = Command::new("chromium")
        .args(["--headless", "--disable-gpu", "--no-first-run"])
        .args(["--disable-background-networking", "--disable-sync"])
        .args(["--disable-component-update", "--disable-quic"])
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", line.path("profile")))
        .args(["--virtual-time-budget=5000", "--dump-dom", &file])
        .output()
        .expect("chromium is installed by `make test`");
    let shown = String::from_utf8(output.stdout).unwrap();
    let seen = text_after(&shown, r#"<script id="seen" type="text/plain">"#);
    let seen: Value = serde_json::from_str(seen).unwrap();
    for (view, text) in [
        ("warnings", "keeps 0.500 s to 34.000 s"),
        ("data", "0 → 1 → 3"),
        ("drop", "0\tdiscovery-failed\t0 → 5"),
        ("inversion", "a copy of cost 3 reached node 3 first"),
        ("inversion", "0 → 4 → 2 → 3"),
        ("inversion", "Best\t2\t\t0 → 1 → 3"),
        ("inversion", "all links of at most 250 m"),
        ("inversion", "100.0 ms\tsent at 10"),
        ("failure", "The request did not reach node 5."),
        ("settings", "<!--<script><b>"),
        ("settings", "distance<200"),
    ] {
        let shown = seen[view].as_str().unwrap();
        assert!(shown.contains(text), "no {text} in {shown}");
    }
    assert!((2.0..2.5).contains(&number(&seen, "played")), "{seen}");
    assert_eq!(seen["paused"], seen["played"]);
    assert_eq!(seen["isDrawn"], true);
    assert_eq!([&seen["markup"], &seen["requests"]], [0, 0]);
    assert_eq!(seen["errors"], json!([]));
}
