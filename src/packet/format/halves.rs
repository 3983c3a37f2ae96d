//! GF(2^16) as a plane over GF(256).
//!
//! Every 16-bit word is u + v·x for two elements u and v of the subfield GF(256), its *halves*.
//! Multiplying by a word is a 2×2 matrix of bytes on those. So a packet is two packets of half the
//! size, in a generation of twice as many that is combined over GF(256).

use super::Network;
use crate::error::Result;
use crate::field::Gf256;
use crate::kernel::bytes::Multiplier;
use crate::kernel::{Rows, RowsMut, Simd};

/// The constants of `maps` that make the 2×2 matrix of each direction.
const SPLIT: [u8; 4] = [1, 2, 3, 4];
const MERGE: [u8; 4] = [5, 6, 7, 8];
/// The matrix that changes nothing, in a field of bytes.
pub const IDENTITY: [u8; 4] = [1, 0, 0, 1];

/// u and v.
pub type Pair = [u8; 2];

pub struct Halves {
    /// The kernels take any maps of bytes that are linear over GF(2), not just products.
    maps: Multiplier,
    /// x².
    square: Pair,
}

impl Halves {
    pub fn new(network: Network) -> Result<Self> {
        let power = |word, exponent| (0..exponent).fold(1, |product, _| network.mul(product, word));
        let is_root =
            |&word: &u32| [0, 2, 3, 4, 8].iter().fold(0, |sum, &at| sum ^ power(word, at)) == 0;
        // The 257th powers are the subfield. The roots of 0x11D in it are each other's squares.
        let root = (2..).map(|word| power(word, 257)).find(is_root).expect("a root");
        let conjugates = std::iter::successors(Some(root), |&root| Some(network.mul(root, root)));
        let two = conjugates.take(8).min().expect("eight roots");

        let merged: [u32; 16] =
            std::array::from_fn(|bit| network.mul(power(two, bit % 8), 1 << (bit / 8)));
        let matrices = [inverse(merged), merged];
        let map = |constant: u8, byte: u8| {
            let Some(at) = (1..=8).position(|used| used == constant) else { return 0 };
            let (matrix, to, from) = (&matrices[at / 4], at / 2 % 2, at % 2);
            let images =
                (0..8).filter(|bit| byte >> bit & 1 == 1).map(|bit| matrix[8 * from + bit]);
            (images.fold(0, |sum, image| sum ^ image) >> (8 * to)) as u8
        };
        let square = [0, 2].map(|at| map(SPLIT[at], 0b100));
        Ok(Self { maps: Multiplier::new(Simd::active(), &map)?, square })
    }

    /// Writes little-endian words as two rows of halves.
    pub fn split(&self, words: &[u8], halves: RowsMut) {
        self.maps.unzip(SPLIT, words, halves);
    }

    /// The reverse.
    pub fn merge(&self, halves: Rows, words: &mut [u8]) {
        self.maps.zip(MERGE, halves, words);
    }

    /// Replaces each word by its two halves.
    pub fn split_in_place(&self, bytes: &Gf256, words: &mut [u8]) {
        map_pairs(bytes, &self.maps, SPLIT, words);
    }

    /// The reverse.
    pub fn merge_in_place(&self, bytes: &Gf256, pairs: &mut [u8]) {
        map_pairs(bytes, &self.maps, MERGE, pairs);
    }

    /// Writes a packet's coefficients as those of its two halves, one after the other.
    pub fn split_coefficients(&self, bytes: &Gf256, words: &[u8], halves: &mut [u8]) {
        let split = |&[low, high]: &[u8; 2]| match [low, high] {
            [0, 0] => [0, 0],
            _ => {
                [0, 2].map(|at| self.maps.map(SPLIT[at], low) ^ self.maps.map(SPLIT[at + 1], high))
            }
        };
        self.spread_coefficients(bytes, words.as_chunks().0.iter().map(split), halves);
    }

    /// The same for coefficients that are pairs already.
    pub fn spread_coefficients(
        &self,
        bytes: &Gf256,
        pairs: impl Iterator<Item = Pair>,
        halves: &mut [u8],
    ) {
        halves.fill(0);
        let (first, second) = halves.split_at_mut(halves.len() / 2);
        let places = first.as_chunks_mut().0.iter_mut().zip(second.as_chunks_mut().0);
        for (own, (first, second)) in pairs.zip(places).filter(|&(own, _)| own != [0; 2]) {
            let raised = self.times_x(bytes, own);
            (*first, *second) = ([own[0], raised[0]], [own[1], raised[1]]);
        }
    }

    fn times_x(&self, bytes: &Gf256, [u, v]: Pair) -> Pair {
        [bytes.mul(v, self.square[0]), u ^ bytes.mul(v, self.square[1])]
    }

    pub fn multiply_by_x(&self, bytes: &Gf256, pairs: &mut [u8]) {
        map_pairs(bytes, bytes, [0, self.square[0], 1, self.square[1]], pairs);
    }

    pub fn divide_by_x(&self, bytes: &Gf256, pairs: &mut [u8]) {
        let inverse = bytes.invert(self.square[0]);
        map_pairs(bytes, bytes, [bytes.mul(self.square[1], inverse), 1, inverse, 0], pairs);
    }

    /// The multiples of a pair, and of x times it, that add up to one, by Cramer's rule.
    pub fn invert(&self, bytes: &Gf256, pair: Pair) -> Pair {
        let raised = self.times_x(bytes, pair);
        let scale = bytes.invert(bytes.mul(pair[0], raised[1]) ^ bytes.mul(pair[1], raised[0]));
        [raised[1], pair[1]].map(|part| bytes.mul(scale, part))
    }
}

/// Multiplies each pair of bytes by a 2×2 matrix of these constants.
fn map_pairs(bytes: &Gf256, constants: &Multiplier, matrix: [u8; 4], pairs: &mut [u8]) {
    let mut rows = [0; 512];
    for chunk in pairs.chunks_mut(rows.len()) {
        let width = chunk.len() / 2;
        constants.unzip(matrix, chunk, RowsMut::packed(&mut rows, 2, width));
        bytes.zip(IDENTITY, Rows::packed(&rows, 2, width), chunk);
    }
}

/// The inverse of a matrix over GF(2), given as the image of each bit.
fn inverse(images: [u32; 16]) -> [u32; 16] {
    let mut rows: [u32; 16] = std::array::from_fn(|bit| images[bit] | 1 << (16 + bit));
    for bit in 0..16 {
        let pivot = (bit..16).find(|&row| rows[row] >> bit & 1 == 1).expect("a basis");
        rows.swap(bit, pivot);
        let pivot = rows[bit];
        for row in (0..16).filter(|&row| row != bit) {
            rows[row] ^= pivot * (rows[row] >> bit & 1);
        }
    }
    rows.map(|row| row >> 16)
}
