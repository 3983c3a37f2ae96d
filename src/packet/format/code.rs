//! The code of a generation: its parity checks, and the parity that meets them.
//!
//! Source payloads c_0..c_(n−1) with locators x_j form a codeword when Σ_j θ^(−e)(x_j)·c_j = 0 for all
//! e < r. These sums are the checks of a Gabidulin code. For x_j = y^(ρ + t·i) the term is
//! θ^(−e)(y^ρ)·ω^(−ei)·(y^(t·i)·c_j). So each class ρ adds the checks of a Reed–Solomon code on rotated
//! payloads, rotated once more, which is why they cost little more than one.

use std::ops::{Deref, Range};

use super::locators::{Locators, Run};
use super::parity::{Parity, ParityScratch};
use super::{Degree, Guard, Shape, Sizes};
use crate::error::Result;
use crate::field::{KummerTables, Network, Planes, Symbols};
use crate::kernel::{Rows, RowsMut};
use crate::memory::{Shared, copy_bytes};

/// Through `Deref`, a codec has its network's arithmetic.
pub struct Codec {
    symbols: Symbols,
    pub shape: Shape,
    pub field: Shared<KummerTables>,
    pub locators: Locators,
    pub parity: Parity,
    pub guard: Option<Guard>,
}

impl Deref for Codec {
    type Target = Symbols;

    fn deref(&self) -> &Symbols {
        &self.symbols
    }
}

impl Codec {
    pub fn new(network: Network, sizes: Sizes, degree: Degree) -> Result<Self> {
        Self::of_shape(network, Shape::new(network, sizes, degree)?)
    }

    /// The same code, with [compact](Shape::is_compact) payloads.
    pub fn compact(&self) -> Result<Self> {
        Self::of_shape(self.network, Shape { is_compact: true, ..self.shape })
    }

    fn of_shape(network: Network, shape: Shape) -> Result<Self> {
        let symbols = Symbols::new(network)?;
        let field = Shared::new(KummerTables::new(symbols.bytes.clone(), shape.degree)?)?;
        let locators = Locators::new(shape, &field)?;
        let parity = Parity::new(shape, &field, &locators)?;
        let guard = (shape.guard_size > 0).then(|| Guard::new(shape, &field.bytes)).transpose()?;
        Ok(Self { symbols, shape, field, locators, parity, guard })
    }

    pub fn planes(&self) -> Planes<'_> {
        self.field.planes(self.shape.depth)
    }

    /// The length of a packet's coefficient vector, in bytes.
    pub fn coefficients_size(&self) -> usize {
        self.shape.coefficients_size
    }

    /// The bytes that the code covers, of a string or a guarded payload.
    pub fn body<'a>(&self, string: &'a [u8]) -> &'a [u8] {
        &string[string.len() - self.shape.packet_width()..]
    }

    /// Evaluates some checks on these positions of a word of packed payloads, which is zero elsewhere.
    /// Each gives a payload of *syndromes*, in its place among all r. The scratch holds at least one
    /// payload; with more, the kernel does better.
    pub fn syndromes(
        &self,
        word: (&[u8], Range<usize>),
        checks: Range<usize>,
        syndromes: &mut [u8],
        scratch: &mut [u8],
    ) {
        if !checks.is_empty() {
            let width = self.shape.width();
            let out = RowsMut::packed(&mut syndromes[checks.start * width..], checks.len(), width);
            let (planes, first_check) = (self.planes(), checks.start);
            Sums { codec: self, planes, out, first_check, generator: None, class: None }
                .of(word, scratch);
        }
    }

    /// For a code with parity: makes a word of packed payloads a codeword, by computing the parity from the data. The work is done in
    /// r payloads of `sums`, and in scratch like that of the syndromes.
    pub fn complete(
        &self,
        word: &mut [u8],
        (sums, scratch): (&mut [u8], &mut [u8]),
        parity_scratch: &mut ParityScratch,
    ) {
        let Shape { data_positions: k, parity_positions: r, .. } = self.shape;
        let (planes, width) = (self.planes(), self.shape.width());
        let (data, parity) = word.split_at_mut(self.shape.frame_size());
        let mut of_data = self.sums_for_parity(planes, RowsMut::packed(sums, r, width));
        of_data.of((data, 0..k), scratch);
        of_data.into_parity(scratch, parity_scratch);
        let (parity, sums) = (RowsMut::packed(parity, r, width), Rows::packed(sums, r, width));
        self.place_parity(planes, 0, parity, sums);
    }

    /// Writes the parity payloads from this one on, given what [`Sums::into_parity`] has left for them.
    pub fn place_parity(&self, planes: Planes, first: usize, out: RowsMut, sums: Rows) {
        let powers = match self.parity {
            Parity::Elements { .. } => [0, 0],
            _ => [self.locators.exponent(self.shape.data_positions + first), self.field.classes],
        };
        planes.rotate_each_back(out, sums, powers);
    }

    /// With one class: any combinations of the rotated payloads at these positions. The factors have a column for each
    /// position from the first of all on.
    pub fn combine_rotated(
        &self,
        (out, factors): (RowsMut, Rows),
        word: (&[u8], Range<usize>),
        scratch: &mut [u8],
    ) {
        let (planes, generator) = (self.planes(), Some(factors));
        Sums { codec: self, planes, out, first_check: 0, generator, class: None }.of(word, scratch);
    }

    pub fn sums_for_parity<'a>(&'a self, planes: Planes<'a>, out: RowsMut<'a>) -> Sums<'a> {
        let generator = match &self.parity {
            Parity::Generator(matrix) => {
                Some(Rows::packed(matrix, self.shape.parity_positions, self.shape.data_positions))
            }
            _ => None,
        };
        Sums { codec: self, planes, out, first_check: 0, generator, class: None }
    }

    /// Turns packed payloads into their *residuals*: how far each is from what this word gives for its coefficients.
    #[inline]
    pub fn subtract_word(&self, payloads: &mut [u8], coefficients: Rows, word: &[u8]) {
        let width = self.shape.width();
        let word = Rows::packed(word, coefficients.width(), width);
        let payloads = RowsMut::packed(payloads, coefficients.count(), width);
        self.bytes().mul_add(payloads, coefficients, word);
    }
}

