//! Whole runs of the mobile CBR scenario: each of jitroute's protocols beside its kin in ns-3.

mod run;

use run::{MOBILE_CBR, Run};

fn main() {
    if !run::is_wanted() {
        return;
    }
    println!("200 s of mobile CBR  CPU s  delivered   frames");
    for (ours, theirs, goal) in [("loadng", "aodv", 0.7), ("saca", "dsdv", 1.0)] {
        let [a, b] = [ours, theirs].map(|protocol| {
            let line = format!("simulate --protocol {protocol} {MOBILE_CBR} --duration 200s");
            let run = Run::new(&line).unwrap();
            let (delivered, frames) = (100.0 * run.number("delivery_ratio"), run.number("frames"));
            println!(
                "{protocol:19} {:6.1} {delivered:9.1}% {frames:8}",
                run.cpu_s
            );
            run
        });
        let delivery = a.number("delivered") / b.number("delivered");
        println!(
            "{ours} / {theirs}: time {:.2} (goal: at most {goal}), delivery {delivery:.2} (at least 1)",
            a.cpu_s / b.cpu_s,
        );
    }
}
