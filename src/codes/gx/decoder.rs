//! Decoding to one message, or to a list.

use super::Code;
use crate::codes::list::{List, Search};
use crate::codes::lrs::{self, Erasures};
use crate::codes::syndromes::Side;
use crate::error::{Kind, Result, fixed_error};
use crate::field::Coordinates;
use crate::linalg::span;
use crate::memory::{Shared, copied};

pub struct Decoder<F: Coordinates> {
    pub code: Shared<Code<F>>,
    interleaved: lrs::Decoder<F>,
}

impl<F: Coordinates> Decoder<F> {
    pub fn new(code: Shared<Code<F>>) -> Result<Self> {
        let interleaved = lrs::Decoder::new(code.interleaved.clone(), Side::Locators)?;
        Ok(Self { code, interleaved })
    }

    /// The message of the one nearest codeword, and its distance.
    ///
    /// A codeword is as far from the word as their virtual interleavings are from each other, so the
    /// interleaved decoder's answer is the nearest. Where it has none, the subspaces may leave only one.
    pub fn decode(&mut self, received: &[F::Element]) -> Result<(Vec<F::Element>, usize)> {
        let (code, parameters) = (&*self.code, &self.code.interleaved.parameters);
        let (k, radius) = (parameters.largest_dimension(), parameters.max_radius());
        match self.interleaved.decode(&code.interleave(received)?, Erasures::NONE) {
            Ok((messages, rank)) if code.contains(&messages[..k])? => {
                return Ok((copied(&messages[..k])?, rank));
            }
            Err(error) if error.kind() != Kind::Undecodable => return Err(error),
            _ => {}
        }
        if let Some(only) =
            code.candidates(received, radius)?.filter(|space| space.dimension() == 0)
        {
            let distance = self.distance(received, only.vectors())?;
            if distance <= radius {
                return Ok((copied(only.vectors())?, distance));
            }
        }
        Err(fixed_error!(
            Undecodable,
            "the error is past the radius, or does not determine one codeword"
        ))
    }

    pub fn list_decode(&self, received: &[F::Element], search: Search) -> Result<List> {
        let (field, mut list) = (self.code.ring().field, List::default());
        let Some(space) = self.code.candidates(received, search.radius)? else { return Ok(list) };
        search.check_cost(field.base(), space.dimension())?;
        space.for_each(field, &mut |message| match self.distance(received, message)? {
            distance if distance <= search.radius => list.add(distance, field.write(message)?),
            _ => Ok(()),
        })?;
        Ok(list)
    }

    fn distance(&self, received: &[F::Element], message: &[F::Element]) -> Result<usize> {
        let (field, mut error) = (self.code.ring().field, self.code.encode(message)?);
        field.add_multiple(&mut error, field.base().neg(1), received);
        Ok(span::echelon(field, &mut error, 1))
    }
}
