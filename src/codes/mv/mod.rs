//! Mahdavifar–Vardy subspace codes.
//!
//! Let m = n·folds, θ(a) = a^q, β a normal element and α_i = θ^(i·folds)(β). A message is a
//! polynomial f with k coefficients in GF(q). Its packet i is the i-th unit vector, then
//! f(α_i), f²(α_i), …, f^L(α_i). Inside the library a packet is a vector of L + 1 elements, whose
//! first has the header's n scalars as its coordinates.

mod code;
mod decoder;
mod roots;

pub use code::{Code, Parameters};
pub use roots::find_roots;
