//! LOADng that tunes itself, beside the protocols that people know. This study is our own.

use super::summary::means;
use crate::loadng::Tuning;
use crate::report::Table;
use crate::report::claim::{Claim, OURS, listed};
use crate::report::figure::{Figure, Mark, Panel, Series};
use crate::report::sample::Sample;
use crate::report::selection::Selection;
use crate::report::styles::{self, TUNED_LOADNG};
use crate::report::terms::Measure::{
    self, ControlPackets, Delay, Delivery, Duplicates, Optimality, PathHops,
};
use crate::report::terms::{Axis, Is, setting};
use crate::report::verdict::{Bound, Check, Named};
use crate::scenario::values::{Protocol, Radio, Traffic};

pub(super) const ABOUT: &str = "Nodes move at random in five fields, and send UDP packets at a \
    constant rate. LOADng with Tuning=auto, and nothing else set, meets two peers: ns-2's AODV and \
    DSR on WaveLAN, or ns-3's AODV and OLSR on Wi-Fi. On WaveLAN it also carries a lasting load of \
    route discoveries among hundreds of nodes.";

/// Each field's name, and the nodes and flows that tell it from the others.
const FIELDS: [(&str, u32, u32); 5] = [
    ("strip", 50, 20),
    ("square", 60, 30),
    ("drones", 40, 10),
    ("wide", 100, 12),
    ("light", 50, 10),
];

const FLOODS: Is = Is::Traffic(Traffic::Discovery);
const FLOODED_SIZES: [u32; 3] = [200, 400, 1000];

type Entrant = (&'static str, &'static [Is]);

const TUNED: Entrant = ("tuned LOADng", &[Is::Tuning(Tuning::Auto)]);
const DEFAULTS: Entrant = (
    "LOADng's defaults",
    &[Is::Protocol(Protocol::Loadng), Is::Tuning(Tuning::Manual)],
);
const SACA: Entrant = ("SACA", &[Is::Protocol(Protocol::Saca)]);

fn is_on_wavelan(all: &Selection<'_>) -> bool {
    !all.with(&[Is::Radio(Radio::Wavelan)]).points().is_empty()
}

/// AODV comes first.
fn peers(all: &Selection<'_>) -> [Entrant; 2] {
    match is_on_wavelan(all) {
        true => [
            ("ns-2's AODV", &[Is::Protocol(Protocol::Ns2Aodv)]),
            ("ns-2's DSR", &[Is::Protocol(Protocol::Ns2Dsr)]),
        ],
        false => [
            ("ns-3's AODV", &[Is::Protocol(Protocol::Aodv)]),
            ("ns-3's OLSR", &[Is::Protocol(Protocol::Olsr)]),
        ],
    }
}

fn entrants(all: &Selection<'_>) -> [Entrant; 5] {
    let [aodv, other] = peers(all);
    [TUNED, aodv, other, DEFAULTS, SACA]
}

fn style((_, conditions): Entrant) -> usize {
    match conditions {
        [Is::Protocol(protocol), ..] => styles::of_protocol(*protocol).1,
        _ => TUNED_LOADNG,
    }
}

fn fields<'a>(all: &Selection<'a>) -> [(&'static str, Selection<'a>); 5] {
    FIELDS.map(|(name, nodes, flows)| {
        let conditions = [Is::Not(&FLOODS), Is::Nodes(nodes), Is::Flows(flows)];
        (name, all.with(&conditions))
    })
}

fn of(field: &Selection<'_>, (name, conditions): Entrant, measure: Measure) -> Named {
    (name.to_owned(), field.with(conditions).sample(measure))
}

fn lost(field: &Selection<'_>, entrant: Entrant) -> Sample {
    of(field, entrant, Delivery).1.map(|share| 1.0 - share)
}

