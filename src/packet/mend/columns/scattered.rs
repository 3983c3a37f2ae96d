//! Solves columns whose errors have nothing to do with their neighbours', as bit errors do not.

use super::table::Table;
use super::work::Work;

/// How many sets of packets are erased on trial.
const TRIALS: usize = 8;
/// Each prime above a window's room steps through all its packets, in an order of its own.
const STEPS: [usize; TRIALS] = [1, 1153, 1279, 1409, 1543, 1667, 1801, 1931];

/// Solves the columns in which one packet is wrong, beside any that are erased already.
pub fn lone_errors(work: &mut Work, table: &mut Table) -> bool {
    if table.free() <= work.checks_to_confirm(work.packets()) {
        return false;
    }
    table.survey(work.codec);
    let (implicated, mut solved) = (table.count_implicated(&work.codec), false);
    for packet in (0..work.packets()).rev() {
        if table.count_open() == 0 || work.codec.is_spent() {
            break;
        }
        let Some(row) = table.erase(work.codec, packet) else { continue };
        table.survey(work.codec);
        // The checks cannot tell apart two packets whose shares are multiples of each other.
        solved |=
            table.count_implicated(&work.codec) == implicated + 1 && table.solve(work.estimate);
        table.release(row);
    }
    solved
}

/// With checks to spare, erases as many packets as possible, in the hope that they hold all of a column's errors
/// but one. The oldest go first, which also gets rid of a bad start.
pub fn by_trial(work: &mut Work, table: &mut Table) -> bool {
    let (packets, mut solved) = (work.packets(), false);
    let kept = 1 + work.checks_to_confirm(packets * TRIALS);
    // With fewer, a trial would hardly ever succeed.
    if table.checks() < kept + packets.div_ceil(4) {
        return false;
    }
    for (trial, step) in STEPS.into_iter().enumerate() {
        if table.count_open() == 0 || work.codec.is_spent() {
            break;
        }
        for turn in 0..packets {
            if table.free() > kept {
                table.erase(work.codec, (trial * packets / TRIALS + turn * step) % packets);
            }
        }
        table.survey(work.codec);
        // If they explain another packet's errors too, the erased packets may be taken for that one.
        if table.count_implicated(&work.codec) == table.checks() - table.free() {
            solved |= table.solve(work.estimate);
            solved |= lone_errors(work, table);
        }
        table.release_all();
    }
    solved
}
