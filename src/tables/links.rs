//! A table of links, which may hold measurements: both directions, repeats and dead links.

use super::account::{self, Lines};
use super::columns::{COST, QUALITY};
use super::ends::{LinkTable, SAMPLE, are_headings};
use super::table::{Row, Table, any_number};
use super::{NamedGraph, Names};
use crate::graph::topology::{Graph, Node, check_links};
use crate::metric::LinkCost;
use anyhow::{anyhow, bail, ensure};
use std::collections::HashMap;

const WITHOUT_COSTS: &str = "give --metric hops to count hops";
/// Far below what the dearest link has. It keeps means and products from vanishing.
const LEAST_QUALITY: f64 = 1e-12;

pub(super) fn parse(text: &str, with_costs: bool) -> anyhow::Result<NamedGraph> {
    let mut warnings = Vec::new();
    let links = LinkTable::new(text, &mut warnings)?;
    let (table, [from, to]) = (&links.table, links.ends);
    let columns = Columns::of(table, with_costs)?;
    let priced = columns.priced();
    let mut unused = table.unused(&[Some(from), Some(to), priced]);
    if let Some(row) = (links.rows().next()).filter(|_| with_costs && priced.is_none()) {
        check_no_costs_hide(table, &unused, &row)?;
    }

    let (mut names, mut pairs, mut unclear) =
        (Names::default(), Pairs::default(), Lines::default());
    table.each_row(links.rows(), |row| {
        let (from, to) = (table.text(row, from)?, table.text(row, to)?);
        let (a, b) = (names.number(from)?, names.number(to)?);
        let (quality, cost) = columns.measure(table, row, &mut unclear)?;
        ensure!(
            a != b || quality == 0.0,
            "node '{from}' is linked to itself; remove the row"
        );
        let pair = pairs.between(a, b, row.line)?;
        pair.qualities[usize::from(a > b)].add(quality);
        if let Some(cost) = cost {
            ensure!(
                columns.is_etx || pair.cost.get().is_none_or(|known| known == cost),
                "line {} gives '{from}' and '{to}' another cost; give a link one cost both ways, \
                 or {WITHOUT_COSTS}",
                pair.line
            );
            pair.cost.add(cost);
        }
        Ok(())
    })?;
    let is_data = |fields: &[String]| is_link(&links, &columns, &names, fields);
    account::check(table, is_data, &mut warnings)?;
    if priced.is_none() {
        check_no_header_hides(table, &pairs.all, &names.in_order, &mut warnings)?;
    }

    let (dead, alive): (Vec<_>, Vec<_>) = pairs.all.into_iter().partition(Pair::is_dead);
    ensure!(!alive.is_empty(), "it lists no links that work; add rows");
    unused.retain(|&place| dead.is_empty() || Some(place) != columns.quality.or(columns.cost));
    if !unused.is_empty() {
        let list = table.list(&unused);
        warnings.push(format!("columns that are not used: {list}"));
    }
    if columns.quality.or(columns.cost).is_none() {
        warn_of_zeros(table, &unused, &mut warnings);
    }
    unclear.warn("read as a link, though it may be dead", &mut warnings);
    lines(dead.iter()).warn(
        "no link, as nothing gets through one way or both",
        &mut warnings,
    );
    let links = columns.price(&alive, &mut warnings)?;
    let graph = Graph::from_links(names.in_order.len() as u32, &links)?;
    Ok(NamedGraph {
        graph: match priced {
            Some(_) => graph,
            None => graph.without_costs(),
        },
        names: names.in_order,
        range: None,
        takes_row_numbers: false,
        warnings,
    })
}

/// The columns that say how good a link is. Under any metric, they say whether there is one.
struct Columns {
    cost: Option<usize>,
    quality: Option<usize>,
    with_costs: bool,
    /// Whether the costs are measured, so that two rows for a link may differ.
    is_etx: bool,
}

impl Columns {
    fn of(table: &Table, with_costs: bool) -> anyhow::Result<Self> {
        let find = |column| match with_costs {
            true => table.find(column),
            false => Ok(table.candidates(column).first().copied()),
        };
        let (cost, quality) = (find(COST)?, find(QUALITY)?);
        let key = |place: usize| table.header()[place].key.as_str();
        ensure!(
            !with_costs || cost.and(quality).map(key) != Some(QUALITY.usual()),
            "it has both costs and qualities; keep one column"
        );
        Ok(Self {
            cost,
            quality,
            with_costs,
            is_etx: cost.is_some_and(|place| key(place).contains("etx")),
        })
    }

