//! The agents and their wire format, in many-node networks on virtual time. Needs no ns-3.

mod churn;
mod ipv4_names;
mod loadng;
mod network;
mod properties;
mod rfc5444;
mod saca;
