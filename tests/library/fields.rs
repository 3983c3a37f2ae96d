//! Every representation of a field, against the definitions.

use rand::Rng;
use skewrank::ffi::*;

use crate::support::algebra::Field;
use crate::support::codes::MODELS;
use crate::support::schoolbook::{Schoolbook, all_vectors};
use crate::support::{last_error, seeded};

/// Each side of every change of representation, in every kind of characteristic.
const FIELDS: [(u32, &[usize]); 15] = [
    (2, &[1, 2, 7, 63, 64, 65, 128, 129, 256, 257, 320, 321, 512, 513, 571, 2048]),
    (4, &[1, 9, 33]),
    (8, &[21, 22, 43]),
    (256, &[1, 2, 8, 9, 16, 17, 32, 33, 64, 65, 256]),
    (3, &[1, 2, 16, 17, 32, 33, 256]),
    (9, &[1, 6, 8, 9, 16, 17, 40]),
    (16381, &[16, 17]),
    (61, &[40]),
    (67, &[9]),
    (257, &[5]),
    (512, &[3]),
    (59049, &[2, 33]),
    (63001, &[4]),
    (65521, &[1, 70]),
    (65536, &[1, 8, 34]),
];

fn check_arithmetic(field: &Field) {
    let (book, m) = (Schoolbook::of(field), field.degree());
    let [a, b] = [1, 2].map(|seed| field.random(seed, 1));
    let (x, y) = (&book.coordinates(&a), &book.coordinates(&b));
    let mul = |a: &[u8], b: &[u8]| field.apply(skr_field_mul, a, b);
    assert_eq!(book.coordinates(&field.apply(skr_field_add, &a, &b)), book.add(x, y));
    assert_eq!(book.coordinates(&field.apply(skr_field_sub, &a, &b)), book.sub(x, y));
    assert_eq!(book.coordinates(&mul(&a, &b)), book.mul(x, y));

    let mut nonzero = field.random(3, 9);
    nonzero.chunks_mut(field.element_size()).for_each(|a| a[0] = a[0].max(1));
    assert_eq!(mul(&nonzero, &field.invert(&nonzero)), field.one().repeat(9));

    let q_th_power = (0..17).rev().fold(field.one(), |power, bit| {
        let square = mul(&power, &power);
        if field.q() >> bit & 1 == 1 { mul(&square, &a) } else { square }
    });
    assert_eq!(field.frobenius(1, &a), q_th_power);
    let mut conjugate = a.clone();
    for power in 0..=m as u32 + 1 {
        assert_eq!(field.frobenius(power, &a), conjugate);
        conjugate = field.frobenius(1, &conjugate);
    }
}

#[test]
fn default_fields_follow_the_definitions() {
    for (q, degrees) in FIELDS {
        for &m in degrees {
            let field = Field::new(q, m).unwrap();
            assert_eq!((field.q(), field.degree()), (q, m));
            check_arithmetic(&field);
        }
    }
}

#[test]
fn dense_moduli_work_too() {
    let rng = &mut seeded(1);
    let sizes = [
        (2, 0, 64),
        (2, 0, 128),
        (2, 0, 200),
        (2, 0, 384),
        (256, 0x11B, 40),
        (9, 10, 12),
        (7, 0, 45),
    ];
    for (q, base, m) in sizes {
        let mut draw = || (0..=m).map(|_| rng.random_range(0..q)).collect::<Vec<_>>();
        let field =
            std::iter::repeat_with(|| Field::with_modulus(q, base, &draw())).find_map(Result::ok);
        check_arithmetic(&field.unwrap());
    }
}

/// Gauss's formula gives the number of monic irreducible polynomials.
#[test]
fn exactly_the_irreducible_moduli_are_accepted() {
    for (q, base, m, irreducible) in
        [(2, 0, 1, 2), (2, 0, 6, 9), (2, 0, 10, 99), (3, 0, 6, 116), (4, 7, 4, 60), (9, 10, 3, 240)]
    {
        let accepted =
            |low: &Vec<u32>| Field::with_modulus(q, base, &[&low[..], &[1]].concat()).is_ok();
        assert_eq!(all_vectors(q, m).filter(accepted).count(), irreducible, "q = {q}, m = {m}");
    }
    for (q, irreducible) in [(256, 30), (81, 18), (125, 40), (49, 21)] {
        let accepted = |&base: &u32| Field::with_modulus(q, base, &[0, 1]).is_ok();
        assert_eq!((0..3 * q).filter(accepted).count(), irreducible, "q = {q}");
    }
}

#[test]
fn a_product_of_two_large_irreducibles_is_refused() {
    // (y^127 + y + 1)², whose only factor is as large as a factor can be.
    let square: Vec<_> = (0..=254).map(|power| u32::from([0, 2, 254].contains(&power))).collect();
    assert_eq!(Field::with_modulus(2, 0, &square).err(), Some(SKR_ERR_ARGUMENT));
    assert!(last_error().contains("reducible"));
}

#[test]
fn default_moduli_are_the_well_known_least_ones() {
    let terms = |m| {
        Field::new(2, m)
            .unwrap()
            .modulus()
            .into_iter()
            .enumerate()
            .filter(|t| t.1 == 1)
            .map(|t| t.0)
    };
    assert!(terms(8).eq([0, 1, 3, 4, 8]));
    assert!(terms(64).eq([0, 1, 3, 4, 64]));
    assert!(terms(127).eq([0, 1, 127]));
    assert!(terms(128).eq([0, 1, 2, 7, 128]));
    let base = |q| Field::new(q, 1).unwrap().base_modulus();
    assert_eq!([7, 16, 256, 65536].map(base), [0, 0x13, 0x11D, 0x1002D]);
}

#[test]
fn the_channel_gives_the_exact_rank_in_either_model() {
    for (q, m, depth, n) in
        [(2, 5, 3, 4), (2, 70, 2, 6), (3, 2, 2, 7), (16, 4, 1, 4), (257, 3, 2, 3)]
    {
        let field = Field::new(q, m).unwrap();
        let book = Schoolbook::of(&field);
        for (model, rows) in MODELS.into_iter().zip([depth, 1]) {
            let width = depth * n / rows;
            for rank in 0..=width.min(rows * m) {
                let error = field.rank_error(rank as u64, model, (depth, n), rank);
                let coordinates = book.coordinates(&error);
                let column =
                    |j| coordinates.chunks(m).skip(j).step_by(width).flatten().copied().collect();
                assert_eq!(book.rank((0..width).map(column).collect()), rank);
                assert_eq!(field.rank(&error, rows), rank);
            }
        }
    }
}

#[test]
fn the_channel_is_uniform() {
    // There are 42 binary 3×2 matrices of rank 2.
    let (field, mut counts) = (Field::new(2, 3).unwrap(), std::collections::HashMap::new());
    for seed in 0..42_000 {
        *counts.entry(field.rank_error(seed, MODELS[0], (1, 2), 2)).or_insert(0) += 1;
    }
    assert_eq!(counts.len(), 42);
    assert!(counts.values().all(|count| (860..1140).contains(count)), "{counts:?}");
}
