//! `jitroute flood`, as a user runs it.
#![cfg(feature = "cli")]

mod command;

use command::{json, refusal};
use tempfile::{TempDir, tempdir};

const DETOUR: &str = "from,to,cost\nA&B,sink,8\nA&B,relay,1\nrelay,sink,2\nfar,away,1\n";

fn write(folder: &TempDir, text: &str) -> String {
    let path = folder.path().join("graph.csv");
    std::fs::write(&path, text).unwrap();
    path.display().to_string()
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let line = "flood --nodes 30 --side 600 --metric quality --lossy --graphs 7 --floods 5";
    let alone = json(&format!("{line} --jobs 1"));
    assert_eq!(alone, json(&format!("{line} --jobs 5")));
    for key in "rreq rrep_generated rrep collisions optimality delay_s".split(' ') {
        assert!(alone[key].as_f64().unwrap() > 0.0, "{key}");
        assert!(alone["spread"][key]["deviation"].as_f64().unwrap() > 0.0);
    }
}

#[test]
fn a_file_of_links_keeps_its_costs_unless_a_metric_is_named() {
    let folder = tempdir().unwrap();
    let file = write(&folder, DETOUR);
    let line = format!("flood --links {file} --source A&B --destination sink");
    assert_eq!(json(&line)["hops"], 2.0);
    assert_eq!(json(&line)["floods"], 10);
    assert_eq!(json(&format!("{line} --metric hops"))["hops"], 1.0);
}

#[test]
fn among_nodes_that_all_hear_each_other_only_k_relay() {
    let line = "flood --nodes 12 --side 100 --airtime 0 --graphs 2";
    let result = json(&format!("{line} --suppress 3"));
    assert_eq!(result["settings"]["suppress"], 3);
    for (key, mean) in [("rreq", 4.0), ("suppressed", 7.0), ("retried", 0.0)] {
        assert_eq!(result[key], mean, "{key}");
    }
    assert_eq!(json(line)["rreq"], 11.0);
}

#[test]
fn a_file_of_positions_is_linked_by_the_range() {
    let folder = tempdir().unwrap();
    let file = write(&folder, "x,y\n0,0\n150,200\n300,400\n");
    let line = format!("flood --positions {file} --source 0 --destination 2");
    assert_eq!(json(&line)["hops"], 2.0);
    assert_eq!(json(&format!("{line} --range 500"))["hops"], 1.0);
    assert!(refusal(&format!("{line} --range 249")).contains("no path"));
}

#[test]
fn coojas_range_holds_unless_another_is_given() {
    let folder = tempdir().unwrap();
    let cooja = include_str!("../fuzz/seeds/tables/cooja");
    let line = format!("flood --positions {}", write(&folder, cooja));
    assert_eq!(json(&format!("{line} --range 250"))["links"], 1.0);
    assert!(refusal(&format!("{line} --source 0 --destination 1")).contains("no path"));
    write(&folder, &cooja.replace("30.0", "35.0"));
    assert_eq!(json(&line)["settings"]["range"], 35.0);
}

#[test]
fn a_column_of_distinct_words_names_the_nodes_beside_their_numbers() {
    let folder = tempdir().unwrap();
    let file = write(&folder, "x,y,eui\n0,0,0:a\n200,0,0:b\n400,0,0:c\n");
    let line = format!("flood --positions {file} --source 0:a --destination 2");
    assert_eq!(json(&line)["hops"], 2.0);
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let folder = tempdir().unwrap();
    for (text, format) in [
        (
            "{ \"type\": \"NetworkGraph\", \"links\": [] }",
            "is NetJSON",
        ),
        ("{\"source\": 1, \"target\": 2}\n", "is JSON"),
        ("<graphml><graph/></graphml>", "XML that holds 'graphml'"),
        ("graph site {\n a -- b\n}", "Graphviz"),
        ("graph\n[\n node [ id 1 ]\n]", "GML"),
        ("*Vertices 2\n*Edges\n1 2", "Pajek"),
        ("$node_(0) set X_ 1", "an ns-2 file"),
    ] {
        for flag in ["links", "positions"] {
            let message = refusal(&format!("flood --{flag} {}", write(&folder, text)));
            assert!(message.contains(format), "{format}: {message}");
        }
    }
}

#[test]
fn a_files_warnings_are_in_the_result() {
    let folder = tempdir().unwrap();
    let warnings =
        |text| json(&format!("flood --positions {}", write(&folder, text)))["warnings"].clone();
    assert_eq!(warnings("x,y\n0,0\n150,200\n"), serde_json::json!([]));
    let unused = warnings("x,y,battery\n0,0,1\n150,200,1\n");
    assert!(unused[0].as_str().unwrap().contains("battery"), "{unused}");
}

