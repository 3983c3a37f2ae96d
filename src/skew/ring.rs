//! The ring itself: its automorphism, sums and multiples.

use super::Poly;
use crate::error::{Result, ensure};
use crate::field::Field;
use crate::memory::{Grow, with_room};

/// F[x; θ] with θ(a) = a^(q^twist).
pub struct Ring<'a, F> {
    pub field: &'a F,
    pub(super) twist: usize,
}

impl<F> Clone for Ring<'_, F> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<F> Copy for Ring<'_, F> {}

impl<'a, F: Field> Ring<'a, F> {
    pub fn new(field: &'a F, twist: usize) -> Self {
        Self { field, twist: twist % field.degree() }
    }

    /// The ring whose automorphism is θ⁻¹.
    pub fn inverse(self) -> Self {
        Self::new(self.field, self.field.degree() - self.twist)
    }

    /// The least power of θ that is the identity.
    pub fn order(self) -> usize {
        let (mut common, mut rest) = (self.field.degree(), self.twist);
        while rest > 0 {
            (common, rest) = (rest, common % rest);
        }
        self.field.degree() / common
    }

    /// Refuses a twist under which θ fixes more than the scalars. Independence over GF(q), on which
    /// the codes rest, is then not what annihilators see.
    pub fn check_twist_is_coprime(self) -> Result {
        let (twist, m) = (self.twist, self.field.degree());
        let common = m / self.order();
        ensure!(
            common == 1,
            Argument,
            "the ring's twist is {twist}, which is not coprime to m = {m}: its automorphism fixes \
             all of GF(q^{common}), so a polynomial of degree d can have more than q^d roots"
        );
        Ok(())
    }

    /// Applies θ^power to each element.
    #[inline]
    pub fn conjugate(self, elements: &mut [F::Element], power: i64) {
        let m = self.field.degree();
        let power = match power {
            0 => 0,
            1 => self.twist,
            _ => power.rem_euclid(m as i64) as usize * self.twist % m,
        };
        if power != 0 {
            self.field.frobenius(elements, power);
        }
    }

    /// θ^power(a).
    #[inline]
    pub fn theta(self, mut a: F::Element, power: i64) -> F::Element {
        self.conjugate(std::slice::from_mut(&mut a), power);
        a
    }

    /// The rows θ^power(elements), θ^(power + 1)(elements), and so on.
    pub fn moore_matrix(
        self,
        elements: &[F::Element],
        power: i64,
        rows: usize,
    ) -> Result<Vec<F::Element>> {
        let (mut entries, width) = (with_room(rows * elements.len())?, elements.len());
        for row in 0..rows {
            match row {
                0 => entries.extend_from_slice(elements),
                _ => entries.extend_from_within((row - 1) * width..),
            }
            self.conjugate(&mut entries[row * width..], if row == 0 { power } else { 1 });
        }
        Ok(entries)
    }

    pub fn one(self) -> Result<Poly<F>> {
        Poly::from_slice(&[self.field.one()])
    }

    pub fn add(self, a: &Poly<F>, b: &Poly<F>) -> Result<Poly<F>> {
        let mut sum = a.try_clone()?;
        sum.edit(b.len(), |sum| {
            sum.iter_mut().zip(b.iter()).for_each(|(sum, &term)| *sum = self.field.add(*sum, term));
        })?;
        Ok(sum)
    }

    pub fn subtract(self, a: &Poly<F>, b: &Poly<F>) -> Result<Poly<F>> {
        let mut negated = b.try_clone()?;
        self.negate(&mut negated);
        self.add(a, &negated)
    }

    pub fn negate(self, poly: &mut Poly<F>) {
        poly.update(|terms| terms.iter_mut().for_each(|term| *term = self.field.neg(*term)));
    }

    /// `sum += factor · x^power · term`, the step that all row reduction is made of.
    pub fn add_multiple(
        self,
        sum: &mut Poly<F>,
        (factor, power): (F::Element, usize),
        term: &[F::Element],
        scratch: &mut Vec<F::Element>,
    ) -> Result {
        if term.is_empty() {
            return Ok(());
        }
        let mut term = term;
        if power > 0 {
            scratch.assign(term)?;
            self.conjugate(scratch, power as i64);
            term = scratch;
        }
        sum.edit(power + term.len(), |sum| self.field.add_scaled(&mut sum[power..], factor, term))
    }

    /// `sums[e] += factor · θ^e(a)`. The scratch is as long as the sums.
    pub fn add_conjugates(
        self,
        sums: &mut [F::Element],
        (factor, a): (F::Element, F::Element),
        scratch: &mut [F::Element],
    ) {
        for e in 0..sums.len() {
            scratch[e] = if e == 0 { a } else { scratch[e - 1] };
            self.conjugate(&mut scratch[e..=e], i64::from(e > 0));
        }
        self.field.add_scaled(sums, factor, scratch);
    }

    /// Scales a polynomial from the left so that its leading coefficient is one. Zero stays zero.
    pub fn make_monic(self, poly: &mut Poly<F>) {
        let leading = poly.leading_coefficient();
        if leading != F::ZERO && leading != self.field.one() {
            poly.update(|coefficients| self.field.scale(coefficients, self.field.invert(leading)));
        }
    }
}
