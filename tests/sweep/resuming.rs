//! Whatever stops a campaign, the same command does what is missing, and no more.

use super::{ENDLESS, FLOODS, Lab, wait_until};
use std::fs;
use std::process::Command;

#[test]
fn a_grown_campaign_reuses_its_runs() {
    let lab = Lab::new(FLOODS);
    assert_eq!(lab.sweep(&[])["reused"], 0);
    let contents = |files: &[_]| Vec::from_iter(files.iter().map(|f| fs::read(f).unwrap()));
    let files = lab.stored("runs");
    let before = contents(&files);
    let grown = (FLOODS.replace("runs = 3", "runs = 4"))
        .replace("[10, 15]", "[15, 12, 10]")
        .replace("uniform:100ms", "uniform:0.1s");
    lab.write("campaign.toml", &grown);
    let result = lab.sweep(&[]);
    assert_eq!([&result["reused"], &result["finished"]], [12, 24]);
    assert_eq!(contents(&files), before);

    lab.write("campaign.toml", &FLOODS.replace("runs = 3", "runs = 1"));
    assert_eq!(lab.sweep(&[])["reused"], 4);
    assert_eq!(
        (lab.rows("runs.csv").len(), lab.stored("runs").len()),
        (4, 24)
    );
}

#[test]
fn lost_cut_and_misplaced_runs_are_done_again() {
    let lab = Lab::new(FLOODS);
    lab.sweep(&[]);
    let (tables, files) = (lab.tables(), lab.stored("runs"));
    fs::remove_file(&files[0]).unwrap();
    fs::write(&files[1], &fs::read(&files[1]).unwrap()[..200]).unwrap();
    fs::copy(&files[3], &files[2]).unwrap();
    assert_eq!(lab.sweep(&[])["reused"], 9);
    assert_eq!(lab.tables(), tables);
}

#[test]
fn a_disk_that_takes_no_more_loses_nothing() {
    let lab = Lab::new(FLOODS);
    lab.sweep(&[]);
    let tables = lab.tables();
    fs::remove_file(&lab.stored("runs")[0]).unwrap();
    let sweep = lab.command(&[]);
    let output = Command::new("sh")
        .args(["-c", "trap '' XFSZ; ulimit -f 0; exec \"$@\"", "sh"])
        .arg(sweep.get_program())
        .args(sweep.get_args())
        .current_dir(&lab.folder)
        .output()
        .unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success());
    assert!(message.contains("cannot write out/runs/"), "{message}");
    assert_eq!(
        (lab.stored("runs").len(), lab.tables()),
        (11, tables.clone())
    );
    assert_eq!(lab.sweep(&[])["reused"], 11);
    assert_eq!(lab.tables(), tables);
}

#[test]
fn a_running_campaign_keeps_others_out_until_it_is_killed() {
    let lab = Lab::new(ENDLESS);
    let running = lab.start(&["--jobs=2"]);
    wait_until(|| lab.stored("runs").len() == 1);
    let manifest = fs::read(lab.result("campaign.json")).unwrap();
    let shorter = ENDLESS.replace(".graphs = 1000000", " = { graphs = 1, floods = 2 }");
    lab.write("campaign.toml", &shorter);
    assert!(lab.ending(&[], 2).1.contains("another campaign is running"));
    assert_eq!(fs::read(lab.result("campaign.json")).unwrap(), manifest);
    drop(running);
    let result = lab.sweep(&[]);
    assert_eq!([&result["reused"], &result["finished"]], [1, 2]);
}

#[test]
fn another_builds_runs_are_used_only_on_request() {
    let lab = Lab::new(FLOODS);
    lab.sweep(&[]);
    lab.pass_off_as("bolder");
    lab.write("campaign.toml", &FLOODS.replace("runs = 3", "runs = 4"));
    let older_rows = || {
        (lab.rows("runs.csv").iter())
            .filter(|row| row["build"] == "bolder")
            .count()
    };

    let refusal = lab.ending(&[], 2).1;
    assert!(
        refusal.contains("12 of these runs from build bolder"),
        "{refusal}"
    );
    let (kept, warning) = lab.ending(&["--other-builds=keep"], 0);
    assert!(warning.contains("another build"));
    assert_eq!((kept["reused"].as_u64(), older_rows()), (Some(12), 12));
    assert_eq!(lab.sweep(&["--other-builds=redo"])["reused"], 4);
    assert_eq!((older_rows(), lab.stored("runs").len()), (0, 28));
    assert_eq!(lab.sweep(&[])["reused"], 16);
}

#[test]
fn a_newer_format_and_a_foreign_file_are_left_alone() {
    for (text, expected) in [
        ("{\"format\": 2}", "use a newer one"),
        ("[]", "not jitroute's"),
    ] {
        let lab = Lab::new(FLOODS);
        fs::create_dir(lab.result("")).unwrap();
        lab.write("out/campaign.json", text);
        assert!(lab.ending(&[], 2).1.contains(expected));
        assert_eq!(
            fs::read_to_string(lab.result("campaign.json")).unwrap(),
            text
        );
    }
}

#[cfg(target_os = "linux")]
mod processes {
    use super::*;
    use crate::Running;

    fn command_line(process: &str) -> String {
        fs::read_to_string(format!("/proc/{process}/cmdline")).unwrap_or_default()
    }

    /// The id of the sweep's child that does the endless run.
    fn endless_run(sweep: &Running) -> String {
        let mut found = None;
        wait_until(|| {
            let threads = fs::read_dir(format!("/proc/{}/task", sweep.0.id())).unwrap();
            let children: String = (threads.flatten())
                .flat_map(|thread| fs::read_to_string(thread.path().join("children")))
                .collect();
            let is_endless = |child: &&str| command_line(child).contains("--graphs=1000000");
            found = children
                .split_whitespace()
                .find(is_endless)
                .map(str::to_owned);
            found.is_some()
        });
        found.unwrap()
    }

    #[test]
    fn the_longest_run_starts_first_and_dies_with_the_sweep() {
        let lab = Lab::new(ENDLESS);
        let running = lab.start(&["--jobs=1"]);
        let child = endless_run(&running);
        assert!(lab.stored("runs").is_empty());
        drop(running);
        wait_until(|| command_line(&child).is_empty());
    }

    #[test]
    fn a_crashed_run_is_shown_left_out_and_tried_again() {
        let lab = Lab::new(ENDLESS);
        for reused in [0, 1] {
            let running = lab.start(&["--jobs=1"]);
            let kill = format!("kill -KILL {}", endless_run(&running));
            assert!(
                Command::new("sh")
                    .args(["-c", &kill])
                    .status()
                    .unwrap()
                    .success()
            );
            let (result, message) = running.ending(1);
            let command = result["failures"][0]["command"].as_str().unwrap();
            assert!(
                command.starts_with("jitroute flood --nodes=10 "),
                "{command}"
            );
            assert!(
                message.contains(command) && message.contains("SIGKILL"),
                "{message}"
            );
            assert_eq!([&result["reused"], &result["finished"]], [reused, 1]);
            assert_eq!(lab.rows("runs.csv").len(), 1);
            assert!(lab.rows("summary.csv").iter().all(|row| row["grid"] == "1"));
        }
    }
}
