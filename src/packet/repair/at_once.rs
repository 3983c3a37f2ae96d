//! The way for more than k packets that nothing is known about yet: syndromes, the key equation on a
//! sample, and a correction of the whole.

use super::key_equation::Finding;
use super::{Job, Tools};
use crate::error::Result;
use crate::memory::carve;

/// Writes a codeword, and gives the number of errors that it took, if it finds one. Unless an
/// attempt has failed before, it first hopes for no errors, and then for few.
pub fn decode<const N: usize>(
    job: Job<N>,
    word: &mut [u8],
    tools: &mut Tools<N>,
    failed_before: bool,
) -> Result<Option<usize>> {
    let (space, extra, r) = (job.space, job.space.extra(), job.shape().parity_positions);
    if extra.count() > 0 || failed_before {
        tools.start(job, word, r);
    } else if tools.fill_in(job, word, space.empty_slots())? {
        return Ok(Some(0));
    }

    tools.sample.clear();
    extra.rows().iter().for_each(|row| tools.sample.note(row));
    tools.sample.note(&tools.corrector.syndromes);
    let fewest = extra.count().div_ceil(space.spare()).max(1);
    tools.sample.grow_to(if failed_before { job.surplus() } else { fewest });
    tools.key_equation.prepare(job, &mut tools.corrector.basis)?;
    loop {
        let (rows, surplus) = (tools.sample.len(), job.surplus());
        if rows > tools.most_rows {
            return Ok(None);
        }
        let grown = match locate(job, tools)? {
            Finding::TooMuchDamage => false,
            Finding::Unclear => {
                tools.sample.grow_to(surplus.min(2 * rows)) || tools.sample.len() > rows
            }
            Finding::Located if tools.correct(job, word, extra.count() > 0)? => {
                return Ok(Some(tools.locations.unknown.len() - space.erasures()));
            }
            Finding::Located => {
                let grown = tools.sample.take_failed(&tools.corrector.syndromes, surplus);
                tools.start(job, word, r);
                grown
            }
        };
        if !grown {
            return Ok(None);
        }
    }
}

fn locate<const N: usize>(job: Job<N>, tools: &mut Tools<N>) -> Result<Finding> {
    tools.make_room_for_sample(job.codec())?;
    let Tools { sample, basis, key_equation, corrector, locations, scratch, .. } = tools;
    let (planes, extra, mut scratch) = (job.codec().planes(), job.space.extra(), &mut scratch[..]);
    basis.reset((0..sample.len()).map(|_| 0))?;
    for (index, row) in extra.rows().iter().enumerate() {
        if !basis.push(job.ring, sample.elements(planes, row))? {
            // The sample does not tell this row from the earlier ones. Their pivots do.
            sample.take_bytes(&extra.pivots()[..=index]);
            return Ok(Finding::Unclear);
        }
    }
    let filtered = carve(&mut scratch, job.space.spare() * sample.len());
    key_equation.remove_erasures(job, (&corrector.syndromes, sample.rows()), filtered)?;
    let extra_row = |index| sample.elements(planes, extra.rows().row(index));
    key_equation.locate(job, filtered, (basis, extra_row), (locations, scratch))
}
