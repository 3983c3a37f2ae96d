//! The list decoder of Gabidulin codes, and Guruswami–Xing codes, against trying every message.

use std::ptr::null_mut;

use rand::Rng;
use skewrank::ffi::*;

use crate::support::algebra::{Field, answered};
use crate::support::codes::{Gabidulin, MODELS};
use crate::support::gx::Gx;
use crate::support::schoolbook::{Schoolbook, all_vectors};
use crate::support::{last_error, seeded};

/// Each message with its codeword.
type Codebook = Vec<(Vec<u8>, Vec<u8>)>;

/// Every message with its distance from the word, in the order of a list.
fn by_distance(
    field: &Field,
    codebook: &Codebook,
    word: &[u8],
    rows: usize,
) -> Vec<(usize, Vec<u8>)> {
    let distance = |codeword| field.rank(&field.apply(skr_field_sub, word, codeword), rows);
    let mut all: Vec<_> =
        codebook.iter().map(|(message, codeword)| (distance(codeword), message.clone())).collect();
    all.sort();
    all
}

fn within(all: &[(usize, Vec<u8>)], radius: usize) -> Vec<Vec<u8>> {
    all.iter()
        .take_while(|(distance, _)| *distance <= radius)
        .map(|(_, message)| message.clone())
        .collect()
}

#[test]
fn gabidulin_lists_equal_exhaustive_search() {
    let codes: [(u32, usize, u32, usize, &[usize]); 9] = [
        (2, 4, 1, 4, &[1]),
        (2, 4, 3, 4, &[2]),
        (2, 6, 1, 5, &[2]),
        (2, 5, 2, 5, &[1, 1]),
        (2, 4, 1, 4, &[2, 1]),
        (2, 4, 1, 3, &[1, 1, 1]),
        (3, 3, 1, 3, &[1, 1]),
        (3, 4, 1, 4, &[1]),
        (4, 3, 2, 3, &[1]),
    ];
    let (rng, mut longest) = (&mut seeded(1), 0);
    for (q, m, twist, n, dimensions) in codes {
        let (field, depth) = (Field::new(q, m).unwrap(), dimensions.len());
        let (code, book) = (
            Gabidulin::new(&field.ring(twist), n, dimensions, &[]).unwrap(),
            Schoolbook::of(&field),
        );
        let messages = all_vectors(q, m * dimensions.iter().sum::<usize>())
            .map(|scalars| book.element_bytes(&scalars));
        let codebook: Codebook =
            messages.map(|message| (message.clone(), code.encode(&message))).collect();
        for (model, rows) in MODELS.into_iter().zip([depth, 1]) {
            let (mut decoder, mut past_the_radius) = (code.decoder(model), 0);
            for rank in (0..=n).cycle().take(3 * (n + 1)) {
                let (sent, error) = (
                    rng.random_range(0..codebook.len()),
                    field.rank_error(rng.random(), model, (depth, n), rank),
                );
                let word = field.apply(skr_field_add, &codebook[sent].1, &error);
                let all = by_distance(&field, &codebook, &word, rows);
                for radius in 0..code.radii()[0] {
                    let cost = decoder.list_cost(&word, radius);
                    if cost > 0 {
                        assert_eq!(
                            decoder.list_decode(&word, radius, cost - 1),
                            Err(SKR_ERR_LIMIT)
                        );
                    }
                    if cost <= 1 << 13 {
                        let list = decoder.list_decode(&word, radius, cost).unwrap();
                        assert_eq!(
                            list,
                            within(&all, radius),
                            "GF({q}^{m}), {dimensions:?}, radius {radius}"
                        );
                        past_the_radius += usize::from(radius > code.radii()[1]);
                        longest = longest.max(list.len());
                    }
                }
            }
            assert!(past_the_radius >= 10, "GF({q}^{m}), {dimensions:?}");
        }
    }
    assert!(longest >= 16);
}

