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
//!
//! Planes that are m₀ apart differ by a factor in G. If one packet is wrong in several of them, Γ has only
//! their sum as a root. So roots are sought in each space y^ρ·G, and not just among the planes.

use crate::error::Result;
use crate::field::{Field, Kummer, KummerTables, first_nonzero};
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Echelon;
use crate::memory::{filled, with_room};
use crate::packet::decode::repair::job::Job;
use crate::packet::format::Codec;

/// Where the errors are in few positions, as with uncoded packets, the equations of one shift can be
/// dependent. Finding Γ then takes a shift for each error in the same position.
pub const MOST_SHIFTS: usize = 6;

pub struct BadPlanes<const N: usize> {
    /// Each row has an element for each shift, and then one whose coordinate e over G is the share of θ^e(T_e).
    /// Once Γ is found, the roots of Γ overwrite the rows.
    rows: Vec<[u8; N]>,
    /// Each row is one at this element and coordinate over G, and the later rows are zero there.
    pivots: Vec<(usize, usize)>,
    /// Γ(v), for the planes v of one space.
    images: Box<Echelon>,
}

impl<const N: usize> BadPlanes<N> {
    pub fn new(codec: &Codec) -> Result<Self> {
        let (r, t) = (codec.shape.parity_positions, codec.field.classes);
        // A row for each window of the syndromes.
        let elements = (1..=MOST_SHIFTS.min(r)).map(|shifts| (r + 1 - shifts) * (shifts + 1));
        Ok(Self {
            rows: filled(elements.max().unwrap_or(0), [0; N])?,
            pivots: with_room(r)?,
            images: Echelon::boxed(t, t)?,
        })
    }

    /// The values of the errors, if the syndromes show them.
    pub fn find(&mut self, job: Job<N>, syndromes: &[[u8; N]]) -> Option<&[[u8; N]]> {
        for shifts in 1..=MOST_SHIFTS {
            let annihilator = self.first_relation(job, syndromes, shifts)?;
            let roots = self.find_roots(&job.codec().field, &annihilator);
            if roots == self.pivots.len() {
                return Some(&self.rows[..roots]);
            }
        }
        None
    }

    /// Writes the roots of Γ to the start of `rows`, and gives their number.
    fn find_roots(&mut self, field: &KummerTables, annihilator: &[u8; N]) -> usize {
        let (size, degree, mut count) = (field.class_size, self.pivots.len(), 0);
        let mut keep = |root| {
            self.rows[count] = root;
            count += 1;
        };
        if field.classes == 1 {
            // Γ(y^p) is y^p times a polynomial of bytes at ω^p, and the table has the powers of ω^(−p).
            let (mut images, powers) = ([0; N], field.powers((0, 0), degree + 1, N));
            let (out, taps) = (RowsMut::single(&mut images), Rows::single(&annihilator[..=degree]));
            field.bytes.mul_into(out, taps, powers);
            let roots = (0..size).filter(|&at| images[at] == 0);
            roots.for_each(|at| keep(Kummer::monomial((size - at) % size)));
            return count;
        }
        for first in 0..size {
            self.images.clear();
            for plane in (first..field.degree).step_by(size) {
                let image = &mut self.images.candidate()[..field.classes];
                image.fill(0);
                write_image(field, &annihilator[..], degree, plane, image);
                if !self.images.keep_if_new(&field.bytes, plane) {
                    let mut value = Kummer::monomial(plane);
                    self.images.write_shares(&mut value);
                    keep(value);
                }
            }
        }
        count
    }

    fn first_relation(
        &mut self,
        job: Job<N>,
        syndromes: &[[u8; N]],
        shifts: usize,
    ) -> Option<[u8; N]> {
        let (field, size) = (job.ring.field, job.codec().field.class_size);
        self.pivots.clear();
        for (e, window) in syndromes.windows(shifts).take(size).enumerate() {
            let (kept, row) = self.rows[..(e + 1) * (shifts + 1)].split_at_mut(e * (shifts + 1));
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
#[inline(never)]
fn over_subfield<const N: usize>(job: Job<N>, element: &[u8; N], coordinate: usize) -> [u8; N] {
    let (field, mut part) = (&job.codec().field, [0; N]);
    (0..field.degree).step_by(field.class_size).for_each(|at| part[at] = element[at + coordinate]);
    part
}

/// Adds up Σ_e Γ_e·θ^e(y^plane), by its coordinates in the plane's space.
fn write_image(
    field: &KummerTables,
    annihilator: &[u8],
    degree: usize,
    plane: usize,
    image: &mut [u8],
) {
    let (size, t) = (field.class_size as u32, field.classes as u32);
    let (order, mut conjugate) = (field.order() as u32, plane as u32);
    for e in 0..=degree {
        // The conjugate is y^ρ times a power of y^m₀, whose t-th power is the primitive byte.
        let (mut laps, mut place) = (conjugate / size / t, conjugate / size % t);
        for &byte in annihilator[e..].iter().step_by(field.class_size).take(field.classes) {
            image[place as usize] ^= field.bytes.mul(field.bytes.power(laps as usize), byte);
            (laps, place) = if place + 1 == t { (laps + 1, 0) } else { (laps, place + 1) };
        }
        conjugate = conjugate * 256 % order;
    }
}
