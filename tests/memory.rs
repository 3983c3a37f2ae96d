//! What the library allocates, seen through an allocator that counts and can be made to fail.

#[path = "support/allocator.rs"]
mod allocator;
mod support;

use std::ptr::null_mut;

use allocator::{ALLOWANCE, BYTES_HELD, allocations_in};
use skewrank::ffi::*;
use support::algebra::{Field, ShiftRegister};
use support::codes::{Gabidulin, MODELS, Mv};
use support::inbox::Stream;
use support::lrs::Lrs;
use support::network::{Network, Packet};
use support::packets::{Codec, NETWORKS};
use support::path::{Link, Relay, noisy_paths, send};
use support::trial::{CORRUPTIONS, Setup, Trial};
use support::{random_bytes, seeded};

/// A new generation, with every packet mixed into every other.
fn delivery(codec: &Codec, seed: u64, clean: usize, corrupt: usize) -> (Vec<u8>, Vec<Packet>) {
    let (rng, network) = (&mut seeded(seed), Network::of(codec));
    let data = random_bytes(rng, codec.capacity());
    let mut packets = network.mix(rng, &network.sources(&codec.encode(&data)), clean);
    packets.extend((0..corrupt).map(|_| network.junk(rng)));
    (data, network.mix(rng, &packets, packets.len()))
}

#[test]
fn a_warm_receiver_and_an_encoder_allocate_nothing() {
    let codec = Codec::new(SKR_NETWORK_GF256_11D, 24, 8, 1024).unwrap();
    let mut payloads = codec.encode(&[]);
    for (clean, corrupt) in [(32, 0), (24, 0), (32, 4), (28, 4), (25, 20), (30, 100)] {
        let mut receiver = codec.receiver();
        for seed in 0..12 {
            let (data, packets) = delivery(&codec, seed, clean, corrupt);
            let count = allocations_in(|| {
                codec.encode_into(&data, &mut payloads);
                assert!(receiver.decode_all(&packets) == Ok(&data));
                receiver.start(0);
                assert!(packets.iter().any(|packet| {
                    receiver.add(packet);
                    receiver.decode().is_ok()
                }));
            });
            assert!(
                seed == 0 || count == 0,
                "{count} with {clean} clean, {corrupt} corrupt, seed {seed}"
            );
        }
    }
}

#[test]
fn a_new_receiver_has_room_for_everyday_damage() {
    let mut trial = Trial::new(Setup {
        network: SKR_NETWORK_GF2,
        k: 24,
        r: 8,
        payload_size: 1024,
        degree: None,
        seed: 1,
    });
    for (how, spare) in
        CORRUPTIONS.into_iter().flat_map(|how| (0..=8).map(move |spare| (how, spare)))
    {
        let (clean, corrupt) = (trial.clean(spare), trial.corrupt(how, 4 * spare));
        let (packets, mut receiver) = (trial.deliver(clean, corrupt), trial.codec.receiver());
        let count = allocations_in(|| {
            for packet in &packets {
                receiver.add(packet);
                _ = receiver.decode();
            }
        });
        assert_eq!(count, 0, "{how:?} with {spare} spare");
    }
}

#[test]
fn a_new_receiver_has_room_for_32_corrupt_packets_at_any_depth() {
    for (k, r, payload_size) in
        [(12, 4, 1024), (2, 1, 300), (3, 2, 9000), (24, 8, 20400), (100, 8, 1280), (56, 30, 510)]
    {
        let mut trial = Trial::new(Setup {
            network: SKR_NETWORK_GF256_11D,
            k,
            r,
            payload_size,
            degree: None,
            seed: 1,
        });
        for (how, count) in
            CORRUPTIONS.into_iter().flat_map(|how| [5, 21, 32].map(|count| (how, count)))
        {
            let (clean, corrupt) = (trial.clean(r), trial.corrupt(how, count));
            let packets = trial.deliver(clean, corrupt);
            let [mut each, mut once] = [(); 2].map(|()| trial.codec.receiver());
            let allocations = allocations_in(|| {
                _ = each.decode_after_each(&packets);
                _ = once.decode_all(&packets);
            });
            assert_eq!(allocations, 0, "{k} + {r}, {count} times {how:?}");
        }
    }
}

