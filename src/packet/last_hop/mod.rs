//! Takes each stretch of bytes from whichever packets are good there.
//!
//! On the last hop an error is still in one packet. Each byte position, or *column*, of N packets with n
//! independent ones is a word of a code with N − n checks. A column is *solved* once they all hold. With a
//! guard, each packet's lanes are words too, and the two directions take turns. No parity is needed.
//!
//! What is found with little risk is kept from one packet to the next. Then it guesses on, on a copy. The
//! result goes to a decoder as packets like any others, so the parity takes what is left, and the checksum has
//! the last word.

mod checks;
mod coefficients;
mod dense;
mod estimate;
mod guard;
mod probes;
mod runs;
mod scattered;
mod table;

use checks::Checks;
use coefficients::Recovery;
use estimate::{Estimate, Work};
use guard::GuardsTurn;
use runs::Runs;
use table::Table;

use super::decoder::{Decoder, Judge};
use super::format::{Codec, EVERYDAY_CORRUPT};
use super::lanes::SURE;
use super::window::Window;
use crate::codes::reed_solomon::by_chance;
use crate::error::Result;
use crate::kernel::Rows;
use crate::memory::{boxed, with_room};

/// The risks that it takes in turn, once no sure step is left.
const GUESSES: [f64; 2] = [by_chance(7), 1.0];

pub struct LastHop {
    sure: Estimate,
    /// That of the window which it is an estimate of.
    revision: usize,
    guess: Estimate,
    steps: Steps,
    /// The packets in the order in which they are offered.
    order: Vec<usize>,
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

impl LastHop {
    /// For strings of this size, which have the codec's guard if there is room for it.
    /// Not inlined, to keep to the bound on the stack.
    #[inline(never)]
    pub fn boxed(codec: &Codec, size: usize) -> Result<Box<Self>> {
        let room = Window::room(codec.shape);
        let sizes = [Window::surplus(codec.shape), room * codec.unit(), size];
        let guard = codec.guard.as_ref().filter(|_| size == codec.shape.string_size());
        boxed(Self {
            sure: Estimate::new(room, size)?,
            revision: 0,
            guess: Estimate::new(room, size)?,
            steps: Steps {
                checks: Checks::new(codec)?,
                table: Table::new(sizes)?,
                runs: Runs::new(sizes)?,
                recovery: Recovery::new(codec, size)?,
                guard: guard.map(|guard| GuardsTurn::new(codec, guard)).transpose()?,
                is_blocked: false,
            },
            order: with_room(room)?,
        })
    }

    /// Offers what it makes of the window to the judge, in the decoder, and says whether that has ended the search.
    pub fn search(
        &mut self,
        codec: &Codec,
        window: &Window,
        decoder: &mut Decoder,
        judge: Judge,
    ) -> Result<bool> {
        if std::mem::replace(&mut self.revision, window.revision()) != window.revision() {
            self.sure.clear();
        }
        let (received, steps) = (window.strings(), &mut self.steps);
        self.sure.catch_up(window);
        steps.checks.widen();
        steps.recovery.start_search();
        let work = &mut Work { codec, received, estimate: &mut self.sure, most_risk: SURE };
        steps.checks.follow(codec, work.estimate.strings());
        // Garbage must cost next to nothing, since the parity may be what removes it.
        if steps.guard.is_none()
            && probes::all_blocked(work, &steps.checks, &mut steps.runs.part, 3)
        {
            return Ok(false);
        }
        steps.read(work);
        steps.settle(work)?;
        if steps.is_blocked && steps.guard.is_none() && !steps.is_nearly_all_open(work) {
            return Ok(false);
        }
        self.guess.copy_from(&self.sure);
        // Where the columns cannot help, the guard may as well take all risks at once.
        let by_guard_alone = steps.is_blocked || steps.table.checks() == 0;
        for &most_risk in &GUESSES[usize::from(by_guard_alone)..] {
            if !steps.is_done(window.len()) {
                steps.settle(&mut Work {
                    codec,
                    received,
                    estimate: &mut self.guess,
                    most_risk,
                })?;
            }
        }
        let found = self.offer(codec, decoder, judge)?;
        // The packets may have been made to agree with stale ones, and later ones would be too. So what was
        // solved is only kept while a guard vouches for the packets, and the checksum has not refused it.
        if self.steps.guard.is_none() || self.steps.is_done(window.len()) {
            self.sure.clear();
        }
        Ok(found)
    }

    /// Tells the next search whether corrupt packets are known to be mixed into the others.
    pub fn expect_corruption(&mut self, is_mixed_in: bool) {
        self.steps.guard.iter_mut().for_each(|guard| guard.is_wary = is_mixed_in);
    }

    /// After a search: the packets as the last hop is thought to have got them, if few columns are in doubt.
    pub fn before_last_hop(&self, most_open: usize) -> Option<Rows<'_>> {
        let table = &self.steps.table;
        (table.checks() > 0 && table.count_open() <= most_open).then(|| self.guess.strings())
    }

    /// After a search: each packet that passes the guard, as it was offered.
    pub fn mended(&self) -> impl Iterator<Item = (usize, &[u8])> {
        self.guess.strings().iter().enumerate().filter(|&(packet, _)| self.steps.passes(packet))
    }

