//! Real network-coding stacks do the mixing, over two hops, and the first hop corrupts packets.

#[path = "support/gf_complete.rs"]
mod gf_complete;
#[path = "support/isal.rs"]
mod isal;
mod support;

use rand::Rng;
use rand::rngs::StdRng;
use rlnc::full::{Decoder, Recoder};
use skewrank::ffi::*;
use support::network::Network;
use support::packets::{Codec, as_sent};
use support::{random_bytes, seeded};

const N: usize = 32;
const PACKET_SIZE: usize = N + 1024;

/// `recode` turns packets, each its coefficients and then its payload, into so many new ones.
fn repairs_around(network: u32, recode: impl Fn(&mut StdRng, &[u8], usize) -> Vec<u8>) {
    let codec = Codec::new(network, 24, 8, 1024).unwrap();
    let mut receiver = codec.receiver();
    for seed in 0..20 {
        let rng = &mut seeded(seed);
        let data = random_bytes(rng, codec.capacity());
        let sources = Network::of(&codec).sources(&codec.encode(&data));
        let sources: Vec<u8> =
            sources.into_iter().flat_map(|p| [p.coefficients, p.payload].concat()).collect();

        // Of 32 packets, 29 reach the relay clean: a coefficient, a bit and a payload go wrong.
        let mut at_relay = recode(rng, &sources, 32);
        at_relay[rng.random_range(0..N)] ^= 0x55;
        at_relay[PACKET_SIZE + N + rng.random_range(0..1020)] ^= 1;
        rng.fill(&mut at_relay[2 * PACKET_SIZE + N..3 * PACKET_SIZE]);

        receiver.start(0);
        for packet in recode(rng, &at_relay, 36).chunks(PACKET_SIZE) {
            receiver.add_raw(&packet[..N], &packet[N..]);
        }
        assert!(receiver.decode() == Ok(&data), "seed {seed}");
        assert_eq!(receiver.damage().1, 3);
    }
}

#[test]
fn isa_l_mixes_modulo_11d() {
    repairs_around(SKR_NETWORK_GF256_11D, |rng, packets, count| {
        let (inputs, mut mixed) = (packets.len() / PACKET_SIZE, vec![0; count * PACKET_SIZE]);
        let matrix = random_bytes(rng, count * inputs);
        isal::Product::new(&matrix, inputs).apply(packets, &mut mixed, PACKET_SIZE);
        mixed
    });
}

#[test]
fn the_rlnc_recoder_mixes_modulo_11b() {
    repairs_around(SKR_NETWORK_GF256_11B, |rng, packets, count| {
        let mut recoder = Recoder::new(packets.to_vec(), PACKET_SIZE, N).unwrap();
        (0..count).flat_map(|_| recoder.recode(rng)).collect()
    });
}

#[test]
fn gf_complete_mixes_nibbles_and_words() {
    for (name, bits) in [(SKR_NETWORK_GF16, 4), (SKR_NETWORK_GF65536, 16)] {
        let (codec, rng) = (Codec::new(name, 24, 8, 1024).unwrap(), &mut seeded(1));
        let (network, data) = (Network::of(&codec), random_bytes(rng, codec.capacity()));
        let whole = |packet| [as_sent(name, packet, &mut [0; 512]), &packet.payload].concat();
        let sources = network.sources(&codec.encode(&data));
        let sources: Vec<_> = sources.iter().map(whole).collect();
        let (size, head) = (sources[0].len(), sources[0].len() - 1024);
        let recode = |rng: &mut StdRng, held: &[Vec<u8>]| {
            let rows = held.iter().map(Vec::as_slice);
            gf_complete::combine(bits, &network.scalars(rng, held.len()), rows, size)
        };

        let mut at_relay: Vec<_> = (0..32).map(|_| recode(rng, &sources)).collect();
        at_relay[0][3] ^= 0x55;
        at_relay[1][head + 100] ^= 1;
        rng.fill(&mut at_relay[2][head..]);
        let mut receiver = codec.receiver();
        for _ in 0..36 {
            let packet = recode(rng, &at_relay);
            receiver.add_raw(&packet[..head], &packet[head..]);
        }
        assert!(receiver.decode() == Ok(&data), "{name:#x}");
        assert_eq!(receiver.damage().1, 3);
    }
}

#[test]
fn combinations_are_those_of_isa_l_and_gf_complete() {
    for (name, bits) in
        [(SKR_NETWORK_GF256_11D, 8), (SKR_NETWORK_GF16, 4), (SKR_NETWORK_GF65536, 16)]
    {
        for (n, size) in [(1, 64), (32, 1020), (130, 5000)] {
            let codec = Codec::new(name, n, 0, size).unwrap();
            let payloads = random_bytes(&mut seeded(1), n * size);
            for count in [1, n.div_ceil(2), n] {
                let head = codec.draw(count as u64, count).unwrap();
                let ours = codec.combine(&payloads, &head).payload;
                assert!(
                    ours == gf_complete::combine(
                        bits,
                        &codec.symbols(&head),
                        payloads.chunks(size),
                        size
                    )
                );
                if bits == 8 {
                    let mut theirs = vec![0; size];
                    isal::Product::new(&head, n).apply(&payloads, &mut theirs, size);
                    assert!(ours == theirs);
                }
            }
        }
    }
}

/// The relay sends as packets come, each with a wrong byte. The crate cuts its data at the last byte that is not zero,
/// which must be its marker, so the payloads get that marker as a further source that needs no relay.
#[test]
fn the_rlnc_crate_decodes_what_a_relay_sends() {
    let (codec, rng) =
        (Codec::guarded(SKR_NETWORK_GF256_11B, N, 0, 1024, 30).unwrap(), &mut seeded(1));
    let payloads = codec.encode(&random_bytes(rng, codec.capacity()));
    let (mut relay, mut decoder) = (codec.receiver(), Decoder::new(1024, N + 1).unwrap());
    decoder.decode(&[&[0; N][..], &[1, 0x81], &[0; 1023]].concat()).unwrap();
    for seed in 0..N as u64 + 2 {
        let mut packet = codec.combine(&payloads, &codec.draw(seed, N).unwrap());
        packet.payload[rng.random_range(0..1024)] ^= 0x5A;
        relay.add(&packet);
        let sent = relay.recode(&codec, seed).unwrap();
        _ = decoder.decode(&[&sent.coefficients[..], &[0], &sent.payload].concat());
    }
    assert!(decoder.get_decoded_data().unwrap() == payloads);
}
