//! A Guruswami–Xing code and its decoder in terms of bytes, whichever representation the field has.

use crate::codes::gx::{Code, Decoder};
use crate::codes::list::{List, Search};
use crate::error::{Error, Result, fixed_error};
use crate::field::Coordinates;
use crate::memory::{Shared, boxed, filled, gathered};

pub(super) trait AnyGx: Send + Sync {
    fn write_points(&self) -> Result<Vec<u8>>;
    fn write_subspaces(&self) -> Result<Vec<u8>>;
    fn message_of(&self, scalars: &[u8]) -> Result<Vec<u8>>;
    fn scalars_of(&self, message: &[u8]) -> Result<Vec<u8>>;
    fn codeword_of(&self, message: &[u8]) -> Result<Vec<u8>>;
    fn decoder(&self) -> Result<Box<dyn AnyGxDecoder>>;
}

fn outside() -> Error {
    fixed_error!(Argument, "message has an element outside its subspace")
}

impl<F: Coordinates> AnyGx for Shared<Code<F>> {
    fn write_points(&self) -> Result<Vec<u8>> {
        self.ring().field.write(self.points())
    }

    fn write_subspaces(&self) -> Result<Vec<u8>> {
        self.ring().field.write(&gathered(self.subspaces().flatten().copied())?)
    }

    fn message_of(&self, scalars: &[u8]) -> Result<Vec<u8>> {
        let field = self.ring().field;
        field.write(&self.compose(&gathered(field.base().read(scalars, "scalars")?)?)?)
    }

    fn scalars_of(&self, message: &[u8]) -> Result<Vec<u8>> {
        let field = self.ring().field;
        let scalars = self.decompose(&field.read(message, "message")?)?.ok_or_else(outside)?;
        let mut bytes = filled(scalars.len() * field.base().scalar_size(), 0)?;
        field.base().write(scalars, &mut bytes);
        Ok(bytes)
    }

    fn codeword_of(&self, message: &[u8]) -> Result<Vec<u8>> {
        let (field, message) = (self.ring().field, self.ring().field.read(message, "message")?);
        if self.contains(&message)? { field.write(&self.encode(&message)?) } else { Err(outside()) }
    }

    fn decoder(&self) -> Result<Box<dyn AnyGxDecoder>> {
        Ok(boxed(Decoder::new(self.clone())?)?)
    }
}

pub(super) trait AnyGxDecoder: Send {
    /// The message, and its distance.
    fn nearest(&mut self, received: &[u8]) -> Result<(Vec<u8>, usize)>;
    /// The offset and the directions; nothing if the space is empty.
    fn space(&self, received: &[u8], radius: usize) -> Result<Vec<u8>>;
    fn list(&self, received: &[u8], search: Search) -> Result<List>;
}

impl<F: Coordinates> AnyGxDecoder for Decoder<F> {
    fn nearest(&mut self, received: &[u8]) -> Result<(Vec<u8>, usize)> {
        let (message, rank) = self.decode(&self.code.ring().field.read(received, "received")?)?;
        Ok((self.code.ring().field.write(&message)?, rank))
    }

    fn space(&self, received: &[u8], radius: usize) -> Result<Vec<u8>> {
        let field = self.code.ring().field;
        let space = self.code.candidates(&field.read(received, "received")?, radius)?;
        space.map_or(Ok(Vec::new()), |space| field.write(space.vectors()))
    }

    fn list(&self, received: &[u8], search: Search) -> Result<List> {
        self.list_decode(&self.code.ring().field.read(received, "received")?, search)
    }
}
