//! A τ×τ matrix of elements times τ payloads: the last step of every repair.
//!
//! A *row operation* adds a byte times one payload to another. Done directly, the product takes τ²·m
//! of them. Through a [`Split`] into b blocks it takes 4τ·b + 2τ²·m/b, since each payload is
//! evaluated and interpolated once: 930 in place of 3264 for τ = 8 and m = 51. In the large fields, a
//! few interleaved rows may be quicker one by one, and that takes less memory.

use super::split::Split;
use super::transform::Transform;
use super::{Planes, with_element_size};
use crate::kernel::bytes::{Groups, Piece, Product, Splice};
use crate::kernel::{Rows, RowsMut};
use crate::memory::carve;

/// Blocks of the matrix are copied in runs of this many bytes, which may overshoot.
const RUN: usize = 16;
/// Shorter rows than this are slower, and are padded where that is free.
const VECTOR: usize = 32;
/// Shorter rows than this have no vector kernel.
const SHORTEST: usize = 16;
/// The most bytes of the matrix that are in memory at a time, unless one column is more.
const GROUP_BYTES: usize = 16 << 10;
/// What the calls for one point or payload cost beside their work, in the unit of [`Plan::cost`].
const CALL: usize = 100;
/// Choosing a plan and starting its stages cost about so many of those.
const STAGES: usize = 6;

/// Turns the column before, or zeros, into the one with the given index.
type NextColumn<'a> = &'a mut dyn FnMut(usize, &mut [u8]);

impl Planes<'_> {
    /// The scratch that a matrix of this size can do with.
    pub fn least_scratch(self, size: usize) -> usize {
        size * self.field.element_size + 2 * self.width()
    }

    /// More than this saves no time, up to that size.
    pub fn helpful_scratch(self, size: usize) -> usize {
        let plans = (1..=size).filter_map(|size| Plan::cheapest(self, size, usize::MAX));
        let needs = plans.map(|plan| plan.size * self.field.element_size + plan.bytes());
        needs.fold(self.least_scratch(size), usize::max)
    }

    /// `out = matrix × input`, both packed payloads. The matrix is never whole in memory.
    pub fn multiply(
        self,
        (out, input): (&mut [u8], &[u8]),
        next_column: NextColumn,
        scratch: &mut [u8],
    ) {
        let (field, width) = (self.field, self.width());
        let size = input.len() / width;
        let (column, scratch) = scratch.split_at_mut(size * field.element_size);
        column.fill(0);
        let plan = Plan::cheapest(self, size, scratch.len());
        if let Some(transform) = &field.transform
            && size * self.depth * field.element_size <= scratch.len()
            && self.cost_by_rows(transform, size)
                < plan.map_or(self.direct_cost(size), |plan| plan.cost())
        {
            let columns = (next_column, column);
            return with_element_size!(
                field, N => self.by_rows::<N>(transform, (out, input), columns, scratch), [256, 2048], [512]
            );
        }
        if let Some(plan) = plan {
            return through_values(plan, (out, input), (next_column, column), scratch);
        }
        for (index, payload) in input.chunks_exact(width).enumerate() {
            next_column(index, column);
            let factors = Rows::strided(column, size, field.degree, field.element_size);
            let ring = Quotient { planes: self, taps: field.degree, wrap: field.bytes.power(1) };
            let out = RowsMut::packed(out, size, width);
            ring.multiply((out, index > 0), factors, Rows::single(payload), scratch);
        }
    }

    #[inline(never)]
    fn by_rows<const N: usize>(
        self,
        transform: &Transform,
        (out, input): (&mut [u8], &[u8]),
        (next_column, column): (NextColumn, &mut [u8]),
        mut scratch: &mut [u8],
    ) {
        let (width, size) = (self.width(), input.len() / self.width());
        let sums = carve::<N>(&mut scratch, self.depth * size);
        sums.fill([0; N]);
        for (index, payload) in input.chunks_exact(width).enumerate() {
            next_column(index, column);
            for (row, sums) in sums.chunks_exact_mut(size).enumerate() {
                let terms = Rows::packed(column, size, N);
                transform.add_scaled(self.field, sums, &self.element(payload, row), terms);
            }
        }
        out[..input.len()].fill(0);
        for (index, sum) in sums.iter().enumerate() {
            self.add_element(&mut out[index % size * width..], index / size, sum);
        }
    }

    /// These three are in the unit of [`Plan::cost`].
    fn direct_cost(self, size: usize) -> u64 {
        (size * size) as u64 * (self.field.degree * self.vectors(self.width())) as u64
    }

    /// What a product with a row of so many bytes costs. With AVX-512, a vector without a partner pays for its
    /// factor's look-up alone.
    fn vectors(self, bytes: usize) -> usize {
        let widest = self.field.bytes.vector_width().max(VECTOR);
        let count = bytes.div_ceil(widest);
        count * widest / VECTOR + usize::from(widest > VECTOR) * (count % 2)
    }

    fn cost_by_rows(self, transform: &Transform, size: usize) -> u64 {
        (size * self.depth * self.field.bytes.speedup()) as u64
            * (size * transform.cost + 3 * self.field.degree) as u64
    }
}

