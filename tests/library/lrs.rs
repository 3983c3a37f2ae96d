//! Linearized Reed–Solomon codes: planted damage, their definition, exhaustive search, and Reed–Solomon codes.

use std::collections::HashMap;

use proptest::prelude::*;
use proptest::sample::select;
use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use skewrank::ffi::*;

use crate::cases::cases;
use crate::support::algebra::Field;
use crate::support::codes::MODELS;
use crate::support::lrs::{Counted, Lrs};
use crate::support::schoolbook::{Schoolbook, all_vectors};
use crate::support::{last_error, seeded};

const DEFAULTS: [&[u8]; 2] = [&[], &[]];

struct Trial {
    field: Field,
    book: Schoolbook,
    twist: usize,
    code: Lrs,
    dimensions: Vec<usize>,
    rng: StdRng,
}

impl Trial {
    /// With any twist, and half of the time with random points and representatives.
    fn new((q, m): (u32, usize), blocks: &[usize], dimensions: &[usize], seed: u64) -> Self {
        let (field, mut rng) = (Field::new(q, m).unwrap(), seeded(seed));
        let coprime =
            |twist: &usize| (2..=m).all(|d| !m.is_multiple_of(d) || !twist.is_multiple_of(d));
        let twist = std::iter::repeat_with(|| rng.random_range(0..m)).find(coprime).unwrap();
        let (ring, is_random) = (field.ring(twist as u32), rng.random());
        let mut points = Vec::new();
        for &len in blocks.iter().filter(|_| is_random) {
            points.extend(field.rank_error(rng.random(), MODELS[0], (1, len), len));
        }
        let drawn =
            (0..if is_random { 20 } else { 0 }).map(|_| field.random(rng.random(), blocks.len()));
        let mut codes =
            drawn.chain([vec![]]).map(|own| Lrs::new(&ring, blocks, dimensions, [&own, &points]));
        let code = codes.find_map(Result::ok).unwrap();
        Self {
            book: Schoolbook::of(&field),
            field,
            twist,
            code,
            dimensions: dimensions.to_vec(),
            rng,
        }
    }

    fn random((q, m): (u32, usize), seed: u64) -> Self {
        let rng = &mut seeded(!seed);
        let blocks: Vec<_> =
            (0..rng.random_range(1..q.min(8))).map(|_| rng.random_range(1..=m.min(7))).collect();
        let most = rng.random_range(1..=blocks.iter().sum());
        let dimensions: Vec<_> =
            (0..rng.random_range(1..=4)).map(|_| rng.random_range(1..=most)).collect();
        Self::new((q, m), &blocks, &dimensions, seed)
    }

    fn n(&self) -> usize {
        self.code.blocks.iter().sum()
    }

    fn message(&mut self) -> Vec<u8> {
        self.field.random(self.rng.random(), self.dimensions.iter().sum())
    }

    fn with_error(&mut self, word: &[u8], model: u32, weight: usize) -> Vec<u8> {
        self.field.apply(skr_field_add, word, &self.code.error(self.rng.random(), model, weight))
    }

    /// So many in all, with no more in a block than `room` gives for its length.
    fn spread(&mut self, total: usize, room: impl Fn(usize) -> usize) -> Vec<usize> {
        let blocks = self.code.blocks.iter().enumerate();
        let mut places: Vec<_> = blocks.flat_map(|(block, &len)| vec![block; room(len)]).collect();
        places.shuffle(&mut self.rng);
        places.truncate(total);
        (0..self.code.blocks.len())
            .map(|block| places.iter().filter(|&&at| at == block).count())
            .collect()
    }

    /// Each block's rank, by the definition.
    fn ranks(&self, model: u32, word: &[u32]) -> Vec<usize> {
        let (m, n, mut first) = (self.field.degree(), self.n(), 0);
        let rank = |&len: &usize| {
            let column = |j: usize| word.chunks(n * m).map(move |row| row[j * m..][..m].to_vec());
            let columns = (first..first + len).map(column);
            first += len;
            self.book.rank(match model == MODELS[0] {
                true => columns.map(|column| column.flatten().collect()).collect(),
                false => columns.flatten().collect(),
            })
        };
        self.code.blocks.iter().map(rank).collect()
    }

