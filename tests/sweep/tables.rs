//! What runs.csv and summary.csv say.

use super::{FLOODS, Lab, Row, command};

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn a_row_is_what_the_flood_command_prints() {
    let lab = Lab::new(
        "kind = 'flood'\nruns = 2\n[scenario]\nnodes = 20\ndensity = 70\ngraphs = 2\nfloods = 2\n\
         lossy = true\nmode = 'shortest-delay'\nmetric = 'random'",
    );
    lab.sweep(&[]);
    let direct = command::json(
        "flood --nodes 20 --density 70 --graphs 2 --floods 2 --lossy --mode shortest-delay \
         --metric random --seed 2",
    );
    let row = &lab.rows("runs.csv")[1];
    for key in ["rreq", "collisions", "optimality", "delay_s"] {
        assert_eq!(number(row, key), direct[key], "{key}");
    }
    assert_eq!(number(row, "side"), direct["settings"]["side"]);
    assert_eq!([&row["floods"], &row["total_floods"]], ["2", "4"]);
}

#[test]
fn the_summary_has_student_intervals_and_paired_differences() {
    const T_FOR_THREE: f64 = 4.302652729749462;
    let lab = Lab::new(FLOODS);
    lab.sweep(&[]);
    let delays: Vec<_> = (lab.rows("runs.csv").iter())
        .map(|row| number(row, "delay_s"))
        .collect();
    let mut summary = lab.rows("summary.csv");
    summary.retain(|row| row["measure"] == "delay_s");
    let [.., uniform, window] = &summary[..] else {
        panic!("four rows");
    };
    let check = |samples: &[f64], columns: [&str; 3]| {
        let mean = samples.iter().sum::<f64>() / 3.0;
        let variance = samples.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / 2.0;
        let margin = T_FOR_THREE * (variance / 3.0).sqrt();
        assert!(margin > 0.0);
        for (column, value) in columns.iter().zip([mean, mean - margin, mean + margin]) {
            assert!((number(window, column) - value).abs() < 1e-12, "{column}");
        }
    };
    check(&delays[9..], ["mean", "ci_low", "ci_high"]);
    check(
        &[0, 1, 2].map(|run| delays[9 + run] - delays[6 + run]),
        ["difference", "difference_ci_low", "difference_ci_high"],
    );
    let comparison = ["compared", "baseline", "pairs"];
    assert_eq!(
        comparison.map(|key| &window[key]),
        ["jitter", "uniform:100ms", "3"]
    );
    assert_eq!(comparison.map(|key| &uniform[key]), [""; 3]);
}

#[test]
fn undefined_values_are_empty_and_text_stays_text() {
    let lab = Lab::new(
        "kind = 'flood'\nruns = 1\nscenario = { nodes = 2, range = 1, graphs = 1 }\n\
         [[grid]]\nname = \"=1+1,\\\"x\\\"\\n\"",
    );
    lab.sweep(&[]);
    let run = &lab.rows("runs.csv")[0];
    assert_eq!([&run["delay_s"], &run["links"]], ["", "0"]);
    assert_eq!(run["grid"], "'=1+1,\"x\"\n");
    let summary = lab.rows("summary.csv");
    let cells = |measure: &str| {
        let row = summary.iter().find(|row| row["measure"] == measure);
        ["n", "mean", "sd", "ci_low"].map(|key| &row.unwrap()[key])
    };
    assert_eq!(cells("delay_s"), ["0", "", "", ""]);
    assert_eq!(cells("links"), ["1", "0", "", ""]);
}

#[test]
fn a_mean_from_fewer_runs_says_how_many() {
    // In some runs the two nodes are out of each other's range, and there is no delay.
    let lab = Lab::new(
        "kind = 'flood'\nruns = 8\nscenario = { nodes = 2, side = 500, graphs = 1, floods = 1 }",
    );
    let shown = lab.shown();
    let rows = lab.rows("runs.csv");
    let defined = rows.iter().filter(|row| !row["delay_s"].is_empty()).count();
    assert!((1..8).contains(&defined));
    let page = std::fs::read_to_string(lab.result("report.html")).unwrap();
    for text in [shown, page] {
        assert!(text.contains(&format!("({defined} of 8 runs)")), "{text}");
    }
}
