//! Spaces of packets: their bytes, Kötter and Kschischang's operator channel, and their distance. The order of
//! the draws is part of the data format.

use crate::error::{Result, ensure};
use crate::field::{Coordinates, Random};
use crate::linalg::span;
use crate::memory::{Grow, copied, filled};

/// Packets with a header of at most m scalars, and then some elements. In memory the header is an element too.
pub struct Packets<'a, F> {
    pub field: &'a F,
    pub scalars: usize,
    pub elements: usize,
}

impl<F: Coordinates> Packets<'_, F> {
    fn width(&self) -> usize {
        1 + self.elements
    }

    /// The bytes of one.
    pub fn size(&self) -> usize {
        self.header_size() + self.elements * self.field.element_size()
    }

    pub fn header_size(&self) -> usize {
        self.scalars * self.field.base().scalar_size()
    }

    /// A basis of the space that some packets span. If its dimension is above `most`, only a basis
    /// of some part that is too, so that memory is bounded however many packets there are.
    pub fn read_space(&self, bytes: &[u8], name: &str, most: usize) -> Result<Vec<F::Element>> {
        let (field, width) = (self.field, self.width());
        let (size, mut basis, mut rank) = (self.size(), Vec::new(), 0);
        for batch in bytes.chunks(256 * size) {
            for packet in batch.chunks_exact(size) {
                let (header, values) = packet.split_at(self.header_size());
                basis.try_push(field.compose(field.base().read(header, name)?))?;
                field.append(values, name, &mut basis)?;
            }
            if rank <= most {
                rank = span::echelon(field, &mut basis, width);
            }
            basis.truncate(rank * width);
        }
        Ok(basis)
    }

    pub fn write(&self, packets: &[F::Element]) -> Result<Vec<u8>> {
        let (field, width) = (self.field, self.width());
        let mut bytes = filled(packets.len() / width * self.size(), 0)?;
        for (packet, bytes) in packets.chunks_exact(width).zip(bytes.chunks_exact_mut(self.size()))
        {
            let (header, values) = bytes.split_at_mut(self.header_size());
            field.base().write(field.decompose(packet[0]), header);
            field.write_into(&packet[1..], values);
        }
        Ok(bytes)
    }

    /// The dimension of what `transmit` gives for a space with this basis.
    pub fn dimension_after(
        &self,
        sent: &[F::Element],
        lost: usize,
        injected: usize,
    ) -> Result<usize> {
        let dimension = sent.len() / self.width();
        let room = self.scalars + self.elements * self.field.degree() - dimension;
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
        let (field, width) = (self.field, self.width());
        let dimension = sent.len() / width;
        let mut received = span::mix(field, random, (sent, width), dimension - lost)?;
        let mut together = copied(sent)?;
        while span::rank(field, &together, width)? < dimension + injected {
            together.truncate(sent.len());
            for _ in 0..injected {
                let header = random.scalars(field.base().order(), self.scalars);
                together.try_push(field.compose(header))?;
                together.try_append(&random.elements(field, width - 1)?)?;
            }
        }
        received.try_append(&together[sent.len()..])?;
        span::mix(field, random, (&received, width), dimension - lost + injected)
    }

    /// dim(A + B) − dim(A ∩ B), for the spaces with these bases.
    pub fn distance(&self, a: &[F::Element], b: &[F::Element]) -> Result<usize> {
        let (mut both, width) = (copied(a)?, self.width());
        both.try_append(b)?;
        Ok(2 * span::echelon(self.field, &mut both, width) - both.len() / width)
    }
}