#[test]
fn a_large_field_lists_up_to_t_max_and_refuses_to_search_past_it() {
    let field = Field::new(2, 64).unwrap();
    let code = Gabidulin::new(&field.ring(1), 20, &[8, 8], &[]).unwrap();
    let (message, mut decoder) = (field.random(1, 16), code.decoder(MODELS[0]));
    let word = |rank| {
        field.apply(
            skr_field_add,
            &code.encode(&message),
            &field.rank_error(2, MODELS[0], (2, 20), rank),
        )
    };
    assert_eq!(decoder.list_decode(&word(8), 8, 1), Ok(vec![message.clone()]));
    assert_eq!(decoder.list_decode(&word(8), 7, 0), Ok(vec![]));
    assert_eq!(decoder.list_cost(&word(9), 9), u64::MAX);
    assert_eq!(decoder.list_decode(&word(9), 9, u64::MAX), Err(SKR_ERR_LIMIT));
    assert!(last_error().contains("2^192"));
    assert_eq!(decoder.list_decode(&word(0), 12, 1), Ok(vec![message.clone()]));
    assert_eq!(decoder.list_decode(&word(0), 13, 1), Err(SKR_ERR_ARGUMENT));
}

/// Whether the vector is the first of the others plus a combination of the rest.
fn is_in(book: &Schoolbook, space: &[Vec<u8>], vector: &[u8]) -> bool {
    let mut rows: Vec<_> = space[1..].iter().map(|direction| book.coordinates(direction)).collect();
    rows.push(book.sub(&book.coordinates(vector), &book.coordinates(&space[0])));
    book.rank(rows) == space.len() - 1
}

#[test]
fn guruswami_xing_and_guruswami_wang_lists_equal_exhaustive_search() {
    // q, m, n, k, the depth, and the subspaces' dimension.
    let codes = [
        (2, 8, 4, 1, 2, None),
        (2, 12, 4, 1, 3, None),
        (2, 6, 3, 2, 2, None),
        (2, 10, 5, 1, 1, None),
        (3, 6, 3, 1, 2, None),
        (4, 4, 2, 1, 2, None),
        (2, 12, 6, 2, 2, Some(5)),
        (2, 15, 5, 3, 3, Some(3)),
        (3, 8, 4, 2, 2, Some(3)),
        (4, 8, 4, 2, 2, Some(2)),
    ];
    let (rng, mut several, mut past_half) = (&mut seeded(2), 0, 0);
    for (q, m, n, k, depth, h) in codes {
        let field = Field::new(q, m).unwrap();
        let (mut code, book) = (
            Gx::new(&field, [n, k, depth], h.map(|h| (h, 7, &[][..]))).unwrap(),
            Schoolbook::of(&field),
        );
        let messages = all_vectors(q, k * h.unwrap_or(m))
            .map(|scalars| code.message(&book.scalar_bytes(&scalars)));
        let codebook: Codebook =
            messages.map(|message| (message.clone(), code.encode(&message).unwrap())).collect();
        for rank in (0..=n).cycle().take(3 * (n + 1)) {
            let (sent, error) = (
                rng.random_range(0..codebook.len()),
                field.rank_error(rng.random(), MODELS[0], (1, n), rank),
            );
            let word = field.apply(skr_field_add, &codebook[sent].1, &error);
            let all = by_distance(&field, &codebook, &word, 1);
            for radius in 0..=n - k {
                let (expected, space) = (within(&all, radius), code.candidates(&word, radius));
                assert!(expected.iter().take(20).all(|message| is_in(&book, &space, message)));
                let cost =
                    if space.is_empty() { 0 } else { u64::from(q).pow(space.len() as u32 - 1) };
                assert_eq!(code.list_decode(&word, radius, cost).unwrap(), expected);
                assert!(
                    cost == 0 || code.list_decode(&word, radius, cost - 1) == Err(SKR_ERR_LIMIT)
                );
                several += usize::from(expected.len() > 1);
            }
            match code.decode(&word) {
                Ok((message, distance)) => {
                    assert!(
                        (distance, message) == all[0]
                            && all[1].0 > distance
                            && distance <= code.max_radius()
                    );
                    past_half += usize::from(2 * distance > n - k);
                }
                Err(status) => assert!(status == SKR_UNDECODABLE && 2 * all[0].0 > n - k),
            }
        }
    }
    assert!(several > 20 && past_half > 5, "{several}, {past_half}");
}

