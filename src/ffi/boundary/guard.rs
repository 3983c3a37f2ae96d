//! Where Rust's failures become C's: errors turn into a status and a message, and panics stop.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;

use libc::c_char;

use super::status::*;
use crate::error::{Error, Kind, Result};

const MESSAGE_SIZE: usize = 512;

// Neither has a destructor, so no thread calls back into the library after it is unloaded.
thread_local! {
    static LAST_ERROR: RefCell<[u8; MESSAGE_SIZE]> = const { RefCell::new([0; MESSAGE_SIZE]) };
    static INSIDE_CALL: Cell<bool> = const { Cell::new(false) };
}

/// Runs the body of an exported function.
pub(crate) fn guard(body: impl FnOnce() -> Result) -> skr_status {
    silence_own_panics();
    INSIDE_CALL.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(body));
    INSIDE_CALL.set(false);
    match result.unwrap_or_else(|payload| Err(internal_error(&*payload))) {
        Ok(()) => SKR_OK,
        Err(error) => report(&error),
    }
}

pub(crate) fn last_error() -> *const c_char {
    LAST_ERROR.with(|message| message.as_ptr().cast_const().cast())
}

fn report(error: &Error) -> skr_status {
    let text = &error.message.as_bytes()[..error.message.len().min(MESSAGE_SIZE - 1)];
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

fn internal_error(payload: &(dyn Any + Send)) -> Error {
    let formatted = || payload.downcast_ref::<String>().map(String::as_str);
    let cause = payload.downcast_ref::<&str>().copied().or_else(formatted).unwrap_or("no message");
    Error::new(Kind::Internal, format!("a bug in skewrank, please report it: {cause}"))
}

/// Rust prints a panic before it unwinds, through one hook for all code that shares a standard
/// library, as a statically linked host may. Ours stays silent inside our calls, and hands every
/// other panic to the hook that was there.
fn silence_own_panics() {
    type Hook = Box<dyn Fn(&PanicHookInfo) + Send + Sync>;
    static PREVIOUS: OnceLock<Hook> = OnceLock::new();

    // The hook cannot be changed by a thread that is unwinding.
    if PREVIOUS.get().is_none() && !std::thread::panicking() {
        PREVIOUS.get_or_init(|| {
            let previous = panic::take_hook();
            panic::set_hook(Box::new(|info| {
                if let Some(previous) = PREVIOUS.get().filter(|_| !INSIDE_CALL.get()) {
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
