//! Discovery traffic on ns-2's radio: at ten times the duration, at ten times the nodes, and beside Wi-Fi.

mod run;

use run::Run;

fn compare(title: &str, usual: &Run, large: &Run) {
    println!("{title:30}  CPU s  peak MiB  delivered   frames");
    for (name, run) in [("usual", usual), ("ten times", large)] {
        let (delivered, frames) = (100.0 * run.number("delivery_ratio"), run.number("frames"));
        println!(
            "{name:30} {:6.2} {:9.1} {delivered:9.1}% {frames:8}",
            run.cpu_s, run.peak_mib
        );
    }
    let (time, memory) = (large.cpu_s / usual.cpu_s, large.peak_mib / usual.peak_mib);
    println!("{:30} {time:6.1} {memory:9.2}", "ratio");
}

fn main() {
    if !run::is_wanted() {
        return;
    }
    let run = |flags: &str| Run::new(&format!("simulate {flags}")).unwrap();
    let on_wavelan = |flags: &str| run(&format!("--radio wavelan {flags}"));
    let [brief, usual, long] =
        ["2s", "10s", "100s"].map(|time| on_wavelan(&format!("--duration {time}")));
    compare("WaveLAN, the duration", &usual, &long);
    let large = on_wavelan("--nodes 1000 --side 3162 --duration 2s");
    compare("WaveLAN, the nodes", &brief, &large);
    let wifi = run("--duration 10s");
    let share = usual.cpu_s / wifi.cpu_s;
    println!(
        "Wi-Fi takes {:.1} s for 10 s, and WaveLAN {share:.2} of that",
        wifi.cpu_s
    );
}
