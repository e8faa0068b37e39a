//! Time and memory of discovery traffic at ten times the duration, and ten times the nodes.

mod run;

use run::Run;

fn compare(title: &str, usual: &Run, flags: &str) {
    let large = Run::new(&format!("simulate {flags}")).unwrap();
    println!("{title:18}  CPU s  peak MiB  delivered   frames");
    for (name, run) in [("usual", usual), ("ten times", &large)] {
        let (delivered, frames) = (100.0 * run.number("delivery_ratio"), run.number("frames"));
        println!(
            "{name:18} {:6.1} {:9.1} {delivered:9.1}% {frames:8}",
            run.cpu_s, run.peak_mib
        );
    }
    let (time, memory) = (large.cpu_s / usual.cpu_s, large.peak_mib / usual.peak_mib);
    println!("{:18} {time:6.1} {memory:9.2}", "ratio");
}

fn main() {
    if !run::is_wanted() {
        return;
    }
    let [brief, usual] = ["2s", "10s"].map(|time| Run::new(&format!("simulate --duration {time}")));
    compare("100 nodes, 10 s", &usual.unwrap(), "--duration 100s");
    let flags = "--nodes 1000 --side 3162 --duration 2s";
    compare("2 s, 100 nodes", &brief.unwrap(), flags);
}
