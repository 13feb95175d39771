#![no_main]

mod editor;

libfuzzer_sys::fuzz_target!(|text: &str| editor::exercise(text, parikh_syntax::Topic::Grammar));
