//! Where Rust's failures become C's: errors turn into a status and a message, and panics stop.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;

use libc::c_char;

use super::status::*;
use crate::error::{Error, Kind, LONGEST_MESSAGE, Result, error};

const MESSAGE_SIZE: usize = LONGEST_MESSAGE + 1;

// Neither has a destructor, so no thread calls back into the library after it is unloaded.
thread_local! {
    static LAST_ERROR: RefCell<[u8; MESSAGE_SIZE]> = const { RefCell::new([0; MESSAGE_SIZE]) };
    static INSIDE_CALL: Cell<bool> = const { Cell::new(false) };
}

type Hook = Box<dyn Fn(&PanicHookInfo) + Send + Sync>;
static PREVIOUS_HOOK: OnceLock<Hook> = OnceLock::new();

/// Runs the body of an exported function.
#[inline(always)]
pub(crate) fn guard(body: impl FnOnce() -> Result) -> skr_status {
    if PREVIOUS_HOOK.get().is_none() {
        silence_own_panics();
    }
    INSIDE_CALL.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(body));
    INSIDE_CALL.set(false);
    match result {
        Ok(Ok(())) => SKR_OK,
        Ok(Err(error)) => report(error),
        Err(payload) => report(internal_error(payload)),
    }
}

pub(crate) fn last_error() -> *const c_char {
    LAST_ERROR.with(|message| message.as_ptr().cast_const().cast())
}

#[inline(never)]
fn report(error: Error) -> skr_status {
    let text = &error.message.as_bytes()[..error.message.len().min(LONGEST_MESSAGE)];
    LAST_ERROR.with_borrow_mut(|message| {
        message[..text.len()].copy_from_slice(text);
        message[text.len()] = 0;
    });
    match error.kind {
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
    if !std::thread::panicking() {
        PREVIOUS_HOOK.get_or_init(|| {
            let previous = panic::take_hook();
            panic::set_hook(Box::new(|info| {
                if let Some(previous) = PREVIOUS_HOOK.get().filter(|_| !INSIDE_CALL.get()) {
                    previous(info);
                }
            }));
            previous
        });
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
        assert_eq!(guard(|| panic!("{}", "é".repeat(MESSAGE_SIZE))), SKR_ERR_INTERNAL);
        assert_eq!(guard(|| panic!("broken on purpose")), SKR_ERR_INTERNAL);
        // SAFETY: the message ends in a zero, and lives as long as the thread.
        let message = unsafe { CStr::from_ptr(last_error()) };
        assert!(message.to_bytes().ends_with(b"broken on purpose"));
        assert!(panic::catch_unwind(|| panic!("its own")).is_err());
        assert_eq!(guard(|| Ok(())), SKR_OK);
    }
}
