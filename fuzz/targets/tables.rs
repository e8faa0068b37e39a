#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| jitroute::fuzz_table(bytes));
