//! The steps that guess. Each reads the store, works on the workspace's copies, and offers the result.

use super::offer::{Goal, Offer};
use super::subsets;
use crate::error::Result;
use crate::memory::List;
use crate::packet::format::EVERYDAY_CORRUPT;
use crate::packet::mend::{Cleaned, Columns, Estimate, Metered, Verdict, charge_for_measuring};
use crate::packet::receive::counts::Counts;
use crate::packet::receive::store::Store;
use crate::packet::receive::workspace::{ForGuard, Workspace};

pub struct Guesses<'a> {
    codec: Metered<'a>,
    window: &'a List<Verdict>,
    offer: Offer<'a>,
    cleaned: &'a mut Cleaned,
    draft: &'a mut Estimate,
    columns: &'a mut Columns,
    for_guard: Option<&'a mut ForGuard>,
    /// Whether the columns have made a guess in this search.
    has_guess: bool,
    /// The store's counts, with the packets that the successful step has mended.
    pub counts: Counts,
}

impl<'a> Guesses<'a> {
    pub fn start(store: &'a mut Store, work: &'a mut Workspace, goal: &'a mut dyn Goal) -> Self {
        store.open();
        store.catch_up(work);
        store.allowance.start_search();
        let codec = Metered { codec: &store.codec, allowance: &store.allowance };
        Self {
            codec,
            window: &store.window.packets,
            offer: Offer { codec, generation: store.generation(), trial: &mut work.trial, goal },
            cleaned: &mut work.cleaned,
            draft: &mut work.draft,
            columns: &mut work.columns,
            for_guard: work.for_guard.as_deref_mut(),
            has_guess: false,
            counts: store.counts,
        }
    }

    /// The latest packets go first, so that stale ones are left behind.
    pub fn cleaned(&mut self) -> Result<bool> {
        Ok(self.cleaned.count(true) >= self.offer.fewest()
            && self.offer.enough_of(&mut self.cleaned.estimate(&self.codec).those(true).rev())?)
    }

    pub fn together(&mut self) -> Result<bool> {
        let for_guard = self.for_guard.as_mut().filter(|_| !self.codec.is_spent());
        let Some(ForGuard { group, .. }) = for_guard else { return Ok(false) };
        if self.window.labels[self.draft.len()..].contains(&Verdict::GivenUp) {
            // If all errors are mixed into all packets, each half of a group has as many as the whole.
            let tries_halves = !self.cleaned.is_trapping();
            self.draft.catch_up(self.cleaned.estimate(&self.codec));
            group.mend(self.codec, self.draft, tries_halves)?;
        }
        let sound = self.draft.those(true).count() + self.window.len() - self.draft.len();
        let has_gained = self.draft.those(false).count() < self.cleaned.count(false);
        if !has_gained || sound < self.offer.fewest() {
            return Ok(false);
        }
        self.draft.catch_up(self.cleaned.estimate(&self.codec));
        if self.offer.enough_of(&mut self.draft.those(true).rev())? {
            self.counts.rescue(&self.codec, self.window, self.draft);
            return Ok(true);
        }
        if self.offer.was_refused() {
            self.draft.clear();
        }
        Ok(false)
    }

    /// Offers first the packets that pass the guard, and then all, if few enough columns are left for the parity.
    pub fn columns(&mut self) -> Result<bool> {
        let (codec, fewest) = (self.codec, self.offer.fewest());
        // Then the last hop shows no damage of its own, and each further packet gives the trap a clean one.
        let waits_for_trap =
            self.cleaned.is_trapping() && self.cleaned.count(true) < codec.shape.sizes.data_packets;
        if waits_for_trap || codec.is_spent() || self.window.len() < fewest {
            return Ok(false);
        }
        self.has_guess = self.columns.guess(codec, self.cleaned, self.draft);
        if !self.has_guess {
            return Ok(false);
        }
        let (columns, has_parity) = (&*self.columns, codec.shape.parity_positions > 0);
        let packets = || columns.best_first().take(codec.shape.sizes.packets() + EVERYDAY_CORRUPT);
        let passing = columns.guess.those(true).count();
        let is_found = passing >= fewest && self.offer.enough_of(&mut packets().take(passing))?
            || columns.leaves_little(&codec)
                && match has_parity {
                    true => self.offer.all_of(&mut packets())?,
                    false => codec.guard.is_none() && self.offer.enough_of(&mut packets())?,
                };
        if is_found {
            self.counts.rescue(&codec, self.window, &columns.guess);
        }
        // The packets may have been made to agree with stale ones, and later ones would be too. So the draft is
        // only kept while a guard vouches for the draft, and something is left to find.
        if codec.guard.is_none() || columns.is_done() {
            self.draft.clear();
        }
        Ok(is_found)
    }

    /// The last hop's errors are each packet's own, and hide from the trap what the packets have in common.
    pub fn trap_after_columns(&mut self) -> Result<bool> {
        let codec = self.codec;
        let is_ready = self.has_guess && self.columns.has_solved_most(&codec);
        let Some(for_guard) = self.for_guard.as_mut().filter(|_| is_ready) else {
            return Ok(false);
        };
        let ForGuard { lanes, cleaned_again: again, .. } = for_guard;
        again.clear();
        charge_for_measuring(codec, 4 * self.window.len());
        for string in self.columns.guess.rows().iter() {
            match lanes.measure(&codec, string) {
                true => again.estimate(&codec).push(string, true),
                false => _ = again.clean(&codec, string, lanes),
            }
        }
        Ok(again.count(true) >= self.offer.fewest()
            && self.offer.enough_of(&mut again.estimate(&codec).those(true))?)
    }

    /// A whole generation has too many subsets of k packets. Only the latest are offered, and only if a guard vouches for
    /// them, since what is wrong is then a stale start.
    pub fn subsets(&mut self) -> Result<bool> {
        let mut clean = self.window.those(Verdict::Clean).rev();
        let Some(needed) = self.offer.goal.missing_places() else {
            return Ok(self.for_guard.is_some() && self.offer.enough_of(&mut clean)?);
        };
        let mut unchecked = [&[][..]; subsets::MOST];
        let strings = clean.filter(|string| !self.offer.goal.knows(string));
        let count = unchecked.iter_mut().zip(strings).map(|(to, string)| *to = string).count();
        for mask in subsets::masks(count, needed) {
            let kept = (0..count).filter(|&packet| !subsets::is_left_out(mask, packet));
            if self.offer.enough_of(&mut kept.map(|packet| unchecked[packet]))? {
                return Ok(true);
            }
            if !self.codec.has_plenty() || self.offer.goal.missing_places() != Some(needed) {
                break;
            }
        }
        Ok(false)
    }
}