    /// First the packets that pass the guard, the safest and then the latest first, and only as many as it takes.
    /// Then the rest, if few enough columns are left for the parity.
    fn offer(&mut self, codec: &Codec, decoder: &mut Decoder, judge: Judge) -> Result<bool> {
        let Self { guess, steps, order, .. } = self;
        let (shape, strings) = (codec.shape, guess.strings());
        let doubt = |packet: usize| (!steps.passes(packet), guess.risks[packet].to_bits());
        order.clear();
        // They are few, and the standard sort would add 1% to the small build.
        for packet in (0..guess.len()).rev() {
            if !steps.checks.is_lost(packet) || steps.passes(packet) {
                let own = doubt(packet);
                order.insert(order.partition_point(|&other| doubt(other) <= own), packet);
            }
        }
        order.truncate(shape.sizes.packets() + EVERYDAY_CORRUPT);
        let passing = order.partition_point(|&packet| steps.passes(packet));
        let (mut first, rest) =
            (in_order(strings, &order[..passing]), in_order(strings, &order[passing..]));

        decoder.clear();
        if passing >= decoder.fewest_packets() {
            decoder.add_enough(&mut first)?;
            if judge(decoder)? {
                return Ok(true);
            }
        }
        let has_parity = shape.parity_positions > 0;
        if steps.table.count_open() > probes::left_to_parity(shape)
            || steps.guard.is_some() && !has_parity
        {
            return Ok(false);
        }
        match has_parity {
            true => {
                first.chain(rest).try_for_each(|string| decoder.add_string(string).map(drop))?
            }
            false => decoder.add_enough(&mut { rest })?,
        }
        judge(decoder)
    }
}

fn in_order<'a>(strings: Rows<'a>, order: &'a [usize]) -> impl Iterator<Item = &'a [u8]> {
    order.iter().map(move |&packet| strings.row(packet))
}

impl Steps {
    /// No packet passes a guard that it does not have.
    fn passes(&self, packet: usize) -> bool {
        self.guard.as_ref().is_some_and(|guard| guard.passes(packet))
    }

    fn is_done(&self, packets: usize) -> bool {
        self.table.count_open() == 0
            && self.guard.as_ref().is_none_or(|guard| (0..packets).all(|at| guard.passes(at)))
    }

    fn read(&mut self, work: &Work) {
        let (codec, strings) = (work.codec, work.estimate.strings());
        self.checks.follow(codec, strings);
        self.table.fill(
            codec,
            self.checks.rows(codec),
            strings,
            codec.coefficients_size()..work.size(),
        );
    }

    fn is_nearly_all_open(&self, work: &Work) -> bool {
        4 * self.table.count_open() >= 3 * (work.size() - work.codec.coefficients_size())
    }

    /// The guard and the columns take turns. They can undo each other's guesses, so that ends as soon as a round
    /// leaves no less to do.
    fn settle(&mut self, work: &mut Work) -> Result {
        let (mut least_left, mut may_be_shared) = (usize::MAX, false);
        loop {
            if let Some(guard) = &mut self.guard
                && guard.mend_lanes(work, self.table.open_places())
            {
                self.read(work);
            }
            let left =
                self.table.count_open() + self.guard.as_ref().map_or(0, GuardsTurn::count_failing);
            if left >= std::mem::replace(&mut least_left, left) {
                return Ok(());
            }
            let solved = self.solve_columns(work);
            if (solved || self.is_blocked) && self.recovery.recover(work, &self.table) {
                // That frees a check, but solves nothing yet.
                least_left += 1;
            } else if solved {
                may_be_shared |= !self.is_blocked;
            } else if !self.remove_dense_damage(work) {
                let Some(guard) = self.guard.as_mut().filter(|_| may_be_shared) else {
                    return Ok(());
                };
                if !guard.mend_together(work)? {
                    return Ok(());
                }
            }
            self.read(work);
        }
    }

    fn solve_columns(&mut self, work: &mut Work) -> bool {
        let is_dense = self.is_nearly_all_open(work);
        let Self { table, runs, guard, checks, .. } = self;
        self.is_blocked = probes::too_many_blocked(work, table, &mut runs.part);
        if table.count_open() == 0 {
            return false;
        }
        let by_guard =
            guard.as_ref().is_some_and(|guard| guard.erase_failing(work, table, is_dense));
        if self.is_blocked {
            // A packet with wrong coefficients takes a check in every column, so it may be what blocks them.
            // A guard has its own turn at those, which makes guessing here a waste.
            let may_recover = is_dense
                && (guard.is_none() || work.most_risk == SURE)
                && !probes::all_blocked(work, checks, &mut runs.part, 8);
            return by_guard | (may_recover && runs.solve(work, table, is_dense));
        }
        // With dense damage a search for lone errors is dear, and runs mostly leave it nothing to do.
        let by_runs = is_dense && runs.solve(work, table, is_dense);
        let by_packets = !by_runs && scattered::lone_errors(work, table);
        let solved =
            by_guard | by_runs | by_packets | (!is_dense && runs.solve(work, table, is_dense));
        // While it guesses it has tried that already, unless dense damage was in the way.
        solved
            || (work.most_risk == SURE || checks.is_narrowed()) && scattered::by_trial(work, table)
    }

    /// It gives checks away, so it is a guess.
    fn remove_dense_damage(&mut self, work: &Work) -> bool {
        // Bit errors on top of it block most stretches, but one is enough. A guard would have mended those.
        let is_blocked = self.is_blocked && self.guard.is_some();
        let is_due = work.most_risk > SURE && !is_blocked && self.is_nearly_all_open(work);
        let is_removed =
            is_due && dense::remove(work, &mut self.checks, &mut self.table, &mut self.runs.part);
        // If no packet is to blame, a relay has mixed it in.
        let is_mixed_in = is_removed && (0..work.packets()).all(|at| !self.checks.is_lost(at));
        self.guard.iter_mut().for_each(|guard| guard.is_wary |= is_mixed_in);
        is_removed
    }
}
