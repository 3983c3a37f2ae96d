//! What a guard has made of a generation's packets.

use crate::memory::List;
use crate::packet::format::Codec;
use crate::packet::mend::{Estimate, Verdict};

/// The packets since the start, by their verdicts. Each that is not a copy counts once.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub clean: usize,
    pub mended: usize,
    pub trapped: usize,
    pub given_up: usize,
    pub bytes_mended: usize,
}

impl Counts {
    pub fn add(&mut self, verdict: Verdict) {
        let (count, bytes) = match verdict {
            Verdict::Clean => (&mut self.clean, 0),
            Verdict::Mended(bytes) => (&mut self.mended, bytes),
            Verdict::Trapped => (&mut self.trapped, 0),
            Verdict::GivenUp => (&mut self.given_up, 0),
        };
        *count = count.saturating_add(1);
        self.bytes_mended = self.bytes_mended.saturating_add(bytes);
    }

    /// Counts the packets as mended that were given up, and that are sound in this estimate of the window.
    pub fn rescue(&mut self, codec: &Codec, window: &List<Verdict>, estimate: &Estimate) {
        for (packet, (received, verdict)) in window.iter().enumerate() {
            let mended = estimate.row(packet);
            if verdict == Verdict::GivenUp && estimate.labels[packet] && !codec.is_stuck(mended) {
                self.given_up = self.given_up.saturating_sub(1);
                self.add(Verdict::Mended(codec.count_differences(received, mended)));
            }
        }
    }

    pub fn damaged(&self) -> usize {
        self.mended.saturating_add(self.trapped).saturating_add(self.given_up)
    }
}
