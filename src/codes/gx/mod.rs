//! Guruswami–Xing codes, and those of Guruswami and Wang.
//!
//! These are Gabidulin codes whose n points span the subfield GF(q^n). Then σ = θ^n fixes the points, so
//! σ of a codeword is a codeword, and σ of an error has the same locations. A word and its first s − 1
//! conjugates are therefore a word of an interleaved code: the *virtual interleaving*.
//!
//! Guruswami and Wang also confine each message element to a subspace over GF(q).

mod candidates;
mod code;
mod decoder;

pub use code::{Code, Subspaces};
pub use decoder::Decoder;
