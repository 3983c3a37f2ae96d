//! Decodes one interleaved row, which is a Gabidulin code of its own.
//!
//! With s = r − μ syndromes left by the erasures, the key equation finds ε errors beside δ of known
//! value if 2ε + δ ≤ s. An error in plane p of the row has the known value y^p. So it pays to find
//! the bad planes first, and the syndromes alone show up to s − 1 of them:
//!
//! ```text
//! θ^e(T_e) = Σ_p ω^(ep) · v_p,    with v_p in the field.
//! ```
//!
//! Each of the m coordinates of that is the syndrome of a Reed–Solomon word with errors at the bad
//! planes. So the first linear relation among those elements, over the bytes, is their locator
//! polynomial.

use std::iter::once;

use crate::error::Result;
use crate::field::{Field, Kummer};
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::{Grow, filled, with_room};
use crate::packet::format::Shape;
use crate::packet::repair::key_equation::Finding;
use crate::packet::repair::locations::transpose;
use crate::packet::repair::{Job, Tools};
use crate::reduce::Koetter;

/// Where the v_p are not independent, as with uncoded packets, a relation must hold at up to this many
/// consecutive e to be the right one.
const MOST_SHIFTS: usize = 3;

pub struct RowDecoder<const N: usize> {
    /// The row's s syndromes with the erasures filtered out.
    pub filtered: Vec<[u8; N]>,
    /// Independent error values.
    values: Vec<[u8; N]>,
    known: Koetter<Kummer<N>>,
    relations: Echelon,
    elements: Vec<[u8; N]>,
    column: Vec<[u8; N]>,
    factors: Vec<u8>,
}

impl<const N: usize> RowDecoder<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        let (n, r) = (shape.packets(), shape.parity_packets);
        Ok(Self {
            filtered: with_room(r)?,
            values: with_room(r)?,
            known: Koetter::with_room(r, 1, super::SHARE_BYTES)?,
            relations: Echelon::new(r, MOST_SHIFTS * shape.degree, r)?,
            elements: with_room(n)?,
            column: with_room(r)?,
            factors: filled(n * r, 0)?,
        })
    }

    /// Takes the span of these as the known values. Says whether there are syndromes enough for it.
    pub fn know(&mut self, job: Job<N>, values: impl Iterator<Item = [u8; N]>) -> bool {
        let (bytes, m) = (job.codec().bytes(), job.shape().degree);
        self.values.clear();
        self.relations.clear();
        for value in values {
            self.relations.candidate().0[..m].copy_from_slice(&value[..m]);
            if self.relations.reduce(bytes).is_none() {
                if self.values.len() == self.filtered.len() {
                    return false;
                }
                self.relations.keep(bytes);
                self.values.push(value);
            }
        }
        true
    }

    /// Takes the bad planes as the known values, if the syndromes show them.
    pub fn know_bad_planes(&mut self, job: Job<N>) -> Result<bool> {
        let (field, m) = (&job.codec().field, job.shape().degree);
        self.elements.assign(&self.filtered)?;
        for (e, element) in self.elements.iter_mut().enumerate() {
            *element = job.ring.theta(*element, e as i64);
        }
        for shifts in 1..=MOST_SHIFTS {
            let Some((degree, locator)) = self.first_relation(job, shifts) else { break };
            let mut at_powers = [0; N];
            let powers = field.powers((0, 0), degree + 1, N);
            field.bytes.mul_into(
                RowsMut::single(&mut at_powers),
                Rows::single(&locator[..=degree]),
                powers,
            );
            let planes = || (0..m).filter(|plane| at_powers[(m - plane) % m] == 0);
            if planes().count() == degree {
                self.values.clear();
                self.values.extend(planes().map(monomial::<N>));
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The lowest polynomial over the bytes that annihilates `elements` at the first so many shifts.
    fn first_relation(&mut self, job: Job<N>, shifts: usize) -> Option<(usize, [u8; N])> {
        let (bytes, m) = (job.codec().bytes(), job.shape().degree);
        self.relations.clear();
        for (degree, window) in self.elements.windows(shifts).enumerate() {
            let (head, tail) = self.relations.candidate();
            head.chunks_exact_mut(m)
                .zip(window)
                .for_each(|(to, element)| to.copy_from_slice(&element[..m]));
            tail[degree] = 1;
            match self.relations.reduce(bytes) {
                Some(relation) => {
                    return Some((degree, std::array::from_fn(|e| *relation.get(e).unwrap_or(&0))));
                }
                None => self.relations.keep(bytes),
            }
        }
        None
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
        transpose(locations, &mut self.factors[..n * count], count);
        self.elements.refill(n, [0; N])?;
        job.codec().bytes().mul_into(
            RowsMut::packed(self.elements.as_flattened_mut(), n, N),
            Rows::packed(&self.factors, n, count),
            Rows::packed(self.values.as_flattened(), count, N),
        );
        for (payload, element) in word.chunks_exact_mut(planes.width()).zip(&self.elements) {
            planes.add_element(payload, row, element);
        }
        Ok(())
    }
}

/// y^power.
pub fn monomial<const N: usize>(power: usize) -> [u8; N] {
    let mut element = [0; N];
    element[power] = 1;
    element
}
