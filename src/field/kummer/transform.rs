//! Products of single elements in the large fields, by Cantor's additive Fourier transform.
//!
//! Cut into blocks of 32 coordinates, an element is a polynomial in z = y^32. Its value at a byte ζ is
//! one block, modulo y^32 − ζ, and a product is known from about m/16 values. So it takes 2m products
//! of a byte and a block, in place of m²/32.
//!
//! The values come from halving the points again and again, and taking remainders by the polynomial that
//! vanishes on each half. Cantor's points make those polynomials sparse, with ones for all coefficients
//! but the constant, and the two of a pair differ by one. Each step adds a multiple of one block to
//! another, so the same steps backwards interpolate.

use std::ops::Range;

use crate::error::Result;
use crate::field::Gf256;
use crate::kernel::bytes::{BLOCK, BlockSum, BlockSums};
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Grow, filled, gathered};

pub struct Transform {
    degree: usize,
    points: Vec<u8>,
    evaluation: BlockSums,
    interpolation: BlockSums,
    /// The time of a product, roughly, in products of a byte and a block.
    pub cost: usize,
}

/// Room for the values of so many elements.
#[repr(align(64))]
struct Values<const N: usize, const COUNT: usize>([[[u8; N]; 2]; COUNT]);

impl Transform {
    pub fn new(bytes: &Gf256, degree: usize) -> Result<Self> {
        // Past a power of two, the further points are cheapest as a power of two again.
        let least = (2 * degree - 1).div_ceil(BLOCK);
        let whole = least.next_power_of_two() / 2;
        let points = cantor_points(bytes, whole + (least - whole).next_power_of_two())?;
        let mut steps = Steps { bytes, points: &points, sums: Vec::new() };
        steps.evaluate(0..points.len())?;

        let mut is_zero = gathered((0..points.len()).map(|block| block * BLOCK >= degree))?;
        let evaluation = gathered(steps.sums.iter().copied().filter(|sum| {
            let [to, from] = [sum.to, sum.from].map(|start| usize::from(start) / BLOCK);
            is_zero[to] &= is_zero[from];
            !is_zero[from]
        }))?;
        // After the interpolation, y^m becomes the primitive byte.
        let wrap = |at| BlockSum { to: at, factor: bytes.power(1), from: degree as u16 + at };
        let reduction = (0..degree as u16).step_by(BLOCK).map(wrap);
        let interpolation = gathered(steps.sums.into_iter().rev().chain(reduction))?;
        Ok(Self {
            cost: points.len() * BLOCK + evaluation.len() + interpolation.len(),
            degree,
            points,
            evaluation: BlockSums::new(evaluation),
            interpolation: BlockSums::new(interpolation),
        })
    }

    /// `sums[i] += factor · terms[i]`.
    #[inline(never)]
    pub fn add_scaled<const N: usize>(
        &self,
        bytes: &Gf256,
        sums: &mut [[u8; N]],
        factor: &[u8; N],
        terms: Rows,
    ) {
        // The scratch is on the stack, so no more of it is cleared than is needed, or than is wise.
        let job = (sums, factor, terms);
        match terms.count() {
            ..=2 => self.in_groups(bytes, job, &mut Values([[[0; N]; 2]; 3]).0),
            _ if N > 512 => self.in_groups(bytes, job, &mut Values([[[0; N]; 2]; 4]).0),
            _ => self.in_groups(bytes, job, &mut Values([[[0; N]; 2]; 7]).0),
        }
    }

    /// The scratch is zeros. Its last place is for the factor, which is evaluated with the first group.
    fn in_groups<const N: usize>(
        &self,
        bytes: &Gf256,
        (sums, factor, terms): (&mut [[u8; N]], &[u8; N], Rows),
        scratch: &mut [[[u8; N]; 2]],
    ) {
        let (m, group) = (self.degree, sums.len().min(scratch.len() - 1));
        scratch[group][0] = *factor;
        for (sums, first) in sums.chunks_mut(group).zip((0..).step_by(group)) {
            for (values, index) in scratch[..sums.len()].iter_mut().zip(first..) {
                values[0].copy_from_slice(terms.row(index));
                values.as_flattened_mut()[m..if first == 0 { N } else { 2 * N }].fill(0);
            }
            let fresh = sums.len() + usize::from(first == 0);
            bytes.add_blocks(rows(&mut scratch[..fresh]), &self.evaluation);

            let (values, of_factor) = scratch.split_at_mut(group);
            let values = &mut values[..sums.len()];
            bytes.convolve_blocks(rows(values), of_factor[0].as_flattened(), &self.points);
            self.add_interpolated(bytes, sums, values);
        }
    }

