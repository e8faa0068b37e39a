#![no_main]

#[allow(dead_code)]
#[path = "../../tests/fuzzed/parsers.rs"]
mod parsers;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| parsers::advertisement(bytes));
