//! What the worker does for the module.

#![expect(unsafe_code, reason = "imports cannot be declared without it")]

use std::ffi::c_void;
use std::time::Duration;

/// What a text between the two is.
#[derive(Clone, Copy)]
pub(crate) enum Channel {
    /// A message of the protocol.
    Protocol = 0,
    /// To the worker, the URI of a file that is wanted. From it, that URI with the text, as JSON.
    File = 1,
    /// Why the module is about to end.
    Panic = 2,
}

mod imports {
    use std::ffi::c_void;

    #[link(wasm_import_module = "worker")]
    unsafe extern "C" {
        /// In milliseconds.
        pub(super) safe fn now() -> f64;
        pub(super) safe fn pause();
        /// Calls [`resume`](super::resume) with this, on a new stack if it can make one.
        pub(super) fn switch_stack(work: *mut c_void);
        /// The length of the next text, or -1.
        pub(super) safe fn waiting(channel: u32) -> i32;
        /// Writes that text.
        pub(super) fn take(channel: u32, target: *mut u8);
        pub(super) fn send(channel: u32, text: *const u8, length: usize);
    }
}

pub(crate) fn now() -> Duration {
    Duration::from_nanos((imports::now() * 1e6) as u64)
}

/// Lets the worker take the messages that were sent to it. It does not call the module meanwhile.
pub(crate) fn pause() {
    imports::pause();
}

pub(crate) fn on_new_stack(mut work: &mut dyn FnMut()) {
    // SAFETY: the worker returns only after `resume` has.
    unsafe { imports::switch_stack((&raw mut work).cast()) }
}

/// # Safety
/// Only for the worker, with what `switch_stack` was given, and before that returns.
#[unsafe(no_mangle)]
unsafe extern "C" fn resume(work: *mut c_void) {
    unsafe { (*work.cast::<&mut dyn FnMut()>())() }
}

pub(crate) fn receive(channel: Channel) -> Option<Vec<u8>> {
    let mut text = vec![0; usize::try_from(imports::waiting(channel as u32)).ok()?];
    // SAFETY: the worker writes as many bytes as it has just announced.
    unsafe { imports::take(channel as u32, text.as_mut_ptr()) };
    Some(text)
}

pub(crate) fn send(channel: Channel, text: &str) {
    // SAFETY: the worker only copies these bytes.
    unsafe { imports::send(channel as u32, text.as_ptr(), text.len()) }
}
