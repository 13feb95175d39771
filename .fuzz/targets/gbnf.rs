#![no_main]

mod foreign;

libfuzzer_sys::fuzz_target!(|text: &str| foreign::exercise(text, "gbnf"));
