//! Finds the planes in which an interleaved row is wrong, from its syndromes alone.
//!
//! An error in plane p has the value y^p. The annihilator Γ of b such values has its coefficients in the
//! subfield G of the polynomials in y^m₀, which with one class is just the bytes. And it filters the
//! errors out of the syndromes:
//!
//! ```text
//! Σ_e Γ_e · θ^e(T_(e+j)) = 0    for every shift j.
//! ```
//!
//! An element is m₀ coordinates over G, so one shift is m₀ equations. The first linear relation over G
//! among θ^e(T_e), for e = 0, 1, …, is therefore Γ, for b up to s − 1 and below m₀.

use crate::error::Result;
use crate::field::{Field, Kummer, first_nonzero};
use crate::memory::with_room;
use crate::packet::format::Shape;
use crate::packet::repair::Job;

/// Where the errors are in few positions, as with uncoded packets, the equations of one shift can be
/// dependent, and it takes more.
const MOST_SHIFTS: usize = 3;

/// It works on rows of an element for each shift, and then one whose coordinate e over G is the share
/// of θ^e(T_e).
pub struct BadPlanes<const N: usize> {
    /// Each row is one at this element and coordinate over G, and the later rows are zero there.
    pivots: Vec<(usize, usize)>,
}

impl<const N: usize> BadPlanes<N> {
    pub fn new(shape: Shape) -> Result<Self> {
        Ok(Self { pivots: with_room(shape.parity_positions)? })
    }

    pub fn scratch(shape: Shape) -> usize {
        shape.parity_positions * (MOST_SHIFTS + 1) * N
    }

    /// Writes the values of the bad planes, if the syndromes show them, and says so.
    pub fn find(
        &mut self,
        job: Job<N>,
        syndromes: &[[u8; N]],
        values: &mut Vec<[u8; N]>,
        scratch: &mut [u8],
    ) -> bool {
        for shifts in 1..=MOST_SHIFTS {
            let Some(annihilator) =
                self.first_relation(job, syndromes, shifts, scratch.as_chunks_mut().0)
            else {
                break;
            };
            let degree = self.pivots.len();
            let planes = (0..job.shape().degree)
                .filter(|&plane| is_root(job, (&annihilator, degree), plane));
            values.clear();
            values.extend(planes.take(degree).map(Kummer::<N>::monomial));
            if values.len() == degree {
                return true;
            }
        }
        false
    }

    fn first_relation(
        &mut self,
        job: Job<N>,
        syndromes: &[[u8; N]],
        shifts: usize,
        rows: &mut [[u8; N]],
    ) -> Option<[u8; N]> {
        let (field, size) = (job.ring.field, job.codec().field.class_size);
        self.pivots.clear();
        for (e, window) in syndromes.windows(shifts).take(size).enumerate() {
            let (kept, row) = rows[..(e + 1) * (shifts + 1)].split_at_mut(e * (shifts + 1));
            row[..shifts].copy_from_slice(window);
            row[shifts] = Kummer::<N>::monomial(e);
            job.ring.conjugate(&mut row[..shifts], e as i64);
            for (&(at, coordinate), kept) in self.pivots.iter().zip(kept.chunks_exact(shifts + 1)) {
                field.add_fixed_multiple(row, &over_subfield(job, &row[at], coordinate), kept);
            }
            let Some(first) = first_nonzero(row[..shifts].as_flattened()) else {
                return Some(row[shifts]);
            };
            let (at, coordinate) = (first / N, first % N % size);
            // Adding (1 + 1/c) times a row to itself divides it by c.
            let change = field
                .add(field.one(), field.invert_fixed(over_subfield(job, &row[at], coordinate)));
            for element in row {
                let old = [*element];
                field.add_fixed_multiple(std::slice::from_mut(element), &change, &old);
            }
            self.pivots.push((at, coordinate));
        }
        None
    }
}

/// The element of G that goes with y^coordinate in this one.
fn over_subfield<const N: usize>(job: Job<N>, element: &[u8; N], coordinate: usize) -> [u8; N] {
    let (field, mut part) = (&job.codec().field, [0; N]);
    (0..field.degree).step_by(field.class_size).for_each(|at| part[at] = element[at + coordinate]);
    part
}

/// Whether Σ_e Γ_e·θ^e(y^plane) is zero. Over y^plane that is in G, and its first byte mostly tells.
fn is_root<const N: usize>(
    job: Job<N>,
    (annihilator, degree): (&[u8; N], usize),
    plane: usize,
) -> bool {
    let field = &job.codec().field;
    let (m, order) = (field.degree as u32, field.order() as u32);
    (0..m).step_by(field.class_size).all(|at| {
        let (mut sum, mut conjugate) = (0, plane as u32);
        for e in 0..=degree {
            // The byte of Γ_e that this conjugate moves to y^(at + plane).
            let from = (order + at + plane as u32 - conjugate) % order;
            let scale = field.bytes.power(255 - (from / m) as usize);
            sum ^= field.bytes.mul(scale, annihilator[(from % m) as usize + e]);
            conjugate = conjugate * 256 % order;
        }
        sum == 0
    })
}