fn through_values(
    plan: Plan,
    (out, input): (&mut [u8], &[u8]),
    (next_column, column): (NextColumn, &mut [u8]),
    mut scratch: &mut [u8],
) {
    let Plan { planes, split, size, group } = plan;
    let (field, width, points) = (planes.field, planes.width(), split.points());
    let (taps, block, padded) = (plan.taps(), plan.block(), plan.block().max(VECTOR));
    let [columns, blocks, factors, values, sums, doubled] =
        plan.areas().map(|len| scratch.split_off_mut(..len).expect("room for the plan"));

    for (payloads, first) in input.chunks(group * width).zip((0..).step_by(group)) {
        let count = payloads.len() / width;
        let row = count * block;
        for (index, payload) in payloads.chunks_exact(width).enumerate() {
            next_column(first + index, column);
            columns[index * column.len()..][..column.len()].copy_from_slice(column);
            // Side by side, the payloads' blocks make long rows. The output is free until the end.
            let places = RowsMut::strided(&mut out[index * block..], split.blocks, block, row);
            field.bytes.copy(places, Rows::packed(payload, split.blocks, block));
        }
        let side_by_side = Rows::packed(out, split.blocks, row);
        field.bytes.mul_into(
            RowsMut::packed(values, points, row),
            split.evaluation(),
            side_by_side,
        );
        let blocks = plan.cut(blocks, columns, count);
        let at_point = size * count * taps;
        let stride = at_point.max(SHORTEST);
        field.bytes.mul_into(RowsMut::packed(factors, points, stride), split.evaluation(), blocks);

        for point in 0..points {
            Quotient { planes, taps, wrap: point as u8 }.multiply(
                (RowsMut::packed(&mut sums[point * size * padded..], size, padded), first > 0),
                Rows::packed(&factors[point * stride..], size, count * taps),
                Rows::packed(&values[point * row..], count, block),
                doubled,
            );
        }
    }
    plan.interpolate(&mut out[..input.len()], sums, values);
}

/// Polynomials modulo y^taps − wrap: the field itself, or its values at a point.
struct Quotient<'a> {
    planes: Planes<'a>,
    taps: usize,
    wrap: u8,
}

impl Quotient<'_> {
    /// `out = factors × input`, or `out +=` that. A factor is `taps` bytes, and an input as many planes.
    /// What `out` has beyond that gets nonsense.
    fn multiply(&self, out: (RowsMut, bool), factors: Rows, input: Rows, doubled: &mut [u8]) {
        let (bytes, depth) = (&self.planes.field.bytes, self.planes.depth);
        let (width, (out, accumulate)) = (self.taps * depth, out);
        // From right to left, the windows of (wrap·input, input) are input, y·input, y²·input, …
        let pieces = [
            Piece { factor: self.wrap, start: 0, len: width },
            Piece { factor: 1, start: 0, len: width },
        ];
        bytes.splice(
            RowsMut::packed(doubled, input.count(), 2 * width),
            Splice { pieces, turn: 0 },
            input,
        );
        let groups = Groups { count: input.count(), stride: 2 * width };
        let input = Rows::strided(&doubled[depth..], self.taps, out.as_rows().row(0).len(), depth)
            .reversed();
        bytes.product(Product { out, factors, input, groups, accumulate });
    }
}

/// A way to multiply a matrix of some size through a split.
#[derive(Clone, Copy)]
struct Plan<'a> {
    planes: Planes<'a>,
    split: &'a Split,
    size: usize,
    /// The columns taken at a time.
    group: usize,
}

impl<'a> Plan<'a> {
    /// `None` if the direct product is cheaper than any that fits in so many bytes.
    fn cheapest(planes: Planes<'a>, size: usize, room: usize) -> Option<Self> {
        let most = (GROUP_BYTES / (size * planes.field.element_size)).clamp(1, size.min(8));
        let plans = planes.field.splits.iter().filter_map(|split| {
            let mut plans = (1..=most).rev().map(|group| Self { planes, split, size, group });
            plans.find(|plan| plan.bytes() <= room)
        });
        let direct = planes.direct_cost(size);
        let plans = plans.filter(|plan| plan.block() >= SHORTEST && plan.cost() < direct);
        plans.min_by_key(Self::cost)
    }

    fn bytes(&self) -> usize {
        self.areas().iter().sum()
    }

    fn taps(&self) -> usize {
        self.planes.field.degree / self.split.blocks
    }

    /// The bytes in one block of a payload.
    fn block(&self) -> usize {
        self.taps() * self.planes.depth
    }

    /// Roughly, in products of a byte and [`VECTOR`] bytes.
    fn cost(&self) -> u64 {
        let (planes, size, blocks, points) =
            (self.planes, self.size, self.split.blocks, self.split.points());
        let (entries, groups) = (size * size, size.div_ceil(self.group));
        let at_point = 2 * size * blocks + entries * self.taps() + 4 * size * groups;
        let calls = points * groups + size + STAGES;
        let terms = [
            (points * planes.vectors(self.block()), at_point),
            (blocks * points, planes.vectors(entries * self.taps())),
            (planes.field.bytes.speedup(), 2 * entries * blocks + CALL * calls),
        ];
        terms.into_iter().map(|(count, each)| count as u64 * each as u64).sum()
    }

