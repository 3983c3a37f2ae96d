//! The checks, each with what it gives in the columns that are not yet solved.
//!
//! A *check* is a combination of packets whose coefficients cancel, and a packet's factor in it is that
//! one's *share*. What a check gives is the same combination of the packets' errors. A row holds the shares
//! and then the columns, so any combination of rows is a row too.
//!
//! To *erase* a packet, one row is made the only one with a share of it. The rows that are still *free* then
//! say whether the erased packets explain a column, and the others give their errors there.

use std::ops::Range;

use crate::error::Result;
use crate::field::{count_nonzero, first_nonzero, is_zero, merge_bits};
use crate::kernel::{Rows, RowsMut};
use crate::memory::{filled, with_room};
use crate::packet::format::{Codec, Shape};
use crate::packet::mend::allowance::Metered;
use crate::packet::mend::estimate::Estimate;

const VECTOR: usize = 64;

/// The size of a row that holds so many bytes: whole vectors for the kernels, with the byte that a sweep needs.
fn stride_for(bytes: usize) -> usize {
    (bytes + 1).next_multiple_of(VECTOR)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Free,
    /// The only row with a share of this packet.
    Packet(usize),
    /// The only row that is not zero in some column.
    Column,
}

pub struct Table {
    /// One for each role, and a spare one.
    rows: Vec<u8>,
    stride: usize,
    roles: Vec<Role>,
    /// The bytes of a row that are shares.
    shares: usize,
    /// For each byte of the columns: where it is in a string, and its bits that are not yet solved.
    pub places: Vec<u32>,
    pub open: Vec<u8>,
    /// A row with all the bits of each symbol at which some free row is not zero, as of the last survey.
    left: Vec<u8>,
    /// The shares in that row, when all rows are free.
    covered: Vec<u8>,
    pivot_row: Vec<u8>,
    factors: Vec<u8>,
}

impl Table {
    /// With room for so many checks, bytes of shares, and bytes of columns.
    pub fn new([checks, shares, columns]: [usize; 3]) -> Result<Self> {
        let stride = stride_for(shares + columns);
        Ok(Self {
            rows: with_room((checks + 1) * stride)?,
            stride: 0,
            roles: with_room(checks)?,
            shares: 0,
            places: with_room(columns)?,
            open: with_room(columns)?,
            left: filled(stride, 0)?,
            covered: with_room(shares)?,
            pivot_row: filled(stride, 0)?,
            factors: filled(2 * checks, 0)?,
        })
    }

    fn start(&mut self, checks: usize, shares: usize, columns: usize) {
        (self.shares, self.stride) = (shares, stride_for(shares + columns));
        self.rows.clear();
        self.rows.resize((checks + 1) * self.stride, 0);
        self.roles.clear();
        self.roles.resize(checks, Role::Free);
        self.places.clear();
        self.open.clear();
        self.covered.clear();
    }

    /// Applies the checks to some bytes of the strings, and keeps the columns in which one fails.
    pub fn fill(&mut self, codec: Metered, checks: Rows, strings: Rows, bytes: Range<usize>) {
        let (count, shares) = (checks.count(), strings.count() * codec.unit());
        self.start(count, shares, bytes.len());
        for (row, check) in self.rows.chunks_exact_mut(self.stride).zip(checks.iter()) {
            row[..shares].copy_from_slice(check);
        }
        self.open.resize(bytes.len(), u8::MAX);
        if count > 0 {
            let columns =
                RowsMut::strided(&mut self.rows[shares..], count, bytes.len(), self.stride);
            codec.charge_product([count, strings.count()], bytes.len());
            codec.combine(columns, checks, strings.columns(bytes.clone()));
        }
        self.survey(codec);
        self.covered.extend_from_slice(&self.left[..shares]);

        let (failing, mut next) = (&self.left[shares..][..bytes.len()], 0);
        self.open.clear();
        codec.charge_steps(bytes.len());
        while let Some(skipped) = first_nonzero(&failing[next..]) {
            let start = next + skipped;
            next = start + failing[start..].iter().take_while(|&&bits| bits != 0).count();
            self.places.extend((start..next).map(|at| (bytes.start + at) as u32));
            self.open.extend_from_slice(&failing[start..next]);
        }
        if self.places.len() < bytes.len() {
            codec.charge_steps(count * self.places.len() / 2);
            self.close_gaps(bytes.start);
            self.survey(codec);
        }
    }

