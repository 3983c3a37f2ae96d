#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| skewrank_fuzz::run("lrs", input));