#[test]
fn a_warm_receiver_allocates_nothing_on_noisy_paths() {
    for (k, r, links, count, _) in noisy_paths() {
        let mut trial = Trial::new(Setup {
            network: SKR_NETWORK_GF256_11D,
            k,
            r,
            payload_size: 1020,
            degree: None,
            seed: 1,
        });
        let mut receiver = trial.codec.receiver();
        for round in 0..12 {
            let packets = send(
                &trial.network,
                &mut trial.rng,
                &trial.sources,
                (&links, Relay::KeepsN),
                count,
            );
            let allocations = allocations_in(|| {
                _ = receiver.decode_after_each(&packets);
                _ = receiver.decode_all(&packets);
            });
            assert_eq!(allocations, 0, "{links:?} in round {round}");
        }
    }
}

#[test]
fn datagrams_allocate_nothing() {
    let setup =
        Setup { network: SKR_NETWORK_GF16, k: 24, r: 8, payload_size: 1020, degree: None, seed: 1 };
    let mut trial = Trial::new(setup);
    let mut sender = trial.codec.sender();
    for (how, count) in CORRUPTIONS.into_iter().zip(17..) {
        let mut inbox = trial.send_datagrams(5, count);
        let packets =
            [trial.sources[3..count].to_vec(), trial.corrupt(how, 3), trial.clean(8)].concat();
        let mut delivered = 0;
        let allocations = allocations_in(|| {
            sender.generation(5, &inbox.sent);
            inbox.receiver.set_count(count);
            for packet in &packets {
                inbox.receiver.add(packet);
                delivered +=
                    std::iter::from_fn(|| inbox.receiver.next_datagram().ok().map(drop)).count();
            }
        });
        assert_eq!((allocations, delivered), (0, count), "{how:?}");
    }
}

#[test]
fn an_inbox_and_a_compact_sender_allocate_nothing_whatever_comes() {
    let stream = Stream::new(Codec::new(SKR_NETWORK_GF256_11D, 4, 2, 90).unwrap().compact(), 3);
    let (inbox, mut sender) = (stream.inbox.0, stream.codec.sender());
    let (datagrams, mut out, mut len) = (vec![vec![7; 20]; 3], [0; 90], 0);
    let allocations = allocations_in(|| {
        // More senders than it remembers. One packet of each generation is lost, and another may be garbage.
        for turn in 0..600 {
            let generation = ((1 + turn % 300) << 32) + turn / 300;
            let payloads = sender.generation(generation, &datagrams);
            for index in [1, 2, 4, 5] {
                let own = &payloads[90 * (index - usize::from(index == 2 && turn % 2 == 0))..];
                support::ok(unsafe {
                    skr_inbox_add_source(inbox, generation, 3, index, own.as_ptr(), 90)
                });
                while SKR_OK
                    == unsafe {
                        skr_inbox_next_datagram(
                            inbox,
                            out.as_mut_ptr(),
                            90,
                            &mut len,
                            null_mut(),
                            null_mut(),
                        )
                    }
                {}
            }
        }
    });
    assert_eq!((allocations, stream.counts()), (0, [900, 300, 600, 0]));
}

#[test]
fn a_warm_decoder_of_shots_allocates_nothing() {
    let field = Field::new(16, 4).unwrap();
    let code = Lrs::new(&field.ring(1), &[4, 3, 4], &[3, 4], [&[], &[]]).unwrap();
    let (message, mut decoder) = (field.random(1, 7), code.decoder(MODELS[0]));
    // Missing packets are erasures of one kind, and those beyond a shot's length of the other.
    for (lost, injected) in [([1, 0, 1], [0; 3]), ([0; 3], [2, 2, 1])] {
        assert!(
            decoder
                .decode_packets(&code.transmit(0, &code.packets(&message), &lost, &injected))
                .is_ok()
        );
    }
    for seed in 0..100 {
        let packets = code.transmit(seed, &code.packets(&message), &[1, 0, 1], &[2, 2, 1]);
        let word =
            field.apply(skr_field_add, &code.encode(&message), &code.error(seed, MODELS[0], 3));
        let allocations = allocations_in(|| {
            assert_eq!(decoder.decode_packets(&packets), Ok((&message[..], 7)));
            assert_eq!(decoder.decode(&word), Ok((&message[..], 3)));
        });
        assert!(seed == 0 || allocations == 0, "{allocations} with seed {seed}");
    }
}

