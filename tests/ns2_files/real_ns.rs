//! Positions against those of ns-2 itself. Needs `ns` and `setdest`, from the ns2 package.

use crate::movement::SETDEST;
use crate::{assert_position, inspect};
use std::process::Command;

const TIMES: [&str; 6] = ["0.5", "12", "25", "40", "77.7", "150"];

fn output_of(command: &mut Command) -> String {
    // setdest leaves its generator's state in the working directory.
    let folder = tempfile::tempdir().unwrap();
    let output = command.current_dir(&folder).output();
    String::from_utf8(output.expect("install the ns2 package").stdout).unwrap()
}

fn assert_agrees_with_ns(movement: &str, nodes: usize) {
    let times = TIMES.join(" ");
    let script = format!(
        r#"set ns_ [new Simulator]
$ns_ trace-all [open trace w]
set area [new Topography]
$area load_flatgrid 1000 1000
set god_ [create-god {nodes}]
$ns_ node-config -adhocRouting DumbAgent -llType LL -macType Mac/802_11 -ifqLen 50 \
    -ifqType Queue/DropTail/PriQueue -antType Antenna/OmniAntenna -phyType Phy/WirelessPhy \
    -propType Propagation/TwoRayGround -channel [new Channel/WirelessChannel] -topoInstance $area
proc show {{node}} {{
    $node log-movement
    puts "position [$node set X_] [$node set Y_]"
}}
for {{set i 0}} {{$i < {nodes}}} {{incr i}} {{
    set node_($i) [$ns_ node]
    foreach time {{{times}}} {{ $ns_ at $time "show $node_($i)" }}
}}
{movement}
$ns_ at 200 "exit 0"
$ns_ run"#
    );
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, script).unwrap();
    let printed = output_of(Command::new("ns").arg(file.path()));
    let positions: Vec<_> = printed
        .lines()
        .filter_map(|line| line.strip_prefix("position ")?.split_once(' '))
        .map(|(x, y)| [x.parse().unwrap(), y.parse().unwrap()])
        .collect();
    // setdest seeds itself from the clock, so a failure must show its file.
    println!("{movement}\n{printed}");
    assert_eq!(positions.len(), nodes * TIMES.len());
    for (time, expected) in TIMES.iter().zip(positions.chunks(nodes)) {
        let report = inspect(&[movement], time);
        for (node, &position) in expected.iter().enumerate() {
            assert_position(&report, node, position);
        }
    }
}

#[test]
fn interrupted_legs_agree() {
    assert_agrees_with_ns(SETDEST, 2);
}

#[test]
fn variables_agree() {
    assert_agrees_with_ns(crate::scripts::VARIABLES, 2);
}

#[test]
fn loops_agree() {
    assert_agrees_with_ns(crate::loops::GRID, 6);
}

#[test]
fn both_versions_of_setdest_agree_forwards_and_backwards() {
    for flags in ["-v 1 -p 5", "-v 1 -p 0", "-v 2 -s 1 -m 1 -P 2 -p 5"] {
        let flags = format!("{flags} -n 10 -M 20 -t 150 -x 600 -y 400");
        let movement = output_of(Command::new("setdest").args(flags.split(' ')));
        assert!(movement.contains("setdest"), "{movement}");
        assert_agrees_with_ns(&movement, 10);
        let backwards: Vec<_> = movement.lines().rev().collect();
        assert_agrees_with_ns(&backwards.join("\n"), 10);
    }
}
