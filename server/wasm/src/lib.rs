//! The language server as a WebAssembly module. `editors/vscode/wasm/engine.ts` is its other side.
//!
//! There is one thread, and the worker gives it to the module in turns. A turn sees to the
//! conversation, and then runs one task. Where the worker can take messages in the middle of a call,
//! that run sees to the conversation from its polls. Elsewhere it gets the allowance of its round.
//!
//! A panic ends the module, since WebAssembly does not unwind. The client then starts another.

#![cfg(target_family = "wasm")]

mod files;
mod host;
mod log;
mod memory;
mod turns;
mod worker;

use parikh_analysis::{Instant, Scheduler};
use worker::Channel;

/// Comes before all turns. With `steps` above 0, each computation has so many in place of its time.
#[expect(unsafe_code, reason = "the worker calls it by name")]
#[unsafe(no_mangle)]
pub extern "C" fn start(can_pause: bool, steps: u64) {
    std::panic::set_hook(Box::new(|panic| worker::send(Channel::Panic, &panic.to_string())));
    Instant::set_clock(worker::now);
    parikh_core::set_stack_switch(worker::on_new_stack);
    let scheduler = Scheduler::shared(Some(0));
    if can_pause {
        scheduler.set_attendant(turns::attend);
    }
    turns::begin((steps > 0).then_some(steps));
}

/// Does some work. Gives the milliseconds until there is more, which is infinity if only a message
/// can bring any, or a negative number once the conversation has ended.
#[expect(unsafe_code, reason = "the worker calls it by name")]
#[unsafe(no_mangle)]
pub extern "C" fn turn() -> f64 {
    match turns::turn() {
        turns::Next::After(time) => time.as_secs_f64() * 1000.0,
        turns::Next::OnMessage => f64::INFINITY,
        turns::Next::Never => -1.0,
    }
}
