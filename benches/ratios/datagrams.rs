//! What datagrams cost.

use std::hint::black_box;
use std::ptr::null_mut;

use skewrank::ffi::*;
use twox_hash::XxHash3_64;

use crate::support::inbox::{FIRST, Stream};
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

/// Full generations of the tunnel's shape: a plain codec with one receiver, and a compact one with an inbox.
pub fn streams(_: &str) {
    header(&[
        "16 + 8 datagrams of 1400 bytes",
        "plain, one receiver",
        "compact, an inbox",
        "ratio",
    ]);
    let codec = || Codec::new(SKR_NETWORK_GF256_11D, 16, 8, 1428).unwrap();
    let (plain, stream) = (codec(), Stream::new(codec().compact(), 16));
    let datagrams: Vec<_> = (0..16).map(|seed| random_bytes(&mut seeded(seed), 1400)).collect();
    let (mut receiver, inbox, mut generation) = (plain.datagram_receiver(), stream.inbox.0, FIRST);
    let (mut old, mut new) = (plain.sender(), stream.codec.sender());
    let (mut out, mut len) = ([0; 1428], 0);
    for (name, lost) in
        [("sending alone", 24), ("sending and receiving", 0), ("the same with 2 lost", 2)]
    {
        let expected = if lost == 24 { 0 } else { 16 };
        let mut by_receiver = |call: usize| {
            let (payloads, mut delivered) = (old.generation(call as u64, &datagrams), 0);
            receiver.start(call as u64);
            for (index, payload) in payloads.chunks(1428).enumerate().skip(lost) {
                receiver.add_source(index, payload);
                while receiver.next_datagram().is_ok() {
                    delivered += 1;
                }
            }
            assert_eq!(delivered, expected);
        };
        let mut by_inbox = |_| {
            generation += 1;
            let (payloads, mut delivered) = (new.generation(generation, &datagrams), 0);
            for (index, payload) in payloads.chunks(1428).enumerate().skip(lost) {
                unsafe {
                    skr_inbox_add_source(inbox, generation, 16, index, payload.as_ptr(), 1428);
                    while skr_inbox_next_datagram(
                        inbox,
                        out.as_mut_ptr(),
                        1428,
                        &mut len,
                        null_mut(),
                        null_mut(),
                    ) == SKR_OK
                    {
                        delivered += 1;
                    }
                }
            }
            assert_eq!(delivered, expected);
        };
        let [before, after] = race([&mut by_receiver, &mut by_inbox]);
        row(&[name, &duration(before), &duration(after), &number(after / before)]);
    }
}
