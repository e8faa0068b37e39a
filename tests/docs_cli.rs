//! The table of runs, and the parts of the docs that are made from it.
#![cfg(feature = "cli")]

mod command;

use command::{json, refusal};
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use tempfile::TempDir;

/// The exit status and the output of `report --docs --check`.
fn check(checkout: &str) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_jitroute"));
    let output = command
        .args(["report", "--check", "--docs", checkout])
        .output()
        .unwrap();
    let text = [output.stdout, output.stderr].concat();
    (output.status.code(), String::from_utf8(text).unwrap())
}

#[test]
fn the_docs_are_what_the_table_of_runs_gives() {
    let (status, text) = check(env!("CARGO_MANIFEST_DIR"));
    assert_eq!(status, Some(0), "{text}");
}

const PAGE: &str = "Before.\n<!-- jitroute: claims inversion -->\nold\n<!-- end -->\n\
                    <!-- jitroute: figure inversion races length-1 -->\n<!-- end -->\nAfter.\n";

/// Two of the ten runs that `inversion` has at these settings, and two that no study has.
const RACE: &str = "kind = 'analysis'\nruns = 2\nscenario = { better = 2, worse = 3, \
                    jitter = 'uniform:100ms' }\nvary.samples = [1000, 7]";

/// A checkout with one page, and a campaign that has run beside it.
struct Checkout(TempDir);

