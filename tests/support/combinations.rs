//! Coded packets at a source and at a relay, and a stack's own header, as safe Rust.

use skewrank::ffi::*;

use super::network::Packet;
use super::packets::{Codec, Receiver, symbol_bits, unit};
use super::{ok, outcome};

impl Codec {
    pub fn draw(&self, seed: u64, count: usize) -> Result<Vec<u8>, skr_status> {
        let mut head = vec![0xA5; self.coefficients_size()];
        let status = unsafe {
            skr_codec_draw_coefficients(self.handle.0, seed, count, head.as_mut_ptr(), head.len())
        };
        outcome(status, head)
    }

    pub fn combine_into(&self, payloads: &[u8], head: &[u8], payload: &mut [u8]) {
        let (from, to) = (payloads.as_ptr(), payload.as_mut_ptr());
        ok(unsafe {
            skr_codec_combine(
                self.handle.0,
                from,
                payloads.len(),
                head.as_ptr(),
                head.len(),
                to,
                payload.len(),
            )
        });
    }

    pub fn combine(&self, payloads: &[u8], head: &[u8]) -> Packet {
        let mut payload = vec![0xA5; self.payload_size];
        self.combine_into(payloads, head, &mut payload);
        self.packet(head, payload)
    }

    /// The n symbols of coefficients as they are sent.
    pub fn symbols(&self, head: &[u8]) -> Vec<u16> {
        let bits = symbol_bits(self.network);
        let bit = |at: usize| u16::from(head[at / 8] >> (at % 8) & 1);
        let symbol = |index: usize| (0..bits).map(|at| bit(index * bits + at) << at).sum();
        (0..self.n()).map(symbol).collect()
    }

    fn packet(&self, head: &[u8], payload: Vec<u8>) -> Packet {
        let bytes = |symbol: u16| symbol.to_le_bytes().into_iter().take(unit(self.network));
        Packet { coefficients: self.symbols(head).into_iter().flat_map(bytes).collect(), payload }
    }
}

impl Receiver {
    pub fn sure_rank(&self) -> usize {
        unsafe { skr_receiver_sure_rank(self.handle.0) }
    }

    pub fn packets_wanted(&self) -> usize {
        unsafe { skr_receiver_packets_wanted(self.handle.0) }
    }

    pub fn recode_into(&mut self, seed: u64, head: &mut [u8], payload: &mut [u8]) -> skr_status {
        let (to_head, to_payload) = (head.as_mut_ptr(), payload.as_mut_ptr());
        unsafe {
            skr_receiver_recode(self.handle.0, seed, to_head, head.len(), to_payload, payload.len())
        }
    }

    pub fn recode(&mut self, codec: &Codec, seed: u64) -> Result<Packet, skr_status> {
        let (mut head, mut payload) =
            (vec![0xA5; codec.coefficients_size()], vec![0xA5; codec.payload_size]);
        let status = self.recode_into(seed, &mut head, &mut payload);
        outcome(status, codec.packet(&head, payload))
    }
}

pub fn protect(header: &[u8], part_len: usize) -> Result<[Vec<u8>; 2], skr_status> {
    let mut parts = [vec![0xA5; part_len], vec![0xA5; part_len]];
    let [front, back] = parts.each_mut().map(|part| part.as_mut_ptr());
    outcome(
        unsafe { skr_header_protect(header.as_ptr(), header.len(), front, back, part_len) },
        parts,
    )
}

pub fn recover(front: &[u8], back: &[u8], len: usize) -> Result<Vec<u8>, skr_status> {
    let mut header = vec![0xA5; len];
    let status = unsafe {
        skr_header_recover(front.as_ptr(), back.as_ptr(), front.len(), header.as_mut_ptr(), len)
    };
    assert!(status == SKR_OK || header.iter().all(|&byte| byte == 0xA5));
    outcome(status, header)
}