/// The geometric mean, over the fields, of tuned LOADng's losses ÷ those of the field's better peer.
fn share_of_losses(all: &Selection<'_>) -> Sample {
    let [aodv, other] = peers(all);
    let in_field = |(_, field)| [TUNED, aodv, other].map(|entrant| lost(&field, entrant));
    let losses = Vec::from_iter(fields(all).into_iter().flat_map(in_field));
    Sample::jackknife(&losses, |losses| {
        let against =
            |own: &Sample, peer: &Sample| Some(own.mean_beside(peer)? / peer.mean_beside(own)?);
        let worst = |field: &[Sample]| {
            Some(against(&field[0], &field[1])?.max(against(&field[0], &field[2])?))
        };
        let product: Option<f64> = losses.chunks(3).map(worst).product();
        Some(product?.powf(1.0 / FIELDS.len() as f64))
    })
}

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let [aodv, other] = peers(all);
    let against = |peer, measure: Measure, compare: &dyn Fn(&str, &Named, &Named) -> Check| {
        fields(all).map(|(name, field)| {
            let subject = format!("{} in the {name} field", measure.subject());
            compare(
                &subject,
                &of(&field, TUNED, measure),
                &of(&field, peer, measure),
            )
        })
    };
    let at_most = |limit| {
        move |subject: &str, own: &Named, peer: &Named| {
            Check::ratio(subject, own, peer, Bound::Below(limit))
        }
    };
    let under_floods = |measure: Measure, least| {
        FLOODED_SIZES.map(|nodes| {
            let runs = all.with_if_run(&[FLOODS, Is::Nodes(nodes)]);
            let subject = format!("{} among {nodes} nodes", measure.subject());
            Check::new(subject, &runs.sample(measure), Bound::Above(least))
        })
    };
    let claim =
        |id, statement, checks: Vec<Check>| Claim::new(id, OURS, statement, checks).predicted();
    let mut claims = vec![claim(
        ("delivers-most", "losses"),
        "In every field, tuned LOADng delivers at least what each peer does.",
        [aodv, other]
            .into_iter()
            .flat_map(|peer| against(peer, Delivery, &Check::more))
            .collect(),
    )];
    if is_on_wavelan(all) {
        let share = "geometric mean of its losses ÷ the better peer's";
        claims.extend([
            claim(
                ("half-the-losses", "losses"),
                "Over the five fields, it loses at most half as many packets as each field's better peer.",
                vec![Check::new(share, &share_of_losses(all), Bound::Below(0.5))],
            ),
            claim(
                ("control", "control"),
                "In every field, it sends no more control packets than AODV.",
                against(aodv, ControlPackets, &at_most(1.0)).into(),
            ),
            claim(
                ("delay", "delay"),
                "In every field, its delay is at most 1.5 times AODV's.",
                against(aodv, Delay, &at_most(1.5)).into(),
            ),
            claim(
                ("lasting-floods", "losses"),
                "Under 15 discoveries a second it delivers at least 97%, on routes with an optimality of at least 0.8.",
                [under_floods(Delivery, 0.97), under_floods(Optimality, 0.8)].into_iter().flatten().collect(),
            ),
        ]);
    }
    claims
}

/// The least and the greatest of a value over the fields, each with its field's name.
fn span(
    all: &Selection<'_>,
    value: impl Fn(&Selection<'_>) -> Option<f64>,
    spell: fn(f64) -> String,
) -> Option<String> {
    let values = fields(all).map(|(_, field)| value(&field));
    let mut values: Vec<_> = values.into_iter().collect::<Option<_>>()?;
    values.sort_by(f64::total_cmp);
    let [low, high] = [values[0], values[FIELDS.len() - 1]].map(spell);
    Some(format!("{low} to {high}"))
}

pub(super) fn findings(all: &Selection<'_>) -> Vec<Option<String>> {
    let [aodv, other] = peers(all);
    let delivery =
        |field: &Selection<'_>, entrant| Some(of(field, entrant, Delivery).1.estimate()?.mean);
    let percent = |share| format!("{:.1}%", 100.0 * share);
    let own = span(all, |field| delivery(field, TUNED), percent);
    let better = |field: &Selection<'_>| Some(delivery(field, aodv)?.max(delivery(field, other)?));
    let delivered = own.zip(span(all, better, percent)).map(|(own, better)| {
        format!(
            "Depending on the field, tuned LOADng delivers {own} of the packets, and the better \
             of {} and {} delivers {better}.",
            aodv.0, other.0
        )
    });
    // One field without a loss makes a geometric mean zero, whatever the others are.
    let share = share_of_losses(all)
        .estimate()
        .filter(|share| share.mean > 0.0);
    let share = share.and_then(|share| {
        let (low, high) = share.interval()?;
        Some(format!(
            "It loses {:.2} times as many packets as the better of those two. That is a geometric \
             mean over the fields, with a 95% interval of {:.2} to {high:.2}.",
            share.mean,
            low.max(0.0)
        ))
    });
    let against_aodv = |measure| {
        let ratio = |field: &Selection<'_>| {
            let [own, peer] = [TUNED, aodv].map(|entrant| of(field, entrant, measure).1);
            Some(own.over(&peer)?.value)
        };
        span(all, ratio, |ratio| format!("{ratio:.2}"))
    };
    let price = (against_aodv(ControlPackets).zip(against_aodv(Delay))).map(|(control, delay)| {
        format!(
            "It sends {control} times as many control packets as {}, and has {delay} times its delay.",
            aodv.0
        )
    });
    let floods = all.with(&[FLOODS]);
    let each = floods
        .along(Axis::Nodes)
        .map(|(_, runs)| delivery(&runs, TUNED));
    let least = each
        .collect::<Option<Vec<_>>>()
        .and_then(|each| each.into_iter().reduce(f64::min));
    let flooded = least.map(|least| {
        let sizes = Vec::from_iter(floods.values("nodes").into_iter().map(str::to_owned));
        let share = match least < 1.0 {
            true => format!("at least {}", percent(least)),
            false => "every packet".to_owned(),
        };
        let sizes = listed(&sizes);
        format!("Under a steady load of route discoveries among {sizes} nodes, tuned LOADng delivers {share}.")
    });
    let mut findings = vec![delivered, share, price, flooded];
    for (name, field) in fields(all) {
        findings.extend(entrants(all).map(|rival| {
            let (own, theirs) = delivery(&field, TUNED).zip(delivery(&field, rival))?;
            let (own, more) = (percent(own), (theirs > own).then(|| percent(theirs))?);
            Some(format!(
                "In the {name} field it delivers less than {}, {own} against {more}.",
                rival.0
            ))
        }));
    }
    findings
}

