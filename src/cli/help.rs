//! What the help shows: which commands it lists, and each one's examples.

use super::calc::Calculator;
use clap::{Command, Subcommand};

/// These are named in one line, below the list of commands.
const SELDOM_NEEDED: [&str; 2] = ["inspect", "report"];

/// The command that an example is for, what it does, and its arguments. The tests run each one.
const EXAMPLES: &[(&str, &str, &str)] = &[
    #[cfg(feature = "ns3")]
    (
        "jitroute",
        "Run LOADng on 50 nodes, and let it tune itself",
        "simulate --nodes 50 --radio wavelan --tuning auto",
    ),
    (
        "jitroute",
        "See what a jitter does to a flood",
        "flood --jitter uniform:100ms --graphs 5",
    ),
    (
        "simulate",
        "Run LOADng on 50 nodes, and let it tune itself",
        "simulate --nodes 50 --radio wavelan --tuning auto",
    ),
    (
        "simulate",
        "Run AODV on Wi-Fi, with steady flows between moving nodes",
        "simulate --protocol aodv --nodes 15 --side 800 --traffic cbr --flows 3 --max-speed 5",
    ),
    (
        "compare",
        "Average each jitter over two small networks",
        "compare --nodes 40 --radio wavelan --duration 2s --runs 2 --replace",
    ),
    (
        "sweep",
        "Check a campaign file, and estimate its CPU time",
        "sweep jitter.toml --cost",
    ),
    (
        "sweep",
        "Run it on two cores, into jitter-results/",
        "sweep jitter.toml --jobs 2",
    ),
    (
        "reproduce",
        "Run the quick form of one study, into results/",
        "reproduce inversion",
    ),
    (
        "reproduce",
        "Estimate the CPU time of another at its full size",
        "reproduce graph --scale full --cost",
    ),
    (
        "report",
        "Draw the report of a campaign that sweep has run",
        "report jitter-results",
    ),
    (
        "inspect",
        "Show where the nodes of an ns-2 file are after 90 s",
        "inspect scene.tcl --at 90s",
    ),
    (
        "flood",
        "Flood five random graphs whose links have random costs",
        "flood --jitter uniform:1s --metric random --graphs 5",
    ),
    (
        "flood",
        "Draw a flood on your own graph",
        "flood --links site.csv --source gate --svg flood.svg",
    ),
    (
        "calc",
        "How often a route through 6 relays overtakes one through 5",
        "calc inversion --jitter uniform:100ms --better 5 --worse 6",
    ),
    (
        "inversion",
        "How often a route through 6 relays overtakes one through 5",
        "calc inversion --jitter uniform:100ms --better 5 --worse 6",
    ),
    (
        "delay",
        "How likely three relays are to wait at most 100 ms in all",
        "calc delay --jitter uniform:100ms --draws 3 --at 100ms",
    ),
    (
        "collision",
        "How often any two of ten neighbours overlap",
        "calc collision --jitter uniform:100ms --neighbors 10 --airtime 1ms",
    ),
    (
        "buffer",
        "How many requests wait in a relay that accepts 40 a second",
        "calc buffer --jitter window:50ms..100ms --rate 40",
    ),
    (
        "advise",
        "Choose a jitter for ten neighbours and routes of up to 6 hops",
        "calc advise --neighbors 10 --airtime 1ms --diameter 6 --inversion 0.05 --collision 0.5",
    ),
    (
        "trials",
        "Check the formula for collisions against 1,000 trials",
        "calc trials --quantity collision --neighbors 5 --samples 1000",
    ),
];

/// Shortens the list of the program's commands, and ends each help with its examples.
pub(super) fn arrange(program: Command) -> Command {
    let footer = format!(
        "Also: {}. 'jitroute help COMMAND' explains any command.\n\n{}",
        SELDOM_NEEDED.join(", "),
        examples(&program)
    );
    program.after_help(footer).mut_subcommands(|command| {
        let name = command.get_name();
        let is_unlisted = SELDOM_NEEDED.contains(&name) || Calculator::has_subcommand(name);
        let is_hidden = is_unlisted || command.is_hide_set();
        with_examples(command).hide(is_hidden)
    })
}

fn with_examples(command: Command) -> Command {
    let text = examples(&command);
    command.after_help(text).mut_subcommands(with_examples)
}

fn examples(command: &Command) -> String {
    let heading = command.get_styles().get_header();
    let lines: Vec<_> = (EXAMPLES.iter())
        .filter(|(name, ..)| *name == command.get_name())
        .map(|(_, purpose, arguments)| format!("  # {purpose}\n  jitroute {arguments}"))
        .collect();
    let title = match lines.len() {
        0 => return String::new(),
        1 => "Example",
        _ => "Examples",
    };
    format!("{heading}{title}:{heading:#}\n{}", lines.join("\n"))
}
