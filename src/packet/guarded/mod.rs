//! The stage that a guard puts in front of a receiver.
//!
//! Packets that pass go on to a receiver that sees no others, so damage is never worse than a drop. A damaged
//! one is cleaned on arrival, by the [trap](trap) or alone, if that is sure. What comes of it is only
//! a candidate, for a decoder that is started afresh and that the checksum may refuse.

mod backlog;
mod trap;

use std::iter::once;

use backlog::Backlog;
use trap::Trap;

use super::decoder::{Decoder, Finder, Judge};
use super::fingerprints::Fingerprints;
use super::format::{Codec, Coefficients, FrameKind, Guard};
use super::lanes::{Group, Lanes, guard};
use super::last_hop::LastHop;
use super::window::Window;
use crate::error::Result;
use crate::kernel::RowsMut;
use crate::memory::{Shared, boxed, copy_bytes, filled};

/// What became of the packets since the start. Each that is not a copy counts once.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub clean: usize,
    pub mended: usize,
    pub trapped: usize,
    pub given_up: usize,
    pub bytes_mended: usize,
}

impl Counts {
    fn damaged(&self) -> usize {
        self.mended.saturating_add(self.trapped).saturating_add(self.given_up)
    }

    /// Counts a packet as mended that had been given up. The scratch is as long as a string.
    fn rescue(&mut self, codec: &Codec, received: &[u8], mended: &[u8], scratch: &mut [u8]) {
        copy_bytes(scratch, received);
        (self.given_up, self.mended) =
            (self.given_up.saturating_sub(1), self.mended.saturating_add(1));
        self.bytes_mended =
            self.bytes_mended.saturating_add(codec.count_differences(scratch, mended));
    }
}

/// Which of the packets that are not known to be damaged.
#[derive(Clone, Copy)]
enum Sound {
    All,
    /// As few as it takes, so that stale ones are left behind.
    Latest,
}

pub struct Guarded {
    codec: Shared<Codec>,
    window: Window,
    lanes: Lanes,
    trap: Trap,
    group: Group,
    last_hop: Box<LastHop>,
    /// For the packets without the last hop's errors, which have much more in common.
    late_trap: Trap,
    /// With parity. It keeps the promises of a receiver without a guard, whatever the guard has got wrong.
    as_they_came: Option<Box<Backlog>>,
    counts: Counts,
    /// How many packets it has had, those of `add_known` too.
    packets: usize,
    /// Whether one has been given up since the damaged ones were last tried together.
    group_has_grown: bool,
    /// Whether the trap has cleaned a packet, and none was given up since. `None` before it has.
    trap_explains_all: Option<bool>,
    scratch: Vec<u8>,
}

impl Guarded {
    /// Not inlined, to keep to the bound on the stack.
    #[inline(never)]
    pub fn boxed(codec: &Shared<Codec>, guard: &Guard, kind: FrameKind) -> Result<Box<Self>> {
        let (shape, size) = (codec.shape, codec.shape.string_size());
        let as_they_came =
            (shape.parity_positions > 0).then(|| Backlog::boxed(codec.clone(), kind));
        boxed(Self {
            codec: codec.clone(),
            window: Window::new(shape, size)?,
            lanes: Lanes::new(guard)?,
            trap: Trap::new(codec, guard)?,
            group: Group::new(codec, guard, Window::room(shape))?,
            last_hop: LastHop::boxed(codec, size)?,
            late_trap: Trap::new(codec, guard)?,
            as_they_came: as_they_came.transpose()?,
            counts: Counts::default(),
            packets: 0,
            group_has_grown: false,
            trap_explains_all: None,
            scratch: filled(size, 0)?,
        })
    }

    pub fn start(&mut self, generation: u64) {
        self.window.clear();
        self.trap.clear();
        self.as_they_came.iter_mut().for_each(|backlog| backlog.start(generation));
        (self.counts, self.packets) = (Counts::default(), 0);
        (self.group_has_grown, self.trap_explains_all) = (false, None);
    }

    pub fn counts(&self) -> Counts {
        self.counts
    }

    pub fn damaged(&self) -> usize {
        self.counts.damaged()
    }

