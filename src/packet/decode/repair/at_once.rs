//! The way for more than k packets that nothing is known about yet: syndromes, the key equation on a
//! sample, and a correction of the whole.

use super::job::Job;
use super::key_equation::{Finding, KeyEquation};
use super::locations::RootFinder;
use super::sample::Sample;
use super::word::Word;
use crate::error::Result;

/// Makes the word a codeword, and gives the number of errors that it took, if it finds one. It first hopes
/// for no errors, and then for few.
pub fn decode<const N: usize>(
    job: Job<N>,
    word: &mut Word<N>,
    sample: &mut Sample,
    equation: &mut KeyEquation<N>,
    finder: &mut RootFinder<N>,
) -> Result<Option<usize>> {
    let (space, extra, r) = (job.space, job.space.extra(), job.shape().parity_positions);
    if extra.count() > 0 {
        word.read(job, r);
    } else if word.fill_in(job, space.empty_slots())? {
        return Ok(Some(0));
    }

    sample.clear();
    extra.rows().iter().for_each(|row| sample.note(row));
    // One by one, since the first often shows every row, and the others are then not read.
    word.syndromes.chunks_exact(job.shape().width()).for_each(|syndrome| sample.note(syndrome));
    sample.grow_to(extra.count().div_ceil(space.spare()).max(1));
    loop {
        let (rows, surplus) = (sample.len(), space.surplus());
        let finding = if know_extra_rows(job, sample, equation)? {
            equation.take_rows(job, &word.syndromes, sample.rows())?;
            equation.locate(job, |index| extra_row(job, sample, index), finder)?
        } else {
            Finding::Unclear
        };
        let grown = match finding {
            Finding::TooMuchDamage => false,
            // It triples, but skips a step that would be half as dear as the widest.
            Finding::Unclear => {
                sample.grow_to(if 6 * rows > surplus { surplus } else { 3 * rows })
                    || sample.len() > rows
            }
            Finding::Located(located) => {
                let is_codeword = match extra.count() {
                    0 => word.remove(job, located.unknown)?,
                    _ => word.correct(job, located)?,
                };
                if is_codeword {
                    return Ok(Some(located.unknown.len() - space.erasures()));
                }
                let grown = sample.take_failed(&word.syndromes, surplus);
                word.read(job, r);
                grown
            }
        };
        if !grown {
            return Ok(None);
        }
    }
}

/// Whether the extra rows alone take more than r checks of some interleaved row. Further rows in the sample
/// could only share that burden if they showed the same errors, and it has as many as there are errors.
pub fn is_overwhelmed<const N: usize>(
    job: Job<N>,
    sample: &mut Sample,
    equation: &mut KeyEquation<N>,
) -> Result<bool> {
    let extra = job.space.extra();
    sample.clear();
    extra.rows().iter().for_each(|row| sample.note(row));
    sample.take_bytes(extra.pivots());
    sample.grow_to(extra.count());
    know_extra_rows(job, sample, equation)?;
    Ok(equation.checks_taken() > job.shape().parity_positions)
}

/// Says whether the sample tells them apart. If not, it takes rows that do.
fn know_extra_rows<const N: usize>(
    job: Job<N>,
    sample: &mut Sample,
    equation: &mut KeyEquation<N>,
) -> Result<bool> {
    let extra = job.space.extra();
    let alike =
        equation.know(job, [extra.count(), sample.len()], |index| extra_row(job, sample, index))?;
    Ok(alike.inspect(|&index| sample.take_bytes(&extra.pivots()[..=index])).is_none())
}

fn extra_row<const N: usize>(
    job: Job<N>,
    sample: &Sample,
    index: usize,
) -> impl Iterator<Item = [u8; N]> {
    sample.elements(job.codec().planes(), job.space.extra().rows().row(index))
}
