//! How the time of a product and of each division grows, as polynomials get ten times as long.

use skewrank::ffi::*;

use crate::support::algebra::Field;
use crate::table::{duration, header, number, race, row, verdict};

pub fn polynomials(filter: &str) {
    header(&["ring", "work", "2,000 terms", "20,000 terms", "ratio", "target"]);
    for (name, q, m, derivation) in [
        ("GF(2^64)", 2, 64, false),
        ("GF(256^4)", 256, 4, false),
        ("GF(256^4), with a derivation", 256, 4, true),
    ] {
        let field = Field::new(q, m).unwrap();
        let beta = field.random(3, 1);
        let ring = if derivation { field.ring_with_derivation(1, &beta) } else { field.ring(1) };
        for work in ["product", "right division", "left division"] {
            if !format!("{name} {work}").contains(filter) {
                continue;
            }
            let [mut short, mut long] = [2_000, 20_000].map(|terms| {
                let (ring, a, b) = (&ring, field.random(1, 2 * terms), field.random(2, terms));
                move |_| match work {
                    "product" => _ = ring.apply(skr_poly_mul, &a[..b.len()], &b),
                    "right division" => _ = ring.divide(skr_poly_right_divide, &a, &b),
                    _ => _ = ring.divide(skr_poly_left_divide, &a, &b),
                }
            });
            let [short, long] = race([&mut short, &mut long]);
            let (ratio, target) = (number(long / short), verdict(long / short, Some(50.0)));
            row(&[name, work, &duration(short), &duration(long), &ratio, &target]);
        }
    }
}
