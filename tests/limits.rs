//! Input past a stated limit is refused by name, within half a gigabyte of address space.

#![cfg(all(feature = "cli", target_os = "linux"))]

use flate2::{Compression, read::GzEncoder};
use std::fs::{self, File};
use std::io::Read;
use std::process::Command;
use tempfile::TempDir;

const TEN_GB: u64 = 10 << 30;

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), contents).unwrap();
    }

    /// A file that takes no room on the disk.
    fn sparse(&self, name: &str, bytes: u64) {
        File::create(self.0.path().join(name))
            .unwrap()
            .set_len(bytes)
            .unwrap();
    }

    fn run(&self, line: &str) -> (Option<i32>, String) {
        let script = format!("ulimit -v 512000 && exec \"$0\" {line}");
        let output = Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_jitroute")])
            .current_dir(&self.0)
            .output()
            .unwrap();
        (
            output.status.code(),
            String::from_utf8_lossy(&output.stderr).into_owned(),
        )
    }

    fn refuses(&self, line: &str, cause: &str) {
        let (status, message) = self.run(line);
        assert!(
            status == Some(2) && message.contains(cause),
            "{line}: {status:?} {message}"
        );
    }
}

#[cfg(feature = "ns3")]
#[test]
fn scenarios_past_a_limit() {
    for (flags, cause) in [
        ("--nodes 10001", "10000"),
        ("--nodes 3001 --static-arp", "3000 nodes"),
        ("--nodes 1001 --pcap captures", "1000 nodes"),
        ("--nodes 256 --protocol dsr --traffic cbr", "255"),
        ("--flows 100001", "100000"),
        ("--drain 1000001s", "1000000s"),
        ("--duration=-1s", "-1s"),
        ("--duration 1000001s", "1000000s"),
        ("--duration 18446744073709551615h", "too long"),
        (
            "--traffic cbr --rate 1Gbps --duration 1000s",
            "the limit is 1e9",
        ),
        (
            "--traffic pareto --rate 1Gbps --duration 5000s",
            "the limit is 1e9",
        ),
        ("--max-speed 10000 --side 1 --duration 1000s", "--max-speed"),
    ] {
        Folder::new().refuses(&format!("simulate {flags}"), cause);
    }
}

#[cfg(feature = "ns3")]
#[test]
fn a_file_with_too_many_flows() {
    let flow = |n| {
        format!(
            "set u{n} [new Agent/UDP]\n$ns_ attach-agent $node_(0) $u{n}\n\
             set s{n} [new Agent/Null]\n$ns_ attach-agent $node_(1) $s{n}\n\
             set c{n} [new Application/Traffic/CBR]\n$c{n} attach-agent $u{n}\n\
             $ns_ connect $u{n} $s{n}\n$ns_ at 1 \"$c{n} start\"\n"
        )
    };
    let folder = Folder::new();
    folder.write("many.tcl", String::from_iter((0..100_001).map(flow)));
    folder.refuses("simulate --connections many.tcl", "the limit is 100000");
}

#[test]
fn numbers_that_are_not_finite() {
    let mut flags = vec!["flood --side=", "flood --range=", "flood --jitter=uniform:"];
    if cfg!(feature = "ns3") {
        flags.extend([
            "simulate --side=",
            "simulate --max-speed=",
            "simulate --duration=",
        ]);
        flags.extend(["simulate --rate=", "simulate --set=RouteHoldTime="]);
    }
    for flag in flags {
        for value in ["NaN", "inf", "-inf", "1e400"] {
            Folder::new().refuses(&format!("{flag}{value}"), value);
        }
    }
}

#[test]
fn floods_past_a_limit() {
    let folder = Folder::new();
    folder.refuses("flood --nodes 250001", "250000");
    folder.refuses("flood --nodes 200000", "links");
    folder.refuses("flood --graphs 1000000 --floods 1001", "1000000000");
    folder.write("wide.csv", format!("from,to\n{}", ",".repeat(2 << 20)));
    folder.refuses("flood --links wide.csv", "line 2 is longer than the limit");
}

#[test]
fn files_past_a_limit() {
    let folder = Folder::new();
    folder.sparse("huge", TEN_GB);
    for (command, mib) in [("sweep", 4), ("flood --links", 128), ("inspect", 512)] {
        folder.refuses(&format!("{command} huge"), &format!("limit of {mib} MiB"));
    }
    folder.refuses("sweep /dev/zero", "limit of 4 MiB");
}

