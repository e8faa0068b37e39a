//! Settings, for ns-3's attributes.

use super::ffi::{Assignment, SettingInfo, SettingKind, Table};
use crate::agent::Networks;
use crate::settings::{ConfigError, Kind, Settings};
use crate::{loadng, saca, wavelan};
use std::net::{Ipv4Addr, Ipv6Addr};

pub(super) fn describe_settings(table: Table) -> Vec<SettingInfo> {
    match table {
        Table::Saca => describe::<saca::Config>(),
        Table::Wavelan => describe::<wavelan::Config>(),
        _ => describe::<loadng::Config>(),
    }
}

pub(super) fn check_setting(table: Table, name: &str, value: &str) -> Result<String, ConfigError> {
    if name == "AttachedNetworks"
        && let Ok(networks) = value.parse::<Networks>()
    {
        match table {
            Table::Loadng6 => networks.check_family::<Ipv6Addr>()?,
            _ => networks.check_family::<Ipv4Addr>()?,
        }
    }
    match table {
        Table::Saca => respell::<saca::Config>(name, value),
        Table::Wavelan => respell::<wavelan::Config>(name, value),
        _ => respell::<loadng::Config>(name, value),
    }
}

/// The defaults with `settings` applied.
pub(super) fn assemble<C: Settings>(settings: &[Assignment]) -> Result<C, ConfigError> {
    let mut config = C::default();
    for Assignment { name, value } in settings {
        config.set(name, value)?;
    }
    Ok(config)
}

fn describe<C: Settings>() -> Vec<SettingInfo> {
    let defaults = C::default();
    let info = |setting: &crate::settings::Setting<C>| SettingInfo {
        name: setting.name.to_owned(),
        kind: match setting.kind {
            Kind::Time => SettingKind::Time,
            Kind::Bool => SettingKind::Bool,
            Kind::Whole => SettingKind::Whole,
            Kind::Real => SettingKind::Real,
            Kind::Rate => SettingKind::Rate,
            Kind::Text => SettingKind::Text,
        },
        help: setting.help().to_owned(),
        initial: setting.value(&defaults),
    };
    C::all().iter().map(info).collect()
}

fn respell<C: Settings>(name: &str, value: &str) -> Result<String, ConfigError> {
    let mut config = C::default();
    config.set(name, value)?;
    config.get(name)
}
