//! The little probability that the advice takes.

use std::iter::successors;

use crate::error::{Result, ensure};

pub fn check_rates(rates: [(&str, f64); 3]) -> Result {
    for (name, rate) in rates {
        ensure!(
            (0.0..1.0).contains(&rate),
            Argument,
            "{name} is {rate:e}; it must be at least 0 and below 1"
        );
    }
    Ok(())
}

/// Each number of hits in so many trials, with its chance. Those below about 10⁻³⁰ are left out.
pub fn binomial(trials: usize, p: f64) -> impl Iterator<Item = (usize, f64)> + Clone {
    // Outwards from the likeliest number, so that nothing vanishes on the way.
    let (likeliest, odds) =
        (trials.min((p * (trials + 1) as f64) as usize), p / (1.0 - p).max(1e-300));
    let ratio = move |hits: usize| odds * (trials - hits) as f64 / (hits + 1) as f64;
    let up =
        move |&(hits, term): &(usize, f64)| (hits < trials).then(|| (hits + 1, term * ratio(hits)));
    let down =
        move |&(hits, term): &(usize, f64)| Some((hits.checked_sub(1)?, term / ratio(hits - 1)));
    let matters = |&(_, term): &(usize, f64)| term > 1e-30;
    let start = Some((likeliest, 1.0));
    let terms = successors(start, up)
        .take_while(matters)
        .chain(successors(start, down).skip(1).take_while(matters));
    let total: f64 = terms.clone().map(|(_, term)| term).sum();
    terms.map(move |(hits, term)| (hits, term / total))
}

pub fn at_least(hits: usize, trials: usize, p: f64) -> f64 {
    binomial(trials, p).filter(|&(count, _)| count >= hits).map(|(_, chance)| chance).sum()
}

/// 1 − (1 − p)^trials, by doubling, and in a form that is accurate for a tiny p.
pub fn at_least_one(trials: usize, p: f64) -> f64 {
    let either = |a: f64, b: f64| a + b - a * b;
    let bits = (0..usize::BITS - trials.leading_zeros()).rev();
    bits.fold(0.0, |chance, bit| {
        either(either(chance, chance), if trials >> bit & 1 == 1 { p } else { 0.0 })
    })
}

/// Each outcome of two independent draws, with its chance.
pub fn pairs(
    a: impl Iterator<Item = (usize, f64)>,
    b: impl Iterator<Item = (usize, f64)> + Clone,
) -> impl Iterator<Item = ((usize, usize), f64)> {
    a.flat_map(move |(a, p)| b.clone().map(move |(b, q)| ((a, b), p * q)))
}
