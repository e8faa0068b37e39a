//! What a campaign says of its comparisons.

use super::{FLOODS, Lab};

/// What `--cost` warns of.
fn cautions(campaign: &str) -> Vec<String> {
    let lab = Lab::new(campaign);
    for (name, count) in [("two", 2), ("three", 3)] {
        let place = |node| format!("$node_({node}) set X_ {node}\n$node_({node}) set Y_ 0\n");
        lab.write(name, &String::from_iter((0..count).map(place)));
    }
    let (_, messages) = lab.ending(&["--cost"], 0);
    messages.lines().map(str::to_owned).collect()
}

#[test]
fn a_setting_that_follows_a_varied_one_draws_a_caution() {
    let radio = "protocol also changes radio, from wifi with olsr to wavelan with ns2-dsr";
    for (campaign, expected) in [
        ("vary.protocol = ['olsr', 'ns2-dsr']", radio),
        (
            "vary = { protocol = ['olsr', 'ns2-dsr'], nodes = [9, 12] }",
            radio,
        ),
        (
            "vary = { radio = ['auto'], protocol = ['olsr', 'ns2-dsr'] }",
            radio,
        ),
        (
            "scenario.radio = 'auto'\nvary.protocol = ['olsr', 'ns2-dsr']",
            radio,
        ),
        (
            "scenario.ip = 'auto'\nvary.radio = ['wifi', 'lr-wpan']",
            "ip, from 4 with wifi to 6",
        ),
        (
            "vary.protocol = ['loadng', 'saca']",
            "metric, from hops with loadng to delay",
        ),
        (
            "vary.traffic = ['discovery', 'cbr', 'pareto']",
            "rate, from 15kbps with cbr to 45kbps",
        ),
        (
            "vary.range = [100, 200]",
            "sense-range, from 220 with 100 to 440",
        ),
        (
            "scenario.flows = 1\nvary.movement = ['two', 'three']",
            "nodes, from 2 with",
        ),
    ] {
        let found = cautions(campaign);
        assert!(
            found.len() == 1 && found[0].contains(expected),
            "{campaign}: {found:?}"
        );
    }
}

#[test]
fn a_comparison_of_one_thing_draws_none() {
    for campaign in [
        "scenario.radio = 'wavelan'\nvary.protocol = ['loadng', 'ns2-dsr']",
        "scenario.metric = 'hops'\nvary.protocol = ['loadng', 'saca']",
        "vary = { radio = ['wifi', 'wavelan'], jitter = ['none', 'uniform:1s'] }",
        "vary = { side = [500, 900], traffic = ['discovery', 'expoo'] }",
        "scenario.radio = 'lr-wpan'\nvary.tuning = ['manual', 'auto']",
        "kind = 'flood'\nvary = { nodes = [10, 20], density = [50, 90] }",
        "kind = 'analysis'\nvary.quantity = ['inversion', 'collision']",
    ] {
        assert_eq!(cautions(campaign), [""; 0], "{campaign}");
    }
}

#[test]
fn the_terminal_shows_the_summarys_paired_differences() {
    let lab = Lab::new(FLOODS);
    let shown = lab.shown();
    let (_, differences) = (shown.split_once("Paired differences from jitter = uniform:100ms\n"))
        .unwrap_or_else(|| panic!("{shown}"));
    let lines = Vec::from_iter(
        differences
            .lines()
            .skip(1)
            .take_while(|line| !line.is_empty()),
    );
    let mut summary = lab.rows("summary.csv");
    summary.retain(|row| row["measure"] == "delay_s" && row["compared"] == "jitter");
    assert_eq!([lines.len(), summary.len()], [2, 2]);
    for (line, row) in lines.iter().zip(summary) {
        let [mean, high] =
            ["difference", "difference_ci_high"].map(|key| row[key].parse::<f64>().unwrap());
        let cell = format!(" {mean:.4} ± {:.4} ", high - mean);
        assert!(
            line.starts_with(&row["nodes"]) && line.contains(&cell),
            "{line}"
        );
    }
}

#[cfg(feature = "ns3")]
#[test]
fn the_report_has_the_caution_and_the_drops_by_reason() {
    // The nodes are out of each other's range, so LOADng finds no route.
    let lab = Lab::new(
        "runs = 1\nscenario = { nodes = 2, range = 1, flows = 1, duration = '2s' }\n\
         vary.protocol = ['loadng', 'ns2-aodv']",
    );
    let shown = lab.shown();
    let page = std::fs::read_to_string(lab.result("report.html")).unwrap();
    let report = super::command::json(&format!("report {}", lab.result("").display()));
    for text in [&shown, &page, &report["cautions"].to_string()] {
        assert!(text.contains("protocol also changes radio"), "{text}");
    }
    let dropped = &lab.rows("runs.csv")[0]["drops.discovery-failed"];
    let table = format!(
        "<th>runs</th><th>discovery-failed</th></tr>\n\
         <tr><td>loadng</td><td>1</td><td>{dropped}</td></tr>\n</table>"
    );
    assert!(dropped != "0" && page.contains(&table), "{page}");
    assert!(!page.contains("Control messages that"));
}
