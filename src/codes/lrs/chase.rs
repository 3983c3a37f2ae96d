//! List decoding in the manner of Chase: try every solution of the key equation.
//!
//! The annihilator of an error of rank t is a solution of degree t, and times x^(radius − t) + 1 it is one
//! of degree `radius` that continues the syndromes in the same way. So the monic solutions of just that
//! degree find every codeword within the radius. They are an affine space over F, read off the reduced
//! basis: a multiple x^j·λ of the least solution, plus any multiples of the rows that stay below it.
//!
//! With e such multiples there are |F|^e candidates, each of which costs O(ℓn²) operations. But if only
//! multiples of λ are low enough, they all give what λ gives.

use super::{Decoder, Erasures};
use crate::codes::list::{List, Search};
use crate::error::Result;
use crate::field::Coordinates;
use crate::linalg::Affine;
use crate::memory::{Grow, copied, filled};
use crate::skew::{Poly, Ring};

/// The rows of a reduced basis that matter: each one's λ, and how many of its multiples are free.
type Rows<F> = Vec<(Poly<F>, usize)>;

impl<F: Coordinates> Decoder<F> {
    /// The dimension over GF(q) of the space that `list_decode` searches; `None` if that is empty.
    pub fn search_dimension(
        &mut self,
        received: &[F::Element],
        radius: usize,
    ) -> Result<Option<usize>> {
        Ok(self.low_rows(received, radius)?.map(|rows| self.dimension(&rows)))
    }

    pub fn list_decode(&mut self, received: &[F::Element], search: Search) -> Result<List> {
        let (code, mut list) = (self.code.clone(), List::default());
        let Some(rows) = self.low_rows(received, search.radius)? else { return Ok(list) };
        let field = code.ring().field;
        search.check_cost(field.base(), self.dimension(&rows))?;
        solutions(code.ring(), &rows)?.for_each(field, &mut |annihilator| match self
            .follow(annihilator, received)?
        {
            Some(distance) if distance <= search.radius => {
                list.add(distance, field.write(&self.message)?)
            }
            _ => Ok(()),
        })?;
        Ok(list)
    }

    fn dimension(&self, rows: &Rows<F>) -> usize {
        rows.iter()
            .map(|(_, free)| free)
            .sum::<usize>()
            .saturating_mul(self.code.ring().field.degree())
    }

    /// The least solution comes first. `None` if even that is past the radius.
    fn low_rows(&mut self, received: &[F::Element], radius: usize) -> Result<Option<Rows<F>>> {
        let least = self.solve_key_equation(None, received, Erasures::NONE)?;
        let Some(free) = radius.checked_sub(least) else { return Ok(None) };
        let mut rows = Vec::new();
        rows.try_push((self.solver.solution().try_clone()?, 0))?;
        for (sequence, degree) in self.solver.other_degrees().enumerate() {
            if degree < radius as i64 {
                let lambda = self.solver.other_lambda(self.code.ring(), sequence)?;
                rows.try_push((lambda, radius - degree as usize))?;
                rows[0].1 = free;
            }
        }
        Ok(Some(rows))
    }
}

fn solutions<F: Coordinates>(ring: Ring<F>, rows: &Rows<F>) -> Result<Affine<F>> {
    let (field, (least, rise)) = (ring.field, &rows[0]);
    let mut offset = filled(least.len() + rise, F::ZERO)?;
    offset[*rise..].copy_from_slice(least);
    ring.conjugate(&mut offset, *rise as i64);
    let mut space = Affine::point(offset);
    for (lambda, free) in rows {
        let mut multiple = copied(lambda)?;
        for power in 0..*free {
            for index in 0..field.degree() {
                field.add_scaled(
                    &mut space.new_direction()?[power..],
                    field.monomial(index),
                    &multiple,
                );
            }
            ring.conjugate(&mut multiple, 1);
        }
    }
    Ok(space)
}
