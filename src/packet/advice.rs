//! How much parity a generation needs.

use std::iter::successors;

use super::format::{Degree, MAX_CORRUPT, MAX_PACKETS, Network, Shape, Sizes};
use crate::error::{Result, ensure, error};
use crate::field::KummerTables;

/// Past this many packets that are wrong throughout, a receiver's checks may not show the bit errors.
const MOST_DENSE: usize = 10;

/// What a generation has to survive, all at once.
#[derive(Clone, Copy, Debug)]
pub struct Threat {
    /// Corrupt packets of any content.
    pub arbitrary: usize,
    /// Further corrupt packets, of random content.
    pub random: usize,
    /// Dimensions that no clean packet brings.
    pub lost: usize,
}

impl Threat {
    pub fn parity_needed(self, data_packets: usize, payload_size: usize) -> Result<usize> {
        let Self { arbitrary, random, lost } = self;
        let corrupt = arbitrary.saturating_add(random);
        ensure!(
            corrupt <= MAX_CORRUPT,
            Limit,
            "corrupt_any is {arbitrary} and corrupt_random is {random}; \
             together they may be at most {MAX_CORRUPT}"
        );
        let enough = |shape: Shape| {
            let spare = shape.parity_positions.checked_sub(lost);
            spare.is_some_and(|spare| arbitrary <= spare && corrupt <= shape.depth * spare)
        };
        least_parity(
            data_packets,
            payload_size,
            enough,
            format_args!("corrupt_any = {arbitrary}, corrupt_random = {random} and lost = {lost}"),
        )
    }
}

/// The damage on one part of a path.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    /// Corrupt packets of any content, in each generation.
    pub corrupt: usize,
    pub bit_error_rate: f64,
}

/// A path whose relays keep n packets, and whose last sender goes on until the receiver has decoded.
#[derive(Clone, Copy, Debug)]
pub struct Path {
    /// All links into a relay, together.
    pub before_relay: Stretch,
    pub last_hop: Stretch,
    /// Whether bit errors reach the coefficients too.
    pub noisy_coefficients: bool,
}

impl Path {
    pub fn parity_needed(
        self,
        data_packets: usize,
        payload_size: usize,
        failure_rate: f64,
    ) -> Result<usize> {
        let Self { before_relay, last_hop, .. } = self;
        for (name, rate) in [
            ("bit_error_rate_before_relay", before_relay.bit_error_rate),
            ("bit_error_rate_last_hop", last_hop.bit_error_rate),
            ("failure_rate", failure_rate),
        ] {
            ensure!(
                (0.0..1.0).contains(&rate),
                Argument,
                "{name} is {rate:e}; it must be at least 0 and below 1"
            );
        }
        least_parity(
            data_packets,
            payload_size,
            |shape| self.failure_rate(shape) <= failure_rate,
            format_args!(
                "corrupt_before_relay = {} and corrupt_last_hop = {} at these error rates",
                before_relay.corrupt, last_hop.corrupt
            ),
        )
    }

