//! The HTML of a report. Every text that is not this file's own passes through [`escape`].

use super::claim::Claim;
use super::figure::{Figure, Mark, Panel, spell};
use super::sample::Lack;
use super::verdict::{Check, Verdict};
use super::{STUDIES, Section, Table, escape, svg};
use crate::campaign::Results;
use std::collections::BTreeSet;

/// The most failures, and the most warnings, that the page lists.
const MOST_LISTED: usize = 50;

const METHOD: &str = "A value is a mean over the runs that define it, ± the margin of its 95% Student \
    interval. A ratio divides one mean by another, and has Fieller's 95% interval in brackets. Differences and \
    ratios are paired by run. A claim that lists node counts or rates of broadcasts is judged at each by \
    itself. Only those on graphs are averaged over the node counts. A check holds \
    if its whole interval is in the claimed range, and does not hold if none of it is. It is \
    inconclusive otherwise, and always with fewer than three runs, unless it is exact. A claim is \
    as good as its worst check. A verdict speaks only for the settings that were run. An \
    exploratory claim was written with or after its runs, so they cannot confirm it.";

const BARS: &str = "Error bars are 95% Student intervals over the runs that define the measure, which \
    the numbers under each panel count. A point from one run has none, and a bar with no cap is cut \
    where its measure ends, as at zero. A hollow marker is a network that floods have jammed: it \
    delivers under half of its packets. Each panel is also a file in figures/.";

/// Keeps a picture under a name.
type Keep<'a> = dyn FnMut(&str, String) + 'a;

pub(super) fn render(
    results: &Results,
    sections: &[Section],
    keep: &mut Keep<'_>,
) -> anyhow::Result<String> {
    let title = results.campaign.title.as_deref();
    let title = escape(title.unwrap_or("A jitroute campaign"));
    let style = include_str!("style.css");
    let mut html = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{title}</h1>\n"
    );
    let is_alone = sections.len() == 1;
    if !is_alone {
        let link = |s: &Section| format!("<a href=\"#{}\">{}</a>", s.name, escape(&s.title));
        html += &format!(
            "<nav>{}</nav>\n",
            String::from_iter(sections.iter().map(link))
        );
    }
    html += "<p class=\"note\">Bars, brackets and ± give 95% intervals. \
             The end of the page says <a href=\"#method\">how to read it</a>.</p>\n";
    for warning in cautions(results, sections) {
        html += &paragraph("warning", &warning);
    }
    for section in sections {
        if !is_alone {
            html += &format!(
                "<h2 id=\"{}\">{}</h2>\n",
                section.name,
                escape(&section.title)
            );
        }
        html += &match section.claims.is_empty() {
            true => grid(section, keep)?,
            false => study(section, keep)?,
        };
    }
    html += "<h2 id=\"method\">How to read this page</h2>\n";
    html += &paragraph("note", BARS);
    if sections.iter().any(|section| !section.claims.is_empty()) {
        html += &paragraph("note", METHOD);
    }
    Ok(html + &provenance(results) + "</body>\n</html>\n")
}

fn paragraph(class: &str, text: &str) -> String {
    format!("<p class=\"{class}\">{}</p>\n", escape(text))
}

fn tables(section: &Section) -> String {
    let titled = |table: &Table| format!("<h3>{}</h3>\n{}", escape(&table.title), numbers(table));
    section.tables.iter().map(titled).collect()
}

/// A section with no claims.
fn grid(section: &Section, keep: &mut Keep<'_>) -> anyhow::Result<String> {
    let mut html = paragraph("note", &section.notes.join(" ")) + "<div class=\"gallery\">\n";
    for one in &section.figures {
        html += &figure(&section.name, one, keep)?;
    }
    Ok(html + "</div>\n" + &tables(section))
}

/// Each figure with its claims beside it. The first also has what the study is and what it found.
fn study(section: &Section, keep: &mut Keep<'_>) -> anyhow::Result<String> {
    let claims = |is_here: &dyn Fn(&str) -> bool| {
        let here = section.claims.iter().filter(|claim| is_here(claim.figure));
        String::from_iter(here.map(claim))
    };
    let findings = section
        .findings
        .iter()
        .map(|text| paragraph("finding", text));
    let mut opening = Some(format!(
        "<div class=\"found\">\n<h3>What was found</h3>\n{}</div>\n<h3>What was tried</h3>\n{}{}",
        String::from_iter(findings),
        paragraph("about", section.about),
        paragraph("note", &section.notes.join(" "))
    ));
    let papers = section
        .papers()
        .map(|papers| format!("This study repeats {papers}."));
    let mut html = papers.map_or(String::new(), |text| paragraph("note", &text));
    for one in &section.figures {
        let (picture, claims) = (
            figure(&section.name, one, keep)?,
            claims(&|f| f == one.name),
        );
        let opening = opening.take().unwrap_or_default();
        html += &format!("<section>\n{picture}<div>\n{opening}{claims}</div>\n</section>\n");
    }
    html += &opening.unwrap_or_default();
    let others = claims(&|name| section.figures.iter().all(|one| one.name != name));
    if !others.is_empty() {
        html += &format!("<h3>Claims with no figure</h3>\n{others}");
    }
    Ok(html + &tables(section))
}

