//! List decoding: fold the received space into points, interpolate, find the roots, and keep those
//! that are within the radius.

use super::{Code, find_roots};
use crate::error::Result;
use crate::field::{Coordinates, Scalar};
use crate::linalg::span;
use crate::memory::{Grow, gathered};
use crate::reduce::{Interpolation, Reduction};

impl<F: Coordinates> Code<F> {
    /// Every message whose space shares at least χ/folds dimensions with that of the packets, in
    /// lexicographic order. There are at most L.
    pub fn decode(&self, packets: &[u8]) -> Result<Vec<Vec<Scalar>>> {
        let (field, ring, parameters) = (&*self.field, self.ring(), self.parameters);
        let (width, folds) = (parameters.width(), parameters.folds);
        let most = parameters.n + parameters.max_injected(0).expect("a clean codeword decodes");
        let mut received = self.packets().read_space(packets, "packets", most)?;
        let dimension = received.len() / width;
        if dimension == 0 || dimension > most {
            return Ok(Vec::new());
        }
        for packet in received.chunks_exact_mut(width) {
            packet[0] = field.combination(field.decompose(packet[0]), &self.points);
        }

        // f has scalar coefficients, so it commutes with θ: a point's conjugates are points too.
        let mut points = ring.moore_matrix(&received, 0, folds)?;
        let problem = Interpolation { ring, list_size: parameters.list_size, k: parameters.k };
        let q = problem.solve(&mut points, Reduction::Fastest)?;

        let firsts = gathered(received.iter().step_by(width).copied())?;
        let mut list = Vec::new();
        for message in find_roots(field, &q, parameters.k)? {
            let mut differences = self.lift(&message, &firsts)?;
            field.add_multiple(&mut differences, field.base().neg(1), &received);
            let shared = dimension - span::echelon(field, &mut differences, width);
            if folds * shared >= parameters.agreement_needed(dimension) {
                list.try_push(message)?;
            }
        }
        Ok(list)
    }
}
