//! Row reduction of a matrix, and what it tells.

use libc::size_t;

use super::matrix::skr_matrix;
use super::ring::with_ring;
use crate::error::{Result, ensure, fixed_error};
use crate::ffi::boundary::limits;
use crate::ffi::boundary::pointers::{Slot, construct, handle, handle_mut};
use crate::ffi::boundary::{guard, skr_status};
use crate::memory::{filled, gathered};
use crate::reduce::{Lead, Leads};

/// The shifted degree of a zero row, and the degree of a zero determinant: minus infinity.
pub const SKR_NO_DEGREE: i64 = -0x7FFF_FFFF_FFFF_FFFF;

pub(crate) fn check_weak_popov(leads: &Leads, name: &str) -> Result {
    ensure!(leads.are_distinct()?, Argument, "the matrix is not in weak Popov form for {name}");
    Ok(())
}

impl skr_matrix {
    fn leads(&self, shift: &[i64]) -> Result<Leads> {
        with_ring!(self.ring, |ring| self.read(ring.field)?.leads(shift))
    }

    /// The leads of a weak Popov form. The matrix stays as it is.
    fn reduced_leads(&self, shift: &[i64]) -> Result<Leads> {
        with_ring!(self.ring, |ring| {
            let mut matrix = self.read(ring.field)?;
            matrix.reduce(ring, shift)?;
            matrix.leads(shift)
        })
    }

    fn determinant_degree(&self, shift: &[i64]) -> Result<Option<i64>> {
        let Self { rows, columns, .. } = *self;
        ensure!(rows == columns, Argument, "matrix is {rows} by {columns}; it must be square");
        Ok(self.reduced_leads(shift)?.degree())
    }

    fn walk(&mut self, from: &[i64], to: &[i64], name: &str) -> Result {
        *self = with_ring!(self.ring, |ring| {
            let mut matrix = self.read(ring.field)?;
            check_weak_popov(&matrix.leads(from)?, name)?;
            matrix.walk(ring, from, to)?;
            Self::new(&self.ring, ring.field, &matrix, self.columns)?
        });
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Form {
    WeakPopov,
    Popov,
}

impl Form {
    unsafe fn reach(self, matrix: *mut skr_matrix, shift: (*const i32, usize)) -> skr_status {
        guard(|| {
            let matrix = handle_mut(matrix, "matrix")?;
            let shift = matrix.shift(shift, "shift")?;
            *matrix = with_ring!(matrix.ring, |ring| {
                let mut reduced = matrix.read(ring.field)?;
                match self {
                    Self::WeakPopov => reduced.reduce(ring, &shift)?,
                    Self::Popov => reduced.popov(ring, &shift)?,
                }
                skr_matrix::new(&matrix.ring, ring.field, &reduced, matrix.columns)?
            });
            Ok(())
        })
    }
}

/// Brings a matrix of any shape and rank to shifted weak Popov form in place, by the algorithm of
/// Mulders and Storjohann. The row space stays the same; dependent rows become zero.
///
/// A shift has one weight for each column, added to the degree of every entry there. A row leads at
/// the rightmost entry of highest shifted degree, and in weak Popov form the non-zero rows all lead
/// at different positions. Here and below, a `shift_count` of 0 means no shift.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_reduce(
    matrix: *mut skr_matrix,
    shift: *const i32,
    shift_count: size_t,
) -> skr_status {
    Form::WeakPopov.reach(matrix, (shift, shift_count))
}

/// As skr_matrix_reduce, and makes the invertible matrix U for which the result is U times the
/// input. SKR_ERR_LIMIT if U would be past the limits of skr_matrix_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_reduce_with_transform(
    matrix: *mut skr_matrix,
    shift: *const i32,
    shift_count: size_t,
    out: *mut *mut skr_matrix,
) -> skr_status {
    construct(out, || {
        let matrix = handle_mut(matrix, "matrix")?;
        let shift = matrix.shift((shift, shift_count), "shift")?;
        limits::matrix(matrix.rows, matrix.rows)?;
        let transform;
        (*matrix, transform) = with_ring!(matrix.ring, |ring| {
            let mut reduced = matrix.read(ring.field)?;
            let transform = reduced.reduce_with_transform(ring, &shift)?;
            let store = |from, columns| skr_matrix::new(&matrix.ring, ring.field, from, columns);
            (store(&reduced, matrix.columns)?, store(&transform, matrix.rows)?)
        });
        Ok(transform)
    })
}

/// Brings a matrix to shifted Popov form in place: the weak Popov form that depends only on the row
/// space. Its rows are in the order of their leading positions, with zero rows last. Each leading entry
/// is monic, and of higher degree than the others in its column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_popov(
    matrix: *mut skr_matrix,
    shift: *const i32,
    shift_count: size_t,
) -> skr_status {
    Form::Popov.reach(matrix, (shift, shift_count))
}

/// Makes a matrix whose rows are a basis of the vectors v with v * matrix = 0, in Popov form for no
/// shift. It has no rows if those of the input are independent. It has the limit of
/// skr_matrix_reduce_with_transform.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_left_kernel(
    matrix: *const skr_matrix,
    out: *mut *mut skr_matrix,
) -> skr_status {
    construct(out, || {
        let matrix = handle(matrix, "matrix")?;
        limits::matrix(matrix.rows, matrix.rows)?;
        with_ring!(matrix.ring, |ring| {
            let kernel = matrix.read(ring.field)?.left_kernel(ring, matrix.columns)?;
            skr_matrix::new(&matrix.ring, ring.field, &kernel, matrix.rows)
        })
    })
}

