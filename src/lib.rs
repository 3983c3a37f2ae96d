//! Error correction for network-coded data, by row reduction of skew polynomial matrices.
//!
//! The product is the C ABI in `include/skewrank.h`. Every Rust module is internal and may change
//! in any release. Each imports only from those declared before it; `docs/architecture.md` is the
//! guided tour.

#![deny(unsafe_code)]
#![warn(clippy::undocumented_unsafe_blocks)]
// The compiler leaves out whatever the packet calls, or the unit tests, do not reach.
#![cfg_attr(any(not(feature = "full"), test), allow(dead_code, unused_imports, unused_macros))]

#[cfg(not(panic = "unwind"))]
compile_error!("skewrank turns a panic into a status, so it must be built with panic = \"unwind\"");

mod error;

mod memory;

#[allow(unsafe_code)]
mod kernel;

mod field;

mod linalg;

mod skew;

mod reduce;

mod codes;

mod packet;

#[allow(unsafe_code)]
#[doc(hidden)]
pub mod ffi;

#[cfg(test)]
mod testing;
