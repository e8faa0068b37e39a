//! `jitroute flood`: route discoveries on graphs.

mod flags;
mod picture;

use super::output::{Output, table};
use super::setting_flags::blame_flag;
use crate::graph::experiment::Experiment;
use crate::graph::{Config, Ends, Node, QualityMap, Summary};
use crate::loadng::FloodingMode;
use crate::report::jitter_name;
use crate::settings::{Kind, Settings, Value};
use crate::tables::{self, NamedGraph};
use anyhow::Context;
use flags::Flags;
use indicatif::ProgressBar;
use serde_json::json;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Args {
    #[command(flatten)]
    settings: Flags,
    /// Your own graph: a CSV file with the columns x and y, and perhaps node and z; or Cooja's .csc file.
    #[arg(long, value_name = "FILE", group = "file")]
    positions: Option<PathBuf>,
    /// Your own graph: a CSV file with the columns from and to, and perhaps cost or quality.
    #[arg(long, value_name = "FILE", group = "file")]
    links: Option<PathBuf>,
    /// The node that seeks a route [default: a random one for each flood].
    #[arg(long, value_name = "NODE")]
    source: Option<String>,
    /// The node that it seeks [default: a random one that it can reach].
    #[arg(long, value_name = "NODE")]
    destination: Option<String>,
    /// How many threads to use; the result is the same [default: one for each core].
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Draw the first flood in this file.
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Output> {
    let mut config = args.settings.config()?;
    let range = args.settings.has_range().then_some(config.range);
    let file = match (&args.positions, &args.links) {
        (Some(path), _) => Some(tables::read_positions(path, range)?),
        (_, Some(path)) => Some(tables::read_links(path, !args.settings.has_metric())?),
        _ => None,
    };
    config.range = (file.as_ref().and_then(|file| file.range)).unwrap_or(config.range);
    let warnings = file.as_ref().map_or(&[][..], |file| &file.warnings);
    for warning in warnings {
        eprintln!("warning: {warning}");
    }
    let node = |name: &Option<String>| name.as_deref().map(|n| find(n, file.as_ref())).transpose();
    let ends = Ends {
        source: node(&args.source).context("--source")?,
        destination: node(&args.destination).context("--destination")?,
    };
    let graph = file.as_ref().map(|file| &file.graph);
    let experiment = Experiment::new(&config, graph, ends).map_err(blame_flag)?;
    let report = Report {
        nodes: graph.map_or(config.nodes, |graph| graph.node_count()),
        side: graph.is_none().then(|| config.square_side()),
        range: args.links.is_none().then_some(config.range),
        metric: match graph.is_some_and(|graph| graph.has_costs()) {
            true => "file",
            false => config.metric.name(),
        },
        config: &config,
        warnings,
    };
    // First, so that a path that cannot be written does not waste a long run.
    if let Some(path) = &args.svg {
        let names = file.as_ref().map_or(&[][..], |file| &file.names);
        let svg = picture::draw(&experiment, &report.heading(), names).context("--svg")?;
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
    for warning in &summary.warnings {
        eprintln!("warning: {warning}");
    }
    Output::new(report.text(&summary), &report.json(&summary))
}

fn find(name: &str, file: Option<&NamedGraph>) -> anyhow::Result<Node> {
    let Some(file) = file else {
        return Ok(Node::parse(name)?);
    };
    let example = &file.names[0];
    file.find(name.trim())
        .with_context(|| format!("the file has no node '{name}'; use a name such as '{example}'"))
}

/// What was run, as it is reported beside the result.
struct Report<'a> {
    config: &'a Config,
    nodes: u32,
    side: Option<f64>,
    range: Option<f64>,
    metric: &'static str,
    warnings: &'a [String],
}

impl Report<'_> {
    fn replaces(&self) -> bool {
        self.config.replace || self.config.jitter.is_compensated()
    }

    /// What sets this flood apart, besides its jitter and mode.
    fn conditions(&self) -> Vec<String> {
        let Config {
            suppress, lossy, ..
        } = *self.config;
        let map = match self.config.quality_map {
            QualityMap::Reciprocal => String::new(),
            other => format!(" with {other} qualities"),
        };
        let conditions = [
            self.replaces().then(|| "replacing".to_owned()),
            (suppress > 0).then(|| format!("suppress {suppress}")),
            Some(format!("metric {}{map}", self.metric)),
            Some(format!("airtime {}", self.config.airtime.spell())),
            Some(if lossy { "lossy" } else { "lossless" }.to_owned()),
        ];
        conditions.into_iter().flatten().collect()
    }

    fn protocol(&self) -> String {
        let Config { jitter, mode, .. } = self.config;
        format!("{jitter}, {mode}, {}", self.conditions().join(", "))
    }

    /// The lines above the picture.
    fn heading(&self) -> Vec<String> {
        let mode = match self.config.mode {
            FloodingMode::ShortestPath => "shortest-path",
            FloodingMode::ShortestDelay => "shortest-delay",
        };
        let mut lines = vec![
            format!("One flood in {mode} mode"),
            format!("Jitter: {}", jitter_name(self.config.jitter)),
        ];
        lines.extend(self.conditions().chunks(3).map(|line| line.join(", ")));
        lines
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

    /// Every setting, with the value that took effect where the graph or the jitter decides it.
    fn json_settings(&self) -> serde_json::Value {
        let settings = Config::all().iter().filter_map(|setting| {
            let spelling = setting.value(self.config);
            let value = match (setting.name, setting.kind) {
                ("density", _) => return None,
                ("nodes", _) => json!(self.nodes),
                ("side", _) => json!(self.side),
                ("range", _) => json!(self.range),
                ("metric", _) => json!(self.metric),
                ("replace", _) => json!(self.replaces()),
                (_, Kind::Time | Kind::Text) => json!(spelling),
                _ => spelling.parse().ok()?,
            };
            Some((setting.name, value))
        });
        settings.collect()
    }

    fn json(&self, summary: &Summary) -> serde_json::Value {
        let mut json = json!({
            "floods": summary.floods,
            "skipped_graphs": summary.skipped_graphs,
            "links": summary.links,
            "disconnected_pairs": summary.disconnected_pairs,
            "settings": self.json_settings(),
            "warnings": ([self.warnings, &summary.warnings].concat()),
        });
        for (name, spread) in summary.measures() {
            json[name] = json!(spread.map(|spread| spread.mean));
            json["spread"][name] = json!(spread);
        }
        json
    }
}
