//! Takes each stretch of bytes from whichever packets are good there.
//!
//! On the last hop an error is still in one packet. Each byte position, or *column*, of N packets with n
//! independent ones is a word of a code with N − n checks. A column is *solved* once they all hold. With a
//! guard, each packet's lanes are words too, and the two directions take turns. No parity is needed.
//!
//! What is found with little risk goes into the caller's draft. Riskier guesses go into a copy. The parity takes what is
//! left, and the checksum has the last word.

mod checks;
mod coefficients;
mod dense;
mod guard;
mod probes;
mod runs;
mod scattered;
mod table;
mod work;

use checks::Checks;
use coefficients::Recovery;
use guard::GuardsTurn;
use runs::Runs;
use table::Table;
use work::Work;

use super::allowance::Metered;
use super::cleaned::Cleaned;
use super::estimate::{Estimate, list_of_packets};
use super::lanes::SURE;
use crate::codes::reed_solomon::by_chance;
use crate::error::Result;
use crate::memory::boxed;
use crate::packet::format::Codec;

/// The risks that are taken in turn, once no sure step is left.
const GUESSES: [f64; 2] = [by_chance(7), 1.0];

pub struct Columns {
    /// After a guess: the packets, which are sound if they pass a guard.
    pub guess: Estimate,
    steps: Steps,
}

struct Steps {
    checks: Checks,
    table: Table,
    runs: Runs,
    recovery: Recovery,
    guard: Option<GuardsTurn>,
    /// Whether it is no use to search for the packets that are wrong in a column.
    is_blocked: bool,
}

impl Columns {
    /// Not inlined, to keep to the bound on the stack.
    #[inline(never)]
    pub fn boxed(codec: &Codec) -> Result<Box<Self>> {
        let shape = codec.shape;
        let sizes = [shape.surplus(), shape.window() * codec.unit(), shape.string_size()];
        let steps = Steps {
            checks: Checks::new(codec)?,
            table: Table::new(sizes)?,
            runs: Runs::new(sizes)?,
            recovery: Recovery::new(codec)?,
            guard: codec.guard.as_ref().map(|guard| GuardsTurn::new(codec, guard)).transpose()?,
            is_blocked: false,
        };
        boxed(Self { guess: list_of_packets(shape)?, steps })
    }

    /// Improves a draft of these packets, and says whether a guess has come of that.
    pub fn guess(&mut self, codec: Metered, cleaned: &mut Cleaned, draft: &mut Estimate) -> bool {
        let (steps, may_be_mixed) = (&mut self.steps, cleaned.is_damaged_throughout());
        let seems_mixed = may_be_mixed && cleaned.tally.has_trapped;
        let received = cleaned.estimate(&codec);
        draft.catch_up(received);
        let received = received.rows();
        steps.checks.widen();
        steps.recovery.start_search();
        let work = &mut Work { codec, received, estimate: draft, most_risk: SURE };
        steps.checks.follow(codec, work.estimate.rows());
        // With garbage mixed in, the guard's guesses only add errors. But with no check, nothing else could help.
        let is_wary = seems_mixed && steps.checks.rows(&codec).count() > 0;
        steps.guard.iter_mut().for_each(|guard| guard.is_wary = is_wary);
        // Garbage must cost next to nothing, since the parity may be what removes it.
        if steps.guard.is_none()
            && (steps.checks.rows(&codec).count() == 0
                || probes::all_blocked(work, &steps.checks, &mut steps.runs.part))
        {
            return false;
        }
        steps.read(work);
        // Corruption that a relay has mixed in is in every column, and no search could blame it on a packet.
        if may_be_mixed && steps.remove_dense_damage(work, Blame::Relay) {
            steps.read(work);
        }
        steps.settle(work);
        if steps.is_blocked && steps.guard.is_none() && !steps.table.is_nearly_all_open(codec.shape)
        {
            return false;
        }
        self.guess.clear();
        self.guess.catch_up(draft);
        codec.charge_pass(2 * draft.len(), codec.shape.string_size());
        // Where the columns cannot help, the guard may as well take all risks at once.
        let by_guard_alone = steps.is_blocked || steps.table.checks() == 0;
        for &most_risk in &GUESSES[usize::from(by_guard_alone)..] {
            if !self.is_done() {
                let estimate = &mut self.guess;
                self.steps.settle(&mut Work { codec, received, estimate, most_risk });
            }
        }
        for (packet, is_sound) in self.guess.labels.iter_mut().enumerate() {
            *is_sound = self.steps.guard.as_ref().is_some_and(|guard| guard.passes(packet));
        }
        true
    }

