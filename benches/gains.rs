//! What the scheduler and the allocator gain, and that they change no result.
//!
//! `JITROUTE_PLAIN` names a build without the `mimalloc` feature; `make bench` makes one.

mod run;

use run::{JITROUTE, Run};
use std::process::Command;

const ROUNDS: usize = 9;

fn simulate(binary: &str, scheduler: &str) -> Run {
    let mut command = Command::new(binary);
    command.args(["simulate", "--duration=2s", "--json"]);
    let choice = format!("SchedulerType=ns3::{scheduler}Scheduler");
    Run::of(command.env("NS_GLOBAL_VALUE", choice)).unwrap()
}

fn main() {
    if !run::is_wanted() {
        return;
    }
    let mut rivals = vec![("ns-3's default scheduler", JITROUTE, "Map")];
    let plain = std::env::var("JITROUTE_PLAIN");
    match &plain {
        Ok(plain) => rivals.push(("the system's allocator", plain, "PriorityQueue")),
        Err(_) => println!("JITROUTE_PLAIN is not set, so the allocator is left out"),
    }
    let mut ratios = vec![Vec::new(); rivals.len()];
    for _ in 0..ROUNDS {
        let ours = simulate(JITROUTE, "PriorityQueue");
        for ((name, binary, scheduler), ratios) in rivals.iter().zip(&mut ratios) {
            let rival = simulate(binary, scheduler);
            assert!(ours.output == rival.output, "{name} changes the result");
            ratios.push(ours.cpu_s / rival.cpu_s);
        }
    }
    println!("CPU time as shipped, over that with  median  least   most");
    for ((name, ..), mut ratios) in rivals.into_iter().zip(ratios) {
        ratios.sort_by(f64::total_cmp);
        let [median, least, most] = [ROUNDS / 2, 0, ROUNDS - 1].map(|rank| ratios[rank]);
        println!("{name:35} {median:7.2} {least:6.2} {most:6.2}");
    }
}
