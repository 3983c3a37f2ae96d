//! The demand-driven algorithm: Mulders–Storjohann on a shift-register matrix, keeping only the
//! first column λ of each row and working out the one other coefficient that a step needs.
//!
//! Row h ≥ 1 always leads at position h. Row 0 is scanned downwards from an upper bound (η, h) on
//! its lead: if the coefficient there, the *discrepancy*, is not zero, row h cancels it, the two
//! swapping first if row 0 is the lower. It ends when row 0 leads at position 0.
//!
//! Three things differ from the printed version, and together give O(ℓμ²) for every modulus, with
//! no inversion and with θ applied to λ once per degree:
//!
//! - Everything above (η, h) is already zero, so the discrepancy is also a coefficient of λ times
//!   the series s·g⁻¹ = Σ σ_p x^(−1−p). That is a dot product, whatever g is.
//! - A row of degree η is stored under θ^(−η). Multiplying it by x^β is then a plain shift, and the
//!   series can be conjugated once, in advance.
//! - Row 0 is scaled by row h's leading coefficient instead of row h being divided by it.

use std::mem::swap;
use std::ops::Range;

use crate::error::Result;
use crate::field::Field;
use crate::memory::Grow;
use crate::skew::{Poly, Ring};

/// One congruence λ·s ≡ ω mod g.
struct Sequence<E> {
    /// The shifted degrees that ω can have: γ..γ + deg g.
    degrees: Range<i64>,
    terms: Range<usize>,
    /// The row that leads here.
    row: Row<E>,
}

#[derive(Clone, Copy)]
struct Row<E> {
    /// Which register holds λ. `None` in the row (0, …, g, …, 0) that a sequence starts with.
    register: Option<usize>,
    degree: i64,
    leading: E,
}

/// Reusable: it allocates only when given a larger problem than ever before.
pub struct DemandDriven<F: Field> {
    sequences: Vec<Sequence<F::Element>>,
    terms: Vec<F::Element>,
    registers: Vec<Poly<F>>,
    /// Which register holds the solution.
    solution: usize,
    /// The shifted degree of the solution.
    degree: i64,
}

impl<F: Field> Default for DemandDriven<F> {
    fn default() -> Self {
        let (sequences, terms, registers) = (Vec::new(), Vec::new(), Vec::new());
        Self { sequences, terms, registers, solution: 0, degree: 0 }
    }
}

impl<F: Field> DemandDriven<F> {
    /// Gets ready for so many sequences of so many terms, each with as many degrees.
    pub fn make_room(&mut self, sequences: usize, terms: usize) -> Result {
        self.sequences.make_room(sequences)?;
        self.terms.make_room(sequences * terms)?;
        self.clear_registers(sequences, terms)
    }

    /// Starts a new problem.
    pub fn clear(&mut self) {
        self.sequences.clear();
        self.terms.clear();
    }

    /// Adds a congruence whose ω has its shifted degree in `degrees`. With `top` the last of those,
    /// term p is θ^(p − top)(σ_p). Terms that are left out count as zero.
    pub fn push(
        &mut self,
        field: &F,
        degrees: Range<i64>,
        terms: impl IntoIterator<Item = F::Element>,
    ) -> Result {
        let start = self.terms.len();
        self.terms.try_extend(terms)?;
        let row = Row { register: None, degree: degrees.end, leading: field.one() };
        self.sequences.try_push(Sequence { degrees, terms: start..self.terms.len(), row })
    }

