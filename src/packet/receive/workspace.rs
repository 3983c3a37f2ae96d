//! The memory that a search works in. An inbox has one for all its generations.
//!
//! What stays here between calls is a cache of one generation's store. Forgetting that costs time, and no answer.

use crate::error::Result;
use crate::memory::{Shared, boxed};
use crate::packet::decode::{Decoder, Effort, Packets};
use crate::packet::format::{Codec, FrameKind, Guard};
use crate::packet::mend::{Cleaned, Columns, Estimate, Group, Lanes, list_of_packets};

pub struct Workspace {
    /// The number of the generation that the cache is of.
    generation: u64,
    /// For the store's two sets of packets.
    pub clean: Decoder,
    pub as_received: Option<Box<Decoder>>,
    /// A set of packets that is a guess.
    pub trial: Box<Trial>,
    /// The window's packets in three stages, each a copy of the one before. The guard has cleaned the first on arrival.
    /// The *draft* has what searches have found with little risk, and the columns guess on from there.
    pub cleaned: Box<Cleaned>,
    pub draft: Estimate,
    pub columns: Box<Columns>,
    pub for_guard: Option<Box<ForGuard>>,
}

pub struct ForGuard {
    pub lanes: Lanes,
    pub group: Group,
    /// The columns' guess, cleaned like the window.
    pub cleaned_again: Box<Cleaned>,
}

pub struct Trial {
    pub packets: Packets,
    pub decoder: Decoder,
}

impl Workspace {
    /// Not inlined, to keep to the bound on the stack.
    #[inline(never)]
    pub fn boxed(codec: &Shared<Codec>, kind: FrameKind) -> Result<Box<Self>> {
        let decoder = |effort| Decoder::new(codec, kind, effort);
        let can_fail_alone = codec.guard.is_some() || matches!(kind, FrameKind::Datagrams);
        let as_received = (can_fail_alone && codec.shape.parity_positions > 0)
            .then(|| boxed(decoder(Effort::Everything)?));
        let trial =
            Trial { packets: Packets::new(codec.clone())?, decoder: decoder(Effort::Likeliest)? };
        let for_guard = codec.guard.as_ref().map(|guard| ForGuard::boxed(codec, guard));
        boxed(Self {
            generation: 0,
            clean: decoder(Effort::Everything)?,
            as_received: as_received.transpose()?,
            trial: boxed(trial)?,
            cleaned: Cleaned::boxed(codec)?,
            draft: list_of_packets(codec.shape)?,
            columns: Columns::boxed(codec)?,
            for_guard: for_guard.transpose()?,
        })
    }

    /// Forgets the cache.
    pub fn start(&mut self, generation: u64) {
        self.generation = generation;
        self.clean.forget();
        self.as_received.iter_mut().for_each(|decoder| decoder.forget());
        self.cleaned.clear();
        self.draft.clear();
    }

    /// Forgets the cache, unless the cache is of this generation.
    pub fn turn_to(&mut self, generation: u64) {
        if self.generation != generation {
            self.start(generation);
        }
    }
}

impl ForGuard {
    #[inline(never)]
    fn boxed(codec: &Codec, guard: &Guard) -> Result<Box<Self>> {
        let (lanes, group) = (Lanes::new(guard)?, Group::new(codec, guard)?);
        boxed(Self { lanes, group, cleaned_again: Cleaned::boxed(codec)? })
    }
}

impl Trial {
    pub fn start(&mut self, generation: u64) {
        self.packets.space.start(generation);
        self.decoder.forget();
    }
}
