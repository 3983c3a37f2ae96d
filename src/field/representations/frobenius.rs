//! Powers of the Frobenius map in a polynomial basis, where they are not free.
//!
//! Each is linear over the scalars, so it can be tabulated. A field has tables for the powers of
//! two, from which any power is put together; a ring adds those of its θ and θ⁻¹.

use crate::error::Result;
use crate::field::Coordinates;
use crate::field::dynamic::Representation;
use crate::memory::{Shared, copied, filled, with_room};

/// The tables that a field has, by power.
pub struct Tables<T>(Shared<Vec<Option<Table<T>>>>);

type Table<T> = Shared<Vec<T>>;

impl<T> Tables<T> {
    pub fn none(degree: usize) -> Result<Self> {
        Ok(Self(Shared::new(filled(degree, None)?)?))
    }

    fn add(&mut self, power: usize, table: Vec<T>) -> Result {
        let mut tables = copied(&self.0)?;
        tables[power] = Some(Shared::new(table)?);
        self.0 = Shared::new(tables)?;
        Ok(())
    }

    /// Calls `apply` with powers that add up to this one, each with its table if it has one.
    #[inline]
    pub fn split(&self, mut power: usize, mut apply: impl FnMut(usize, Option<&[T]>)) {
        while power > 0 {
            let part = if self.0[power].is_some() { power } else { 1 << power.ilog2() };
            apply(part, self.0[part].as_deref().map(Vec::as_slice));
            power -= part;
        }
    }
}

impl<T> Clone for Tables<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// A field that keeps such tables.
pub trait Tabulating: Coordinates + Clone {
    type Entry: Send + Sync;

    fn tables(&mut self) -> &mut Tables<Self::Entry>;

    /// Whether `frobenius` does better with a table for this power than without.
    fn wants_table(&self, _power: usize) -> bool {
        true
    }

    /// The table of the automorphism that maps y^i to `images[i]`.
    fn table(&self, images: Vec<Self::Element>) -> Result<Vec<Self::Entry>>;

    /// Tabulates these powers too.
    fn add_tables(&mut self, powers: &mut dyn Iterator<Item = usize>) -> Result {
        let m = self.degree();
        for power in powers.map(|power| power % m) {
            if power > 0 && self.wants_table(power) && self.tables().0[power].is_none() {
                let (y, mut images) = (self.conjugate_of_y(power), with_room(m)?);
                let powers = std::iter::successors(Some(self.one()), |&a| Some(self.mul(a, y)));
                images.extend(powers.take(m));
                let table = self.table(images)?;
                self.tables().add(power, table)?;
            }
        }
        Ok(())
    }

    /// Makes the field ready for use, with tables for the powers of two and for the inverse map.
    fn add_basic_tables(&mut self) -> Result {
        self.add_tables(&mut basic_powers(self.degree(), size_of::<Self::Element>()))
    }

    /// y^(q^power), from the tables of lower powers alone.
    fn conjugate_of_y(&self, power: usize) -> Self::Element {
        let mut y = [self.raise_to_q(self.monomial(1))];
        self.frobenius(&mut y, power - 1);
        y[0]
    }
}

fn basic_powers(m: usize, element_size: usize) -> impl Iterator<Item = usize> {
    let doublings = (0..usize::BITS).map(|bit| 1 << bit).take_while(move |&power| power < m);
    // With elements of one word, a table for every power is small.
    let all = 1..if element_size <= 8 { m } else { 0 };
    doublings.chain([m - 1]).chain(all)
}

impl<F: Tabulating> Representation for F {
    fn tuned_for(&self, powers: [usize; 2]) -> Result<Self> {
        let mut tuned = self.clone();
        tuned.add_tables(&mut powers.into_iter())?;
        Ok(tuned)
    }
}
