//! How much parity a generation needs.

use super::chance::{at_least, at_least_one, binomial, pairs};
use super::question::{Generation, Path};
use crate::error::{Result, ensure, error};
use crate::field::KummerTables;
use crate::packet::decode::MOST_SHIFTS;
use crate::packet::format::{Degree, MAX_CORRUPT, MAX_PACKETS, Shape};

/// Past this many packets that are wrong throughout, a receiver's checks may not show the bit errors.
const MOST_DENSE: usize = 10;
/// The surplus packets that it takes to tell which packet a lone wrong byte is in.
const TELLING: usize = 3;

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
    pub fn parity_needed(self, generation: Generation) -> Result<usize> {
        let Self { arbitrary, random, lost } = self;
        let corrupt = arbitrary.saturating_add(random);
        ensure!(
            corrupt <= MAX_CORRUPT,
            Limit,
            "corrupt_any is {arbitrary} and corrupt_random is {random}; \
             together they may be at most {MAX_CORRUPT}"
        );
        let enough = |shape: Shape| {
            let spare = shape.sizes.parity_packets.checked_sub(lost);
            spare.is_some_and(|spare| arbitrary <= spare && corrupt <= shape.depth * spare)
        };
        least_parity(
            generation,
            enough,
            format_args!("corrupt_any = {arbitrary}, corrupt_random = {random} and lost = {lost}"),
        )
    }
}

impl Path {
    pub fn parity_needed(self, generation: Generation, failure_rate: f64) -> Result<usize> {
        let Self { before_relay, last_hop, .. } = self;
        self.check_rates(failure_rate)?;
        least_parity(
            generation,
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
        let (n, r, parts) = (shape.sizes.packets(), shape.parity_positions, shape.parts);
        let exposed = if self.noisy_coefficients { shape.coefficients_size } else { 0 };
        let [early, late] =
            [self.before_relay, self.last_hop].map(|stretch| binomial(n, stretch.hits(exposed)));
        // If it holds out until it has its checks, a receiver drops packets with a bad coefficient for
        // nothing. But two with the same one cost a check.
        let late_per_check = if shape.most_corrupt() >= 32 { 2 } else { 1 };
        let dense = |(early, late): (usize, usize)| {
            let blinded = self.last_hop.corrupt.saturating_add(late) > MOST_DENSE
                && self.last_hop.bit_error_rate > 0.0;
            let early = self.before_relay.corrupt.saturating_add(early).saturating_mul(2);
            let dense =
                early.saturating_add(self.last_hop.corrupt).saturating_add(late / late_per_check);
            if blinded { r + 1 } else { dense.saturating_mul(parts).min(r + 1) }
        };
        // Bad planes of a row: any error before a relay, and two at once on the last hop.
        let hidden = binomial(shape.degree, self.before_relay.hits(n * parts));
        let unmended = binomial(shape.degree, at_least(2, n + TELLING, self.last_hop.hits(parts)));

        // The chance of each number of checks that dense damage takes, and that a row's planes take.
        let (mut by_dense, mut by_planes) = ([0.0; MAX_PACKETS + 2], [0.0; MAX_PACKETS + 2]);
        pairs(early, late).for_each(|(counts, chance)| by_dense[dense(counts)] += chance);
        let mut without_dense = 0.0;
        for ((hidden, unmended), chance) in pairs(hidden, unmended) {
            by_planes[(2 * hidden + unmended).min(r + 1)] += chance;
            if 2 * hidden + unmended > r {
                without_dense += chance * chance_that_planes_hide(shape, hidden + unmended);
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

/// The chance that the syndromes fail to show a row's bad planes, if no packet is wrong throughout.
///
/// Finding the planes takes a check for each plane, and one more for each error in the source packet with the
/// most errors. The estimate is for a source that sends uncoded, which is the worst case: each error is then
/// in one source packet, any of the n with equal chance.
fn chance_that_planes_hide(shape: Shape, planes: usize) -> f64 {
    let (n, spare) = (shape.sizes.packets(), shape.parity_positions.saturating_sub(planes));
    if spare == 0 || planes >= KummerTables::class_size(shape.degree) {
        return 1.0;
    }
    (n as f64 * at_least(spare.min(MOST_SHIFTS) + 1, planes, 1.0 / n as f64)).min(1.0)
}

/// More parity can mean a larger field and so less depth, so there is no closed form.
fn least_parity(
    generation: Generation,
    enough: impl Fn(Shape) -> bool,
    threat: std::fmt::Arguments,
) -> Result<usize> {
    let Generation { data_packets, payload_size, .. } = generation;
    let shape = |parity_packets| generation.shape(parity_packets, Degree::Default);
    let mut shapes = (0..MAX_PACKETS).filter_map(|r| shape(r).ok());
    if let Some(shape) = shapes.find(|&shape| enough(shape)) {
        return Ok(shape.sizes.parity_packets);
    }
    // If the sizes are wrong whatever the threat, that is the more useful thing to say.
    shape(0)?;
    Err(error!(
        Limit,
        "no generation of at most {} packets with data_packets = {data_packets} and \
         payload_size = {payload_size} survives {threat}",
        MAX_PACKETS / generation.network.parts()
    ))
}
