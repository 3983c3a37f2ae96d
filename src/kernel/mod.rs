//! Vector instructions and their portable twins, chosen once at run time.

pub mod bytes;
pub mod carryless;
pub mod modular;
mod rows;
mod simd;

pub use rows::{Rows, RowsMut};
pub use simd::Simd;
