//! The graph simulator's speed beside `jitroute simulate`, and its growth with the graph.
//!
//! Each figure is the CPU time or the peak memory of a whole `jitroute` process on one thread.

mod run;

use run::Run;

fn main() {
    if run::is_wanted() {
        growth();
        against_ns3();
    }
}

/// Shortest-delay sends one RREQ per node. Shortest-path sends more as paths lengthen, which is the
/// protocol's doing, so the time is also given for each RREQ that a link carries.
fn growth() {
    println!("one flood, 100 nodes per square kilometre (goal: linear, and under 1024 MiB)");
    println!("mode             nodes   links  RREQs/node   CPU s  us/link/RREQ  peak MiB");
    for nodes in [1_000, 10_000, 100_000] {
        for mode in ["shortest-delay", "shortest-path"] {
            let flags = "--density 100 --graphs 1 --floods 1 --jobs 1";
            let run = Run::new(&format!("flood --nodes {nodes} --mode {mode} {flags}")).unwrap();
            let (links, requests) = (run.number("links"), run.number("rreq") / f64::from(nodes));
            println!(
                "{mode:14} {nodes:7} {links:7} {requests:11.2} {:7.3} {:13.2} {:9.0}",
                run.cpu_s,
                run.cpu_s * 1e6 / links / requests,
                run.peak_mib,
            );
        }
    }
}

fn against_ns3() {
    let rate = |line, key| Run::new(line).map(|run| run.number(key) / run.cpu_s);
    let flood = rate("flood --nodes 100 --graphs 500 --jobs 1", "floods").unwrap();
    println!("\ndiscoveries per CPU second, 100 nodes\nflood     {flood:8.1}");
    match rate("simulate --nodes 100 --duration 20s", "discoveries") {
        Ok(ns3) => println!(
            "simulate  {ns3:8.1}\nratio     {:8.1} (goal: 30)",
            flood / ns3
        ),
        Err(why) => println!("simulate did not run, so there is no ratio:\n{why}"),
    }
}
