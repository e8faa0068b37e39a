//! Setting ns-3's attributes, without letting ns-3 abort on a value or ignore it.

use super::driver::ffi;
use crate::settings::Value;
use crate::time::{Duration, nanos};
use anyhow::{Context, bail, ensure};

/// Attributes that the driver sets itself, with the flag to use instead.
const DRIVERS_OWN: [(&str, &str); 4] = [
    ("RtsCtsThreshold", "--rts"),
    ("MinimumRssi", "--range"),
    ("Sensitivity", "--sense-range"),
    ("CcaEdThreshold", "--sense-range"),
];

/// Attributes that define the radio which the measures assume, or that set-up would overwrite.
const FIXED: [&str; 15] = [
    "ns3::TwoRayGroundPropagationLossModel::",
    "ns3::LogDistancePropagationLossModel::",
    "ns3::SpectrumChannel::",
    "ns3::Icmpv6L4Protocol::DAD",
    "ns3::Ipv6::IpForward",
    "ns3::SixLowPanNetDevice::UseMeshUnder",
    "ns3::ThresholdPreambleDetectionModel::",
    "ns3::WifiPhy::",
    "ns3::ConstantRateWifiManager::",
    "ns3::WifiRemoteStationManager::NonUnicastMode",
    "ns3::WifiMac::QosSupported",
    "ns3::Txop::",
    "ns3::TcpSocket::SegmentSize",
    "ns3::TcpSocket::SndBufSize",
    "ns3::TcpSocket::RcvBufSize",
];

/// ns-3's protocols never get past an instant at which one of these is zero.
const PERIODS: [&str; 6] = [
    "HelloInterval",
    "TcInterval",
    "MidInterval",
    "HnaInterval",
    "PeriodicUpdateInterval",
    "SendBuffInterval",
];

/// Makes `value` the default of the attribute `ns3::Class::Name`.
pub(super) fn set(name: &str, value: &str) -> anyhow::Result<()> {
    if let Some((_, flag)) = DRIVERS_OWN
        .iter()
        .find(|(ending, _)| name.ends_with(ending))
    {
        bail!("the scenario sets this itself; use {flag}");
    }
    ensure!(
        !FIXED.iter().any(|start| name.starts_with(start)),
        "the scenario fixes this; use jitroute in a script of your own to change it"
    );
    // ns-3 aborts on a value that it cannot parse, so the common types are read here first.
    let value = match ffi::attribute_type(name).as_str() {
        "" => bail!(
            "ns-3 has no such attribute; check the spelling, and name the class that declares it"
        ),
        "ns3::TimeValue" => {
            let time = Duration::parse(value)?;
            let is_period = PERIODS.iter().any(|ending| name.ends_with(ending));
            ensure!(
                !(is_period && time.is_zero()),
                "a period must be more than zero"
            );
            format!("{}ns", nanos(time))
        }
        "ns3::UintegerValue" => u32::parse(value)?.spell(),
        "ns3::IntegerValue" => value
            .trim()
            .parse::<i64>()
            .context("not a whole number")?
            .to_string(),
        "ns3::DoubleValue" => f64::parse(value)?.spell(),
        "ns3::BooleanValue" => bool::parse(value)?.spell(),
        _ => value.to_owned(),
    };
    ensure!(
        ffi::set_default(name, &value),
        "ns-3 refuses the value '{value}'"
    );
    Ok(())
}
