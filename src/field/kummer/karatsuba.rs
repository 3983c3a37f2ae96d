//! Products in the large fields, by halving.
//!
//! Multiplying by an element is a Toeplitz matrix: one whose diagonals are constant. Cut in four, it
//! has only three different blocks, and takes three products of half the size:
//!
//! ```text
//! | B  A |   | u |   | B·(u + v) + (A + B)·v |
//! | C  B | · | v | = | B·(u + v) + (C + B)·u |
//! ```
//!
//! Each halving saves a quarter of the byte products, until the matrices are two or three vectors wide.

use super::KummerTables;
use crate::field::Gf256;
use crate::kernel::bytes::{Cyclic, Piece};
use crate::kernel::{Rows, RowsMut};

/// The matrix is padded to `size`, and halved down to `leaf`.
#[derive(Clone, Copy)]
pub struct Halving {
    size: usize,
    leaf: usize,
}

impl Halving {
    /// `None` if the whole product is cheaper.
    pub fn cheapest(degree: usize, element_size: usize, vector: usize) -> Option<Self> {
        let vector = vector.max(32);
        let choices = [2 * vector, 3 * vector]
            .into_iter()
            .flat_map(|leaf| (1..6).map(move |times| (leaf, times)));
        let cost = |&(leaf, times): &(usize, u32)| 3usize.pow(times) * leaf * leaf;
        let whole = degree * degree.next_multiple_of(vector);
        let fitting =
            choices.filter(|(leaf, times)| (degree..=element_size).contains(&(leaf << times)));
        let (leaf, times) =
            fitting.filter(|choice| 4 * cost(choice) < 3 * whole).min_by_key(cost)?;
        Some(Self { size: leaf << times, leaf })
    }

    /// `sums[i] += factor · terms[i]`.
    pub fn add_scaled<const N: usize>(
        self,
        field: &KummerTables,
        sums: &mut [[u8; N]],
        factor: &[u8; N],
        terms: &[[u8; N]],
    ) {
        // The scratch is on the stack, so no more of it is cleared than is needed, or than is wise.
        match terms.len() {
            1 => self.in_groups(field, sums, factor, terms, [[0; N]; 6].as_flattened_mut()),
            _ if N > 512 => {
                self.in_groups(field, sums, factor, terms, [[0; N]; 12].as_flattened_mut())
            }
            _ => self.in_groups(field, sums, factor, terms, [[0; N]; 20].as_flattened_mut()),
        }
    }

    fn in_groups<const N: usize>(
        self,
        field: &KummerTables,
        sums: &mut [[u8; N]],
        factor: &[u8; N],
        terms: &[[u8; N]],
        scratch: &mut [u8],
    ) {
        // The entry in row i and column j is diagonal size + i − j.
        let (m, size, bytes) = (field.degree, self.size, &*field.bytes);
        let (diagonals, scratch) = scratch.split_at_mut(2 * size);
        let pieces = [bytes.power(1), 1].map(|factor| Piece { factor, start: 0, len: m });
        bytes.splice(
            RowsMut::single(&mut diagonals[size - m..size + m]),
            pieces,
            Rows::single(factor),
        );

        // All the halvings together take less than two sizes of scratch, and two more for each term.
        let group = scratch.len() / (2 * size) - 1;
        for (sums, terms) in sums.chunks_mut(group).zip(terms.chunks(group)) {
            self.add(bytes, (sums.as_flattened_mut(), terms.as_flattened(), N), diagonals, scratch);
        }
        sums.iter_mut().for_each(|sum| sum[m..size].fill(0));
    }

    /// Adds the matrix times each term to its sum. Both are `stride` bytes apart.
    fn add(
        self,
        bytes: &Gf256,
        (sums, terms, stride): (&mut [u8], &[u8], usize),
        diagonals: &[u8],
        scratch: &mut [u8],
    ) {
        let size = diagonals.len() / 2;
        if size == self.leaf {
            let (wrapped, own) = diagonals.split_at(size);
            return bytes.convolve(
                Cyclic { degree: size, wrap: 1, spacing: 1 },
                sums,
                [wrapped, own],
                terms,
            );
        }
        let (half, halves) = (size / 2, terms.len() / stride * size / 2);
        let (inputs, scratch) = scratch.split_at_mut(halves);
        let (outputs, scratch) = scratch.split_at_mut(halves);
        let (block, scratch) = scratch.split_at_mut(size);
        // Which halves of a term go in, and which halves of its sum get the product.
        for (from, to) in [(0..2, 0..2), (1..2, 0..1), (0..1, 1..2)] {
            block.copy_from_slice(&diagonals[half..][..size]);
            if to.len() == 1 {
                add(block, &diagonals[to.start * size..]);
            }
            for (input, term) in inputs.chunks_exact_mut(half).zip(terms.chunks_exact(stride)) {
                input.copy_from_slice(&term[from.start * half..][..half]);
                from.clone().skip(1).for_each(|_| add(input, &term[half..]));
            }
            outputs.fill(0);
            self.add(bytes, (outputs, inputs, half), block, scratch);
            for (output, sum) in outputs.chunks_exact(half).zip(sums.chunks_exact_mut(stride)) {
                to.clone().for_each(|side| add(&mut sum[side * half..], output));
            }
        }
    }
}

/// As far as both reach, in whole vectors.
#[inline]
fn add(sums: &mut [u8], terms: &[u8]) {
    for (sum, term) in sums.as_chunks_mut::<32>().0.iter_mut().zip(terms.as_chunks::<32>().0) {
        *sum = std::array::from_fn(|index| sum[index] ^ term[index]);
    }
}
