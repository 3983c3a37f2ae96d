//! The ring F[x; θ] of skew polynomials, in which x·a = θ(a)·x.

mod derivation;
mod divide;
mod euclid;
mod lagrange;
mod newton;
mod operator;
mod poly;
mod product;
mod ring;

pub use derivation::Variable;
pub use lagrange::{Lagrange, triangle};
pub use newton::NewtonBasis;
pub use operator::Operator;
pub use poly::Poly;
pub use ring::Ring;

#[cfg(test)]
mod tests;