    pub fn as_they_came(&mut self) -> &mut Decoder {
        &mut self.as_they_came.as_mut().expect("parity").decoder
    }

    /// The same decoder, once it has had the latest packets too.
    pub fn catch_up(&mut self) -> Result<&mut Decoder> {
        self.as_they_came.as_mut().expect("parity").catch_up()
    }

    /// Looks at a packet, and says whether it passes. Nothing changes until `admit`.
    #[inline]
    pub fn inspect(&mut self, coefficients: Coefficients, payload: &[u8]) -> Result<bool> {
        self.as_they_came.iter_mut().try_for_each(|backlog| backlog.make_room())?;
        let string = self.window.newcomer();
        self.codec.write_string(coefficients, payload, string);
        // Constant data can make a true packet look stuck, so it stays in the window for the last hop to try.
        Ok(self.lanes.measure(&self.codec, string) && !self.codec.is_stuck(string))
    }

    /// Takes in that packet. It is counted if it has come off the network.
    #[inline]
    pub fn admit(&mut self, passes: bool, is_counted: bool) {
        if self.is_copy(passes) {
            return;
        }
        self.as_they_came.iter_mut().for_each(|backlog| backlog.push(self.window.newcomer()));
        self.packets = self.packets.saturating_add(1);
        self.counts.clean = self.counts.clean.saturating_add((passes && is_counted).into());
        if !passes && self.trap.catch(&self.codec, &self.lanes) {
            self.counts.trapped = self.counts.trapped.saturating_add(1);
            self.trap_explains_all.get_or_insert(true);
            self.window.admit(false);
            if self.trap.is_due() {
                self.trap.settle_in(&self.codec, &mut self.window);
            }
        } else {
            self.trap.settle_in(&self.codec, &mut self.window);
            let is_sound = passes || self.mend();
            self.window.admit(!is_sound);
        }
    }

    /// A guard and its syndromes together are a fingerprint of the body, but one that can be forged. The parity's
    /// bound is for any content, so there all the bytes must agree, and the syndromes add nothing.
    #[inline]
    fn is_copy(&mut self, passes: bool) -> bool {
        let head = self.scratch.len() - self.codec.shape.packet_width();
        let is_enough = passes || self.as_they_came.is_some();
        let of_damage = if is_enough { 0 } else { Fingerprints::of(self.lanes.syndromes()) };
        let fingerprint = Fingerprints::of(&self.window.newcomer()[..head]) ^ of_damage;
        self.window.has_seen(fingerprint)
            && self.as_they_came.as_mut().is_none_or(|backlog| backlog.has(self.window.newcomer()))
    }

    /// Mends the newcomer, and says whether it could. If not, the trap holds it.
    fn mend(&mut self) -> bool {
        let Self { codec, lanes, counts, scratch, .. } = self;
        let string = self.window.newcomer();
        if let Some(changes) = lanes.find_all(codec) {
            copy_bytes(scratch, string);
            changes.iter().for_each(|&(at, value)| string[at] ^= value);
            if !codec.is_stuck(string) {
                counts.mended = counts.mended.saturating_add(1);
                counts.bytes_mended =
                    counts.bytes_mended.saturating_add(codec.count_differences(scratch, string));
                return true;
            }
            copy_bytes(string, scratch);
        }
        self.trap.hold(codec, string);
        counts.given_up = counts.given_up.saturating_add(1);
        self.trap_explains_all = self.trap_explains_all.and(Some(false));
        self.group_has_grown = true;
        false
    }

    /// With parity, offers the judge all packets: as the guard has cleaned them if it has explained each, or else as they
    /// came. That is sure within the parity's bound, where only some of them may be a stale generation with the same number.
    pub fn offer_all(&mut self, trial: &mut Decoder, judge: Judge) -> Result<Option<Finder>> {
        let is_due = self.counts.damaged() > 0 && self.packets >= trial.fewest_packets();
        let Some(backlog) = self.as_they_came.as_mut().filter(|_| is_due) else { return Ok(None) };
        if self.window.count_sound() + self.trap.rank() != self.packets {
            return Ok(judge(backlog.catch_up()?)?.then_some(Finder::AsTheyCame));
        }
        Ok(self.offer_sound(Sound::All, trial, judge)?.then_some(Finder::Trial))
    }

