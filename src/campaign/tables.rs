//! runs.csv and summary.csv.

use super::derived::{self, RUNS, SUMMARY};
use super::measures::Column;
use super::results::{Point, Results};
use super::statistics::Estimate;
use std::collections::BTreeSet;
use std::path::Path;

const RUN_COLUMNS: [&str; 4] = ["ns2_version", "jitroute_version", "ns3_version", "build"];
const SUMMARY_COLUMNS: [&str; 12] = [
    "measure",
    "n",
    "mean",
    "sd",
    "ci_low",
    "ci_high",
    "compared",
    "baseline",
    "pairs",
    "difference",
    "difference_ci_low",
    "difference_ci_high",
];

impl Results {
    /// Writes runs.csv and summary.csv.
    pub(crate) fn write_tables(&self, folder: &Path) -> anyhow::Result<()> {
        let keys = self
            .points
            .iter()
            .flat_map(|point| point.settings.spelled().keys());
        let settings: BTreeSet<_> = keys.map(String::as_str).collect();
        let tables = [
            (RUNS.to_owned(), self.run_table(&settings)?),
            (SUMMARY.to_owned(), self.summary_table(&settings)?),
        ];
        derived::publish(folder, &tables, |_| false)
    }

    fn run_table(&self, settings: &BTreeSet<&str>) -> anyhow::Result<Vec<u8>> {
        let measures = columns(&self.points);
        let mut table = csv::Writer::from_writer(Vec::new());
        let names = measures.iter().map(|column| &column.0);
        let rest = ["run"].iter().chain(names).chain(&RUN_COLUMNS);
        table.write_record(header(settings, rest))?;
        for point in &self.points {
            for run in &point.runs {
                let mut row = point.cells(settings);
                row.push(run.job.run.to_string());
                row.extend(measures.iter().map(|&one| number(run.measures.get(one))));
                let build = &run.build;
                // With its prefix, no reader takes ns-3.40 for 3.4.
                let [ns2, ns3] = [&run.job.ns2_version, &build.ns3_version].map(|release| {
                    release
                        .as_ref()
                        .map_or(String::new(), |v| format!("ns-{v}"))
                });
                row.extend([ns2, text(&build.jitroute_version), ns3, text(&build.id)]);
                table.write_record(row)?;
            }
        }
        Ok(table.into_inner()?)
    }

    fn summary_table(&self, settings: &BTreeSet<&str>) -> anyhow::Result<Vec<u8>> {
        let mut table = csv::Writer::from_writer(Vec::new());
        table.write_record(header(settings, &SUMMARY_COLUMNS))?;
        for point in &self.points {
            for measure in columns(std::slice::from_ref(point)) {
                let mut row = point.cells(settings);
                let mean = point.mean(measure);
                let [count, value, low, high] = estimate_cells(mean);
                let deviation = number(mean.and_then(|mean| mean.deviation));
                row.extend([text(measure.0), count, value, deviation, low, high]);
                if let Some((key, index)) = &point.baseline {
                    let baseline = &self.points[*index];
                    row.extend([text(key), baseline.cell(key)]);
                    row.extend(estimate_cells(point.difference(baseline, measure)));
                }
                row.resize(2 + settings.len() + SUMMARY_COLUMNS.len(), String::new());
                table.write_record(row)?;
            }
        }
        Ok(table.into_inner()?)
    }
}

impl Point {
    fn cell(&self, key: &str) -> String {
        self.settings
            .spelled()
            .get(key)
            .map_or_else(String::new, |v| text(v))
    }

    fn cells(&self, settings: &BTreeSet<&str>) -> Vec<String> {
        let start = [text(&self.grid), self.settings.kind().to_string()].into_iter();
        start
            .chain(settings.iter().map(|key| self.cell(key)))
            .collect()
    }
}

fn columns(points: &[Point]) -> BTreeSet<Column<'_>> {
    let runs = points.iter().flat_map(|point| &point.runs);
    runs.flat_map(|run| run.measures.columns()).collect()
}

fn header<'a>(
    settings: &'a BTreeSet<&'a str>,
    rest: impl IntoIterator<Item = &'a &'a str>,
) -> impl Iterator<Item = String> {
    let names = ["grid", "kind"].iter().chain(settings).chain(rest);
    names.map(|name| text(name))
}

/// The number of samples, the mean, and the ends of its interval.
fn estimate_cells(estimate: Option<Estimate>) -> [String; 4] {
    let (low, high) = estimate.and_then(|e| e.interval()).unzip();
    let samples = estimate.map_or(0, |e| e.samples).to_string();
    let mean = estimate.map(|e| e.mean);
    [samples, number(mean), number(low), number(high)]
}

fn number(value: Option<f64>) -> String {
    value.map_or_else(String::new, |value| value.to_string())
}

/// A spreadsheet would run some texts as formulas. An apostrophe before them prevents it.
fn text(value: &str) -> String {
    let is_formula = value.trim_start().starts_with(['=', '+', '-', '@'])
        || value.starts_with(['\t', '\r', '\n']);
    match is_formula && !value.parse().is_ok_and(f64::is_finite) {
        true => format!("'{value}"),
        false => value.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::text;

    #[test]
    fn formulas_become_text_and_numbers_stay_numbers() {
        for formula in ["=1+1", " =A1", "+A1", "-2+3", "@SUM(A1)", "\tx", "-inf"] {
            assert_eq!(text(formula), format!("'{formula}"));
        }
        for plain in ["-64.5", "+3", "a=b", "", "window:50ms..100ms"] {
            assert_eq!(text(plain), plain);
        }
    }
}