    /// The packets of the guess that are of any use: the sound ones and then the others, each the latest first.
    pub fn best_first(&self) -> impl Iterator<Item = &[u8]> {
        let is_of_use = |&at: &usize| !self.guess.labels[at] && !self.steps.checks.is_lost(at);
        let others = (0..self.guess.len()).rev().filter(is_of_use).map(|at| self.guess.row(at));
        self.guess.those(true).rev().chain(others)
    }

    /// Whether every column is solved, and every packet passes the guard if there is one.
    pub fn is_done(&self) -> bool {
        self.steps.table.count_open() == 0
            && self.steps.guard.as_ref().is_none_or(|guard| guard.count_failing() == 0)
    }

    /// Whether few enough columns are left for the parity.
    pub fn leaves_little(&self, codec: &Codec) -> bool {
        self.steps.table.count_open() <= probes::left_to_parity(codec.shape)
    }

    /// Whether there were checks, and few enough columns are left for the guard.
    pub fn has_solved_most(&self, codec: &Codec) -> bool {
        self.steps.table.checks() > 0 && self.steps.table.count_open() <= codec.shape.guard_size
    }
}

impl Steps {
    fn read(&mut self, work: &Work) {
        let (codec, strings) = (work.codec, work.estimate.rows());
        self.checks.follow(codec, strings);
        let bytes = codec.coefficients_size()..work.size();
        self.table.fill(codec, self.checks.rows(&codec), strings, bytes);
    }

    /// The guard and the columns take turns. They can undo each other's guesses, so the turns end as soon as a round
    /// leaves no less to do.
    fn settle(&mut self, work: &mut Work) {
        let mut least_left = usize::MAX;
        loop {
            if let Some(guard) = &mut self.guard
                && guard.mend_lanes(work, self.table.open_places())
            {
                self.read(work);
            }
            let left =
                self.table.count_open() + self.guard.as_ref().map_or(0, GuardsTurn::count_failing);
            if left >= std::mem::replace(&mut least_left, left) || work.codec.is_spent() {
                return;
            }
            let solved = self.solve_columns(work);
            if (solved || self.is_blocked) && self.recovery.recover(work, &self.table) {
                // Recovered coefficients free a check, but solve nothing yet.
                least_left += 1;
            } else if !solved
                && (work.most_risk == SURE || !self.remove_dense_damage(work, Blame::Any))
            {
                return;
            }
            self.read(work);
        }
    }

    fn solve_columns(&mut self, work: &mut Work) -> bool {
        let is_dense = self.table.is_nearly_all_open(work.codec.shape);
        let Self { table, runs, guard, checks, .. } = self;
        self.is_blocked = probes::too_many_blocked(work, table, &mut runs.part);
        if table.count_open() == 0 {
            return false;
        }
        let by_guard =
            guard.as_mut().is_some_and(|guard| guard.erase_failing(work, table, &mut runs.part));
        if self.is_blocked {
            // A packet with wrong coefficients takes a check in every column, so that packet may be what blocks them.
            // A guard has its own turn at such packets, which makes guessing here a waste.
            let may_recover = is_dense && (guard.is_none() || work.most_risk == SURE);
            return by_guard | (may_recover && runs.solve(work, table));
        }
        // With dense damage a search for lone errors is dear, and runs mostly leave it nothing to do.
        let by_runs = is_dense && runs.solve(work, table);
        let by_packets = !by_runs && scattered::lone_errors(work, table);
        let solved = by_guard | by_runs | by_packets | (!is_dense && runs.solve(work, table));
        // The sure round has made these trials already, unless dense damage was in the way.
        solved
            || (work.most_risk == SURE || checks.is_narrowed()) && scattered::by_trial(work, table)
    }

    /// Giving up the checks of packets that are to blame is a guess, since their coefficients may yet be recovered.
    fn remove_dense_damage(&mut self, work: &Work, blame: Blame) -> bool {
        // Bit errors on top of dense damage block most stretches, but one free stretch is enough. A guard would have
        // mended the bit errors.
        let is_blocked = blame == Blame::Any && self.is_blocked && self.guard.is_some();
        if is_blocked
            || !self.table.is_nearly_all_open(work.codec.shape)
            || !dense::find(work, &mut self.table, &mut self.runs.part)
        {
            return false;
        }
        let spent = self.table.checks() - self.table.free();
        let is_mixed_in = self.table.count_implicated(&work.codec) < spent;
        let is_removed = is_mixed_in || blame == Blame::Any;
        if is_removed {
            self.checks.narrow(&work.codec, &self.table);
            self.guard.iter_mut().for_each(|guard| guard.is_wary |= is_mixed_in);
        }
        self.table.release_all();
        is_removed
    }
}

/// Where dense damage must be from, for its checks to be given up.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Blame {
    Relay,
    Any,
}
