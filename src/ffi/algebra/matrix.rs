//! The matrix handle. Like a polynomial, it holds its entries as a caller sees them. A call works
//! on a copy and stores it only at the end, so one that fails changes nothing.

use libc::size_t;

use super::poly::skr_poly;
use super::ring::{AnyRing, skr_ring, with_ring};
use crate::error::{Result, ensure};
use crate::ffi::boundary::limits;
use crate::ffi::boundary::pointers::{construct, free, get, handle, handle_mut, items};
use crate::ffi::boundary::{guard, skr_status};
use crate::field::Coordinates;
use crate::memory::{Shared, collected, copied, filled};
use crate::reduce::Matrix;

/// A matrix of skew polynomials. While one thread changes it, no other may use it.
pub struct skr_matrix {
    pub(crate) ring: Shared<AnyRing>,
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    entries: Vec<Vec<u8>>,
}

impl skr_matrix {
    pub(crate) fn new<F: Coordinates>(
        any: &Shared<AnyRing>,
        field: &F,
        matrix: &Matrix<F>,
        columns: usize,
    ) -> Result<Self> {
        let entries = collected(matrix.rows.iter().flatten().map(|entry| any.write(field, entry)))?;
        Ok(Self { ring: any.clone(), rows: matrix.rows.len(), columns, entries })
    }

    pub(crate) fn read<F: Coordinates>(&self, field: &F) -> Result<Matrix<F>> {
        let mut matrix = Matrix::zero(self.rows, self.columns)?;
        for (entry, bytes) in matrix.rows.iter_mut().flatten().zip(&self.entries) {
            *entry = self.ring.read(field, bytes)?;
        }
        Ok(matrix)
    }

    /// A weight for each column; zeros if the count is zero.
    pub(crate) unsafe fn shift(
        &self,
        (weights, count): (*const i32, usize),
        name: &str,
    ) -> Result<Vec<i64>> {
        let columns = self.columns;
        ensure!(
            count == 0 || count == columns,
            Buffer,
            "{name}_count is {count}; it must be the number of columns, {columns}, or 0"
        );
        let mut shift = filled(columns, 0)?;
        shift
            .iter_mut()
            .zip(items(weights, count, name)?)
            .for_each(|(to, weight)| *to = weight.into());
        Ok(shift)
    }

    /// The most coefficients of any of these entries.
    fn longest(&self, indices: impl Iterator<Item = usize>) -> usize {
        let bytes = indices.map(|index| self.entries[index].len()).max().unwrap_or(0);
        bytes / self.ring.field.element_size()
    }

    fn index(&self, row: usize, column: usize) -> Result<usize> {
        let Self { rows, columns, .. } = *self;
        ensure!(row < rows, Argument, "row is {row}; it must be below {rows}");
        ensure!(column < columns, Argument, "column is {column}; it must be below {columns}");
        Ok(row * columns + column)
    }
}

/// Makes a matrix of zeros. Free it with skr_matrix_free.
///
/// SKR_ERR_LIMIT for more than 4096 rows or columns, or more than 2^22 entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_new(
    ring: *const skr_ring,
    rows: size_t,
    columns: size_t,
    out: *mut *mut skr_matrix,
) -> skr_status {
    construct(out, || {
        let ring = handle(ring, "ring")?.0.clone();
        limits::matrix(rows, columns)?;
        Ok(skr_matrix { ring, rows, columns, entries: filled(rows * columns, Vec::new())? })
    })
}

/// Frees a matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_free(matrix: *mut skr_matrix) {
    free(matrix);
}

/// The number of rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_rows(matrix: *const skr_matrix) -> size_t {
    get(matrix, |matrix| matrix.rows)
}

/// The number of columns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_columns(matrix: *const skr_matrix) -> size_t {
    get(matrix, |matrix| matrix.columns)
}

/// Copies a polynomial into the matrix. SKR_ERR_ARGUMENT for a place outside it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_set(
    matrix: *mut skr_matrix,
    row: size_t,
    column: size_t,
    entry: *const skr_poly,
) -> skr_status {
    guard(|| {
        let (matrix, entry) = (handle_mut(matrix, "matrix")?, handle(entry, "entry")?);
        let index = matrix.index(row, column)?;
        matrix.ring.check_same(&entry.ring, "entry")?;
        matrix.entries[index] = copied(&entry.bytes)?;
        Ok(())
    })
}

/// Copies an entry into a new polynomial. SKR_ERR_ARGUMENT for a place outside the matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_get(
    matrix: *const skr_matrix,
    row: size_t,
    column: size_t,
    out: *mut *mut skr_poly,
) -> skr_status {
    construct(out, || {
        let matrix = handle(matrix, "matrix")?;
        let bytes = copied(&matrix.entries[matrix.index(row, column)?])?;
        Ok(skr_poly { ring: matrix.ring.clone(), bytes })
    })
}

/// The product a * b, as a new matrix. SKR_ERR_ARGUMENT unless a has as many columns as b has rows.
/// SKR_ERR_LIMIT past the limits of skr_matrix_new, or those of skr_poly_mul for any two entries that
/// it multiplies.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_mul(
    a: *const skr_matrix,
    b: *const skr_matrix,
    out: *mut *mut skr_matrix,
) -> skr_status {
    construct(out, || {
        let (a, b) = (handle(a, "a")?, handle(b, "b")?);
        a.ring.check_same(&b.ring, "b")?;
        ensure!(
            a.columns == b.rows,
            Argument,
            "a has {} columns, and b {} rows",
            a.columns,
            b.rows
        );
        limits::matrix(a.rows, b.columns)?;
        for index in 0..a.columns {
            let of_column = a.longest((0..a.rows).map(|row| row * a.columns + index));
            limits::product(of_column, b.longest(index * b.columns..(index + 1) * b.columns))?;
        }
        with_ring!(a.ring, |ring| {
            let product = a.read(ring.field)?.mul(ring, &b.read(ring.field)?, b.columns)?;
            skr_matrix::new(&a.ring, ring.field, &product, b.columns)
        })
    })
}
