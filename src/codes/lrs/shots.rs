//! Packets over several uses of a network, the *shots*: one for each block.
//!
//! A shot sends each column of its block behind a unit vector. In reduced echelon form, the received packet with pivot
//! j gives column j. A pivot that is missing is an erased location, and a packet whose header cancels is an error of
//! known value. With t other errors, μ missing pivots and δ of those, the subspace distances add up to 2t + μ + δ.

use super::known_values::KnownValues;
use super::{Code, Decoder, Erased, Erasures};
use crate::codes::subspaces::Packets;
use crate::error::{Result, fixed_error};
use crate::field::{Coordinates, Scalar};
use crate::memory::{Grow, with_room};

impl<F: Coordinates> Code<F> {
    pub fn packets(&self, shot: usize) -> Packets<'_, F> {
        let (scalars, elements) = (self.parameters.blocks[shot], self.parameters.depth());
        Packets { field: self.ring().field, scalars, elements }
    }

    /// The bytes of all shots' packets for a codeword.
    pub fn lift(&self, codeword: &[F::Element]) -> Result<Vec<u8>> {
        let (n, mut bytes) = (self.parameters.length, Vec::new());
        for (shot, columns) in self.parameters.columns().enumerate() {
            let mut packets = with_room(columns.len() * (1 + self.parameters.depth()))?;
            for (unit, column) in columns.enumerate() {
                packets.push(self.ring().field.monomial(unit));
                packets.extend(codeword[column..].iter().step_by(n));
            }
            bytes.try_append(&self.packets(shot).write(&packets)?)?;
        }
        Ok(bytes)
    }
}

/// Reusable: it allocates only for more damage than it has seen.
pub struct Shots<F: Coordinates> {
    /// Of the shot in hand: the packet with each pivot, or zeros, and then the newcomer.
    headers: Vec<Scalar>,
    payloads: Vec<F::Element>,
    /// What the shots so far give.
    word: Vec<F::Element>,
    erased: Vec<Erased>,
    locations: Vec<Scalar>,
    known: KnownValues<F>,
    message: Vec<F::Element>,
}

impl<F: Coordinates> Shots<F> {
    pub fn new() -> Self {
        Self {
            headers: Vec::new(),
            payloads: Vec::new(),
            word: Vec::new(),
            erased: Vec::new(),
            locations: Vec::new(),
            known: KnownValues::new(),
            message: Vec::new(),
        }
    }

    /// The message, and the dimensions lost and injected. There are so many packets of each shot, and the decoder is
    /// for shared locations.
    pub fn decode(
        &mut self,
        decoder: &mut Decoder<F>,
        mut bytes: &[u8],
        counts: &[usize],
    ) -> Result<(&[F::Element], usize)> {
        let code = &*decoder.code.clone();
        let (n, mut has_room) = (code.parameters.length, true);
        self.word.refill(code.parameters.depth() * n, F::ZERO)?;
        self.erased.clear();
        self.locations.clear();
        self.known.start(code)?;
        for (shot, (columns, &count)) in code.parameters.columns().zip(counts).enumerate() {
            let packets = code.packets(shot);
            self.headers.refill((packets.scalars + 1) * packets.scalars, 0)?;
            self.payloads.refill((packets.scalars + 1) * packets.elements, F::ZERO)?;
            let own = bytes.split_off(..count * packets.size()).expect("as many as counted");
            for packet in own.chunks_exact(packets.size()) {
                // Even without room it reads on, since a scalar out of range is another error.
                if !self.eliminate(&packets, packet)? && has_room {
                    let values = &mut self.payloads[packets.scalars * packets.elements..];
                    has_room = self.known.push(code, shot, values)?;
                }
            }
            self.take_block(&packets, columns.start)?;
        }
        if !has_room {
            return Err(fixed_error!(
                Undecodable,
                "more dimensions were injected than the code has redundancy"
            ));
        }

        self.known.apply(code, &mut self.word)?;
        let erasures = Erasures { counts: &self.erased, values: &[], locations: &self.locations };
        let (mut raised, errors) =
            decoder.decode_with(Some(&self.known.dimensions), &self.word, erasures)?;
        for (row, &k) in self.word.chunks_exact_mut(n).zip(&self.known.dimensions) {
            row[..k].copy_from_slice(raised.split_off(..k).expect("a row"));
        }
        if !self.known.divide(code, &mut self.word)? {
            return Err(fixed_error!(
                Undecodable,
                "the packets are past the radius: no codeword is as near as it seemed"
            ));
        }
        self.message.clear();
        for (row, &k) in self.word.chunks_exact(n).zip(code.parameters.dimensions.iter()) {
            self.message.try_append(&row[..k])?;
        }
        let missing: usize = self.erased.iter().map(|erased| erased.locations).sum();
        Ok((&self.message, 2 * errors + missing + self.known.count()))
    }

