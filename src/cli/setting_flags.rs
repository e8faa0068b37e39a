//! The flag for a setting, which has the same names in every command.

use crate::settings::{ConfigError, Kind, Setting};
use anyhow::anyhow;
use clap::Arg;

/// Stored campaigns fix a setting's name, so only its flag can follow the other commands.
fn flag_name(setting: &str) -> &str {
    match setting {
        "seed" => "run",
        same => same,
    }
}

/// The flag's id is the setting's name.
pub(super) fn flag_for<C>(setting: &Setting<C>) -> Arg {
    let flag = Arg::new(setting.name).long(flag_name(setting.name));
    match (setting.name, setting.kind) {
        ("run" | "seed", _) => flag.alias("seed"),
        ("neighbors", _) => flag.alias("neighbours"),
        // `flood --positions` reads the same files.
        ("movement", _) => flag.alias("positions"),
        (_, Kind::Bool) => (flag.num_args(0..=1).require_equals(true))
            .default_missing_value("true")
            .value_name("BOOL"),
        _ => flag,
    }
}

pub(super) fn blame_flag(error: ConfigError) -> anyhow::Error {
    match error {
        ConfigError::Invalid { name, cause } => anyhow!("--{}: {cause}", flag_name(name)),
        other => other.into(),
    }
}
