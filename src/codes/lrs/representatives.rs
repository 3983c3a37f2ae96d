//! The blocks' representatives: their defaults, and what they must be.

use std::iter::successors;

use crate::error::{Result, ensure, error};
use crate::field::{Coordinates, Scalar, norm};
use crate::memory::{filled, gathered};

/// 1, g, g², …, for the first g in counting order whose norm generates the scalars. There are at most q − 1 blocks.
pub fn default_representatives<F: Coordinates>(
    field: &F,
    blocks: usize,
) -> Result<Vec<F::Element>> {
    let (base, q) = (field.base(), u64::from(field.base().order()));
    let counted = |number: u64| {
        let digits = successors(Some(number), |&rest| (rest >= q).then_some(rest / q));
        field.compose(digits.map(|rest| (rest % q) as Scalar))
    };
    // A scalar's norm is its m-th power, so either one of those serves or none needs trying.
    let first = if base.is_coprime_to_units(field.degree()) { 1 } else { q };
    let generator = match blocks {
        1 => field.one(),
        _ => (first..)
            .map(counted)
            .find(|&g| base.is_primitive(norm(field, g)))
            .expect("norms are onto"),
    };
    gathered(successors(Some(field.one()), |&power| Some(field.mul(power, generator))).take(blocks))
}

/// With two equal norms the code may lose its distance, even where the points seem independent.
pub fn check_representatives<F: Coordinates>(field: &F, representatives: &[F::Element]) -> Result {
    let mut owners = filled(field.base().order() as usize, None)?;
    for (block, &representative) in representatives.iter().enumerate() {
        let norm = norm(field, representative);
        ensure!(norm != 0, Argument, "representatives has zero for block {block}");
        if let Some(other) = owners[usize::from(norm)].replace(block as u16) {
            return Err(error!(
                Argument,
                "representatives has the same norm, {norm}, for blocks {other} and {block}; all norms must differ"
            ));
        }
    }
    Ok(())
}
