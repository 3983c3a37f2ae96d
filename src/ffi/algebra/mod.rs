//! Algebra: finite fields, skew polynomials, and row reduction of their matrices.

// In the order of the header.
pub(super) mod field;

pub(super) mod elements;

pub(super) mod ring;

pub(super) mod poly;

mod arithmetic;

mod evaluation;

pub(super) mod matrix;

pub(super) mod reduction;

pub(super) mod shift_register;

pub use arithmetic::*;
pub use elements::*;
pub use evaluation::*;
pub use field::*;
pub use matrix::*;
pub use poly::*;
pub use reduction::*;
pub use ring::*;
pub use shift_register::*;
