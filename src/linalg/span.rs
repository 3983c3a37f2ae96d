//! Spans over GF(q) of vectors of field elements. Vectors of one `width` lie in one flat slice.

use crate::error::Result;
use crate::field::{Coordinates, Random};
use crate::memory::{copied, filled, with_room};

/// Brings the vectors to echelon form, and gives the rank. The first `rank` vectors are then a
/// basis, no two of which have their first non-zero coordinate at the same place; the rest are zero.
pub fn echelon<F: Coordinates>(field: &F, vectors: &mut [F::Element], width: usize) -> usize {
    eliminate(field, (vectors, width), false)
}

/// The same, and at each of those places all other vectors are zero.
pub fn reduced_echelon<F: Coordinates>(
    field: &F,
    vectors: &mut [F::Element],
    width: usize,
) -> usize {
    eliminate(field, (vectors, width), true)
}

fn eliminate<F: Coordinates>(
    field: &F,
    (vectors, width): (&mut [F::Element], usize),
    backwards_too: bool,
) -> usize {
    let (base, mut rank) = (field.base(), 0);
    for start in (0..vectors.len()).step_by(width) {
        let (done, later) = vectors.split_at_mut(start + width);
        let (basis, vector) = done.split_at_mut(start);
        let Some(column) = first_nonzero::<F>(vector) else { continue };
        let index = field.first_nonzero(&vector[column]).expect("a non-zero element");

        // With −1 at the pivot, another vector's coordinate there is the multiple that clears it.
        let scale = base.neg(base.invert(field.coordinate(&vector[column], index)));
        if scale != 1 {
            vector
                .iter_mut()
                .for_each(|element| *element = field.combination([scale], &[*element]));
        }
        field.clear_coordinate(later, vector, (column, index));
        if backwards_too {
            field.clear_coordinate(&mut basis[..rank * width], vector, (column, index));
        }
        if let Some(free) = basis.get_mut(rank * width..(rank + 1) * width) {
            free.swap_with_slice(vector);
        }
        rank += 1;
    }
    rank
}

/// The dimension of the span.
pub fn rank<F: Coordinates>(field: &F, vectors: &[F::Element], width: usize) -> Result<usize> {
    Ok(echelon(field, &mut copied(vectors)?, width))
}

/// `count` random combinations of a basis, drawn again and again until they span as much as so many
/// can.
pub fn mix<F: Coordinates>(
    field: &F,
    random: &mut Random,
    (basis, width): (&[F::Element], usize),
    count: usize,
) -> Result<Vec<F::Element>> {
    loop {
        let mut mixed = filled(count * width, F::ZERO)?;
        for sum in mixed.chunks_exact_mut(width) {
            for vector in basis.chunks_exact(width) {
                field.add_multiple(sum, random.scalar(field.base().order()), vector);
            }
        }
        if rank(field, &mixed, width)? == count.min(basis.len() / width) {
            return Ok(mixed);
        }
    }
}

/// The first element of a vector that is not zero.
pub fn first_nonzero<F: Coordinates>(vector: &[F::Element]) -> Option<usize> {
    vector.iter().position(|&element| element != F::ZERO)
}

/// The entries of a matrix with this many rows, column by column.
pub fn columns<E: Copy>(entries: &[E], rows: usize) -> Result<Vec<E>> {
    let (width, mut columns) = (entries.len() / rows, with_room(entries.len())?);
    columns.extend((0..entries.len()).map(|at| entries[at % rows * width + at / rows]));
    Ok(columns)
}