#[test]
fn a_warm_gabidulin_decoder_allocates_nothing() {
    for ((q, m), model) in
        [(2, 64), (2, 300), (256, 16), (3, 20)].into_iter().zip(MODELS.into_iter().cycle())
    {
        let field = Field::new(q, m).unwrap();
        let code = Gabidulin::new(&field.ring(1), 16, &[4, 6], &[]).unwrap();
        let mut decoder = code.decoder(model);
        // The one clean word warms it for every rank, and for failure.
        for rank in 0..10 {
            let codeword = code.encode(&field.random(rank as u64, 10));
            let word =
                field.apply(skr_field_add, &codeword, &field.rank_error(99, model, (2, 16), rank));
            let count = allocations_in(|| assert_eq!(decoder.decode(&word).is_ok(), rank <= 7));
            assert!(rank == 0 || count == 0, "{count} over GF({q}^{m}) at rank {rank}");
        }
        let (word, values, locations) =
            (code.encode(&field.random(1, 10)), field.random(2, 2), [1; 32]);
        for warm in [false, true] {
            let count = allocations_in(|| {
                assert!(decoder.decode_erasures(&word, &values, &locations).is_ok())
            });
            assert!(!warm || count == 0);
        }
    }
}

/// The bytes that a receiver holds after the worst generations.
fn held(codec: &Codec, for_datagrams: bool) -> usize {
    let (k, r, most_corrupt) = (codec.k, codec.r, (codec.depth() * codec.r).min(256));
    let (rng, network) = (&mut seeded(2), Network::of(codec));
    let mut deliveries = [(k + r, most_corrupt), (k, 0), (k + r / 2, r / 2)]
        .map(|(clean, corrupt)| delivery(codec, 1, clean, corrupt));
    // Sparse enough for the last hop to hand it to a second decoder.
    deliveries[1].1.extend(Link::noisy(0.05 / codec.payload_size as f64).carry(
        &network,
        rng,
        &deliveries[1].1.clone(),
        40,
    ));
    deliveries[1].1.reverse();
    let before = BYTES_HELD.get() + codec.capacity() as isize;
    let mut receiver = if for_datagrams { codec.datagram_receiver() } else { codec.receiver() };
    for (data, packets) in &deliveries {
        receiver.start(0);
        for (index, packet) in packets.iter().enumerate() {
            receiver.add(packet);
            if index % 16 == 0 {
                _ = (receiver.decode().is_ok(), receiver.next_datagram().is_ok());
            }
        }
        assert!(for_datagrams || receiver.decode() == Ok(data));
    }
    (BYTES_HELD.get() - before) as usize
}

/// That of docs/limits.md, without a guard and for whole generations.
fn bound(codec: &Codec) -> usize {
    let (n, most_corrupt) = (codec.n(), (codec.depth() * codec.r).min(256));
    let kept = (n + most_corrupt + (32 + n / 2).min(128)) * (n + codec.payload_size);
    let element =
        [32, 64, 128, 256, 512, 2048].into_iter().find(|&size| size > codec.degree()).unwrap();
    12 * kept + 200 * codec.r * element + (256 << 10)
}

#[test]
fn a_receiver_keeps_to_the_manuals_bound() {
    let everyday = [(24, 8, 1024), (32, 0, 65536), (30, 2, 8192), (1, 2, 4000), (9, 8, 4000)];
    let few_packets = [(1, 0, 65536), (4, 0, 30000), (1, 1, 768), (1, 4, 1280), (1, 16, 2176)];
    let much_parity = [(16, 16, 612), (35, 16, 408), (1, 48, 816), (4, 48, 255), (4, 48, 1360)];
    let large_field =
        [(40, 46, 255), (100, 60, 600), (120, 8, 255), (200, 55, 1024), (207, 48, 255)];
    let extremes = [(1, 254, 255), (1, 59, 1020), (232, 24, 600), (500, 20, 700), (38, 48, 1530)];
    for (k, r, size) in [everyday, few_packets, much_parity, large_field, extremes].concat() {
        let codec = Codec::new(SKR_NETWORK_GF256_11B, k, r, size).unwrap();
        let held = held(&codec, false);
        assert!(held <= bound(&codec), "{k} + {r}, {size} bytes: {held} of {}", bound(&codec));
    }
}

