//! From the data's share in the checks to the parity payloads that cancel it.

use super::Shape;
use super::locators::Locators;
use crate::error::Result;
use crate::field::{Kummer, KummerTables, Planes, with_element_size};
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Grow, Shared, boxed, copy_bytes, filled};
use crate::skew::{Lagrange, Ring};

/// Turns a column of the inverse of the parity's Moore matrix into the next.
type NextColumn = Box<dyn Fn(usize, &mut [u8]) + Send + Sync>;

pub enum Parity {
    /// With one class. r×k: the rotated parity payloads as combinations of the rotated data.
    Generator(Vec<u8>),
    /// With the parity in one class of several. r×r: the same as combinations of the syndromes.
    Bytes(Vec<u8>),
    /// With more parity than a class has room for, that matrix is over a subfield.
    Elements { subfield: Shared<KummerTables>, next_column: NextColumn },
}

/// What `Parity::Elements` works in. The others need nothing.
pub struct ParityScratch(Vec<u8>);

impl Parity {
    pub fn new(shape: Shape, field: &KummerTables, locators: &Locators) -> Result<Self> {
        let (k, r, bytes) = (shape.data_positions, shape.parity_positions, &field.bytes);
        if r > field.class_size {
            let subfield = Shared::new(KummerTables::new(bytes.clone(), locators.parity_degree)?)?;
            let exponents =
                locators.exponents().skip(k).map(|at| at * subfield.degree / field.degree);
            let next_column =
                with_element_size!(subfield, N => inverse_columns::<N>(&subfield, exponents))?;
            return Ok(Self::Elements { subfield, next_column });
        }
        let (mut inverse, first) = (filled(r * r, 0)?, if field.classes == 1 { k } else { 0 });
        if r > 0 {
            bytes.lagrange_polynomials(field.powers((1, first), 1, r).row(0), &mut inverse);
        }
        if field.classes > 1 {
            return Ok(Self::Bytes(inverse));
        }
        let mut generator = filled(r * k, 0)?;
        let on_data = field.powers((0, 0), r, k);
        bytes.mul_into(
            RowsMut::packed(&mut generator, r, k),
            Rows::packed(&inverse, r, r),
            on_data,
        );
        Ok(Self::Generator(generator))
    }

    pub fn scratch(&self, shape: Shape) -> Result<ParityScratch> {
        let Self::Elements { subfield, .. } = self else { return Ok(ParityScratch(Vec::new())) };
        let (planes, r) =
            (subfield.planes(shape.width() / subfield.degree), shape.parity_positions);
        Ok(ParityScratch(filled(2 * r * shape.width() + planes.scratch(r), 0)?))
    }

    /// Turns the r sums over the data into the parity payloads. With a matrix of bytes, the payloads are still rotated.
    pub(super) fn solve(&self, planes: Planes, sums: &mut RowsMut, scratch: &mut ParityScratch) {
        let (r, width) = (sums.as_rows().count(), planes.width());
        match self {
            Self::Elements { subfield, next_column } => {
                let (payloads, scratch) = scratch.0.split_at_mut(2 * r * width);
                let (syndromes, parity) = payloads.split_at_mut(r * width);
                for (to, sum) in syndromes.chunks_exact_mut(width).zip(sums.as_rows().iter()) {
                    match planes.is_compact {
                        true => planes.write_planes(to, sum),
                        false => copy_bytes(to, sum),
                    }
                }
                let over_subfield = subfield.planes(width / subfield.degree);
                over_subfield.multiply((parity, syndromes), &mut &**next_column, scratch);
                for (u, from) in parity.chunks_exact(width).enumerate() {
                    match planes.is_compact {
                        true => planes.write_elements(sums.row(u), from),
                        false => copy_bytes(sums.row(u), from),
                    }
                }
            }
            Self::Bytes(inverse) => multiply_in_place(planes, Rows::packed(inverse, r, r), sums),
            Self::Generator(_) => {}
        }
    }
}

#[inline(never)]
fn inverse_columns<const N: usize>(
    subfield: &Shared<KummerTables>,
    exponents: impl Iterator<Item = usize>,
) -> Result<NextColumn> {
    let (field, mut locators) = (Kummer::<N>::new(subfield.clone()), Vec::new());
    locators.try_extend(exponents.map(Kummer::<N>::monomial))?;
    let mut lagrange = Lagrange::with_room(locators.len(), 0)?;
    lagrange.rebuild(Ring::new(&field, 1).inverse(), &locators)?;
    Ok(boxed(move |e: usize, column: &mut [u8]| {
        lagrange.advance(Ring::new(&field, 1).inverse(), e, column.as_chunks_mut().0);
    })?)
}

/// `rows = matrix × rows`, a few columns at a time, so that an encoder needs no memory.
fn multiply_in_place(planes: Planes, matrix: Rows, rows: &mut RowsMut) {
    let mut tile = [0; 4096];
    let (count, width) = (matrix.count(), planes.width());
    let step = 1 << (tile.len() / count).ilog2();
    for start in (0..width).step_by(step) {
        let (mut rows, len) =
            (rows.columns(start..width.min(start + step)), step.min(width - start));
        planes.field.bytes.mul_into(RowsMut::packed(&mut tile, count, len), matrix, rows.as_rows());
        (0..count).for_each(|index| copy_bytes(rows.row(index), &tile[index * len..][..len]));
    }
}
