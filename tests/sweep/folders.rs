//! A user's own files are never replaced, in a campaign's folder or in any other.

use super::{FLOODS, Lab, command};
use std::fs;

const MINE: &str = "my own";
const FIGURE: &str = "figures/grid1-rreq-1.svg";

fn read(lab: &Lab, name: &str) -> String {
    fs::read_to_string(lab.result(name)).unwrap()
}

#[test]
fn a_folder_that_has_a_users_tables_or_page_is_refused_untouched() {
    for name in ["runs.csv", "summary.csv", "report.html", "figures"] {
        let lab = Lab::new(FLOODS);
        fs::create_dir(lab.result("")).unwrap();
        fs::write(lab.result(name), MINE).unwrap();
        assert!(lab.ending(&[], 2).1.contains(name));
        let line = format!("reproduce inversion --out {}", lab.result("").display());
        assert!(command::refusal(&line).contains(name));
        assert_eq!(read(&lab, name), MINE);
        assert_eq!(fs::read_dir(lab.result("")).unwrap().count(), 1);
    }
}

#[test]
fn a_file_that_was_edited_or_linked_is_the_users() {
    let lab = Lab::new(FLOODS);
    lab.sweep(&[]);
    let report = format!("report {}", lab.result("").display());
    for name in ["runs.csv", "summary.csv", "report.html", FIGURE] {
        let ours = read(&lab, name);
        let edited = ours.replacen("15", "16", 1);
        fs::write(lab.result(name), &edited).unwrap();
        assert!(lab.ending(&[], 2).1.contains(name));
        assert!(command::refusal(&report).contains(name));
        assert_eq!(read(&lab, name), edited);

        fs::remove_file(lab.result(name)).unwrap();
        std::os::unix::fs::symlink("nowhere", lab.result(name)).unwrap();
        assert!(command::refusal(&report).contains(name));

        fs::remove_file(lab.result(name)).unwrap();
        assert_eq!(lab.sweep(&[])["reused"], 12);
        assert_eq!(read(&lab, name), ours);
    }
}

#[test]
fn a_copy_of_a_figure_outlives_its_campaign() {
    for has_ledger in [true, false] {
        let lab = Lab::new(FLOODS);
        lab.sweep(&[]);
        if !has_ledger {
            // As the first builds left a folder.
            fs::remove_file(lab.result("written.json")).unwrap();
            let signed = read(&lab, FIGURE) + "<!-- drawn by jitroute report -->\n";
            fs::write(lab.result(FIGURE), signed).unwrap();
        }
        fs::copy(lab.result(FIGURE), lab.result("figures/paper.svg")).unwrap();
        let single = "kind = 'flood'\nruns = 1\nscenario = { nodes = 10, graphs = 1 }";
        lab.write("campaign.toml", single);
        lab.sweep(&[]);
        assert_eq!(lab.rows("runs.csv").len(), 1);
        assert!(lab.result("figures/paper.svg").exists() && !lab.result(FIGURE).exists());
    }
}

#[test]
fn a_folder_with_no_ledger_keeps_a_users_table() {
    let lab = Lab::new(FLOODS);
    lab.sweep(&[]);
    fs::remove_file(lab.result("written.json")).unwrap();
    fs::write(lab.result("summary.csv"), MINE).unwrap();
    assert!(lab.ending(&[], 2).1.contains("names: summary.csv;"));
    assert_eq!(read(&lab, "summary.csv"), MINE);
}
