//! Finds where a received word is wrong, from a sample of its interleaved rows.
//!
//! There are μ erasures (location known), δ extra rows (value known) and ε errors of which nothing
//! is known. With the first two filtered out of the syndromes, ε and the annihilator of the errors'
//! locators are the solution of the paper's shift-register problem. Its roots are their locations,
//! and a triangular system then gives those of the extra rows.
//!
//! With locators written in the basis y^0, y^1, …, a locator's coordinates *are* its location.

use super::extra_filter::ExtraFilter;
use super::sample::Sample;
use crate::codes::syndromes::{Filter, Side};
use crate::error::Result;
use crate::field::{Field, Kummer};
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::{Grow, with_room};
use crate::packet::format::Codec;
use crate::packet::format::planes::{Planes, is_zero};
use crate::packet::space::ExtraRows;
use crate::packet::space::Space;
use crate::reduce::DemandDriven;
use crate::skew::{NewtonBasis, Poly, Ring};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Finding {
    /// The locations explain the sample, and nothing else as small does.
    Located,
    /// No locations explain the sample, so none explain the whole word.
    TooMuchDamage,
    /// More interleaved rows might tell.
    Unclear,
}

pub struct Locator<const N: usize> {
    /// The locations of erasures and errors, once located.
    pub locations: Vec<[u8; N]>,
    /// The location of each extra row, once located.
    pub extra_locations: Vec<[u8; N]>,

    filter: ExtraFilter<Kummer<N>>,
    /// The sample's syndromes after that many steps of the filter; `None` when out of date.
    filtered: (Vec<[u8; N]>, Option<usize>),
    /// The annihilator of the erasures' locators.
    erasures: Vec<[u8; N]>,
    solver: DemandDriven<Kummer<N>>,
    /// The annihilator L of the locators of erasures and errors.
    annihilator: Poly<Kummer<N>>,
    /// Rows (L(y^j), y^j), for finding roots and other preimages.
    images: Echelon,
    vector: Vec<[u8; N]>,
    scratch: Vec<[u8; N]>,
}

/// What the locator works from.
#[derive(Clone, Copy)]
pub struct Evidence<'a, const N: usize> {
    pub codec: &'a Codec,
    pub ring: Ring<'a, Kummer<N>>,
    pub received: &'a Space,
    pub sample: &'a Sample,
    /// The r syndrome payloads of the received word.
    pub syndromes: &'a [u8],
}

impl<const N: usize> Evidence<'_, N> {
    fn elements(&self, payload: &[u8]) -> impl Iterator<Item = [u8; N]> {
        self.sample.rows().iter().map(move |&row| self.codec.planes().element(payload, row))
    }

    fn syndrome_payloads(&self) -> impl Iterator<Item = &[u8]> {
        self.syndromes.chunks_exact(self.codec.shape.width())
    }

    fn extra(&self) -> &ExtraRows {
        &self.received.extra
    }
}

impl<const N: usize> Locator<N> {
    pub fn new(codec: &Codec) -> Result<Self> {
        let (n, r) = (codec.shape.packets(), codec.shape.parity_packets);
        let (extra, rows) = codec.shape.everyday();
        let mut annihilator = Poly::zero();
        annihilator.make_room(r)?;
        Ok(Self {
            locations: with_room(r)?,
            extra_locations: with_room(extra)?,
            filter: ExtraFilter::new(extra, rows)?,
            filtered: (with_room(r * rows)?, None),
            erasures: with_room(r)?,
            solver: DemandDriven::with_room(rows, r)?,
            annihilator,
            images: Echelon::new(n, codec.shape.degree, n)?,
            vector: with_room(rows.max(r + 1))?,
            scratch: with_room(extra.max(r + 1))?,
        })
    }

    /// To be called when the sample has changed.
    pub fn restart(&mut self, sample: &Sample) -> Result {
        self.filtered.1 = None;
        self.filter.reset(sample.rows().len())
    }

