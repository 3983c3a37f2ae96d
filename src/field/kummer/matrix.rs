//! A matrix of elements times payloads: the last step of every repair.
//!
//! A *row operation* adds a byte times one payload to another. Done directly, a τ×τ matrix takes τ²·m
//! of them. Through a [`Split`] into b blocks it takes 4τ·b + 2τ²·m/b, since each payload is
//! evaluated and interpolated once: 930 in place of 3264 for τ = 8 and m = 51. In the large fields, a
//! few interleaved rows may be quicker one by one, and that takes less memory.

use std::iter::once;

use super::split::Split;
use super::transform::Transform;
use super::{Planes, with_element_size};
use crate::kernel::bytes::PlaneProducts;
use crate::kernel::{Rows, RowsMut};
use crate::memory::{LINE, aligned, carve};

/// Shorter rows than this are slower, and are padded.
const VECTOR: usize = 32;
/// Shorter rows than this have no vector kernel, and neither has transposing fewer.
const SHORTEST: usize = 16;
/// The most bytes of the matrix that are in memory at a time, unless one column is more.
const GROUP_BYTES: usize = 48 << 10;
/// What moving a payload to its values or back costs beside the products, in products at each point.
const PASSES: usize = 4;
/// What the calls for a group of columns cost beside their work, in the unit of [`Plan::cost`].
const CALLS: usize = 300;

/// Turns the column before, or zeros, into the one with the given index.
type NextColumn<'a> = &'a mut dyn FnMut(usize, &mut [u8]);

impl Planes<'_> {
    /// The bytes of scratch that a square matrix of up to this size takes.
    pub fn scratch(self, size: usize) -> usize {
        (1..=size).map(|size| self.scratch_for([size; 2])).max().unwrap_or(0)
    }

    /// The same for just so many rows and columns.
    pub fn scratch_for(self, shape: [usize; 2]) -> usize {
        shape[0] * self.field.element_size + Plan::cheapest(self, shape).bytes()
    }

    /// `out = matrix × input`, both packed payloads. The matrix is never whole in memory.
    pub fn multiply(
        self,
        (out, input): (&mut [u8], &[u8]),
        next_column: NextColumn,
        scratch: &mut [u8],
    ) {
        let (field, width) = (self.field, self.width());
        let shape @ [size, _] = [out.len() / width, input.len() / width];
        let (column, scratch) = scratch.split_at_mut(size * field.element_size);
        column.fill(0);
        let plan = Plan::cheapest(self, shape);
        if let Some(transform) = &field.transform
            && size * self.depth * field.element_size <= scratch.len()
            && self.cost_by_rows(transform, shape) < plan.cost()
        {
            let columns = (next_column, column);
            return with_element_size!(
                field, N => self.by_rows::<N>(transform, (out, input), columns, scratch), [256, 2048], [512]
            );
        }
        plan.multiply((out, input), (next_column, column), scratch);
    }

    #[inline(never)]
    fn by_rows<const N: usize>(
        self,
        transform: &Transform,
        (out, input): (&mut [u8], &[u8]),
        (next_column, column): (NextColumn, &mut [u8]),
        mut scratch: &mut [u8],
    ) {
        let (width, size) = (self.width(), out.len() / self.width());
        let sums = carve::<N>(&mut scratch, self.depth * size);
        sums.fill([0; N]);
        for (index, payload) in input.chunks_exact(width).enumerate() {
            next_column(index, column);
            for (row, sums) in sums.chunks_exact_mut(size).enumerate() {
                let terms = Rows::packed(column, size, N);
                transform.add_scaled(&self.field.bytes, sums, &self.element(payload, row), terms);
            }
        }
        out.fill(0);
        for (index, sum) in sums.iter().enumerate() {
            self.add_element(&mut out[index % size * width..], index / size, sum);
        }
    }

    fn whole_vectors(self, bytes: usize) -> usize {
        match self.field.bytes.vector_width() {
            ..=VECTOR => bytes.next_multiple_of(VECTOR),
            _ => bytes.next_multiple_of(2 * VECTOR),
        }
    }

    /// What a product with a row of so many bytes costs. With AVX-512, a vector without a partner pays for its
    /// factor's look-up alone.
    fn vectors(self, bytes: usize) -> usize {
        let count = self.whole_vectors(bytes) / VECTOR;
        count + usize::from(self.field.bytes.vector_width() > VECTOR) * (count / 2 % 2)
    }

    /// In the unit of [`Plan::cost`].
    fn cost_by_rows(self, transform: &Transform, [size, columns]: [usize; 2]) -> u64 {
        (columns * self.depth * self.field.bytes.speedup()) as u64
            * (size * transform.cost + 3 * self.field.degree) as u64
    }
}

/// A way to multiply a matrix of some size: through a split, or else directly.
#[derive(Clone, Copy)]
struct Plan<'a> {
    planes: Planes<'a>,
    split: Option<&'a Split>,
    /// The coordinates in a block.
    taps: usize,
    /// The rows of the matrix.
    size: usize,
    columns: usize,
    /// The columns taken at a time.
    group: usize,
}

