//! Kötter and Kschischang's operator channel, and their distance between subspaces. The order of
//! the draws is part of the data format.

use super::Code;
use crate::error::{Result, ensure};
use crate::field::{Coordinates, Random};
use crate::linalg::span;
use crate::memory::{Grow, copied};

impl<F: Coordinates> Code<F> {
    /// The dimension of what `transmit` gives for a space with this basis.
    pub fn dimension_after(
        &self,
        sent: &[F::Element],
        lost: usize,
        injected: usize,
    ) -> Result<usize> {
        let dimension = sent.len() / self.parameters.width();
        let room = self.parameters.n + self.parameters.list_size * self.field.degree() - dimension;
        ensure!(lost <= dimension, Argument, "lost is {lost}; the packets span only {dimension}");
        ensure!(
            injected <= room,
            Argument,
            "injected is {injected}; only {room} dimensions are left"
        );
        Ok(dimension - lost + injected)
    }

    /// A random basis of a random space that has all but `lost` dimensions of the sent one, and
    /// `injected` more from outside it. Those two have passed `dimension_after`.
    pub fn transmit(
        &self,
        random: &mut Random,
        sent: &[F::Element],
        lost: usize,
        injected: usize,
    ) -> Result<Vec<F::Element>> {
        let (field, width) = (&*self.field, self.parameters.width());
        let dimension = sent.len() / width;
        let mut received = span::mix(field, random, (sent, width), dimension - lost)?;
        let mut together = copied(sent)?;
        while span::rank(field, &together, width)? < dimension + injected {
            together.truncate(sent.len());
            for _ in 0..injected {
                let header = random.scalars(field.base().order(), self.parameters.n);
                together.try_push(field.compose(header))?;
                together.try_extend(random.elements(field, width - 1)?)?;
            }
        }
        received.try_extend(together.drain(sent.len()..))?;
        span::mix(field, random, (&received, width), dimension - lost + injected)
    }

    /// dim(A + B) − dim(A ∩ B), for the spaces with these bases.
    pub fn distance(&self, a: &[F::Element], b: &[F::Element]) -> Result<usize> {
        let (mut both, width) = (copied(a)?, self.parameters.width());
        both.try_extend(b.iter().copied())?;
        Ok(2 * span::echelon(&*self.field, &mut both, width) - both.len() / width)
    }
}
