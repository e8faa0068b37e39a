//! From a scenario's settings to the ns-3 attributes of its protocol.

use super::settings::{LONGEST_RUN, Scenario};
use super::values::{Attributes, Metric, Protocol};
use crate::metric::LinkMetric;
use crate::settings::Settings;
use crate::time::Duration;
use crate::{loadng, saca};
use anyhow::{Context, ensure};

const LEAST_DRAIN: Duration = Duration::from_secs(2);

impl Protocol {
    /// The ns-3 class that holds the protocol's attributes.
    pub(crate) const fn class(self) -> &'static str {
        match self {
            Self::Loadng => "ns3::loadng::RoutingProtocol",
            Self::Saca => "ns3::saca::RoutingProtocol",
            Self::Aodv => "ns3::aodv::RoutingProtocol",
            Self::Dsdv => "ns3::dsdv::RoutingProtocol",
            Self::Dsr => "ns3::dsr::DsrRouting",
            Self::Olsr => "ns3::olsr::RoutingProtocol",
        }
    }
}

/// How ns-3 is to be configured for a scenario.
#[derive(Clone, Debug)]
pub(crate) struct Configuration {
    /// By full name. Those of jitroute's protocols are checked; only ns-3 can check the rest.
    pub(crate) attributes: Attributes,
    pub(crate) drain: Duration,
    /// The protocol's own warnings about its settings.
    pub(crate) advice: Vec<String>,
}

impl Configuration {
    pub(crate) fn new(scenario: &Scenario) -> anyhow::Result<Self> {
        let flags = &scenario.flags;
        let class = flags.protocol.class();
        let (mut own, mut attributes) = (Attributes::new(), Attributes::new());
        for (name, value) in &scenario.attributes {
            match name.rsplit_once("::").unwrap_or((class, name)) {
                (owner, bare) if owner == class => own.insert(bare.to_owned(), value.clone()),
                (owner, _) => {
                    let protocol = flags.protocol;
                    let is_rival = Protocol::ALL.iter().any(|other| other.class() == owner);
                    ensure!(
                        !is_rival,
                        "--set {name}: the protocol is {protocol}; remove it, or change --protocol"
                    );
                    attributes.insert(name.clone(), value.clone())
                }
            };
        }
        let (mut drain, mut advice) = (LEAST_DRAIN, Vec::new());
        match flags.protocol {
            Protocol::Loadng => {
                let mut config = loadng::Config {
                    jitter: flags.jitter,
                    flooding_mode: flags.mode.into(),
                    replace_waiting_rreq: flags.replace,
                    link_metric: match flags.chosen_metric() {
                        Metric::Random | Metric::Quality => LinkMetric::Custom,
                        Metric::Etx => LinkMetric::Etx,
                        Metric::Hops | Metric::Delay => LinkMetric::Hops,
                    },
                    ..loadng::Config::default()
                };
                (own, advice) = complete(&mut config, &own)?;
                // Cut short, a slow jitter would make fewer retries and so look cheaper.
                drain = drain.max(config.longest_discovery());
            }
            Protocol::Saca => {
                own.insert("Metric".to_owned(), flags.chosen_metric().to_string());
                (own, advice) = complete(&mut saca::Config::default(), &own)?;
            }
            _ => {}
        }
        attributes.extend(
            own.into_iter()
                .map(|(name, value)| (format!("{class}::{name}"), value)),
        );
        let drain = flags.drain.0.unwrap_or(drain);
        ensure!(
            drain <= LONGEST_RUN,
            "--drain: one discovery could last {} s, beyond the limit; shorten the jitter or the retries, or set --drain",
            drain.as_secs()
        );
        Ok(Self {
            attributes,
            drain,
            advice,
        })
    }
}

/// Applies `changes` to `config`, and returns all its settings and its warnings.
fn complete<C: Settings>(
    config: &mut C,
    changes: &Attributes,
) -> anyhow::Result<(Attributes, Vec<String>)> {
    for (name, value) in changes {
        config.set(name, value).context("--set")?;
    }
    let advice = config.validate().context("--set")?;
    let settings = C::all()
        .iter()
        .map(|s| (s.name.to_owned(), s.value(config)));
    Ok((settings.collect(), advice))
}
