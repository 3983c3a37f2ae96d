//! How large a caller's problems may be. `docs/limits.md` lists these with the limits of the fields
//! and of the packet format.

use crate::error::{Result, ensure};

/// Elements in one buffer or word.
pub(crate) const ELEMENTS: usize = 1 << 22;
/// Coefficients of a polynomial.
pub(crate) const COEFFICIENTS: usize = 1 << 20;
/// Rows or columns of a matrix, and sequences of a shift register.
pub(crate) const SIDE: usize = 4096;
/// Entries of a matrix.
pub(crate) const ENTRIES: usize = 1 << 22;
/// Interleaved rows of a Gabidulin code.
pub(crate) const DEPTH: usize = 1 << 16;
pub(crate) const LIST_SIZE: usize = 255;
/// The k of Mahdavifar–Vardy interpolation and root finding.
pub(crate) const MESSAGE_SCALARS: usize = 4096;
/// Mahdavifar–Vardy packets in one call.
pub(crate) const PACKETS: usize = 1 << 30;

pub(crate) fn at_most(value: usize, most: usize, name: &str) -> Result {
    ensure!(value <= most, Limit, "{name} is {value}; it may be at most {most}");
    Ok(())
}

pub(crate) fn from_one_to(value: usize, most: usize, name: &str) -> Result {
    ensure!(value >= 1, Argument, "{name} is 0; it must be at least 1");
    at_most(value, most, name)
}

pub(crate) fn matrix(rows: usize, columns: usize) -> Result {
    at_most(rows, SIDE, "the number of rows")?;
    at_most(columns, SIDE, "the number of columns")?;
    at_most(rows * columns, ENTRIES, "rows times columns")
}

/// For two polynomials with so many coefficients.
pub(crate) fn product(a: usize, b: usize) -> Result {
    at_most((a + b).saturating_sub(1), COEFFICIENTS, "the length of the product of a and b")
}

/// For a polynomial that has been worked out.
pub(crate) fn result(coefficients: usize) -> Result {
    at_most(coefficients, COEFFICIENTS, "the length of a resulting polynomial")
}

pub(crate) fn word(depth: usize, length: usize) -> Result {
    at_most(depth.saturating_mul(length), ELEMENTS, "depth times length")
}