/// Consecutive checks, while they are added up run by run.
pub struct Sums<'a> {
    codec: &'a Codec,
    planes: Planes<'a>,
    out: RowsMut<'a>,
    first_check: usize,
    /// Factors to use in place of the checks'.
    generator: Option<Rows<'a>>,
    /// Check e is kept divided by θ^(−e)(y^class). `None` before the first run.
    class: Option<usize>,
}

impl Sums<'_> {
    /// Adds a run, whose payloads have been multiplied by y^(t·i): their first columns, and the others. `enter` must
    /// have had its class.
    pub fn add(&mut self, run: &Run, rotated: [Rows; 2]) {
        let (field, count) = (&self.codec.field, self.out.as_rows().count());
        let factors = match self.generator {
            Some(generator) => generator.columns(run.positions.clone()),
            None => field.powers((self.first_check, run.first), count, run.positions.len()),
        };
        let (earlier, mut start) = (self.class.replace(run.class), 0);
        for part in rotated.into_iter().filter(|part| part.width() > 0) {
            let out = self.out.columns(start..start + part.width());
            match earlier {
                None => field.bytes.mul_into(out, factors, part),
                Some(_) => field.bytes.mul_add(out, factors, part),
            }
            start += part.width();
        }
    }

    /// Gets ready for a run of this class. `spare` has room for a payload, and is left alone before the
    /// first run.
    pub fn enter(&mut self, class: usize, spare: &mut [u8]) {
        let Some(old) = self.class.filter(|&old| old != class) else { return };
        let (field, spare) = (&self.codec.field, &mut spare[..self.codec.shape.width()]);
        for index in 0..self.out.as_rows().count() {
            let exponent =
                field.conjugate_exponent(field.order() + old - class, self.first_check + index);
            copy_bytes(spare, self.out.row(index));
            self.planes.times_power(self.out.row(index), spare, exponent);
        }
        self.class = Some(class);
    }

    /// Turns the sums over all the data into the parity payloads, which may still be rotated.
    pub fn into_parity(mut self, spare: &mut [u8], scratch: &mut ParityScratch) {
        self.enter(0, spare);
        self.codec.parity.solve(self.planes, &mut self.out, scratch);
    }

    /// Adds up these positions of a word, rotating them in the scratch.
    fn of(&mut self, (word, positions): (&[u8], Range<usize>), scratch: &mut [u8]) {
        let (codec, width) = (self.codec, self.codec.shape.width());
        for run in codec.locators.runs(positions, scratch.len() / width) {
            self.enter(run.class, scratch);
            let (payloads, count) = (&word[run.positions.start * width..], run.positions.len());
            let back = self.planes.unwrapped(payloads, count, run.rotations);
            let front = width - back.width();
            self.planes.rotate_each(
                RowsMut::packed(scratch, count, front),
                Rows::packed(payloads, count, width),
                run.rotations,
            );
            self.add(&run, [Rows::packed(scratch, count, front), back]);
        }
        self.enter(0, scratch);
    }
}
