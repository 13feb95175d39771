//! The user's settings.

use std::time::Duration;

use parikh_analysis::DEFAULT_DEGREE;
use parikh_frontends::HIGHEST_DEGREE;
use serde_json::Value;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Settings {
    pub(crate) timeout: Duration,
    pub(crate) degree: usize,
    pub(crate) inlay_hints: bool,
    pub(crate) code_lens: bool,
    pub(crate) log: bool,
}

impl Settings {
    pub(crate) fn new(timeout: Duration) -> Self {
        Self { timeout, degree: DEFAULT_DEGREE, inlay_hints: true, code_lens: true, log: false }
    }

    /// Takes over the values that are there and make sense. They may stand under `parikh`.
    pub(crate) fn update(&mut self, values: &Value) {
        let values = values.get("parikh").unwrap_or(values);
        if let Some(seconds) = values["timeout"].as_f64()
            && let Ok(timeout) = Duration::try_from_secs_f64(seconds)
            && !timeout.is_zero()
        {
            self.timeout = timeout;
        }
        if let Some(degree) = values["degree"].as_u64().and_then(|number| number.try_into().ok())
            && (1..=HIGHEST_DEGREE).contains(&degree)
        {
            self.degree = degree;
        }
        self.inlay_hints = values["inlayHints"].as_bool().unwrap_or(self.inlay_hints);
        self.code_lens = values["codeLens"].as_bool().unwrap_or(self.code_lens);
        self.log = values["log"].as_bool().unwrap_or(self.log);
    }
}
