//! Arithmetic on a payload as ℓ elements at once.
//!
//! A payload is m *planes* of ℓ bytes, and plane j holds coordinate j of every element. So
//! multiplying all of them by a power of y moves whole planes, and by any element is a sum of such
//! moves: work for the byte kernel on rows as long as the payload.

use super::KummerTables;
use crate::kernel::bytes::{Piece, Splice};
use crate::kernel::{Rows, RowsMut};

/// A product is quickest on a multiple of so many columns.
const STRIPE: usize = 128;

#[derive(Clone, Copy)]
pub struct Planes<'a> {
    pub field: &'a KummerTables,
    pub depth: usize,
    /// Whether payloads are their elements one after the other instead. Such payloads can be rotated, and nothing else.
    pub is_compact: bool,
}

impl KummerTables {
    /// Arithmetic on payloads of this many elements.
    pub fn planes(&self, depth: usize) -> Planes<'_> {
        Planes { field: self, depth, is_compact: false }
    }
}

impl Planes<'_> {
    /// The bytes in a payload.
    pub fn width(self) -> usize {
        self.field.degree * self.depth
    }

    /// `out = y^power · payload`, for a power below m.
    #[inline]
    pub fn rotate(self, out: &mut [u8], payload: &[u8], power: usize) {
        self.swap_one(out, payload, power, [self.field.bytes.power(1), 1]);
    }

    /// The same for several payloads, with a power that rises by `step` from each to the next. `out` may lack
    /// the columns that [`unwrapped`](Self::unwrapped) gives.
    #[inline]
    pub fn rotate_each(self, out: RowsMut, payloads: Rows, powers: [usize; 2]) {
        self.swap_each(out, payloads, powers, [self.field.bytes.power(1), 1]);
    }

    /// The last columns of that result, for so many packed payloads. Past the planes that have wrapped, a payload has
    /// only moved, so such columns can be read where they are. There are none if the columns would be few, or are not all there.
    #[inline]
    pub fn unwrapped<'a>(
        self,
        payloads: &'a [u8],
        count: usize,
        [power, step]: [usize; 2],
    ) -> Rows<'a> {
        let (depth, highest) = (self.depth, power + (count - 1) * step);
        let start = (highest * depth).next_multiple_of(STRIPE);
        let (len, stride) = (self.width().saturating_sub(start), self.width() - step * depth);
        match payloads.get(start - power * depth..count * self.width() - highest * depth) {
            Some(bytes) if len > STRIPE && !self.is_compact => {
                Rows::strided(bytes, count, len, stride)
            }
            _ => Rows::packed(&[], count, 0),
        }
    }

    /// `out = y^(−power) · payload`, for a power below m.
    #[inline(never)]
    pub fn rotate_back(self, out: &mut [u8], payload: &[u8], power: usize) {
        self.swap_one(out, payload, self.field.degree - power, [1, self.field.bytes.power(254)]);
    }

    /// The same for several payloads, at least one, with a power that rises by `step` from each to the next.
    #[inline]
    pub fn rotate_each_back(self, out: RowsMut, payloads: Rows, [power, step]: [usize; 2]) {
        let lowest = self.field.degree - power - (payloads.count() - 1) * step;
        let factors = [1, self.field.bytes.power(254)];
        self.swap_each(out.reversed(), payloads.reversed(), [lowest, step], factors);
    }

    /// `out = y^exponent · payload`, for any exponent.
    #[inline(never)]
    pub fn times_power(self, out: &mut [u8], payload: &[u8], exponent: usize) {
        let ((scale, power), bytes) = (self.field.monomial(exponent), &self.field.bytes);
        let factors = [bytes.mul(scale, bytes.power(1)), scale];
        self.swap_one(out, payload, power, factors);
    }

    #[inline]
    fn swap_one(self, out: &mut [u8], payload: &[u8], moved: usize, factors: [u8; 2]) {
        let (out, payload) = (&mut out[..self.width()], &payload[..self.width()]);
        self.swap_each(RowsMut::single(out), Rows::single(payload), [moved, 0], factors);
    }

    /// Puts the last `moved` coordinates of the first payload before its others, and `step` more of each next one.
    /// Each of the two parts has a factor.
    #[inline(never)]
    fn swap_each(
        self,
        mut out: RowsMut,
        payloads: Rows,
        [moved, step]: [usize; 2],
        factors: [u8; 2],
    ) {
        let (m, depth) = (self.field.degree, self.depth);
        if self.is_compact {
            // Each element is a payload of depth one.
            for (at, payload) in payloads.iter().enumerate() {
                let (out, elements) =
                    (RowsMut::packed(out.row(at), depth, m), Rows::packed(payload, depth, m));
                self.field.planes(1).swap_each(out, elements, [moved + at * step, 0], factors);
            }
            return;
        }
        let pieces = [
            Piece { factor: factors[0], start: (m - moved) * depth, len: moved * depth },
            Piece { factor: factors[1], start: 0, len: out.as_rows().width() - moved * depth },
        ];
        self.field.bytes.splice(out, Splice { pieces, turn: step * depth }, payloads);
    }

    /// Writes a payload for each ℓ of these elements, which follow each other without padding.
    pub fn write_planes(self, payloads: &mut [u8], elements: &[u8]) {
        self.transpose_each(payloads, elements, [self.depth, self.field.degree]);
    }

    /// The reverse.
    pub fn write_elements(self, elements: &mut [u8], payloads: &[u8]) {
        self.transpose_each(elements, payloads, [self.field.degree, self.depth]);
    }

    fn transpose_each(self, out: &mut [u8], input: &[u8], [rows, columns]: [usize; 2]) {
        for (to, from) in out.chunks_exact_mut(self.width()).zip(input.chunks_exact(self.width())) {
            self.field
                .bytes
                .transpose(RowsMut::packed(to, columns, rows), Rows::packed(from, rows, columns));
        }
    }

    /// The element of a payload that belongs to the given interleaved row. Not inlined, since a copy of
    /// its loop in each caller would make the library much larger.
    #[inline(never)]
    pub fn element<const N: usize>(self, payload: &[u8], row: usize) -> [u8; N] {
        let mut element = [0; N];
        assert!(row < self.depth);
        let planes = payload[..self.width()].chunks_exact(self.depth);
        element.iter_mut().zip(planes).for_each(|(coordinate, plane)| *coordinate = plane[row]);
        element
    }

    /// Adds to that element.
    pub fn add_element(self, payload: &mut [u8], row: usize, element: &[u8]) {
        let mut at = row;
        for coordinate in &element[..self.field.degree] {
            payload[at] ^= coordinate;
            at += self.depth;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::{Field, Kummer};
    use crate::testing::{kummer, random_bytes, seeded};

    #[test]
    fn rotating_several_payloads_multiplies_each_element_by_its_power_of_y() {
        let (field, rng, mut read_in_place) = (kummer::<64>(45), &mut seeded(1), 0);
        let runs = [(1, [0, 1]), (24, [0, 1]), (8, [37, 1]), (5, [3, 3]), (15, [0, 3])];
        for (depth, (count, powers)) in
            [1, 7, 22, 100].into_iter().flat_map(|d| runs.map(|r| (d, r)))
        {
            let (planes, width) = (field.tables().planes(depth), 45 * depth);
            let payloads = random_bytes(rng, count * width);
            let (rows, back) =
                (Rows::packed(&payloads, count, width), planes.unwrapped(&payloads, count, powers));
            let (front, mut out) = (width - back.width(), vec![0; count * width]);
            planes.rotate_each(RowsMut::strided(&mut out, count, front, width), rows, powers);
            for (index, rotated) in out.chunks_mut(width).enumerate() {
                rotated[front..].copy_from_slice(back.row(index));
                let power = Kummer::monomial(powers[0] + index * powers[1]);
                let expected = |row| field.mul(power, planes.element(rows.row(index), row));
                assert!((0..depth).all(|row| planes.element(rotated, row) == expected(row)));
            }
            let mut again = vec![0; count * width];
            planes.rotate_each_back(
                RowsMut::packed(&mut again, count, width),
                Rows::packed(&out, count, width),
                powers,
            );
            assert_eq!(again, payloads);
            read_in_place += back.width();
        }
        assert!(read_in_place > 0);
    }
}
