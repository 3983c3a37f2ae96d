//! Decodes one interleaved row, which is a Gabidulin code of its own.
//!
//! With s = r − μ syndromes left by the erasures, the key equation finds ε errors beside δ of known
//! value if 2ε + δ ≤ s. An error in plane p of the row has the known value y^p. So it pays to find
//! the bad planes first.

use std::iter::once;

use super::bad_planes::BadPlanes;
use crate::error::Result;
use crate::field::Field;
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::{Grow, carve, filled, with_room};
use crate::packet::format::Shape;
use crate::packet::repair::key_equation::Finding;
use crate::packet::repair::locations::transpose;
use crate::packet::repair::{Job, Tools};

/// Positions corrected at a time.
const RUN: usize = 16;

pub struct RowDecoder<const N: usize> {
    /// The row's s syndromes with the erasures filtered out.
    pub filtered: Vec<[u8; N]>,
    /// Independent error values.
    values: Vec<[u8; N]>,
    pivots: Vec<usize>,
    bad_planes: BadPlanes<N>,
}

impl<const N: usize> RowDecoder<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let r = shape.parity_positions;
        let (filtered, values, pivots) = (with_room(r)?, with_room(r)?, filled(r, 0)?);
        Ok(Self { filtered, values, pivots, bad_planes: BadPlanes::new(shape)? })
    }

    /// What it takes beyond the key equation's.
    pub fn scratch(shape: Shape) -> usize {
        let (n, r) = (shape.positions(), shape.parity_positions);
        BadPlanes::<N>::scratch(shape).max(n * r + RUN * N).max(Echelon::bytes(r, shape.degree))
    }

    /// Takes the span of these as the known values. Says whether there are syndromes enough for it.
    pub fn know(
        &mut self,
        job: Job<N>,
        values: impl Iterator<Item = [u8; N]>,
        scratch: &mut [u8],
    ) -> bool {
        let (bytes, m) = (job.codec().bytes(), job.shape().degree);
        let mut span = Echelon::within((scratch, &mut self.pivots[..]), m, 0);
        self.values.clear();
        for value in values {
            span.candidate().0.copy_from_slice(&value[..m]);
            if span.reduce(bytes).is_none() {
                if self.values.len() == self.filtered.len() {
                    return false;
                }
                span.keep(bytes);
                self.values.push(value);
            }
        }
        true
    }

    /// Takes the bad planes as the known values, if the syndromes show them.
    pub fn know_bad_planes(&mut self, job: Job<N>, scratch: &mut [u8]) -> bool {
        self.bad_planes.find(job, &self.filtered, &mut self.values, scratch)
    }

    /// Takes the errors out of that row of the word, if it can find them, but for a part at the
    /// erasures. The corrector has the word's syndromes.
    pub fn mend(
        &mut self,
        job: Job<N>,
        word: &mut [u8],
        row: usize,
        tools: &mut Tools<N>,
    ) -> Result<bool> {
        let Tools { basis, row_basis, key_equation, locations, corrector, scratch, .. } = tools;
        let known = row_basis.as_mut().unwrap_or(basis);
        known.reset([0])?;
        for &value in &self.values {
            known.push(job.ring, once(value))?;
        }
        let known = (known, |index: usize| once(self.values[index]));
        if key_equation.locate(job, &self.filtered, known, (locations, scratch))?
            != Finding::Located
        {
            return Ok(false);
        }
        self.add(job, (word, row), &locations.extra, scratch);
        if locations.unknown.len() == job.space.erasures() {
            return Ok(true);
        }

        let (field, ring, planes) = (job.ring.field, job.ring.inverse(), job.codec().planes());
        let (count, mut rest) = (locations.unknown.len(), &mut scratch[..]);
        let [values, column] = [(); 2].map(|()| carve(&mut rest, count));
        values.fill([0; N]);
        column.fill([0; N]);
        corrector.lagrange.rebuild(ring, &locations.unknown, &mut corrector.basis)?;
        for (e, payload) in corrector.syndromes.chunks_exact(planes.width()).take(count).enumerate()
        {
            let of_known = field.dot(&locations.extra, &self.values);
            ring.conjugate(&mut locations.extra, 1);
            corrector.lagrange.advance(ring, e, column);
            field.add_scaled(values, field.sub(planes.element(payload, row), of_known), column);
        }
        self.values.assign(values)?;
        self.add(job, (word, row), &locations.unknown, scratch);
        Ok(true)
    }

    /// Adds each of the values to that row of the word, at its location.
    fn add(
        &self,
        job: Job<N>,
        (word, row): (&mut [u8], usize),
        locations: &[[u8; N]],
        mut scratch: &mut [u8],
    ) {
        let (planes, n, count) = (job.codec().planes(), job.shape().positions(), locations.len());
        if count == 0 {
            return;
        }
        let (elements, factors) = (carve::<N>(&mut scratch, RUN), &mut scratch[..n * count]);
        transpose(job.codec(), locations, factors, count);
        for (payloads, factors) in
            word.chunks_mut(RUN * planes.width()).zip(factors.chunks(RUN * count))
        {
            let elements = &mut elements[..factors.len() / count];
            let factors = Rows::packed(factors, elements.len(), count);
            job.codec().bytes().mul_into(
                RowsMut::arrays(elements),
                factors,
                Rows::arrays(&self.values),
            );
            for (payload, element) in payloads.chunks_exact_mut(planes.width()).zip(&*elements) {
                planes.add_element(payload, row, element);
            }
        }
    }
}