    /// Adds so many parts to each block of a word, and gives their values and their locations.
    fn add_parts(&mut self, word: &mut Vec<u8>, model: u32, counts: &[usize]) -> [Counted; 2] {
        let (book, depth, n, m) =
            (&self.book, self.dimensions.len(), self.n(), self.field.degree());
        let rows = if model == MODELS[0] { [depth, 1] } else { [1, depth] };
        let (mut sum, mut first, mut halves) =
            (book.coordinates(word), 0, <[Counted; 2]>::default());
        for (&len, &count) in self.code.blocks.iter().zip(counts) {
            let [values, locations] = [rows[0] * m, rows[1] * len].map(|size| {
                (0..count * size).map(|_| self.rng.random_range(0..book.q)).collect::<Vec<_>>()
            });
            for (row, part) in (0..depth).flat_map(|row| (0..count).map(move |part| (row, part))) {
                let value = &values[(row % rows[0] * count + part) * m..][..m];
                let location = &locations[(row % rows[1] * count + part) * len..][..len];
                for (at, sum) in sum[(row * n + first) * m..][..len * m].iter_mut().enumerate() {
                    *sum = book.add_product(*sum, value[at % m], location[at / m]);
                }
            }
            halves[0].push(&book.element_bytes(&values), count);
            halves[1].push(&book.scalar_bytes(&locations), count);
            first += len;
        }
        *word = book.element_bytes(&sum);
        halves
    }

    /// The same spaces, with a zero packet and a copy in each shot, and in another order.
    fn with_dependent_packets(&mut self, received: &Counted) -> Counted {
        let (mut rest, mut more) = (&received.bytes[..], Counted::default());
        for (shot, &count) in received.counts.iter().enumerate() {
            let size = self.code.packet_size(shot);
            let mut packets: Vec<_> =
                rest.split_off(..count * size).unwrap().chunks(size).map(Vec::from).collect();
            packets.extend(packets.first().cloned().into_iter().chain([vec![0; size]]));
            packets.shuffle(&mut self.rng);
            more.push(&packets.concat(), packets.len());
        }
        more
    }
}

const SMALL: [(u32, usize); 8] =
    [(2, 9), (3, 4), (4, 3), (5, 2), (7, 1), (9, 3), (16, 4), (256, 1)];
const LARGE: [(u32, usize); 6] = [(2, 130), (3, 34), (16, 33), (256, 8), (257, 5), (1024, 6)];

fn fields() -> impl Strategy<Value = (u32, usize)> {
    prop_oneof![6 => select(&SMALL[..]), 1 => select(&LARGE[..])]
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn a_codeword_is_what_the_definition_says(field in select(&SMALL[..]), seed in any::<u64>()) {
        let mut trial = Trial::random(field, seed);
        let (message, m, book) = (trial.message(), field.1, &trial.book);
        let [representatives, points] = trial.code.choices(trial.field.element_size()).map(|own| book.coordinates(&own));
        let to_the_q = |a: Vec<u32>| (1..book.q).fold(a.clone(), |power, _| book.mul(&power, &a));
        let theta = |a: Vec<u32>| (0..trial.twist).fold(a, |a, _| to_the_q(a));
        let of_points = trial.code.blocks.iter().zip(representatives.chunks(m)).flat_map(|(&len, a)| vec![a; len]);
        let (coefficients, mut expected) = (book.coordinates(&message), Vec::new());
        let mut rest = &coefficients[..];
        for &k in &trial.dimensions {
            let f = rest.split_off(..k * m).unwrap();
            for (point, a) in points.chunks(m).zip(of_points.clone()) {
                let powers = std::iter::successors(Some(point.to_vec()), |v| Some(book.mul(&theta(v.clone()), a)));
                expected.extend(f.chunks(m).zip(powers).fold(vec![0; m], |sum, (f, v)| book.add(&sum, &book.mul(f, &v))));
            }
        }
        assert_eq!(trial.code.encode(&message), book.element_bytes(&expected));
    }

    #[test]
    fn errors_and_erasures_below_the_distance_are_corrected(
        field in fields(), model in select(&MODELS[..]), seed in any::<u64>(),
    ) {
        let mut trial = Trial::random(field, seed);
        let ([distance, sure, _], mut decoder) = (trial.code.radii(), trial.code.decoder(model));
        for errors in [sure, trial.rng.random_range(0..=sure), 0] {
            let (message, left) = (trial.message(), distance - 1 - 2 * errors);
            let mut word = trial.with_error(&trial.code.encode(&message), model, errors);
            assert_eq!(decoder.decode(&word), Ok((&message[..], errors)));

            let by_value = trial.rng.random_range(0..=left);
            let counts = [by_value, left - by_value].map(|total| trial.spread(total, |len| len));
            let [values, _] = trial.add_parts(&mut word, model, &counts[0]);
            let [_, locations] = trial.add_parts(&mut word, model, &counts[1]);
            let (found, weight) = decoder.decode_erasures(&word, &values, &locations).unwrap();
            assert!(found == message && weight <= errors);
        }
    }

    #[test]
    fn a_drawn_error_has_its_weight(field in select(&SMALL[..]), model in select(&MODELS[..]), seed in any::<u64>()) {
        let mut trial = Trial::random(field, seed);
        let weight = trial.rng.random_range(0..=trial.n());
        let error = trial.code.error(seed, model, weight);
        assert_eq!(trial.ranks(model, &trial.book.coordinates(&error)).iter().sum::<usize>(), weight);
        assert_eq!(trial.code.weight(model, &error), weight);
    }

    #[test]
    fn packets_decode_while_lost_and_injected_are_below_the_distance(field in fields(), seed in any::<u64>()) {
        let mut trial = Trial::random(field, seed);
        let (most, mut decoder) = (trial.code.radii()[0] - 1, trial.code.decoder(MODELS[0]));
        for lost in [0, trial.rng.random_range(0..=most), most] {
            let message = trial.message();
            let [lost, injected] = [lost, most - lost].map(|total| trial.spread(total, |len| len));
            let received = trial.code.transmit(seed, &trial.code.packets(&message), &lost, &injected);
            assert_eq!(decoder.decode_packets(&received), Ok((&message[..], most)));
            assert_eq!(decoder.decode_packets(&trial.with_dependent_packets(&received)), Ok((&message[..], most)));
        }
    }
}