    /// An estimate from above. It counts what each kind of damage takes of an interleaved row's r
    /// checks: one if the receiver can tell its value, and two if not.
    fn failure_rate(self, shape: Shape) -> f64 {
        let (n, r) = (shape.positions(), shape.parity_positions);
        let [early, late] = [self.before_relay, self.last_hop]
            .map(|stretch| binomial(n, stretch.hits(if self.noisy_coefficients { n } else { 0 })));
        // If it holds out until it has its checks, a receiver drops packets with a bad coefficient for
        // nothing. But two with the same one cost a check.
        let late_per_check = if shape.most_corrupt() >= 32 { 2 } else { 1 };
        let dense = |(early, late): (usize, usize)| {
            let blinded = self.last_hop.corrupt.saturating_add(late) > MOST_DENSE
                && self.last_hop.bit_error_rate > 0.0;
            let early = self.before_relay.corrupt.saturating_add(early).saturating_mul(2);
            let dense =
                early.saturating_add(self.last_hop.corrupt).saturating_add(late / late_per_check);
            if blinded { r + 1 } else { dense.min(r + 1) }
        };
        // Bad planes of a row: any error before a relay, and two at once on the last hop.
        let hidden = binomial(shape.degree, self.before_relay.hits(n));
        let unmended = binomial(shape.degree, at_least(2, n, self.last_hop.hits(1)));
        let most_planes = r.min(KummerTables::class_size(shape.degree));

        // The chance of each number of checks that dense damage takes, and that a row's planes take.
        let (mut by_dense, mut by_planes) = ([0.0; MAX_PACKETS + 2], [0.0; MAX_PACKETS + 2]);
        pairs(early, late).for_each(|(counts, chance)| by_dense[dense(counts)] += chance);
        let mut without_dense = 0.0;
        for ((hidden, unmended), chance) in pairs(hidden, unmended) {
            by_planes[(2 * hidden + unmended).min(r + 1)] += chance;
            // Without dense damage the syndromes show the bad planes, for one check more.
            if 2 * hidden + unmended > r && hidden + unmended >= most_planes {
                without_dense += chance;
            }
        }
        let (mut failure, mut in_a_row) = (by_dense[r + 1], 0.0);
        for dense in 0..=r {
            in_a_row += by_planes[r + 1 - dense];
            let in_a_row = if dense == 0 { without_dense } else { in_a_row };
            failure += by_dense[dense] * at_least_one(shape.depth, in_a_row);
        }
        failure
    }
}

impl Stretch {
    /// The chance that so many bytes have a bit error.
    fn hits(self, bytes: usize) -> f64 {
        at_least_one(8 * bytes, self.bit_error_rate)
    }
}

/// More parity can mean a larger field and so less depth, so there is no closed form.
fn least_parity(
    data_packets: usize,
    payload_size: usize,
    enough: impl Fn(Shape) -> bool,
    threat: std::fmt::Arguments,
) -> Result<usize> {
    let shape = |parity_packets| {
        Shape::new(
            Network::GF256_11D,
            Sizes { data_packets, parity_packets, payload_size },
            Degree::Default,
        )
    };
    let mut shapes = (0..MAX_PACKETS).filter_map(|r| shape(r).ok());
    if let Some(shape) = shapes.find(|&shape| enough(shape)) {
        return Ok(shape.parity_positions);
    }
    // If the sizes are wrong whatever the threat, that is the more useful thing to say.
    shape(0)?;
    Err(error!(
        Limit,
        "no generation of at most {MAX_PACKETS} packets with data_packets = {data_packets} and \
         payload_size = {payload_size} survives {threat}"
    ))
}

/// Each number of hits in so many trials, with its chance. Those below about 10⁻³⁰ are left out.
fn binomial(trials: usize, p: f64) -> impl Iterator<Item = (usize, f64)> + Clone {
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

fn at_least(hits: usize, trials: usize, p: f64) -> f64 {
    binomial(trials, p).filter(|&(count, _)| count >= hits).map(|(_, chance)| chance).sum()
}

/// 1 − (1 − p)^trials, by doubling, and in a form that is accurate for a tiny p.
fn at_least_one(trials: usize, p: f64) -> f64 {
    let either = |a: f64, b: f64| a + b - a * b;
    let bits = (0..usize::BITS - trials.leading_zeros()).rev();
    bits.fold(0.0, |chance, bit| {
        either(either(chance, chance), if trials >> bit & 1 == 1 { p } else { 0.0 })
    })
}

/// Each outcome of two independent draws, with its chance.
fn pairs(
    a: impl Iterator<Item = (usize, f64)>,
    b: impl Iterator<Item = (usize, f64)> + Clone,
) -> impl Iterator<Item = ((usize, usize), f64)> {
    a.flat_map(move |(a, p)| b.clone().map(move |(b, q)| ((a, b), p * q)))
}
