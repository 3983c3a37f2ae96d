//! The library: statuses, error messages and the version.

mod guard;
pub(super) mod limits;
pub(super) mod pointers;

// In the order of the header.
mod status;

mod library;

pub(super) use guard::guard;
pub use library::*;
pub use status::*;
