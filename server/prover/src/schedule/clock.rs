//! The time. WebAssembly has no clock of its own, so there the host supplies one.

#[cfg(not(target_family = "wasm"))]
pub use std::time::Instant;

use std::sync::LazyLock;
use std::time::Duration;

#[cfg(target_family = "wasm")]
pub use hosted::Instant;

/// The time since it was first asked for.
pub fn system_clock() -> Duration {
    static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
    ORIGIN.elapsed()
}

#[cfg(target_family = "wasm")]
mod hosted {
    use std::sync::OnceLock;
    use std::time::Duration;

    use parikh_core::Clock;

    static CLOCK: OnceLock<Clock> = OnceLock::new();

    /// A moment, by the host's clock.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub struct Instant(Duration);

    impl Instant {
        /// The host calls this before all else.
        pub fn set_clock(clock: Clock) {
            CLOCK.get_or_init(|| clock);
        }

        /// This moment.
        pub fn now() -> Self {
            Self(CLOCK.get().expect("the host has set the clock")())
        }

        /// The time since this moment.
        pub fn elapsed(&self) -> Duration {
            Self::now().saturating_duration_since(*self)
        }

        /// The time from `earlier` to this moment, or none.
        pub fn saturating_duration_since(&self, earlier: Self) -> Duration {
            self.0.saturating_sub(earlier.0)
        }
    }

    impl std::ops::Add<Duration> for Instant {
        type Output = Self;

        fn add(self, time: Duration) -> Self {
            Self(self.0 + time)
        }
    }
}