    /// Moves the columns that have a place to the front of their row, and the rows together.
    fn close_gaps(&mut self, first_place: usize) {
        let (shares, used) = (self.shares, self.shares + self.places.len());
        let stride = stride_for(used);
        for index in 0..self.roles.len() {
            let (from, row) = (&self.rows[index * self.stride..], &mut self.pivot_row[..stride]);
            row[..shares].copy_from_slice(&from[..shares]);
            for (to, &place) in row[shares..].iter_mut().zip(&self.places) {
                *to = from[shares + place as usize - first_place];
            }
            row[used..].fill(0);
            self.rows[index * stride..][..stride].copy_from_slice(row);
        }
        self.stride = stride;
        self.rows.truncate((self.roles.len() + 1) * stride);
    }

    /// Becomes some columns of another table, with all rows free.
    pub fn copy_part(
        &mut self,
        whole: &Self,
        columns: impl ExactSizeIterator<Item = usize> + Clone,
    ) {
        let (count, shares) = (whole.roles.len(), whole.shares);
        self.start(count, shares, columns.len());
        let rows =
            self.rows.chunks_exact_mut(self.stride).zip(whole.rows.chunks_exact(whole.stride));
        for (row, from) in rows.take(count) {
            row[..shares].copy_from_slice(&from[..shares]);
            let from = &from[shares..];
            row[shares..].iter_mut().zip(columns.clone()).for_each(|(to, at)| *to = from[at]);
        }
        self.places.extend(columns.clone().map(|column| whole.places[column]));
        self.open.extend(columns.map(|column| whole.open[column]));
        self.covered.extend_from_slice(&whole.covered);
    }

    /// Learns what a part, which is these columns, has solved.
    pub fn take_back(&mut self, part: &Self, columns: impl Iterator<Item = usize>) {
        columns.zip(&part.open).for_each(|(column, &open)| self.open[column] = open);
    }

    /// The bytes of a string that are not solved.
    pub fn open_places(&self) -> impl Iterator<Item = usize> {
        let open = self.places.iter().zip(&self.open).filter(|&(_, &open)| open != 0);
        open.map(|(&at, _)| at as usize)
    }

    pub fn count_open(&self) -> usize {
        count_nonzero(&self.open)
    }

    /// Whether the damage is *dense*: in nearly every column.
    pub fn is_nearly_all_open(&self, shape: Shape) -> bool {
        4 * self.count_open() >= 3 * (shape.string_size() - shape.coefficients_size)
    }

    /// Whether these columns are all there, all open, and next to each other in a string.
    pub fn is_crowded(&self, columns: Range<usize>) -> bool {
        let places = self.places.get(columns.clone());
        places.is_some_and(|places| {
            (places[places.len() - 1] - places[0]) as usize == places.len() - 1
        }) && !self.open[columns].contains(&0)
    }

    pub fn checks(&self) -> usize {
        self.roles.len()
    }

    pub fn free(&self) -> usize {
        self.roles.iter().filter(|&&role| role == Role::Free).count()
    }

    /// The shares of each free row.
    pub fn free_checks(&self) -> impl Iterator<Item = &[u8]> {
        let rows = self.rows.chunks_exact(self.stride).zip(&self.roles);
        rows.filter(|&(_, &role)| role == Role::Free).map(|(row, _)| &row[..self.shares])
    }

    /// Gives the row that the packet took. `None` if no free row has a share of that packet.
    pub fn erase(&mut self, codec: Metered, packet: usize) -> Option<usize> {
        self.pivot(codec, 8 * packet * codec.unit(), Role::Packet(packet))
    }

    /// Spends a row on the first symbol that is left in a column, so that the free ones are zero there.
    pub fn absorb(&mut self, codec: Metered, column: usize) {
        self.pivot(codec, self.first_left(column), Role::Column);
    }

    /// Spends rows until the free ones are zero in the first so many columns. Needs a survey, and leaves one.
    pub fn absorb_first(&mut self, codec: Metered, columns: usize) {
        let (end, symbol_bits) = (8 * (self.shares + columns), codec.network.symbol_bits());
        while let Some(next) = first_nonzero(&self.unexplained()[..columns]) {
            // In garbage every symbol takes a row, so a survey is only made after a symbol that does not.
            for bit in (self.first_left(next)..end).step_by(symbol_bits) {
                let is_open = self.open[bit / 8 - self.shares] >> (bit % 8) & 1 != 0;
                if !is_open || self.pivot(codec, bit, Role::Column).is_none() {
                    break;
                }
            }
            self.survey(codec);
        }
    }

