//! Whether the time depends on where the caller's buffers lie.

use std::time::Instant;

use skewrank::ffi::*;

use crate::support::packets::Codec;
use crate::support::{ok, random_bytes, seeded};
use crate::table::{header, number, row};

const PAGE: usize = 4096;
/// The alignment that `malloc` gives.
const STEP: usize = 16;

pub fn placement(filter: &str) {
    header(&["24 + 8, slowest place against the median", "encode", "receive", "deliver"]);
    // At 4080 bytes nothing pads a payload, so all of them lie alike.
    for size in [1024, 4080] {
        let name = format!("{size} bytes");
        if !name.contains(filter) {
            continue;
        }
        let codec = Codec::new(SKR_NETWORK_GF256_11D, 24, 8, size).unwrap();
        let data = random_bytes(&mut seeded(1), codec.capacity());
        let (sent, mut delivered) = (codec.encode(&data), data.clone());
        let mut receiver = codec.receiver();
        let mut decode = |payloads: &[u8], out: &mut [u8]| {
            receiver.start(0);
            for (index, payload) in payloads.chunks(size).take(codec.k).enumerate() {
                receiver.add_source(index, payload);
            }
            ok(unsafe {
                skr_receiver_decode(receiver.handle.0, out.as_mut_ptr(), out.len(), &mut 0)
            });
        };
        let ratios = [
            slowest(&sent, &mut |payloads| codec.encode_into(&data, payloads)),
            slowest(&sent, &mut |payloads| decode(payloads, &mut delivered)),
            slowest(&data, &mut |out| decode(&sent, out)),
        ];
        row(&[&name, &ratios.map(number).join(" | ")]);
    }
}

/// Gives the work a buffer with these bytes at each place in a page, and sets the slowest against the median.
fn slowest(bytes: &[u8], work: &mut dyn FnMut(&mut [u8])) -> f64 {
    let (mut memory, mut times) = (vec![0; PAGE + bytes.len()], [f64::INFINITY; PAGE / STEP]);
    for _ in 0..40 {
        for (place, best) in times.iter_mut().enumerate() {
            let buffer = &mut memory[place * STEP..][..bytes.len()];
            buffer.copy_from_slice(bytes);
            let start = Instant::now();
            (0..8).for_each(|_| work(buffer));
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    times.sort_by(f64::total_cmp);
    times[times.len() - 1] / times[times.len() / 2]
}
