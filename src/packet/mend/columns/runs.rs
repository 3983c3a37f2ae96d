//! Solves runs of columns in which the same few packets are wrong, as they are in a burst or a fade.
//!
//! If t packets are wrong there, the columns span t dimensions, and the shares of just the t packets lie in
//! that span (Metzner and Kapturowski). So rows are spent on columns until as many packets are implicated.
//! Packets that were wrong in the solved columns nearby are erased first, which takes no columns at all.

use super::table::Table;
use super::work::Work;
use crate::codes::reed_solomon::LONGEST_WORD;
use crate::error::Result;
use crate::field::first_nonzero;
use crate::memory::with_room;

/// The columns that are looked at together, in bytes.
pub const PART: usize = 64;
/// How far to each side a column's neighbours reach, in symbols or bytes.
const REACH: usize = 4;
/// A column that is left over among solved ones asks further too, where the edge of a fade has fewer errors.
const FAR: usize = 32;
/// If the suspects leave more columns than this to absorb, they were the wrong packets, and a run is the better way.
const BESIDE_SUSPECTS: usize = 5;

pub struct Runs {
    pub part: Table,
    /// Packets, each with its wrong bytes among the neighbours, the worst first.
    suspects: Vec<(usize, usize)>,
    culprits: Vec<usize>,
}

impl Runs {
    /// The sizes are those of the table.
    pub fn new([checks, shares, _]: [usize; 3]) -> Result<Self> {
        let part = Table::new([checks, shares, (PART + 2 * checks + 2).max(2 * LONGEST_WORD)])?;
        Ok(Self { part, suspects: with_room(shares)?, culprits: with_room(shares)? })
    }

    /// Dense damage may be a wrong coefficient. So once runs are solved, the columns between the runs wait for the next
    /// round, when that packet may be mended and they are quickly solved together.
    pub fn solve(&mut self, work: &mut Work, table: &mut Table) -> bool {
        let is_dense = table.is_nearly_all_open(work.codec.shape);
        let (unit, reach) = (work.codec.unit(), REACH * work.codec.unit());
        // After a failure, the next columns would have nearly the same neighbours, or start nearly the same run.
        let (mut next, mut next_place, mut next_run, mut solved) = (0, 0, 0, false);
        if table.checks() <= work.checks_to_confirm(1) {
            return false;
        }
        while let Some(skipped) = first_nonzero(&table.open[next..])
            && !work.codec.is_spent()
        {
            let (column, place) = (next + skipped, table.places[next + skipped] as usize);
            next = column + unit;
            let is_crowded = table.is_crowded(column..column + reach);
            if !is_crowded && is_dense && solved {
                continue;
            }
            let is_inside =
                is_crowded && table.is_crowded(column.saturating_sub(reach)..column + 1);
            if !is_inside && place >= next_place {
                let reaches =
                    if is_crowded || table.checks() < 6 { &[REACH][..] } else { &[REACH, FAR] };
                let explains = |&reach| {
                    self.suspect_neighbours(work, place, reach * unit);
                    !self.suspects.is_empty() && self.explain(work, table, column)
                };
                if reaches.iter().any(explains) {
                    solved = true;
                    continue;
                }
                next_place = place + REACH;
            }
            if is_crowded && column >= next_run {
                self.suspects.clear();
                if self.explain(work, table, column) {
                    solved = true;
                } else {
                    next_run = column + PART / 4 + table.checks();
                }
            }
        }
        solved
    }

    /// Takes the packets that were wrong more than once near this place, the worst first.
    fn suspect_neighbours(&mut self, work: &Work, place: usize, reach: usize) {
        let unit = work.codec.unit();
        let near = place.saturating_sub(reach)..work.size().min(place + unit + reach);
        let [received, mended] =
            [work.received, work.estimate.rows()].map(|rows| rows.columns(near.clone()));
        work.codec.charge_steps(work.packets() * (4 + near.len() / 4));
        self.suspects.clear();
        for (packet, (received, mended)) in received.iter().zip(mended.iter()).enumerate() {
            if received != mended {
                let wrong = received.iter().zip(mended).filter(|(a, b)| a != b).count();
                if wrong > unit {
                    let place = self.suspects.partition_point(|&(_, other)| other >= wrong);
                    self.suspects.insert(place, (packet, wrong));
                }
            }
        }
    }

    /// Finds packets that explain this column, from the suspects on, and solves all that they explain nearby.
    fn explain(&mut self, work: &mut Work, table: &mut Table, column: usize) -> bool {
        let (codec, spare) = (work.codec, work.checks_to_confirm(1));
        let first = column.saturating_sub(PART / 4);
        let end = table.open.len().min(first + PART + table.checks() / 16 * 16 * codec.unit());
        let (part, start) = (&mut self.part, column - first);
        let most = if self.suspects.is_empty() { part.checks() } else { BESIDE_SUSPECTS };
        codec.charge_pass(4 * table.checks(), end - first);
        part.copy_part(table, first..end);
        self.suspects.truncate(part.checks() - spare);
        self.suspects.retain(|&(packet, _)| part.erase(codec, packet).is_some());
        loop {
            part.survey(codec);
            let (left, spent) = (part.unexplained(), part.checks() - part.free());
            if left[start] == 0 && part.count_implicated(&codec) == spent {
                break;
            }
            let next = first_nonzero(&left[start..]).map(|skipped| start + skipped);
            let may_absorb = part.free() > spare && spent - self.suspects.len() < most;
            match next.or_else(|| first_nonzero(left)).filter(|_| may_absorb) {
                Some(next) => part.absorb(codec, next),
                None => return false,
            }
        }

        self.culprits.clear();
        self.culprits.extend(part.implicated(&codec));
        self.culprits.retain(|&packet| self.suspects.iter().all(|&(suspect, _)| suspect != packet));
        part.release_columns();
        if !self.culprits.iter().all(|&culprit| part.erase(codec, culprit).is_some()) {
            return false;
        }
        part.survey(codec);
        let solved = part.solve(work.estimate);
        table.take_back(part, first..);
        solved
    }
}
