//! Decoding errors and erasures, for either error model, in O(ℓn²) operations.
//!
//! 1. Filter the erasures out of each row's syndromes.
//! 2. Solve the key equation for the annihilator of what the rows' errors share.
//! 3. Run that and the erasures' filters backwards, to continue the error's syndromes to all n terms
//!    of its transform. No roots are needed.
//! 4. Subtract, and solve for the message.
//! 5. Confirm it: encode it again, and measure the error.
//!
//! Every codeword at distance t gives a solution of degree t. So when the least solution is unique
//! and is confirmed, its codeword is nearer than every other.

use super::distance::Distance;
use super::parameters::max_radius;
use super::{Code, Erasures};
use crate::codes::syndromes::{Filter, Side};
use crate::error::{Result, fixed_error};
use crate::field::{Coordinates, Scalar};
use crate::memory::{Grow, Shared, collected, copied};
use crate::reduce::DemandDriven;
use crate::skew::{NewtonBasis, Ring};

/// A filter, and the syndromes that went into it.
struct Stage<F: Coordinates> {
    side: Side,
    annihilator: Vec<F::Element>,
    input: Vec<F::Element>,
}

impl<F: Coordinates> Stage<F> {
    fn new(side: Side) -> Self {
        Self { side, annihilator: Vec::new(), input: Vec::new() }
    }

    /// Takes the annihilator, scaled as `Filter::restore` needs it. Says whether it can be.
    fn set(&mut self, field: &F, annihilator: &[F::Element]) -> Result<bool> {
        self.annihilator.assign(annihilator)?;
        let latest = self.side.latest(annihilator);
        if latest != F::ZERO && latest != field.one() {
            field.scale(&mut self.annihilator, field.invert(latest));
        }
        Ok(latest != F::ZERO)
    }

    fn filter<'a>(&'a self, ring: Ring<'a, F>) -> Filter<'a, F> {
        Filter { ring, side: self.side, annihilator: &self.annihilator }
    }
}

/// One interleaved row's syndromes, on their way through the filters of its erasures.
struct Row<F: Coordinates> {
    stages: [Stage<F>; 2],
    syndromes: Vec<F::Element>,
}

/// Reusable: it allocates nothing once it has decoded a word with as many erasures.
pub struct Decoder<F: Coordinates> {
    pub(super) code: Shared<Code<F>>,
    /// Those of the word in hand.
    dimensions: Vec<usize>,
    rows: Vec<Row<F>>,
    /// The filter that the key equation finds. Its side is the error model.
    errors: Stage<F>,
    /// For the annihilators of erasures.
    newton: NewtonBasis<F>,
    multipliers: Vec<F::Element>,
    pub(super) solver: DemandDriven<F>,
    distance: Distance<F>,
    transform: Vec<F::Element>,
    pub(super) message: Vec<F::Element>,
    error: Vec<F::Element>,
    scratch: Vec<F::Element>,
}

impl<F: Coordinates> Decoder<F> {
    pub fn new(code: Shared<Code<F>>, shared: Side) -> Result<Self> {
        let row = |_| {
            let stages = [Side::Locators, Side::Values].map(Stage::new);
            Ok(Row { stages, syndromes: Vec::new() })
        };
        // For one row the models are the same, and the locators' equation needs fewer conjugates.
        let shared = if code.parameters.depth() == 1 { Side::Locators } else { shared };
        let (mut errors, mut scratch) = (Stage::new(shared), Vec::new());
        errors.annihilator.make_room(code.parameters.length + 1)?;
        scratch.make_room(code.parameters.length + 1)?;
        let mut solver = DemandDriven::default();
        let lowest = code.parameters.dimensions.iter().min().expect("a row");
        solver.make_room(code.parameters.depth(), code.parameters.length - lowest)?;
        Ok(Self {
            dimensions: copied(&code.parameters.dimensions)?,
            rows: collected((0..code.parameters.depth()).map(row))?,
            errors,
            newton: NewtonBasis::default(),
            multipliers: Vec::new(),
            solver,
            distance: Distance::default(),
            transform: Vec::new(),
            message: Vec::new(),
            error: Vec::new(),
            scratch,
            code,
        })
    }

    /// The message, and the weight of the error without its erasures.
    pub fn decode(
        &mut self,
        received: &[F::Element],
        erasures: Erasures<F::Element>,
    ) -> Result<(&[F::Element], usize)> {
        self.decode_with(None, received, erasures)
    }

    /// The same for a word whose rows have other dimensions than the code's, up to its highest.
    pub(super) fn decode_with(
        &mut self,
        dimensions: Option<&[usize]>,
        received: &[F::Element],
        erasures: Erasures<F::Element>,
    ) -> Result<(&[F::Element], usize)> {
        let degree = self.solve_key_equation(dimensions, received, erasures)?;
        let usable = self.solver.is_unique()
            && self.rows.iter().all(|row| row.syndromes.len() >= degree)
            && degree <= max_radius(self.code.parameters.length, &self.dimensions);
        if !(usable && self.errors.set(self.code.ring().field, self.solver.solution())?) {
            return Err(fixed_error!(
                Undecodable,
                "the error is past the radius, or does not determine one codeword"
            ));
        }
        if self.measure(received, erasures)? != degree {
            return Err(fixed_error!(
                Undecodable,
                "the error is past the radius: no codeword is as near as it seemed"
            ));
        }
        Ok((&self.message, degree))
    }

