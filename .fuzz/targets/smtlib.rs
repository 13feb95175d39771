#![no_main]

use std::time::Duration;

use parikh_analysis::{Limits, smt};

// The solver checks each model itself, and panics at a wrong one.
libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err(fault) = smt::solve(text, Limits { timeout: Duration::from_millis(5), ..Limits::default() }) {
        assert!(text.get(fault.span.start..fault.span.end).is_some());
    }
});
