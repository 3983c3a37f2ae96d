//! From the received space to a codeword: locate in a sample, correct the whole, and widen the
//! sample until the two agree or the damage is shown to be too much.
//!
//! Every check of every interleaved row must hold before the checksum is asked. The checksum alone
//! would accept another generation whose data differs in fewer packets than the code can correct.

mod correct;
mod extra_filter;
mod locate;
mod sample;

use crate::error::Result;
use crate::field::Kummer;
use crate::packet::format::Codec;
use crate::packet::space::Space;
use crate::skew::{NewtonBasis, Ring};
use correct::Corrector;
use locate::{Evidence, Finding, Locator};
use sample::Sample;

/// How a received space differs from the one that was sent, in dimensions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Damage {
    /// Sent, and not in the received space.
    pub lost: usize,
    /// In the received space, and not sent.
    pub corrupt: usize,
}

pub enum Outcome {
    Codeword(Damage),
    NotYet,
    /// The extra rows are beyond the code, even should every clean packet arrive.
    Never,
}

/// A [`Repairer`] for whichever size of element the codec needs.
pub trait Repair: Send {
    /// Forgets all that it has worked out.
    fn reset(&mut self);

    /// Writes the codeword, if there is one, into `word`. The received space is settled, unless it
    /// has more than r erasures, and has only grown since the last reset.
    fn repair(&mut self, codec: &Codec, received: &Space, word: &mut [u8]) -> Result<Outcome>;
}

pub fn repairer(codec: &Codec) -> Result<Box<dyn Repair>> {
    match codec.shape.degree {
        ..=4 => Repairer::<4>::boxed(codec),
        5..=8 => Repairer::<8>::boxed(codec),
        9..=16 => Repairer::<16>::boxed(codec),
        17..=32 => Repairer::<32>::boxed(codec),
        33..=64 => Repairer::<64>::boxed(codec),
        65..=96 => Repairer::<96>::boxed(codec),
        _ => Repairer::<256>::boxed(codec),
    }
}

struct Repairer<const N: usize> {
    field: Kummer<N>,
    sample: Sample,
    locator: Locator<N>,
    corrector: Corrector<N>,
    /// Scratch for both.
    basis: NewtonBasis<Kummer<N>>,
    /// The number of pivots that the word had when its syndromes were computed.
    syndromes_at: Option<usize>,
    /// Whether the locator knows of the sample as it is.
    in_step: bool,
}

/// Borrows the parts of a `Repairer` that the locator reads, and leaves it the locator.
macro_rules! evidence {
    ($repairer:ident, $codec:ident, $received:ident) => {
        Evidence {
            codec: $codec,
            ring: Ring::new(&$repairer.field, 1),
            received: $received,
            sample: &$repairer.sample,
            syndromes: $repairer.corrector.syndromes(),
        }
    };
}

impl<const N: usize> Repairer<N> {
    fn boxed(codec: &Codec) -> Result<Box<dyn Repair>> {
        let mut basis = NewtonBasis::default();
        basis.make_room(codec.shape.parity_packets)?;
        Ok(Box::new(Self {
            field: Kummer::new(codec.bytes.clone(), codec.shape.degree),
            sample: Sample::new(codec.shape)?,
            locator: Locator::new(codec)?,
            corrector: Corrector::new(codec)?,
            basis,
            syndromes_at: None,
            in_step: false,
        }))
    }

    /// Brings the locator up to date with the extra rows, widening the sample as they require.
    /// Says whether all r syndromes could locate them.
    fn admit_extra_rows(&mut self, codec: &Codec, received: &Space) -> Result<bool> {
        let (extra, r) = (&received.extra, codec.shape.parity_packets);
        let per_row = if received.erasures() < r { r - received.erasures() } else { r.max(1) };
        let least = extra.count().div_ceil(per_row);
        if self.sample.rows().len() < least {
            self.in_step &= !self.sample.widen(&[extra.starting_at(0)], least)?;
        }
        loop {
            if !self.in_step {
                self.locator.restart(&self.sample)?;
                self.in_step = true;
            }
            let Some(refused) = self.locator.admit_extra_rows(evidence!(self, codec, received))?
            else {
                return Ok(true);
            };
            if !self.sample.widen(&[extra.starting_at(refused), extra.starting_at(0)], 0)? {
                return Ok(false);
            }
            self.in_step = false;
        }
    }
}

impl<const N: usize> Repair for Repairer<N> {
    fn reset(&mut self) {
        self.sample.clear();
        (self.syndromes_at, self.in_step) = (None, false);
    }

    fn repair(&mut self, codec: &Codec, received: &Space, word: &mut [u8]) -> Result<Outcome> {
        let (extra, erasures, r) =
            (&received.extra, received.erasures(), codec.shape.parity_packets);
        // Each erasure takes a syndrome of every row, and the extra rows need at least one more.
        if erasures + usize::from(extra.count() > 0) > r {
            // Up to r extra rows can always be located in the end.
            let hopeful = extra.count() <= r || self.admit_extra_rows(codec, received)?;
            return Ok(if hopeful { Outcome::NotYet } else { Outcome::Never });
        }

        received.write_word(word);
        if self.syndromes_at != Some(received.rank()) {
            self.corrector.new_word(codec, word);
            if erasures < r {
                self.locator.new_word(evidence!(self, codec, received), &mut self.basis)?;
            }
            self.syndromes_at = Some(received.rank());
        }
        if self.sample.rows().is_empty() && extra.count() == 0 && erasures < r {
            self.in_step &= !self.sample.widen(&[self.corrector.syndromes()], 0)?;
        }

        while self.admit_extra_rows(codec, received)? {
            // With r erasures, no syndrome is left to look for errors in.
            let finding = if erasures < r {
                self.locator.locate(evidence!(self, codec, received))?
            } else {
                self.locator.locate_erasures(received)?
            };
            let mut residue: &[u8] = &[];
            match finding {
                Finding::TooMuchDamage => return Ok(Outcome::NotYet),
                Finding::Unclear => {}
                Finding::Located => {
                    let Locator { locations, extra_locations, .. } = &self.locator;
                    let code = (codec, Ring::new(&self.field, 1));
                    let known = (extra.rows(), &extra_locations[..]);
                    if self.corrector.correct(code, word, known, locations, &mut self.basis)? {
                        let lost = locations.len();
                        let corrupt = extra.count() + lost - erasures;
                        return Ok(Outcome::Codeword(Damage { lost, corrupt }));
                    }
                    received.write_word(word);
                    residue = self.corrector.residue();
                }
            }
            if !self
                .sample
                .widen(&[residue, extra.starting_at(0), self.corrector.syndromes()], 0)?
            {
                return Ok(Outcome::NotYet);
            }
            self.in_step = false;
        }
        Ok(Outcome::Never)
    }
}