    /// Offers candidates to the judge, cheapest first, in the trial decoder or its own.
    pub fn search(&mut self, trial: &mut Decoder, judge: Judge) -> Result<Option<Finder>> {
        if self.counts.damaged() == 0 || self.packets < trial.fewest_packets() {
            return Ok(None);
        }
        if self.offer_sound(Sound::Latest, trial, judge)?
            || self.mend_together()? && self.offer_sound(Sound::Latest, trial, judge)?
        {
            return Ok(Some(Finder::Trial));
        }
        // Then the last hop shows no damage of its own, and too few dimensions are clean for the parity's bounds.
        if self.trap_explains_all == Some(true)
            && self.packets - self.trap.rank() < trial.fewest_packets()
        {
            return Ok(None);
        }
        self.trap.settle_in(&self.codec, &mut self.window);
        let may_be_mixed = self.trap_explains_all.is_some();
        if self.search_last_hop(false, trial, judge)?
            || may_be_mixed && self.search_last_hop(true, trial, judge)?
        {
            return Ok(Some(Finder::Trial));
        }
        let Some(backlog) = &mut self.as_they_came else { return Ok(None) };
        Ok(judge(backlog.catch_up()?)?.then_some(Finder::AsTheyCame))
    }

    fn search_last_hop(
        &mut self,
        is_mixed: bool,
        trial: &mut Decoder,
        judge: Judge,
    ) -> Result<bool> {
        let Self { codec, window, last_hop, counts, scratch, lanes, late_trap, .. } = self;
        last_hop.expect_corruption(is_mixed);
        if last_hop.search(codec, window, trial, judge)? {
            let is_rescued = |&(index, mended): &(usize, &[u8])| {
                window.is_damaged(index) && !codec.is_stuck(mended)
            };
            for (index, mended) in last_hop.mended().filter(is_rescued) {
                counts.rescue(codec, window.strings().row(index), mended, scratch);
            }
            return Ok(true);
        }
        let Some(strings) = last_hop.before_last_hop(codec.shape.guard_size) else {
            return Ok(false);
        };
        late_trap.clear();
        trial.clear();
        for string in strings.iter() {
            copy_bytes(scratch, string);
            if !lanes.measure(codec, scratch) {
                if !late_trap.catch(codec, lanes) {
                    late_trap.hold(codec, scratch);
                    continue;
                }
                late_trap.settle(codec, RowsMut::single(scratch));
            }
            trial.add_enough(&mut once(&scratch[..]))?;
        }
        judge(trial)
    }

    fn offer_sound(&mut self, which: Sound, trial: &mut Decoder, judge: Judge) -> Result<bool> {
        if self.window.count_sound() < trial.fewest_packets() {
            return Ok(false);
        }
        self.trap.settle_in(&self.codec, &mut self.window);
        trial.clear();
        let mut sound = self.window.sound();
        match which {
            Sound::All => sound.try_for_each(|string| trial.add_string(string).map(drop))?,
            Sound::Latest => trial.add_enough(&mut sound.rev())?,
        }
        judge(trial)
    }

    /// Says whether that has mended any.
    fn mend_together(&mut self) -> Result<bool> {
        let Self { codec, window, group, .. } = self;
        if !self.group_has_grown {
            return Ok(false);
        }
        let damaged =
            || window.strings().iter().enumerate().filter(|&(index, _)| window.is_damaged(index));
        // If all errors are mixed, a few packets have as many as all, and so has each half.
        let (is_mixed, few) =
            (self.trap_explains_all == Some(true), guard(codec).most_checks() + 2);
        let starts_with_few = is_mixed && window.len() - window.count_sound() > few;
        if starts_with_few {
            group.mend(codec, damaged().take(few), false)?;
        }
        if !starts_with_few || group.mended(codec).next().is_some() {
            group.mend(codec, damaged(), !is_mixed)?;
        }
        self.group_has_grown = false;
        for (index, mended) in group.mended(codec) {
            self.counts.rescue(codec, window.strings().row(index), mended, &mut self.scratch);
            window.replace(index, mended);
        }
        Ok(group.mended(codec).next().is_some())
    }
}