#[test]
fn random_damage_decodes_to_the_interleaved_radius_in_a_large_field_and_no_further() {
    for (seed, dimensions) in (0..20).zip([&[6, 6, 6][..], &[4, 7]].into_iter().cycle()) {
        let mut trial = Trial::new((256, 6), &[6, 4, 5], dimensions, seed);
        let (message, most) = (trial.message(), trial.code.radii()[2]);
        assert_eq!(most, 6);
        let word = trial.code.encode(&message);
        for model in MODELS {
            let mut decoder = trial.code.decoder(model);
            assert_eq!(
                decoder.decode(&trial.with_error(&word, model, most)),
                Ok((&message[..], most))
            );
            assert_eq!(
                decoder.decode(&trial.with_error(&word, model, most + 1)),
                Err(SKR_UNDECODABLE)
            );
        }

        let (lost, sent, mut decoder) =
            (seed as usize % 4, trial.code.packets(&message), trial.code.decoder(MODELS[0]));
        let most = trial.code.max_injected(lost).unwrap();
        assert_eq!(most, dimensions.iter().map(|k| 15 - k - lost).sum::<usize>());
        for injected in [most, most + 1] {
            let damage =
                [trial.spread(lost, |len| len), trial.spread(injected, |_| 6 * dimensions.len())];
            let result =
                decoder.decode_packets(&trial.code.transmit(seed, &sent, &damage[0], &damage[1]));
            assert_eq!(result == Ok((&message[..], lost + injected)), injected == most);
        }
    }
}

#[test]
fn on_tiny_codes_an_answer_is_the_one_nearest_codeword() {
    let tiny: [(_, &[usize], &[usize]); 4] = [
        ((3, 2), &[2, 2], &[1]),
        ((3, 2), &[2, 2], &[1, 1]),
        ((4, 2), &[2, 1, 2], &[1, 1]),
        ((5, 1), &[1; 4], &[2, 1]),
    ];
    for ((field, blocks, dimensions), seed) in tiny.into_iter().zip(1..) {
        let mut trial = Trial::new(field, blocks, dimensions, seed);
        let ([_, sure, most], book) = (trial.code.radii(), Schoolbook::of(&trial.field));
        let messages = all_vectors(field.0, field.1 * dimensions.iter().sum::<usize>())
            .map(|own| book.element_bytes(&own));
        let words: Vec<_> = messages
            .map(|message| (book.coordinates(&trial.code.encode(&message)), message))
            .collect();
        for model in MODELS {
            let (mut decoder, mut answers) = (trial.code.decoder(model), 0);
            for round in 0..120 {
                let word = trial.with_error(
                    &book.element_bytes(&words[round % words.len()].0),
                    model,
                    round % 4,
                );
                let received = book.coordinates(&word);
                let distance = |codeword| {
                    trial.ranks(model, &book.sub(&received, codeword)).iter().sum::<usize>()
                };
                let mut nearest: Vec<_> =
                    words.iter().map(|(codeword, message)| (distance(codeword), message)).collect();
                nearest.sort();
                match decoder.decode(&word) {
                    Ok((message, weight)) => {
                        assert!(message == nearest[0].1 && weight == nearest[0].0);
                        assert!(weight < nearest[1].0 && weight <= most);
                        answers += 1;
                    }
                    Err(status) => assert!(status == SKR_UNDECODABLE && nearest[0].0 > sure),
                }
            }
            assert!((60..120).contains(&answers));
        }
    }
}