    /// The bit of a row at which a column's first unexplained symbol starts.
    fn first_left(&self, column: usize) -> usize {
        8 * (self.shares + column) + self.unexplained()[column].trailing_zeros() as usize
    }

    fn pivot(&mut self, codec: Metered, bit: usize, role: Role) -> Option<usize> {
        let (stride, count) = (self.stride, self.roles.len());
        codec.charge_pass((count / 3 + 8) * codec.unit(), stride);
        let symbol = |index: usize| codec.symbol_at(&self.rows[index * stride..], bit);
        let index = (0..count).rfind(|&at| self.roles[at] == Role::Free && symbol(at) != [0; 2])?;
        let (inverse, own) =
            (codec.invert_symbol(symbol(index)), index * stride..(index + 1) * stride);
        let row = &mut self.pivot_row[..stride];
        row.copy_from_slice(&self.rows[own.clone()]);
        codec.sweep((&mut self.rows, count), (bit, inverse), row, &mut self.factors);
        self.rows.copy_within(count * stride.., own.start);
        self.roles[index] = role;
        Some(index)
    }

    pub fn release(&mut self, row: usize) {
        self.roles[row] = Role::Free;
    }

    pub fn release_columns(&mut self) {
        let spent = self.roles.iter_mut().filter(|role| **role == Role::Column);
        spent.for_each(|role| *role = Role::Free);
    }

    pub fn release_all(&mut self) {
        self.roles.fill(Role::Free);
    }

    /// Looks at the free rows, for the calls below.
    pub fn survey(&mut self, codec: Metered) {
        codec.charge_pass(2 * self.free() / 3 + 8, self.stride);
        let left = &mut self.left[..self.stride];
        left.fill(0);
        for (row, &role) in self.rows.chunks_exact(self.stride).zip(&self.roles) {
            if role == Role::Free {
                for (bits, bytes) in
                    left.as_chunks_mut::<VECTOR>().0.iter_mut().zip(row.as_chunks::<VECTOR>().0)
                {
                    merge_bits(bits, bytes);
                }
            }
        }
        codec.fill_symbols(left);
        left[self.shares..].iter_mut().zip(&self.open).for_each(|(left, open)| *left &= open);
    }

    /// The bits of each column that are open, and that the free rows still fail at.
    pub fn unexplained(&self) -> &[u8] {
        &self.left[self.shares..][..self.open.len()]
    }

    /// The packets that have a share in some check, but not in a free one: errors in these packets explain what the
    /// other rows were spent on.
    pub fn implicated(&self, codec: &Codec) -> impl Iterator<Item = usize> {
        let packets = self.covered.iter().zip(&self.left).step_by(codec.unit()).enumerate();
        packets
            .filter_map(|(packet, (&covered, &left))| (covered != 0 && left == 0).then_some(packet))
    }

    /// How many packets are implicated.
    pub fn count_implicated(&self, codec: &Codec) -> usize {
        (count_nonzero(&self.covered) - count_nonzero(&self.left[..self.shares])) / codec.unit()
    }

    /// Takes the errors of the erased packets out of the estimate, where they explain a column. Says whether
    /// there was one.
    pub fn solve(&mut self, estimate: &mut Estimate) -> bool {
        let solved = &mut self.pivot_row[..self.open.len()];
        for ((solved, open), &left) in
            solved.iter_mut().zip(&mut self.open).zip(&self.left[self.shares..])
        {
            (*solved, *open) = (*open & !left, *open & left);
        }
        if is_zero(solved) {
            return false;
        }
        for (row, &role) in self.rows.chunks_exact(self.stride).zip(&self.roles) {
            let Role::Packet(packet) = role else { continue };
            estimate.labels[packet] = false;
            let (string, values, mut next) = (estimate.row_mut(packet), &row[self.shares..], 0);
            while let Some(skipped) = first_nonzero(&solved[next..]) {
                next += skipped;
                while next < solved.len() && solved[next] != 0 {
                    string[self.places[next] as usize] ^= values[next] & solved[next];
                    next += 1;
                }
            }
        }
        true
    }
}
