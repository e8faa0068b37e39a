//! What the paper on SACA says of its experiments.

use super::causes::{
    blaming_deafness, blaming_lost_packets, blaming_the_metric, blaming_the_pace,
    blaming_the_queue, lead_over,
};
use super::checks::{by_pause, by_traffic, each, level, of, ratio};
use super::{
    AODV, BURST_RATE, BURSTS, CBR, DSR, EXPOO, HEAVY, HOP_COUNT, IS_DEAF, PARETO, SACA, TRAFFIC,
    USUAL_PAUSE, at_rate, parts,
};
use crate::campaign::Point;
use crate::report::claim::{Claim, OURS};
use crate::report::selection::Selection;
use crate::report::terms::Measure::{self, Delay, Delivery, OverheadBytes, OverheadPackets};
use crate::report::terms::{FAST, Is, SLOW};
use crate::report::verdict::{Bound, Cause, Check, Comparison};
use crate::scenario::values::Protocol;

const SOURCE: &str = "Lu and Bhargava 2003, §6";

/// Gives checks a cause of failing.
type Blame<'a> = &'a dyn Fn(Vec<Check>) -> Vec<Check>;

/// The claims on overhead. The paper counts messages and leaves the unit of data open, so they are
/// judged in packets and in bytes.
fn overhead_claims(all: &Selection<'_>, measure: Measure, by_deafness: Blame<'_>) -> [Claim; 4] {
    let (suffix, figure, unit) = match measure {
        OverheadBytes => ("", "overhead-bytes", "bytes"),
        _ => ("-in-packets", "overhead-packets", "packets"),
    };
    let claim = |id: &str, statement: &str, checks: Vec<Check>| {
        let (id, statement) = (
            format!("{id}{suffix}"),
            format!("Counted in {unit}, {statement}"),
        );
        Claim::new((&id, figure), SOURCE, &statement, checks)
    };
    let more = |(traffic, rivals)| each(all, traffic, measure, rivals, Check::more);
    let by_unit = |checks| match measure {
        OverheadBytes => checks,
        _ => Cause::of(
            checks,
            "The unit decides this. An advertisement is longer than AODV's messages, and in bytes \
             the ratio lies between a quarter and a half.",
            ratio(all, &[CBR], OverheadBytes, AODV, Bound::Between(0.25, 0.5)),
        ),
    };
    let steady: [(&[_], _); 2] = [(&[CBR], [AODV, SACA]), (&[CBR], [AODV, DSR])];
    [
        claim(
            "overhead",
            "SACA's overhead is 10% to 15% of the delivered data.",
            blaming_the_pace(
                all,
                level(all, TRAFFIC, measure, SACA, Bound::Between(0.1, 0.15)),
            ),
        ),
        claim(
            "overhead-under-dsr",
            "SACA's overhead is under half of DSR's.",
            blaming_the_pace(all, ratio(all, TRAFFIC, measure, DSR, Bound::Below(0.5))),
        ),
        claim(
            "overhead-of-aodv",
            "AODV has the most overhead under CBR traffic, but less than SACA under bursts.",
            steady
                .into_iter()
                .flat_map(more)
                .chain(by_deafness(more((BURSTS, [SACA, AODV]))))
                .collect(),
        ),
        claim(
            "overhead-under-aodv",
            "SACA's overhead under CBR traffic is about a third of AODV's.",
            by_unit(ratio(all, &[CBR], measure, AODV, Bound::about(1.0 / 3.0))),
        ),
    ]
}

pub(in super::super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let [main, by_rate] = parts(all);
    let mut claims = with_either_aodv(&main);
    if !by_rate.points().is_empty() {
        claims.extend(with_fast_broadcasts(&by_rate));
    }
    claims
}

/// The paper's claims again, as far as the runs at 2 Mb/s reach, and our prediction for those.
fn with_fast_broadcasts(by_rate: &Selection<'_>) -> Vec<Claim> {
    const CHOICE: &str = "Here broadcasts go at 2 Mb/s, with only CBR traffic and pauses of 40 s.";
    let again = claims_of(&by_rate.with(&[Is::Broadcasts(FAST)]), &|checks| checks).into_iter();
    let again = again.map(|claim| claim.narrowed(|check| check.lack.is_none()));
    let again = again.filter(|claim| !claim.checks.is_empty());
    let delivery = |name: &str, who, rate| {
        (
            name.to_owned(),
            at_rate(by_rate, who, rate).sample(Delivery),
        )
    };
    let (subject, own) = (Delivery.subject(), delivery("SACA at 2 Mb/s", SACA, FAST));
    let prediction = Claim::new(
        ("fast-broadcasts", "delivery"),
        OURS,
        "With broadcasts at 2 Mb/s, SACA delivers more than at 1 Mb/s, but less than 1.4 times what AODV does.",
        [
            Check::more(&subject, &own, &delivery("SACA at 1 Mb/s", SACA, SLOW)),
            Check::ratio(
                &subject,
                &own,
                &delivery("AODV", AODV, FAST),
                Bound::Below(1.4),
            ),
        ],
    );
    (again.map(|claim| claim.second_reading("2mbps", CHOICE)))
        .chain([prediction.predicted()])
        .collect()
}

/// The claims on AODV under bursts are judged again with the deaf one, where that is run.
fn with_either_aodv(all: &Selection<'_>) -> Vec<Claim> {
    let judge = |judged| claims_of(&judged, &|checks| blaming_deafness(all, &judged, checks));
    let aware = judge(all.with(&[Is::Not(&IS_DEAF)]));
    let deaf_runs = all.with(&[IS_DEAF]);
    if deaf_runs.points().is_empty() {
        return aware;
    }
    let is_replaced =
        |point: &Point| Is::Protocol(Protocol::Ns2Aodv).fits(point) && BURST_RATE.fits(point);
    let deaf = judge(all.filter(|point| !is_replaced(point)));
    let mut claims = Vec::new();
    for (first, second) in aware.into_iter().zip(deaf) {
        claims.push(first);
        if (second.checks.iter()).any(|check| check.basis.has_any(deaf_runs.points())) {
            claims.push(second.second_reading("deaf", "Here AODV is deaf under bursts."));
        }
    }
    claims
}