    /// To be called when the word has changed, and with it the syndromes and erasures.
    pub fn new_word(
        &mut self,
        evidence: Evidence<N>,
        basis: &mut NewtonBasis<Kummer<N>>,
    ) -> Result {
        self.filtered.1 = None;
        self.vector.clear();
        self.vector.try_extend(evidence.received.erasure_locators())?;
        basis.rebuild(evidence.ring, &self.vector)?;
        self.erasures.assign(basis.annihilator())
    }

    /// Takes the erasures to be all that is wrong.
    pub fn locate_erasures(&mut self, received: &Space) -> Result<Finding> {
        self.extra_locations.clear();
        self.locations.clear();
        self.locations.try_extend(received.erasure_locators())?;
        Ok(Finding::Located)
    }

    /// Takes in the extra rows that are new. Gives the first that even all r syndromes of the
    /// sample could not locate.
    pub fn admit_extra_rows(&mut self, evidence: Evidence<N>) -> Result<Option<usize>> {
        for index in self.filter.count()..evidence.extra().count() {
            self.vector.clear();
            self.vector.try_extend(evidence.elements(evidence.extra().rows().row(index)))?;
            let limit = evidence.codec.shape.parity_packets;
            if !self.filter.push(evidence.ring, &mut self.vector, limit)? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// All extra rows have been admitted, and there are fewer than r erasures.
    pub fn locate(&mut self, evidence: Evidence<N>) -> Result<Finding> {
        let (erasures, extra) = (evidence.received.erasures(), evidence.extra().count());
        let errors = self.solve_key_equation(evidence)?;
        // The syndromes per interleaved row that are left to confirm the solution with.
        let spare = evidence.codec.shape.parity_packets.saturating_sub(erasures + errors);
        if spare == 0 {
            return Ok(Finding::TooMuchDamage);
        }
        if !self.solver.is_unique() || self.filter.highest_degree() > spare {
            return Ok(Finding::Unclear);
        }
        if errors + extra == 0 {
            return self.locate_erasures(evidence.received);
        }
        self.extra_locations.clear();
        self.locations.clear();

        // Removing the erasures conjugated the errors' locators, and so their annihilator.
        self.vector.assign(self.solver.solution())?;
        evidence.ring.conjugate(&mut self.vector, erasures as i64);
        self.annihilator.clear();
        let (of_errors, of_erasures) = (&self.vector, &self.erasures);
        evidence.ring.add_product(
            &mut self.annihilator,
            of_errors,
            of_erasures,
            &mut self.scratch,
        )?;

        if erasures + errors > 0 {
            self.find_roots(evidence.codec)?;
        }
        let found =
            self.locations.len() == erasures + errors && self.locate_extra_rows(evidence)?;
        Ok(if found { Finding::Located } else { Finding::Unclear })
    }

    /// Gives ε.
    fn solve_key_equation(&mut self, evidence: Evidence<N>) -> Result<usize> {
        let Evidence { ring, codec, .. } = evidence;
        let (filtered, steps_done) = &mut self.filtered;
        if steps_done.is_none() {
            filtered.clear();
            filtered.make_room(codec.shape.parity_packets * evidence.sample.rows().len())?;
            for payload in evidence.syndrome_payloads() {
                filtered.extend(evidence.elements(payload));
            }
        }
        for step in steps_done.replace(self.filter.count()).unwrap_or(0)..self.filter.count() {
            self.filter.step_syndromes(ring, step, filtered, &mut self.scratch)?;
        }

        self.solver.clear();
        let erasures = Filter { ring, side: Side::Locators, annihilator: &self.erasures };
        let degrees = self.filter.degrees();
        for (row, degree) in degrees.iter().enumerate() {
            let sequence = filtered[row..].iter().step_by(degrees.len()).copied();
            self.vector.clear();
            self.vector.try_extend(sequence.take(codec.shape.parity_packets - degree))?;
            erasures.apply(&mut self.vector, &mut self.scratch)?;
            Side::Locators.push(&mut self.solver, ring, &self.vector)?;
        }
        Ok(self.solver.solve(ring, 0)?.len() - 1)
    }

    /// The roots of the annihilator among the locators, which are the span of y^0..y^(n−1).
    fn find_roots(&mut self, codec: &Codec) -> Result {
        let (bytes, m, terms) = (&*codec.bytes, codec.shape.degree, self.annihilator.len());
        let coefficients = Rows::packed(self.annihilator.as_flattened(), terms, N);
        let one_element = Planes { depth: 1, ..codec.planes() };
        self.images.clear();
        for j in 0..codec.shape.packets() {
            // L(y^j) = y^j · Σ_i L_i·ω^(ij).
            let (mut powers, mut sum) = ([0; 256], [0; N]);
            (0..terms).for_each(|i| powers[i] = bytes.power(255 / m * i * j));
            bytes.mul_add(RowsMut::single(&mut sum), Rows::single(&powers[..terms]), coefficients);

            let (image, preimage) = self.images.candidate();
            one_element.rotate(image, &sum[..m], j);
            preimage[j] = 1;
            match self.images.reduce(bytes) {
                Some(root) => self.locations.try_push(padded(root))?,
                None => self.images.keep(bytes),
            }
        }
        Ok(())
    }

    /// With erasures and errors removed, the syndromes hold the extra rows alone, each with the
    /// locator θ^(−deg L)(L(x)). Says whether each of those comes from some location x.
    fn locate_extra_rows(&mut self, evidence: Evidence<N>) -> Result<bool> {
        let Evidence { ring, codec, .. } = evidence;
        let (count, width) = (evidence.extra().count(), evidence.sample.rows().len());
        if count == 0 {
            return Ok(true);
        }
        let (degree, needed) = (self.annihilator.len() - 1, self.filter.highest_degree());
        let (syndromes, steps_done) = &mut self.filtered;
        *steps_done = None;
        syndromes.truncate(needed * width);
        let located = Filter { ring, side: Side::Locators, annihilator: &self.annihilator };
        for (index, &row) in evidence.sample.rows().iter().enumerate() {
            let payloads = evidence.syndrome_payloads().take(degree + needed);
            self.vector.clear();
            self.vector.try_extend(payloads.map(|payload| codec.planes().element(payload, row)))?;
            located.apply(&mut self.vector, &mut self.scratch)?;
            for (vector, &syndrome) in syndromes.chunks_exact_mut(width).zip(&self.vector) {
                vector[index] = syndrome;
            }
        }

        // Step d finds the locator of row d, plus those of the later rows times their shares in it.
        let locators = &mut self.extra_locations;
        locators.make_room(count)?;
        for d in 0..count {
            locators.push(self.filter.step_syndromes(ring, d, syndromes, &mut self.scratch)?);
        }
        for d in (1..count).rev() {
            self.vector.clear();
            self.vector.try_extend(evidence.elements(evidence.extra().rows().row(d)))?;
            self.scratch.clear();
            let shares = (0..d).map(|step| self.filter.step_value(ring, step, &mut self.vector));
            self.scratch.try_extend(shares)?;
            let locator = locators[d];
            ring.field.add_scaled(locators, ring.field.neg(locator), &self.scratch);
        }

        if degree == 0 {
            // L is 1, so there is nothing to undo.
            return Ok(locators.iter().all(|locator| is_zero(&locator[codec.shape.packets()..])));
        }
        ring.conjugate(locators, degree as i64);
        for locator in locators {
            let (image, _) = self.images.candidate();
            image.copy_from_slice(&locator[..codec.shape.degree]);
            match self.images.reduce(&codec.bytes) {
                Some(preimage) => *locator = padded(preimage),
                None => return Ok(false),
            }
        }
        Ok(true)
    }
}

fn padded<const N: usize>(coordinates: &[u8]) -> [u8; N] {
    let mut element = [0; N];
    element[..coordinates.len()].copy_from_slice(coordinates);
    element
}
