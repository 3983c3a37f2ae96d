//! Looks at a few stretches of columns, to tell whether a search of all could get anywhere.
//!
//! A stretch is *blocked* if none of its columns is clean, and the columns at each end, one more than there are checks,
//! span all the checks. Then as many packets are wrong there, and nothing can be solved until more have come. One
//! end alone may just be where one burst gives way to another.

use super::checks::Checks;
use super::table::Table;
use super::work::Work;
use crate::packet::format::Shape;

/// The fewest bytes in a stretch. Bit errors can hit a shorter stretch in every column, and still leave much to solve.
const SHORTEST: usize = 32;
/// In a table of all columns, one stretch stands for so many bytes. A long packet has no more than so many of them.
const SPACING: usize = 64;
const MOST_STRETCHES: usize = 32;
/// The stretches that are looked at before there is such a table.
const GLANCES: usize = 3;

/// Whether a few stretches are all blocked, as with much garbage. This needs no table of all columns.
pub fn all_blocked(work: &Work, checks: &Checks, part: &mut Table) -> bool {
    let (codec, checks) = (work.codec, checks.rows(&work.codec));
    let (unit, head, end) = (codec.unit(), codec.coefficients_size(), end(work, checks.count()));
    let len = SHORTEST.max(end + SHORTEST / 2);
    let Some(room) = work.size().checked_sub(head + len) else { return false };
    // The glances go elsewhere after each packet.
    (0..GLANCES).all(|glance| {
        let start = head + (4 * glance + work.packets() % 4) * room / (4 * GLANCES) / unit * unit;
        part.fill(codec, checks, work.estimate.rows(), start..start + len);
        part.is_crowded(0..len) && spans_all(work, part, end)
    })
}

/// Whether more bytes are blocked than the guard and the parity could make up for.
pub fn too_many_blocked(work: &Work, table: &Table, part: &mut Table) -> bool {
    let (shape, end, unit) = (work.codec.shape, end(work, table.checks()), work.codec.unit());
    let (len, spacing) =
        (SHORTEST.max(2 * end), SPACING.max(work.size() / MOST_STRETCHES / unit * unit));
    let mut blocked = (0..table.open.len()).step_by(spacing).filter(|&first| {
        table.is_crowded(first..first + len)
            && [first, first + len - end].into_iter().all(|first| {
                part.copy_part(table, first..first + end);
                part.survey(work.codec);
                spans_all(work, part, end)
            })
    });
    blocked.nth(1 + (shape.guard_size + left_to_parity(shape)) / spacing).is_some()
}

/// The most unsolved bytes that the parity can take: r columns of each interleaved row.
pub fn left_to_parity(shape: Shape) -> usize {
    shape.depth * shape.parity_positions * shape.parts
}

/// The bytes at an end of a stretch.
fn end(work: &Work, checks: usize) -> usize {
    (checks * work.codec.network.symbol_bits()).div_ceil(8) + work.codec.unit()
}

fn spans_all(work: &Work, part: &mut Table, columns: usize) -> bool {
    part.absorb_first(work.codec, columns);
    part.free() == 0
}
