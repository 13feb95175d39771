#![no_main]

use std::time::Duration;

use parikh_analysis::Limits;
use parikh_analysis::smt::Session;

// The solver checks each model itself, and panics at a wrong one.
libfuzzer_sys::fuzz_target!(|text: &str| {
    let limits = Limits { timeout: Duration::from_millis(5), ..Limits::default() };
    match Session::of_script(text) {
        Ok(mut session) => {
            let budget = limits.budget();
            while session.respond(|| budget.clone()).is_some() {}
        }
        Err(fault) => assert!(text.get(fault.span.start..fault.span.end).is_some()),
    }
});
