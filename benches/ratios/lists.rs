//! The list decoder of Mahdavifar–Vardy codes: its steps, and its choice between two reductions.

use skewrank::ffi::*;

use crate::support::algebra::{Field, Ring, written};
use crate::support::codes::{Mv, listed};
use crate::table::{duration, header, number, race, row, verdict};
use crate::yardsticks::{PRODUCTS, carryless_products};

/// A code over GF(2^m).
#[derive(Clone, Copy)]
struct Sizes {
    m: usize,
    n: usize,
    k: usize,
    list_size: usize,
}

/// A message that was sent, and what has become of it.
struct Transmission {
    sizes: Sizes,
    ring: Ring,
    code: Mv,
    message: Vec<u8>,
    injected: usize,
    received: Vec<u8>,
    /// The decoder's own points: each packet with its header turned into an element, in every fold.
    points: Vec<u8>,
}

impl Transmission {
    /// With so many percent of the dimensions injected that the code survives.
    fn new(sizes @ Sizes { m, n, k, list_size }: Sizes, percent: usize) -> Self {
        let (field, folds) = (Field::new(2, m).unwrap(), (m / n) as u32);
        let code = Mv::new(&field, n, k, list_size, &[]).unwrap();
        let message: Vec<_> = (0..k).map(|i| u8::from(i % 3 != 1)).collect();
        let injected = code.max_injected(0).unwrap() * percent / 100;
        let received = code.transmit(1, &code.encode(&message), 0, injected);

        let normal = written(field.element_size(), |out, len| unsafe {
            skr_mv_normal_element(code.handle.0, out, len)
        });
        let point = |packet: &[u8]| {
            let ones = (0..n).filter(|&i| packet[i] == 1);
            let alphas = ones.map(|i| field.frobenius(folds * i as u32, &normal));
            let add = |sum: Vec<u8>, alpha: Vec<u8>| field.apply(skr_field_add, &sum, &alpha);
            [&alphas.fold(vec![0; normal.len()], add), &packet[n..]].concat()
        };
        let points: Vec<_> = received.chunks(code.packet_size()).flat_map(point).collect();
        let points = (0..folds).flat_map(|fold| field.frobenius(fold, &points)).collect();
        Self { sizes, ring: field.ring(1), code, message, injected, received, points }
    }

    fn interpolate(&self, algorithm: u32) -> Vec<Vec<u8>> {
        self.ring.mv_interpolate(&self.points, self.sizes.list_size, self.sizes.k, algorithm)
    }

    /// The seconds of the automatic choice, of the walk, and of Mulders–Storjohann.
    fn race_reductions(&self) -> [f64; 3] {
        race([
            &mut |_| drop(self.interpolate(SKR_ALGORITHM_AUTO)),
            &mut |_| drop(self.interpolate(SKR_ALGORITHM_WEAK_POPOV_WALK)),
            &mut |_| drop(self.interpolate(SKR_ALGORITHM_MULDERS_STORJOHANN)),
        ])
    }
}

pub fn steps(_: &str) {
    let sizes @ Sizes { k, list_size, .. } = Sizes { m: 256, n: 8, k: 24, list_size: 3 };
    let (sent, mut decoder) = (Transmission::new(sizes, 100), Transmission::new(sizes, 100).code);
    let q = sent.ring.polys(&sent.interpolate(SKR_ALGORITHM_AUTO));
    let find = |list, room, count| unsafe {
        skr_mv_find_roots(q.1.as_ptr(), list_size, k, list, room, count)
    };
    let [products, times @ ..] = race([
        &mut carryless_products,
        &mut |_| assert!(decoder.decode(&sent.received).contains(&sent.message)),
        &mut |_| drop(sent.interpolate(SKR_ALGORITHM_AUTO)),
        &mut |_| assert!(listed(list_size, k, find).contains(&sent.message)),
    ]);
    header(&[&format!("step, with {} dimensions injected", sent.injected), "time", "in C"]);
    for (step, time) in
        ["the whole decoder", "interpolation", "root finding"].into_iter().zip(times)
    {
        row(&[step, &duration(time), &number(time / products * PRODUCTS as f64)]);
    }
}

pub fn reductions(_: &str) {
    header(&[
        "code",
        "injected",
        "walk",
        "Mulders–Storjohann",
        "the choice against the faster",
        "target",
    ]);
    for [m, n, k, list_size] in [[32, 8, 3, 3], [256, 8, 24, 3], [64, 8, 4, 7], [64, 4, 2, 15]] {
        for percent in [0, 25, 55, 100] {
            let sent = Transmission::new(Sizes { m, n, k, list_size }, percent);
            let [chosen, walk, mulders_storjohann] = sent.race_reductions();
            let ratio = chosen / walk.min(mulders_storjohann);
            row(&[
                &format!("GF(2^{m}), n = {n}, k = {k}, L = {list_size}"),
                &sent.injected.to_string(),
                &duration(walk),
                &duration(mulders_storjohann),
                &number(ratio),
                &verdict(ratio, Some(1.1)),
            ]);
        }
    }
}
