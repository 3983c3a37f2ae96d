//! The sending end: data in, the n source payloads of a generation out.

use super::format::frame::Frame;
use super::format::{Codec, Shape};
use crate::error::{Result, ensure};
use crate::kernel::{Rows, RowsMut};

impl Codec {
    pub fn check_data_len(&self, data_len: usize) -> Result {
        let capacity = self.shape.capacity();
        ensure!(data_len <= capacity, Buffer, "data_len is {data_len}; at most {capacity} fit");
        Ok(())
    }

    /// Fills `payloads` with the n source payloads. The data has passed `check_data_len`.
    pub fn encode(&self, generation: u64, data: &[u8], payloads: &mut [u8]) {
        let Shape { data_packets: k, payload_size: size, .. } = self.shape;
        let width = self.shape.width();
        let frame = Frame::new(generation, data, self.shape.frame_size());
        if self.shape.parity_packets > 0 {
            self.write_parity(&frame, payloads);
        }
        (0..k).for_each(|j| frame.write(j * width, &mut payloads[j * size..][..width]));
        payloads.chunks_exact_mut(size).for_each(|payload| payload[width..].fill(0));
    }

    /// Uses the place of the data payloads as scratch, so that encoding allocates nothing.
    fn write_parity(&self, frame: &Frame, payloads: &mut [u8]) {
        let Shape { data_packets: k, parity_packets: r, payload_size: size, .. } = self.shape;
        let (planes, width) = (self.planes(), self.shape.width());

        for j in 0..k {
            let (own, next) = payloads[j * size..].split_at_mut(size);
            let plain = frame.data(j * width..(j + 1) * width).unwrap_or_else(|| {
                frame.write(j * width, &mut next[..width]);
                &next[..width]
            });
            planes.rotate(&mut own[..width], plain, j);
        }
        let (data, parity) = payloads.split_at_mut(k * size);
        self.bytes().mul_into(
            RowsMut::strided(parity, r, width, size),
            self.generator(),
            Rows::strided(data, k, width, size),
        );
        for (payload, j) in parity.chunks_exact_mut(size).zip(k..) {
            data[..width].copy_from_slice(&payload[..width]);
            planes.rotate_back(&mut payload[..width], &data[..width], j);
        }
    }
}