/// Welch and Berlekamp's decoder over GF(p): the f of degree below k with f·E = Q, if that is within t of the word.
fn reed_solomon(p: u32, points: &[u32], word: &[u32], k: usize) -> Option<Vec<u32>> {
    let power = |x: u32, e: usize| (0..e).fold(1, |product, _| product * x % p);
    let t = (points.len() - k) / 2;
    // Q(x) − y·(E(x) − x^t) = y·x^t, in the coefficients of Q and the lower ones of E.
    let equation = |(&x, &y): (&u32, &u32)| -> Vec<u32> {
        let of_e = (0..t).map(|e| (p - y) * power(x, e) % p);
        (0..k + t).map(|e| power(x, e)).chain(of_e).chain([y * power(x, t) % p]).collect()
    };
    let (mut rows, mut pivots) =
        (points.iter().zip(word).map(equation).collect::<Vec<_>>(), Vec::new());
    for index in 0..rows.len() {
        let Some(column) = rows[index].iter().position(|&entry| entry != 0) else { continue };
        let scale = power(rows[index][column], p as usize - 2);
        let pivot: Vec<_> = rows[index].iter().map(|entry| entry * scale % p).collect();
        for row in &mut rows {
            *row = row.iter().zip(&pivot).map(|(a, b)| (a + (p - row[column]) * b) % p).collect();
        }
        rows[index] = pivot;
        pivots.push((index, column));
    }
    let mut solution = vec![0; k + 2 * t];
    for (index, column) in pivots {
        *solution.get_mut(column)? = rows[index][k + 2 * t];
    }
    let ((q, e), mut f) = (solution.split_at_mut(k + t), vec![0; k]);
    for at in (0..k).rev() {
        f[at] = q[at + t];
        q[at..].iter_mut().zip(&*e).for_each(|(q, e)| *q = (*q + (p - f[at]) * e) % p);
    }
    q[..t].iter().all(|&rest| rest == 0).then_some(f)
}

#[test]
fn with_degree_one_it_is_a_reed_solomon_decoder() {
    let (ring, rng) = (Field::new(13, 1).unwrap().ring(0), &mut seeded(1));
    let (points, mut answers): (Vec<u32>, _) = ((1..13).collect(), 0);
    let bytes = |scalars: &[u32]| scalars.iter().map(|&scalar| scalar as u8).collect::<Vec<_>>();
    for k in 1..=12 {
        let code = Lrs::new(&ring, &[1; 12], &[k], [&bytes(&points), &[]]).unwrap();
        let mut decoder = code.decoder(MODELS[0]);
        for round in 0..100 {
            let message: Vec<_> = (0..k).map(|_| rng.random_range(0..13)).collect();
            let value = |x: &u32| message.iter().rfold(0, |sum, f| (sum * x + f) % 13);
            let mut word: Vec<_> = points.iter().map(value).collect();
            (0..round % 10).for_each(|_| word[rng.random_range(0..12)] = rng.random_range(0..13));
            let expected = reed_solomon(13, &points, &word, k).map(|f| bytes(&f));
            assert_eq!(
                decoder.decode(&bytes(&word)).ok().map(|answer| answer.0),
                expected.as_deref()
            );
            answers += usize::from(expected.is_some());
        }
    }
    assert!((500..1100).contains(&answers), "{answers}");
}

#[test]
fn drawn_errors_are_uniform_among_those_of_their_weight() {
    // Over GF(3^2) a block of two has 32 matrices of rank 1 and 48 of rank 2, and a block of one has 8 of rank 1.
    let trial = Trial::new((3, 2), &[2, 1], &[1], 1);
    let mut seen = HashMap::<_, f64>::new();
    (0..30_400)
        .for_each(|seed| *seen.entry(trial.code.error(seed, MODELS[0], 2)).or_default() += 1.0);
    assert_eq!(seen.len(), 32 * 8 + 48);
    // χ² with 303 degrees of freedom has the deviation 25.
    let chi_squared: f64 = seen.values().map(|count| (count - 100.0).powi(2) / 100.0).sum();
    assert!((200.0..400.0).contains(&chi_squared), "{chi_squared}");
}