#[test]
fn a_guard_and_datagrams_keep_to_their_multiples_of_that_bound() {
    for (network, k, r, size, guard) in [
        (SKR_NETWORK_GF256_11D, 32, 0, 1020, 20),
        (SKR_NETWORK_GF256_11D, 24, 8, 1020, 300),
        (SKR_NETWORK_GF256_11D, 1, 48, 816, 40),
        (SKR_NETWORK_GF2, 8, 0, 1020, 500),
        (SKR_NETWORK_GF65536, 30, 2, 8192, 100),
    ] {
        let (plain, guarded) = (
            Codec::new(network, k, r, size).unwrap(),
            Codec::guarded(network, k, r, size, guard).unwrap(),
        );
        for (codec, for_datagrams, halves) in
            [(&plain, true, 3), (&guarded, false, 4), (&guarded, true, 5)]
        {
            let (held, allowed) = (
                held(codec, for_datagrams),
                halves * bound(&plain) / 2 + codec.guard_size().min(1) * (2 << 20),
            );
            assert!(
                held <= allowed,
                "{k} + {r}, guard {}: {held} of {allowed}",
                codec.guard_size()
            );
        }
    }
}

#[test]
fn an_inbox_has_one_workspace_for_all_its_generations() {
    let codec = || Codec::guarded(SKR_NETWORK_GF256_11D, 24, 8, 1020, 30).unwrap();
    let [one, sixteen] = [1, 16].map(|generations| {
        let (codec, before) = (codec(), BYTES_HELD.get());
        let _stream = Stream::new(codec, generations);
        BYTES_HELD.get() - before
    });
    assert!(sixteen < 11_000_000 && sixteen - one < 15 * 350_000, "{one} and {sixteen}");
}

#[test]
fn a_guard_allocates_nothing_at_a_sender_a_relay_or_a_new_receiver() {
    for (network, r) in NETWORKS.into_iter().zip([0, 2].into_iter().cycle()) {
        let mut trial = Trial::of(Codec::guarded(network, 16, r, 1020, 30).unwrap(), 1);
        let (mut receiver, mut payloads) = (trial.codec.receiver(), trial.codec.encode(&[]));
        let mixing = Link { corrupt: 3, ..Link::default() };
        for links in
            [&[Link::exposed(1e-3)][..], &[Link::fading(10.0)], &[mixing, Link::noisy(1e-4)]]
        {
            let packets = trial.across(links, Relay::KeepsAll, 64);
            let (mut head, mut payload) =
                (vec![0; trial.codec.coefficients_size()], packets[0].payload.clone());
            let allocations = allocations_in(|| unsafe {
                trial.codec.encode_into(&trial.data, &mut payloads);
                let (codec, len) = (trial.codec.handle.0, head.len());
                skr_codec_mend_packet(
                    codec,
                    head.as_mut_ptr(),
                    len,
                    payload.as_mut_ptr(),
                    1020,
                    null_mut(),
                );
                assert!(
                    receiver.decode_after_each(&packets) == Ok(&trial.data),
                    "{network:#x}, {links:?}"
                );
            });
            assert_eq!(allocations, 0, "{network:#x}, {links:?}");
        }
    }
}

#[test]
fn combining_recoding_and_a_header_allocate_nothing() {
    for network in NETWORKS {
        let mut trial = Trial::of(Codec::guarded(network, 6, 2, 400, 24).unwrap(), 1);
        let packets = trial.across(&[Link::exposed(5e-4)], Relay::KeepsN, 30);
        let (codec, payloads) = (&trial.codec, trial.codec.encode(&trial.data));
        let (mut head, mut payload, mut relay) =
            (codec.draw(1, 8).unwrap(), [0; 400], codec.receiver());
        let (mut header, mut front, mut back) = ([7; 8], [0; 11], [0; 11]);
        let count = allocations_in(|| {
            codec.combine_into(&payloads, &head, &mut payload);
            for packet in &packets {
                relay.add(packet);
                _ = relay.decode();
                relay.recode_into(1, &mut head, &mut payload);
            }
            unsafe {
                skr_header_protect(header.as_ptr(), 8, front.as_mut_ptr(), back.as_mut_ptr(), 11);
                front.fill(0);
                support::ok(skr_header_recover(
                    front.as_ptr(),
                    back.as_ptr(),
                    11,
                    header.as_mut_ptr(),
                    8,
                ));
            }
        });
        assert_eq!((count, relay.sure_rank()), (0, 8));
    }
}