/// Writes each row's leading position and shifted degree; for a zero row, -1 and SKR_NO_DEGREE.
/// Both arrays have `row_count` items. SKR_ERR_BUFFER unless that is the number of rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_leads(
    matrix: *const skr_matrix,
    shift: *const i32,
    shift_count: size_t,
    positions: *mut i64,
    degrees: *mut i64,
    row_count: size_t,
) -> skr_status {
    guard(|| {
        let matrix = handle(matrix, "matrix")?;
        ensure!(
            row_count == matrix.rows,
            Buffer,
            "row_count is {row_count}; it must be {}",
            matrix.rows
        );
        let positions = Slot::array(positions, row_count, "positions")?;
        let degrees = Slot::array(degrees, row_count, "degrees")?;
        let Leads(leads) = matrix.leads(&matrix.shift((shift, shift_count), "shift")?)?;
        positions.set_all(leads.iter().map(|lead| lead.map_or(-1, |lead| lead.position as i64)));
        degrees.set_all(
            leads.iter().map(|lead| lead.map_or(SKR_NO_DEGREE, |Lead { degree, .. }| degree)),
        );
        Ok(())
    })
}

/// Sets `*answer` to 1 if the matrix is in weak Popov form for the shift, and to 0 if not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_is_weak_popov(
    matrix: *const skr_matrix,
    shift: *const i32,
    shift_count: size_t,
    answer: *mut i32,
) -> skr_status {
    guard(|| {
        let (matrix, answer) = (handle(matrix, "matrix")?, Slot::required(answer, "answer")?);
        let leads = matrix.leads(&matrix.shift((shift, shift_count), "shift")?)?;
        answer.set(leads.are_distinct()?.into());
        Ok(())
    })
}

/// Sets `*rank` to the number of rows in a basis of the row space. It reduces a copy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_rank(
    matrix: *const skr_matrix,
    rank: *mut size_t,
) -> skr_status {
    guard(|| {
        let (matrix, rank) = (handle(matrix, "matrix")?, Slot::required(rank, "rank")?);
        rank.set(matrix.reduced_leads(&filled(matrix.columns, 0)?)?.0.iter().flatten().count());
        Ok(())
    })
}

/// Sets `*degree` to the degree of the Dieudonne determinant plus the sum of the shift, or to
/// SKR_NO_DEGREE for a singular matrix. It reduces a copy. SKR_ERR_ARGUMENT unless it is square.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_determinant_degree(
    matrix: *const skr_matrix,
    shift: *const i32,
    shift_count: size_t,
    degree: *mut i64,
) -> skr_status {
    guard(|| {
        let (matrix, degree) = (handle(matrix, "matrix")?, Slot::required(degree, "degree")?);
        let shift = matrix.shift((shift, shift_count), "shift")?;
        degree.set(matrix.determinant_degree(&shift)?.unwrap_or(SKR_NO_DEGREE));
        Ok(())
    })
}

/// Sets `*defect` to the sum of the shifted row degrees less the determinant degree: how far row
/// reduction has to go. SKR_ERR_ARGUMENT unless the matrix is square and of full rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_orthogonality_defect(
    matrix: *const skr_matrix,
    shift: *const i32,
    shift_count: size_t,
    defect: *mut i64,
) -> skr_status {
    guard(|| {
        let (matrix, defect) = (handle(matrix, "matrix")?, Slot::required(defect, "defect")?);
        let shift = matrix.shift((shift, shift_count), "shift")?;
        let degrees = matrix.leads(&shift)?.degree().zip(matrix.determinant_degree(&shift)?);
        let singular = fixed_error!(Argument, "matrix is singular, so it has no defect");
        defect.set(degrees.map(|(rows, determinant)| rows - determinant).ok_or(singular)?);
        Ok(())
    })
}

/// One step of the weak Popov walk: from weak Popov form for the shift to that for the shift with 1
/// added to the weight of `column`. The paper's step is on column 0.
///
/// SKR_ERR_ARGUMENT for a column outside the matrix, or a matrix that is not in that form.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_walk_step(
    matrix: *mut skr_matrix,
    shift: *const i32,
    shift_count: size_t,
    column: size_t,
) -> skr_status {
    guard(|| {
        let matrix = handle_mut(matrix, "matrix")?;
        let from = matrix.shift((shift, shift_count), "shift")?;
        ensure!(
            column < from.len(),
            Argument,
            "column is {column}; it must be below {}",
            from.len()
        );
        let to = gathered(from.iter().enumerate().map(|(at, w)| w + i64::from(at == column)))?;
        matrix.walk(&from, &to, "shift")
    })
}

/// Walks from weak Popov form for one shift to that for another. Steps that change nothing are
/// passed over, so the shifts may be far apart. SKR_ERR_ARGUMENT if the matrix is not in that form.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_matrix_walk(
    matrix: *mut skr_matrix,
    from: *const i32,
    from_count: size_t,
    to: *const i32,
    to_count: size_t,
) -> skr_status {
    guard(|| {
        let matrix = handle_mut(matrix, "matrix")?;
        let from = matrix.shift((from, from_count), "from")?;
        let to = matrix.shift((to, to_count), "to")?;
        matrix.walk(&from, &to, "the shift from")
    })
}
