//! The graph simulator's speed beside `jitroute simulate`, its growth with the graph, and what a
//! formula costs in both.
//!
//! Each figure is the CPU time or the peak memory of a whole `jitroute` process on one thread.

mod run;

use run::Run;

fn main() {
    if run::is_wanted() {
        growth();
        against_ns3();
        formula();
    }
}

/// Shortest-delay sends one RREQ per node. Shortest-path sends more as paths lengthen, which is the
/// protocol's doing, so the time is also given for each RREQ. Small floods are run several times, as
/// one alone is too short to measure.
fn growth() {
    println!("one flood, 100 nodes per square kilometre");
    println!("(goal: the time for each RREQ within a factor of two, and under 1024 MiB)");
    println!("mode             nodes   links  RREQs/node   CPU s       us/RREQ  peak MiB");
    for nodes in [1_000, 10_000, 100_000] {
        for mode in ["shortest-delay", "shortest-path"] {
            let flags = "--density 100 --graphs 1 --floods 1 --jobs 1";
            let line = format!("flood --nodes {nodes} --mode {mode} {flags}");
            let repeats = if nodes < 100_000 { 10 } else { 1 };
            let runs = Vec::from_iter((0..repeats).map(|_| Run::new(&line).unwrap()));
            let cpu_s = runs.iter().map(|run| run.cpu_s).sum::<f64>() / f64::from(repeats);
            let run = &runs[0];
            let (links, requests) = (run.number("links"), run.number("rreq") / f64::from(nodes));
            println!(
                "{mode:14} {nodes:7} {links:7} {requests:11.2} {:7.3} {:13.2} {:9.0}",
                cpu_s,
                cpu_s * 1e6 / run.number("rreq"),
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

/// Both jitters give the same waits, so the runs differ only in how those are worked out.
fn formula() {
    println!("\na formula's CPU time over window jitter's, best of five (goal: at most 1.1)");
    for line in [
        "flood --nodes 100 --graphs 100 --jobs 1",
        "simulate --radio wavelan --nodes 100 --duration 100s",
    ] {
        let best = |jitter: &str| {
            let runs = (0..5).map(|_| Run::new(&format!("{line} --jitter {jitter}")).ok());
            runs.map(|run| Some(run?.cpu_s))
                .reduce(|a, b| Some(a?.min(b?)))?
        };
        let window = best("window:50ms..100ms");
        for expression in ["0.5+0.5*u", "0.5+0.5*u+0*distance"] {
            match window.zip(best(&format!("formula:100ms:{expression}"))) {
                Some((window, own)) => println!("{:.3}  {expression:21} {line}", own / window),
                None => println!("did not run: {line}"),
            }
        }
    }
}
