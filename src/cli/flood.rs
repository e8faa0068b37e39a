//! `jitroute flood`: route discoveries on graphs.

use super::output::{Output, table};
use crate::graph::experiment::Experiment;
use crate::graph::{Config, Ends, Metric, Node, Summary, picture};
use crate::jitter::Jitter;
use crate::loadng::FloodingMode;
use crate::settings::{ConfigError, Settings, Value};
use crate::tables::{self, NamedGraph};
use crate::time::{Duration, parse_duration};
use anyhow::{Context, anyhow, ensure};
use indicatif::ProgressBar;
use serde_json::json;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Args {
    /// How many nodes a random graph has.
    #[arg(long, default_value_t = Config::default().nodes, conflicts_with = "file")]
    nodes: u32,
    /// The side of the square that they lie in, in metres.
    #[arg(long, default_value_t = Config::default().side, conflicts_with = "file")]
    #[arg(value_parser = f64::parse)]
    side: f64,
    /// Nodes per square kilometre, in place of --side.
    #[arg(long, conflicts_with_all = ["side", "file"], value_parser = f64::parse)]
    density: Option<f64>,
    /// The greatest length of a link, in metres.
    #[arg(long, default_value_t = Config::default().range, conflicts_with = "links")]
    #[arg(value_parser = f64::parse)]
    range: f64,
    /// Your own graph: a CSV file with the columns x and y, and perhaps node and z.
    #[arg(long, value_name = "FILE", group = "file")]
    positions: Option<PathBuf>,
    /// Your own graph: a CSV file with the columns from and to, and perhaps cost or quality.
    #[arg(long, value_name = "FILE", group = "file")]
    links: Option<PathBuf>,
    /// Link costs: hops, random (1 to 10) or quality (0.5 to 1) [default: the file's, or hops].
    #[arg(long)]
    metric: Option<Metric>,
    /// The delay before forwarding an RREQ, as in uniform:100ms.
    #[arg(long, default_value_t = Config::default().jitter)]
    jitter: Jitter,
    /// Forward every better copy of an RREQ (shortest-path), or only the first (shortest-delay).
    #[arg(long, default_value_t = Config::default().mode)]
    mode: FloodingMode,
    /// A better copy of an RREQ replaces one that still waits.
    #[arg(long)]
    replace: bool,
    /// A relay stays silent once K neighbours, at a path cost no less than its own, have relayed.
    #[arg(long, value_name = "K", default_value_t = Config::default().suppress)]
    suppress: u32,
    /// How long every frame lasts.
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    #[arg(default_value = Config::default().airtime.spell())]
    airtime: Duration,
    /// A collision destroys the frames in it, instead of only being counted.
    #[arg(long)]
    lossy: bool,
    /// How many graphs to draw; for a file, how many times to draw its costs and flood it.
    #[arg(long, default_value_t = Config::default().graphs)]
    #[arg(default_value_if("positions", clap::builder::ArgPredicate::IsPresent, "1"))]
    #[arg(default_value_if("links", clap::builder::ArgPredicate::IsPresent, "1"))]
    graphs: u32,
    /// How many floods to run on each graph.
    #[arg(long, default_value_t = Config::default().floods)]
    floods: u32,
    /// The node that seeks a route [default: a random one for each flood].
    #[arg(long, value_name = "NODE")]
    source: Option<String>,
    /// The node that it seeks [default: a random one that it can reach].
    #[arg(long, value_name = "NODE")]
    destination: Option<String>,
    /// Fixes every draw. Graphs, costs and pairs are the same under every jitter and mode.
    #[arg(long, default_value_t = Config::default().seed)]
    seed: u32,
    /// How many threads to use; the result is the same [default: one for each core].
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Draw the first flood in this file.
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Output> {
    let config = args.config()?;
    let file = match (&args.positions, &args.links) {
        (Some(path), _) => Some(tables::read_positions(path, config.range)?),
        (_, Some(path)) => Some(tables::read_links(path, args.metric.is_none())?),
        _ => None,
    };
    let node = |name: &Option<String>| name.as_deref().map(|n| find(n, file.as_ref())).transpose();
    let ends = Ends {
        source: node(&args.source).context("--source")?,
        destination: node(&args.destination).context("--destination")?,
    };
    let graph = file.as_ref().map(|file| &file.graph);
    let experiment = Experiment::new(&config, graph, ends).map_err(blame_flag)?;
    let setting = Setting {
        nodes: graph.map_or(config.nodes, |graph| graph.node_count()),
        side: graph.is_none().then(|| config.square_side()),
        range: args.links.is_none().then_some(config.range),
        metric: match graph.is_some_and(|graph| graph.has_costs()) {
            true => "file",
            false => config.metric.name(),
        },
        config: &config,
    };
    // First, so that a path that cannot be written does not waste a long run.
    if let Some(path) = &args.svg {
        let names = file.as_ref().map_or(&[][..], |file| &file.names);
        let svg = picture::draw(&experiment, &setting.protocol(), names).context("--svg")?;
        std::fs::write(path, svg)
            .with_context(|| format!("--svg: cannot write {}", path.display()))?;
    }
    let threads = rayon::ThreadPoolBuilder::new().num_threads(args.jobs.unwrap_or(0).into());
    let pool = threads
        .build()
        .context("cannot start threads; lower --jobs")?;
    let bar = ProgressBar::new(experiment.planned_floods());
    let summary = pool.install(|| experiment.run(|done| bar.set_position(done)));
    bar.finish_and_clear();
    let summary = summary.map_err(blame_flag)?;
    Output::new(setting.text(&summary), &setting.json(&summary))
}

impl Args {
    fn config(&self) -> anyhow::Result<Config> {
        ensure!(
            self.density.is_none_or(|density| density > 0.0),
            "--density: it must be above 0 nodes per square kilometre"
        );
        let defaults = Config::default();
        let config = Config {
            nodes: self.nodes,
            side: self.side,
            density: self.density.unwrap_or(defaults.density),
            range: self.range,
            metric: self.metric.unwrap_or(defaults.metric),
            jitter: self.jitter,
            mode: self.mode,
            replace: self.replace,
            suppress: self.suppress,
            airtime: self.airtime,
            lossy: self.lossy,
            graphs: self.graphs,
            floods: self.floods,
            seed: self.seed,
        };
        config.validate().map_err(blame_flag)?;
        Ok(config)
    }
}

fn blame_flag(error: ConfigError) -> anyhow::Error {
    anyhow!("--{error}")
}

fn find(name: &str, file: Option<&NamedGraph>) -> anyhow::Result<Node> {
    let Some(NamedGraph { names, .. }) = file else {
        return Ok(Node::parse(name)?);
    };
    let node = names.iter().position(|known| known == name.trim());
    let example = &names[0];
    node.map(|node| node as Node)
        .with_context(|| format!("the file has no node '{name}'; use a name such as '{example}'"))
}

/// What was run, as it is reported beside the result.
struct Setting<'a> {
    config: &'a Config,
    nodes: u32,
    side: Option<f64>,
    range: Option<f64>,
    metric: &'static str,
}