impl<'a> Plan<'a> {
    fn cheapest(planes: Planes<'a>, shape: [usize; 2]) -> Self {
        Self::all(planes, shape).min_by_key(Self::cost).expect("the direct one")
    }

    fn all(planes: Planes<'a>, [size, columns]: [usize; 2]) -> impl Iterator<Item = Self> {
        let group = (GROUP_BYTES / (size * planes.field.element_size)).clamp(1, columns.min(8));
        let direct = Self { planes, split: None, taps: planes.field.degree, size, columns, group };
        let splits = planes.field.splits.iter();
        let plans =
            splits.map(move |split| Self { split: Some(split), taps: split.taps, ..direct });
        once(direct).chain(plans.filter(|plan| plan.block() >= SHORTEST))
    }

    /// The bytes in one block of a payload.
    fn block(&self) -> usize {
        self.taps * self.planes.depth
    }

    /// The same with padding, to whole vectors if that adds little.
    fn padded(&self) -> usize {
        let (block, whole) = (self.block(), self.planes.whole_vectors(self.block()));
        if 8 * (whole - block) <= block { whole } else { block.max(VECTOR) }
    }

    /// Of a group of columns, with padding.
    fn entries(&self) -> usize {
        (self.size * self.group).max(SHORTEST)
    }

    /// Roughly, in products of a byte and [`VECTOR`] bytes.
    fn cost(&self) -> u64 {
        let Self { planes, size, columns, taps, .. } = *self;
        // Loading a window costs about half a product.
        let (products, groups) =
            (columns * (2 * size + 1) * taps / 2, columns.div_ceil(self.group));
        let Some(Split { blocks, points, .. }) = self.split else {
            return products as u64 * planes.vectors(self.block()) as u64;
        };
        let at_point = products + (size + columns) * (blocks + PASSES) + 4 * size * groups;
        let terms = [
            (points.len() * planes.vectors(self.block()), at_point),
            (blocks * points.len() * groups, planes.vectors(self.entries() * taps)),
            (planes.field.bytes.speedup(), CALLS * groups),
        ];
        terms.into_iter().map(|(count, each)| count as u64 * each as u64).sum()
    }

    fn bytes(&self) -> usize {
        self.areas().iter().sum::<usize>() + LINE
    }

    /// The bytes of scratch that each stage of `multiply` takes.
    fn areas(&self) -> [usize; 7] {
        let (field, points) = (self.planes.field, self.split.map_or(0, |split| split.points.len()));
        let areas = [
            self.entries() * field.element_size,
            self.entries() * field.degree + PlaneProducts::SLACK,
            self.entries() * points * self.taps + PlaneProducts::SLACK,
            points / 2 * self.group * self.padded(),
            points * self.group * self.padded(),
            points * self.size * self.padded(),
            2 * points.clamp(1, 2) * self.group * self.padded(),
        ];
        areas.map(|len| len.next_multiple_of(LINE))
    }

    fn multiply(
        self,
        (out, input): (&mut [u8], &[u8]),
        (next_column, column): (NextColumn, &mut [u8]),
        scratch: &mut [u8],
    ) {
        let Self { planes: Planes { field, depth, .. }, taps, size, .. } = self;
        let (bytes, width, entries) = (&field.bytes, self.planes.width(), self.entries());
        let (padded, mut scratch) = (self.padded(), aligned(scratch));
        let [columns, coordinates, factors, side_by_side, values, sums, doubled] =
            self.areas().map(|len| scratch.split_off_mut(..len).expect("room for the plan"));

        for (first, count) in groups(self.columns, self.group) {
            let payloads = Rows::packed(&input[first * width..], count, width);
            for (place, index) in columns.chunks_exact_mut(column.len()).zip(first..first + count) {
                next_column(index, column);
                place.copy_from_slice(column);
            }
            // Coordinate by coordinate, the columns are like one more payload.
            bytes.transpose(
                RowsMut::packed(coordinates, field.degree, entries),
                Rows::strided(columns, entries, field.degree, field.element_size),
            );
            let (shape, accumulate) = ([size, count], first > 0);
            let (wraps, factors, input, out) = match self.split {
                None => (
                    &[bytes.power(1)][..],
                    &mut *coordinates,
                    payloads,
                    RowsMut::packed(out, size, width),
                ),
                Some(split @ Split { blocks, points, .. }) => {
                    bytes.mul_into(
                        RowsMut::packed(factors, points.len(), taps * entries),
                        split.evaluation(),
                        Rows::packed(coordinates, *blocks, taps * entries),
                    );
                    self.evaluate(split, values, payloads, side_by_side);
                    (
                        &points[..],
                        &mut *factors,
                        Rows::packed(values, points.len() * count, padded),
                        RowsMut::packed(sums, points.len() * size, padded),
                    )
                }
            };
            bytes.convolve_planes(PlaneProducts {
                taps,
                depth,
                wraps,
                shape,
                factors,
                entries,
                input,
                out,
                accumulate,
                doubled,
            });
        }
        if let Some(split) = self.split {
            self.interpolate(split, out, sums, side_by_side);
        }
    }

