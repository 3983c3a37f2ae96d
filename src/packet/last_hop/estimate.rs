//! The packets of a window, as they are thought to have been sent.

use crate::codes::reed_solomon::by_chance;
use crate::error::Result;
use crate::kernel::Rows;
use crate::memory::with_room;
use crate::packet::format::Codec;
use crate::packet::window::Window;

pub struct Estimate {
    size: usize,
    strings: Vec<u8>,
    /// For each, the risks that its guard has taken, added up.
    pub risks: Vec<f64>,
    /// For each, whether it is known to pass its guard, if it has one.
    pub is_sound: Vec<bool>,
}

impl Estimate {
    /// With room for so many strings of this size.
    pub fn new(room: usize, size: usize) -> Result<Self> {
        let (risks, is_sound) = (with_room(room)?, with_room(room)?);
        Ok(Self { size, strings: with_room(room * size)?, risks, is_sound })
    }

    pub fn clear(&mut self) {
        self.strings.clear();
        self.risks.clear();
        self.is_sound.clear();
    }

    pub fn len(&self) -> usize {
        self.risks.len()
    }

    /// Takes those of the packets that it has no estimate of yet, as they are.
    pub fn catch_up(&mut self, window: &Window) {
        for (packet, string) in window.strings().iter().enumerate().skip(self.len()) {
            self.strings.extend_from_slice(string);
            self.risks.push(0.0);
            self.is_sound.push(!window.is_damaged(packet));
        }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.clear();
        self.strings.extend_from_slice(&other.strings);
        self.risks.extend_from_slice(&other.risks);
        self.is_sound.extend_from_slice(&other.is_sound);
    }

    pub fn strings(&self) -> Rows<'_> {
        Rows::packed(&self.strings, self.len(), self.size)
    }

    pub fn string_mut(&mut self, packet: usize) -> &mut [u8] {
        self.is_sound[packet] = false;
        &mut self.strings[packet * self.size..][..self.size]
    }
}

/// What each step reads, and the estimate that it improves.
pub struct Work<'a> {
    pub codec: &'a Codec,
    pub received: Rows<'a>,
    pub estimate: &'a mut Estimate,
    /// A step makes no change that is likelier than this to be chance.
    pub most_risk: f64,
}

impl Work<'_> {
    pub fn packets(&self) -> usize {
        self.estimate.len()
    }

    pub fn size(&self) -> usize {
        self.estimate.size
    }

    /// The fewest free checks that confirm an explanation, which was one among so many.
    pub fn checks_to_confirm(&self, choices: usize) -> usize {
        let pass = by_chance(self.codec.network.symbol_bits());
        let risks = std::iter::successors(Some(choices as f64 * pass), |risk| Some(risk * pass));
        1 + risks.take_while(|&risk| risk > self.most_risk).count()
    }
}
