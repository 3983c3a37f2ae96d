//! Decodes one interleaved row, which is a Gabidulin code of its own.
//!
//! With s = r − μ syndromes left by the erasures, the key equation finds ε errors beside δ of known
//! value if 2ε + δ ≤ s. An error in plane p of the row has the known value y^p. So it pays to find
//! the bad planes first.

use std::iter::once;

use super::bad_planes::BadPlanes;
use crate::error::Result;
use crate::field::{Field, Kummer};
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::{Grow, filled, with_room};
use crate::packet::format::Codec;
use crate::packet::repair::key_equation::Finding;
use crate::packet::repair::locations::transpose;
use crate::packet::repair::{Job, Tools};
use crate::reduce::Koetter;

/// Positions corrected at a time.
const RUN: usize = 16;

pub struct RowDecoder<const N: usize> {
    /// The row's s syndromes with the erasures filtered out.
    pub filtered: Vec<[u8; N]>,
    /// Independent error values.
    values: Vec<[u8; N]>,
    known: Koetter<Kummer<N>>,
    span: Echelon,
    bad_planes: BadPlanes<N>,
    elements: Vec<[u8; N]>,
    column: Vec<[u8; N]>,
    factors: Vec<u8>,
}

impl<const N: usize> RowDecoder<N> {
    pub fn new(codec: &Codec) -> Result<Self> {
        let (shape, n, r) = (codec.shape, codec.shape.packets(), codec.shape.parity_packets);
        Ok(Self {
            filtered: with_room(r)?,
            values: with_room(r)?,
            known: Koetter::with_room(r, 1, super::SHARE_BYTES)?,
            span: Echelon::new(r, shape.degree, 0)?,
            bad_planes: BadPlanes::new(shape, codec.field.class_size)?,
            elements: with_room(r.max(n.min(RUN)))?,
            column: with_room(r)?,
            factors: filled(n * r, 0)?,
        })
    }

    /// Takes the span of these as the known values. Says whether there are syndromes enough for it.
    pub fn know(&mut self, job: Job<N>, values: impl Iterator<Item = [u8; N]>) -> bool {
        let (bytes, m) = (job.codec().bytes(), job.shape().degree);
        self.values.clear();
        self.span.clear();
        for value in values {
            self.span.candidate().0.copy_from_slice(&value[..m]);
            if self.span.reduce(bytes).is_none() {
                if self.values.len() == self.filtered.len() {
                    return false;
                }
                self.span.keep(bytes);
                self.values.push(value);
            }
        }
        true
    }

    /// Takes the bad planes as the known values, if the syndromes show them.
    pub fn know_bad_planes(&mut self, job: Job<N>) -> bool {
        self.bad_planes.find(job, &self.filtered, &mut self.values)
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
        self.known.reset([0])?;
        for &value in &self.values {
            self.known.push(job.ring, once(value))?;
        }
        let Tools { key_equation, locations, corrector, .. } = tools;
        let known = (&mut self.known, |index: usize| once(self.values[index]));
        if key_equation.locate(job, &self.filtered, known, locations)? != Finding::Located {
            return Ok(false);
        }
        self.add(job, word, row, &locations.extra)?;
        if locations.unknown.len() == job.space.erasures() {
            return Ok(true);
        }

        let (field, ring, planes) = (job.ring.field, job.ring.inverse(), job.codec().planes());
        let count = locations.unknown.len();
        self.elements.clear();
        for payload in corrector.syndromes.chunks_exact(planes.width()).take(count) {
            let of_known = field.dot(&locations.extra, &self.values);
            self.elements.push(field.sub(planes.element(payload, row), of_known));
            ring.conjugate(&mut locations.extra, 1);
        }
        corrector.lagrange.rebuild(ring, &locations.unknown, &mut corrector.basis)?;
        self.values.refill(count, [0; N])?;
        self.column.refill(count, [0; N])?;
        for (e, &syndrome) in self.elements.iter().enumerate() {
            corrector.lagrange.advance(ring, e, &mut self.column);
            field.add_scaled(&mut self.values, syndrome, &self.column);
        }
        self.add(job, word, row, &locations.unknown)?;
        Ok(true)
    }

    /// Adds each of the values to that row of the word, at its location.
    fn add(&mut self, job: Job<N>, word: &mut [u8], row: usize, locations: &[[u8; N]]) -> Result {
        let (planes, n, count) = (job.codec().planes(), job.shape().packets(), locations.len());
        if count == 0 {
            return Ok(());
        }
        transpose(job.codec(), locations, &mut self.factors[..n * count], count);
        let factors = self.factors[..n * count].chunks(RUN * count);
        for (payloads, factors) in word.chunks_mut(RUN * planes.width()).zip(factors) {
            let run = factors.len() / count;
            self.elements.refill(run, [0; N])?;
            job.codec().bytes().mul_into(
                RowsMut::packed(self.elements.as_flattened_mut(), run, N),
                Rows::packed(factors, run, count),
                Rows::packed(self.values.as_flattened(), count, N),
            );
            for (payload, element) in payloads.chunks_exact_mut(planes.width()).zip(&self.elements)
            {
                planes.add_element(payload, row, element);
            }
        }
        Ok(())
    }
}
