//! The C ABI: check the arguments, call the core, map the result. No mathematics.
//!
//! The doc comments of the public items are the manual in `include/skewrank.h`, which is generated
//! from this folder. So they speak C.
//!
//! Every function here has the same safety contract, which the top of that header states: a
//! pointer is NULL, or valid for the length or the handle type that goes with it. The functions in
//! `pointers` pass that promise on, which is the reason for every `unsafe` call to them.

#![allow(non_camel_case_types, clippy::missing_safety_doc, unsafe_op_in_unsafe_fn)]

mod boundary;
mod limits;
mod pointers;

// In the order of the header.
mod library;

mod codec;

mod receiver;

mod field;

mod elements;

mod ring;

mod poly;

mod matrix;

mod reduction;

mod shift_register;

mod gabidulin;

mod gabidulin_decoder;

mod mv;

mod mv_steps;

mod channel;

pub use channel::*;
pub use codec::*;
pub use elements::*;
pub use field::*;
pub use gabidulin::*;
pub use gabidulin_decoder::*;
pub use library::*;
pub use matrix::*;
pub use mv::*;
pub use mv_steps::*;
pub use poly::*;
pub use receiver::*;
pub use reduction::*;
pub use ring::*;
pub use shift_register::*;
