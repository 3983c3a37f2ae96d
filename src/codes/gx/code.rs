//! The code: its points, its subspaces, and encoding. The order of the draws is part of the data format.

use crate::codes::lrs::{self, Choices, Parameters};
use crate::error::{Result, ensure};
use crate::field::{Coordinates, Random, Scalar};
use crate::linalg::{Affine, span};
use crate::memory::{Grow, Shared, copied, filled, gathered};
use crate::skew::Ring;

/// Where the elements of a message may lie.
pub enum Subspaces<Bases> {
    Anywhere,
    Seeded {
        dimension: usize,
        seed: u64,
    },
    /// Each element's basis, one after the other.
    Given(Bases),
}

pub struct Code<F: Coordinates> {
    /// The virtual interleaving.
    pub(super) interleaved: Shared<lrs::Code<F>>,
    /// A basis for each message element, or one for all.
    bases: Vec<F::Element>,
    /// h.
    subspace_dimension: usize,
}

impl<F: Coordinates> Code<F> {
    /// The parameters are those of the virtual interleaving, whose depth is at most m/n.
    pub fn new(
        field: Shared<F>,
        parameters: Parameters,
        subspaces: Subspaces<Vec<F::Element>>,
    ) -> Result<Self> {
        let (m, n, k) = (field.degree(), parameters.length, parameters.largest_dimension());
        let (bases, subspace_dimension) = match subspaces {
            Subspaces::Anywhere => (gathered((0..m).map(|power| field.monomial(power)))?, m),
            Subspaces::Seeded { dimension, seed } => {
                let (mut random, mut bases) = (Random::new(seed), Vec::new());
                for _ in 0..k {
                    let draw = &mut || random.elements(&*field, dimension);
                    bases.try_append(&independent(&*field, draw)?)?;
                }
                (bases, dimension)
            }
            Subspaces::Given(bases) => {
                let dimension = bases.len() / k;
                for (index, basis) in bases.chunks_exact(dimension).enumerate() {
                    let rank = span::rank(&*field, basis, 1)?;
                    ensure!(
                        rank == dimension,
                        Argument,
                        "bases: number {index} has rank {rank}, not {dimension}"
                    );
                }
                (bases, dimension)
            }
        };

        // The trace takes the field onto the subfield.
        let mut random = Random::new(0);
        let points = independent(&*field, &mut || {
            let (mut conjugates, mut traces) = (random.elements(&*field, n)?, filled(n, F::ZERO)?);
            for _ in 0..m / n {
                field.add_multiple(&mut traces, 1, &conjugates);
                Ring::new(&*field, n).conjugate(&mut conjugates, 1);
            }
            Ok(traces)
        })?;
        let interleaved =
            Shared::new(lrs::Code::new(field, 1, parameters, Choices::gabidulin(Some(points)))?)?;
        Ok(Self { interleaved, bases, subspace_dimension })
    }

    pub fn ring(&self) -> Ring<'_, F> {
        self.interleaved.ring()
    }

    pub fn points(&self) -> &[F::Element] {
        self.interleaved.points()
    }

    /// The basis of each message element's subspace.
    pub fn subspaces(&self) -> impl Iterator<Item = &[F::Element]> {
        let k = self.interleaved.parameters.largest_dimension();
        self.bases.chunks_exact(self.subspace_dimension).cycle().take(k)
    }

    /// The message with these coordinates in the subspaces.
    pub fn compose(&self, scalars: &[Scalar]) -> Result<Vec<F::Element>> {
        let parts = scalars.chunks_exact(self.subspace_dimension).zip(self.subspaces());
        gathered(
            parts.map(|(scalars, basis)| {
                self.ring().field.combination(scalars.iter().copied(), basis)
            }),
        )
    }

    /// The reverse; `None` if an element is outside its subspace.
    pub fn decompose(&self, message: &[F::Element]) -> Result<Option<Vec<Scalar>>> {
        let (field, mut scalars) = (self.ring().field, Vec::new());
        for (&element, basis) in message.iter().zip(self.subspaces()) {
            // The unknown is one element, whose scalars are the coordinates.
            let (mut unknown, mut images) =
                (Affine::point(filled(1, F::ZERO)?), copied(&[field.neg(element)])?);
            for (index, &vector) in basis.iter().enumerate() {
                unknown.new_direction()?[0] = field.monomial(index);
                images.try_push(vector)?;
            }
            let Some(found) = unknown.restricted(field, &images)? else { return Ok(None) };
            scalars.try_extend(field.decompose(found.vectors()[0]).take(basis.len()))?;
        }
        Ok(Some(scalars))
    }

    pub fn contains(&self, message: &[F::Element]) -> Result<bool> {
        Ok(self.subspace_dimension == self.ring().field.degree()
            || self.decompose(message)?.is_some())
    }

    pub fn encode(&self, message: &[F::Element]) -> Result<Vec<F::Element>> {
        self.ring().evaluate(message, self.points())
    }

    /// The word, and then its conjugates under σ.
    pub(super) fn interleave(&self, word: &[F::Element]) -> Result<Vec<F::Element>> {
        Ring::new(self.ring().field, word.len()).moore_matrix(
            word,
            0,
            self.interleaved.parameters.depth(),
        )
    }
}

/// The first draw whose elements are independent over GF(q).
fn independent<F: Coordinates>(
    field: &F,
    draw: &mut dyn FnMut() -> Result<Vec<F::Element>>,
) -> Result<Vec<F::Element>> {
    loop {
        let elements = draw()?;
        if span::rank(field, &elements, 1)? == elements.len() {
            return Ok(elements);
        }
    }
}