impl Setting<'_> {
    fn replaces(&self) -> bool {
        self.config.replace || self.config.jitter.is_compensated()
    }

    fn protocol(&self) -> String {
        let Config { jitter, mode, .. } = self.config;
        let replace = if self.replaces() { ", replacing" } else { "" };
        let suppress = match self.config.suppress {
            0 => String::new(),
            peers => format!(", suppress {peers}"),
        };
        let (metric, airtime) = (self.metric, self.config.airtime.spell());
        let loss = if self.config.lossy {
            "lossy"
        } else {
            "lossless"
        };
        format!("{jitter}, {mode}{replace}{suppress}, metric {metric}, airtime {airtime}, {loss}")
    }

    fn text(&self, summary: &Summary) -> String {
        let number = |value: Option<f64>| value.map(|v| format!("{v:.4}")).unwrap_or_default();
        let rows = summary.measures().map(|(name, spread)| {
            let values = spread.map_or([None; 5], |s| {
                [
                    Some(s.mean),
                    s.standard_error,
                    s.deviation,
                    Some(s.min),
                    Some(s.max),
                ]
            });
            [vec![name.to_owned()], values.map(number).to_vec()].concat()
        });
        let header = ["per flood", "mean", "std. error", "deviation", "min", "max"];
        let mut text = format!(
            "{}\nNodes: {}, links: {:.0}, graphs: {}, floods: {}\n\n{}\n\n\
             Only connected pairs are flooded; {:.2}% of all pairs have no path.",
            self.protocol(),
            self.nodes,
            summary.links,
            self.config.graphs,
            summary.floods,
            table(&header, rows),
            100.0 * summary.disconnected_pairs
        );
        if summary.skipped_graphs > 0 {
            text += &format!(" Graphs with no pair to flood: {}.", summary.skipped_graphs);
        }
        if summary.found.is_some_and(|found| found.mean < 1.0) {
            text += "\nThe rows below 'found' cover only the floods that found a route.";
        }
        text
    }

    fn json(&self, summary: &Summary) -> serde_json::Value {
        let mut json = json!({
            "floods": summary.floods,
            "skipped_graphs": summary.skipped_graphs,
            "links": summary.links,
            "disconnected_pairs": summary.disconnected_pairs,
            "settings": {
                "nodes": self.nodes,
                "side": self.side,
                "range": self.range,
                "metric": self.metric,
                "jitter": self.config.jitter.to_string(),
                "mode": self.config.mode.name(),
                "replace": self.replaces(),
                "suppress": self.config.suppress,
                "airtime": self.config.airtime.spell(),
                "lossy": self.config.lossy,
                "graphs": self.config.graphs,
                "floods": self.config.floods,
                "seed": self.config.seed,
            },
        });
        for (name, spread) in summary.measures() {
            json[name] = json!(spread.map(|spread| spread.mean));
            json["spread"][name] = json!(spread);
        }
        json
    }
}
