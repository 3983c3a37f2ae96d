//! A linearized Reed–Solomon or Gabidulin code and its decoder in terms of bytes, whichever representation the field has.

use crate::codes::list::{List, Search, candidates};
use crate::codes::lrs::{Choices, Code, Decoder, Erased, Erasures, Parameters, Shots};
use crate::codes::syndromes::Side;
use crate::error::Result;
use crate::ffi::boundary::pointers::Output;
use crate::field::{AnyField, Coordinates, Random, Scalar, with_field};
use crate::memory::{Grow, Shared, boxed, filled, gathered};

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

    pub(super) fn packet(&self, shot: usize) -> usize {
        self.parameters.blocks[shot] * self.scalar + self.parameters.depth() * self.element
    }

    /// The bytes in so many packets of each shot, or the most that there can be.
    pub(super) fn packets(&self, counts: &[usize]) -> usize {
        let sizes =
            counts.iter().enumerate().map(|(shot, count)| count.saturating_mul(self.packet(shot)));
        sizes.fold(0, usize::saturating_add)
    }

    /// The bytes in one erased value, and in one scalar of an erased location, for all the rows that have their own.
    pub(super) fn erasures(&self, shared: Side) -> [usize; 2] {
        match (shared, self.parameters.depth()) {
            (Side::Locators, depth) => [depth * self.element, self.scalar],
            (Side::Values, depth) => [self.element, depth * self.scalar],
        }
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
    fn representatives(&self) -> Result<Vec<u8>>;
    fn encode(&self, message: &[u8], as_packets: bool) -> Result<Vec<u8>>;
    fn weight(&self, shared: Side, word: &[u8]) -> Result<usize>;
    fn draw_error(&self, seed: u64, shared: Side, weight: usize) -> Result<Vec<u8>>;
    /// Gives the received packets, and how many each shot has.
    fn transmit(
        &self,
        seed: u64,
        sent: &[u8],
        damage: [&[usize]; 2],
        out: &Output,
    ) -> Result<(Vec<u8>, Vec<usize>)>;
    fn matrix(&self, kind: CodeMatrix, k: usize) -> Result<Vec<u8>>;
    fn decoder(&self, shared: Side) -> Result<Box<dyn AnyDecoder>>;
}

/// The choices are bytes of the right lengths.
pub(super) fn new_code(
    (field, twist): (&AnyField, usize),
    parameters: Parameters,
    [points, representatives]: [Option<&[u8]>; 2],
    for_packets: bool,
) -> Result<(Sizes, Box<dyn AnyCode>)> {
    let code: Box<dyn AnyCode> = with_field!(field, |field| {
        let read =
            |bytes: Option<&[u8]>, name| bytes.map(|bytes| field.read(bytes, name)).transpose();
        let (representatives, points) =
            (read(representatives, "representatives")?, read(points, "points")?);
        let choices = Choices { points, representatives, for_packets };
        boxed(Shared::new(Code::new(field.clone(), twist, parameters.clone(), choices)?)?)?
    });
    Ok((
        Sizes { parameters, element: field.element_size(), scalar: field.base().scalar_size() },
        code,
    ))
}

impl<F: Coordinates> AnyCode for Shared<Code<F>> {
    fn points(&self) -> Result<Vec<u8>> {
        self.ring().field.write(Code::points(self))
    }

    fn representatives(&self) -> Result<Vec<u8>> {
        let blocks = 0..self.parameters.blocks.len();
        self.ring().field.write(&gathered(blocks.map(|block| self.representative(block)))?)
    }

    fn encode(&self, message: &[u8], as_packets: bool) -> Result<Vec<u8>> {
        let (field, mut codeword) = (self.ring().field, Vec::new());
        let (dimensions, message) = (&self.parameters.dimensions, field.read(message, "message")?);
        Code::encode(self, dimensions, &message, &mut codeword, &mut Vec::new())?;
        if as_packets { self.lift(&codeword) } else { field.write(&codeword) }
    }

    fn weight(&self, shared: Side, word: &[u8]) -> Result<usize> {
        Code::weight(self, shared, &self.ring().field.read(word, "word")?)
    }

    fn draw_error(&self, seed: u64, shared: Side, weight: usize) -> Result<Vec<u8>> {
        self.ring().field.write(&Code::draw_error(self, &mut Random::new(seed), shared, weight)?)
    }

    fn transmit(
        &self,
        seed: u64,
        mut sent: &[u8],
        [lost, injected]: [&[usize]; 2],
        out: &Output,
    ) -> Result<(Vec<u8>, Vec<usize>)> {
        let (mut random, mut bytes, mut counts) = (Random::new(seed), Vec::new(), Vec::new());
        for (shot, (&lost, &injected)) in lost.iter().zip(injected).enumerate() {
            let packets = self.packets(shot);
            let own = sent.split_off(..packets.scalars * packets.size()).expect("every shot");
            let own = packets.read_space(own, "sent", usize::MAX)?;
            let count = packets.dimension_after(&own, lost, injected)?;
            out.check_room(count.saturating_mul(packets.size()).saturating_add(bytes.len()))?;
            let received = packets.transmit(&mut random, &own, lost, injected)?;
            bytes.try_append(&packets.write(&received)?)?;
            counts.try_push(count)?;
        }
        Ok((bytes, counts))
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
        counts: &[Erased],
    ) -> Result<(&[u8], usize)>;
    fn decode_packets(&mut self, packets: &[u8], counts: &[usize]) -> Result<(&[u8], usize)>;
    fn candidates(&mut self, received: &[u8], radius: usize) -> Result<u64>;
    fn list(&mut self, received: &[u8], search: Search) -> Result<List>;
}

/// A decoder with the buffers for its input and output, kept so that a call allocates nothing.
struct Session<F: Coordinates> {
    code: Shared<Code<F>>,
    decoder: Decoder<F>,
    shots: Shots<F>,
    elements: Vec<F::Element>,
    locations: Vec<Scalar>,
    message: Vec<u8>,
}

impl<F: Coordinates> Session<F> {
    fn new(code: Shared<Code<F>>, shared: Side) -> Result<Self> {
        let decoder = Decoder::new(code.clone(), shared)?;
        let message =
            filled(code.parameters.message_length() * code.ring().field.element_size(), 0)?;
        Ok(Self {
            code,
            decoder,
            shots: Shots::new(),
            elements: Vec::new(),
            locations: Vec::new(),
            message,
        })
    }
}

impl<F: Coordinates> AnyDecoder for Session<F> {
    fn decode(
        &mut self,
        received: &[u8],
        values: &[u8],
        locations: &[u8],
        counts: &[Erased],
    ) -> Result<(&[u8], usize)> {
        let field = self.code.ring().field;
        self.elements.clear();
        field.append(received, "received", &mut self.elements)?;
        field.append(values, "values", &mut self.elements)?;
        self.locations.clear();
        self.locations.try_extend(field.base().read(locations, "locations")?)?;
        let (received, values) = self.elements.split_at(received.len() / field.element_size());
        let erasures = Erasures { counts, values, locations: &self.locations };
        let (message, rank) = self.decoder.decode(received, erasures)?;
        field.write_into(message, &mut self.message);
        Ok((&self.message, rank))
    }

    fn decode_packets(&mut self, packets: &[u8], counts: &[usize]) -> Result<(&[u8], usize)> {
        let (message, distance) = self.shots.decode(&mut self.decoder, packets, counts)?;
        self.code.ring().field.write_into(message, &mut self.message);
        Ok((&self.message, distance))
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
