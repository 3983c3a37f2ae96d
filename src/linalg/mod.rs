//! Elimination, inverses, spans and affine spaces.
//!
//! Rows of bytes have two eliminations. An [`Echelon`] is for short rows, and keeps them fully reduced so that it can
//! tell how a row is made of earlier ones. A [`Basis`] is for whole payloads, and never rewrites a row.

mod affine;
mod basis;
mod echelon;
mod inverse;
mod relations;
pub mod span;

pub use affine::Affine;
pub use basis::Basis;
pub use echelon::Echelon;
pub use inverse::invert;
pub use relations::Relations;
