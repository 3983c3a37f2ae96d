//! The multi-sequence shift-register problem: find λ of least degree, and ω_1..ω_ℓ, with
//!
//! ```text
//! λ·s_i ≡ ω_i mod g_i    and    deg λ + γ_0 > deg ω_i + γ_i.
//! ```
//!
//! The vectors (λ, ω_1, …, ω_ℓ) that meet the congruences are the row space of (1, s_1, …, s_ℓ) and
//! the moduli. In a basis of it in γ-shifted weak Popov form, the row that leads at position 0 is
//! the solution. With μ = max(γ_i + deg g_i), Mulders–Storjohann finds it in O(ℓ²μ²) operations and
//! the demand-driven algorithm in O(ℓμ²).

use super::{DemandDriven, Matrix};
use crate::error::Result;
use crate::field::Field;
use crate::memory::{Grow, collected, copied, filled};
use crate::skew::{Poly, Ring};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    MuldersStorjohann,
    DemandDriven,
}

pub struct ShiftRegister<'a, F: Field> {
    ring: Ring<'a, F>,
    /// Each s_i, reduced, with its g_i, monic.
    congruences: Vec<(Poly<F>, Poly<F>)>,
    gamma: &'a [i64],
}

impl<'a, F: Field> ShiftRegister<'a, F> {
    /// No modulus is zero, and `gamma` has one item more than `s` and `g`.
    pub fn new(ring: Ring<'a, F>, s: &[Poly<F>], g: &[Poly<F>], gamma: &'a [i64]) -> Result<Self> {
        let congruences = collected(s.iter().zip(g).map(|(s, g)| {
            let mut g = g.try_clone()?;
            ring.make_monic(&mut g);
            Ok((ring.right_divide(s, &g)?.1, g))
        }))?;
        Ok(Self { ring, congruences, gamma })
    }

    /// (λ, ω_1, …, ω_ℓ) with λ monic and each ω_i reduced modulo g_i.
    pub fn solve(&self, algorithm: Algorithm) -> Result<Vec<Poly<F>>> {
        let mut lambda = match algorithm {
            Algorithm::MuldersStorjohann => {
                self.basis(algorithm)?.rows.swap_remove(0).swap_remove(0)
            }
            Algorithm::DemandDriven => self.run_demand_driven()?.solution().try_clone()?,
        };
        self.ring.make_monic(&mut lambda);
        self.complete(lambda)
    }

    /// A basis in γ-shifted weak Popov form, whose row i leads at position i.
    pub fn basis(&self, algorithm: Algorithm) -> Result<Matrix<F>> {
        let size = self.gamma.len();
        let mut basis = Matrix::zero(size, size)?;
        for (index, (_, g)) in self.congruences.iter().enumerate() {
            basis.rows[index + 1][index + 1] = g.try_clone()?;
        }
        match algorithm {
            Algorithm::MuldersStorjohann => {
                basis.rows[0] = self.complete(self.ring.one()?)?;
                basis.mulders_storjohann(self.ring, self.gamma)?;
                basis.sort_by_position(self.gamma)?;
            }
            Algorithm::DemandDriven => {
                let solver = self.run_demand_driven()?;
                basis.rows[0] = self.complete(solver.solution().try_clone()?)?;
                for (sequence, row) in basis.rows[1..].iter_mut().enumerate() {
                    let lambda = solver.other_lambda(self.ring, sequence)?;
                    if !lambda.is_zero() {
                        *row = self.complete(lambda)?;
                    }
                }
            }
        }
        Ok(basis)
    }

    /// The row (λ, λ·s_1 mod g_1, …).
    fn complete(&self, lambda: Poly<F>) -> Result<Vec<Poly<F>>> {
        let omega = |(s, g): &(Poly<F>, Poly<F>)| {
            Ok(self.ring.right_divide(&self.ring.mul(&lambda, s)?, g)?.1)
        };
        let mut row = collected(self.congruences.iter().map(omega))?;
        row.try_push(lambda)?;
        row.rotate_right(1);
        Ok(row)
    }

    fn run_demand_driven(&self) -> Result<DemandDriven<F>> {
        let degree = |g: &Poly<F>| g.len() as i64 - 1;
        let highest_lambda: i64 = self.congruences.iter().map(|(_, g)| degree(g)).sum();
        let mut solver = DemandDriven::default();
        for ((s, g), &gamma) in self.congruences.iter().zip(&self.gamma[1..]) {
            // A discrepancy reads deg λ terms past its own, and deg λ + γ_0 is at most its degree.
            let count = degree(g) + (gamma - self.gamma[0]).min(highest_lambda);
            let degrees = gamma..gamma + degree(g);
            let terms = self.series(s, g, degrees.end - 1, count.max(0) as usize)?;
            solver.push(self.ring.field, degrees, terms)?;
        }
        solver.solve(self.ring, self.gamma[0])?;
        Ok(solver)
    }

    /// The first terms of s·g⁻¹ as the demand-driven algorithm takes them: term p is θ^(−top) of the
    /// highest coefficient of x^p·s mod g.
    fn series(&self, s: &Poly<F>, g: &Poly<F>, top: i64, count: usize) -> Result<Vec<F::Element>> {
        let (ring, field, degree) = (self.ring, self.ring.field, g.len() - 1);
        let mut terms = Vec::new();
        if s.is_zero() {
            return Ok(terms);
        }
        terms.make_room(count)?;
        let mut remainder = filled(degree, F::ZERO)?;
        remainder[..s.len()].copy_from_slice(s);

        if g[1..degree].iter().all(|&coefficient| coefficient == F::ZERO) {
            // Modulo x^d + a the coefficients only go round, so a term costs O(1).
            let wrap = field.neg(ring.theta(g[0], degree as i64 - 1 - top));
            for p in 0..count {
                terms.push(match p.checked_sub(degree) {
                    None => ring.theta(remainder[degree - 1 - p], p as i64 - top),
                    Some(earlier) => field.mul(wrap, ring.theta(terms[earlier], degree as i64)),
                });
            }
            return Ok(terms);
        }

        let mut modulus = copied(&g[..degree])?;
        ring.conjugate(&mut modulus, -top);
        ring.conjugate(&mut remainder, -top);
        for _ in 0..count {
            terms.push(remainder[degree - 1]);
            ring.conjugate(&mut remainder, 1);
            remainder.rotate_right(1);
            let overflow = std::mem::replace(&mut remainder[0], F::ZERO);
            field.add_scaled(&mut remainder, field.neg(overflow), &modulus);
        }
        Ok(terms)
    }
}
