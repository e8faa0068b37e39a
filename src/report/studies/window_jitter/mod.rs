//! Window jitter on 802.11b: Cordero, Yi and Clausen (2014), section 6.

mod causes;
mod claims;

pub(super) use claims::claims;

use super::jitters::{
    by_nodes, collisions, compensated, ms, plain, under, under_replacing, window,
};
use super::summary::{contrast, means, shortness};
use crate::jitter::Jitter;
use crate::report::Table;
use crate::report::case::Case;
use crate::report::figure::Figure;
use crate::report::selection::Selection;
use crate::report::styles::jitter_name;
use crate::report::terms::Measure::{
    self, ControlPackets, Delivery, DiscoveryDelay, PathHops, RreqPerDiscovery,
};
use crate::report::terms::{Is, JAMMED};
use crate::report::verdict::{Bound, Check};
use crate::scenario::values::Mode;
use crate::time::Duration;

pub(super) const ABOUT: &str = "LOADng finds a route by flooding a request, and each relay waits a \
    random time, its jitter, so that neighbours do not collide. Uniform jitter waits from zero, so a \
    request on a longer path can arrive first. Window jitter sets a least wait to make that rare, and \
    compensated jitter, our own, takes each relay's random share back at the next relay. In \
    shortest-path mode a relay forwards each better copy of a request, and in shortest-delay mode \
    only the first. The wait before a lost flood is repeated counts in the time to \
    a route. The paper states neither its node counts nor the rate of broadcasts, so each is judged \
    by itself. A network that delivers under half of its packets is jammed.";

const NONE: Jitter = Jitter::None;
const UNIFORMS: [Jitter; 2] = [Jitter::Uniform(ms(100)), Jitter::Uniform(ms(200))];
const WINDOWS: [Jitter; 2] = [window(50, 100), window(100, 150)];
const OTHERS: [Jitter; 3] = [NONE, UNIFORMS[0], UNIFORMS[1]];
const JITTERED: [Jitter; 4] = [UNIFORMS[0], UNIFORMS[1], WINDOWS[0], WINDOWS[1]];
const COMPENSATED: Jitter = compensated(50);
/// As long as 802.11's first backoff.
const BACKOFF: Jitter = Jitter::Uniform(Duration::from_micros(620));

const PATH: &[Is] = &[Is::Mode(Mode::ShortestPath)];
const DELAY: &[Is] = &[Is::Mode(Mode::ShortestDelay)];

/// The most nodes that we call sparse, a size in between, and the fewest that we call dense.
const SPARSE: u32 = 50;
const MIDDLING: u32 = 100;
const DENSE: u32 = 150;

/// That floods jam the network under `jitter`.
fn jammed(runs: &Selection<'_>, jitter: Jitter) -> Check {
    let (name, delivery) = plain(runs, jitter, Delivery);
    let quantity = format!("{} with {name}", Delivery.subject());
    Check::new(quantity, &delivery, Bound::Below(JAMMED))
}

pub(super) fn findings(all: &Selection<'_>) -> Vec<Option<String>> {
    let path = all.with(PATH);
    let mut cases = path.cases();
    cases.retain(|case| case.nodes > Some(SPARSE));
    // The paper's main claims are on dense networks, so those lead, at the faster rate first.
    cases.reverse();
    cases.sort_by_key(|case| (case.nodes != Some(DENSE), case.nodes));
    let uniform = ("uniform jitter of 0 to 100 ms", UNIFORMS[0]);
    let window = ("window jitter of 50 to 100 ms", WINDOWS[0]);
    let costs = [ControlPackets, DiscoveryDelay];
    let place = |case: Case, mode| format!("{}, in {mode} mode", case.opening());
    let theirs = |case, mode, measures: &[_]| {
        let runs = all.in_case(case).with(&[Is::Mode(mode)]);
        let [own, rival] = [window, uniform].map(|(name, jitter)| (name, under(&runs, jitter)));
        contrast(&place(case, mode), own, rival, measures)
    };
    let ours = |case, (name, jitter)| {
        let runs = path.in_case(case);
        let rival = format!("{name} that also replaces waiting requests");
        contrast(
            &place(case, Mode::ShortestPath),
            ("compensated jitter", under(&runs, COMPENSATED)),
            (&rival, under_replacing(&runs, jitter)),
            &costs,
        )
    };
    let by_path = |&case: &Case| theirs(case, Mode::ShortestPath, &costs);
    let mut sentences = Vec::from_iter(cases.iter().map(by_path));
    if let Some(&first) = cases.first() {
        let by_delay = theirs(first, Mode::ShortestDelay, &[PathHops, DiscoveryDelay]);
        sentences.extend([by_delay, ours(first, uniform)]);
    }
    sentences.extend(cases.iter().map(|&case| ours(case, window)));
    let rate = match path.rates().iter().any(|case| case.rate.is_some()) {
        true => {
            "The Mb/s are the rate of broadcasts. We chose it and the node counts, as the paper gives none."
        }
        false => {
            "Broadcasts go at 1 Mb/s. We chose that and the node counts, as the paper gives none."
        }
    };
    let has_any = sentences.iter().any(Option::is_some);
    sentences.push(has_any.then(|| rate.to_owned()));
    sentences.push(shortness(all));
    sentences
}

