//! Mahdavifar–Vardy codes: the edge of the radius, and exhaustive search on small codes.

use proptest::prelude::*;
use proptest::sample::select;
use rand::Rng;
use skewrank::ffi::*;

use crate::cases::cases;
use crate::support::algebra::{Field, Poly};
use crate::support::codes::{Mv, listed};
use crate::support::schoolbook::{Schoolbook, all_vectors};
use crate::support::{last_error, seeded};

/// Each packet as a vector of scalars.
fn vectors(book: &Schoolbook, code: &Mv, header: usize, packets: &[u8]) -> Vec<Vec<u32>> {
    let vector = |packet: &[u8]| {
        [book.scalars(&packet[..header]), book.coordinates(&packet[header..])].concat()
    };
    packets.chunks(code.packet_size()).map(vector).collect()
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn the_message_is_listed_all_along_the_edge_of_the_radius_and_not_past_it(
        q in select(&[2u32, 3, 16, 256, 257][..]), n in 1..=6usize, folds in 1..=6usize, list_size in 1..=4usize, seed in any::<u64>(),
    ) {
        let (field, rng) = (Field::new(q, n * folds).unwrap(), &mut seeded(seed));
        let k = rng.random_range(1..=(2 * n * folds).div_ceil(list_size + 1));
        let mut code = Mv::new(&field, n, k, list_size, &[]).unwrap();
        let message = Schoolbook::of(&field).scalar_bytes(&(0..k).map(|_| rng.random_range(0..q)).collect::<Vec<_>>());
        let sent = code.encode(&message);
        assert!(code.max_injected(0).is_some());
        for lost in 0..=n {
            let within = |t: &usize| 2 * folds * (list_size * lost + t) + list_size * (list_size + 1) * (k - 1) + 2 <= 2 * folds * n * list_size;
            let edge = (0..=n * list_size).rfind(within);
            assert_eq!(code.max_injected(lost), edge);
            for (injected, listed) in edge.map(|t| (t, true)).into_iter().chain([(edge.map_or(0, |t| t + 1), false)]) {
                let received = code.transmit(rng.random(), &sent, lost, injected);
                assert_eq!(code.distance(&sent, &received), lost + injected);
                assert_eq!(code.decode(&received).contains(&message), listed, "lost {lost}, injected {injected}");
            }
        }
    }

    #[test]
    fn both_reductions_interpolate_any_points_with_the_least_degree(
        (q, m) in select(&[(2u32, 4usize), (2, 7), (3, 5), (16, 4), (256, 3)][..]),
        count in 0..14usize, list_size in 1..=4usize, k in 1..=4usize, seed in any::<u64>(),
    ) {
        let (field, rng) = (Field::new(q, m).unwrap(), &mut seeded(seed));
        let (ring, size, width) = (field.ring([1, m as u32 - 1][seed as usize % 2]), field.element_size(), list_size + 1);
        let mut points = field.random(seed, count * width);
        for point in points.chunks_mut(width * size) {
            point[..size * rng.random_range(0..=width) * rng.random_range(0..2)].fill(0);
        }
        let degrees = [SKR_ALGORITHM_WEAK_POPOV_WALK, SKR_ALGORITHM_MULDERS_STORJOHANN, SKR_ALGORITHM_AUTO].map(|algorithm| {
            let q = ring.mv_interpolate(&points, list_size, k, algorithm);
            for point in points.chunks(width * size) {
                let values = q.iter().zip(point.chunks(size)).map(|(q, at)| ring.evaluate(q, at));
                assert_eq!(values.reduce(|a, b| field.apply(skr_field_add, &a, &b)), Some(vec![0; size]));
            }
            let terms = q.iter().enumerate().filter(|(_, q)| !q.is_empty());
            terms.map(|(t, q)| ring.degree(q) as usize + t * (k - 1)).max().expect("Q is not zero")
        });
        assert_eq!(degrees, [degrees[0]; 3]);
        assert!(degrees[0] < (count + 1 + list_size * width / 2 * (k - 1)).div_ceil(width));
    }

    #[test]
    fn planted_roots_are_found_and_no_others(
        (q, m) in select(&[(2u32, 5usize), (3, 3), (9, 2), (65536, 2)][..]), planted in 0..=3usize, k in 1..=9usize, seed in any::<u64>(),
    ) {
        // Q = unit·(Y − g)·Π (Y − f), where g has a coefficient outside GF(q).
        let (field, rng) = (Field::new(q, m).unwrap(), &mut seeded(seed));
        let (ring, book) = (field.ring(0), Schoolbook::of(&field));
        let mut roots: Vec<Vec<u32>> = (0..planted).map(|_| (0..k).map(|_| rng.random_range(0..q)).collect()).collect();
        let embed = |f: &Vec<u32>, i| book.element_bytes(&f.iter().flat_map(|&c| (0..m).map(move |j| c * u32::from(j == 0) + i * u32::from(j == 1))).collect::<Vec<_>>());
        let factors = roots.iter().map(|f| embed(f, 0)).chain([embed(&vec![1; k], 1)]);
        let q = factors.fold(vec![[field.random(seed, 2), field.one()].concat()], |q: Vec<Poly>, f| {
            let at = |t: usize| q.get(t).cloned().unwrap_or_default();
            let coefficient = |t: usize| ring.apply(skr_poly_sub, &at(t.wrapping_sub(1)), &ring.apply(skr_poly_mul, &at(t), &f));
            (0..=q.len()).map(coefficient).collect()
        });
        let q = ring.polys(&q);
        let found = listed(planted + 1, k * field.scalar_size(), |list, room, count| unsafe {
            skr_mv_find_roots(q.1.as_ptr(), planted + 1, k, list, room, count)
        });
        roots.sort();
        roots.dedup();
        assert_eq!(found.iter().map(|f| book.scalars(f)).collect::<Vec<_>>(), roots);
    }
}