#[test]
fn a_flood_of_junk_leaves_a_guarded_receivers_memory_flat() {
    let codec = Codec::guarded(SKR_NETWORK_GF256_11D, 6, 2, 100, 6).unwrap();
    let (mut receiver, noise) = (codec.receiver(), random_bytes(&mut seeded(1), 5000));
    let mut flood = |packets: &[u8]| {
        for packet in packets.windows(8 + 100) {
            receiver.add_raw(&packet[..8], &packet[8..]);
            assert_eq!(receiver.decode(), Err(SKR_NEED_MORE));
        }
    };
    assert_eq!(allocations_in(|| flood(&noise)), 0);
}

#[test]
fn a_million_junk_packets_leave_memory_flat_and_a_new_start_recovers() {
    let codec = Codec::new(SKR_NETWORK_GF256_11D, 24, 8, 256).unwrap();
    let (mut receiver, noise) = (codec.receiver(), random_bytes(&mut seeded(1), 1_000_300));
    let mut flood = |packets: &[u8]| {
        for packet in packets.windows(32 + 256) {
            receiver.add_raw(&packet[..32], &packet[32..]);
            assert!(receiver.decode().is_err());
        }
    };
    flood(&noise[..400]);
    assert_eq!(allocations_in(|| flood(&noise)), 0);
    assert_eq!(receiver.decode(), Err(SKR_UNDECODABLE));
    let (data, packets) = delivery(&codec, 2, 28, 4);
    assert!(receiver.decode_all(&packets) == Ok(&data));
}

/// Makes the call with the first large allocation failing, then the second, and so on until
/// it succeeds. Each failure must be reported as such.
#[track_caller]
fn despite_failures(mut call: impl FnMut() -> skr_status) -> usize {
    let mut try_with = |allowance| {
        ALLOWANCE.set(allowance);
        let status = call();
        ALLOWANCE.set(usize::MAX);
        assert!(status == SKR_OK || status == SKR_ERR_MEMORY, "{}", support::last_error());
        status == SKR_OK
    };
    (0..).position(&mut try_with).unwrap()
}

/// The same for a constructor, whose failures must leave nothing behind.
#[track_caller]
fn constructs<T>(
    free: unsafe extern "C" fn(*mut T),
    construct: impl Fn(*mut *mut T) -> skr_status,
) {
    let held = BYTES_HELD.get();
    let failures = despite_failures(|| {
        let mut handle = null_mut();
        let status = construct(&mut handle);
        assert_eq!(handle.is_null(), status != SKR_OK);
        unsafe { free(handle) };
        status
    });
    assert!(failures > 0 && BYTES_HELD.get() == held);
}

#[test]
fn a_receiver_that_runs_out_of_memory_says_so_and_carries_on() {
    let codec = Codec::new(SKR_NETWORK_GF256_11D, 40, 20, 3400).unwrap();
    constructs(skr_receiver_free, |out| unsafe { skr_receiver_new(codec.handle.0, out) });
    let (data, packets) = delivery(&codec, 1, 45, 134);
    // One failure at each place in turn; after it the same call is simply made again.
    for place in 0.. {
        let (receiver, mut decoded, mut len, mut failed) =
            (codec.receiver(), vec![0; data.len()], 0, false);
        let mut retrying = |call: &mut dyn FnMut() -> skr_status| {
            if call() == SKR_ERR_MEMORY {
                failed = true;
                ALLOWANCE.set(usize::MAX);
                assert!(call() >= 0);
            }
        };
        ALLOWANCE.set(place);
        for (index, Packet { coefficients, payload }) in packets.iter().enumerate() {
            let handle = receiver.handle.0;
            retrying(&mut || unsafe {
                skr_receiver_add(handle, coefficients.as_ptr(), 60, payload.as_ptr(), 3400)
            });
            if index % 8 == 2 {
                retrying(&mut || unsafe {
                    skr_receiver_decode(handle, decoded.as_mut_ptr(), data.len(), &mut len)
                });
            }
        }
        ALLOWANCE.set(usize::MAX);
        assert!(decoded == data, "after a failure at place {place}");
        if !failed {
            assert!(place > 10);
            break;
        }
    }
}

