//! How much parity a generation needs.

use super::format::{MAX_CORRUPT, MAX_PACKETS, Shape};
use super::space::Checks;
use crate::error::{Error, Kind, Result, ensure};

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
            let spare = shape.parity_packets.checked_sub(lost);
            spare.is_some_and(|spare| arbitrary <= spare && corrupt <= shape.depth * spare)
        };
        least_parity(data_packets, payload_size, enough, || {
            format!("corrupt_any = {arbitrary}, corrupt_random = {random} and lost = {lost}")
        })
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
            || {
                format!(
                    "corrupt_before_relay = {} and corrupt_last_hop = {} at these error rates",
                    before_relay.corrupt, last_hop.corrupt
                )
            },
        )
    }

    /// An estimate from above. It counts what each kind of damage takes of an interleaved row's r
    /// checks: one if the receiver can tell its value, and two if not.
    fn failure_rate(self, shape: Shape) -> f64 {
        let (n, m, r) = (shape.packets(), shape.degree, shape.parity_packets);
        let hit = |stretch: Stretch, bytes: usize| at_least(1, 8 * bytes, stretch.bit_error_rate);
        // Bad planes of a row: any error before a relay, and two at once on the last hop.
        let hidden = binomial(m, hit(self.before_relay, n));
        let unmended = binomial(m, at_least(2, n, hit(self.last_hop, 1)));
        let [early, late] = [self.before_relay, self.last_hop]
            .map(|stretch| binomial(n, hit(stretch, if self.noisy_coefficients { n } else { 0 })));

        // If it holds out until it has its checks, a receiver drops packets with a bad coefficient for
        // nothing. But two with the same one cost a check.
        let names_bad_packets = shape.most_corrupt() >= Checks::MOST;

        let mut failure = 0.0;
        for ((early, p), (late, q)) in pairs(early, late) {
            let early = self.before_relay.corrupt.saturating_add(early);
            let blinded = self.last_hop.corrupt.saturating_add(late) > MOST_DENSE
                && self.last_hop.bit_error_rate > 0.0;
            let late = self.last_hop.corrupt.saturating_add(if names_bad_packets {
                late / 2
            } else {
                late
            });
            let dense = early.saturating_mul(2).saturating_add(late);
            if dense > r || blinded {
                failure += p * q;
                continue;
            }
            let fails = |hidden: usize, unmended: usize| {
                // Without dense damage the syndromes show the bad planes, for one check more.
                dense + 2 * hidden + unmended > r && (dense > 0 || hidden + unmended >= r)
            };
            let cases = pairs(hidden.clone(), unmended.clone());
            let in_a_row =
                cases.filter(|((a, _), (b, _))| fails(*a, *b)).map(|((_, p), (_, q))| p * q);
            failure += p * q * at_least(1, shape.depth, in_a_row.sum());
        }
        failure
    }
}

/// More parity can mean a larger field and so less depth, so there is no closed form.
fn least_parity(
    data_packets: usize,
    payload_size: usize,
    enough: impl Fn(Shape) -> bool,
    threat: impl Fn() -> String,
) -> Result<usize> {
    let mut shapes =
        (0..MAX_PACKETS).filter_map(|r| Shape::new(data_packets, r, payload_size).ok());
    if let Some(shape) = shapes.find(|&shape| enough(shape)) {
        return Ok(shape.parity_packets);
    }
    // If the sizes are wrong whatever the threat, that is the more useful thing to say.
    Shape::new(data_packets, 0, payload_size)?;
    let message = format!(
        "no generation of at most {MAX_PACKETS} packets with data_packets = {data_packets} and \
         payload_size = {payload_size} survives {}",
        threat()
    );
    Err(Error::new(Kind::Limit, message))
}

/// Each number of hits in so many trials, with its probability. Those below 10⁻³⁰ are left out.
fn binomial(trials: usize, p: f64) -> impl Iterator<Item = (usize, f64)> + Clone {
    // Counting from the likelier end keeps the first term from vanishing.
    let (p, backwards) = if p > 0.5 { ((1.0 - p).max(0.0), true) } else { (p, false) };
    let first = (0..trials).fold(1.0, |product, _| product * (1.0 - p));
    let terms = std::iter::successors(Some((0, first)), move |&(hits, term)| {
        (hits < trials)
            .then(|| (hits + 1, term * p / (1.0 - p) * (trials - hits) as f64 / (hits + 1) as f64))
    });
    terms
        .filter(|&(_, term)| term > 1e-30)
        .map(move |(hits, term)| (if backwards { trials - hits } else { hits }, term))
}

fn at_least(hits: usize, trials: usize, p: f64) -> f64 {
    let share = |enough: bool| -> f64 {
        binomial(trials, p)
            .filter(|&(count, _)| (count >= hits) == enough)
            .map(|(_, term)| term)
            .sum()
    };
    // Whichever side is small is the one that was summed accurately.
    if trials as f64 * p > hits as f64 { 1.0 - share(false) } else { share(true) }
}

fn pairs<T: Copy>(
    a: impl Iterator<Item = T>,
    b: impl Iterator<Item = T> + Clone,
) -> impl Iterator<Item = (T, T)> {
    a.flat_map(move |a| b.clone().map(move |b| (a, b)))
}