pub(super) fn table(all: &Selection<'_>) -> Option<Table> {
    let rows = fields(all).into_iter().flat_map(|(place, field)| {
        entrants(all).map(|(name, entrant)| ([place, name].map(str::to_owned), field.with(entrant)))
    });
    let floods = all.with(&[FLOODS]);
    let flooded = floods
        .along(Axis::Nodes)
        .map(|(nodes, runs)| ([format!("floods, {nodes} nodes"), TUNED.0.to_owned()], runs));
    let measures = [
        (Delivery, "Delivered ÷ sent"),
        (Delay, "Delay, s"),
        (ControlPackets, "Control packets"),
        (PathHops, "Hops"),
        (Duplicates, "Duplicates"),
    ];
    means(
        "Means",
        ["Field", "Protocol"],
        rows.chain(flooded),
        &measures,
    )
}

/// What each protocol delivers, in a row for each field.
pub(in crate::report) fn deliveries(all: &Selection<'_>) -> Table {
    let row = |(name, field): (&str, Selection<'_>)| {
        let told = |key| {
            field
                .points()
                .first()
                .map_or("", |point| setting(point, key))
        };
        let speeds = format!("{}–{}", told("min-speed"), told("max-speed"));
        let cells = entrants(all).map(|entrant| {
            let percent = of(&field, entrant, Delivery).1.map(|share| 100.0 * share);
            let estimate = percent.estimate()?;
            Some(format!("{:.1} ± {:.1}", estimate.mean, estimate.margin?))
        });
        let labels = [name, told("nodes"), &speeds, told("flows")].map(str::to_owned);
        Vec::from_iter(
            labels
                .into_iter()
                .chain(cells.map(Option::unwrap_or_default)),
        )
    };
    let names = entrants(all).map(|entrant| entrant.0);
    let header = ["field", "nodes", "speed, m/s", "flows"]
        .into_iter()
        .chain(names);
    Table {
        title: "Packets delivered, in per cent".to_owned(),
        header: header.map(str::to_owned).collect(),
        rows: fields(all).map(row).into(),
    }
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    let draw =
        |name, caption: &str, y_label: &str, value: &dyn Fn(&Selection<'_>, Entrant) -> Sample| {
            let series = entrants(all).into_iter().map(|entrant| {
                let point = |(place, (_, field))| {
                    Some(Mark {
                        x: f64::from(place),
                        y: value(&field, entrant).estimate()?,
                        flood_delivery: None,
                    })
                };
                let points: Vec<_> = (0_u8..).zip(fields(all)).filter_map(point).collect();
                Series {
                    label: entrant.0.to_owned(),
                    style: style(entrant),
                    line: points.iter().map(|mark| (mark.x, mark.y.mean)).collect(),
                    points,
                }
            });
            let panel = Panel {
                title: String::new(),
                x_label: "field".to_owned(),
                y_label: y_label.to_owned(),
                y_limit: f64::INFINITY,
                categories: FIELDS.map(|field| field.0.to_owned()).into(),
                series: series.collect(),
            };
            Figure::new(name, caption, [panel])
        };
    vec![
        draw(
            "losses",
            "Packets lost",
            "lost (% of those sent)",
            &|field, entrant| lost(field, entrant).map(|share| 100.0 * share),
        ),
        draw(
            "delay",
            "Delay",
            "end-to-end delay (s)",
            &|field, entrant| of(field, entrant, Delay).1,
        ),
        draw(
            "control",
            "Control packets",
            "control packets per run",
            &|field, entrant| of(field, entrant, ControlPackets).1,
        ),
    ]
}
