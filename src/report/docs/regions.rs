//! The Markdown of each kind of region.

use super::{Edition, headlines, picture, unstated};
use crate::campaign::Kind;
use crate::campaign::{Point, spell_seconds};
use crate::report::claim::{Claim, listed};
use crate::report::escape;
use crate::report::sample::Basis;
use crate::report::selection::Selection;
use crate::report::studies::league;
use crate::report::terms::radio_name;
use crate::report::verdict::Verdict;
use crate::scenario::values::Radio;
use anyhow::{Context, bail, ensure};
use std::collections::{BTreeMap, BTreeSet};

const KINDS: &str = "main-claims, our-claims, unstated, league, costs, findings STUDY NUMBER…, \
                     means STUDY, claims STUDY, cases STUDY or figure STUDY NAME PANEL…, and \
                     perhaps a radio after the study";

pub(super) struct Regions<'a> {
    editions: &'a [Edition],
    /// The figures that the regions so far show, by their names.
    pub(super) figures: BTreeMap<String, String>,
}

impl Edition {
    fn runs(&self) -> Basis {
        Basis::of(self.points().points().iter().copied())
    }

    /// The radio and the scale.
    fn label(&self) -> String {
        let radio = self.radio.map_or("No radio", radio_name);
        format!("{radio}, {} scale", self.scale.name())
    }

    /// What to say of the runs that ns-2 crashed in, if there are any.
    fn crashes(&self) -> Option<String> {
        let (crashes, label) = (self.results.failures().count(), self.label());
        (crashes > 0).then(|| {
            format!(
                "*{label}: ns-2 crashed in {crashes} of the study's runs, which no mean counts.*"
            )
        })
    }

    /// What to say of it, unless all its runs are done.
    fn shortfall(&self) -> Option<String> {
        let (runs, label) = (self.runs(), self.label());
        match runs.done() {
            _ if runs.is_whole() => None,
            0 => Some(format!("*{label}: not run yet.*")),
            done => Some(format!(
                "*{label}: only {done} of the study's {} runs are done.*",
                runs.planned()
            )),
        }
    }
}

pub(super) fn table(
    header: &[impl AsRef<str>],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> String {
    let header = Vec::from_iter(header.iter().map(AsRef::as_ref));
    let rows = rows
        .into_iter()
        .map(|row| format!("\n| {} |", row.join(" | ")));
    let rule = "---|".repeat(header.len());
    format!(
        "| {} |\n|{rule}{}",
        header.join(" | "),
        String::from_iter(rows)
    )
}

fn paragraphs(parts: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(parts).join("\n\n")
}

impl<'a> Regions<'a> {
    pub(super) fn new(editions: &'a [Edition]) -> Self {
        let figures = BTreeMap::new();
        Self { editions, figures }
    }

    fn points(&self) -> Selection<'a> {
        Selection::of((self.editions.iter()).flat_map(|edition| &edition.results.points))
    }

    /// How many runs are done, and how many there are. One that two studies share counts once.
    pub(super) fn runs(&self) -> (usize, usize) {
        let runs = Basis::of(self.points().points().iter().copied());
        (runs.done(), runs.planned())
    }

    /// The region that `words` ask for, on a page that finds the figures in `folder`.
    pub(super) fn render(&mut self, words: &[&str], folder: &str) -> anyhow::Result<String> {
        let (kind, study, rest) = match words {
            ["main-claims"] => return headlines::of_the_papers(self.editions),
            ["our-claims"] => return Ok(headlines::of_ours(self.editions)),
            ["unstated"] => return unstated::table_of(self.editions),
            ["league"] => {
                let all = super::find(self.editions, "league", None)?.points();
                let means = league::deliveries(&all);
                let rows = table(&means.header, means.rows);
                return Ok(format!("{}, ± their 95% margins:\n\n{rows}", means.title));
            }
            ["costs"] => return Ok(self.costs()),
            [kind, study, rest @ ..] => (*kind, *study, rest),
            _ => bail!("unknown region; use {KINDS}"),
        };
        let radio = rest.first().and_then(|word| word.parse::<Radio>().ok());
        let is_meant = |edition: &&Edition| {
            edition.study.name == study && (radio.is_none() || edition.radio == radio)
        };
        let editions = Vec::from_iter(self.editions.iter().filter(is_meant));
        ensure!(
            !editions.is_empty(),
            "there is no study '{study}', or none on that radio"
        );
        match (kind, &rest[usize::from(radio.is_some())..]) {
            ("findings", numbers) => findings(&editions, numbers),
            ("cases", []) => headlines::by_case(editions[0]),
            ("means", []) => means(&editions),
            ("claims", []) => Ok(claims(&editions)),
            ("figure", [name, panels @ ..]) if !panels.is_empty() => {
                self.figure(editions[0], folder, name, panels)
            }
            _ => bail!("unknown region; use {KINDS}"),
        }
    }

    /// Which releases of ns the runs were made in.
    fn releases(&self) -> Option<String> {
        let points = self.points();
        let runs = || {
            points
                .points()
                .iter()
                .flat_map(|point: &&Point| &point.runs)
        };
        let ns3 = runs().filter(|run| run.job.settings.kind() == Kind::Simulate);
        let ns3 = ns3.filter_map(|run| run.build.ns3_version.as_ref());
        let releases = ns3.chain(runs().filter_map(|run| run.job.ns2_version.as_ref()));
        let releases = BTreeSet::from_iter(releases).into_iter().rev();
        let releases = listed(&Vec::from_iter(
            releases.map(|release| format!("ns-{release}")),
        ));
        (!releases.is_empty()).then(|| format!("The simulations ran in {releases}."))
    }

    fn costs(&self) -> String {
        let rows = self.editions.iter().map(|edition| {
            let (name, cost) = (edition.study.name, edition.results.campaign.cost());
            let runs = edition.runs().planned().to_string();
            vec![
                format!("`{name}`"),
                edition.label(),
                runs,
                spell_seconds(cost),
            ]
        });
        let costs = table(&["Study", "Run on", "Runs", "Estimated CPU time"], rows);
        paragraphs([costs].into_iter().chain(self.releases()))
    }

    /// One picture of `panels`, as far as they have runs.
    fn figure(
        &mut self,
        edition: &Edition,
        folder: &str,
        name: &str,
        panels: &[&str],
    ) -> anyhow::Result<String> {
        ensure!(
            name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-'),
            "a figure's name has only letters, digits and hyphens"
        );
        let mut parts = Vec::new();
        if let Some((picture, caption)) = picture::draw(edition, panels)? {
            let earlier = self.figures.insert(name.to_owned(), picture.clone());
            ensure!(
                earlier.is_none_or(|earlier| earlier == picture),
                "another figure is named '{name}'; rename one"
            );
            parts.push(format!(
                "<img src=\"{folder}/{name}.svg\" alt=\"{}\">",
                escape(&caption)
            ));
        }
        parts.extend(
            [edition.shortfall(), edition.crashes()]
                .into_iter()
                .flatten(),
        );
        Ok(paragraphs(parts))
    }
}

