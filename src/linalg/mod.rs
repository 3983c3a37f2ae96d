//! Elimination, inverses and spans.

mod echelon;
mod inverse;
pub mod span;

pub use echelon::Echelon;
pub use inverse::invert;