    /// Takes a packet into the echelon form, and says whether it has got a pivot. If not, what is left of it stays
    /// in the newcomer's place.
    fn eliminate(&mut self, packets: &Packets<F>, packet: &[u8]) -> Result<bool> {
        let (field, base, len, depth) =
            (packets.field, packets.field.base(), packets.scalars, packets.elements);
        let (headers, header) = self.headers.split_at_mut(len * len);
        let (payloads, payload) = self.payloads.split_at_mut(len * depth);
        let (scalars, elements) = packet.split_at(packets.header_size());
        header.iter_mut().zip(base.read(scalars, "packets")?).for_each(|(to, scalar)| *to = scalar);
        field.read_into(elements, "packets", payload)?;

        type Packet<'a, E> = (&'a mut [Scalar], &'a mut [E]);
        let cancel = |sum: Packet<F::Element>, pivot: usize, term: (&[Scalar], &[F::Element])| {
            let multiple = base.neg(sum.0[pivot]);
            if multiple != 0 && term.0[pivot] != 0 {
                base.add_scaled(sum.0, multiple, term.0);
                field.add_multiple(sum.1, multiple, term.1);
            }
        };
        for (pivot, kept) in headers.chunks_exact(len).zip(payloads.chunks_exact(depth)).enumerate()
        {
            cancel((header, payload), pivot, kept);
        }
        let Some(pivot) = header.iter().position(|&scalar| scalar != 0) else { return Ok(false) };
        let scale = base.invert(header[pivot]);
        header.iter_mut().for_each(|scalar| *scalar = base.mul(scale, *scalar));
        field.scale(payload, field.compose([scale]));
        for kept in headers.chunks_exact_mut(len).zip(payloads.chunks_exact_mut(depth)) {
            cancel(kept, pivot, (header, payload));
        }
        headers[pivot * len..][..len].copy_from_slice(header);
        payloads[pivot * depth..][..depth].copy_from_slice(payload);
        Ok(true)
    }

    /// Puts the shot's columns into the word from this one on, and notes its erasures.
    fn take_block(&mut self, packets: &Packets<F>, first: usize) -> Result {
        let (len, depth) = (packets.scalars, packets.elements);
        let (n, minus_one, mut missing) = (self.word.len() / depth, packets.field.base().neg(1), 0);
        for (j, payload) in self.payloads.chunks_exact(depth).take(len).enumerate() {
            self.word[first + j..]
                .iter_mut()
                .step_by(n)
                .zip(payload)
                .for_each(|(to, &entry)| *to = entry);
            if self.headers[j * len + j] == 0 {
                // Its column is in each of the others as often as their headers say, and is absent from its own.
                let share =
                    |row: usize| if row == j { minus_one } else { self.headers[row * len + j] };
                self.locations.try_extend((0..len).map(share))?;
                missing += 1;
            }
        }
        self.erased.try_push(Erased { values: 0, locations: missing })
    }
}