    /// The column that the costs come from.
    fn priced(&self) -> Option<usize> {
        self.cost.or(self.quality).filter(|_| self.with_costs)
    }

    /// A row's quality, which is 0 if it is dead and 1 if it is not the price, and its cost.
    fn measure(
        &self,
        table: &Table,
        row: &Row,
        unclear: &mut Lines,
    ) -> anyhow::Result<(f64, Option<f64>)> {
        let loosely =
            |place: usize| any_number(row.fields.get(place)?.trim_end_matches(['%', ' ']));
        let (cost, quality) = (self.cost.and_then(loosely), self.quality.and_then(loosely));
        if quality == Some(0.0) || cost == Some(f64::INFINITY) {
            return Ok((0.0, None));
        }
        let Some(place) = self.priced() else {
            let is_clear = match self.quality {
                Some(_) => quality.is_some_and(|quality| quality > 0.0),
                None => cost != Some(0.0),
            };
            if !is_clear {
                unclear.add(row.line, Some(row.text));
            }
            return Ok((1.0, None));
        };
        let number = table.number(row, place)?;
        let measure = match self.cost {
            Some(_) => LinkCost::new(number).map(|_| (1.0, Some(number))),
            None => LinkCost::from_quality(number).map(|_| (number.max(LEAST_QUALITY), None)),
        };
        measure.map_err(|cause| anyhow!("{cause}, or {WITHOUT_COSTS}"))
    }

    fn price(
        &self,
        pairs: &[Pair],
        warnings: &mut Vec<String>,
    ) -> anyhow::Result<Vec<(Node, Node, LinkCost)>> {
        let by_quality = self.priced().is_some() && self.cost.is_none();
        // Where directions never differ, each quality is that of a whole link.
        let is_two_way = by_quality && pairs.iter().any(Pair::differs_by_direction);
        let varies = |pair: &&Pair| pair.cost.varies || pair.qualities.iter().any(|q| q.varies);
        lines(pairs.iter().filter(varies))
            .warn("averaged with other rows for the same link", warnings);
        if is_two_way {
            warnings.push(
                "the qualities differ by direction, so each link costs 1 / (forward × back)".into(),
            );
            let is_one_way = |pair: &&Pair| pair.qualities.iter().any(|way| way.count == 0);
            lines(pairs.iter().filter(is_one_way)).warn(
                "measured one way only, and taken to be as good the other way",
                warnings,
            );
        }
        let link = |pair: &Pair| {
            let [there, back] = pair.qualities.map(Mean::get);
            let [there, back] = [there.or(back), back.or(there)].map(|way| way.unwrap_or(1.0));
            let cost = match pair.cost.get() {
                Some(cost) => LinkCost::new(cost),
                None if is_two_way => LinkCost::from_quality(there * back),
                None => LinkCost::from_quality(there),
            };
            Ok((pair.ends[0], pair.ends[1], cost?))
        };
        pairs.iter().map(link).collect()
    }
}

#[derive(Clone, Copy, Default)]
struct Mean {
    value: f64,
    count: u32,
    varies: bool,
}

impl Mean {
    /// Equal values leave the mean exact.
    fn add(&mut self, value: f64) {
        self.varies |= self.count > 0 && value != self.value;
        self.count += 1;
        self.value += (value - self.value) / f64::from(self.count);
    }

    fn get(self) -> Option<f64> {
        (self.count > 0).then_some(self.value)
    }
}

/// All that the rows say of two nodes.
struct Pair {
    ends: [Node; 2],
    /// The first such row.
    line: u64,
    /// From the lower node, and towards it.
    qualities: [Mean; 2],
    cost: Mean,
}

impl Pair {
    fn is_dead(&self) -> bool {
        self.qualities.iter().any(|way| way.get() == Some(0.0))
    }

    fn differs_by_direction(&self) -> bool {
        let [there, back] = self.qualities.map(Mean::get);
        (there.zip(back)).is_some_and(|(there, back)| (there - back).abs() > 1e-12)
    }
}

#[derive(Default)]
struct Pairs {
    places: HashMap<[Node; 2], usize>,
    all: Vec<Pair>,
}

