//! Tells dense damage from sparse damage, by the columns of the checks.
//!
//! A column of the c checks is a vector of c bytes, and zero if that byte is right in every packet.
//! If h packets are wrong throughout, as a bad coefficient makes them, such columns lie in one
//! subspace of dimension h instead. A few columns show it: taken in turn, the first that depends on
//! the others does so on just those that are clean.

use crate::error::Result;
use crate::field::Gf256;
use crate::kernel::Rows;
use crate::linalg::Echelon;
use crate::packet::space::Checks;

const MOST: usize = Checks::MOST;
/// The columns on which a subspace is tried. At least an eighth must lie in it.
const WITNESSES: usize = 64;

/// Some columns: `count` of them, from `first` on, `step` apart.
#[derive(Clone, Copy)]
pub struct Columns {
    pub first: usize,
    pub step: usize,
    pub count: usize,
}

impl Columns {
    /// Goes through all of them in an order that jumps about, since damage comes in bursts.
    fn scattered(self) -> impl Iterator<Item = usize> {
        /// A prime above any count, so that its multiples meet every remainder.
        const PRIME: usize = 2_654_435_761;
        let jump = PRIME % self.count;
        let next = move |&index: &usize| {
            Some(index + jump - if index + jump < self.count { 0 } else { self.count })
        };
        std::iter::successors(Some(0), next)
            .take(self.count)
            .map(move |index| self.first + index * self.step)
    }
}

fn column(checks: Rows, at: usize) -> [u8; MOST] {
    let mut column = [0; MOST];
    column.iter_mut().zip(checks.iter()).for_each(|(byte, check)| *byte = check[at]);
    column
}

pub struct DenseFinder {
    best: Echelon,
    candidate: Echelon,
    /// Columns, and which combination of those taken each is.
    taken: Echelon,
}

impl DenseFinder {
    pub fn new() -> Result<Self> {
        let [best, candidate] = [(); 2].map(|()| Echelon::new(MOST, MOST, 0));
        Ok(Self { best: best?, candidate: candidate?, taken: Echelon::new(MOST, MOST, MOST)? })
    }

    /// The subspace of the clean columns, if it is less than everything and shows in so many tries.
    pub fn find(
        &mut self,
        bytes: &Gf256,
        checks: Rows,
        columns: Columns,
        tries: usize,
    ) -> Option<&mut Echelon> {
        let witnesses = || columns.scattered().take(WITNESSES);
        let enough = columns.count.min(WITNESSES).div_ceil(8);
        self.best.clear();
        if witnesses()
            .filter(|&at| checks.iter().all(|check| check[at] == 0))
            .nth(enough - 1)
            .is_some()
        {
            return Some(&mut self.best);
        }
        let (mut least, mut fresh) =
            (checks.count(), columns.scattered().map(|at| column(checks, at)));
        for _ in 0..tries {
            if self.next_candidate(bytes, &mut fresh, least).is_none() {
                continue;
            }
            let inside = witnesses()
                .filter(|&at| contains(&mut self.candidate, bytes, &column(checks, at)))
                .count();
            // It was made to hold one more column than its dimension, and may hold a few by chance.
            let own = self.candidate.rank() + 1;
            if inside >= enough.max(own + (columns.count.saturating_sub(own) / 3).clamp(1, 4)) {
                least = self.candidate.rank();
                std::mem::swap(&mut self.best, &mut self.candidate);
            }
        }
        (least < checks.count()).then_some(&mut self.best)
    }

    /// Takes columns until one depends on the others, and makes their span the candidate if they are
    /// fewer than `limit`.
    fn next_candidate(
        &mut self,
        bytes: &Gf256,
        fresh: &mut impl Iterator<Item = [u8; MOST]>,
        limit: usize,
    ) -> Option<()> {
        let mut columns = [[0; MOST]; MOST];
        self.taken.clear();
        let combination = loop {
            let (index, column) = (self.taken.rank(), fresh.next()?);
            let (head, tail) = self.taken.candidate();
            head.copy_from_slice(&column);
            if index < MOST {
                (columns[index], tail[index]) = (column, 1);
            }
            match self.taken.reduce(bytes) {
                Some(combination) => break &combination[..index],
                None => self.taken.keep(bytes),
            }
        };
        let used = || columns.iter().zip(combination).filter(|&(_, &factor)| factor != 0);
        if used().count() >= limit {
            return None;
        }
        self.candidate.clear();
        for (column, _) in used() {
            if !contains(&mut self.candidate, bytes, column) {
                self.candidate.keep(bytes);
            }
        }
        Some(())
    }
}

fn contains(span: &mut Echelon, bytes: &Gf256, column: &[u8; MOST]) -> bool {
    span.candidate().0.copy_from_slice(column);
    span.reduce(bytes).is_some()
}
