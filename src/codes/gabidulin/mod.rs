//! Interleaved Gabidulin codes. Row i of a codeword is a skew polynomial of degree below k_i,
//! evaluated at n points that are independent over GF(q).

mod channel;
mod chase;
mod checks;
mod code;
mod decoder;
mod distance;
mod moore;

pub use channel::draw_error;
pub use code::{Code, Parameters};
pub use decoder::{Decoder, Erasures};
