//! What each way of solving columns reads, and the estimate that it improves.

use crate::codes::reed_solomon::by_chance;
use crate::kernel::Rows;
use crate::packet::mend::allowance::Metered;
use crate::packet::mend::estimate::Estimate;

pub struct Work<'a> {
    pub codec: Metered<'a>,
    pub received: Rows<'a>,
    pub estimate: &'a mut Estimate,
    /// No change is made that is likelier than this to be chance.
    pub most_risk: f64,
}

impl Work<'_> {
    pub fn packets(&self) -> usize {
        self.estimate.len()
    }

    pub fn size(&self) -> usize {
        self.codec.shape.string_size()
    }

    /// The fewest free checks that confirm an explanation, which was one among so many.
    pub fn checks_to_confirm(&self, choices: usize) -> usize {
        let pass = by_chance(self.codec.network.symbol_bits());
        let risks = std::iter::successors(Some(choices as f64 * pass), |risk| Some(risk * pass));
        1 + risks.take_while(|&risk| risk > self.most_risk).count()
    }
}
