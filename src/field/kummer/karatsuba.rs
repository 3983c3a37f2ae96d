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
            1 => self.in_groups(field, sums, factor, terms, [[0; N]; 5].as_flattened_mut()),
            _ if N > 512 => {
                self.in_groups(field, sums, factor, terms, [[0; N]; 8].as_flattened_mut())
            }
            _ => self.in_groups(field, sums, factor, terms, [[0; N]; 16].as_flattened_mut()),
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

        // All the halvings together take less than two sizes of scratch, and one more for each term.
        let group = scratch.len() / N - 2;
        for (sums, terms) in sums.chunks_mut(group).zip(terms.chunks(group)) {
            let (mut sums, terms) = (RowsMut::arrays(sums), Rows::arrays(terms));
            self.add(bytes, (sums.columns(0..size), terms.columns(0..size)), diagonals, scratch);
        }
        sums.iter_mut().for_each(|sum| sum[m..size].fill(0));
    }

    /// Adds the matrix times each term to its sum.
    fn add(
        self,
        bytes: &Gf256,
        (mut sums, terms): (RowsMut, Rows),
        diagonals: &[u8],
        scratch: &mut [u8],
    ) {
        let (size, count) = (diagonals.len() / 2, terms.count());
        if size == self.leaf {
            let (wrapped, own) = diagonals.split_at(size);
            return bytes.convolve(
                Cyclic { degree: size, wrap: 1, spacing: 1 },
                sums,
                [wrapped, own],
                terms,
            );
        }
        let (half, middle) = (size / 2, &diagonals[size / 2..][..size]);
        let (mixed, scratch) = scratch.split_at_mut(count * half);
        let (block, scratch) = scratch.split_at_mut(size);
        // Adding the second half of a sum to the first, before and after, gives both the same product.
        let share = |sums: &mut RowsMut| {
            for index in 0..count {
                let (first, second) = sums.row(index).split_at_mut(half);
                vectors_mut(first).zip(vectors(second)).for_each(|(a, b)| *a = sum(a, b));
            }
        };
        for (index, term) in terms.iter().enumerate() {
            write_sum(&mut mixed[index * half..][..half], term, &term[half..]);
        }
        share(&mut sums);
        self.add(
            bytes,
            (sums.columns(half..size), Rows::packed(mixed, count, half)),
            middle,
            scratch,
        );
        share(&mut sums);
        for (to, from) in [(0..half, half..size), (half..size, 0..half)] {
            write_sum(block, middle, &diagonals[2 * to.start..]);
            self.add(bytes, (sums.columns(to), terms.columns(from)), block, scratch);
        }
    }
}

fn write_sum(out: &mut [u8], a: &[u8], b: &[u8]) {
    vectors_mut(out).zip(vectors(a).zip(vectors(b))).for_each(|(out, (a, b))| *out = sum(a, b));
}

fn sum(a: &[u8; 32], b: &[u8; 32]) -> [u8; 32] {
    std::array::from_fn(|index| a[index] ^ b[index])
}

fn vectors(bytes: &[u8]) -> std::slice::Iter<'_, [u8; 32]> {
    bytes.as_chunks().0.iter()
}

fn vectors_mut(bytes: &mut [u8]) -> std::slice::IterMut<'_, [u8; 32]> {
    bytes.as_chunks_mut().0.iter_mut()
}
