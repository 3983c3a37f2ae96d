//! Linearized Reed–Solomon codes, as safe Rust.

use skewrank::ffi::*;

use super::algebra::{Ring, answered, written};
use super::{Handle, ok};

pub struct Lrs {
    pub handle: Handle<skr_lrs>,
    pub blocks: Vec<usize>,
}

/// Packets of each shot, or erasures of each block, with their counts.
#[derive(Clone, Default)]
pub struct Counted {
    pub bytes: Vec<u8>,
    pub counts: Vec<usize>,
}

impl Counted {
    pub fn push(&mut self, bytes: &[u8], count: usize) {
        self.bytes.extend(bytes);
        self.counts.push(count);
    }
}

impl Lrs {
    pub fn new(
        ring: &Ring,
        blocks: &[usize],
        dimensions: &[usize],
        [representatives, points]: [&[u8]; 2],
    ) -> Result<Self, skr_status> {
        let [b, k] = [blocks, dimensions].map(|sizes| (sizes.as_ptr(), sizes.len()));
        let [a, p] = [representatives, points].map(|bytes| (bytes.as_ptr(), bytes.len()));
        let new = |out| unsafe {
            skr_lrs_new(ring.handle.0, b.0, b.1, k.0, k.1, a.0, a.1, p.0, p.1, out)
        };
        Ok(Self { handle: Handle::new(skr_lrs_free, new)?, blocks: blocks.to_vec() })
    }

    /// Distance, sure radius and t_max.
    pub fn radii(&self) -> [usize; 3] {
        [skr_lrs_distance, skr_lrs_sure_radius, skr_lrs_max_radius]
            .map(|get| unsafe { get(self.handle.0) })
    }

    pub fn max_injected(&self, lost: usize) -> Result<usize, skr_status> {
        answered(|out| unsafe { skr_lrs_max_injected(self.handle.0, lost, out) })
    }

    pub fn packet_size(&self, shot: usize) -> usize {
        unsafe { skr_lrs_packet_size(self.handle.0, shot) }
    }

    fn word_size(&self) -> usize {
        unsafe { skr_lrs_word_size(self.handle.0) }
    }

    /// The representatives and the points.
    pub fn choices(&self, element_size: usize) -> [Vec<u8>; 2] {
        let (code, n) = (self.handle.0, self.blocks.iter().sum::<usize>());
        [
            written(self.blocks.len() * element_size, |out, len| unsafe {
                skr_lrs_representatives(code, out, len)
            }),
            written(n * element_size, |out, len| unsafe { skr_lrs_points(code, out, len) }),
        ]
    }

    pub fn encode(&self, message: &[u8]) -> Vec<u8> {
        written(self.word_size(), |out, len| unsafe {
            skr_lrs_encode(self.handle.0, message.as_ptr(), message.len(), out, len)
        })
    }

    pub fn packets(&self, message: &[u8]) -> Vec<u8> {
        written(unsafe { skr_lrs_packets_size(self.handle.0) }, |out, len| unsafe {
            skr_lrs_encode_packets(self.handle.0, message.as_ptr(), message.len(), out, len)
        })
    }

    pub fn weight(&self, model: u32, word: &[u8]) -> usize {
        answered(|out| unsafe {
            skr_lrs_weight(self.handle.0, model, word.as_ptr(), word.len(), out)
        })
        .unwrap()
    }

    pub fn error(&self, seed: u64, model: u32, weight: usize) -> Vec<u8> {
        written(self.word_size(), |out, len| unsafe {
            skr_channel_sum_rank_error(self.handle.0, seed, model, weight, out, len)
        })
    }

    pub fn transmit(&self, seed: u64, sent: &[u8], lost: &[usize], injected: &[usize]) -> Counted {
        let (shots, mut len) = (self.blocks.len(), 0);
        let more: usize = (0..shots).map(|shot| injected[shot] * self.packet_size(shot)).sum();
        let mut received = Counted { bytes: vec![0; sent.len() + more], counts: vec![0; shots] };
        let (out, room, counts) =
            (received.bytes.as_mut_ptr(), received.bytes.len(), received.counts.as_mut_ptr());
        let (code, from, lost, injected) =
            (self.handle.0, sent.as_ptr(), lost.as_ptr(), injected.as_ptr());
        ok(unsafe {
            skr_channel_shots(
                code,
                seed,
                from,
                sent.len(),
                lost,
                injected,
                shots,
                out,
                room,
                &mut len,
                counts,
            )
        });
        received.bytes.truncate(len);
        received
    }

    pub fn decoder(&self, model: u32) -> LrsDecoder {
        let new = |out| unsafe { skr_lrs_decoder_new(self.handle.0, model, out) };
        let message = vec![0; unsafe { skr_lrs_message_size(self.handle.0) }];
        LrsDecoder { handle: Handle::new(skr_lrs_decoder_free, new).unwrap(), message }
    }
}

pub struct LrsDecoder {
    pub handle: Handle<skr_lrs_decoder>,
    message: Vec<u8>,
}

/// The message, and its distance.
type Answer<'a> = Result<(&'a [u8], usize), skr_status>;

impl LrsDecoder {
    fn answer(
        &mut self,
        call: impl FnOnce(*mut skr_lrs_decoder, *mut u8, usize, *mut usize) -> skr_status,
    ) -> Answer<'_> {
        let (out, len) = (self.message.as_mut_ptr(), self.message.len());
        let distance = answered(|distance| call(self.handle.0, out, len, distance))?;
        Ok((&self.message, distance))
    }

    pub fn decode(&mut self, word: &[u8]) -> Answer<'_> {
        self.answer(|own, out, len, weight| unsafe {
            skr_lrs_decode(own, word.as_ptr(), word.len(), out, len, weight)
        })
    }

    pub fn decode_erasures(
        &mut self,
        word: &[u8],
        values: &Counted,
        locations: &Counted,
    ) -> Answer<'_> {
        let [v, l] = [values, locations]
            .map(|own| (own.bytes.as_ptr(), own.bytes.len(), own.counts.as_ptr()));
        let (w, blocks) = ((word.as_ptr(), word.len()), values.counts.len());
        self.answer(|own, out, len, weight| unsafe {
            skr_lrs_decode_erasures(
                own, w.0, w.1, v.0, v.1, v.2, l.0, l.1, l.2, blocks, out, len, weight,
            )
        })
    }

    pub fn decode_packets(&mut self, Counted { bytes, counts }: &Counted) -> Answer<'_> {
        self.answer(|own, out, len, distance| unsafe {
            skr_lrs_decode_packets(
                own,
                bytes.as_ptr(),
                bytes.len(),
                counts.as_ptr(),
                counts.len(),
                out,
                len,
                distance,
            )
        })
    }
}
