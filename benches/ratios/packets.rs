//! The packet codec beside ISA-L and the rlnc crate.

use std::hint::black_box;

use rlnc::full::{Decoder, Encoder};
use skewrank::ffi::*;

use crate::support::network::{Network, Packet};
use crate::support::packets::{Codec, Receiver};
use crate::support::{random_bytes, seeded};
use crate::table::{duration, header, number, race, row, totals, verdict};
use crate::yardsticks::isal_product;

/// Several deliveries of one generation, each with every packet mixed into every other.
struct Deliveries {
    receiver: Receiver,
    packets: Vec<Vec<Packet>>,
}

impl Deliveries {
    fn new(codec: &Codec, clean: usize, corrupt: usize) -> Self {
        let (rng, network) = (&mut seeded(2), Network::of(codec));
        let data = random_bytes(rng, codec.capacity());
        let (sources, mut receiver) = (network.sources(&codec.encode(&data)), codec.receiver());
        let delivery = |_| {
            let mut packets = network.mix(rng, &sources, clean);
            packets.extend((0..corrupt).map(|_| network.junk(rng)));
            let packets = network.mix(rng, &packets, clean + corrupt);
            assert!(receiver.decode_all(&packets) == Ok(&data));
            packets
        };
        let packets = (0..if codec.n() > 64 { 1 } else { 4 }).map(delivery).collect();
        Self { receiver, packets }
    }

    fn at_once(mut self) -> impl FnMut(usize) + Send {
        move |call| {
            assert!(self.receiver.decode_all(&self.packets[call % self.packets.len()]).is_ok())
        }
    }

    /// Tries to decode after every packet, until it succeeds.
    fn polling(mut self) -> impl FnMut(usize) {
        move |call| {
            self.receiver.reset();
            assert!(self.packets[call % self.packets.len()].iter().any(|packet| {
                self.receiver.add(packet);
                self.receiver.decode().is_ok()
            }));
        }
    }
}

fn encoding(codec: &Codec) -> impl FnMut(usize) {
    let data = random_bytes(&mut seeded(1), codec.capacity());
    let mut payloads = codec.encode(&data);
    move |_| codec.encode_into(&data, &mut payloads)
}

fn reference(payload_size: usize) -> Codec {
    Codec::new(SKR_NETWORK_GF256_11D, 24, 8, payload_size).unwrap()
}

pub fn targets(filter: &str) {
    header(&["work", "time", "yardstick", "ratio", "target"]);
    let report = |name: &str, work: &mut dyn FnMut(usize), (rows, columns), most| {
        if name.contains(filter) {
            let [time, unit] = race([work, &mut isal_product(rows, columns, 1024)]);
            let yardstick = format!("{} = {}", if rows == 8 { "E" } else { "P" }, duration(unit));
            row(&[
                name,
                &duration(time),
                &yardstick,
                &number(time / unit),
                &verdict(time / unit, most),
            ]);
        }
    };
    let codec = reference(1024);
    report("encode", &mut encoding(&codec), (8, 24), Some(2.0));
    let cases = [
        (32, 0, Some(1.25)),
        (32, 4, Some(2.0)),
        (28, 4, Some(4.0)),
        (24, 0, None),
        (32, 100, None),
    ];
    for (clean, corrupt, most) in cases {
        let name = format!("decode {clean} clean, {corrupt} corrupt");
        let deliveries = || Deliveries::new(&codec, clean, corrupt);
        report(&format!("{name}, once"), &mut deliveries().at_once(), (32, 32), most);
        report(
            &format!("{name}, tried after every packet"),
            &mut deliveries().polling(),
            (32, 32),
            None,
        );
    }

    let rng = &mut seeded(3);
    let encoder = Encoder::new(random_bytes(rng, 32 * 1024 - 1), 32).unwrap();
    let pieces: Vec<_> = (0..32).map(|_| encoder.code(rng)).collect();
    let mut rlnc = |_| {
        let mut decoder = Decoder::new(1024, 32).unwrap();
        pieces.iter().for_each(|piece| decoder.decode(piece).unwrap());
        black_box(decoder.get_decoded_data().unwrap());
    };
    report("the rlnc crate: decode 32 clean", &mut rlnc, (32, 32), None);
}