    /// The bytes of scratch that each stage of `through_values` takes.
    fn areas(&self) -> [usize; 6] {
        let (entries, points) = (self.size * self.group, self.split.points());
        let row = (entries * self.taps()).max(SHORTEST);
        [
            entries * self.planes.field.element_size + RUN,
            self.split.blocks * (row + RUN),
            points * row,
            points * self.group * self.block(),
            points * self.size * self.block().max(VECTOR),
            2 * self.group * self.block() + VECTOR,
        ]
    }

    /// From the values of the products at all points to their payloads, a group at a time.
    fn interpolate(&self, out: &mut [u8], sums: &[u8], scratch: &mut [u8]) {
        let Self { planes, split, size, group } = *self;
        let (bytes, width, blocks) = (&planes.field.bytes, planes.width(), split.blocks);
        let (block, padded) = (self.block(), self.block().max(VECTOR));
        for (payloads, first) in out.chunks_mut(group * width).zip((0..).step_by(group)) {
            let row = payloads.len() / width * padded;
            let sums = Rows::strided(&sums[first * padded..], split.points(), row, size * padded);
            bytes.mul_into(RowsMut::packed(scratch, blocks, row), split.interpolation(), sums);
            for (index, payload) in payloads.chunks_exact_mut(width).enumerate() {
                let own = Rows::strided(&scratch[index * padded..], blocks, block, row);
                bytes.copy(RowsMut::packed(payload, blocks, block), own);
            }
        }
    }

    /// Sorts `count` columns of the matrix by block: row b holds block b of every entry, in the
    /// order in which one reads a matrix.
    fn cut<'b>(&self, out: &'b mut [u8], columns: &[u8], count: usize) -> Rows<'b> {
        let (taps, element) = (self.taps(), self.planes.field.element_size);
        let width = (self.size * count * taps).max(SHORTEST);
        let out = &mut out[..self.split.blocks * (width + RUN)];
        let entries = (0..self.size).flat_map(|row| (0..count).map(move |at| at * self.size + row));
        for (place, entry) in entries.enumerate() {
            for at in (0..taps).step_by(RUN) {
                let (mut from, to) = (entry * element + at, place * taps + at);
                for row in out.chunks_exact_mut(width + RUN) {
                    row[to..to + RUN].copy_from_slice(&columns[from..from + RUN]);
                    from += taps;
                }
            }
        }
        Rows::strided(out, self.split.blocks, width, width + RUN)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::Field;
    use crate::testing::{Draw, kummer, random_bytes, seeded};

    /// Gives the numbers of blocks that were used; 1 for the direct product.
    fn check<const N: usize>(degree: usize, depth: usize) -> Vec<usize> {
        let (field, rng) = (kummer::<N>(degree), &mut seeded(depth as u64));
        let (planes, width) = (field.tables().planes(depth), degree * depth);
        let (least, most) = (planes.least_scratch(21), planes.helpful_scratch(21));
        let check_size = |(size, room): (usize, usize)| {
            let columns: Vec<_> = (0..size).map(|_| field.random_elements(rng, size)).collect();
            let (input, mut out) = (random_bytes(rng, size * width), vec![7; size * width]);
            let next_column = &mut |index: usize, to: &mut [u8]| {
                to.copy_from_slice(columns[index].as_flattened())
            };
            planes.multiply((&mut out, &input), next_column, &mut vec![9; room]);
            for row in [0, depth / 2, depth - 1] {
                let mut expected = vec![[0; N]; size];
                for (column, payload) in columns.iter().zip(input.chunks(width)) {
                    field.add_scaled(&mut expected, planes.element(payload, row), column);
                }
                assert!(out.chunks(width).map(|payload| planes.element(payload, row)).eq(expected));
            }
            Plan::cheapest(planes, size, room - size * N).map_or(1, |plan| plan.split.blocks)
        };
        let cramped = [(21, least), (21, least + 21 * depth * N), (21, (least + 3 * most) / 4)];
        [1, 2, 3, 8, 9, 21]
            .map(|size| (size, most))
            .into_iter()
            .chain(cramped)
            .map(check_size)
            .collect()
    }

    #[test]
    fn every_split_agrees_with_products_of_single_elements() {
        let at_depth = |depth| {
            let small = [
                check::<32>(3, depth),
                check::<32>(5, depth),
                check::<32>(15, depth),
                check::<32>(17, depth),
            ]
            .concat();
            [
                small,
                check::<64>(45, depth),
                check::<64>(51, depth),
                check::<128>(85, depth),
                check::<256>(255, depth),
            ]
        };
        let used = [1, 5, 20, 67].map(at_depth).as_flattened().concat();
        assert!([1, 3, 5, 15, 17, 51].iter().all(|blocks| used.contains(blocks)), "{used:?}");
    }
}
