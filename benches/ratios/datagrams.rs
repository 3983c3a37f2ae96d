//! What a datagram costs that comes uncoded and clean.

use std::hint::black_box;

use skewrank::ffi::SKR_NETWORK_GF256_11D;
use twox_hash::XxHash3_64;

use crate::support::packets::Codec;
use crate::support::{random_bytes, seeded};
use crate::table::{duration, header, number, race, row, verdict};

const K: usize = 24;
const SIZE: usize = 1530;

/// The yardstick copies the bytes of each datagram, and takes their checksum with a seed.
pub fn uncoded(filter: &str) {
    header(&[
        "datagram",
        "copy and checksum",
        "receiving",
        "ratio",
        "target",
        "sending, parity aside",
        "ratio",
    ]);
    let codec = Codec::new(SKR_NETWORK_GF256_11D, K, 8, SIZE).unwrap();
    for len in [40, 200, 512, 1024, 1500].into_iter().filter(|len| len.to_string().contains(filter))
    {
        let (rng, mut sender) = (&mut seeded(1), codec.sender());
        let generation = |number| {
            let datagrams: Vec<_> = (0..K).map(|_| random_bytes(rng, len)).collect();
            (sender.generation(number, &datagrams).to_vec(), datagrams)
        };
        let generations: Vec<_> = (1..=4).map(generation).collect();
        let (mut receiver, mut copies) = (codec.datagram_receiver(), vec![0; K * SIZE]);
        let mut copying = |call: usize| {
            for (datagram, copy) in generations[call % 4].1.iter().zip(copies.chunks_mut(SIZE)) {
                copy[..len].copy_from_slice(datagram);
                black_box((XxHash3_64::oneshot_with_seed(call as u64 % 4 + 1, datagram), copy));
            }
        };
        let mut receiving = |call: usize| {
            receiver.start(call as u64 % 4 + 1);
            for (index, payload) in generations[call % 4].0.chunks(SIZE).take(K).enumerate() {
                receiver.add_source(index, &payload[..len + 13]);
                assert!(receiver.next_datagram().is_ok());
            }
        };
        let mut sending = |call: usize| {
            sender.start(call as u64 % 4 + 1);
            generations[call % 4]
                .1
                .iter()
                .for_each(|datagram| assert!(sender.add(datagram).is_ok()));
        };
        let [unit, receive, send] =
            race([&mut copying, &mut receiving, &mut sending]).map(|time| time / K as f64);
        row(&[
            &format!("{len} bytes"),
            &duration(unit),
            &duration(receive),
            &number(receive / unit),
            &verdict(receive / unit, Some(2.0)),
            &duration(send),
            &number(send / unit),
        ]);
    }
}
