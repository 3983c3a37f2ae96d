//! Shows the search's goal a set of packets that is a guess.

use crate::error::Result;
use crate::packet::decode::{Decoder, Packets};
use crate::packet::mend::Metered;
use crate::packet::receive::workspace::Trial;

/// What a search is for: the frame of a whole generation, or the places of datagrams.
pub trait Goal {
    /// Takes what it can from a set of packets, and says whether that ends the search.
    fn judge(&mut self, packets: &mut Packets, decoder: &mut Decoder) -> Result<bool>;

    /// How many places are still to be found, if each can be confirmed by itself.
    fn missing_places(&self) -> Option<usize> {
        None
    }

    /// Gives a set the source packets that the goal knows.
    fn add_known_to(&mut self, _packets: &mut Packets) -> Result {
        Ok(())
    }

    /// Whether a string has the coefficients of one of the known source packets.
    fn knows(&self, _string: &[u8]) -> bool {
        false
    }
}

pub struct Offer<'a> {
    pub codec: Metered<'a>,
    pub generation: u64,
    pub trial: &'a mut Trial,
    pub goal: &'a mut dyn Goal,
}

impl Offer<'_> {
    /// Fewer packets than this give the goal nothing.
    pub fn fewest(&self) -> usize {
        self.goal.missing_places().map_or(self.codec.shape.sizes.data_packets, |_| 1)
    }

    /// Offers what the goal knows, and then these packets until the rank is k. Says whether that ends the search.
    pub fn enough_of(&mut self, strings: &mut dyn Iterator<Item = &[u8]>) -> Result<bool> {
        self.offer(strings, true)
    }

    /// The same with all these packets, for the parity to remove what is wrong with them.
    pub fn all_of(&mut self, strings: &mut dyn Iterator<Item = &[u8]>) -> Result<bool> {
        self.offer(strings, false)
    }

    /// Whether the checksum has refused the last offer.
    pub fn was_refused(&self) -> bool {
        self.trial.decoder.has_failed
    }

    fn offer(
        &mut self,
        strings: &mut dyn Iterator<Item = &[u8]>,
        stops_at_k: bool,
    ) -> Result<bool> {
        self.trial.start(self.generation);
        let Trial { packets, decoder } = self.trial;
        self.goal.add_known_to(packets)?;
        for string in strings.filter(|string| !self.goal.knows(string)) {
            if stops_at_k && packets.space.has_enough() {
                break;
            }
            packets.add_string(string)?;
        }
        let (shape, space) = (self.codec.shape, &packets.space);
        let coded = self.goal.missing_places().unwrap_or(shape.sizes.data_packets);
        let unknown =
            usize::from(space.has_enough()) * (space.erasures().min(coded) + space.extra.count());
        self.codec
            .charge_product([coded.min(space.rank()), space.dimension()], shape.packet_width());
        self.codec.charge_repair(unknown);
        self.codec.charge_pass(2 * space.dimension(), shape.width());
        self.goal.judge(packets, decoder)
    }
}
