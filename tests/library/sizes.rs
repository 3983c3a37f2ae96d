//! Generations of up to 1024 packets, and the choice of the degree.

use rand::Rng;
use skewrank::ffi::*;

use crate::support;
use crate::support::last_error;
use crate::support::network::Packet;
use crate::support::packets::{Codec, DEGREES};
use crate::support::path::flip_bits;
use crate::support::trial::{Corruption, Setup, Trial};

const GF256: u32 = SKR_NETWORK_GF256_11D;

fn degree_of(n: usize, size: usize, degree: Option<usize>) -> Result<usize, skr_status> {
    Ok(Codec::with_degree(GF256, n - 1, 1, size, degree)?.degree())
}

#[test]
fn the_best_fit_is_the_least_that_covers_nine_tenths_or_else_covers_most() {
    for (n, size, best) in [
        (128, 1500, 135),
        (128, 500, 153),
        (32, 1024, 45),
        (256, 1500, 289),
        (256, 560, 459),
        (100, 200, 153),
        (1024, 1500, 1377),
        (1024, 1280, 1215),
        (1024, 1125, 1125),
    ] {
        assert_eq!(degree_of(n, size, Some(0)), Ok(best), "{n} packets of {size} bytes");
        assert!(n <= 255 || degree_of(n, size, None) == Ok(best));
    }
    assert_eq!(degree_of(128, 1500, None), Ok(255));
    assert_eq!(Codec::new(SKR_NETWORK_GF65536, 120, 8, 1500).unwrap().degree(), 375);
}

#[test]
fn sizes_past_the_limits_are_refused_with_the_reason() {
    let accepted: Vec<_> =
        (1..3000).filter(|&degree| degree_of(2, 4096, Some(degree)).is_ok()).collect();
    assert_eq!(accepted, DEGREES);
    for (result, status, reason) in [
        (
            Codec::new(GF256, 1000, 25, 2000).err().map(|s| (s, last_error())),
            SKR_ERR_LIMIT,
            "at most 1024",
        ),
        (
            Codec::new(SKR_NETWORK_GF65536, 500, 13, 4000).err().map(|s| (s, last_error())),
            SKR_ERR_LIMIT,
            "at most 512",
        ),
        (
            Codec::new(GF256, 1000, 24, 1124).err().map(|s| (s, last_error())),
            SKR_ERR_ARGUMENT,
            "at least 1125",
        ),
        (
            Codec::new(GF256, 300, 4, 65536).err().map(|s| (s, last_error())),
            SKR_ERR_LIMIT,
            "at most 16777215",
        ),
        (
            degree_of(50, 1000, Some(45)).err().map(|s| (s, last_error())),
            SKR_ERR_ARGUMENT,
            "at least 50",
        ),
    ] {
        let (found, message) = result.unwrap();
        assert!(found == status && message.contains(reason), "{message}");
    }
}

impl Trial {
    /// The data packets but for some, and coded ones in their place. Mixing all would be slow.
    fn mostly_uncoded(&mut self, lost: usize, coded: usize) -> Vec<Packet> {
        let mut packets = self.sources[..self.codec.k].to_vec();
        (0..lost).for_each(|_| drop(packets.remove(self.rng.random_range(0..packets.len()))));
        packets.extend((0..coded).map(|_| self.network.recode(&mut self.rng, &self.sources)));
        packets
    }
}

#[test]
fn every_degree_corrects_loss_and_corruption_with_all_its_positions_in_use() {
    for (degree, r) in DEGREES.into_iter().skip(4).zip([6, 17, 9].into_iter().cycle()) {
        let (n, payload_size) = (degree.min(1024), 2 * degree + 1);
        let setup =
            Setup { network: GF256, k: n - r, r, payload_size, degree: Some(degree), seed: 1 };
        let mut trial = Trial::new(setup);
        let mut receiver = trial.codec.receiver();
        assert!(receiver.decode_all(&trial.mostly_uncoded(2, 2)) == Ok(&trial.data), "{degree}");
        let packets = [trial.corrupt(Corruption::Random, 2), trial.mostly_uncoded(2, 4)].concat();
        assert!(receiver.decode_after_each(&packets) == Ok(&trial.data), "{degree}");
        assert!(receiver.decode_all(&packets) == Ok(&trial.data), "{degree}");
        assert_eq!(receiver.damage(), (r - 2, 2));
    }
}

/// The sender works on elements as they lie, and the receiver on planes. The last two have more parity than a class.
#[test]
fn compact_parity_alone_gives_the_data_at_every_kind_of_degree() {
    for (degree, k, r) in
        [(15, 3, 3), (255, 4, 4), (45, 6, 6), (289, 5, 5), (45, 6, 16), (289, 18, 18)]
    {
        for network in [GF256, SKR_NETWORK_GF65536] {
            let plain = Codec::with_degree(network, k, r, 6 * degree + 2, Some(degree));
            let trial = Trial::of(plain.unwrap().compact(), 3);
            let mut receiver = trial.codec.receiver();
            assert!(receiver.decode_all(&trial.sources[k..]) == Ok(&trial.data), "{degree} {r}");
        }
    }
}

#[test]
fn the_largest_generations_are_corrected_when_all_is_mixed() {
    for (network, k, r, payload_size) in
        [(SKR_NETWORK_GF2, 1000, 24, 1500), (SKR_NETWORK_GF65536, 502, 10, 2250)]
    {
        let mut trial = Trial::new(Setup { network, k, r, payload_size, degree: None, seed: 2 });
        let mut sources = trial.sources.clone();
        // Six bad planes take six checks, where unknown errors would take twelve.
        for packet in &mut sources[..6] {
            let at = trial.rng.random_range(0..1100);
            flip_bits(&mut trial.rng, &mut packet.payload[at..=at], 8, 0.9);
        }
        let packets = trial.network.mix(&mut trial.rng, &sources, k + 7);
        assert!(trial.codec.receiver().decode_all(&packets) == Ok(&trial.data), "{network:#x}");
    }
}

#[test]
fn the_parity_helpers_know_large_generations() {
    let mut r = 0;
    // 5 elements of 289 bytes in a payload.
    support::ok(unsafe {
        skr_parity_needed_on(SKR_NETWORK_GF256_11D, 256, 1500, 0, 40, 3, &mut r)
    });
    assert_eq!(r, 11);
    support::ok(unsafe {
        skr_parity_for_path_on(SKR_NETWORK_GF256_11D, 1000, 1500, 2, 3, 0.0, 0.0, 0.0, 0, &mut r)
    });
    assert_eq!(r, 7);
    assert_eq!(
        unsafe { skr_parity_needed_on(SKR_NETWORK_GF256_11D, 1020, 1500, 5, 0, 0, &mut r) },
        SKR_ERR_LIMIT
    );
}
