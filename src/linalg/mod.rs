//! Elimination, inverses, spans and affine spaces.

mod affine;
mod echelon;
mod inverse;
mod pivots;
pub mod span;

pub use affine::Affine;
pub use echelon::Echelon;
pub use inverse::invert;
