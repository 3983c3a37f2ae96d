//! A relay that mends packets by their guard passes on no wrong ones, and loses few.

use rand::Rng;
use skewrank::ffi::*;

use crate::support::network::{Network, Packet};
use crate::support::packets::{Codec, NETWORKS, symbol_bits, unit};
use crate::support::path::{Link, flip_bits};
use crate::support::trial::Trial;
use crate::support::{ok, seeded, viterbi};

const GF256: u32 = SKR_NETWORK_GF256_11D;

impl Codec {
    /// For a frame as it is on the link: the coefficients, and then the payload.
    fn mend_frame(&self, frame: &mut [u8]) -> skr_status {
        let (head, payload) = frame.split_at_mut(self.coefficients_size());
        let [(head, head_len), (payload, len)] =
            [head, payload].map(|part| (part.as_mut_ptr(), part.len()));
        unsafe {
            skr_codec_mend_packet(self.handle.0, head, head_len, payload, len, std::ptr::null_mut())
        }
    }
}

/// The three errors of one lane look like two others. The fourth is alone in its lane, and easy to mend.
#[test]
fn a_safe_lane_does_not_vouch_for_a_doubtful_one() {
    let (codec, mut frame) = (Codec::guarded(GF256, 32, 0, 1020, 20).unwrap(), [0; 1052]);
    [(208, 1), (348, 64), (512, 16), (838, 4)].into_iter().for_each(|(at, bit)| frame[at] = bit);
    let before = frame;
    assert_eq!((codec.mend_frame(&mut frame), frame), (SKR_UNDECODABLE, before));
}

/// The guard is linear, so a frame that is just errors stands for any packet with those errors.
fn assert_few_wrong_mends(codec: &Codec, frames: impl Iterator<Item = Vec<u8>>) -> usize {
    let (mut wrong, mut refused) = (0, 0);
    for mut frame in frames {
        match codec.mend_frame(&mut frame) {
            SKR_OK => wrong += usize::from(frame.iter().any(|&byte| byte != 0)),
            _ => refused += 1,
        }
    }
    let (guard, size, network) = (codec.guard_size(), codec.payload_size, codec.network);
    assert!(
        1000 * wrong <= wrong + refused,
        "{wrong} wrong and {refused} refused, with a guard of {guard} in {size} bytes on {network:#x}"
    );
    refused
}

/// Each rate puts about as many errors in a lane as it can mend, where wrong mends are likeliest.
#[test]
fn at_most_one_in_1000_of_the_packets_with_too_many_bit_errors_is_mended_wrongly() {
    let rng = &mut seeded(1);
    let shapes = [
        (GF256, 1052),
        (GF256, 180),
        (GF256, 64),
        (SKR_NETWORK_GF2, 508),
        (SKR_NETWORK_GF65536, 1052),
    ];
    for ((network, len), checks) in
        shapes.into_iter().flat_map(|shape| (2..=13).map(move |c| (shape, c)))
    {
        let lanes = usize::div_ceil(len, 255 * unit(network));
        let (size, guard) = (len - symbol_bits(network), checks * lanes * unit(network));
        let rate = (checks / 2 * lanes) as f64 / (8 * len) as f64;
        let noisy = |_| {
            let mut frame = vec![0; len];
            flip_bits(rng, &mut frame, 8, rate);
            frame
        };
        let codec = Codec::guarded(network, 8, 0, size, guard).unwrap();
        assert!(assert_few_wrong_mends(&codec, (0..20_000).map(noisy)) > 5000);
    }
}

#[test]
fn the_same_holds_for_the_bursts_of_a_viterbi_decoder_and_for_fades() {
    let mut trial = Trial::of(Codec::new(GF256, 32, 0, 1020).unwrap(), 2);
    let faded = Link::fading(10.0).carry(&trial.network, &mut trial.rng, &[], 1500);
    let faded = faded.into_iter().flat_map(|packet| [packet.coefficients, packet.payload].concat());
    for errors in [faded.collect(), viterbi::errors(&mut trial.rng, 300_000, 2.0)] {
        let mut refused = 0;
        for guard in (10..=70).step_by(3) {
            let frames = errors.windows(1052).step_by(errors.len() / 6000).map(Vec::from);
            refused +=
                assert_few_wrong_mends(&Codec::guarded(GF256, 32, 0, 1020, guard).unwrap(), frames);
        }
        assert!(refused > 30_000, "{refused}");
    }
}

#[test]
fn one_check_to_spare_is_enough_for_single_bits() {
    for (network, wrong) in NETWORKS.into_iter().flat_map(|network| [(network, 1), (network, 2)]) {
        let guard = (2 * wrong + 1) * unit(network);
        let codec = Codec::guarded(network, 8, 0, 230 * unit(network), guard).unwrap();
        let clean = vec![0; codec.coefficients_size() + codec.payload_size];
        for (value, status) in [(0x10, SKR_OK), (0x37, SKR_UNDECODABLE)] {
            let mut frame = clean.clone();
            (0..wrong).for_each(|error| frame[41 + 70 * error] = value);
            assert_eq!((codec.mend_frame(&mut frame), frame == clean), (status, status == SKR_OK));
        }
    }
}

