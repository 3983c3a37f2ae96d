//! The code: its parameters, its radius, and encoding.

use crate::codes::subspaces::Packets;
use crate::error::{Result, ensure};
use crate::field::{Coordinates, Random, Scalar};
use crate::linalg::span;
use crate::memory::{Grow, Shared, filled, gathered};
use crate::skew::Ring;

#[derive(Clone, Copy)]
pub struct Parameters {
    pub n: usize,
    pub k: usize,
    /// L.
    pub list_size: usize,
    pub folds: usize,
}

impl Parameters {
    /// The list size is at least one, and within its limit.
    pub fn new(n: usize, k: usize, list_size: usize, m: usize) -> Result<Self> {
        ensure!(
            n > 0 && m.is_multiple_of(n),
            Argument,
            "n is {n}; it must divide the field's degree, {m}"
        );
        // The radius below is not negative exactly when (L + 1)(k − 1)/2 < m.
        let most = (2 * m).div_ceil(list_size + 1);
        ensure!(
            (1..=most).contains(&k),
            Argument,
            "k is {k}; with list_size = {list_size} and m = {m} it must be from 1 to {most}, \
             as past that not even a clean codeword decodes"
        );
        Ok(Self { n, k, list_size, folds: m / n })
    }

    /// The paper's χ for a received space of this dimension: the interpolation polynomial's shifted
    /// degree is below it, so a message that agrees with χ points is a root.
    pub fn agreement_needed(&self, dimension: usize) -> usize {
        let Self { k, list_size: l, folds, .. } = *self;
        (folds * dimension + 1 + l * (l + 1) / 2 * (k - 1)).div_ceil(l + 1)
    }

    /// The most injected dimensions that leave the message on the list when this many are lost.
    /// `None` if the loss alone is too much.
    pub fn max_injected(&self, lost: usize) -> Option<usize> {
        let Self { n, k, list_size: l, folds } = *self;
        (l * n.checked_sub(lost)?).checked_sub((l * (l + 1) / 2 * (k - 1) + 1).div_ceil(folds))
    }

    /// The elements in a packet's vector.
    pub fn width(&self) -> usize {
        self.list_size + 1
    }
}

pub struct Code<F: Coordinates> {
    pub(super) field: Shared<F>,
    pub parameters: Parameters,
    /// The α_i. The first is β.
    pub(super) points: Vec<F::Element>,
}

impl<F: Coordinates> Code<F> {
    /// The default normal element is the first among those drawn from the seed 0.
    pub fn new(
        field: Shared<F>,
        parameters: Parameters,
        normal: Option<F::Element>,
    ) -> Result<Self> {
        let (ring, m) = (Ring::new(&*field, 1), field.degree());
        let mut random = Random::new(0);
        loop {
            let candidate = normal.unwrap_or_else(|| random.element(&*field));
            let conjugates = std::iter::successors(Some(candidate), |&a| Some(ring.theta(a, 1)));
            let conjugates = gathered(conjugates.take(m))?;
            let rank = span::rank(&*field, &conjugates, 1)?;
            if rank == m {
                let points = gathered(conjugates.into_iter().step_by(parameters.folds))?;
                return Ok(Self { field, parameters, points });
            }
            ensure!(
                normal.is_none(),
                Argument,
                "normal_element is not normal: its conjugates span {rank} of {m} dimensions"
            );
        }
    }

    pub fn ring(&self) -> Ring<'_, F> {
        Ring::new(&self.field, 1)
    }

    pub fn normal_element(&self) -> F::Element {
        self.points[0]
    }

    /// The n packets of a message.
    pub fn encode(&self, message: &[Scalar]) -> Result<Vec<F::Element>> {
        let mut packets = self.lift(message, &self.points)?;
        for (i, packet) in packets.chunks_exact_mut(self.parameters.width()).enumerate() {
            packet[0] = self.field.monomial(i);
        }
        Ok(packets)
    }

    /// For each x: the point (x, f(x), …, f^L(x)).
    pub(super) fn lift(
        &self,
        message: &[Scalar],
        firsts: &[F::Element],
    ) -> Result<Vec<F::Element>> {
        let (field, width) = (&*self.field, self.parameters.width());
        let (mut coordinates, mut conjugates) =
            (filled(width * firsts.len(), F::ZERO)?, Vec::new());
        coordinates[..firsts.len()].copy_from_slice(firsts);
        for t in 1..width {
            let (before, values) = coordinates[(t - 1) * firsts.len()..].split_at_mut(firsts.len());
            conjugates.assign(before)?;
            for &coefficient in message {
                field.add_multiple(values, coefficient, &conjugates);
                self.ring().conjugate(&mut conjugates, 1);
            }
        }
        span::columns(&coordinates, width)
    }

    /// A packet is n scalars, then L elements.
    pub fn packets(&self) -> Packets<'_, F> {
        Packets {
            field: &self.field,
            scalars: self.parameters.n,
            elements: self.parameters.list_size,
        }
    }
}
