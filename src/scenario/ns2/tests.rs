//! What `jitroute inspect` cannot show. The rest is in tests/ns2_files.

use super::*;
use proptest::prelude::*;

const TRAFFIC: &str = r#"
set udp [new Agent/UDP]; $ns_ attach-agent $node_(0) $udp
set null [new Agent/Null]; $ns_ attach-agent $node_(1) $null
$ns_ connect $udp $null
set cbr [new Application/Traffic/CBR]; $cbr attach-agent $udp
$cbr set interval_ 0.25; $cbr set packetSize_ 1200; $cbr set maxpkts_ 9
$ns_ at 20.5 "$cbr start"; $ns_ at 1.5 "$cbr start"; $ns_ at 7 "$cbr stop"
"#;

fn parse(text: &str) -> anyhow::Result<Contents> {
    let mut scene = Scene::default();
    scene.read(Path::new("file"), text)?;
    Contents::assemble(scene)
}

#[test]
fn a_run_must_hold_every_node_and_should_outlast_every_start() {
    let contents = parse(TRAFFIC).unwrap();
    let check = |nodes, seconds| contents.check_run(nodes, Duration::from_secs(seconds));
    let refusal = check(1, 10).unwrap_err().to_string();
    assert!(refusal.starts_with("file, line 3: there is no node 1"));
    assert_eq!(check(2, 10).unwrap(), contents.warnings);
    assert!(check(2, 1).unwrap().concat().contains("1 of the 1 flows"));
}

#[test]
fn power_events_are_changes_in_time_order() {
    let contents = parse(
        r#"$ns_ at 9 "$g(1) stop"; $ns_ at 4 "$g(1) start"; $ns_ at 0 "$g(0) start"
           $ns_ at 5 "$n(0) shutdown"; $ns_ at 6 "$n(0) off"; $ns_ at 2 "$n(0) startup""#,
    );
    let brief = |event: &PowerEvent| (event.at.as_secs_f64(), event.node, event.on);
    let events: Vec<_> = contents.unwrap().power.iter().map(brief).collect();
    let expected = [
        (0., 1, false),
        (4., 1, true),
        (5., 0, false),
        (9., 1, false),
    ];
    assert_eq!(events, expected);
}

#[cfg(feature = "ns3")]
#[test]
fn packets_leave_when_they_do_in_ns_2() {
    let script = tempfile::NamedTempFile::new().unwrap();
    let network = "set ns_ [new Simulator]; $ns_ trace-all stdout
        set node_(0) [$ns_ node]; set node_(1) [$ns_ node]
        $ns_ duplex-link $node_(0) $node_(1) 1Gb 1ms DropTail";
    std::fs::write(&script, format!("{network}{TRAFFIC}$ns_ run")).unwrap();
    let ns = std::process::Command::new("ns").arg(script.path()).output();
    let trace = String::from_utf8(ns.expect("install the ns2 package").stdout).unwrap();
    let enqueued: Vec<Vec<_>> = trace
        .lines()
        .filter_map(|line| Some(line.strip_prefix("+ ")?.split(' ').collect()))
        .collect();
    let flow = &parse(TRAFFIC).unwrap().flows[0];
    let packets: Vec<_> = flow.packets(1, 0).unwrap().collect();
    assert_eq!((packets.len(), enqueued.len()), (18, 18));
    for (packet, fields) in packets.iter().zip(enqueued) {
        assert!((packet.at.as_secs_f64() - fields[0].parse::<f64>().unwrap()).abs() < 1e-6);
        assert_eq!(packet.bytes.to_string(), fields[4]);
    }
}

