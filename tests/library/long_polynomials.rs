//! Products and divisions that are long enough to be split, against the definition of the ring.

use rand::Rng;
use skewrank::ffi::*;

use crate::support::algebra::{Field, Poly, Ring};
use crate::support::seeded;

/// (q, m, twist): each kind of arithmetic, with θ of order 1, of an order below the shortest split, and of one above it.
const RINGS: [(u32, usize, u32); 14] = [
    (2, 1, 0),
    (2, 64, 0),
    (2, 64, 1),
    (2, 64, 24),
    (2, 70, 69),
    (2, 131, 3),
    (2, 300, 100),
    (256, 4, 1),
    (256, 65, 13),
    (65536, 3, 2),
    (3, 5, 2),
    (9, 4, 2),
    (65521, 1, 0),
    (65521, 2, 1),
];

/// Terms of the two factors: around the shortest split and the order 131, balanced and not, and split several times.
const LENGTHS: [(usize, usize); 12] = [
    (131, 132),
    (132, 132),
    (129, 128),
    (127, 128),
    (128, 128),
    (260, 262),
    (192, 192),
    (191, 255),
    (100, 700),
    (700, 130),
    (3, 400),
    (513, 500),
];

struct Setting {
    field: Field,
    ring: Ring,
    twist: u32,
    /// Of the derivation, if there is one.
    beta: Option<Vec<u8>>,
}

impl Setting {
    fn new((q, m, twist): (u32, usize, u32), derivation: bool) -> Self {
        let field = Field::new(q, m).unwrap();
        let beta = derivation.then(|| field.random(7, 1));
        let ring = match &beta {
            Some(beta) => field.ring_with_derivation(twist, beta),
            None => field.ring(twist),
        };
        Self { field, ring, twist, beta }
    }

    fn poly(&self, seed: u64, terms: usize) -> Poly {
        let mut top = (seed + 1..).map(|seed| self.field.random(seed << 32, 1));
        let leading = top.find(|element| element.iter().any(|&byte| byte != 0)).unwrap();
        [self.field.random(seed, terms - 1), leading].concat()
    }

    /// Σ a_i·(x^i·b), by x·c = θ(c)·x + β·(θ(c) − c), with nothing but the field's operations.
    fn schoolbook(&self, a: &[u8], b: &[u8]) -> Poly {
        let (field, size) = (&self.field, self.field.element_size());
        let scaled = |factor: &[u8], terms: &[u8]| {
            field.apply(skr_field_mul, &factor.repeat(terms.len() / size), terms)
        };
        // x^i·b is `terms`, which begin at the byte `start` of the sum.
        let (mut sum, mut terms, mut start) = (vec![0; a.len() + b.len() - size], b.to_vec(), 0);
        for factor in a.chunks(size) {
            let part = &mut sum[start..][..terms.len()];
            part.copy_from_slice(&field.apply(skr_field_add, part, &scaled(factor, &terms)));
            let conjugates = field.frobenius(self.twist, &terms);
            if let Some(beta) = &self.beta {
                let derived = scaled(beta, &field.apply(skr_field_sub, &conjugates, &terms));
                let zero = vec![0; size];
                terms = field.apply(
                    skr_field_add,
                    &[&zero[..], &conjugates].concat(),
                    &[derived, zero].concat(),
                );
            } else {
                (terms, start) = (conjugates, start + size);
            }
        }
        sum
    }

    #[track_caller]
    fn assert_product_and_divisions(&self, (first, second): (usize, usize), seed: u64) {
        let (ring, case) =
            (&self.ring, (self.field.q(), self.field.degree(), self.twist, first, second));
        let (a, b) = (self.poly(seed, first), self.poly(!seed >> 1, second));
        let product = self.schoolbook(&a, &b);
        assert!(ring.apply(skr_poly_mul, &a, &b) == product, "product of {case:?}");

        let remainder = self.poly(seed ^ 1, first.min(second) - 1);
        let dividend = ring.apply(skr_poly_add, &product, &remainder);
        let right = ring.divide(skr_poly_right_divide, &dividend, &b);
        assert!(right == [a.clone(), remainder.clone()], "right division of {case:?}");
        let left = ring.divide(skr_poly_left_divide, &dividend, &a);
        assert!(left == [b, remainder], "left division of {case:?}");
    }
}

#[test]
fn long_products_and_divisions_agree_with_the_schoolbook() {
    for (seed, ring) in RINGS.into_iter().enumerate() {
        let setting = Setting::new(ring, false);
        for lengths in LENGTHS {
            setting.assert_product_and_divisions(lengths, seed as u64);
        }
    }
}

/// The change of variable is split from 768 terms on.
#[test]
fn long_products_and_divisions_agree_under_a_derivation() {
    for ring in [(2, 64, 1), (3, 2, 1)] {
        for lengths in [(384, 384), (384, 385), (20, 1600), (770, 767)] {
            Setting::new(ring, true).assert_product_and_divisions(lengths, 1);
        }
    }
}

#[test]
fn any_lengths_agree_with_and_without_a_derivation() {
    let mut rng = seeded(1);
    for case in 0..30 {
        let ring = [(2, 6, 1), (2, 64, 1), (3, 5, 2), (256, 4, 3), (2, 101, 1)][case % 5];
        let lengths = (rng.random_range(2..500), rng.random_range(2..500));
        Setting::new(ring, case % 2 == 1).assert_product_and_divisions(lengths, case as u64);
    }
}
