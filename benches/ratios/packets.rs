//! The packet codec beside ISA-L's products and two plain decoders.

use std::cell::LazyCell;

use skewrank::ffi::*;

use crate::support::packets::Codec;
use crate::support::path::{Relay, noisy_paths, send};
use crate::support::trial::{Setup, Trial};
use crate::table::{duration, header, number, race, row, totals, verdict};
use crate::traffic::{Deliveries, Traffic, encoding};
use crate::yardsticks::{isal_product, rlnc_decoding, rlnc_simdx_decoding};

fn codec(k: usize, r: usize, payload_size: usize) -> Codec {
    Codec::new(SKR_NETWORK_GF256_11D, k, r, payload_size).unwrap()
}

pub fn everyday(filter: &str) {
    use Traffic::*;
    header(&["work", "time", "yardstick", "ratio", "target"]);
    let report = |name: &str, work: &mut dyn FnMut(usize), (unit, rows, columns), most| {
        if name.contains(filter) {
            let [time, yardstick] = race([work, &mut isal_product(rows, columns, 1024)]);
            let (ratio, unit) = (time / yardstick, format!("{unit} = {}", duration(yardstick)));
            row(&[name, &duration(time), &unit, &number(ratio), &verdict(ratio, most)]);
        }
    };
    let p = ("P", 32, 32);
    for (k, traffic, most) in [
        (24, Uncoded { lost: 0 }, Some(0.75)),
        (24, Uncoded { lost: 2 }, Some(1.5)),
        (24, Burst { clean: 32, corrupt: 0 }, Some(1.7)),
        (24, Coded { corrupt: 0 }, Some(4.0)),
        (24, Burst { clean: 28, corrupt: 4 }, Some(4.0)),
        (24, Burst { clean: 32, corrupt: 4 }, None),
        (24, Burst { clean: 32, corrupt: 100 }, None),
        (24, Coded { corrupt: 4 }, Some(10.0)),
        (24, Coded { corrupt: 20 }, Some(50.0)),
        (30, Coded { corrupt: 0 }, Some(2.0)),
        (30, Coded { corrupt: 1 }, Some(4.0)),
    ] {
        let mut decoding =
            LazyCell::new(|| Deliveries::new(&codec(k, 32 - k, 1024), traffic).decoding());
        report(&format!("{k} + {}, {traffic}", 32 - k), &mut |call| (*decoding)(call), p, most);
    }
    report("encode 24 + 8", &mut encoding(&codec(24, 8, 1024)), ("E", 8, 24), Some(2.5));
    for (n, lost) in [(24, Some(0)), (24, Some(2)), (24, None), (30, None), (32, None)] {
        let traffic = lost.map_or(Coded { corrupt: 0 }, |lost| Uncoded { lost });
        let name = format!("`rlnc-simdx`, {n} packets, {traffic}");
        report(&name, &mut rlnc_simdx_decoding(n, 1024, lost), p, None);
    }
    report("`rlnc`, 32 packets, coded, each", &mut rlnc_decoding(32, 1024), p, None);
}

/// Bit errors in every packet. The times are the mean of the generations, decoded or not.
pub fn noisy(filter: &str) {
    header(&["generation", "links", "received", "damage", "decoded", "once, in P", "each, in P"]);
    for (k, r, links, count, _) in noisy_paths() {
        let name = format!("{k} + {r} | {} | {count} | {}", links.len(), links[0]);
        if !name.contains(filter) {
            continue;
        }
        let mut trial = Trial::new(Setup {
            network: SKR_NETWORK_GF256_11D,
            k,
            r,
            payload_size: 1020,
            degree: None,
            seed: 5,
        });
        let [mut once, mut each] = [(); 2].map(|()| trial.codec.receiver());
        let (mut generations, mut decoded) = (Vec::new(), 0);
        for _ in 0..1000 {
            trial.next_generation();
            let packets = send(
                &trial.network,
                &mut trial.rng,
                &trial.sources,
                (&links, Relay::KeepsN),
                count,
            );
            decoded += usize::from(once.decode_all(&packets) == Ok(&trial.data));
            generations.push(packets);
        }
        let timed = &generations[..16];
        let [once, each, p] = race([
            &mut |_| timed.iter().for_each(|packets| _ = once.decode_all(packets)),
            &mut |_| timed.iter().for_each(|packets| _ = each.decode_after_each(packets)),
            &mut isal_product(32, 32, 1024),
        ]);
        let [once, each] = [once, each].map(|time| number(time / timed.len() as f64 / p));
        row(&[&name, &format!("{}%", decoded as f64 / 10.0), &once, &each]);
    }
}