/// Each shape against ISA-L's products of that shape.
pub fn shapes(filter: &str) {
    header(&[
        "shape",
        "P",
        "encode / E",
        "n clean",
        "n clean, r/2 corrupt",
        "n − r/2 clean, r/2 corrupt",
        "k clean",
    ]);
    let gf256 = [
        (30, 2, 1024),
        (12, 4, 1024),
        (48, 16, 1024),
        (223, 32, 1024),
        (24, 8, 256),
        (24, 8, 1400),
        (24, 8, 8192),
    ];
    let shapes = gf256.map(|shape| (SKR_NETWORK_GF256_11D, "", shape));
    for (network, note, (k, r, size)) in
        shapes.into_iter().chain([(SKR_NETWORK_GF2, ", GF(2)", (24, 8, 1024))])
    {
        let (name, n) = (format!("{k} + {r}, {size} bytes{note}"), k + r);
        if !name.contains(filter) {
            continue;
        }
        let codec = Codec::new(network, k, r, size).unwrap();
        let [encode, e] = race([&mut encoding(&codec), &mut isal_product(r, k, size)]);
        let cases = [(n, 0), (n, r / 2), (n - r / 2, r / 2), (k, 0)];
        let [mut a, mut b, mut c, mut d] =
            cases.map(|(clean, corrupt)| Deliveries::new(&codec, clean, corrupt).at_once());
        let [p, times @ ..] = race([&mut isal_product(n, n, size), &mut a, &mut b, &mut c, &mut d]);
        let [a, b, c, d] = times.map(|time| number(time / p));
        row(&[&name, &duration(p), &number(encode / e), &a, &b, &c, &d]);
    }
}

pub fn scaling(_: &str) {
    header(&["work", "ratio", "target"]);
    for size in [1024, 6400] {
        let [small, large] = [size, 10 * size].map(reference);
        let report = |name: &str, [small, large]: [f64; 2]| {
            let name = format!("{name}: {} bytes against {size}", 10 * size);
            row(&[&name, &number(large / small), &verdict(large / small, Some(11.0))]);
        };
        report("encode", race([&mut encoding(&small), &mut encoding(&large)]));
        for (clean, corrupt) in [(32, 0), (28, 4)] {
            let [mut a, mut b] =
                [&small, &large].map(|codec| Deliveries::new(codec, clean, corrupt).at_once());
            report(&format!("decode {clean} clean, {corrupt} corrupt"), race([&mut a, &mut b]));
        }
    }

    // ISA-L shows how much a second thread can add on this machine at all.
    let codec = reference(1024);
    let decoding = |count| on_threads(count, || Deliveries::new(&codec, 28, 4).at_once());
    let control = |count| on_threads(count, || isal_product(32, 32, 1024));
    let times = totals([&mut decoding(1), &mut decoding(2), &mut control(1), &mut control(2)]);
    let [speedup, control] = [0, 2].map(|one| 2.0 * times[one] / times[one + 1]);
    let target = format!("at least 1.8: {}", if speedup >= 1.8 { "met" } else { "MISSED" });
    row(&[
        "throughput of two threads decoding with one codec, against one",
        &number(speedup),
        &target,
    ]);
    row(&["the same for ISA-L's product, as a control", &number(control), ""]);
}

/// Runs `count` workers at once, each long enough for starting its thread not to matter.
fn on_threads<W: FnMut(usize) + Send>(count: usize, worker: impl Fn() -> W) -> impl FnMut(usize) {
    let mut workers: Vec<_> = (0..count).map(|_| worker()).collect();
    move |_| {
        std::thread::scope(|scope| {
            workers.iter_mut().for_each(|work| drop(scope.spawn(move || (0..1500).for_each(work))));
        });
    }
}
