#![no_main]

#[path = "../../tests/fuzzed/agents.rs"]
mod agents;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| agents::check::<jitroute::saca::Saca, _>(bytes));
