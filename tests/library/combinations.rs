//! Coded packets at a source, and datagrams that are repaired by combinations of the datagrams so far.

use proptest::prelude::*;
use rand::Rng;
use skewrank::ffi::*;

use crate::cases::cases;
use crate::setups::setups;
use crate::support::packets::{Codec, NETWORKS};
use crate::support::path::Link;
use crate::support::trial::Trial;
use crate::support::{last_error, random_bytes, seeded};

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn a_drawn_combination_is_what_the_network_makes_of_its_coefficients(setup in setups(), seed: u64) {
        let mut trial = Trial::new(setup);
        let Trial { codec, network, sources, data, rng, .. } = &mut trial;
        let count = rng.random_range(1..=codec.n());
        let head = codec.draw(seed, count).unwrap();
        let symbols = codec.symbols(&head);
        assert!(symbols[..count].iter().any(|&symbol| symbol != 0));
        assert!(symbols[count..].iter().all(|&symbol| symbol == 0));
        assert!(codec.combine(&codec.encode(data), &head) == network.combine(&symbols, sources));

        // Bits past the n-th symbol mean nothing.
        let head = random_bytes(rng, head.len());
        assert!(codec.combine(&codec.encode(data), &head) == network.combine(&codec.symbols(&head), sources));
    }
}

#[test]
fn a_count_is_from_one_to_n() {
    let codec = Codec::new(SKR_NETWORK_GF2, 3, 2, 30).unwrap();
    for count in [0, 6] {
        assert!(
            codec.draw(1, count) == Err(SKR_ERR_ARGUMENT) && last_error().contains("from 1 to 5")
        );
    }
    assert!((0..100).all(|seed| codec.draw(seed, 1) == Ok(vec![1])));
}

/// A generator that is linear in its seed would give vectors that depend on each other.
#[test]
fn seeds_that_count_up_give_vectors_as_independent_as_random_ones() {
    let trial = Trial::of(Codec::new(SKR_NETWORK_GF2, 200, 0, 255).unwrap(), 1);
    let (codec, payloads) = (&trial.codec, trial.codec.encode(&trial.data));
    for step in [1, 1 << 16, 1 << 32] {
        let packet = |seed: u64| codec.combine(&payloads, &codec.draw(seed * step, 200).unwrap());
        let packets: Vec<_> = (0..210).map(packet).collect();
        assert!(codec.receiver().decode_all(&packets) == Ok(&trial.data));
    }
}

/// Each payload is a page of its own, and reading one of the closed pages would end the process.
#[cfg(target_os = "linux")]
#[test]
fn a_payload_whose_coefficient_is_zero_is_not_read() {
    use crate::support::network::Network;
    use crate::support::packets::as_sent;

    let (n, size) = (70, unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize);
    let (open, flags) =
        (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    let start = unsafe { libc::mmap(std::ptr::null_mut(), n * size, open, flags, -1, 0) };
    assert_ne!(start, libc::MAP_FAILED);
    let (bytes, closed) = (random_bytes(&mut seeded(1), n * size), [0, 17, 64, 69]);
    unsafe { start.copy_from(bytes.as_ptr().cast(), n * size) };
    for page in closed {
        assert_eq!(unsafe { libc::mprotect(start.add(page * size), size, libc::PROT_NONE) }, 0);
    }
    for network in NETWORKS {
        let (codec, mut room) = (Codec::new(network, n, 0, size).unwrap(), [0; 512]);
        let factors: Vec<_> = (0..n).map(|index| u16::from(!closed.contains(&index))).collect();
        let expected = Network::of(&codec).combine(&factors, &Network::of(&codec).sources(&bytes));
        let (head, mut payload) = (as_sent(network, &expected, &mut room), vec![0; size]);
        let (handle, out) = (codec.handle.0, payload.as_mut_ptr());
        let status = unsafe {
            skr_codec_combine(handle, start.cast(), n * size, head.as_ptr(), head.len(), out, size)
        };
        assert!(status == SKR_OK && payload == expected.payload);
    }
    unsafe { libc::munmap(start, n * size) };
}

/// The manual's recipe. Gives how many of 64 datagrams are lost.
fn lost_of_a_generation(trial: &mut Trial, link: Link, loss: f64) -> usize {
    let mut inbox = trial.send_datagrams(0, 64);
    let payloads: Vec<_> = trial.sources.iter().flat_map(|source| source.payload.clone()).collect();
    let mut repairs = 0;
    for count in 1..=64 {
        let due = if count < 64 { count * 26 / 64 } else { 32 };
        let repair = |_| {
            trial.codec.combine(&payloads, &trial.codec.draw(trial.rng.random(), count).unwrap())
        };
        let packets: Vec<_> = [trial.sources[count - 1].clone()]
            .into_iter()
            .chain((repairs..due).map(repair))
            .collect();
        repairs = due;
        let link = Link { uncoded_first: true, ..link };
        for (sent, mut came) in
            packets.iter().zip(link.carry(&trial.network, &mut trial.rng, &packets, packets.len()))
        {
            // The seed is in a protected header.
            came.coefficients.clone_from(&sent.coefficients);
            if !trial.rng.random_bool(loss) {
                inbox.add(&came);
            }
        }
    }
    64 - inbox.delivered.len()
}

#[test]
fn combinations_of_the_datagrams_so_far_repair_loss_noise_and_fades() {
    for (link, loss, guard, most) in [
        (Link::default(), 0.2, 10, 3),
        (Link::noisy(5e-4), 0.05, 45, 0),
        (Link::fading(10.0), 0.0, 20, 10),
    ] {
        let mut trial =
            Trial::of(Codec::guarded(SKR_NETWORK_GF256_11D, 64, 0, 1020, guard).unwrap(), 1);
        let lost: usize = (0..16).map(|_| lost_of_a_generation(&mut trial, link, loss)).sum();
        assert!(lost <= most, "{lost} of 1024 on {link:?}");
    }
}