#[test]
fn over_gf_2_64_errors_of_rank_9_decode_where_half_the_distance_is_6() {
    let field = Field::new(2, 64).unwrap();
    let mut code = Gx::new(&field, [16, 4, 4], None).unwrap();
    assert_eq!(code.max_radius(), 9);
    assert_eq!(field.frobenius(16, &code.points()), code.points());
    let plain = Gabidulin::new(&field.ring(1), 16, &[4], &code.points()).unwrap();
    for seed in 0..200 {
        let message = field.random(seed, 4);
        let codeword = code.encode(&message).unwrap();
        assert_eq!(codeword, plain.encode(&message));
        let word = |rank| {
            field.apply(
                skr_field_add,
                &codeword,
                &field.rank_error(!seed, MODELS[0], (1, 16), rank),
            )
        };
        assert_eq!(code.decode(&word(9)), Ok((message.clone(), 9)));
        if seed < 10 {
            assert_eq!(code.list_decode(&word(9), 9, 1), Ok(vec![message]));
            assert_eq!(code.decode(&word(10)), Err(SKR_UNDECODABLE));
        }
    }
}

/// σ fixes such an error, so the virtual interleaving learns nothing from it.
#[test]
fn subspaces_single_out_the_message_when_the_error_lies_in_the_subfield() {
    let field = Field::new(2, 64).unwrap();
    let (book, rng) = (Schoolbook::of(&field), &mut seeded(3));
    let mut free = Gx::new(&field, [16, 4, 4], None).unwrap();
    let mut confined = Gx::new(&field, [16, 4, 4], Some((32, 1, &[]))).unwrap();
    let scalars: Vec<u8> = (0..4 * 32).map(|_| rng.random_range(0..2)).collect();
    let message = confined.message(&scalars);
    let error = [&free.points()[..9 * 8], &[0; 7 * 8]].concat();
    let word = field.apply(skr_field_add, &free.encode(&message).unwrap(), &error);

    let space = free.candidates(&word, 9);
    assert!(space.len() > 16 && is_in(&book, &space, &message));
    assert_eq!(free.decode(&word), Err(SKR_UNDECODABLE));
    assert_eq!(confined.decode(&word), Ok((message.clone(), 9)));
    assert_eq!(confined.scalars(&message), Ok(scalars));
}

#[test]
fn the_caller_may_give_the_subspaces() {
    let field = Field::new(3, 6).unwrap();
    let seeded = Gx::new(&field, [3, 2, 2], Some((2, 5, &[]))).unwrap();
    let bases = seeded.subspaces();
    let given = Gx::new(&field, [3, 2, 2], Some((2, 0, &bases))).unwrap();
    assert_eq!(given.message(&[0, 1, 1, 0]), bases[6..18]);
    assert_eq!(given.subspaces(), bases);

    let swapped = [&bases[12..18], &bases[..6]].concat();
    assert_eq!(given.encode(&swapped), Err(SKR_ERR_ARGUMENT));
    assert_eq!(given.scalars(&swapped), Err(SKR_ERR_ARGUMENT));
    let dependent = [&bases[..18], &bases[12..18]].concat();
    assert_eq!(Gx::new(&field, [3, 2, 2], Some((2, 0, &dependent))).err(), Some(SKR_ERR_ARGUMENT));
    for sizes in [[4, 2, 1], [3, 4, 1], [3, 0, 1], [3, 2, 3], [3, 2, 0], [0, 1, 1]] {
        assert_eq!(Gx::new(&field, sizes, None).err(), Some(SKR_ERR_ARGUMENT), "{sizes:?}");
    }
}

#[test]
fn a_list_that_does_not_fit_is_not_written() {
    let field = Field::new(2, 4).unwrap();
    let decoder = Gabidulin::new(&field.ring(1), 4, &[1], &[]).unwrap().decoder(MODELS[0]);
    let (word, mut list) = (field.rank_error(1, MODELS[0], (1, 4), 3), [0xA5]);
    let (handle, out) = (decoder.handle.0, list.as_mut_ptr());
    let result = answered(|count| unsafe {
        skr_gabidulin_list_decode(handle, word.as_ptr(), 4, 3, 1 << 20, out, 1, count)
    });
    assert!(
        result == Err(SKR_ERR_BUFFER)
            && list == [0xA5]
            && last_error().contains("bytes are needed")
    );
    let status = unsafe {
        skr_gabidulin_list_decode(handle, word.as_ptr(), 4, 3, 1 << 20, out, 1, null_mut())
    };
    assert_eq!(status, SKR_ERR_NULL);
}
