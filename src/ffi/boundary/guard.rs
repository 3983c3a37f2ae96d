//! Where Rust's failures become C's: errors turn into a status and a message, and panics stop.
//!
//! A signal handler may make a call in the middle of another, and a fork may leave one unfinished for ever. So
//! nothing here waits for a call, or minds that one is under way.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use libc::c_char;

use super::status::*;
use crate::error::{Error, Kind, Result, Text, error};

// Neither has a destructor, so no thread calls back into the library after it is unloaded.
thread_local! {
    static LAST_ERROR: Text = const { Text::new() };
    static INSIDE_CALL: Cell<bool> = const { Cell::new(false) };
}

type Hook = Box<dyn Fn(&PanicHookInfo) + Send + Sync>;
/// Only the call that has claimed it sets it.
static PREVIOUS_HOOK: OnceLock<Hook> = OnceLock::new();
static HOOK_IS_CLAIMED: AtomicBool = AtomicBool::new(false);

/// Runs the body of an exported function.
#[inline(always)]
pub(crate) fn guard(body: impl FnOnce() -> Result) -> skr_status {
    if !HOOK_IS_CLAIMED.load(Ordering::Relaxed) {
        silence_own_panics();
    }
    let is_nested = INSIDE_CALL.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(body));
    INSIDE_CALL.set(is_nested);
    match result {
        Ok(Ok(())) => SKR_OK,
        Ok(Err(error)) => report(error),
        Err(payload) => report(internal_error(payload)),
    }
}

pub(crate) fn last_error() -> *const c_char {
    LAST_ERROR.with(|message| message.as_ptr().cast())
}

#[inline(never)]
fn report(error: Error) -> skr_status {
    LAST_ERROR.with(|text| error.write_message(text));
    match error.kind() {
        Kind::NeedMore => SKR_NEED_MORE,
        Kind::Undecodable => SKR_UNDECODABLE,
        Kind::Null => SKR_ERR_NULL,
        Kind::Argument => SKR_ERR_ARGUMENT,
        Kind::Buffer => SKR_ERR_BUFFER,
        Kind::Limit => SKR_ERR_LIMIT,
        Kind::Memory => SKR_ERR_MEMORY,
        Kind::Internal => SKR_ERR_INTERNAL,
    }
}

#[cold]
fn internal_error(payload: Box<dyn Any + Send>) -> Error {
    let formatted = || payload.downcast_ref::<String>().map(String::as_str);
    let cause = payload.downcast_ref::<&str>().copied().or_else(formatted).unwrap_or("no message");
    error!(Internal, "a bug in skewrank, please report it: {cause}")
}

/// Rust prints a panic before it unwinds, through one hook for all code that shares a standard
/// library, as a statically linked host may. Ours stays silent inside our calls, and hands every
/// other panic to the hook that was there.
#[cold]
fn silence_own_panics() {
    // The hook cannot be changed by a thread that is unwinding.
    if !std::thread::panicking() && !HOOK_IS_CLAIMED.swap(true, Ordering::Relaxed) {
        _ = PREVIOUS_HOOK.set(panic::take_hook());
        panic::set_hook(Box::new(|info| {
            if let Some(previous) = PREVIOUS_HOOK.get().filter(|_| !INSIDE_CALL.get()) {
                previous(info);
            }
        }));
    }
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;
    use std::process::Command;

    use super::*;

    /// The hook belongs to the process, so the host is this test again in a process of its own.
    #[test]
    fn a_panic_is_a_silent_status_and_the_hosts_own_panics_are_left_alone() {
        if std::env::var_os("SKEWRANK_BE_THE_HOST").is_some() {
            return be_the_host();
        }
        let name = std::thread::current().name().unwrap().to_owned();
        let output = Command::new(std::env::current_exe().unwrap())
            .args(["--exact", &name, "--nocapture"])
            .env("SKEWRANK_BE_THE_HOST", "1")
            .output()
            .unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "the host's hook: its own\n");
        assert!(output.status.success());
    }

    fn be_the_host() {
        panic::set_hook(Box::new(|info| {
            eprintln!("the host's hook: {}", info.payload().downcast_ref::<&str>().unwrap_or(&"?"));
        }));
        assert_eq!(guard(|| panic!("{}", "é".repeat(512))), SKR_ERR_INTERNAL);
        // SAFETY: the message ends in a zero, and lives as long as the thread.
        assert!(unsafe { CStr::from_ptr(last_error()) }.to_str().unwrap().ends_with("éé"));
        let after_a_nested_call = || {
            assert_eq!(guard(|| Ok(())), SKR_OK);
            panic!("still silent")
        };
        assert_eq!(guard(after_a_nested_call), SKR_ERR_INTERNAL);
        assert_eq!(guard(|| panic!("broken on purpose")), SKR_ERR_INTERNAL);
        // SAFETY: as above.
        let message = unsafe { CStr::from_ptr(last_error()) };
        assert!(message.to_bytes().ends_with(b"broken on purpose"));
        assert!(panic::catch_unwind(|| panic!("its own")).is_err());
        assert_eq!(guard(|| Ok(())), SKR_OK);
    }
}