#[test]
fn the_list_is_that_of_trying_every_message() {
    let small = [
        (2, 12, 4, 3, 2),
        (2, 16, 4, 3, 3),
        (2, 6, 6, 2, 3),
        (3, 8, 2, 2, 3),
        (16, 12, 3, 2, 3),
        (256, 4, 2, 1, 3),
    ];
    for (q, m, n, k, list_size) in small {
        let (field, rng) = (Field::new(q, m).unwrap(), &mut seeded(q.into()));
        let (mut code, book) =
            (Mv::new(&field, n, k, list_size, &[]).unwrap(), Schoolbook::of(&field));
        let messages: Vec<_> =
            all_vectors(q, k).map(|message| book.scalar_bytes(&message)).collect();
        let codewords: Vec<_> = messages.iter().map(|message| code.encode(message)).collect();
        let mut lengths_seen = vec![false; list_size + 1];

        for case in 0..if q < 16 { 150 } else { 24 } {
            // Parts of up to three codewords, junk, a zero packet and a duplicate.
            let mut packets = vec![0; code.packet_size()];
            for _ in 0..case % 4 {
                let (codeword, lost) =
                    (&codewords[rng.random_range(0..messages.len())], rng.random_range(0..8) / 6);
                packets.extend(code.transmit(rng.random(), codeword, lost, 0));
            }
            packets.extend(code.transmit(
                rng.random(),
                &[],
                0,
                rng.random_range(0..3) * (case / 4 % 2),
            ));
            packets.extend_from_within(packets.len() - code.packet_size()..);

            let received = vectors(&book, &code, n, &packets);
            let (dimension, folds) = (book.rank(received.clone()), m / n);
            let chi = (2 * (folds * dimension + 1) + list_size * (list_size + 1) * (k - 1))
                .div_ceil(2 * list_size + 2);
            let shared = |codeword| {
                dimension + n
                    - book.rank([received.clone(), vectors(&book, &code, n, codeword)].concat())
            };
            let expected: Vec<_> = (0..messages.len())
                .filter(|&i| folds * shared(&codewords[i]) >= chi)
                .map(|i| messages[i].clone())
                .collect();
            assert_eq!(code.decode(&packets), expected, "q = {q}, case {case}");
            lengths_seen[expected.len()] = true;
        }
        assert!(lengths_seen.iter().all(|&seen| seen), "q = {q}: {lengths_seen:?}");
    }
}

#[test]
fn any_number_of_packets_is_fine() {
    let field = Field::new(2, 32).unwrap();
    let mut code = Mv::new(&field, 4, 3, 2, &[]).unwrap();
    let sent = code.encode(&[1, 0, 1]);
    assert!(code.decode(&[]).is_empty());
    assert_eq!(code.decode(&sent.repeat(1000)), [[1, 0, 1]]);
    assert!(code.decode(&[code.transmit(1, &sent, 0, 60).repeat(50), sent].concat()).is_empty());
}

#[test]
fn impossible_codes_are_refused_with_the_reason() {
    let field = Field::new(2, 12).unwrap();
    let cases: [(usize, usize, usize, &[u8], &str); 6] = [
        (5, 2, 2, &[], "must divide"),
        (0, 2, 2, &[], "n is 0"),
        (4, 9, 2, &[], "not even a clean codeword"),
        (4, 0, 2, &[], "k is 0"),
        (4, 2, 0, &[], "list_size is 0"),
        (4, 2, 2, &field.one(), "not normal"),
    ];
    for (n, k, list_size, normal, reason) in cases {
        assert_eq!(Mv::new(&field, n, k, list_size, normal).err(), Some(SKR_ERR_ARGUMENT));
        assert!(last_error().contains(reason), "{}", last_error());
    }
}
