//! Interleaved linearized Reed–Solomon codes, whose metric is the *sum-rank*.
//!
//! The n positions are cut into *blocks*, and the weight of a word is the sum of its blocks' ranks. Block b has points
//! that are independent over GF(q), and a *representative* a_b. Row i of a codeword is a skew polynomial of degree
//! below k_i, evaluated at each point, where x takes a value v to θ(v)·a_b.
//!
//! A Gabidulin code is one block with the representative 1.

mod channel;
mod chase;
mod checks;
mod code;
mod decoder;
mod distance;
mod erasures;
mod known_values;
mod moore;
mod parameters;
mod representatives;
mod shots;
mod wide;

pub use channel::draw_error;
pub use code::{Choices, Code};
pub use decoder::Decoder;
pub use erasures::{Erased, Erasures};
pub use parameters::Parameters;
pub use shots::Shots;