#[test]
fn the_picture_shows_both_routes_and_who_repeated() {
    let folder = tempdir().unwrap();
    let file = write(&folder, &format!("{DETOUR}sink,end,1\n"));
    let svg = folder.path().join("flood.svg");
    let draw = |mode: &str| {
        let ends = "--source A&B --destination end --jitter fixed:5ms";
        let to = svg.display();
        json(&format!(
            "flood --links {file} {ends} --mode {mode} --svg {to}"
        ));
        std::fs::read_to_string(&svg).unwrap()
    };
    let first = draw("shortest-delay");
    assert!(first.contains(">One flood in shortest-delay mode<"));
    assert!(first.contains(">Jitter: fixed, 5 ms<"));
    assert!(first.contains("found route: 2 hops, cost 9<"));
    assert!(first.contains("best route: 3 hops, cost 4<"));
    assert!(first.contains("A&amp;B sent 1") && first.contains("more than once: 0<"));
    let best = draw("shortest-path");
    assert!(best.contains("sink sent 2") && best.contains("more than once: 1<"));
}

#[test]
fn refusals_name_the_flag_or_the_line() {
    let folder = tempdir().unwrap();
    let file = write(&folder, DETOUR);
    let links = format!("--links {file}");
    for (flags, cause) in [
        ("--nodes 1", "--nodes"),
        ("--nodes 100000", "--nodes"),
        ("--side NaN", "--side"),
        ("--side -5", "--side"),
        ("--density 0", "--density"),
        ("--density 1e-300", "--density"),
        ("--range 0", "--range"),
        ("--floods 0", "--floods"),
        ("--suppress 256", "--suppress"),
        ("--metric etx", "--metric"),
        ("--airtime 2min", "--airtime"),
        ("--airtime 1", "no unit"),
        ("--source 100", "--source"),
        ("--source 3 --destination 3", "--destination"),
        ("--jitter fixed:10000000s --graphs 1", "--jitter"),
        (&format!("{links} --nodes 5"), "--nodes"),
        (&format!("{links} --source nobody"), "--source"),
        (
            &format!("{links} --source far --destination sink"),
            "no path",
        ),
        (&format!("{links} --svg {file}/flood.svg"), "--svg"),
        (&format!("--positions {file}"), "graph.csv: no header"),
    ] {
        let message = refusal(&format!("flood {flags}"));
        assert!(message.contains(cause), "{flags}: {message}");
    }
}

#[test]
fn a_formula_floods_as_the_jitter_that_it_spells() {
    let line = "flood --nodes 30 --side 600 --metric quality --graphs 2 --jitter";
    let built_in = json(&format!("{line} adaptive:250ms"));
    let own = json(&format!("{line} formula:250ms:(1-q)+q*u"));
    for key in ["rreq", "collisions", "optimality"] {
        assert_eq!(built_in[key], own[key], "{key}");
    }
    assert_eq!(
        (built_in.get("filtered"), own["filtered"].as_f64()),
        (None, Some(0.0))
    );
}

#[test]
fn a_formula_knows_distances_and_neighbours() {
    let folder = tempdir().unwrap();
    let file = write(&folder, "node,x,y\na,0,0\nb,120,160\nc,240,320\n");
    let line = format!("flood --positions {file} --source a --destination c --airtime 0 --jitter");
    let flood = |expression| json(&format!("{line} formula:1s:{expression}"));
    let delay = flood("distance/1000+neighbors/100")["delay_s"].as_f64();
    assert!((delay.unwrap() - 0.22).abs() < 1e-9);
    let silent = flood("199-distance");
    assert_eq!([&silent["filtered"], &silent["found"]], [1.0, 0.0]);
    let cut = flood("distance");
    assert_eq!(cut["delay_s"], 1.0);
    assert_eq!(cut["warnings"].as_array().unwrap().len(), 1);
}

#[test]
fn a_formula_that_cannot_work_is_refused() {
    let folder = tempdir().unwrap();
    let links = format!("distance --links {}", write(&folder, DETOUR));
    for (rest, cause) in [
        ("u+w", "at character 3"),
        ("sqrt(u-1)", "gave no number at u=0."),
        ("q --quality-map linear", "use reciprocal"),
        (&links, "no distance"),
    ] {
        let message = refusal(&format!("flood --jitter formula:1s:{rest}"));
        assert!(message.contains(cause), "{message}");
    }
}