    /// From some payloads to their values, point by point. Side by side, their blocks make long rows.
    fn evaluate(&self, split: &Split, values: &mut [u8], payloads: Rows, scratch: &mut [u8]) {
        let (bytes, block, padded) = (&self.planes.field.bytes, self.block(), self.padded());
        let (blocks, row) = (split.blocks, payloads.count() * padded);
        bytes.transpose_runs(
            RowsMut::packed(scratch, blocks, row),
            payloads,
            block,
            [padded, block],
        );
        let values = RowsMut::packed(values, split.points.len(), row);
        bytes.mul_into(values, split.evaluation(), Rows::packed(scratch, blocks, row));
    }

    /// From the values of the products at all points to their payloads, a group at a time.
    fn interpolate(&self, split: &Split, out: &mut [u8], sums: &[u8], scratch: &mut [u8]) {
        let Self { planes, size, .. } = *self;
        let (bytes, width, blocks) = (&planes.field.bytes, planes.width(), split.blocks);
        let (block, padded) = (self.block(), self.padded());
        for (first, count) in groups(size, self.group) {
            let row = count * padded;
            let sums = Rows::strided(&sums[first * padded..], 2 * blocks, row, size * padded);
            bytes.mul_into(RowsMut::packed(scratch, blocks, row), split.interpolation(), sums);
            let payloads = RowsMut::packed(&mut out[first * width..], count, width);
            bytes.transpose_runs(
                payloads,
                Rows::packed(scratch, blocks, row),
                block,
                [block, padded],
            );
        }
    }
}

/// Where each group of so many starts, and how many it has.
fn groups(total: usize, group: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..total).step_by(group).map(move |first| (first, group.min(total - first)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::Field;
    use crate::testing::{Draw, kummer, random_bytes, seeded};

    type Way<'a> = &'a dyn Fn((&mut [u8], &[u8]), (NextColumn, &mut [u8]));

    /// Tries every way, and gives the numbers of blocks in the ways with a split.
    fn check<const N: usize>(degree: usize, depth: usize, shape: [usize; 2]) -> Vec<usize> {
        let [size, count] = shape;
        let (field, rng) = (kummer::<N>(degree), &mut seeded(depth as u64));
        let (planes, width) = (field.tables().planes(depth), degree * depth);
        let columns: Vec<_> = (0..count).map(|_| field.random_elements(rng, size)).collect();
        let input = random_bytes(rng, count * width);
        let check_way = |multiply: Way| {
            let mut out = vec![7; size * width];
            let next_column = &mut |index: usize, to: &mut [u8]| {
                to.copy_from_slice(columns[index].as_flattened())
            };
            multiply((&mut out, &input), (next_column, &mut vec![0; size * N]));
            for row in [0, depth / 2, depth - 1] {
                let mut expected = vec![[0; N]; size];
                for (column, payload) in columns.iter().zip(input.chunks(width)) {
                    field.add_scaled(&mut expected, planes.element(payload, row), column);
                }
                assert!(out.chunks(width).map(|payload| planes.element(payload, row)).eq(expected));
            }
        };
        check_way(&|payloads, (next, _)| {
            planes.multiply(payloads, next, &mut vec![9; planes.scratch_for(shape)])
        });
        if let Some(transform) = &field.tables().transform {
            let room = size * depth * N;
            check_way(&|payloads, next| {
                planes.by_rows::<N>(transform, payloads, next, &mut vec![9; room])
            });
        }
        for plan in Plan::all(planes, shape) {
            check_way(&|payloads, next| plan.multiply(payloads, next, &mut vec![9; plan.bytes()]));
        }
        Plan::all(planes, shape).filter_map(|plan| Some(plan.split?.blocks)).collect()
    }

    #[test]
    fn every_way_agrees_with_products_of_single_elements() {
        let mut used = Vec::new();
        for depth in [1, 5, 20, 67] {
            let squares = [1, 2, 3, 8, 9, 21].map(|size| [size; 2]);
            for shape in squares.into_iter().chain([[2, 1], [8, 4], [21, 1], [9, 3], [3, 9]]) {
                used.extend(
                    [3, 5, 15, 17].map(|degree| check::<32>(degree, depth, shape)).concat(),
                );
                used.extend([45, 51].map(|degree| check::<64>(degree, depth, shape)).concat());
                used.extend(check::<128>(85, depth, shape));
                used.extend(check::<256>(255, depth, shape));
            }
        }
        assert!([3, 5, 9, 15, 17, 45, 51].iter().all(|blocks| used.contains(blocks)), "{used:?}");
    }
}
