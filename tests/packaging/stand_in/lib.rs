//! A library that builds in a moment: the real boundary, around one call that panics.

#![allow(dead_code, non_camel_case_types, unused)]

mod error;
#[path = "ffi/boundary/guard.rs"]
mod guard;
#[path = "ffi/boundary/status.rs"]
mod status;

#[unsafe(no_mangle)]
pub extern "C" fn skr_panic() -> status::skr_status {
    guard::guard(|| panic!("on purpose"))
}
