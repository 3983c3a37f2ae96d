//! Products in the largest field, in 9/16 of the byte products.
//!
//! Multiplying by an element is a Toeplitz matrix: one whose diagonals are constant. Cut in four, it
//! has only three different blocks, and takes three products of half the size:
//!
//! ```text
//! | B  A |   | u |   | B·(u + v) + (A + B)·v |
//! | C  B | · | v | = | B·(u + v) + (C + B)·u |
//! ```
//!
//! This does that twice, which leaves matrices of two 256-bit vectors' width.

use crate::field::Gf256;
use crate::kernel::bytes::{Cyclic, Piece};
use crate::kernel::{Rows, RowsMut};

pub const DEGREE: usize = 255;

/// `sums[i] += factor · terms[i]`, for packed elements of 256 bytes.
pub fn add_scaled(bytes: &Gf256, sums: &mut [u8], factor: &[u8], terms: &[u8]) {
    // The entry in row i and column j is diagonal 256 + i − j.
    let mut diagonals = [0; 512];
    let pieces = [bytes.power(1), 1].map(|factor| Piece { factor, start: 0, len: DEGREE });
    bytes.splice(RowsMut::single(&mut diagonals[1..511]), pieces, Rows::single(factor));

    match terms.len() {
        256 => in_groups::<1>(bytes, sums, &diagonals, terms),
        _ => in_groups::<8>(bytes, sums, &diagonals, terms),
    }
    sums.chunks_exact_mut(256).for_each(|sum| sum[DEGREE] = 0);
}

/// Takes `GROUP` terms at a time.
fn in_groups<const GROUP: usize>(bytes: &Gf256, sums: &mut [u8], diagonals: &[u8], terms: &[u8]) {
    let quarter = |sums: &mut [u8], diagonals: &[u8], terms: &[u8]| {
        let (wrapped, own) = diagonals.split_at(64);
        bytes.convolve(Cyclic { degree: 64, wrap: 1, spacing: 1 }, sums, [wrapped, own], terms);
    };
    let half = |sums: &mut _, diagonals: &_, terms: &_| {
        by_halves::<64, GROUP>(sums, diagonals, terms, quarter)
    };
    for (sums, terms) in sums.chunks_mut(GROUP * 256).zip(terms.chunks(GROUP * 256)) {
        by_halves::<128, GROUP>(sums, diagonals, terms, half);
    }
}

/// Adds the products of a matrix of size 2·`H`, given a way to add those of size `H`.
fn by_halves<const H: usize, const GROUP: usize>(
    sums: &mut [u8],
    diagonals: &[u8],
    terms: &[u8],
    smaller: impl Fn(&mut [u8], &[u8], &[u8]),
) {
    let (sums, _) = sums.as_chunks_mut::<H>().0.as_chunks_mut::<2>();
    let (terms, _) = terms.as_chunks::<H>().0.as_chunks::<2>();
    let (count, d) = (terms.len(), diagonals.as_chunks::<H>().0);
    let (mut inputs, mut shared, mut outputs) = ([[0; H]; GROUP], [[0; H]; GROUP], [[0; H]; GROUP]);

    inputs.iter_mut().zip(terms).for_each(|(input, [u, v])| *input = sum(u, v));
    smaller(
        shared[..count].as_flattened_mut(),
        d[1..3].as_flattened(),
        inputs[..count].as_flattened(),
    );
    for side in 0..2 {
        for (index, (term, old)) in terms.iter().zip(&*sums).enumerate() {
            (inputs[index], outputs[index]) = (term[1 - side], sum(&old[side], &shared[index]));
        }
        let block = [sum(&d[side], &d[side + 1]), sum(&d[side + 1], &d[side + 2])];
        smaller(
            outputs[..count].as_flattened_mut(),
            block.as_flattened(),
            inputs[..count].as_flattened(),
        );
        sums.iter_mut().zip(&outputs).for_each(|(sum, output)| sum[side] = *output);
    }
}

fn sum<const H: usize>(a: &[u8; H], b: &[u8; H]) -> [u8; H] {
    std::array::from_fn(|index| a[index] ^ b[index])
}
