//! A campaign's settings in plain words.

use super::claim::listed;
use super::figure::number;
use super::selection::Selection;
use super::terms::{attribute, radio_name, setting};
use crate::campaign::Point;
use crate::scenario::values::Traffic;
use crate::time::Duration;

/// Beyond so many values a list is no help, and the campaign file is.
const MOST_TOLD: usize = 12;

/// A setting's name, and its unit if its values are bare numbers.
fn words(name: &str) -> (String, Option<&'static str>) {
    let (words, unit) = match name {
        "density" => ("density", Some("nodes per km²")),
        "height" => ("height of the field", Some("m")),
        "max-speed" => ("top speed", Some("m/s")),
        "min-speed" => ("least speed", Some("m/s")),
        "packet-size" => ("packet size", Some("bytes")),
        "range" => ("range", Some("m")),
        "rate" => ("rate of a flow", None),
        "sense-range" => ("sensing range", Some("m")),
        "side" => ("side of the field", Some("m")),
        "suppress" => ("suppression", Some("copies")),
        "set.ns3::WavelanNetDevice::BasicRate" => ("rate of broadcasts", None),
        _ => (name.rsplit([':', '.']).next().unwrap_or(name), None),
    };
    (words.replace('-', " "), unit)
}

/// A setting as the label of an axis.
pub(super) fn plain_name(name: &str) -> String {
    match words(name) {
        (words, Some(unit)) => format!("{words} ({unit})"),
        (words, None) => words,
    }
}

/// A setting at one value, as the label of a curve or a panel.
pub(super) fn with_value(name: &str, value: &str) -> String {
    match words(name) {
        (words, Some(unit)) if value.parse::<f64>().is_ok() => format!("{words}: {value} {unit}"),
        (words, _) => format!("{words}: {value}"),
    }
}

fn movement(point: &Point) -> Option<String> {
    let flags = point.settings.flags()?;
    Some(match (flags.min_speed, flags.max_speed) {
        _ if flags.movement.0.is_some() => "move as a file says".to_owned(),
        (_, 0.0) => "stand still".to_owned(),
        (0.0, most) => format!("move at up to {most} m/s"),
        (least, most) => format!("move at {least} to {most} m/s"),
    })
}

fn traffic(point: &Point) -> Option<String> {
    let flags = point.settings.flags()?;
    let flows = flags.flows;
    let rate = (flags.rate.0).map_or(String::new(), |rate| format!(" of {rate}"));
    Some(match flags.traffic {
        _ if flags.connections.0.is_some() => "that of a file".to_owned(),
        Traffic::Discovery => format!("{flows} sources that keep looking for new routes"),
        Traffic::Cbr => format!("{flows} steady flows{rate}"),
        Traffic::Expoo => format!("{flows} flows in exponential bursts{rate}"),
        Traffic::Pareto => format!("{flows} flows in Pareto bursts{rate}"),
        Traffic::Crossing => format!("{flows} flows{rate} in and across the centre"),
        Traffic::ManyToOne => format!("{flows} sensors that report to one sink"),
    })
}

fn retry_timer(point: &Point) -> Option<String> {
    let traversal: Duration = attribute(point, "NetTraversalTime")?;
    Some(format!("{} s", number(2.0 * traversal.as_secs_f64())))
}

/// How much was run, and in what scenario.
pub(super) fn describe(points: &Selection<'_>) -> String {
    let counts = || points.points().iter().map(|point| point.runs.len());
    let runs = match (counts().min().unwrap_or(0), counts().max().unwrap_or(0)) {
        (fewest, most) if fewest == most => most.to_string(),
        (fewest, most) => format!("{fewest} to {most}"),
    };
    let plural = if runs == "1" { "" } else { "s" };
    let told = |subject: &str, of: &dyn Fn(&Point) -> Option<String>| {
        let mut values = Vec::new();
        for point in points.points() {
            let value = of(point).filter(|value| !value.is_empty())?;
            if !values.contains(&value) {
                values.push(value);
            }
        }
        let (last, rest) = values.split_last().filter(|_| values.len() <= MOST_TOLD)?;
        Some(match rest {
            [] => format!("{subject} {last}"),
            _ => format!("{subject} {} or {last}", rest.join(", ")),
        })
    };
    let as_set = |name| move |point: &Point| Some(setting(point, name).to_owned());
    let radio = |point: &Point| Some(radio_name(point.settings.flags()?.chosen_radio()).to_owned());
    let extent = [
        Some(format!("Each setting has {runs} finished run{plural}")),
        told("the node count is", &as_set("nodes")),
        told("the duration is", &as_set("duration")),
        told("the radio is", &radio),
    ];
    let sentences = [
        Some(listed(&Vec::from_iter(extent.into_iter().flatten()))),
        told("The nodes", &movement),
        told("The traffic is", &traffic),
        told("A lost flood is repeated after", &retry_timer),
    ];
    Vec::from_iter(sentences.into_iter().flatten()).join(". ") + "."
}

#[test]
fn a_description_has_the_speed_and_the_traffic() {
    let file = "scenario = { max-speed = 3, traffic = 'cbr', flows = 30, rate = '15kbps' }";
    let campaign = crate::campaign::Campaign::parse("c.toml", file).unwrap();
    assert_eq!(
        describe(&Selection::of(&campaign.points())),
        "Each setting has 0 finished runs, the node count is 100, the duration is 10s and the radio \
         is Wi-Fi. The nodes move at up to 3 m/s. The traffic is 30 steady flows of 15kbps."
    );
}