/// A report's opening sentences, or those with `numbers`. Its tallies are left out, as they count
/// variants of one claim as many.
fn findings(editions: &[&Edition], numbers: &[&str]) -> anyhow::Result<String> {
    let of = |edition: &&Edition| {
        let mut found = (edition.study.findings)(&edition.points());
        if !numbers.is_empty() {
            let pick = |number: &&str| {
                let index = number.parse::<usize>().ok().and_then(|n| n.checked_sub(1));
                let sentence = index.and_then(|index| found.get(index).cloned());
                sentence.with_context(|| format!("the study has no finding '{number}'"))
            };
            found = numbers.iter().map(pick).collect::<anyhow::Result<_>>()?;
        }
        let found = Vec::from_iter(found.into_iter().flatten());
        let sentences = format!("- {}", found.join("\n- "));
        Ok(match editions {
            _ if found.is_empty() => edition.shortfall().unwrap_or_default(),
            [_] => sentences,
            _ => format!("**{}.**\n\n{sentences}", edition.label()),
        })
    };
    Ok(paragraphs(
        editions
            .iter()
            .map(of)
            .collect::<anyhow::Result<Vec<_>>>()?,
    ))
}

fn means(editions: &[&Edition]) -> anyhow::Result<String> {
    let of = |edition: &&Edition| {
        let means = edition.section.tables.first();
        let means = means.context("this study has no table of means")?;
        let is_blank = (means.rows.iter()).all(|row| row.last().is_some_and(String::is_empty));
        let (label, title) = (edition.label(), &means.title);
        let rows = table(&means.header, means.rows.clone());
        Ok(match is_blank {
            true => format!("*{label}: the runs for a table of means are not done yet.*"),
            false => format!("**{label}.** {title}, ± their 95% margins:\n\n{rows}"),
        })
    };
    Ok(paragraphs(
        editions
            .iter()
            .map(of)
            .collect::<anyhow::Result<Vec<_>>>()?,
    ))
}

/// A claim's statement, after a word on whose it is.
fn marked(claim: &Claim) -> String {
    let mark = claim.mark().map(|mark| format!("*{mark}* "));
    mark.unwrap_or_default() + &claim.statement
}

/// A row for each claim, with a column for each radio.
fn claims(editions: &[&Edition]) -> String {
    let cell = |claim: &Claim| {
        let standing = claim.standing();
        let Some((verdict, check)) = standing.verdict().zip(claim.deciding()) else {
            return standing.to_string();
        };
        let found = match verdict {
            Verdict::DoesNotHold if claim.checks.len() > 1 => {
                let (failed, checks) = (claim.failed().count(), claim.checks.len());
                let extent = match claim.started().count() {
                    started if started == checks => format!("its {checks} checks"),
                    started => format!("the {started} of its {checks} checks that have runs"),
                };
                format!("It fails {failed} of {extent}. {}", check.sentence)
            }
            _ => check.sentence.clone(),
        };
        let cause = claim.cause().map(|cause| format!("<br>*{cause}*"));
        format!("**{standing}**<br>{found}{}", cause.unwrap_or_default())
    };
    let rows = editions[0].section.claims.iter().map(|claim| {
        let cells = editions.iter().map(|edition| {
            let same = edition.claim(&claim.id);
            same.map_or("does not arise on this radio".to_owned(), cell)
        });
        [marked(claim)].into_iter().chain(cells).collect()
    });
    let columns = editions.iter().map(|edition| match edition.radio {
        Some(_) => edition.label(),
        None => "Verdict".to_owned(),
    });
    table(
        &Vec::from_iter(["Claim".to_owned()].into_iter().chain(columns)),
        rows,
    )
}