#[test]
fn a_run_warns_of_nodes_that_come_too_late_and_of_flows_from_two_files() {
    let late = parse(r#"$ns_ at 2 "$g(0) start"; $ns_ at 4 "$g(0) stop"; $ns_ at 9 "$g(1) start""#);
    let check = |seconds| {
        late.as_ref()
            .unwrap()
            .check_run(2, Duration::from_secs(seconds))
            .unwrap()
            .concat()
    };
    assert!(check(9).contains("arrival of 1 of the 2 nodes"));
    assert_eq!(check(10), "");
    let mut scene = Scene::default();
    scene.read(Path::new("a"), TRAFFIC).unwrap();
    scene
        .read(Path::new("b"), &TRAFFIC.replace("1200", "99"))
        .unwrap();
    let warnings = Contents::assemble(scene)
        .unwrap()
        .check_run(2, Duration::from_secs(9));
    assert!(
        warnings
            .unwrap()
            .concat()
            .contains("a and b each have flows")
    );
}

#[test]
fn a_run_warns_of_movement_that_ends_early() {
    let warns = |text: &str, seconds| {
        let warnings = parse(text)
            .unwrap()
            .check_run(2, Duration::from_secs(seconds));
        warnings.unwrap().concat().contains("the movement ends at")
    };
    for trace in [
        "0 0 0 20 5 5\n0 9 9",
        "time,node,x,y\n0,0,0,0\n20,0,5,5",
        r#"<fcd-export><timestep time="0"><vehicle id="a" x="0" y="0"/></timestep>
           <timestep time="20"><vehicle id="a" x="5" y="5"/></timestep></fcd-export>"#,
    ] {
        assert!(!warns(trace, 21) && warns(trace, 22), "{trace}");
    }
    assert!(!warns("0 5 5 20 5 5", 99));
    let one = r#"$n(1) set X_ 1; $ns_ at 0 "$n(0) setdest 20 0 1";"#;
    let both = format!(r#"{one} $ns_ at 0 "$n(1) setdest 5 0 1""#);
    assert!(!warns(one, 99) && !warns(&both, 40) && warns(&both, 41));
}

/// The fuzzer's seeds that are no plain Tcl.
const SEEDS: [&str; 6] = [
    include_str!("../../../fuzz/seeds/ns2/loops"),
    include_str!("../../../fuzz/seeds/ns2/table"),
    include_str!("../../../fuzz/seeds/ns2/cooja"),
    include_str!("../../../fuzz/seeds/ns2/script"),
    include_str!("../../../fuzz/seeds/ns2/bonnmotion"),
    include_str!("../../../fuzz/seeds/ns2/fcd"),
];

/// `text` with some characters removed and others inserted, at each of some places.
fn damage(text: &str, edits: Vec<(usize, usize, String)>) -> String {
    let mut chars: Vec<char> = text.chars().collect();
    for (place, removed, inserted) in edits {
        let start = place % (chars.len() - removed);
        chars.splice(start..start + removed, inserted.chars());
    }
    chars.into_iter().collect()
}

#[test]
fn the_fuzzers_seeds_are_read() {
    for seed in SEEDS {
        assert_eq!(parse(seed).unwrap().tracks.len(), 2, "{seed}");
    }
}

#[test]
fn a_file_that_ends_in_a_backslash_names_what_it_left_open() {
    for open in ['"', '{', '['] {
        let error = parse(&format!("$n(0) set X_ 1\n$ns_ at 1 {open}\\")).unwrap_err();
        let expected = format!("file, line 2: the {open} is not closed");
        assert!(format!("{error:#}").starts_with(&expected), "{error:#}");
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_read_or_refused() {
    for seed in SEEDS.into_iter().chain([TRAFFIC]) {
        for (end, _) in seed.char_indices() {
            for last in ["", "\\", "$", "é"] {
                check_any_bytes(format!("{}{last}", &seed[..end]).as_bytes());
            }
        }
    }
}

proptest! {
    #[test]
    fn a_damaged_script_or_trace_is_read_or_refused(
        seed in prop::sample::select(&SEEDS[..]),
        edits in prop::collection::vec((any::<usize>(), 0..4_usize, r#"[\]\[{}()<>/="\\$:;#é\n 0-9e.-]{0,3}"#), 1..4),
    ) {
        check_any_bytes(damage(seed, edits).as_bytes());
    }

    #[test]
    fn a_damaged_file_is_read_or_refused_by_line(
        edits in prop::collection::vec((any::<usize>(), 0..4_usize, r#"[\]\[{}()"\\$;#é\n 0-9e.-]{0,3}"#), 1..4),
    ) {
        let moves = r#"$n(0) set X_ 1; $n(1) set Y_ 2; $ns_ at 3 {$n(0) setdest 4 5 6}"#;
        let text = damage(&format!("{TRAFFIC}{}", moves.replace("$n(", "$node_(")), edits);
        check_any_bytes(text.as_bytes());
        if let Err(error) = parse(&text) {
            prop_assert!(error.to_string().starts_with("file, line "), "{error}");
        }
    }
}
