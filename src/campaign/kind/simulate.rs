//! Simulations in ns-3.

use super::{Spelled, numbers};
use crate::agent::DropReason;
use crate::campaign::measures::{Drops, MeasureKey, Measures};
use crate::loadng::Tuning;
use crate::rate::BitRate;
use crate::scenario::protocol::Configuration;
use crate::scenario::settings::{ATTRIBUTE_PREFIX, Flags, Scenario};
use crate::scenario::values::{Attributes, Metric, Protocol, Radio, Traffic};
use crate::scenario::world::{World, read_files};
use crate::settings::{Settings as _, Value as _};
use anyhow::{Context, ensure};
use serde_json::Value;

/// CPU seconds for one simulated second of 30 flows among 100 nodes, and for discoveries the power of
/// the node count by which they grow.
const WIFI_DISCOVERY: (f64, f64) = (1.6, 2.2);
const WAVELAN_DISCOVERY: (f64, f64) = (0.09, 1.7);
const LR_WPAN_DISCOVERY: (f64, f64) = (0.7, 2.0);
const WIFI_DATA: f64 = 0.75;
const WAVELAN_DATA: f64 = 0.04;
const NS2_DATA: f64 = 0.145;
/// What 30 sensors' reports on standing routes cost, and their tuned floods, beside a second of discoveries.
const REPORT_COST: f64 = 0.04;
const TUNED_FLOOD_COST: f64 = 2.5;
const START_COST: f64 = 0.1;
/// On/off traffic sends for this share of the time.
const DUTY_CYCLE: f64 = 1.0 / 3.0;

/// Each under the name that it was stored by. The first builds let one attribute have two.
pub(super) fn attributes(settings: &Spelled) -> Attributes {
    let attribute = |(key, value): (&String, &String)| {
        Some((
            key.strip_prefix(ATTRIBUTE_PREFIX)?.to_owned(),
            value.clone(),
        ))
    };
    settings.iter().filter_map(attribute).collect()
}

pub(super) fn spell(key: &str, value: &str) -> anyhow::Result<String> {
    ensure!(
        key != "run",
        "run: a campaign numbers its own runs; remove it, and say how many with runs = N"
    );
    let mut scenario = Scenario::default();
    scenario.set(key, value)?;
    let spelled = match key.starts_with(ATTRIBUTE_PREFIX) {
        true => scenario.attributes.into_values().next(),
        // An `auto` stays so until the cell's other settings are known.
        false => Some(scenario.flags.get(key)?),
    };
    spelled.with_context(|| {
        format!("{key} has a key of its own, such as jitter, mode or metric; use that")
    })
}

pub(super) fn resolve(given: &Spelled) -> anyhow::Result<Spelled> {
    let mut scenario = Scenario::default();
    (given.iter()).try_for_each(|(key, value)| scenario.set(key, value))?;
    // The range is part of a run's id, so no file may choose it.
    scenario.flags.note_given("range");
    scenario.flags.validate()?;
    let drain = Configuration::new(&scenario)?.drain;
    let files = read_files(&mut scenario.flags)?;
    let world = World::new(&scenario.flags, files, drain)?;
    // Only ns-3 can check its own attributes.
    #[cfg(feature = "ns3")]
    if !scenario.attributes.is_empty() {
        crate::scenario::simulation::Simulation::prepare(&mut scenario)?;
    }
    let mut settings = scenario.spelled();
    // An attribute keeps the name that the file gave it, which its column and `compare` use.
    let is_attribute = |key: &str| key.starts_with(ATTRIBUTE_PREFIX);
    settings.retain(|key, _| key != "run" && !is_attribute(key));
    settings.extend(
        given
            .clone()
            .into_iter()
            .filter(|(key, _)| is_attribute(key)),
    );
    settings.insert("nodes".to_owned(), world.present.len().to_string());
    Ok(settings)
}

/// The drain stays `auto`: it follows the protocol so that none has its packets cut off.
pub(super) fn put_in_effect(flags: &Flags, settings: &mut Spelled) {
    let chosen = [
        ("metric", flags.chosen_metric().spell()),
        ("rate", flags.flow_rate().spell()),
        ("sense-range", flags.sensing_range().spell()),
    ];
    settings.extend(chosen.map(|(name, value)| (name.to_owned(), value)));
    if flags.connections.0.is_some()
        || matches!(flags.traffic, Traffic::Discovery | Traffic::ManyToOne)
    {
        settings.remove("rate");
    }
    // What the router chooses for itself is part of its tuning.
    settings.retain(|key, _| match key.as_str() {
        "jitter" => flags.jitter.is_set(),
        "suppress" => flags.suppress.is_set(),
        "metric" => flags.metric.is_set() || flags.chosen_metric() != Metric::Lqi,
        _ => true,
    });
}

