//! Real network-coding stacks do the mixing, over two hops, and the first hop corrupts packets.

#[path = "support/gf_complete.rs"]
mod gf_complete;
#[path = "support/isal.rs"]
mod isal;
mod support;

use rand::Rng;
use rand::rngs::StdRng;
use rlnc::full::Recoder;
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
