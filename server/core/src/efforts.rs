//! The efforts that can be tuned. None bears on whether a result is right, only on how soon it comes
//! and on how much is decided. Each says what it trades.

/// The steps that a task gets in its first round. More spares a few restarts, and makes an easy
/// claim wait longer behind hard ones.
pub const FIRST_ROUND: u64 = 150_000;
/// A run lends its thread once it has had so many times the allowance of the task that waits. More
/// wastes fewer steps on restarts, and makes that task wait longer.
pub const PATIENCE: u64 = 8;
