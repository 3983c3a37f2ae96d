//! Encoding and decoding at k = 24, r = 8 and 1024-byte payloads, beside ISA-L and the rlnc crate.

#[path = "../tests/support/isal.rs"]
mod isal;
#[path = "../tests/support/mod.rs"]
mod support;

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use rlnc::full::{Decoder, Encoder};
use skewrank::ffi::SKR_NETWORK_GF256_11D;
use support::network::Network;
use support::packets::Codec;
use support::{random_bytes, seeded};

const K: usize = 24;
const R: usize = 8;
const N: usize = K + R;
const SIZE: usize = 1024;

fn encode(criterion: &mut Criterion) {
    let rng = &mut seeded(1);
    let codec = Codec::new(SKR_NETWORK_GF256_11D, K, R, SIZE).unwrap();
    let (data, mut out) = (random_bytes(rng, K * SIZE), vec![0; N * SIZE]);
    let mut group = criterion.benchmark_group("encode");
    group.throughput(Throughput::Bytes(data.len() as u64));

    group.bench_function("skewrank", |b| {
        b.iter(|| codec.encode_into(&data[..codec.capacity()], &mut out));
    });
    let reed_solomon = isal::Product::new(&random_bytes(rng, R * K), K);
    group.bench_function("ISA-L, 24 to 8", |b| {
        b.iter(|| reed_solomon.apply(&data, &mut out[..R * SIZE], SIZE));
    });
    // One byte less, as the crate adds a marker of its own.
    let encoder = Encoder::new(data[1..].to_vec(), K).unwrap();
    group.bench_function("rlnc, 8 coded pieces", |b| {
        b.iter(|| (0..R).for_each(|_| encoder.code_with_buf(rng, &mut out[..K + SIZE]).unwrap()));
    });
}

fn decode(criterion: &mut Criterion) {
    let rng = &mut seeded(2);
    let codec = Codec::new(SKR_NETWORK_GF256_11D, K, R, SIZE).unwrap();
    let (network, data) = (Network::of(&codec), random_bytes(rng, codec.capacity()));
    let payloads = codec.encode(&data);
    let mut group = criterion.benchmark_group("decode");
    group.throughput(Throughput::Bytes(data.len() as u64));

    let mut receiver = codec.receiver();
    for (clean, corrupt) in [(32, 0), (32, 4), (28, 4), (24, 0)] {
        let mut packets = network.mix(rng, &network.sources(&payloads), clean);
        packets.extend((0..corrupt).map(|_| network.junk(rng)));
        let packets = network.mix(rng, &packets, clean + corrupt);
        assert!(receiver.decode_all(&packets) == Ok(&data));
        group.bench_function(format!("skewrank, {clean} clean and {corrupt} corrupt"), |b| {
            b.iter(|| receiver.decode_all(&packets).is_ok());
        });
    }

    let (product, mut out) = (isal::Product::new(&random_bytes(rng, N * N), N), vec![0; N * SIZE]);
    group.bench_function("ISA-L, 32 by 32 product alone", |b| {
        b.iter(|| product.apply(&payloads, &mut out, SIZE));
    });
    let encoder = Encoder::new(payloads[1..].to_vec(), N).unwrap();
    let pieces: Vec<_> = (0..N).map(|_| encoder.code(rng)).collect();
    group.bench_function("rlnc, 32 clean", |b| {
        b.iter(|| {
            let mut decoder = Decoder::new(SIZE, N).unwrap();
            pieces.iter().for_each(|piece| decoder.decode(piece).unwrap());
            black_box(decoder.get_decoded_data().unwrap())
        });
    });
}

criterion_group!(benches, encode, decode);
criterion_main!(benches);