/// Each shape against ISA-L's products of that shape.
pub fn shapes(filter: &str) {
    use Traffic::*;
    header(&[
        "shape",
        "P",
        "encode / E",
        "uncoded, each",
        "r/4 lost, each",
        "coded, each",
        "r/2 corrupt, each",
        "n coded, once",
        "r/2 of n corrupt, once",
        "r/2 more corrupt, once",
    ]);
    let gf256 = [
        (12, 4, 1024),
        (30, 2, 1024),
        (48, 16, 1024),
        (120, 8, 1280),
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
        let [mut a, mut b, mut c, mut d, mut f, mut g, mut h] = [
            Uncoded { lost: 0 },
            Uncoded { lost: r.div_ceil(4) },
            Coded { corrupt: 0 },
            Coded { corrupt: r / 2 },
            Burst { clean: n, corrupt: 0 },
            Burst { clean: n - r / 2, corrupt: r / 2 },
            Burst { clean: n, corrupt: r / 2 },
        ]
        .map(|traffic| Deliveries::new(&codec, traffic).decoding());
        let product = &mut isal_product(n, n, size);
        let [p, times @ ..] =
            race([product, &mut a, &mut b, &mut c, &mut d, &mut f, &mut g, &mut h]);
        let times = times.map(|time| number(time / p)).join(" | ");
        row(&[&name, &duration(p), &number(encode / e), &times]);
    }
}

/// The times of two codecs, for encoding and for each kind of traffic.
fn compare(name: &str, codecs: [&Codec; 2], traffic: &[Traffic]) {
    let [mut a, mut b] = codecs.map(encoding);
    let decoding = |&traffic: &Traffic| {
        let [mut a, mut b] = codecs.map(|codec| Deliveries::new(codec, traffic).decoding());
        race([&mut a, &mut b])
    };
    let times = [race([&mut a, &mut b])].into_iter().chain(traffic.iter().map(decoding));
    row(&[name, &times.map(|[a, b]| number(a / b)).collect::<Vec<_>>().join(" | ")]);
}

/// Other fields against 0x11D, and another degree against the default.
pub fn networks(filter: &str) {
    use Traffic::*;
    header(&[
        "codec",
        "encode",
        "uncoded, each",
        "2 lost, each",
        "coded, each",
        "4 corrupt, each",
        "n coded, once",
        "4 of n corrupt, once",
    ]);
    let traffic = |n| {
        let bursts = [0, 4].map(|corrupt| Burst { clean: n - corrupt, corrupt });
        [
            Uncoded { lost: 0 },
            Uncoded { lost: 2 },
            Coded { corrupt: 0 },
            Coded { corrupt: 4 },
            bursts[0],
            bursts[1],
        ]
    };
    for (name, network) in [
        ("GF(4)", SKR_NETWORK_GF4),
        ("GF(16)", SKR_NETWORK_GF16),
        ("GF(256) modulo 0x1F3", 0x1F3),
        ("GF(2^16)", SKR_NETWORK_GF65536),
    ] {
        if name.contains(filter) {
            let other = Codec::new(network, 24, 8, 1024).unwrap();
            compare(
                &format!("{name} against 0x11D, 24 + 8"),
                [&other, &codec(24, 8, 1024)],
                &traffic(32),
            );
        }
    }
    let name = "degree 135 against 255, 120 + 8, 1500 bytes";
    if name.contains(filter) {
        let best = Codec::with_degree(SKR_NETWORK_GF256_11D, 120, 8, 1500, Some(0)).unwrap();
        compare(name, [&best, &codec(120, 8, 1500)], &traffic(128));
    }
}

