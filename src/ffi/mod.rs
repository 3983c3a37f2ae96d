//! The C ABI: check the arguments, call the core, map the result. No mathematics.
//!
//! The doc comments of the public items are the manual in `include/skewrank.h`, which is generated
//! from this folder. So they speak C. Each folder is a part of the header, under its first line.
//!
//! Every function here has the same safety contract, which the top of that header states: a
//! pointer is NULL, or valid for the length or the handle type that goes with it. The functions in
//! `boundary::pointers` pass that promise on, which is the reason for every `unsafe` call to them.

#![allow(non_camel_case_types, clippy::missing_safety_doc, unsafe_op_in_unsafe_fn)]

// In the order of the header. The unit tests need only the first, and the others would be most of their build.
mod boundary;

#[cfg(not(test))]
mod packets;

#[cfg(all(feature = "full", not(test)))]
mod codes;

#[cfg(all(feature = "full", not(test)))]
mod algebra;

#[cfg(all(feature = "full", not(test)))]
pub use algebra::*;
pub use boundary::*;
#[cfg(all(feature = "full", not(test)))]
pub use codes::*;
#[cfg(not(test))]
pub use packets::*;
