//! Making one coded packet at a source and at a relay, and protecting a header.

use std::hint::black_box;

use rlnc_simdx::{CodedPacket, Encoder, Recoder, SimpleRng};
use skewrank::ffi::*;

use crate::isal;
use crate::support::combinations::protect;
use crate::support::packets::Codec;
use crate::support::trial::Trial;
use crate::table::{duration, header, number, race, row, verdict};

const SIZE: usize = 1024;

fn report(name: &str, ours: &mut dyn FnMut(usize), rival: &str, theirs: &mut dyn FnMut(usize)) {
    let [ours, theirs] = race([ours, theirs]);
    let ratio = ours / theirs;
    row(&[
        name,
        &duration(ours),
        rival,
        &duration(theirs),
        &number(ratio),
        &verdict(ratio, Some(1.0)),
    ]);
}

/// Each packet has new coefficients, so each side draws them too.
fn combining(trial: &Trial) {
    let (codec, n) = (&trial.codec, trial.codec.n());
    let (payloads, name) = (codec.encode(&trial.data), format!("combine {n}"));
    let (mut head, mut payload) = (vec![0; n], vec![0; SIZE]);
    let ours = &mut |call: usize| {
        unsafe {
            skr_codec_draw_coefficients(codec.handle.0, call as u64, n, head.as_mut_ptr(), n)
        };
        codec.combine_into(&payloads, &head, &mut payload);
    };
    let (heads, mut out) = ([0, 1, 2, 3].map(|seed| codec.draw(seed, n).unwrap()), vec![0; SIZE]);
    let mut product = isal::Product::new(&heads[0], n);
    report(&name, ours, "ISA-L, with its tables", &mut |call| {
        product.set_matrix(&heads[call % 4]);
        product.apply(&payloads, &mut out, SIZE);
    });
    let (encoder, mut rng) = (Encoder::new(n, SIZE).unwrap(), SimpleRng::new(1));
    let sources: Vec<_> = payloads.chunks(SIZE).collect();
    report(&name, ours, "`rlnc-simdx`", &mut |_| {
        _ = black_box(encoder.encode_random(&sources, &mut rng).unwrap())
    });
}

/// The relay holds n coded packets, and has not decoded.
fn recoding(trial: &mut Trial) {
    let (n, mut relay) = (trial.codec.n(), trial.codec.receiver());
    let packets = trial.network.mix(&mut trial.rng, &trial.sources, n);
    packets.iter().for_each(|packet| relay.add(packet));
    let held: Vec<_> = packets
        .iter()
        .map(|packet| CodedPacket::from_slices(&packet.coefficients, &packet.payload))
        .collect();
    let (mut head, mut payload, mut rng) = (vec![0; n], vec![0; SIZE], SimpleRng::new(1));
    report(
        &format!("recode {n}"),
        &mut |call| assert_eq!(relay.recode_into(call as u64, &mut head, &mut payload), SKR_OK),
        "`rlnc-simdx`",
        &mut |_| _ = black_box(Recoder::recode(&held, &mut rng).unwrap()),
    );
}

fn headers() {
    header(&[
        "a header of 8 bytes in two parts of 11",
        "protect",
        "recover, clean",
        "recover, the front ruined",
    ]);
    let ([front, back], mut parts) = (protect(b"8 bytes.", 11).unwrap(), [[0; 11]; 2]);
    let recover = |front: &[u8]| {
        let status = unsafe {
            skr_header_recover(front.as_ptr(), back.as_ptr(), 11, [0; 8].as_mut_ptr(), 8)
        };
        assert_eq!(status, SKR_OK);
    };
    let [to_front, to_back] = parts.each_mut().map(|part| part.as_mut_ptr());
    let times = race([
        &mut |_| _ = unsafe { skr_header_protect(front.as_ptr(), 8, to_front, to_back, 11) },
        &mut |_| recover(&front),
        &mut |_| recover(&[0x55; 11]),
    ]);
    row(&["time", &times.map(duration).join(" | ")]);
}

pub fn combinations(_: &str) {
    header(&["packets of 1024 bytes", "time", "rival", "its time", "ratio", "target"]);
    for n in [32, 128] {
        let mut trial =
            Trial::of(Codec::guarded(SKR_NETWORK_GF256_11D, n, 0, SIZE, 20).unwrap(), 8);
        combining(&trial);
        recoding(&mut trial);
    }
    println!();
    headers();
}