    /// Finds the monic λ of least degree with deg λ + `shift` above the shifted degree of every ω.
    pub fn solve(&mut self, ring: Ring<F>, shift: i64) -> Result<&Poly<F>> {
        let field = ring.field;
        self.clear_registers(self.sequences.len(), self.highest_possible_degree(shift))?;
        self.registers[0].edit(1, |lambda| lambda[0] = field.one())?;
        let (mut current, mut unused, mut degree) = (0, 1, i64::MAX);
        // λ is stored under θ^(−frame). A constant one looks the same in every frame.
        let mut frame = 0;

        while let Some(next) = self.next_degree(degree) {
            let lambda = &mut self.registers[current];
            if lambda.len() as i64 - 1 + shift > next {
                break;
            }
            lambda.update(|lambda| ring.conjugate(lambda, frame - next));
            degree = next;

            for sequence in self.sequences.iter_mut().rev() {
                if !sequence.degrees.contains(&degree) {
                    continue;
                }
                let skipped = (sequence.degrees.end - 1 - degree) as usize;
                let terms = self.terms[sequence.terms.clone()].get(skipped..).unwrap_or_default();
                let discrepancy = field.dot(&self.registers[current], terms);
                if discrepancy == F::ZERO {
                    continue;
                }
                let mut row = Row { register: Some(current), degree, leading: discrepancy };
                if row.degree < sequence.row.degree {
                    swap(&mut row, &mut sequence.row);
                }
                current = row.register.unwrap_or_else(|| {
                    unused += 1;
                    unused - 1
                });
                degree = row.degree;

                let lower = sequence.row.register.expect("row 0 is below any unused modulus");
                let [lambda, lower] =
                    self.registers.get_disjoint_mut([current, lower]).expect("two");
                let power = (degree - sequence.row.degree) as usize;
                lambda.update(|lambda| field.scale(lambda, sequence.row.leading));
                lambda.edit(power + lower.len(), |lambda| {
                    field.add_scaled(&mut lambda[power..], field.neg(row.leading), lower);
                })?;
            }
            frame = degree;
        }

        let lambda = &mut self.registers[current];
        lambda.update(|lambda| ring.conjugate(lambda, frame));
        ring.make_monic(lambda);
        (self.solution, self.degree) = (current, lambda.len() as i64 - 1 + shift);
        Ok(lambda)
    }

    /// The λ that `solve` found.
    pub fn solution(&self) -> &Poly<F> {
        &self.registers[self.solution]
    }

    /// Whether no other monic λ of that degree is a solution: no row is low enough to be added.
    pub fn is_unique(&self) -> bool {
        let mut rows = self.sequences.iter().map(|sequence| sequence.row);
        rows.all(|row| row.register.is_none() || row.degree >= self.degree)
    }

    /// After `solve`: the shifted degree of the row that leads at each sequence.
    pub fn other_degrees(&self) -> impl Iterator<Item = i64> {
        self.sequences.iter().map(|sequence| sequence.row.degree)
    }

    /// After `solve`: the λ of the row that leads at the given sequence, zero if that row is still
    /// the modulus.
    pub fn other_lambda(&self, ring: Ring<F>, sequence: usize) -> Result<Poly<F>> {
        let row = self.sequences[sequence].row;
        let mut lambda =
            row.register.map_or(Ok(Poly::zero()), |at| self.registers[at].try_clone())?;
        lambda.update(|lambda| ring.conjugate(lambda, row.degree));
        Ok(lambda)
    }

    /// The highest degree below `bound` at which some ω can have a coefficient.
    fn next_degree(&self, bound: i64) -> Option<i64> {
        let highest = |degrees: &Range<i64>| (degrees.start..degrees.end.min(bound)).next_back();
        self.sequences.iter().filter_map(|sequence| highest(&sequence.degrees)).max()
    }

    fn highest_possible_degree(&self, shift: i64) -> usize {
        let degrees = || self.sequences.iter().map(|sequence| &sequence.degrees);
        let total: i64 = degrees().map(|degrees| degrees.end - degrees.start).sum();
        let highest = degrees().map(|degrees| degrees.end - shift).max().unwrap_or(0);
        total.min(highest).max(0) as usize
    }

    /// Sizes them for a λ of degree `most`, so that what is allocated does not depend on the terms.
    /// Each sequence that takes a register adds at least one to that degree.
    fn clear_registers(&mut self, sequences: usize, most: usize) -> Result {
        let count = sequences.min(most) + 1;
        self.registers.pad_to(count)?;
        self.registers[..count].iter_mut().try_for_each(|register| {
            register.clear();
            register.make_room(most + 1)
        })
    }
}