/// What a reader must know before trusting the numbers.
pub(super) fn cautions(results: &Results, sections: &[Section]) -> Vec<String> {
    let claims = sections
        .iter()
        .flat_map(|s| s.claims.iter().map(|c| (&s.name, c)));
    let claims = Vec::from_iter(claims);
    let mut cautions = results.campaign.cautions();
    let failed = results.failures().count();
    if failed > 0 {
        cautions.push(format!(
            "Failed runs: {failed}. They are in no mean, and the report's end lists them."
        ));
    }
    if results.points.iter().any(|point| point.missing > 0) {
        cautions.push(
            "The campaign is unfinished. The command that started it does the rest.".to_owned(),
        );
    }
    cautions.extend(results.faults().map(|(fault, count)| fault.caution(count)));
    if results.builds().len() > 1 {
        cautions
            .push("The runs come from different builds, which the report's end lists.".to_owned());
    }
    for lack in [Lack::SeveralSettings, Lack::NoSetting, Lack::Scale] {
        let lacking = claims
            .iter()
            .filter(|(_, claim)| claim.lack() == Some(lack));
        let names: Vec<_> = lacking
            .map(|(study, claim)| format!("{study}/{}", claim.id))
            .collect();
        if !names.is_empty() {
            let (cause, names) = (lack.cause(), names.join(", "));
            cautions.push(format!("Not judged in full, as {cause}: {names}."));
        }
    }
    if let Some(study) = results
        .campaign
        .study
        .as_ref()
        .filter(|_| claims.is_empty())
    {
        let names: Vec<_> = STUDIES.iter().map(|study| study.name).collect();
        cautions.push(format!(
            "No claims are judged: the study '{study}' is none of {}.",
            names.join(", ")
        ));
    }
    cautions
}

fn class(verdict: Verdict) -> String {
    verdict.to_string().replace(' ', "-")
}

fn badge(claim: &Claim) -> String {
    let standing = claim.standing();
    let class = standing.verdict().map_or("unjudged".to_owned(), class);
    format!("<span class=\"verdict {class}\">{standing}</span>")
}

/// A claim's verdict at each node count and rate, beside what is delivered there.
fn cases(claim: &Claim) -> String {
    let rows = claim.cases().into_iter().map(|(case, claim)| {
        let (badge, delivered) = (badge(&claim), claim.basis().delivered().unwrap_or_default());
        format!("<tr><td>{case}</td><td>{badge}</td><td>{delivered}</td></tr>\n")
    });
    match String::from_iter(rows) {
        rows if rows.is_empty() => rows,
        rows => format!(
            "<table class=\"cases\">\n<tr><th>Case</th><th>Verdict</th><th>State of the network</th></tr>\n\
             {rows}</table>\n"
        ),
    }
}

fn claim(claim: &Claim) -> String {
    let mut html = format!(
        "<article class=\"claim\">\n<p>{} {}{} \
         <small>{}</small></p>\n",
        badge(claim),
        claim
            .mark()
            .map_or(String::new(), |mark| format!("<em>{mark}</em> ")),
        escape(&claim.statement),
        escape(claim.source)
    );
    html += &cases(claim);
    if let Some((check, cause)) = claim.deciding().zip(claim.cause()) {
        html += &paragraph("cause", &check.sentence);
        html += &paragraph("cause", &cause);
    }
    html += &format!(
        "<details><summary>What was measured</summary>\n{}",
        checks(&claim.checks)
    );
    for cause in claim.shown_causes() {
        html += &format!(
            "<p>The cause rests on this:</p>\n{}",
            checks(&cause.evidence)
        );
    }
    html + "</details>\n</article>\n"
}

fn checks(checks: &[Check]) -> String {
    let item = |check: &Check| {
        let [sentence, remark] = [&check.sentence, &check.remark].map(|text| escape(text));
        let class = class(check.verdict);
        format!("<li class=\"{class}\">{sentence} <small>({remark})</small></li>\n")
    };
    format!(
        "<ul>\n{}</ul>\n",
        String::from_iter(checks.iter().map(item))
    )
}