#[test]
fn the_default_representatives_are_powers_of_the_first_element_whose_norm_generates() {
    for (q, m) in [(3, 2), (3, 3), (4, 3), (5, 2), (7, 1), (7, 3), (9, 2), (16, 2)] {
        let (field, one) = (Field::new(q, m).unwrap(), [vec![1], vec![0; m - 1]].concat());
        let book = &Schoolbook::of(&field);
        let powers = |a: Vec<u32>| {
            std::iter::successors(Some(one.clone()), move |power| Some(book.mul(power, &a)))
        };
        let generates = |a: &Vec<u32>| {
            let norm = (0..(q.pow(m as u32) - 1) / (q - 1))
                .fold(one.clone(), |power, _| book.mul(&power, a));
            powers(norm).take(q as usize - 1).filter(|power| *power == one).count() == 1
        };
        let mut counting =
            all_vectors(q, m).skip(1).map(|digits| digits.into_iter().rev().collect::<Vec<_>>());
        let expected: Vec<_> =
            powers(counting.find(generates).unwrap()).take(q as usize - 1).flatten().collect();
        let code =
            Lrs::new(&field.ring(1 % m as u32), &vec![m; q as usize - 1], &[1], DEFAULTS).unwrap();
        let [representatives, points] = code.choices(field.element_size());
        assert_eq!(representatives, book.element_bytes(&expected), "GF({q}^{m})");
        assert!(
            book.coordinates(&points)
                .iter()
                .enumerate()
                .all(|(at, &scalar)| scalar == u32::from(at / m % m == at % m))
        );
    }
}

#[test]
fn a_wrong_code_gets_an_error_that_names_the_cause() {
    let ring = Field::new(3, 2).unwrap().ring(1);
    let refused = |blocks: &[usize], choices: [&[u8]; 2], status, words: &str| {
        assert_eq!(Lrs::new(&ring, blocks, &[1], choices).err(), Some(status));
        assert!(last_error().contains(words), "{}", last_error());
    };
    refused(&[1, 1, 1], DEFAULTS, SKR_ERR_ARGUMENT, "blocks is 3; each needs a norm of its own");
    refused(&[2, 3], DEFAULTS, SKR_ERR_ARGUMENT, "block_lengths[1] is 3");
    refused(
        &[1, 1],
        [&[1, 0, 2, 0], &[]],
        SKR_ERR_ARGUMENT,
        "the same norm, 1, for blocks 0 and 1",
    );
    refused(&[1, 1], [&[1, 0, 0, 0], &[]], SKR_ERR_ARGUMENT, "zero for block 1");
    refused(&[1, 2], [&[], &[1, 0, 1, 1, 2, 2]], SKR_ERR_ARGUMENT, "rank 1 in block 1");
    refused(&[1, 2], [&[], &[1, 0]], SKR_ERR_BUFFER, "points_len is 2; it must be 6");

    let code = Lrs::new(&ring, &[2, 2], &[1, 1], DEFAULTS).unwrap();
    let mut packets = Counted { bytes: code.packets(&[1, 0, 2, 1]), counts: vec![2, 2] };
    assert_eq!(code.decoder(MODELS[1]).decode_packets(&packets), Err(SKR_ERR_ARGUMENT));
    packets.counts[1] = usize::MAX;
    assert_eq!(code.decoder(MODELS[0]).decode_packets(&packets), Err(SKR_ERR_BUFFER));
    let nothing = Counted { bytes: vec![], counts: vec![0, 0] };
    assert_eq!(code.decoder(MODELS[0]).decode_packets(&nothing), Err(SKR_UNDECODABLE));
    assert_eq!(code.max_injected(4), Err(SKR_UNDECODABLE));
}

#[test]
fn a_code_too_long_to_be_prepared_decodes_too() {
    let mut trial = Trial::new((1024, 2), &[2; 520], &[1000, 990], 2);
    let (message, mut decoder) = (trial.message(), trial.code.decoder(MODELS[0]));
    assert_eq!(
        decoder.decode(&trial.with_error(&trial.code.encode(&message), MODELS[0], 25)),
        Ok((&message[..], 25))
    );
    let [lost, injected] = [10, 50].map(|total| trial.spread(total, |len| len));
    let received = trial.code.transmit(1, &trial.code.packets(&message), &lost, &injected);
    assert_eq!(decoder.decode_packets(&received), Ok((&message[..], 60)));
}
