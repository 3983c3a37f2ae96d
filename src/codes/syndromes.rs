//! What all decoders of Gabidulin codes and their kin share: the syndromes of an error, and how to take parts out.
//!
//! An error of rank t is a sum of t parts, each a *value* a_u in F put at a *location*, a vector
//! of scalars that the parity checks turn into a *locator* x_u in F. Its syndromes are
//!
//! ```text
//! T_e = Σ_u θ^(−e)(x_u) · a_u,    e = 0, 1, …
//! ```
//!
//! A polynomial Λ of degree d that vanishes on some locators, or on some values, acts on that
//! sequence as a filter: those parts go, and the sequence gets shorter by d.
//!
//! ```text
//! locators:  T′_e = Σ_j θ^(−e−d)(Λ_(d−j)) · T_(e+j)     each x_u becomes θ^(−d)(Λ(x_u))
//! values:    T′_e = Σ_j Λ_j · θ^j(T_(e+j))              each a_u becomes Λ(a_u)
//! ```
//!
//! The same filters serve a code with several blocks, whose values and locators have their blocks' multipliers.
//!
//! The *key equation* asks for the least Λ that leaves nothing, in several sequences at once. Run
//! backwards, a filter continues a sequence past the terms that are known.

use crate::error::Result;
use crate::field::Field;
use crate::memory::Grow;
use crate::reduce::DemandDriven;
use crate::skew::Ring;

/// Which half of an error's parts a polynomial annihilates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Locators,
    Values,
}

impl Side {
    /// Adds a sequence to the key equation for this side.
    ///
    /// For locators that is the syndrome equation: s = Σ θ^e(T_e)·x^e and g = x^length. For values
    /// it is Gao's: s interpolates the received word and g annihilates the points. The solver wants
    /// only the series s·g⁻¹, and that is Σ T_e·x^(−1−e), so neither polynomial is ever formed.
    pub fn push<F: Field>(
        self,
        solver: &mut DemandDriven<F>,
        ring: Ring<F>,
        syndromes: &[F::Element],
    ) -> Result {
        let (terms, length) = (syndromes.iter().copied(), syndromes.len() as i64);
        match self {
            Self::Locators => solver.push(ring.field, 0..length, terms.rev()),
            Self::Values => {
                let terms = terms.zip(1 - length..1).map(|(term, power)| ring.theta(term, power));
                solver.push(ring.field, 0..length, terms)
            }
        }
    }

    /// The coefficient of Λ that multiplies the latest term. `restore` needs it to be one.
    pub fn latest<E: Copy>(self, annihilator: &[E]) -> E {
        annihilator[if self == Self::Locators { 0 } else { annihilator.len() - 1 }]
    }
}

pub struct Filter<'a, F: Field> {
    pub ring: Ring<'a, F>,
    pub side: Side,
    pub annihilator: &'a [F::Element],
}

impl<F: Field> Filter<'_, F> {
    /// Replaces T by T′. An annihilator of degree 0 is taken to be 1.
    pub fn apply(&self, syndromes: &mut Vec<F::Element>, scratch: &mut Vec<F::Element>) -> Result {
        let (field, degree) = (self.ring.field, self.annihilator.len() - 1);
        if degree == 0 {
            return Ok(());
        }
        let remaining = syndromes.len().saturating_sub(degree);
        for e in 0..remaining {
            syndromes[e] = match self.side {
                Side::Locators => field.dot(self.taps(e, e == 0, scratch)?, &syndromes[e..]),
                Side::Values => {
                    let window = self.window(&syndromes[e..=e + degree], e == 0, scratch)?;
                    field.dot(self.annihilator, window)
                }
            };
        }
        syndromes.truncate(remaining);
        Ok(())
    }

    /// Continues T, which has at least d terms, by `count` more, so that the filter gives `filtered`
    /// and then zeros.
    pub fn restore(
        &self,
        syndromes: &mut Vec<F::Element>,
        count: usize,
        filtered: &[F::Element],
        scratch: &mut Vec<F::Element>,
    ) -> Result {
        let (field, degree) = (self.ring.field, self.annihilator.len() - 1);
        syndromes.make_room(syndromes.len() + count)?;
        let start = syndromes.len() - degree;
        for e in start..start + count {
            let wanted = filtered.get(e).copied().unwrap_or(F::ZERO);
            syndromes.push(match self.side {
                _ if degree == 0 => wanted,
                Side::Locators => field
                    .sub(wanted, field.dot(self.taps(e, e == start, scratch)?, &syndromes[e..])),
                Side::Values => {
                    let window = self.window(&syndromes[e..], e == start, scratch)?;
                    let latest = field.sub(wanted, field.dot(self.annihilator, window));
                    self.ring.theta(latest, -(degree as i64))
                }
            });
        }
        Ok(())
    }

    /// θ^(−e−d)(Λ), reversed. After the first step, `taps` holds those of the step before.
    fn taps<'s>(
        &self,
        e: usize,
        first: bool,
        taps: &'s mut Vec<F::Element>,
    ) -> Result<&'s [F::Element]> {
        let mut power = 1;
        if first {
            taps.assign(self.annihilator)?;
            taps.reverse();
            power = e + taps.len() - 1;
        }
        self.ring.inverse().conjugate(taps, power as i64);
        Ok(taps)
    }

    /// θ^j(terms[j]) for each j. After the first step, `window` holds that of the step before.
    fn window<'s>(
        &self,
        terms: &[F::Element],
        first: bool,
        window: &'s mut Vec<F::Element>,
    ) -> Result<&'s [F::Element]> {
        if first {
            window.clear();
        } else {
            window.remove(0);
            self.ring.inverse().conjugate(window, 1);
        }
        window
            .try_extend((window.len()..terms.len()).map(|j| self.ring.theta(terms[j], j as i64)))?;
        Ok(window)
    }
}
