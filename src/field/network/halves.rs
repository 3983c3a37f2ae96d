//! GF(2^16) as a plane over GF(256).
//!
//! Every 16-bit word is u + v·x for two elements u and v of the subfield GF(256), its *halves*.
//! Multiplying by a word is a 2×2 matrix of bytes on the halves. So a packet is two packets of half the
//! size, in a generation of twice as many that is combined over GF(256).

use super::name::Network;
use crate::error::Result;
use crate::field::gf256::Gf256;
use crate::kernel::bytes::Multiplier;
use crate::kernel::{Rows, RowsMut, Simd};
use crate::memory::Shared;

/// The constants of `maps` that make the 2×2 matrix of each direction.
const SPLIT: [u8; 4] = [2, 3, 4, 5];
const MERGE: [u8; 4] = [6, 7, 8, 9];
/// The matrix that changes nothing, in `maps` and in a field of bytes.
const IDENTITY: [u8; 4] = [1, 0, 0, 1];

/// The bytes of a row that are combined at a time.
const STRETCH: usize = 2048;

/// u and v.
pub type Pair = [u8; 2];

/// What two neighbouring bytes are in GF(2^16). On other networks the two forms are the same.
#[derive(Clone, Copy)]
pub enum Form {
    /// A little-endian word.
    AsSent,
    /// The word's halves.
    OfString,
}

impl Form {
    fn choose(self, for_words: [u8; 4]) -> [u8; 4] {
        if matches!(self, Self::AsSent) { for_words } else { IDENTITY }
    }
}

pub struct Halves {
    bytes: Shared<Gf256>,
    /// The kernels take any maps of bytes that are linear over GF(2), not just products.
    maps: Multiplier,
    /// x².
    square: Pair,
}

impl Halves {
    pub fn new(network: Network, bytes: Shared<Gf256>) -> Result<Self> {
        let power = |word, exponent| (0..exponent).fold(1, |product, _| network.mul(product, word));
        let is_root =
            |&word: &u32| [0, 2, 3, 4, 8].iter().fold(0, |sum, &at| sum ^ power(word, at)) == 0;
        // The 257th powers are the subfield. The roots of 0x11D in the subfield are each other's squares.
        let root = (2..).map(|word| power(word, 257)).find(is_root).expect("a root");
        let conjugates = std::iter::successors(Some(root), |&root| Some(network.mul(root, root)));
        let two = conjugates.take(8).min().expect("eight roots");

        let merged: [u32; 16] =
            std::array::from_fn(|bit| network.mul(power(two, bit % 8), 1 << (bit / 8)));
        let matrices = [inverse(merged), merged];
        let map = |constant: u8, byte: u8| {
            let Some(at) = (2..=9).position(|used| used == constant) else {
                return if constant == 1 { byte } else { 0 };
            };
            let (matrix, to, from) = (&matrices[at / 4], at / 2 % 2, at % 2);
            let images =
                (0..8).filter(|bit| byte >> bit & 1 == 1).map(|bit| matrix[8 * from + bit]);
            (images.fold(0, |sum, image| sum ^ image) >> (8 * to)) as u8
        };
        let square = [0, 2].map(|at| map(SPLIT[at], 0b100));
        Ok(Self { bytes, maps: Multiplier::new(Simd::active(), &map)?, square })
    }

    /// Writes words as two rows of halves.
    pub fn split(&self, form: Form, words: &[u8], halves: RowsMut) {
        self.maps.unzip(form.choose(SPLIT), words, halves);
    }

    /// The reverse.
    pub fn merge(&self, form: Form, halves: Rows, words: &mut [u8]) {
        self.maps.zip(form.choose(MERGE), halves, words);
    }

    /// Changes words from the other form into this one.
    pub fn convert(&self, form: Form, words: &mut [u8]) {
        self.map_pairs(&self.maps, if matches!(form, Form::AsSent) { MERGE } else { SPLIT }, words);
    }

    /// Writes a packet's coefficients as those of its two halves, one after the other.
    pub fn split_coefficients(&self, form: Form, words: &[u8], halves: &mut [u8]) {
        halves.fill(0);
        let (matrix, (first, second)) = (form.choose(SPLIT), halves.split_at_mut(halves.len() / 2));
        let places = first.as_chunks_mut().0.iter_mut().zip(second.as_chunks_mut().0);
        for (&[low, high], (first, second)) in words.as_chunks().0.iter().zip(places) {
            if [low, high] != [0; 2] {
                let own = [0, 2]
                    .map(|at| self.maps.map(matrix[at], low) ^ self.maps.map(matrix[at + 1], high));
                let raised = self.times_x(own);
                (*first, *second) = ([own[0], raised[0]], [own[1], raised[1]]);
            }
        }
    }

    /// Writes the combination of rows of words that has these words as its factors. A stretch of each row is split on the
    /// stack, unless its factor is zero.
    pub fn combine_as_sent(&self, out: &mut [u8], factors: &[u8], rows: Rows) {
        let (mut sums, mut terms, mut matrix) = ([0; STRETCH], [0; STRETCH], [0; 4]);
        for (out, start) in out.chunks_mut(STRETCH).zip((0..).step_by(STRETCH)) {
            let (width, stretches) = (out.len() / 2, rows.columns(start..start + out.len()));
            sums.fill(0);
            for (factor, row) in
                factors.chunks(2).zip(stretches.iter()).filter(|(factor, _)| *factor != [0; 2])
            {
                self.split_coefficients(Form::AsSent, factor, &mut matrix);
                self.split(Form::AsSent, row, RowsMut::packed(&mut terms, 2, width));
                let (matrix, terms) = (Rows::packed(&matrix, 2, 2), Rows::packed(&terms, 2, width));
                self.bytes.mul_add(RowsMut::packed(&mut sums, 2, width), matrix, terms);
            }
            self.merge(Form::AsSent, Rows::packed(&sums, 2, width), out);
        }
    }

    fn times_x(&self, [u, v]: Pair) -> Pair {
        [self.bytes.mul(v, self.square[0]), u ^ self.bytes.mul(v, self.square[1])]
    }

    pub fn multiply_by_x(&self, pairs: &mut [u8]) {
        self.map_pairs(&self.bytes, [0, self.square[0], 1, self.square[1]], pairs);
    }

    pub fn divide_by_x(&self, pairs: &mut [u8]) {
        let inverse = self.bytes.invert(self.square[0]);
        self.map_pairs(
            &self.bytes,
            [self.bytes.mul(self.square[1], inverse), 1, inverse, 0],
            pairs,
        );
    }

    /// The multiples of a pair, and of x times the pair, that add up to one, by Cramer's rule.
    pub fn invert(&self, pair: Pair) -> Pair {
        let (bytes, raised) = (&self.bytes, self.times_x(pair));
        let scale = bytes.invert(bytes.mul(pair[0], raised[1]) ^ bytes.mul(pair[1], raised[0]));
        [raised[1], pair[1]].map(|part| bytes.mul(scale, part))
    }

    /// Multiplies each pair of bytes by a 2×2 matrix of these constants.
    fn map_pairs(&self, constants: &Multiplier, matrix: [u8; 4], pairs: &mut [u8]) {
        let mut rows = [0; 512];
        for chunk in pairs.chunks_mut(rows.len()) {
            let width = chunk.len() / 2;
            constants.unzip(matrix, chunk, RowsMut::packed(&mut rows, 2, width));
            self.bytes.zip(IDENTITY, Rows::packed(&rows, 2, width), chunk);
        }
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