/// Growing generations of 1500-byte payloads, against a plain decoder of k packets.
pub fn large(filter: &str) {
    header(&[
        "shape",
        "degree",
        "encode / E",
        "plain, coded",
        "coded, each",
        "against plain",
        "n coded, once",
        "against plain",
    ]);
    for (k, r) in [(104, 24), (232, 24), (488, 24), (1000, 24)] {
        let (name, codec) = (format!("{k} + {r}"), codec(k, r, 1500));
        if !name.contains(filter) {
            continue;
        }
        let [encode, e] = race([&mut encoding(&codec), &mut isal_product(r, k, 1500)]);
        let traffic = [Traffic::Coded { corrupt: 0 }, Traffic::Burst { clean: k + r, corrupt: 0 }];
        let [mut each, mut once] =
            traffic.map(|traffic| Deliveries::new(&codec, traffic).decoding());
        let [plain, times @ ..] =
            race([&mut rlnc_simdx_decoding(k, 1500, None), &mut each, &mut once]);
        let times =
            times.map(|time| format!("{} | {}", duration(time), number(time / plain))).join(" | ");
        row(&[&name, &codec.degree().to_string(), &number(encode / e), &duration(plain), &times]);
    }
}

/// Much corruption in large generations.
pub fn heavy(filter: &str) {
    header(&["work", "time", "P", "ratio"]);
    for (k, r, size, traffic) in [
        (120, 8, 1280, Traffic::Coded { corrupt: 20 }),
        (100, 60, 1280, Traffic::Coded { corrupt: 30 }),
        (100, 60, 600, Traffic::Coded { corrupt: 30 }),
        (100, 60, 600, Traffic::Burst { clean: 115, corrupt: 30 }),
        (200, 55, 65536, Traffic::Burst { clean: 255, corrupt: 256 }),
        (200, 55, 65536, Traffic::Coded { corrupt: 256 }),
    ] {
        let name = format!("{k} + {r}, {size} bytes, {traffic}");
        if name.contains(filter) {
            let mut decoding = Deliveries::new(&codec(k, r, size), traffic).decoding();
            let [time, p] = race([&mut decoding, &mut isal_product(k + r, k + r, size)]);
            row(&[&name, &duration(time), &duration(p), &number(time / p)]);
        }
    }
}

pub fn scaling(_: &str) {
    header(&["work", "ratio", "target"]);
    let damaged = Traffic::Burst { clean: 28, corrupt: 4 };
    for size in [1024, 6400] {
        let [small, large] = [size, 10 * size].map(|size| codec(24, 8, size));
        let report = |name: &str, [small, large]: [f64; 2]| {
            let name = format!("{name}: {} bytes against {size}", 10 * size);
            row(&[&name, &number(large / small), &verdict(large / small, Some(11.0))]);
        };
        report("encode", race([&mut encoding(&small), &mut encoding(&large)]));
        for traffic in [Traffic::Burst { clean: 32, corrupt: 0 }, damaged] {
            let [mut a, mut b] =
                [&small, &large].map(|codec| Deliveries::new(codec, traffic).decoding());
            report(&traffic.to_string(), race([&mut a, &mut b]));
        }
    }

    // ISA-L shows how much a second thread can add on this machine at all.
    let codec = codec(24, 8, 1024);
    let decoding = |count| on_threads(count, || Deliveries::new(&codec, damaged).decoding());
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
