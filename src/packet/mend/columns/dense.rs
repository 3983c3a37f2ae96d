//! Gets rid of damage that is in every column, if no run can tell which packets the damage is in. That happens if a relay
//! has mixed it in, or if two packets are wrong in the same coefficient, so that their errors are multiples of
//! each other.

use super::runs::PART;
use super::table::Table;
use super::work::Work;
use crate::field::{count_nonzero, first_nonzero};

/// How many stretches of a packet are looked at.
const SEARCHES: usize = 8;
/// The subspace of dense damage holds at least one column in so many.
const SHARE: usize = 8;

/// Looks for a subspace that holds many columns all over the packet, and spends the table's rows on that.
pub fn find(work: &Work, table: &mut Table, part: &mut Table) -> bool {
    let (codec, open) = (work.codec, table.count_open());
    for search in (0..SEARCHES).take_while(|_| !codec.is_spent()) {
        let first =
            (search * table.open.len().saturating_sub(PART) / SEARCHES) & !(codec.unit() - 1);
        part.copy_part(table, first..table.open.len().min(first + PART));
        // The columns that were absorbed may have sparse damage too. The columns that then depend on them have none.
        let Some(dependent) = absorb_until_many_depend(work, part) else { continue };
        table.survey(codec);
        for column in (0..PART).filter(|column| dependent >> column & 1 == 1) {
            while table.unexplained()[first + column] != 0 {
                table.absorb(codec, first + column);
                table.survey(codec);
            }
        }
        if table.free() > 0 && SHARE * (open - count_nonzero(table.unexplained())) >= open {
            unmask_twins(work, table);
            return true;
        }
        table.release_all();
    }
    false
}

/// Gives a bit for each dependent column.
fn absorb_until_many_depend(work: &Work, part: &mut Table) -> Option<u64> {
    let mut absorbed = 0;
    part.survey(work.codec);
    while part.free() > 1 {
        let next = first_nonzero(part.unexplained())?;
        absorbed |= ((1 << work.codec.unit()) - 1) << next;
        part.absorb(work.codec, next);
        part.survey(work.codec);
        let columns = part.open.iter().zip(part.unexplained());
        let explained =
            columns.rfold(0, |bits, (&open, &left)| bits << 1 | u64::from(open != 0 && left == 0));
        if SHARE * (explained & !absorbed).count_ones() as usize >= part.open.len() {
            return Some(explained & !absorbed);
        }
    }
    None
}

/// Two packets that hide each other have, in the free rows, shares that are multiples of each other. Erasing
/// one costs a check, and implicates both.
fn unmask_twins(work: &Work, table: &mut Table) {
    let (codec, packets) = (work.codec, work.packets());
    for packet in 0..packets {
        let implicated = table.count_implicated(&codec);
        let is_traced = implicated >= table.checks() - table.free();
        if is_traced || table.free() <= work.checks_to_confirm(packets * packets) {
            return;
        }
        let Some(row) = table.erase(codec, packet) else { continue };
        table.survey(codec);
        if table.count_implicated(&codec) < implicated + 2 {
            table.release(row);
            table.survey(codec);
        }
    }
}
