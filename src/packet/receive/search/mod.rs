//! The search: every way to a set of packets that decodes, in the order in which they are tried.

mod guesses;
mod offer;
mod subsets;
#[cfg(test)]
mod tests;

use guesses::Guesses;
pub use offer::Goal;

use super::store::{Due, Store};
use super::workspace::Workspace;
use crate::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The parity on all packets, damaged ones too. This step goes first because it is sure within its bounds, where a
    /// part of the packets may be a crafted generation.
    AsReceived,
    /// The parity on the clean packets. So a damaged packet is never worse than a dropped one.
    Clean,
    /// The latest packets that are clean, that their guard has mended alone, or in which the trap has cancelled corruption.
    Cleaned,
    /// The guard mends packets together that are wrong in the same columns.
    Together,
    /// Each column is taken from the packets that are good there.
    Columns,
    /// The trap again, on the packets without the last hop's errors.
    TrapAfterColumns,
    /// The latest clean packets with some left out, in case the ones left out are not as clean as they seem.
    Subsets,
}

const SURE: [Step; 2] = [Step::AsReceived, Step::Clean];
/// The first costs about one decode. The others draw on the allowance.
const GUESSES: [Step; 5] =
    [Step::Cleaned, Step::Together, Step::Columns, Step::TrapAfterColumns, Step::Subsets];

/// Makes the search that is due, and gives the step that has ended it.
pub fn search(
    store: &mut Store,
    work: &mut Workspace,
    goal: &mut dyn Goal,
) -> Result<Option<Step>> {
    work.turn_to(store.generation());
    let then = match store.due {
        Due::Search => Due::FullSearch,
        Due::FullSearch => {
            store.allowance.refill();
            work.draft.clear();
            Due::NothingMore
        }
        Due::Nothing => {
            store.due = Due::FullSearch;
            return Ok(None);
        }
        Due::NothingMore => return Ok(None),
    };
    let found = try_steps(store, work, goal, |_| true)?;
    store.due = then;
    store.note_search(found.is_some());
    Ok(found)
}

fn try_steps(
    store: &mut Store,
    work: &mut Workspace,
    goal: &mut dyn Goal,
    is_wanted: impl Fn(&Step) -> bool,
) -> Result<Option<Step>> {
    let counts = store.counts;
    for step in SURE.into_iter().filter(&is_wanted) {
        let is_found = match (step, &mut store.as_received, &mut work.as_received) {
            (Step::Clean, ..) => goal.judge(&mut store.clean, &mut work.clean)?,
            (_, Some(all), Some(decoder)) => counts.damaged() > 0 && goal.judge(all, decoder)?,
            _ => false,
        };
        if is_found {
            return Ok(Some(step));
        }
    }

    // A place confirms a guess by itself, so for datagrams a refusal is reason enough to doubt the clean packets.
    let doubts_clean =
        store.has_conflict || work.clean.has_failed && goal.missing_places().is_some();
    if counts.damaged() == 0 && !doubts_clean {
        return Ok(None);
    }
    let mut guesses = Guesses::start(store, work, goal);
    for step in GUESSES.into_iter().filter(&is_wanted) {
        let is_found = match step {
            Step::Cleaned => counts.damaged() > counts.given_up && guesses.cleaned()?,
            Step::Together => counts.given_up > 0 && guesses.together()?,
            Step::Columns => guesses.columns()?,
            Step::TrapAfterColumns => guesses.trap_after_columns()?,
            _ => doubts_clean && guesses.subsets()?,
        };
        if is_found {
            store.counts = guesses.counts;
            return Ok(Some(step));
        }
    }
    Ok(None)
}