/// Every lane is full, so each of these frames meets all the guard's checks.
#[test]
fn a_frame_of_one_repeated_byte_is_refused_even_with_an_error_in_it() {
    for (network, lanes) in
        NETWORKS.into_iter().flat_map(|network| [1, 2, 17].map(|b| (network, b)))
    {
        let (len, head) = (255 * lanes * unit(network), 2 * symbol_bits(network));
        let codec = Codec::guarded(network, 16, 0, len - head, 16 * lanes * unit(network)).unwrap();
        let mut receiver = codec.receiver();
        for (byte, error) in [1, 0x55, 0xFF].into_iter().flat_map(|byte| [(byte, 0), (byte, 4)]) {
            let mut frame = vec![byte; len];
            frame[100] ^= error;
            let before = frame.clone();
            assert!(codec.mend_frame(&mut frame) == SKR_UNDECODABLE && frame == before);
            receiver.start(0);
            receiver.add_raw(&frame[..head], &frame[head..]);
            assert_eq!(receiver.counts(), [0, 0, 0, 1, 0], "{byte:#x} on {network:#x}");
        }
        assert_eq!(codec.mend_frame(&mut vec![0; len]), SKR_OK);
    }
}

#[test]
fn such_frames_cost_a_receiver_no_packet() {
    let mut trial = Trial::of(Codec::guarded(GF256, 15, 0, 240, 16).unwrap(), 3);
    let stuck = |byte| Packet { coefficients: vec![byte; 15], payload: vec![byte; 240] };
    let clean = trial.network.mix(&mut trial.rng, &trial.sources, 15);
    let packets: Vec<_> =
        clean.into_iter().zip(241..=255).flat_map(|(own, byte)| [stuck(byte), own]).collect();
    let mut receiver = trial.codec.receiver();
    assert_eq!(receiver.packets_needed(&packets, &trial.data), Some(30));
    assert_eq!(receiver.counts(), [15, 0, 0, 15, 0]);
}

/// The first packet has the coefficient byte 1, and so has every byte of its data and its guard.
#[test]
fn a_true_packet_that_is_one_repeated_byte_still_decodes() {
    for r in [0, 2] {
        let codec = Codec::guarded(SKR_NETWORK_GF2, 8 - r, r, 254, 14).unwrap();
        let data = vec![1; codec.capacity()];
        let sources = Network::of(&codec).sources(&codec.encode(&data));
        assert_eq!(sources[0].payload, [1; 254]);
        assert_eq!(codec.receiver().packets_needed(&sources, &data), Some(8 - r));
    }
}

/// The share of a link's bytes that is data with the best Reed–Solomon code, over five words and with a CRC inside.
fn share_of_reed_solomon(rate: f64) -> f64 {
    let hit = 1.0 - (1.0 - rate).powi(8);
    let (mut exactly, mut at_most, mut best) = ((1.0 - hit).powi(210), 0.0f64, 0.0f64);
    for mended in (0..30).map(f64::from) {
        at_most += exactly;
        best = best.max(at_most.powi(5) * (1016.0 - 10.0 * mended) / 1052.0);
        exactly *= (210.0 - mended) / (mended + 1.0) * hit / (1.0 - hit);
    }
    best
}

/// The bytes of all three links count, so what a relay drops is paid for.
#[test]
fn with_mending_relays_the_advised_guard_keeps_up_with_reed_solomon_on_each_hop() {
    const GENERATIONS: usize = 100;
    for rate in [3e-5, 6e-5, 1e-4, 2e-4, 3e-4, 5e-4, 1e-3] {
        let mut guard = 0;
        ok(unsafe { skr_guard_for_path(GF256, 32, 0, 1020, 0.0, rate, 0.01, 0, &mut guard) });
        let mut trial = Trial::of(Codec::guarded(GF256, 32, 0, 1020, guard).unwrap(), 4);
        let (link, mut receiver, mut sent) = (Link::exposed(rate), trial.codec.receiver(), 0);
        for _ in 0..GENERATIONS {
            let mut held = trial.sources.clone();
            for _relay in 0..2 {
                let mut kept = Vec::new();
                while kept.len() < 32 {
                    let mut arrived =
                        link.carry(&trial.network, &mut trial.rng, &held, 32 - kept.len());
                    sent += arrived.len();
                    arrived.retain_mut(|packet| trial.codec.mend(packet).is_ok());
                    kept = trial.network.independent(&[kept, arrived].concat());
                }
                held = kept;
            }
            let arrived = link.carry(&trial.network, &mut trial.rng, &held, 40);
            sent += receiver.packets_needed(&arrived, &trial.data).unwrap();
        }
        let share = (3 * GENERATIONS * trial.codec.capacity()) as f64 / (sent * 1052) as f64;
        let rival = share_of_reed_solomon(rate);
        assert!(share >= rival - 0.005, "guard {guard} at {rate}: {share} against {rival}");
    }
}

/// Such a guard has more syndromes than a relay's stack holds at once, and more mends than it notes.
#[test]
fn a_long_packet_with_thousands_of_errors_is_mended_or_left_as_it_was() {
    for network in NETWORKS {
        let mut trial = Trial::of(Codec::guarded(network, 3, 0, 30_000, 6000).unwrap(), 4);
        let sent = trial.network.recode(&mut trial.rng, &trial.sources);
        let mut packet = sent.clone();
        packet.payload.iter_mut().step_by(29).for_each(|byte| *byte ^= 0x42);
        let mut ruined = packet.clone();
        assert!(trial.codec.mend(&mut packet) == Ok(1035) && packet == sent);

        // Only one lane is beyond repair, and it is among the last.
        let (lanes, head) = (trial.codec.lanes() * unit(network), trial.codec.coefficients_size());
        let lane = ruined.payload.iter_mut().skip(lanes - 1 - head).step_by(lanes);
        lane.for_each(|byte| *byte = trial.rng.random());
        let before = ruined.clone();
        assert!(trial.codec.mend(&mut ruined) == Err(SKR_UNDECODABLE) && ruined == before);
    }
}
