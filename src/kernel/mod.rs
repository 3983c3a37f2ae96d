//! Vector instructions and their portable twins, chosen once at run time.

pub mod bytes;
pub mod carryless;
pub mod modular;
mod rows;
mod simd;

#[cfg(target_arch = "x86")]
use std::arch::x86 as x86_intrinsics;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64 as x86_intrinsics;

pub use rows::{Rows, RowsMut};
pub use simd::Simd;
