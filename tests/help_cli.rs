//! The help and its examples, and the other spellings of commands and flags.
#![cfg(feature = "cli")]

use std::path::Path;
use std::process::{Command, Output};
use tempfile::{TempDir, tempdir};

const CALCULATORS: [&str; 6] = [
    "inversion",
    "delay",
    "collision",
    "buffer",
    "advise",
    "trials",
];

/// A folder with the reader's own files that the examples name.
fn folder() -> TempDir {
    let folder = tempdir().unwrap();
    for (name, text) in [
        (
            "jitter.toml",
            "kind = 'analysis'\nruns = 1\nvary.worse = [3, 4]\n",
        ),
        ("scene.tcl", "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n"),
        ("site.csv", "from,to\ngate,pump\n"),
        ("places.csv", "x,y\n0,0\n100,0\n200,0\n"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn run(folder: &Path, line: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_jitroute"));
    command.current_dir(folder).args(line.split_whitespace());
    command.env_remove("COLUMNS").output().unwrap()
}

fn printed(folder: &Path, line: &str) -> String {
    let output = run(folder, line);
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{line}: {message}");
    String::from_utf8(output.stdout).unwrap()
}

fn help(command: &str) -> String {
    printed(Path::new("."), &format!("{command} --help"))
}

/// The lines under a heading of a command's help, less their first indent.
fn section(command: &str, heading: &str) -> Vec<String> {
    let help = help(command);
    let from_heading = help.lines().skip_while(|line| !line.starts_with(heading));
    (from_heading.skip(1))
        .map_while(|line| Some(line.strip_prefix("  ")?.to_owned()))
        .collect()
}

fn listed(command: &str) -> Vec<String> {
    (section(command, "Commands:").iter())
        .filter_map(|line| Some(line.split_once(' ')?.0.to_owned()))
        .filter(|name| !name.is_empty() && name != "help")
        .collect()
}

fn examples(command: &str) -> Vec<String> {
    (section(command, "Example").iter())
        .filter(|line| !line.starts_with('#'))
        .map(|line| {
            line.strip_prefix("jitroute ")
                .expect("a wrapped example cannot be pasted")
                .to_owned()
        })
        .collect()
}

#[test]
fn the_top_level_lists_few_commands_and_calc_has_the_calculators() {
    let all = ["simulate", "compare", "sweep", "reproduce", "flood", "calc"];
    let without_ns3 = &all[2..];
    assert_eq!(
        listed(""),
        if cfg!(feature = "ns3") {
            &all
        } else {
            without_ns3
        }
    );
    assert!(help("").contains("Also: inspect, report."));
    assert_eq!(listed("calc"), CALCULATORS);
}

#[test]
fn every_command_has_an_example_and_each_one_works() {
    let folder = folder();
    // `report` comes after `sweep`, whose results it draws.
    let commands = (listed("").into_iter())
        .chain(
            listed("calc")
                .into_iter()
                .map(|name| format!("calc {name}")),
        )
        .chain(["", "inspect", "report"].map(String::from));
    let mut tried = Vec::new();
    for command in commands {
        let examples = examples(&command);
        assert!(!examples.is_empty(), "'{command}' has no example");
        for example in examples {
            assert!(example.starts_with(&command), "{command}: {example}");
            if !tried.contains(&example) {
                // A study takes too long, but costing it checks the whole line.
                let is_study = command == "reproduce" && !example.contains("--cost");
                let line = format!("{example} {}", if is_study { "--cost" } else { "" });
                assert!(!printed(folder.path(), &line).trim().is_empty(), "{line}");
                tried.push(example);
            }
        }
    }
}

#[test]
fn a_calculator_prints_the_same_without_calc() {
    let here = Path::new(".");
    for name in CALCULATORS {
        let example = &examples(name)[0];
        let bare = example.strip_prefix("calc ").unwrap();
        for form in ["", "--json"] {
            assert_eq!(
                printed(here, &format!("{bare} {form}")),
                printed(here, &format!("{example} {form}"))
            );
        }
    }
    let refusal = run(here, "buffer --rate -1");
    assert_eq!(refusal.status.code(), Some(2));
    assert_eq!(refusal, run(here, "calc buffer --rate -1"));
}

#[test]
fn the_run_number_is_run_everywhere_and_seed_still_works() {
    let here = Path::new(".");
    for (command, flags) in [
        ("flood", "--nodes 20 --side 500 --graphs 1"),
        ("calc trials", "--quantity buffer"),
        #[cfg(feature = "ns3")]
        ("simulate", "--nodes 5 --side 400 --flows 2 --radio wavelan"),
    ] {
        let with = |number| printed(here, &format!("{command} {flags} {number}"));
        assert_eq!(with("--run 7"), with("--seed 7"), "{command}");
        assert_ne!(with("--run 7"), with("--run 8"), "{command}");
        let help = help(command);
        assert!(
            help.contains("--run ") && !help.contains("--seed"),
            "{help}"
        );
        let refusal = run(here, &format!("{command} --run many")).stderr;
        assert!(refusal.starts_with(b"error: --run: "), "{command}");
    }
    assert!(printed(here, "flood --graphs 1 --floods 1 --run 7 --json").contains("\"seed\": 7"));
}

#[test]
fn a_flag_is_spelled_as_in_the_other_commands() {
    let folder = folder();
    for (command, flag, other) in [
        (
            "calc trials --quantity collision",
            "--neighbors 3",
            "--neighbours 3",
        ),
        ("flood --graphs 1 --floods 1", "--replace", "--replace=true"),
        ("flood --graphs 1 --floods 1", "", "--replace=false"),
        #[cfg(feature = "ns3")]
        (
            "simulate --flows 1 --radio wavelan",
            "--movement places.csv",
            "--positions places.csv",
        ),
    ] {
        let with = |flag| printed(folder.path(), &format!("{command} {flag}"));
        assert_eq!(with(flag), with(other), "{command} {other}");
    }
}

#[cfg(feature = "ns3")]
#[test]
fn the_summary_of_simulate_names_its_radios() {
    let help = help("simulate");
    let summary = help.lines().next().unwrap();
    for radio in ["Wi-Fi", "WaveLAN", "802.15.4"] {
        assert!(summary.contains(radio), "{summary}");
    }
}
