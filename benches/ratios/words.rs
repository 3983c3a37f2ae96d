//! Decoding of words and subspaces, in units of one carry-less product.

use skewrank::ffi::*;

use crate::support::algebra::Field;
use crate::support::codes::{Gabidulin, MODELS};
use crate::support::lrs::Lrs;
use crate::table::{duration, header, number, race, row, verdict};
use crate::yardsticks::{PRODUCTS, carryless_products};

/// Decodes words whose error has rank t_max.
fn decoding(
    field: &Field,
    code: &Gabidulin,
    (n, dimensions): (usize, &[usize]),
    model: u32,
) -> impl FnMut(usize) + use<> {
    let (mut decoder, rank) = (code.decoder(model), code.radii()[2]);
    let word = |seed| {
        let message = field.random(seed, dimensions.iter().sum());
        let error = field.rank_error(seed + 100, model, (dimensions.len(), n), rank);
        let word = field.apply(skr_field_add, &code.encode(&message), &error);
        assert_eq!(decoder.decode(&word), Ok((&message[..], rank)));
        word
    };
    let words: Vec<_> = (0..16).map(word).collect();
    move |call| assert!(decoder.decode(&words[call % words.len()]).is_ok())
}

pub fn gabidulin(filter: &str) {
    header(&["code", "rank", "C", "shared locations", "in C", "shared values", "in C", "target"]);
    let named = [
        (2, 127, 113, vec![3], Some(300_000.0)),
        (2, 64, 64, vec![32], Some(50_000.0)),
        (2, 100, 100, vec![58, 31], None),
        (256, 16, 16, vec![8], Some(35_000.0)),
        (16, 16, 16, vec![8], Some(35_000.0)),
        (3, 20, 20, vec![10], Some(150_000.0)),
        (251, 16, 16, vec![8], Some(150_000.0)),
        (9, 16, 16, vec![8], Some(300_000.0)),
        (2, 257, 64, vec![32], Some(600_000.0)),
    ];
    let deep = [2, 4, 8, 16, 32].map(|depth| (2, 64, 64, vec![32; depth], None));
    for (q, m, n, dimensions, most) in named.into_iter().chain(deep) {
        let k = match dimensions[..] {
            [k] => k.to_string(),
            [a, b] if a != b => format!("({a}, {b})"),
            _ => format!("{}, depth {}", dimensions[0], dimensions.len()),
        };
        let name = format!("GF({q}^{m}), n = {n}, k = {k}");
        if !name.contains(filter) {
            continue;
        }
        let field = Field::new(q, m).unwrap();
        let code = Gabidulin::new(&field.ring(1), n, &dimensions, &[]).unwrap();
        let [mut locations, mut values] =
            MODELS.map(|model| decoding(&field, &code, (n, &dimensions), model));
        let [products, a, b] = race([&mut carryless_products, &mut locations, &mut values]);
        let (c, rank) = (products / PRODUCTS as f64, code.radii()[2].to_string());
        let target = verdict(a.max(b) / c, most);
        row(&[
            &name,
            &rank,
            &duration(c),
            &duration(a),
            &number(a / c),
            &duration(b),
            &number(b / c),
            &target,
        ]);
    }
}

/// Codes of rate 1/2 in blocks of 4. Words have errors of weight t_max, and shots as much injected as they survive.
pub fn sum_rank(filter: &str) {
    header(&["code", "weight", "a word", "in C", "target", "injected", "packets", "in C"]);
    let named = [(16, 15, 1, Some(300_000.0))];
    let longer = [15, 30, 60, 120].map(|blocks| (256, blocks, 1, None));
    let deeper = [2, 4, 8, 16].map(|depth| (16, 15, depth, None));
    for (q, blocks, depth, most) in named.into_iter().chain(longer).chain(deeper) {
        let (n, k) = (4 * blocks, 2 * blocks);
        let name = format!("GF({q}^4), n = {n}, k = {k}, depth {depth}");
        if !name.contains(filter) {
            continue;
        }
        let field = Field::new(q, 4).unwrap();
        let code = Lrs::new(&field.ring(1), &vec![4; blocks], &vec![k; depth], [&[], &[]]).unwrap();
        let (weight, injected) = (code.radii()[2], code.max_injected(0).unwrap() / blocks);
        let messages = [0, 1, 2, 3].map(|seed| (seed, field.random(seed, depth * k)));
        let words = messages.each_ref().map(|(seed, message)| {
            field.apply(
                skr_field_add,
                &code.encode(message),
                &code.error(seed + 100, MODELS[0], weight),
            )
        });
        let shots = messages.each_ref().map(|(seed, message)| {
            code.transmit(
                seed + 100,
                &code.packets(message),
                &vec![0; blocks],
                &vec![injected; blocks],
            )
        });
        let [mut of_words, mut of_shots] = [0; 2].map(|_| code.decoder(MODELS[0]));
        let [products, word, packets] = race([
            &mut carryless_products,
            &mut |call| {
                assert!(of_words.decode(&words[call % 4]).unwrap().0 == messages[call % 4].1)
            },
            &mut |call| {
                assert!(
                    of_shots.decode_packets(&shots[call % 4]).unwrap().0 == messages[call % 4].1
                )
            },
        ]);
        let c = products / PRODUCTS as f64;
        row(&[
            &name,
            &weight.to_string(),
            &duration(word),
            &number(word / c),
            &verdict(word / c, most),
            &(injected * blocks).to_string(),
            &duration(packets),
            &number(packets / c),
        ]);
    }
}
