//! The measures of a flood, and their means and spreads over many.

use super::discovery::Record;
use super::quality::{Qualities, QualityMap};
use super::topology::Graph;
use crate::analysis::mean::Mean;
use crate::jitter::Jitter;

/// How one measure fell out over the floods in which it is defined.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Spread {
    /// The number of those floods.
    pub samples: u64,
    /// The mean per flood.
    pub mean: f64,
    /// The standard deviation between floods; `None` for a single flood.
    pub deviation: Option<f64>,
    /// The standard error of the mean. Floods on one graph resemble each other, so it comes from
    /// the differences between graphs, unless there is only one.
    pub standard_error: Option<f64>,
    /// The least value.
    pub min: f64,
    /// The greatest value.
    pub max: f64,
}

/// Declares [`Summary`], with one field for each measure and the lists that walk over them.
macro_rules! define_summary {
    ($($(#[$help:meta])+ $measure:ident,)+) => {
        /// The result of a graph experiment. A measure that no flood defines is `None`.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct Summary {
            /// The floods that were run.
            pub floods: u64,
            /// The graphs that were left out because no path joins any pair in them.
            pub skipped_graphs: u32,
            /// The mean number of links in a graph.
            pub links: f64,
            /// The mean share of a graph's pairs that no path joins. They are never drawn.
            pub disconnected_pairs: f64,
            /// What the user should know of how the floods went.
            pub warnings: Vec<String>,
            $($(#[$help])+ pub $measure: Option<Spread>,)+
        }

        impl Summary {
            /// Every measure, under its field's name. Those of suppression and of formulas come only
            /// where they apply.
            pub fn measures(&self) -> impl Iterator<Item = (&'static str, Option<Spread>)> {
                [$((stringify!($measure), self.$measure)),+].into_iter().filter(|(name, spread)| {
                    spread.is_some() || !matches!(*name, "suppressed" | "retried" | "filtered")
                })
            }
        }

        /// The measures of one flood.
        #[derive(Debug)]
        pub(super) struct Sample {
            cut_formula: bool,
            $($measure: Option<f64>,)+
        }

        /// The running totals of an experiment.
        #[derive(Debug, Default)]
        pub(super) struct Totals {
            cut_formula: bool,
            floods: u64,
            skipped_graphs: u32,
            links: Mean,
            disconnected_pairs: Mean,
            $($measure: Tally,)+
        }

        impl Totals {
            pub(super) fn add_flood(&mut self, sample: &Sample) {
                self.floods += 1;
                self.cut_formula |= sample.cut_formula;
                $(self.$measure.add(sample.$measure);)+
            }

            fn close_graph(&mut self) {
                $(self.$measure.close_graph();)+
            }

            pub(super) fn summary(mut self, jitter: Jitter) -> Summary {
                self.close_graph();
                Summary {
                    floods: self.floods,
                    skipped_graphs: self.skipped_graphs,
                    warnings: match jitter {
                        Jitter::Formula(formula) if self.cut_formula => vec![formula.cut_warning()],
                        _ => Vec::new(),
                    },
                    links: self.links.get().unwrap_or_default(),
                    disconnected_pairs: self.disconnected_pairs.get().unwrap_or_default(),
                    $($measure: self.$measure.spread(),)+
                }
            }
        }
    };
}

define_summary! {
    /// RREQ transmissions, the source's included.
    rreq,
    /// RREQs that relays kept back, under suppression.
    suppressed,
    /// Under suppression, 1 if the flood missed the destination and was repeated in full, else 0.
    retried,
    /// RREQs that relays kept back because a formula gave less than 0.
    filtered,
    /// Replies that the destination made.
    rrep_generated,
    /// RREP transmissions.
    rrep,
    /// Frames that another overlapped at a node that they were meant for, once for each such node.
    collisions,
    /// 1 if the source got a route, and otherwise 0. The measures below need a route.
    found,
    /// The least possible cost divided by the cost of the final route.
    optimality,
    /// The hops of the final route.
    hops,
    /// The mean quality of the final route's links.
    route_quality,
    /// Seconds from the RREQ to the first RREP at the source.
    delay_s,
    /// Seconds from the RREQ to the first RREP with the lowest cost that the source heard of.
    best_delay_s,
}

impl Sample {
    pub(super) fn new(graph: &Graph, record: &Record, map: QualityMap) -> Self {
        let qualities = Qualities::new(map, graph);
        let answer = record.answer.filter(|_| !record.route.is_empty());
        let links = || (record.route.windows(2)).filter_map(|hop| graph.cost(hop[0], hop[1]));
        let hops = answer.map(|_| links().count() as f64);
        let least = answer.and_then(|_| graph.best_route(record.source, record.destination));
        Self {
            rreq: Some(record.requests.iter().copied().map(f64::from).sum()),
            suppressed: record.suppressed.map(|count| count as f64),
            retried: (record.suppressed).map(|_| u8::from(record.retried.is_some()).into()),
            filtered: record.filtered.map(|count| count as f64),
            cut_formula: record.cut_formula,
            rrep_generated: Some(record.replies_generated as f64),
            rrep: Some(record.replies_sent as f64),
            collisions: Some(record.collisions as f64),
            found: Some(u8::from(answer.is_some()).into()),
            optimality: least.map(|(least, _)| least / links().map(|c| c.get()).sum::<f64>()),
            hops,
            route_quality: Mean::from_iter(links().map(|c| qualities.of(c))).get(),
            delay_s: answer.map(|answer| answer.first.as_secs_f64()),
            best_delay_s: answer.map(|answer| answer.cheapest.as_secs_f64()),
        }
    }
}

impl Totals {
    /// The floods that follow are on a new graph.
    pub(super) fn add_graph(&mut self, links: usize, disconnected_pairs: f64, skipped: bool) {
        self.close_graph();
        self.skipped_graphs += u32::from(skipped);
        self.links.add(links as f64);
        self.disconnected_pairs.add(disconnected_pairs);
    }
}

/// One measure's values, summed by graph.
#[derive(Debug, Default)]
struct Tally {
    values: Mean,
    /// The count and the sum of each finished graph, and of the current one.
    graphs: Vec<(f64, f64)>,
    current: (f64, f64),
}

impl Tally {
    fn add(&mut self, value: Option<f64>) {
        let Some(value) = value else { return };
        self.values.add(value);
        self.current = (self.current.0 + 1.0, self.current.1 + value);
    }

    fn close_graph(&mut self) {
        if self.current.0 > 0.0 {
            self.graphs.push(std::mem::take(&mut self.current));
        }
    }

    fn spread(&self) -> Option<Spread> {
        let ((min, max), mean) = self.values.extremes().zip(self.values.get())?;
        let (count, deviation) = (self.values.count() as f64, self.values.deviation());
        let standard_error = match self.graphs.len() as f64 {
            graphs if graphs > 1.0 && min < max => {
                let squares = self.graphs.iter().map(|(n, sum)| (sum - n * mean).powi(2));
                Some((squares.sum::<f64>() * graphs / (graphs - 1.0)).sqrt() / count)
            }
            _ => deviation.map(|deviation| deviation / count.sqrt()),
        };
        Some(Spread {
            samples: self.values.count(),
            mean,
            deviation,
            standard_error,
            min,
            max,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spread(graphs: &[&[f64]]) -> Option<Spread> {
        let mut tally = Tally::default();
        for values in graphs {
            values.iter().for_each(|&value| tally.add(Some(value)));
            tally.add(None);
            tally.close_graph();
        }
        tally.spread()
    }

    #[test]
    fn the_standard_error_counts_graphs_not_floods() {
        let two = spread(&[&[1.0, 1.0, 1.0], &[], &[5.0, 5.0, 5.0]]).unwrap();
        assert_eq!((two.samples, two.mean, two.min, two.max), (6, 3., 1., 5.));
        assert!((two.deviation.unwrap() - 4.8_f64.sqrt()).abs() < 1e-12);
        assert_eq!(two.standard_error, Some(2.0));
        let one = spread(&[&[1.0, 1.0, 1.0, 5.0]]).unwrap();
        assert_eq!((one.deviation, one.standard_error), (Some(2.0), Some(1.0)));
    }

    #[test]
    fn too_few_values_leave_it_undefined() {
        assert_eq!(spread(&[&[]]), None);
        let single = spread(&[&[0.1]]).unwrap();
        assert_eq!((single.deviation, single.standard_error), (None, None));
        let equal = spread(&[&[0.1; 3], &[0.1; 7]]).unwrap();
        assert_eq!((equal.mean, equal.standard_error), (0.1, Some(0.0)));
    }
}
