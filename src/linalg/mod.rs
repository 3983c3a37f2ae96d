//! Elimination, kernels and spans over the scalars.

mod echelon;

pub use echelon::Echelon;
