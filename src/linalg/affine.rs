//! Affine spaces over GF(q) of vectors of field elements: the solutions of linear equations.

use super::span;
use crate::error::Result;
use crate::field::{Coordinates, Scalar};
use crate::memory::{Grow, copied, filled, with_room};

/// One vector, the *offset*, plus any combination of some independent *directions*.
pub struct Affine<F: Coordinates> {
    /// The offset, and then the directions.
    vectors: Vec<F::Element>,
    width: usize,
}

impl<F: Coordinates> Affine<F> {
    /// The space of this one vector, which is not empty.
    pub fn point(offset: Vec<F::Element>) -> Self {
        Self { width: offset.len(), vectors: offset }
    }

    pub fn dimension(&self) -> usize {
        self.vectors.len() / self.width - 1
    }

    /// The offset, and then the directions.
    pub fn vectors(&self) -> &[F::Element] {
        &self.vectors
    }

    /// Adds a direction, and gives it to be filled in. It is zeros until then.
    pub fn new_direction(&mut self) -> Result<&mut [F::Element]> {
        let start = self.vectors.len();
        self.vectors.try_repeat(self.width, F::ZERO)?;
        Ok(&mut self.vectors[start..])
    }

    /// The part on which an affine map is zero, unless that is empty. `images` has the map's value at
    /// the offset, and then its linear part's at each direction.
    pub fn restricted(self, field: &F, images: &[F::Element]) -> Result<Option<Self>> {
        let (count, width) = (self.dimension() + 1, self.width);
        let equations = images.len() / count;
        // Rows of an image, a mark and a vector. The offset comes last, and only it is marked.
        let (len, mut rows) = (equations + 1 + width, with_room(count * (equations + 1 + width))?);
        for index in (1..count).chain([0]) {
            rows.extend_from_slice(&images[index * equations..][..equations]);
            rows.push(if index == 0 { field.one() } else { F::ZERO });
            rows.extend_from_slice(&self.vectors[index * width..][..width]);
        }
        span::echelon(field, &mut rows, len);

        let is_solution = |row: &&[F::Element]| span::first_nonzero::<F>(row) >= Some(equations);
        let (directions, offset) = rows.split_at((count - 1) * len);
        if !is_solution(&offset) {
            return Ok(None);
        }
        let mut vectors = self.vectors;
        vectors.clear();
        for row in [offset].into_iter().chain(directions.chunks_exact(len).filter(is_solution)) {
            vectors.extend_from_slice(&row[equations + 1..]);
        }
        field.scale(&mut vectors[..width], field.invert(offset[equations]));
        Ok(Some(Self { vectors, width }))
    }

    /// Shows each of its vectors, of which there are fewer than 2^64. They come in a Gray code over
    /// GF(p), so that each is the one before plus a multiple of one direction.
    pub fn for_each(&self, field: &F, visit: &mut dyn FnMut(&[F::Element]) -> Result) -> Result {
        let (p, r) = (field.base().characteristic(), field.base().degree() as usize);
        let (mut vector, mut counter) =
            (copied(&self.vectors[..self.width])?, filled(r * self.dimension(), 0)?);
        loop {
            visit(&vector)?;
            let Some(digit) = counter.iter().position(|&digit| digit + 1 < p) else {
                return Ok(());
            };
            counter[..digit].fill(0);
            counter[digit] += 1;
            let direction = &self.vectors[(1 + digit / r) * self.width..];
            field.add_multiple(&mut vector, p.pow((digit % r) as u32) as Scalar, direction);
        }
    }
}