#[test]
fn a_small_file_that_unpacks_past_a_limit() {
    let mut megabyte = Vec::new();
    let mut encoder = GzEncoder::new(&[b' '; 1 << 20][..], Compression::best());
    encoder.read_to_end(&mut megabyte).unwrap();
    let folder = Folder::new();
    folder.write("bomb.gz", megabyte.repeat(600));
    folder.refuses("sweep bomb.gz", "unpacks to more than the limit of 4 MiB");
}

#[test]
fn scripts_that_would_grow_without_end() {
    let folder = Folder::new();
    let (open, close) = ("if 1 {".repeat(40), "}".repeat(40));
    let calls = (0..60).map(|n| format!("proc p{n} {{}} {{p{}}}\n", n + 1));
    for (script, cause) in [
        (
            format!("set a 1\n{}$n0 set X_ $a", "set a $a$a\n".repeat(64)),
            "depends on",
        ),
        (format!("puts {}", "[".repeat(100_000)), "not closed"),
        (String::from_iter(calls) + "p0", "50 deep"),
        ("while 1 {$n0 off}".to_owned(), "limit of 500000 turns"),
        (
            format!("while 1 {{$n0 off;#{}\n}}", "-".repeat(50_000)),
            "limit of 64 MiB",
        ),
        (format!("$n0 set X_ [expr {}1]", "(".repeat(99)), "50 deep"),
        (
            "set a {[expr $a + $a]}; $n0 set X_ [expr $a]".to_owned(),
            "must be worked out",
        ),
        (
            "set u [new Agent/UDP]\n".repeat(500_001),
            "line 500001: the files pass the limit of 500000 agents",
        ),
        (
            format!("proc p {{}} {{{open}#{}\n{close}}}\n", "-".repeat(20_000)) + &"p\n".repeat(90),
            "limit of 64 MiB",
        ),
    ] {
        folder.write("script.tcl", script);
        folder.refuses("inspect script.tcl", cause);
    }
}

#[test]
fn sourced_files_past_a_limit() {
    let folder = Folder::new();
    for n in 0..=1000 {
        folder.write(&format!("deep{n}"), format!("source deep{}", n + 1));
        folder.write(&format!("empty{n}"), "");
    }
    folder.refuses("inspect deep0", "50 deep");
    folder.write("all", "for {set i 0} {1} {incr i} {source empty$i}");
    folder.refuses("inspect all", "1000 sourced files");
}

#[test]
fn a_file_that_memory_cannot_hold_is_refused_and_nothing_aborts() {
    let folder = Folder::new();
    folder.sparse("large", 511 << 20);
    folder.refuses("inspect large", "memory");
    folder.write("legacy", [0x80; 8]);
    let legacy = File::options()
        .write(true)
        .open(folder.0.path().join("legacy"));
    legacy.unwrap().set_len(150 << 20).unwrap();
    folder.refuses("inspect legacy", "memory");
}

#[test]
fn campaigns_past_the_limit() {
    let folder = Folder::new();
    let list = |count: u32| format!("{:?}", Vec::from_iter(2..count + 2));
    let [thousand, too_long] = [1000, 100_001].map(list);
    for body in [
        "runs = 100001".to_owned(),
        format!("[vary]\nnodes = {thousand}\nside = {thousand}\nrange = {thousand}"),
        format!("[vary]\nnodes = {too_long}"),
        "[[grid]]\n".repeat(20_001),
        // The size is judged before any cell is, or the error would be about this one.
        "runs = 99999\n[[grid]]\nscenario.nodes = 200000\n[[grid]]\n".to_owned(),
    ] {
        folder.write("campaign.toml", format!("kind = 'flood'\n{body}"));
        folder.refuses("sweep campaign.toml", "100000");
    }
}

#[test]
fn stored_files_past_a_limit_count_as_damaged() {
    let folder = Folder::new();
    folder.write(
        "c.toml",
        "kind = 'analysis'\nruns = 1\nscenario.samples = 1",
    );
    let sweep = || assert_eq!(folder.run("sweep c.toml --out out --jobs 1").0, Some(0));
    sweep();
    let only = |path| fs::read_dir(path).unwrap().next().unwrap().unwrap().path();
    let run = only(only(folder.0.path().join("out/runs")));
    folder.sparse(run.to_str().unwrap(), TEN_GB);
    sweep();
    assert!(fs::metadata(&run).unwrap().len() < 10_000);

    let manifest = fs::read_to_string(folder.0.path().join("out/campaign.json")).unwrap();
    folder.write(
        "out/campaign.json",
        manifest.replace("\"runs\": 1", "\"runs\": 4000000000"),
    );
    folder.refuses("report out", "damaged");
    folder.sparse("out/campaign.json", TEN_GB);
    folder.refuses("report out", "damaged");
}
