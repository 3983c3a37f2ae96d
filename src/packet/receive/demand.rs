//! How many more packets to ask for.
//!
//! On a bad link the rank is full long before the data is found. So a receiver asks for the *surplus* beyond k that its
//! last generations have needed. In its first generation, and once that surplus has proved too small, the damage is its guide.

/// The usual surplus is the median of so many generations. A mean would follow the few that need far more.
const SAMPLES: usize = 16;
/// The surplus that a packet takes which its guard has given up. A fade leaves most of such a packet right.
const FOR_GIVEN_UP: f32 = 0.4;

#[derive(Default)]
pub struct Demand {
    /// The latest first.
    needed: [u16; SAMPLES],
    samples: usize,
    /// The least surplus that this generation is known to need.
    least: usize,
}

/// How far a generation has come.
pub struct Progress {
    /// The dimensions that its rank is short of k, and the packets that it has had beyond k.
    pub short: usize,
    pub surplus: usize,
    /// How many of k packets are given up, on average.
    pub given_up: f32,
}

impl Demand {
    pub fn start(&mut self) {
        self.least = 0;
    }

    /// Takes note of a search with so many surplus packets.
    pub fn note(&mut self, surplus: usize, has_succeeded: bool) {
        if has_succeeded {
            // A caller that searches only after a whole batch may have needed any of the batch.
            let needed = self.least.min(surplus).midpoint(surplus);
            self.needed.rotate_right(1);
            self.needed[0] = needed.try_into().unwrap_or(u16::MAX);
            self.samples = SAMPLES.min(self.samples + 1);
        } else {
            self.least = surplus.saturating_add(1);
        }
    }

    /// At least one. Past the expected surplus, the requests grow with the surplus.
    pub fn wanted(&self, Progress { short, surplus, given_up }: Progress) -> usize {
        let mut needed = self.needed;
        needed[..self.samples].sort_unstable();
        let usual = usize::from(needed[self.samples / 2]);
        if short > 0 {
            return short + usual.saturating_sub(surplus);
        }
        let by_damage = (FOR_GIVEN_UP * given_up) as usize;
        let expected = if self.samples > 0 { usual } else { by_damage };
        expected.saturating_sub(surplus).max(1 + surplus.max(by_damage).min(64) / 4)
    }
}
