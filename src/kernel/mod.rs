//! Vector instructions and their portable twins, chosen once at run time.

pub mod bytes;
mod rows;
mod simd;

pub use rows::{Rows, RowsMut};
pub use simd::Simd;