fn figure(section: &str, figure: &Figure, keep: &mut Keep<'_>) -> anyhow::Result<String> {
    let (caption, scale) = (escape(&figure.caption), figure.y_range());
    let is_alone = figure.panels.len() == 1;
    let legend = svg::legend(&Vec::from_iter(&figure.panels), 1)?.filter(|_| !is_alone);
    let legend = legend.map(|legend| format!("<div class=\"legend\">{legend}</div>\n"));
    let mut html = format!(
        "<figure>\n<figcaption>{caption}</figcaption>\n{}<div class=\"panels\">\n",
        legend.unwrap_or_default()
    );
    for (number, panel) in (1..).zip(&figure.panels) {
        let name = format!("{section}-{}-{number}", figure.name);
        let chart = svg::chart(panel, scale)?;
        let file = svg::join(None, std::slice::from_ref(&chart), &[panel])?;
        let picture = if is_alone { file.clone() } else { chart };
        keep(&name, file);
        let label = escape(&format!(
            "{}: {} by {}",
            panel.title, panel.y_label, panel.x_label
        ));
        html += &format!(
            "<div><div role=\"img\" aria-label=\"{label}\">{picture}</div>\
             <details><summary>The numbers in {name}.svg</summary>{}</details></div>\n",
            numbers(&tabulate(panel))
        );
    }
    Ok(html + "</div>\n</figure>\n")
}

fn tabulate(panel: &Panel) -> Table {
    let is_flooded = panel.marks().any(|mark| mark.flood_delivery.is_some());
    let delivered = |mark: &Mark| {
        let jam = if mark.is_jammed() { ", jammed" } else { "" };
        Some(format!("{:.1}%{jam}", 100.0 * mark.flood_delivery?))
    };
    let rows = panel.series.iter().flat_map(|series| {
        series.points.iter().map(move |mark| {
            let runs = mark.y.samples.to_string();
            let cells = [
                series.label.clone(),
                panel.x_name(mark.x),
                spell(mark.y),
                runs,
            ];
            cells.into_iter().chain(delivered(mark)).collect()
        })
    });
    let header = ["", &panel.x_label, &panel.y_label, "runs"].into_iter();
    let header = header.chain(is_flooded.then_some("delivered"));
    Table {
        title: panel.title.clone(),
        header: header.map(str::to_owned).collect(),
        rows: rows.collect(),
    }
}

fn numbers(table: &Table) -> String {
    let row = |tag: &str, cells: &[String]| {
        let cells = cells
            .iter()
            .map(|cell| format!("<{tag}>{}</{tag}>", escape(cell)));
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    let rows: String = table.rows.iter().map(|cells| row("td", cells)).collect();
    format!(
        "<div class=\"scroll\"><table>\n{}{rows}</table></div>\n",
        row("th", &table.header)
    )
}

fn provenance(results: &Results) -> String {
    let builds: Vec<_> = results.builds().iter().map(ToString::to_string).collect();
    let mut html = "<h2 id=\"runs\">What was run</h2>\n".to_owned();
    if !builds.is_empty() {
        html += &format!("<p>Build {}.</p>\n", escape(&builds.join(" and ")));
    }
    let releases = results
        .runs()
        .filter_map(|run| run.job.ns2_version.as_ref());
    for release in BTreeSet::from_iter(releases) {
        html += &format!("<p>ns-2's protocols ran in ns-{}.</p>\n", escape(release));
    }
    html += "<p>runs.csv has every run, and summary.csv every mean.</p>\n";
    let failures = results
        .failures()
        .map(|failure| format!("{}\n{}", failure.command, failure.message));
    html += &listing("Failed runs", failures.collect());
    let warnings: BTreeSet<_> = results
        .runs()
        .flat_map(|run| run.warnings.clone())
        .collect();
    html += &listing("Warnings", warnings.into_iter().collect());
    let source = escape(&results.campaign.source);
    html + &format!("<details><summary>The campaign file</summary><pre>{source}</pre></details>\n")
}

fn listing(title: &str, items: Vec<String>) -> String {
    let shown = items.iter().take(MOST_LISTED);
    let shown: String = shown
        .map(|item| format!("<pre>{}</pre>\n", escape(item)))
        .collect();
    match items.len() {
        0 => String::new(),
        1..=MOST_LISTED => format!("<h3>{title}</h3>\n{shown}"),
        count => format!("<h3>{title}: the first {MOST_LISTED} of {count}</h3>\n{shown}"),
    }
}
