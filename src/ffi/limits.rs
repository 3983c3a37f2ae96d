//! How large a caller's problems may be. `docs/limits.md` lists these with the limits of the fields
//! and of the packet format.

use crate::error::{Result, ensure};

/// Elements in one buffer or word.
pub(super) const ELEMENTS: usize = 1 << 22;
/// Coefficients of a polynomial.
pub(super) const COEFFICIENTS: usize = 1 << 20;
/// Rows or columns of a matrix, and sequences of a shift register.
pub(super) const SIDE: usize = 4096;
/// Entries of a matrix.
pub(super) const ENTRIES: usize = 1 << 22;
/// Interleaved rows of a Gabidulin code.
pub(super) const DEPTH: usize = 1 << 16;
pub(super) const LIST_SIZE: usize = 255;
/// The k of Mahdavifar–Vardy interpolation and root finding.
pub(super) const MESSAGE_SCALARS: usize = 4096;
/// Mahdavifar–Vardy packets in one call.
pub(super) const PACKETS: usize = 1 << 30;

pub(super) fn at_most(value: usize, most: usize, name: &str) -> Result {
    ensure!(value <= most, Limit, "{name} is {value}; it may be at most {most}");
    Ok(())
}

pub(super) fn from_one_to(value: usize, most: usize, name: &str) -> Result {
    ensure!(value >= 1, Argument, "{name} is 0; it must be at least 1");
    at_most(value, most, name)
}

pub(super) fn matrix(rows: usize, columns: usize) -> Result {
    at_most(rows, SIDE, "the number of rows")?;
    at_most(columns, SIDE, "the number of columns")?;
    at_most(rows * columns, ENTRIES, "rows times columns")
}

pub(super) fn word(depth: usize, length: usize) -> Result {
    at_most(depth.saturating_mul(length), ELEMENTS, "depth times length")
}
