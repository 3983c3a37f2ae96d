//! The way for a generation that came mostly uncoded: solve for the data that is missing, not for
//! every empty slot.
//!
//! The parity is linear over the field in the data. So with u data packets absent, any u other
//! packets are u equations in the absent ones, however many parity packets there are.

use super::job::Job;
use super::word::Word;
use crate::error::Result;
use crate::field::{Field, is_zero};
use crate::kernel::RowsMut;
use crate::linalg::invert;
use crate::memory::{Grow, carve, copy_bytes, filled, with_room};
use crate::packet::format::{Codec, Parity, Shape};

/// The system takes u³ operations, where erasures take r², so it is for small u.
const MOST: usize = 16;

pub struct FewMissing<const N: usize> {
    missing: Vec<usize>,
    pivots: Vec<usize>,
    /// A payload for each equation, and for each unknown.
    residuals: Vec<u8>,
    values: Vec<u8>,
}

impl<const N: usize> FewMissing<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let most = MOST.min(shape.parity_positions);
        let (residuals, values) =
            (filled(most * shape.width(), 0)?, filled(most * shape.width(), 0)?);
        Ok(Self { missing: with_room(most)?, pivots: with_room(most)?, residuals, values })
    }

    /// The bytes of the word's scratch that this way of repair takes.
    pub fn scratch(codec: &Codec) -> usize {
        let most = (0..=MOST).rfind(|&missing| is_few(missing, codec.shape.parity_positions));
        let (planes, n) = (codec.planes(), codec.shape.positions());
        most.map_or(0, |most| most * most * N + planes.scratch(most).max(most * n))
    }

    /// Whether this is cheaper than filling in the erasures. With one class and all packets uncoded, that
    /// is only a matrix of bytes.
    pub fn pays(job: Job<N>) -> bool {
        let missing = job.space.missing_data().count();
        let small = is_few(missing, job.space.erasures());
        match job.codec().parity {
            Parity::Generator(_) => small && !job.space.is_all_uncoded(),
            Parity::Bytes(_) => small,
            Parity::Elements { .. } => small && missing == 0,
        }
    }

    /// Writes the data of the codeword through the base packets.
    pub fn solve(&mut self, job: Job<N>, word: &mut Word<N>) -> Result {
        let (codec, space, width) = (job.codec(), job.space, job.shape().width());
        self.missing.clear();
        self.missing.try_extend(space.missing_data())?;
        let (count, n, frame) = (self.missing.len(), space.slots.len(), job.shape().frame_size());
        copy_bytes(&mut word.data_only()[..frame], &space.payloads[..frame]);
        if count == 0 {
            return Ok(());
        }

        // With zeros for the missing data, what is left of each equation is the missing data's share.
        self.missing.iter().for_each(|&j| word.data_only()[j * width..][..width].fill(0));
        word.complete(codec);
        let (values, residuals, mut scratch) =
            (&mut self.values, &mut self.residuals, &mut word.scratch[..]);
        let matrix = carve(&mut scratch, count * count);
        let mut factors = RowsMut::packed(scratch, count, n);
        for (index, (shares, slot)) in
            matrix.chunks_exact_mut(count).zip(space.other_slots()).enumerate()
        {
            factors.row(index).copy_from_slice(space.coefficients(slot));
            copy_bytes(&mut residuals[index * width..][..width], space.payload(slot));
            for (entry, &j) in shares.iter_mut().zip(&self.missing) {
                *entry = share(job, space.coefficients(slot), j);
            }
        }
        codec.subtract_word(residuals, factors.as_rows(), &word.payloads);

        invert(job.ring.field, (matrix, count), &mut self.pivots)?;
        let next_column = &mut |j: usize, column: &mut [u8]| {
            let entries = matrix[self.pivots[j]..].iter().step_by(count);
            column.as_chunks_mut().0.iter_mut().zip(entries).for_each(|(to, entry)| *to = *entry);
        };
        codec.planes().multiply(
            (&mut values[..count * width], &residuals[..count * width]),
            next_column,
            scratch,
        );
        for (&pivot, value) in self.pivots.iter().zip(values.chunks_exact(width)) {
            copy_bytes(&mut word.data_only()[self.missing[pivot] * width..][..width], value);
        }
        Ok(())
    }

    /// After `solve`: whether the spare packets lie on the same codeword.
    pub fn all_agree(&mut self, job: Job<N>, word: &mut Word<N>) -> bool {
        let residual = &mut self.residuals[..job.shape().width()];
        job.space.spare_slots().all(|slot| {
            job.space.write_residual(slot, word.complete(job.codec()), residual);
            is_zero(residual)
        })
    }
}

fn is_few(missing: usize, erasures: usize) -> bool {
    missing <= MOST && 4 * missing < 3 * erasures && missing.pow(3) <= 6 * erasures.pow(2)
}

/// The element that data payload j is multiplied by in a packet: directly, and through the parity.
fn share<const N: usize>(job: Job<N>, coefficients: &[u8], j: usize) -> [u8; N] {
    let (codec, k, r) = (job.codec(), job.shape().data_positions, job.shape().parity_positions);
    let (field, own, mut element) = (&codec.field, codec.locators.exponent(j), [0; N]);
    element[0] = coefficients[j];
    // Parity payload u, once rotated, has the data payload times `factor(u)`·y^exponent in it.
    let mut add = |exponent: usize, factor: &dyn Fn(usize) -> u8| {
        let (top, mut unrotated, mut term) = (field.degree - 1, [0; N], [0; N]);
        for (u, &coefficient) in coefficients[k..].iter().enumerate() {
            unrotated[top - codec.locators.exponent(k + u)] =
                field.bytes.mul(coefficient, factor(u));
        }
        field.planes(1).times_power(&mut term, &unrotated, field.order() + exponent - top);
        element = job.ring.field.add(element, term);
    };
    match &codec.parity {
        Parity::Generator(matrix) => add(own, &|u| matrix[u * k + j]),
        Parity::Bytes(matrix) => {
            (0..r).for_each(|e| add(field.conjugate_exponent(own, e), &|u| matrix[u * r + e]))
        }
        Parity::Elements { .. } => unreachable!("it does not pay"),
    }
    element
}