#[test]
fn the_algebra_and_the_codes_report_failed_allocations() {
    let field = Field::new(2, 200).unwrap();
    let ring = field.ring(7);
    let (s, g) = (
        vec![field.random(1, 90), field.random(2, 90)],
        vec![field.random(3, 91), field.random(4, 80)],
    );
    let problem = ShiftRegister { ring: &ring, s, g, gamma: vec![0, 3, 1] };
    let (matrix, [s, g]) =
        (problem.matrix(field.one()), [&problem.s, &problem.g].map(|polys| ring.polys(polys)));
    let (points, entries, mut out) = (field.random(5, 90), matrix.entries(), vec![0; 200 * 25]);
    let code = Gabidulin::new(&ring, 100, &[40, 60], &[]).unwrap();
    let (word, mv) =
        (field.rank_error(1, MODELS[1], (2, 100), 30), Mv::new(&field, 10, 5, 2, &[]).unwrap());
    let packets = mv.transmit(1, &mv.encode(&[1; 5]), 1, 15);
    let (handle, out, mut count) = (matrix.handle.0, out.as_mut_ptr(), 0);
    unsafe {
        constructs(skr_field_free, |out| skr_field_new(2, 600, out));
        constructs(skr_field_free, |out| skr_field_new(729, 40, out));
        constructs(skr_ring_free, |out| skr_ring_new(field.0.0, 7, out));
        for operation in [skr_poly_add, skr_poly_mul, skr_poly_right_gcd, skr_poly_left_lcm] {
            constructs(skr_poly_free, |out| operation(s.1[0], g.1[1], out));
        }
        constructs(skr_poly_free, |out| {
            skr_poly_annihilator(ring.handle.0, points.as_ptr(), points.len(), out)
        });
        constructs(skr_matrix_free, |out| skr_matrix_new(ring.handle.0, 50, 50, out));
        for algorithm in [SKR_ALGORITHM_MULDERS_STORJOHANN, SKR_ALGORITHM_DEMAND_DRIVEN] {
            let gamma = problem.gamma.as_ptr();
            constructs(skr_matrix_free, |out| {
                skr_shift_register_basis(s.1.as_ptr(), g.1.as_ptr(), 2, gamma, algorithm, out)
            });
        }
        constructs(skr_gabidulin_free, |out| {
            skr_gabidulin_new(ring.handle.0, 100, &40, 1, std::ptr::null(), 0, out)
        });
        constructs(skr_gabidulin_decoder_free, |out| {
            skr_gabidulin_decoder_new(code.0.0, MODELS[0], out)
        });
        constructs(skr_mv_free, |out| skr_mv_new(field.0.0, 10, 5, 2, std::ptr::null(), 0, out));

        let decoder = code.decoder(MODELS[1]);
        let failures = [
            despite_failures(|| {
                skr_gabidulin_decode(
                    decoder.handle.0,
                    word.as_ptr(),
                    word.len(),
                    out,
                    2500,
                    &mut count,
                )
            }),
            despite_failures(|| {
                skr_channel_rank_error(field.0.0, 1, MODELS[0], 2, 100, 50, out, 5000)
            }),
            despite_failures(|| {
                skr_mv_decode(mv.decoder.0, packets.as_ptr(), packets.len(), out, 10, &mut count)
            }),
            despite_failures(|| {
                let status = skr_matrix_reduce(handle, std::ptr::null(), 0);
                ALLOWANCE.set(usize::MAX);
                assert_eq!(matrix.entries() == entries, status != SKR_OK);
                status
            }),
        ];
        assert!(failures.iter().all(|&failures| failures > 0));
    }
}
