//! What all Gabidulin decoders here share: the syndromes of an error, and how to take parts out.
//!
//! An error of rank t is a sum of t parts, each a *value* a_u in F put at a *location*, a vector
//! of scalars that the parity checks turn into a *locator* x_u in F. Its syndromes are
//!
//! ```text
//! T_e = Σ_u θ^(−e)(x_u) · a_u,    e = 0, 1, …
//! ```
//!
//! A polynomial that vanishes on some locators acts on that sequence as a filter: those parts go,
//! and the sequence gets shorter by the degree. The *key equation* asks for the least polynomial
//! that leaves nothing, in several sequences at once.

use crate::error::Result;
use crate::field::Field;
use crate::memory::Grow;
use crate::reduce::DemandDriven;
use crate::skew::Ring;

/// Replaces the syndromes by those of the error with each locator x changed to θ^(−d)(Λ(x)), where
/// Λ is the annihilator and d its degree.
pub fn remove_locators<F: Field>(
    ring: Ring<F>,
    annihilator: &[F::Element],
    syndromes: &mut Vec<F::Element>,
    taps: &mut Vec<F::Element>,
) -> Result {
    let degree = annihilator.len() - 1;
    if degree == 0 {
        return Ok(());
    }
    taps.assign(annihilator)?;
    taps.reverse();
    let (backwards, remaining) = (ring.inverse(), syndromes.len().saturating_sub(degree));
    for e in 0..remaining {
        backwards.conjugate(taps, if e == 0 { degree as i64 } else { 1 });
        syndromes[e] = ring.field.dot(taps, &syndromes[e..]);
    }
    syndromes.truncate(remaining);
    Ok(())
}

/// Adds a sequence to the key equation for shared locators: s = Σ θ^e(T_e)·x^e and g = x^length.
pub fn push_for_locators<F: Field>(
    solver: &mut DemandDriven<F>,
    field: &F,
    syndromes: &[F::Element],
) -> Result {
    solver.push(field, 0..syndromes.len() as i64, syndromes.iter().rev().copied())
}