impl Pairs {
    fn between(&mut self, a: Node, b: Node, line: u64) -> anyhow::Result<&mut Pair> {
        let ends = [a.min(b), a.max(b)];
        let place = self.places.get(&ends).copied().unwrap_or(self.all.len());
        if place == self.all.len() {
            check_links(place + 1)?;
            self.places.insert(ends, place);
            self.all.push(Pair {
                ends,
                line,
                qualities: Default::default(),
                cost: Mean::default(),
            });
        }
        Ok(&mut self.all[place])
    }
}

fn lines<'p>(pairs: impl Iterator<Item = &'p Pair>) -> Lines {
    let mut lines = Lines::default();
    pairs.for_each(|pair| lines.add(pair.line, None));
    lines
}

/// Whether `fields` that were not read as a link look like one, and not like `Run,3`.
fn is_link(links: &LinkTable, columns: &Columns, names: &Names, fields: &[String]) -> bool {
    let [Some(a), Some(b)] = links
        .ends
        .map(|end| fields.get(end).filter(|f| !f.is_empty()))
    else {
        return false;
    };
    let are_nodes =
        (names.has(a) || names.has(b)) && any_number(a).is_some() == any_number(b).is_some();
    let is_number = |place: usize| fields.get(place).is_some_and(|f| any_number(f).is_some());
    match columns.cost.or(columns.quality) {
        // Between spaces, the words of any title are fields.
        Some(place) => is_number(place) && (are_nodes || !links.table.has_spaces_between()),
        None => are_nodes,
    }
}

/// Sorting or joining files leaves a header among the rows, as a link that touches no other.
fn check_no_header_hides(
    table: &Table,
    pairs: &[Pair],
    names: &[String],
    warnings: &mut Vec<String>,
) -> anyhow::Result<()> {
    let mut degrees = vec![0_u32; names.len()];
    (pairs.iter().flat_map(|pair| pair.ends)).for_each(|node| degrees[node as usize] += 1);
    let is_header = |pair: &&Pair| {
        pair.ends.iter().all(|&node| degrees[node as usize] == 1)
            && are_headings(pair.ends.map(|node| &*names[node as usize]))
    };
    if let Some(Pair { line, .. }) = pairs.iter().find(is_header) {
        ensure!(
            table.header_line() > 0,
            "line {line} looks like a header; make it the first line, or put from,to there"
        );
        warnings.push(format!(
            "line {line} looks like a header, but is read as a link; if it is none, remove it"
        ));
    }
    Ok(())
}

/// Warns of a column of shares with zeros in it, which may be qualities under another name.
fn warn_of_zeros(table: &Table, unused: &[usize], warnings: &mut Vec<String>) {
    let has_dead_shares = |&place: &usize| {
        let (mut has_zero, mut has_fraction) = (false, false);
        let are_shares = table.values(place).take(SAMPLE).all(|field| {
            let share = any_number(&field).filter(|share| (0.0..=1.0).contains(share));
            has_zero |= share == Some(0.0);
            has_fraction |= share > Some(0.0);
            share.is_some()
        });
        are_shares && has_zero && has_fraction
    };
    // Each try may read the whole sample.
    if let Some(place) = unused.iter().copied().take(8).find(has_dead_shares) {
        warnings.push(format!(
            "rows with 0 in column {} are links too; if they are dead, call it quality",
            table.list(&[place])
        ));
    }
}

/// Refuses a column of numbers that may be the costs under a name that we do not know.
fn check_no_costs_hide(table: &Table, unused: &[usize], row: &Row) -> anyhow::Result<()> {
    for &place in unused {
        let heading = &table.header()[place];
        let Some(field) = row.fields.get(place).filter(|_| heading.key != "id") else {
            continue;
        };
        let (name, number) = (table.list(&[place]), any_number(field));
        if number.is_some_and(|number| number < 0.0) {
            bail!("column {name} is unknown, and can be no cost; {WITHOUT_COSTS}");
        }
        if number.is_some()
            || field.starts_with(|c: char| c.is_ascii_digit())
            || field.contains("weight")
        {
            let rename = match table.header_line() {
                0 => "add a header that calls it cost or quality",
                _ => "call it cost or quality",
            };
            bail!("column {name} is unknown; {rename}, or {WITHOUT_COSTS}");
        }
    }
    Ok(())
}
