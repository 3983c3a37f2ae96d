//! The roots f in GF(q)[x], of degree below k, of Σ_t Q_t·f^t.
//!
//! θ fixes the coefficients of f, so those products are the commutative ones, and the equation holds
//! in each coordinate of F over GF(q). Roth and Ruckenstein's search runs on one coordinate that is
//! not zero: f(0) is a root of Q(0, Y), and the rest of f is a root of Q(x, x·Y + f(0)). Their bound
//! holds, so at most L branches are alive at any depth, and the search takes O(k·L²·(deg Q + k·L))
//! operations, plus up to q·L for each equation in Y that is not linear. Each result is then checked
//! on all of Q.

use crate::error::Result;
use crate::field::{BaseField, Coordinates, Scalar};
use crate::memory::{Grow, collected, copied, filled, gathered};
use crate::skew::Poly;

/// In lexicographic order, each as its k coefficients. Q is not zero.
pub fn find_roots<F: Coordinates>(field: &F, q: &[Poly<F>], k: usize) -> Result<Vec<Vec<Scalar>>> {
    // The coordinate in which the highest power of Y shows.
    let top = q.iter().rfind(|poly| !poly.is_zero()).expect("Q is not zero");
    let index = field.first_nonzero(&top.leading_coefficient()).expect("a leading coefficient");
    let part = |poly: &Poly<F>| gathered(poly.iter().map(|c| field.coordinate(c, index)));

    let mut roots = Vec::new();
    let mut branches = Vec::new();
    branches.try_push((Bivariate(collected(q.iter().map(part))?), Vec::new()))?;
    while let Some((mut equation, prefix)) = branches.pop() {
        if prefix.len() == k {
            if is_root(field, q, &prefix)? {
                roots.try_push(prefix)?;
            }
            continue;
        }
        equation.divide_out_x();
        for root in equation.roots_at_zero(field.base())?.into_iter().rev() {
            let mut longer = copied(&prefix)?;
            longer.try_push(root)?;
            branches.try_push((equation.substitute(field.base(), root)?, longer))?;
        }
    }
    Ok(roots)
}

/// Horner's rule.
fn is_root<F: Coordinates>(field: &F, q: &[Poly<F>], f: &[Scalar]) -> Result<bool> {
    let mut value = Poly::<F>::zero();
    for coefficient in q.iter().rev() {
        let mut next = coefficient.try_clone()?;
        next.edit(value.len() + f.len(), |next| {
            for (power, &scalar) in f.iter().enumerate().filter(|&(_, &scalar)| scalar != 0) {
                field.add_multiple(&mut next[power..], scalar, &value);
            }
        })?;
        value = next;
    }
    Ok(value.is_zero())
}

/// A non-zero polynomial over GF(q), as the coefficient in x of each power of Y.
struct Bivariate(Vec<Vec<Scalar>>);

impl Bivariate {
    /// Divides by the highest power of x that divides it.
    fn divide_out_x(&mut self) {
        let lowest = self.0.iter().filter_map(|poly| poly.iter().position(|&c| c != 0)).min();
        let power = lowest.expect("it is not zero");
        for poly in &mut self.0 {
            poly.drain(..power.min(poly.len()));
        }
    }

    /// The roots of Q(0, Y), in increasing order.
    fn roots_at_zero(&self, base: &BaseField) -> Result<Vec<Scalar>> {
        let mut constants = gathered(self.0.iter().map(|poly| *poly.first().unwrap_or(&0)))?;
        while constants.pop_if(|constant| *constant == 0).is_some() {}
        match constants[..] {
            [_] => Ok(Vec::new()),
            [c0, c1] => copied(&[base.mul(base.neg(c0), base.invert(c1))]),
            _ => {
                let at =
                    |y| constants.iter().rev().fold(0, |sum, &c| base.add(base.mul(sum, y), c));
                let scalars = (0..base.order()).map(|y| y as Scalar);
                gathered(scalars.filter(|&y| at(y) == 0))
            }
        }
    }

    /// Q(x, x·Y + root).
    fn substitute(&self, base: &BaseField, root: Scalar) -> Result<Self> {
        let len = self.0.iter().map(Vec::len).max().unwrap_or(0);
        // Coefficient t is written from place t on, which multiplies it by x^t.
        let mut polys = collected(self.0.iter().enumerate().map(|(t, poly)| {
            let mut shifted = filled(t + len, 0)?;
            shifted[t..][..poly.len()].copy_from_slice(poly);
            Ok(shifted)
        }))?;
        // Taylor's shift by repeated synthetic division.
        for done in (0..polys.len()).filter(|_| root != 0) {
            for t in (done..polys.len() - 1).rev() {
                let (lower, higher) = polys.split_at_mut(t + 1);
                base.add_scaled(&mut lower[t][t..], root, &higher[0][t + 1..]);
            }
        }
        for poly in &mut polys {
            while poly.pop_if(|coefficient| *coefficient == 0).is_some() {}
        }
        Ok(Self(polys))
    }
}