    /// `Σ a[i]·b[i]`, with one interpolation for the whole sum.
    #[inline(never)]
    pub fn dot<const N: usize>(&self, bytes: &Gf256, a: &[[u8; N]], b: &[[u8; N]]) -> [u8; N] {
        let (mut sum, mut scratch) = ([[0; N]], Values([[[0; N]; 2]; 3]));
        let (total, pair) = scratch.0.split_at_mut(1);
        for (a, b) in a.iter().zip(b) {
            (pair[0], pair[1]) = ([*a, [0; N]], [*b, [0; N]]);
            bytes.add_blocks(rows(pair), &self.evaluation);
            let (product, factor) = pair.split_at_mut(1);
            bytes.convolve_blocks(rows(product), factor[0].as_flattened(), &self.points);
            add(total[0].as_flattened_mut(), product[0].as_flattened());
        }
        self.add_interpolated(bytes, &mut sum, total);
        sum[0]
    }

    fn add_interpolated<const N: usize>(
        &self,
        bytes: &Gf256,
        sums: &mut [[u8; N]],
        values: &mut [[[u8; N]; 2]],
    ) {
        bytes.add_blocks(rows(values), &self.interpolation);
        for (sum, [product, _]) in sums.iter_mut().zip(values) {
            add(sum, product);
            sum[self.degree..].fill(0);
        }
    }
}

#[inline]
fn add(sums: &mut [u8], terms: &[u8]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum ^= term);
}

fn rows<const N: usize>(values: &mut [[[u8; N]; 2]]) -> RowsMut<'_> {
    let count = values.len();
    RowsMut::packed(values.as_flattened_mut().as_flattened_mut(), count, 2 * N)
}

/// Point i is the sum of the β_j for the bits j of i, where β_0 = 1 and β_j² + β_j = β_(j−1).
fn cantor_points(bytes: &Gf256, count: usize) -> Result<Vec<u8>> {
    let mut points = filled(count, 0)?;
    for index in 1..count {
        let is_root =
            |&point: &u8| point != 0 && bytes.mul(point, point) ^ point == points[index / 2];
        points[index] = match 1 << index.ilog2() {
            top if top == index => (0..=255).find(is_root).expect("GF(256) has eight"),
            top => points[top] ^ points[index - top],
        };
    }
    Ok(points)
}

/// Writes down the steps of the transform. Block i belongs to point i.
struct Steps<'a> {
    bytes: &'a Gf256,
    points: &'a [u8],
    sums: Vec<BlockSum>,
}

impl Steps<'_> {
    /// Turns a polynomial in these blocks into its values at their points.
    fn evaluate(&mut self, blocks: Range<usize>) -> Result {
        if blocks.len() == 1 {
            return Ok(());
        }
        let middle = blocks.start + blocks.len().next_power_of_two() / 2;
        let (lower, upper) = (blocks.start..middle, middle..blocks.end);
        self.divide(blocks, lower.clone())?;

        // The divisor is one at the upper points, so there the polynomial is quotient plus remainder.
        // If the upper points are fewer, the remainder is reduced for those points, and put back afterwards.
        let before = self.sums.len();
        self.divide(lower.clone(), upper.clone())?;
        let reduction = before..self.sums.len();
        upper.clone().zip(lower.clone()).try_for_each(|(to, from)| self.add(to, 1, from))?;
        reduction.rev().try_for_each(|index| self.sums.try_push(self.sums[index]))?;

        self.evaluate(lower)?;
        self.evaluate(upper)
    }

    /// Long division by the polynomial with these roots, which leaves the remainder below the quotient.
    fn divide(&mut self, blocks: Range<usize>, roots: Range<usize>) -> Result {
        let divisor =
            self.bytes.tables.vanishing_polynomial(self.points[roots.clone()].iter().copied());
        for top in (blocks.start + roots.len()..blocks.end).rev() {
            let mut terms = (top - roots.len()..top).zip(divisor);
            terms.try_for_each(|(to, factor)| self.add(to, factor, top))?;
        }
        Ok(())
    }

    fn add(&mut self, to: usize, factor: u8, from: usize) -> Result {
        let [to, from] = [to, from].map(|block| (block * BLOCK) as u16);
        if factor == 0 { Ok(()) } else { self.sums.try_push(BlockSum { to, factor, from }) }
    }
}