impl Checkout {
    fn new() -> Self {
        let checkout = Self(tempfile::tempdir().unwrap());
        fs::create_dir_all(checkout.path("docs/figures")).unwrap();
        fs::write(checkout.path("docs/page.md"), PAGE).unwrap();
        fs::write(checkout.path("race.toml"), RACE).unwrap();
        json(&checkout.line("sweep @/race.toml --out @/first"));
        checkout
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn line(&self, line: &str) -> String {
        line.replace('@', self.0.path().to_str().unwrap())
    }
}

#[test]
fn a_folders_runs_reach_the_docs_and_a_change_to_the_table_is_drift() {
    let checkout = Checkout::new();
    fs::write(checkout.path("docs/figures/mine.svg"), "<svg/>").unwrap();
    let update = json(&checkout.line("report --docs @ @/first"));
    assert_eq!([&update["added"][0]["new"], &update["finished"]], [2, 2]);
    let page = checkout.read("docs/page.md");
    assert!(page.starts_with("Before.\n") && page.ends_with("<!-- end -->\nAfter.\n"));
    for part in [
        "**holds so far, on 2 of its 10 runs**<br>The probability of inversion is 0.225.",
        "| not run yet |",
        "src=\"figures/races.svg\"",
    ] {
        assert!(page.contains(part) && !page.contains("\nold\n"), "{part}");
    }
    assert!(checkout.path("docs/figures/mine.svg").exists());
    let report = checkout.read("build/reports/wavelan/report.html");
    assert!(report.contains("The probability of inversion is 0.225."));

    let name = "studies/runs/analysis.csv";
    fs::write(
        checkout.path(name),
        checkout.read(name).replace(",0.22", ",0.32"),
    )
    .unwrap();
    let (status, text) = check(&checkout.line("@"));
    assert!(
        status == Some(1) && text.contains("page.md") && text.contains("races.svg"),
        "{text}"
    );
    assert_eq!(checkout.read("docs/page.md"), page);

    let update = json(&checkout.line("report --docs @ @/first"));
    assert_eq!(update["added"][0]["differing"], 2);
    assert_eq!(update["stale"], serde_json::json!([]));
}

#[test]
fn a_campaign_goes_on_from_the_table_alone() {
    let checkout = Checkout::new();
    json(&checkout.line("report --docs @ @/first"));
    let second =
        json(&checkout.line("sweep @/race.toml --out @/second --from-table @/studies/runs"));
    assert_eq!([&second["reused"], &second["finished"]], [2, 4]);
    assert_eq!(
        checkout.read("second/runs.csv"),
        checkout.read("first/runs.csv")
    );

    for (name, right, wrong, cause) in [
        ("analysis", ",0.22", ",O.22", "line 2: exact is 'O.22"),
        ("analysis", ",2,,b", ",1,,b", "line 3: an earlier line"),
        ("analysis", "ns2_version", "ns2", "the header lacks"),
        ("builds", "\nb", "\n../b", "is no build's id"),
    ] {
        let name = format!("studies/runs/{name}.csv");
        let text = checkout.read(&name);
        fs::write(checkout.path(&name), text.replace(right, wrong)).unwrap();
        let message =
            refusal(&checkout.line("sweep @/race.toml --out @/third --from-table @/studies/runs"));
        assert!(
            message.contains(cause) && message.contains(&name),
            "{message}"
        );
        fs::write(checkout.path(&name), text).unwrap();
    }
}

#[test]
fn runs_that_no_study_has_go_when_others_are_added() {
    let checkout = Checkout::new();
    json(&checkout.line("report --docs @ @/first"));
    let names = ["analysis", "builds"].map(|name| format!("studies/runs/{name}.csv"));
    let [rows, builds] = [0, 1].map(|index| checkout.read(&names[index]));
    let [row, build] = [&rows, &builds].map(|text| text.lines().last().unwrap().to_owned());
    let id = build.split(',').next().unwrap();
    let past = row
        .replace("uniform:100ms", "uniform:7ms")
        .replace(id, "b0");
    fs::write(checkout.path(&names[0]), format!("{rows}{past}\n")).unwrap();
    fs::write(
        checkout.path(&names[1]),
        format!("{builds}{}\n", build.replace(id, "b0")),
    )
    .unwrap();

    assert_eq!(
        json(&checkout.line("report --docs @ @/first"))["removed"],
        1
    );
    assert_eq!(names.map(|name| checkout.read(&name)), [rows, builds]);
}

#[test]
fn a_region_with_no_end_loses_no_text() {
    let checkout = Checkout::new();
    let page = PAGE.replacen("<!-- end -->\n", "", 1);
    fs::write(checkout.path("docs/page.md"), &page).unwrap();
    let message = refusal(&checkout.line("report --docs @ @/first"));
    assert!(
        message.contains("page.md:2: the region has no end"),
        "{message}"
    );
    assert_eq!(checkout.read("docs/page.md"), page);
}

#[cfg(feature = "ns3")]
#[test]
fn a_crash_of_ns_2_is_kept_in_the_table_and_no_other_failure_is() {
    use std::os::unix::fs::PermissionsExt;
    let checkout = Checkout::new();
    let region = "<!-- jitroute: figure saca wavelan saca delivery-1 -->\n<!-- end -->\n";
    fs::write(checkout.path("docs/page.md"), region).unwrap();
    let campaign = "runs = 1\nscenario = { protocol = 'ns2-dsr', radio = 'wavelan', nodes = 60, \
                    max-speed = 3, pause = '40s', rts = true, traffic = 'cbr', rate = '15kbps', \
                    duration = '1000s' }";
    fs::write(checkout.path("dsr.toml"), campaign).unwrap();
    for (ending, new) in [
        ("kill -KILL $$", 0),
        ("echo '    while executing'; exit 1", 0),
        ("echo '  what():  std::bad_alloc'; kill -ABRT $$", 0),
        ("kill -SEGV $$", 1),
    ] {
        let script =
            format!("#!/bin/sh\nif [ -f plan ]; then {ending}; fi\necho ns-2 release 2.35\n");
        fs::write(checkout.path("ns"), script).unwrap();
        fs::set_permissions(checkout.path("ns"), PermissionsExt::from_mode(0o755)).unwrap();
        let sweep = Command::new(env!("CARGO_BIN_EXE_jitroute"))
            .args(checkout.line("sweep @/dsr.toml --out @/dsr").split(' '))
            .env("PATH", checkout.path(""))
            .output();
        assert_eq!(sweep.unwrap().status.code(), Some(1));
        let update = json(&checkout.line("report --docs @ @/dsr"));
        assert_eq!(
            [&update["added"][0]["new"], &update["finished"]],
            [new, new]
        );
    }
    assert!(
        checkout
            .read("docs/page.md")
            .contains("ns-2 crashed in 1 of the study's runs")
    );
    assert_eq!(check(&checkout.line("@")).0, Some(0));
}
