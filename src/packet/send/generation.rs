//! The sending end: data in, the n source payloads of a generation out.

use crate::error::{Result, ensure};
use crate::field::{Form, Planes};
use crate::kernel::{Rows, RowsMut};
use crate::memory::copy_bytes;
use crate::packet::format::frame::Frame;
use crate::packet::format::{Codec, Coefficients, MAX_PACKETS, ParityScratch, Run, Shape, Strip};

impl Codec {
    /// The bytes in all n source payloads.
    pub fn payloads_size(&self) -> usize {
        self.shape.positions() * self.shape.stride
    }

    /// All that can fail in encoding so much data.
    pub fn prepare_encoding(&self, data_len: usize) -> Result<ParityScratch> {
        let capacity = self.shape.capacity();
        ensure!(data_len <= capacity, Buffer, "data_len is {data_len}; at most {capacity} fit");
        self.parity.scratch(self.shape)
    }

    /// Fills `payloads` with the n source payloads.
    pub fn encode(
        &self,
        generation: u64,
        data: &[u8],
        payloads: &mut [u8],
        scratch: &mut ParityScratch,
    ) {
        self.encode_frame(
            &Frame::new(generation, data, self.shape.frame_size()),
            payloads,
            scratch,
        );
    }

    pub(super) fn encode_frame(
        &self,
        frame: &Frame,
        payloads: &mut [u8],
        scratch: &mut ParityScratch,
    ) {
        let (sizes, width) = (self.shape.sizes, self.shape.packet_width());
        if sizes.parity_packets > 0 {
            self.write_parity(frame, payloads, scratch);
        }
        let start = self.shape.guard_size;
        for (j, payload) in payloads.chunks_exact_mut(sizes.payload_size).enumerate() {
            if j < sizes.data_packets {
                frame.write(j * width, &mut payload[start..][..width]);
            } else if start > 0 {
                payload.copy_within(..width, start);
            }
            if start + width < payload.len() {
                payload[start + width..].fill(0);
            }
        }
        self.guard_sources(0, payloads);
    }

    /// Writes the guard, if the codec has one, in front of the body of each source payload from this index on.
    #[inline]
    pub fn guard_sources(&self, first: usize, payloads: &mut [u8]) {
        if self.guard.is_some() {
            self.write_guards(first, payloads);
        }
    }

    /// Not inlined, so that only a codec with a guard needs the stack for it.
    #[inline(never)]
    fn write_guards(&self, first: usize, payloads: &mut [u8]) {
        let (mut strip, mut unit_vector) = (Strip::new(), [0; MAX_PACKETS]);
        let coefficients = &mut unit_vector[..self.coefficients_size()];
        let payloads = payloads.chunks_exact_mut(self.shape.sizes.payload_size);
        for (payload, index) in payloads.zip(first..) {
            self.write_string(Coefficients::Source(index), &[], coefficients);
            self.write_guard(coefficients, payload, &mut strip);
        }
    }

    /// Works in the place of the payloads, so that encoding allocates nothing: the first r hold the sums, and the others
    /// the rotated data.
    fn write_parity(&self, frame: &Frame, payloads: &mut [u8], scratch: &mut ParityScratch) {
        let Shape { data_positions: k, parity_positions: r, stride: size, parts, .. } = self.shape;
        let (width, planes) = (self.shape.width(), self.as_sent());
        let (sums, rotated) = payloads.split_at_mut(r * size);
        // Payloads that lie in the caller's data as they are need no more than one call for each run.
        let in_place = |first: usize| if parts == 1 { frame.data_from(first * width) } else { &[] };
        let back = |run: &Run| {
            planes.unwrapped(in_place(run.positions.start), run.positions.len(), run.rotations)
        };
        let whole = in_place(0).len() / width;
        for run in self.locators.runs(0..k, k).take_while(|run| run.positions.start < whole) {
            let (first, front) = (run.positions.start, width - back(&run).width());
            let count = run.positions.len().min(whole - first);
            planes.rotate_each(
                RowsMut::strided(&mut rotated[first * size..], count, front, size),
                Rows::packed(in_place(first), count, width),
                run.rotations,
            );
        }
        for first in (whole..k).step_by(parts) {
            let own = &mut rotated[first * size..];
            self.write_rotated(frame, first, own, &mut sums[..parts * width]);
        }

        let mut sums = self.sums_for_parity(planes, RowsMut::strided(sums, r, width, size));
        for run in self.locators.runs(0..k, k) {
            sums.enter(run.class, rotated);
            let (own, back) = (&rotated[run.positions.start * size..], back(&run));
            sums.add(&run, [Rows::strided(own, back.count(), width - back.width(), size), back]);
        }
        sums.into_parity(rotated, scratch);
        self.move_parity_to_the_end(payloads);

        if let Some(halves) = &self.halves {
            let (spare, parity) = payloads.split_at_mut(k * size);
            for payload in parity.chunks_exact_mut(2 * size) {
                copy_bytes(&mut spare[..2 * size], payload);
                halves.merge(
                    Form::AsSent,
                    Rows::strided(spare, 2, width, size),
                    &mut payload[..2 * width],
                );
            }
        }
    }

    /// From the first r payloads, the last first and k at a time, so that none is overwritten too soon.
    fn move_parity_to_the_end(&self, payloads: &mut [u8]) {
        let Shape { data_positions: k, parity_positions: r, stride: size, .. } = self.shape;
        for first in (0..r).step_by(k).rev() {
            let (count, width) = (k.min(r - first), self.shape.width());
            let (sums, out) = payloads[first * size..].split_at_mut(k * size);
            let out = RowsMut::strided(out, count, width, size);
            self.place_parity(self.as_sent(), first, out, Rows::strided(sums, count, width, size));
        }
    }

    /// Writes the parts of the data packet from position `first` on, each rotated for its place.
    #[inline]
    fn write_rotated(&self, frame: &Frame, first: usize, own: &mut [u8], spare: &mut [u8]) {
        let (start, width) = (first * self.shape.width(), self.shape.width());
        match &self.halves {
            Some(halves) => {
                let body = match frame.data_from(start).get(..spare.len()) {
                    Some(data) => data,
                    None => frame.written(start, &mut own[..spare.len()]),
                };
                halves.split(Form::AsSent, body, RowsMut::packed(spare, 2, width));
            }
            None => frame.write(start, spare),
        }
        for (part, payload) in spare.chunks_exact(width).enumerate() {
            let place = &mut own[part * self.shape.stride..];
            self.as_sent().rotate(place, payload, self.locators.rotation(first + part));
        }
    }

    /// Encoding only rotates payloads and adds them up, so compact ones stay as they are.
    fn as_sent(&self) -> Planes<'_> {
        Planes { is_compact: self.shape.is_compact, ..self.planes() }
    }
}
