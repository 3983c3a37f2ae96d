//! Corrects every interleaved row of a word, once it is known where the word is wrong.
//!
//! The first τ syndromes give the values at τ locations, and the others check the result. The
//! values take τ² products of a payload with a field element; everything else is small beside that.

use crate::error::Result;
use crate::field::{Field, Kummer};
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Grow, filled, with_room};
use crate::packet::format::Codec;
use crate::packet::format::planes::is_zero;
use crate::skew::{NewtonBasis, Ring};

/// Payloads rotated at a time when computing syndromes.
const GROUP: usize = 16;

pub struct Corrector<const N: usize> {
    /// The syndromes of the received word.
    syndromes: Vec<u8>,
    /// Syndromes of the word on its way to being corrected, and then those that are not zero.
    residue: Vec<u8>,
    values: Vec<u8>,
    scratch: Vec<u8>,
    transposed: Vec<u8>,
    duals: Vec<[u8; N]>,
    column: Vec<[u8; N]>,
}

impl<const N: usize> Corrector<N> {
    pub fn new(codec: &Codec) -> Result<Self> {
        let (r, width) = (codec.shape.parity_packets, codec.shape.width());
        let group = if r == 0 { 0 } else { codec.shape.packets().div_ceil(2).clamp(2, GROUP) };
        Ok(Self {
            syndromes: filled(r * width, 0)?,
            residue: with_room(r * width)?,
            values: with_room(r * width)?,
            scratch: filled(group * width, 0)?,
            transposed: with_room(codec.shape.packets() * r.max(codec.shape.everyday().0))?,
            duals: with_room(r)?,
            column: with_room(r)?,
        })
    }

    /// Computes the syndromes of a received word.
    pub fn new_word(&mut self, codec: &Codec, word: &[u8]) {
        codec.syndromes(
            word,
            0..codec.shape.parity_packets,
            &mut self.syndromes,
            &mut self.scratch,
        );
    }

    pub fn syndromes(&self) -> &[u8] {
        &self.syndromes
    }

    /// After a `correct` that failed: syndromes that are not zero in the rows that are still wrong.
    pub fn residue(&self) -> &[u8] {
        &self.residue
    }

    /// Takes out of the received word the extra rows, each at its location, and then whatever is
    /// at the other locations. Says whether that made it a codeword.
    pub fn correct(
        &mut self,
        (codec, ring): (&Codec, Ring<Kummer<N>>),
        word: &mut [u8],
        (extra_rows, extra_locations): (Rows, &[[u8; N]]),
        locations: &[[u8; N]],
        basis: &mut NewtonBasis<Kummer<N>>,
    ) -> Result<bool> {
        let (r, width, count) = (codec.shape.parity_packets, codec.shape.width(), locations.len());
        if extra_locations.is_empty() {
            if count == 0 {
                let clean = is_zero(&self.syndromes);
                self.residue.assign(if clean { &[] } else { &self.syndromes })?;
                return Ok(clean);
            }
            self.residue.assign(&self.syndromes[..count * width])?;
        } else {
            subtract(codec, word, extra_rows, extra_locations, &mut self.transposed)?;
            self.residue.resize(count * width, 0);
            codec.syndromes(word, 0..count, &mut self.residue, &mut self.scratch);
        }

        self.find_values(codec, ring, locations, basis)?;
        let values = Rows::packed(&self.values, count, width);
        subtract(codec, word, values, locations, &mut self.transposed)?;
        self.residue.resize((r - count) * width, 0);
        codec.syndromes(word, count..r, &mut self.residue, &mut self.scratch);
        Ok(is_zero(&self.residue))
    }

    /// Solves T_e = Σ_u θ^(−e)(x_u)·a_u for the values a_u, with the T_e in `residue`.
    ///
    /// In the ring of θ⁻¹, let P_u be the Lagrange polynomial that is 1 on x_u and 0 on the other
    /// locators. Then a_u = Σ_e P_(u,e)·T_e. As (x − 1)·P_u vanishes on all the locators, it is a
    /// multiple of their annihilator, which gives the coefficients one after the other.
    fn find_values(
        &mut self,
        codec: &Codec,
        ring: Ring<Kummer<N>>,
        locators: &[[u8; N]],
        basis: &mut NewtonBasis<Kummer<N>>,
    ) -> Result {
        let (backwards, count, width) = (ring.inverse(), locators.len(), codec.shape.width());
        self.values.refill(count * width, 0)?;
        basis.rebuild(backwards, locators)?;
        basis.dual_points(backwards, &mut self.duals)?;
        backwards.conjugate(&mut self.duals, 1);

        self.column.refill(count, [0; N])?;
        let annihilator = basis.annihilator();
        for (&coefficient, syndrome) in annihilator.iter().zip(self.residue.chunks_exact(width)) {
            backwards.conjugate(&mut self.column, 1);
            ring.field.add_scaled(&mut self.column, ring.field.neg(coefficient), &self.duals);
            codec.planes().add_multiples(
                RowsMut::packed(&mut self.values, count, width),
                Rows::strided(self.column.as_flattened(), count, codec.shape.degree, N),
                syndrome,
                &mut self.scratch,
            );
        }
        Ok(())
    }
}

/// Subtracts each value from the word, at its location.
fn subtract<const N: usize>(
    codec: &Codec,
    word: &mut [u8],
    values: Rows,
    locations: &[[u8; N]],
    transposed: &mut Vec<u8>,
) -> Result {
    let n = codec.shape.packets();
    transposed.clear();
    transposed.make_room(n * locations.len())?;
    for position in 0..n {
        transposed.extend(locations.iter().map(|location| location[position]));
    }
    let word = RowsMut::packed(word, n, codec.shape.width());
    codec.bytes.mul_add(word, Rows::packed(transposed, n, locations.len()), values);
    Ok(())
}