fn claims_of(all: &Selection<'_>, by_deafness: Blame<'_>) -> Vec<Claim> {
    let against =
        |measure, rival, compare: Comparison| each(all, TRAFFIC, measure, [SACA, rival], compare);
    let usual = all.with(&[USUAL_PAUSE]);
    let heavy = all.with(HEAVY.1);
    let [saca, hop_count] = [SACA, HOP_COUNT].map(|who| of(&heavy, who, Delivery));
    let over_aodv = |steady, bursty| {
        let lead = |traffic, bound| lead_over(all, traffic, AODV, bound);
        let bursts = BURSTS.iter().flat_map(|&traffic| lead(traffic, bursty));
        (lead(CBR, steady).into_iter()).chain(by_deafness(bursts.collect()))
    };
    let aodv_delivers =
        |traffic, share| level(all, &[traffic], Delivery, AODV, Bound::about(share));
    let mut claims = vec![
        Claim::new(
            ("delivery", "delivery"),
            SOURCE,
            "SACA delivers over 80% of the packets.",
            TRAFFIC.iter().flat_map(|&traffic| {
                let delivers =
                    |runs, who| level(runs, &[traffic], Delivery, who, Bound::Above(0.8));
                let by_hops = delivers(&usual, HOP_COUNT);
                blaming_the_metric(&usual.with(traffic.1), delivers(all, SACA), by_hops)
            }),
        ),
        Claim::new(
            ("delivery-steady", "delivery"),
            SOURCE,
            "How long the nodes pause makes little difference to what SACA, DSR and AODV deliver.",
            [SACA, DSR, AODV]
                .into_iter()
                .flat_map(|who| by_pause(all, who, Delivery, Check::similar)),
        ),
        Claim::new(
            ("delivers-most", "delivery"),
            SOURCE,
            "SACA delivers more packets than DSR and AODV.",
            [DSR, AODV]
                .into_iter()
                .flat_map(|rival| against(Delivery, rival, Check::more)),
        ),
        Claim::new(
            ("dsr-delivery", "delivery"),
            SOURCE,
            "DSR delivers 50% to 60% of the packets.",
            level(all, TRAFFIC, Delivery, DSR, Bound::Between(0.5, 0.6)),
        ),
        Claim::new(
            ("aodv-delivery", "delivery"),
            SOURCE,
            "AODV delivers about 70% of CBR traffic, 20% of exponential bursts and 40% of Pareto bursts.",
            (aodv_delivers(CBR, 0.7).into_iter()).chain(by_deafness(
                (aodv_delivers(EXPOO, 0.2)
                    .into_iter()
                    .chain(aodv_delivers(PARETO, 0.4)))
                .collect(),
            )),
        ),
        Claim::new(
            ("traffic-matters", "delivery"),
            SOURCE,
            "DSR delivers about as much of bursts as of CBR traffic, while AODV delivers less.",
            (by_traffic(all, DSR, Check::similar).into_iter()).chain(by_deafness(by_traffic(
                all,
                AODV,
                Check::less,
            ))),
        ),
        Claim::new(
            ("delivery-over-dsr", "delivery"),
            SOURCE,
            "SACA delivers 50% to 60% more packets than DSR.",
            (TRAFFIC.iter())
                .flat_map(|&traffic| lead_over(all, traffic, DSR, Bound::Between(1.5, 1.6))),
        ),
        Claim::new(
            ("delivery-over-aodv", "delivery"),
            SOURCE,
            "SACA delivers 40% to 400% more packets than AODV.",
            over_aodv(Bound::Between(1.4, 5.0), Bound::Between(1.4, 5.0)),
        ),
        Claim::new(
            ("delivery-over-aodv-by-traffic", "delivery"),
            SOURCE,
            "SACA delivers about 1.4 times what AODV does of CBR traffic, and 2 to 5 times what it does of bursts.",
            over_aodv(Bound::about(1.4), Bound::Between(2.0, 5.0)),
        ),
    ];
    claims.extend(
        [OverheadBytes, OverheadPackets]
            .into_iter()
            .flat_map(|m| overhead_claims(all, m, by_deafness)),
    );
    claims.extend([
        Claim::new(
            ("delay", "delay"),
            SOURCE,
            "Under SACA, a packet takes 1.2 s to 1.9 s on average.",
            blaming_the_queue(&usual, level(all, TRAFFIC, Delay, SACA, Bound::Between(1.2, 1.9))),
        ),
        Claim::new(
            ("delay-under-dsr", "delay"),
            SOURCE,
            "Packets arrive sooner under SACA than under DSR.",
            blaming_lost_packets(all, against(Delay, DSR, Check::less)),
        ),
        Claim::new(
            ("delay-over-aodv", "delay"),
            SOURCE,
            "Packets arrive later under SACA than under AODV.",
            against(Delay, AODV, Check::more),
        ),
        Claim::new(
            ("delay-metric-helps", "delivery"),
            OURS,
            "Under a heavy load of 25 kb/s a flow, SACA delivers more than it does when it routes by hop count.",
            blaming_the_metric(&heavy, vec![Check::more(&Delivery.subject(), &saca, &hop_count)], Vec::new()),
        ).predicted(),
    ]);
    claims
}
