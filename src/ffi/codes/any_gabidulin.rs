//! A Gabidulin code and its decoder in terms of bytes, whichever representation the field has.

use crate::codes::gabidulin::{Code, Decoder, Erasures, Parameters};
use crate::codes::list::{List, Search, candidates};
use crate::codes::syndromes::Side;
use crate::error::Result;
use crate::field::{Coordinates, Scalar};
use crate::memory::{Grow, Shared, boxed, filled};

#[derive(Clone)]
pub(super) struct Sizes {
    pub parameters: Parameters,
    pub element: usize,
    pub scalar: usize,
}

impl Sizes {
    pub(super) fn message(&self) -> usize {
        self.parameters.message_length() * self.element
    }

    pub(super) fn word(&self) -> usize {
        self.parameters.depth() * self.parameters.length * self.element
    }
}

#[derive(Clone, Copy)]
pub(super) enum CodeMatrix {
    Generator,
    ParityCheck,
}

/// A code over whichever representation, in terms of bytes.
pub(super) trait AnyCode: Send + Sync {
    fn points(&self) -> Result<Vec<u8>>;
    fn encode(&self, message: &[u8]) -> Result<Vec<u8>>;
    fn matrix(&self, kind: CodeMatrix, k: usize) -> Result<Vec<u8>>;
    fn decoder(&self, shared: Side) -> Result<Box<dyn AnyDecoder>>;
}

impl<F: Coordinates> AnyCode for Shared<Code<F>> {
    fn points(&self) -> Result<Vec<u8>> {
        self.ring().field.write(Code::points(self))
    }

    fn encode(&self, message: &[u8]) -> Result<Vec<u8>> {
        let (field, mut codeword) = (self.ring().field, Vec::new());
        Code::encode(self, &field.read(message, "message")?, &mut codeword, &mut Vec::new())?;
        field.write(&codeword)
    }

    fn matrix(&self, kind: CodeMatrix, k: usize) -> Result<Vec<u8>> {
        self.ring().field.write(&match kind {
            CodeMatrix::Generator => self.generator_matrix(k)?,
            CodeMatrix::ParityCheck => self.parity_check_matrix(k)?,
        })
    }

    fn decoder(&self, shared: Side) -> Result<Box<dyn AnyDecoder>> {
        Ok(boxed(Session::new(self.clone(), shared)?)?)
    }
}

/// A decoder over whichever representation, in terms of bytes.
pub(super) trait AnyDecoder: Send {
    fn decode(
        &mut self,
        received: &[u8],
        values: &[u8],
        locations: &[u8],
    ) -> Result<(&[u8], usize)>;
    fn candidates(&mut self, received: &[u8], radius: usize) -> Result<u64>;
    fn list(&mut self, received: &[u8], search: Search) -> Result<List>;
}

/// A decoder with the buffers for its input and output, kept so that a call allocates nothing.
struct Session<F: Coordinates> {
    code: Shared<Code<F>>,
    decoder: Decoder<F>,
    elements: Vec<F::Element>,
    locations: Vec<Scalar>,
    message: Vec<u8>,
}

impl<F: Coordinates> Session<F> {
    fn new(code: Shared<Code<F>>, shared: Side) -> Result<Self> {
        let decoder = Decoder::new(code.clone(), shared)?;
        let message =
            filled(code.parameters.message_length() * code.ring().field.element_size(), 0)?;
        Ok(Self { code, decoder, elements: Vec::new(), locations: Vec::new(), message })
    }
}

impl<F: Coordinates> AnyDecoder for Session<F> {
    fn decode(
        &mut self,
        received: &[u8],
        values: &[u8],
        locations: &[u8],
    ) -> Result<(&[u8], usize)> {
        let field = self.code.ring().field;
        self.elements.clear();
        field.append(received, "received", &mut self.elements)?;
        field.append(values, "values", &mut self.elements)?;
        self.locations.clear();
        self.locations.try_extend(field.base().read(locations, "locations")?)?;
        let (received, values) = self.elements.split_at(received.len() / field.element_size());
        let erasures = Erasures { values, locations: &self.locations };
        let (message, rank) = self.decoder.decode(received, erasures)?;
        field.write_into(message, &mut self.message);
        Ok((&self.message, rank))
    }

    fn candidates(&mut self, received: &[u8], radius: usize) -> Result<u64> {
        let field = self.code.ring().field;
        let dimension =
            self.decoder.search_dimension(&field.read(received, "received")?, radius)?;
        Ok(dimension.map_or(0, |dimension| candidates(field.base(), dimension)))
    }

    fn list(&mut self, received: &[u8], search: Search) -> Result<List> {
        self.decoder.list_decode(&self.code.ring().field.read(received, "received")?, search)
    }
}
