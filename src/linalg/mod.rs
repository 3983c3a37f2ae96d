//! Elimination, kernels and spans over the scalars.

mod echelon;
pub mod span;

pub use echelon::Echelon;