pub(super) fn arguments(flags: &Flags, settings: &Spelled, run: u32) -> Vec<String> {
    // Under auto tuning, a value that is manual's default is a choice, and must be passed on.
    let is_tuned = flags.tuning == Tuning::Auto;
    let mut defaults = Scenario::default().spelled();
    defaults.retain(|key, _| !(is_tuned && ["jitter", "suppress"].contains(&key.as_str())));
    // So is the range beside a movement file, which may have its own.
    if flags.movement.0.is_some() {
        defaults.remove("range");
    }
    let flags = (settings.iter())
        .filter(|&(key, value)| defaults.get(key) != Some(value))
        .map(|(key, value)| match key.strip_prefix(ATTRIBUTE_PREFIX) {
            Some(attribute) => format!("--set={attribute}={value}"),
            None => format!("--{key}={value}"),
        });
    let start = ["simulate".to_owned()].into_iter();
    start.chain(flags).chain([format!("--run={run}")]).collect()
}

pub(super) fn cost(flags: &Flags) -> f64 {
    let size = f64::from(flags.nodes.0.unwrap_or(100)) / 100.0;
    let load = f64::from(flags.flows.max(1)) / 30.0;
    let period = |rate: BitRate| rate.time_for(flags.packet_size).as_secs_f64();
    let duty = match flags.traffic {
        Traffic::Expoo | Traffic::Pareto => DUTY_CYCLE,
        _ => 1.0,
    };
    // The channel fills up, so work grows more slowly than the rate.
    let pace = (duty * period(BitRate::kbps(15)) / period(flags.flow_rate()).max(1e-6)).sqrt();
    let ((discovery, power), data) = match flags.chosen_radio() {
        Radio::Wifi => (WIFI_DISCOVERY, WIFI_DATA),
        Radio::Wavelan => (WAVELAN_DISCOVERY, WAVELAN_DATA),
        Radio::LrWpan => (LR_WPAN_DISCOVERY, WIFI_DATA),
    };
    // The radio works out each frame at every node, and a flood sends one from each.
    let each_second = match flags.protocol {
        Protocol::Loadng if flags.forces_discoveries() => match (flags.suppress.0, flags.tuning) {
            (Some(0), _) | (None, Tuning::Manual) => discovery * size.powf(power),
            _ => 0.6 * discovery * size.powf(power - 0.8),
        },
        // Routes last, so each sensor floods once. A tree costs it about as much as two reports.
        Protocol::Loadng
            if flags.traffic == Traffic::ManyToOne
                && (flags.tree || flags.tuning == Tuning::Auto) =>
        {
            let report = REPORT_COST * discovery * size.powf(1.5);
            let start = if flags.tree {
                2.0 * report
            } else {
                TUNED_FLOOD_COST * discovery * size
            };
            report / flags.interval.as_secs_f64() + start / flags.duration.as_secs_f64()
        }
        // At worst each report needs a flood, as each packet of discovery traffic does every 2 s.
        Protocol::Loadng if flags.traffic == Traffic::ManyToOne => {
            discovery * size.powf(power) * 2.0 / flags.interval.as_secs_f64()
        }
        // It hardly ever floods.
        Protocol::Ns2AodvDeaf => 0.4 * NS2_DATA * size * pace,
        protocol if protocol.runs_in_ns2() => NS2_DATA * size * pace,
        Protocol::Aodv | Protocol::Dsr => 1.8 * data * size * pace,
        _ => data * size * pace,
    };
    START_COST + each_second * load * flags.duration.as_secs_f64()
}

pub(super) fn measures(output: &Value) -> Measures {
    let groups = Drops::ALL
        .iter()
        .filter(|group| output[group.name()].is_object());
    // The command leaves out what never happened, but a mean needs those zeros.
    let drops = groups.flat_map(|&group| {
        DropReason::ALL.iter().map(move |&reason| {
            let count = output[group.name()][reason.name()].as_f64();
            ((group, reason).key(), Some(count.unwrap_or(0.0)))
        })
    });
    (numbers(output)
        .filter(|(key, _)| key != "nodes")
        .chain(drops))
    .collect()
}