pub(super) fn table(all: &Selection<'_>) -> Option<Table> {
    let path = all.with(PATH);
    let rows = path.cases().into_iter().flat_map(|case| {
        let runs = path.in_case(case);
        let row = |jitter: Jitter, replaces: &str, runs| {
            (
                [case.to_string(), jitter_name(jitter), replaces.to_owned()],
                runs,
            )
        };
        let theirs = [NONE].into_iter().chain(JITTERED);
        let theirs = theirs.map(|jitter| row(jitter, "no", under(&runs, jitter)));
        let like = [UNIFORMS[0], WINDOWS[0]]
            .map(|jitter| row(jitter, "yes", under_replacing(&runs, jitter)));
        let ours = row(COMPENSATED, "yes", under(&runs, COMPENSATED));
        Vec::from_iter(theirs.chain(like).chain([ours]))
    });
    means(
        "Means in shortest-path mode",
        ["Network", "Jitter", "Replaces"],
        rows,
        &[
            (Delivery, "Delivered ÷ sent"),
            (RreqPerDiscovery, "Requests per discovery"),
            (DiscoveryDelay, "Time to a route, s"),
            (PathHops, "Hops"),
            (collisions(all), "Collisions"),
        ],
    )
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    const OVERHEAD: (Measure, &str) = (ControlPackets, "control packets per run");
    const DELIVERY: (Measure, &str) = (Delivery, "delivered ÷ sent");
    const DISCOVERY: (Measure, &str) = (DiscoveryDelay, "time to a route (s)");
    const HOPS: (Measure, &str) = (PathHops, "path length (hops)");
    let collisions = (collisions(all), "collisions per run");
    #[rustfmt::skip]
    let figures = [
        (PATH, DELIVERY, "path-delivery", "Delivery in shortest-path mode (the paper's figure 17a)"),
        (PATH, OVERHEAD, "path-overhead", "Control packets in shortest-path mode (figure 16b)"),
        (PATH, collisions, "path-collisions", "Collisions in shortest-path mode (figure 16a)"),
        (PATH, DISCOVERY, "path-discovery", "Time to a route in shortest-path mode (figure 17b)"),
        (PATH, HOPS, "path-hops", "Path length in shortest-path mode (figure 17c)"),
        (DELAY, collisions, "delay-collisions", "Collisions in shortest-delay mode (figure 18a)"),
        (DELAY, OVERHEAD, "delay-overhead", "Control packets in shortest-delay mode (not drawn in the paper)"),
        (DELAY, DISCOVERY, "delay-discovery", "Time to a route in shortest-delay mode (figure 18b)"),
        (DELAY, HOPS, "delay-hops", "Path length in shortest-delay mode (figure 18c)"),
        (DELAY, DELIVERY, "delay-delivery", "Delivery in shortest-delay mode (not drawn in the paper)"),
    ];
    let drawn = all.with(&[Is::Not(&Is::Jitter(BACKOFF))]);
    let draw = |(runs, measure, name, caption)| by_nodes(&drawn, runs, measure, name, caption);
    figures.map(draw).into()
}