    /// Gives the degree of its least solution.
    pub(super) fn solve_key_equation(
        &mut self,
        dimensions: Option<&[usize]>,
        received: &[F::Element],
        erasures: Erasures<F::Element>,
    ) -> Result<usize> {
        self.dimensions.copy_from_slice(dimensions.unwrap_or(&self.code.parameters.dimensions));
        self.code.checks()?.transform(
            self.code.operator(Side::Locators),
            received,
            &mut self.transform,
            &mut self.scratch,
        )?;
        if !self.remove_erasures(erasures)? {
            return Err(fixed_error!(
                Undecodable,
                "there are more erasures than the code has redundancy"
            ));
        }
        let ring = self.code.ring();
        self.solver.clear();
        for row in &self.rows {
            self.errors.side.push(&mut self.solver, ring, &row.syndromes)?;
        }
        Ok(self.solver.solve(ring, 0)?.len() - 1)
    }

    /// Finds the message that any solution gives, and its distance, unless it can be no annihilator.
    pub(super) fn follow(
        &mut self,
        solution: &[F::Element],
        received: &[F::Element],
    ) -> Result<Option<usize>> {
        let possible = self.errors.set(self.code.ring().field, solution)?;
        possible.then(|| self.measure(received, Erasures::NONE)).transpose()
    }

    /// Finds the message that the errors' filter gives, and its distance.
    fn measure(
        &mut self,
        received: &[F::Element],
        erasures: Erasures<F::Element>,
    ) -> Result<usize> {
        self.recover_message()?;
        let (code, field, error) = (&*self.code, self.code.ring().field, &mut self.error);
        code.encode(&self.dimensions, &self.message, error, &mut self.scratch)?;
        field.add_multiple(error, field.base().neg(1), received);
        for (entries, row) in error.chunks_exact_mut(code.parameters.length).zip(&self.rows) {
            let annihilator = &row.stages[1].annihilator;
            if annihilator.len() > 1 {
                code.operator(Side::Values).evaluate(annihilator, entries, &mut self.scratch)?;
            }
        }
        self.distance.weight(code, self.errors.side, error, erasures)
    }

    /// Says whether every row has enough syndromes for its erasures.
    fn remove_erasures(&mut self, erasures: Erasures<F::Element>) -> Result<bool> {
        let (code, ring) = (&*self.code, self.code.ring());
        let (n, duals) = (code.parameters.length, code.checks()?.dual_points());
        for (index, row) in self.rows.iter_mut().enumerate() {
            row.syndromes.make_room(n)?;
            row.syndromes.assign(&self.transform[index * n..][..n - self.dimensions[index]])?;
            for stage in &mut row.stages {
                let (points, multipliers) = (&mut self.scratch, &mut self.multipliers);
                let of_blocks = code.operator(stage.side).multipliers;
                let blocks = erasures.by_block(&code.parameters, self.errors.side);
                points.clear();
                multipliers.clear();
                for (at, block) in blocks.take(erasures.counts.len()).enumerate() {
                    let duals = &duals[block.columns.clone()];
                    let locations = block.locations(index).chunks_exact(duals.len());
                    let locator = |b: &[Scalar]| ring.field.combination(b.iter().copied(), duals);
                    match stage.side {
                        Side::Locators => points.try_extend(locations.map(locator))?,
                        Side::Values => points.try_append(block.values(index))?,
                    }
                    of_blocks
                        .get(at)
                        .map_or(Ok(()), |&own| multipliers.grow_to(points.len(), own))?;
                }
                self.newton.rebuild_with(ring, points, multipliers)?;
                if self.newton.rank() > row.syndromes.len() {
                    return Ok(false);
                }
                stage.set(ring.field, self.newton.annihilator())?;
                stage.input.make_room(n)?;
                stage.input.assign(&row.syndromes)?;
                stage.filter(ring).apply(&mut row.syndromes, &mut self.scratch)?;
            }
        }
        Ok(true)
    }

    fn recover_message(&mut self) -> Result {
        let (code, ring, scratch) = (&*self.code, self.code.ring(), &mut self.scratch);
        self.message.clear();
        let transforms = self.transform.chunks_exact(code.parameters.length);
        let rows = self.rows.iter_mut().zip(transforms).zip(&self.dimensions);
        for ((row, transform), &k) in rows {
            self.errors.filter(ring).restore(&mut row.syndromes, k, &[], scratch)?;
            let mut error = &row.syndromes;
            for Stage { side, annihilator, input } in row.stages.iter_mut().rev() {
                Filter { ring, side: *side, annihilator }.restore(input, k, error, scratch)?;
                error = input;
            }
            let start = self.message.len();
            let terms = transform.iter().zip(error).rev().take(k);
            self.message
                .try_extend(terms.map(|(&received, &error)| ring.field.sub(received, error)))?;
            code.checks()?.solve_message(ring, &mut self.message[start..], scratch)?;
            // As it was, for another solution.
            for terms in
                row.stages.iter_mut().map(|stage| &mut stage.input).chain([&mut row.syndromes])
            {
                terms.truncate(terms.len() - k);
            }
        }
        Ok(())
    }
}
