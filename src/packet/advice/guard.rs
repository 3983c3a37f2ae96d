//! Which guard carries most data over a path.

use super::chance::{at_least, at_least_one, binomial};
use super::question::{Generation, Path};
use crate::codes::reed_solomon::LONGEST_WORD;
use crate::error::{Result, ensure, error};
use crate::packet::format::{Degree, MAX_PACKETS, MAX_PAYLOAD_SIZE, Shape, lanes};
use crate::packet::mend::flips_mended;

/// The checks of a lane on a link with bursts: enough to mend a stray byte for sure, and to confirm the rest.
const FOR_BURSTS: usize = 4;
/// A guard is no use if it lets through fewer of the packets than this.
const LEAST_YIELD: f64 = 0.1;
/// The worth of the packets that are sent before a ruined generation is given up, in generations.
const WASTED: f64 = 4.0;

impl Path {
    pub fn best_guard(
        mut self,
        generation: Generation,
        parity_packets: usize,
        failure_rate: f64,
        in_bursts: bool,
    ) -> Result<usize> {
        self.check_rates(failure_rate)?;
        let Generation { network, data_packets, payload_size } = generation;
        let n = data_packets.saturating_add(parity_packets).min(MAX_PACKETS);
        let packet_size =
            (n * network.symbol_bits()).div_ceil(8) + payload_size.min(MAX_PAYLOAD_SIZE);
        let lanes = lanes(network.parts(), packet_size);
        let shape =
            |checks: usize| generation.shape(parity_packets, Degree::BesideGuard(checks * lanes));
        let lost = self.rank_loss(generation, shape(1)?);
        let keeps_its_rank = lost <= failure_rate;
        ensure!(
            keeps_its_rank,
            Limit,
            "no guard is enough: wrong coefficients make a relay lose more dimensions than there is parity in up \
             to {lost:.2e} of the generations. Add parity, or let the relays mend"
        );

        let fewest = if in_bursts { FOR_BURSTS } else { 1 };
        if in_bursts {
            self.last_hop.bit_error_rate = 0.0;
        }
        let fitting = (fewest..LONGEST_WORD).map_while(|checks| shape(checks).ok());
        let carried = fitting.filter_map(|shape| {
            let (failing, useful) = (lost + self.ruined(shape), self.packet_yield(shape));
            let data = shape.capacity() as f64 * useful / (1.0 + failing * WASTED);
            (failing <= failure_rate && useful >= LEAST_YIELD).then_some((shape, data))
        });
        let best = carried.min_by(|(_, a), (_, b)| b.total_cmp(a));
        best.map(|(shape, _)| shape.guard_size).ok_or_else(|| {
            error!(
                Limit,
                "no guard that fits in payload_size = {payload_size} is enough at these error rates"
            )
        })
    }

    /// A relay keeps n packets whose coefficients look independent. Each wrong one may hide that they are not.
    fn rank_loss(self, generation: Generation, shape: Shape) -> f64 {
        let (n, bits) = (shape.sizes.packets(), generation.network.symbol_bits());
        let hides = at_least_one(bits, self.before_relay.bit_error_rate)
            / f64::from((1u32 << bits) - 1).max(2.0);
        at_least(shape.sizes.parity_packets + 1, n * n, if n == 1 { 2.0 * hides } else { hides })
    }

    /// Each number of bad columns that a lane has behind the last relay, with its chance.
    fn bad_columns(self, shape: Shape) -> impl Iterator<Item = (usize, f64)> {
        binomial(lane_length(shape), self.before_relay.hits(shape.sizes.packets() * shape.parts))
    }

    /// The chance that some lane has more bad columns than its packets show, alone or together.
    fn ruined(self, shape: Shape) -> f64 {
        let (checks, n) = (shape.guard_size / shape.lanes(), shape.sizes.packets());
        let is_shown = |bad: usize| {
            bad == 0 || 2 * bad < checks || bad + (2 * bad + 4).div_ceil(n).max(2) <= checks
        };
        let in_a_lane =
            self.bad_columns(shape).filter(|&(bad, _)| !is_shown(bad)).map(|(_, chance)| chance);
        at_least_one(shape.lanes() / shape.parts, in_a_lane.sum())
    }

    /// The share of packets whose own errors fit in the checks that the bad columns leave. With no damage before a
    /// relay, relays may be mending, so it is the share that they mend. A receiver takes more risk.
    fn packet_yield(self, shape: Shape) -> f64 {
        let (checks, mut fails) = (shape.guard_size / shape.lanes(), 0.0);
        let may_mend = self.before_relay.bit_error_rate == 0.0;
        let most = if may_mend { flips_mended(lane_length(shape), checks) } else { checks };
        for (bad, chance) in self.bad_columns(shape) {
            let too_many = most.min(checks.saturating_sub(bad) / 2) + 1;
            fails +=
                chance * at_least(too_many, lane_length(shape), self.last_hop.hits(shape.parts));
        }
        1.0 - at_least_one(shape.lanes() / shape.parts, fails)
    }
}

fn lane_length(shape: Shape) -> usize {
    shape.string_size().div_ceil(shape.lanes())
}
