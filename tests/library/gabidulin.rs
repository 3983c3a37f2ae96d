//! Interleaved Gabidulin codes: planted errors and erasures, and exhaustive search on tiny codes.

use proptest::prelude::*;
use proptest::sample::select;
use rand::Rng;
use rand::rngs::StdRng;
use skewrank::ffi::*;

use crate::cases::cases;
use crate::support::algebra::Field;
use crate::support::codes::{Gabidulin, MODELS};
use crate::support::schoolbook::{Schoolbook, all_vectors};
use crate::support::{last_error, seeded};

/// A random code over a field.
struct Trial {
    field: Field,
    code: Gabidulin,
    n: usize,
    dimensions: Vec<usize>,
    model: u32,
    rng: StdRng,
}

impl Trial {
    fn new(field: Field, n: usize, dimensions: &[usize], seed: u64) -> Self {
        let (mut rng, m) = (seeded(seed), field.degree());
        let coprime =
            |twist: &usize| (2..=m).all(|d| !m.is_multiple_of(d) || !twist.is_multiple_of(d));
        let twist = std::iter::repeat_with(|| rng.random_range(0..m)).find(coprime).unwrap();
        let points =
            if rng.random() { field.rank_error(seed, MODELS[0], (1, n), n) } else { vec![] };
        let code = Gabidulin::new(&field.ring(twist as u32), n, dimensions, &points).unwrap();
        Self {
            field,
            code,
            n,
            dimensions: dimensions.to_vec(),
            model: MODELS[rng.random_range(0..2)],
            rng,
        }
    }

    fn random((q, m): (u32, usize), seed: u64) -> Self {
        let rng = &mut seeded(!seed);
        let (n, depth) = (rng.random_range(1..=m.min(24)), rng.random_range(1..=4));
        let most = rng.random_range(1..=n);
        let dimensions: Vec<_> = (0..depth).map(|_| rng.random_range(1..=most)).collect();
        Self::new(Field::new(q, m).unwrap(), n, &dimensions, seed)
    }

    /// Zero now and then.
    fn message(&mut self) -> Vec<u8> {
        let message = self.field.random(self.rng.random(), self.dimensions.iter().sum());
        if self.rng.random_ratio(1, 8) { vec![0; message.len()] } else { message }
    }

    fn with_error(&mut self, word: &[u8], rank: usize) -> Vec<u8> {
        let shape = (self.dimensions.len(), self.n);
        self.field.apply(
            skr_field_add,
            word,
            &self.field.rank_error(self.rng.random(), self.model, shape, rank),
        )
    }

    /// Adds parts to a word, and gives their values and their locations, each as the decoder takes them.
    fn add_parts(&mut self, word: &mut Vec<u8>, count: usize) -> (Vec<u8>, Vec<u8>) {
        let (book, depth, n, m) =
            (Schoolbook::of(&self.field), self.dimensions.len(), self.n, self.field.degree());
        let (value_rows, location_rows) =
            if self.model == MODELS[0] { (depth, 1) } else { (1, depth) };
        let values = self.field.random(self.rng.random(), value_rows * count);
        let locations: Vec<_> =
            (0..location_rows * count * n).map(|_| self.rng.random_range(0..book.q)).collect();
        let (coordinates, mut sum) = (book.coordinates(&values), book.coordinates(word));
        for (at, sum) in sum.iter_mut().enumerate() {
            let (row, j, i) = (at / m / n, at / m % n, at % m);
            for part in 0..count {
                let value = coordinates[(row % value_rows * count + part) * m + i];
                *sum = book.add_product(
                    *sum,
                    value,
                    locations[(row % location_rows * count + part) * n + j],
                );
            }
        }
        *word = book.element_bytes(&sum);
        (values, book.scalar_bytes(&locations))
    }
}

const SMALL: [(u32, usize); 6] = [(2, 1), (2, 6), (2, 13), (3, 8), (4, 7), (9, 5)];
const LARGE: [(u32, usize); 8] =
    [(2, 64), (2, 127), (2, 163), (2, 300), (16, 33), (256, 12), (5, 34), (257, 9)];

fn fields() -> impl Strategy<Value = (u32, usize)> {
    prop_oneof![3 => select(&SMALL[..]), 1 => select(&LARGE[..])]
}

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn every_error_within_the_sure_radius_is_corrected(field in fields(), seed in any::<u64>()) {
        let mut trial = Trial::random(field, seed);
        let ([distance, sure, _], mut decoder) = (trial.code.radii(), trial.code.decoder(trial.model));
        assert_eq!(distance, trial.n + 1 - trial.dimensions.iter().max().unwrap());
        assert_eq!(sure, (distance - 1) / 2);
        for rank in [0, sure / 2, sure] {
            let message = trial.message();
            let word = trial.with_error(&trial.code.encode(&message), rank);
            assert_eq!(decoder.decode(&word), Ok((&message[..], rank)));
        }
    }

    #[test]
    fn random_errors_are_corrected_up_to_t_max_and_no_further(field in select(&LARGE[..]), seed in any::<u64>()) {
        let mut trial = Trial::random(field, seed);
        let ([distance, _, most], mut decoder) = (trial.code.radii(), trial.code.decoder(trial.model));
        let enough = |&t: &usize| trial.dimensions.iter().map(|k| trial.n - k - t).sum::<usize>() >= t;
        assert_eq!(Some(most), (0..distance).rfind(enough));
        let message = trial.message();
        let codeword = trial.code.encode(&message);
        assert_eq!(decoder.decode(&trial.with_error(&codeword, most)), Ok((&message[..], most)));

        let word = trial.with_error(&codeword, most + 1);
        if let Ok((other, rank)) = decoder.decode(&word) {
            let error = trial.field.apply(skr_field_sub, &word, &trial.code.encode(other));
            let depth = if trial.model == MODELS[0] { trial.dimensions.len() } else { 1 };
            assert!(rank <= most && rank == trial.field.rank(&error, depth));
        }
    }

    #[test]
    fn errors_and_erasures_are_corrected_up_to_the_redundancy(field in fields(), seed in any::<u64>()) {
        let mut trial = Trial::random(field, seed);
        let (redundancy, mut decoder) = (trial.code.radii()[0] - 1, trial.code.decoder(trial.model));
        for errors in [0, trial.rng.random_range(0..=redundancy / 2)] {
            let rows = trial.rng.random_range(0..=redundancy - 2 * errors);
            let message = trial.message();
            let mut word = trial.with_error(&trial.code.encode(&message), errors);
            let values = trial.add_parts(&mut word, rows).0;
            let locations = trial.add_parts(&mut word, redundancy - 2 * errors - rows).1;
            let (decoded, rank) = decoder.decode_erasures(&word, &values, &locations).unwrap();
            assert!(decoded == message && rank <= errors);
            assert!(rank == errors || SMALL.contains(&field) || field.0 < 16);
        }
    }
}

#[test]
fn decoding_agrees_with_trying_every_codeword() {
    let tiny: [(u32, usize, usize, &[usize]); 7] = [
        (2, 4, 4, &[1]),
        (2, 5, 5, &[2]),
        (2, 4, 4, &[1, 1]),
        (2, 4, 3, &[1, 1, 1]),
        (2, 4, 4, &[2, 1]),
        (3, 3, 3, &[1, 1]),
        (2, 2, 2, &[2]),
    ];
    let mut past_half_the_distance = 0;
    for ((q, m, n, dimensions), model) in
        tiny.into_iter().flat_map(|code| MODELS.map(|model| (code, model)))
    {
        let mut trial = Trial { model, ..Trial::new(Field::new(q, m).unwrap(), n, dimensions, 5) };
        let ([_, sure, most], book) = (trial.code.radii(), Schoolbook::of(&trial.field));
        let messages: Vec<_> = all_vectors(q, m * dimensions.iter().sum::<usize>())
            .map(|v| book.element_bytes(&v))
            .collect();
        let codewords: Vec<_> = messages.iter().map(|message| trial.code.encode(message)).collect();
        let width = if model == MODELS[0] { n } else { n * dimensions.len() };

        let mut decoder = trial.code.decoder(model);
        for case in 0..250 {
            let word = trial.with_error(&codewords[case * 37 % codewords.len()], case % (n + 1));
            let distance = |codeword: &Vec<u8>| {
                let error = book.sub(&book.coordinates(&word), &book.coordinates(codeword));
                book.rank(
                    (0..width)
                        .map(|j| {
                            error.chunks(m).skip(j).step_by(width).flatten().copied().collect()
                        })
                        .collect(),
                )
            };
            let mut ranked: Vec<_> = codewords.iter().map(distance).zip(&messages).collect();
            ranked.sort();
            match decoder.decode(&word) {
                Ok((message, rank)) => {
                    assert_eq!((rank, message), (ranked[0].0, &ranked[0].1[..]));
                    assert!(rank <= most && rank < ranked[1].0);
                    past_half_the_distance += usize::from(rank > sure);
                }
                Err(status) => assert!(status == SKR_UNDECODABLE && ranked[0].0 > sure),
            }
        }
    }
    assert!(past_half_the_distance > 50);
}

#[test]
fn the_papers_example_decodes_rank_37() {
    for model in MODELS {
        let mut trial =
            Trial { model, ..Trial::new(Field::new(2, 100).unwrap(), 100, &[58, 31], 1) };
        assert_eq!(trial.code.radii(), [43, 21, 37]);
        let message = trial.field.random(1, 58 + 31);
        let (codeword, mut decoder) = (trial.code.encode(&message), trial.code.decoder(model));
        assert_eq!(decoder.decode(&trial.with_error(&codeword, 37)), Ok((&message[..], 37)));
        assert_eq!(decoder.decode(&trial.with_error(&codeword, 38)), Err(SKR_UNDECODABLE));
    }
}

#[test]
fn a_code_too_large_for_tables_works_without_them() {
    let mut trial = Trial::new(Field::new(2, 400).unwrap(), 400, &[280], 2);
    let message = trial.field.random(1, 280);
    let word = trial.with_error(&trial.code.encode(&message), 60);
    assert_eq!(trial.code.decoder(trial.model).decode(&word), Ok((&message[..], 60)));
}

#[test]
fn interleaving_reaches_further_with_erasures_too_and_too_many_are_refused() {
    for model in MODELS {
        let mut trial = Trial { model, ..Trial::new(Field::new(256, 20).unwrap(), 20, &[8; 3], 3) };
        let (message, mut decoder) = (trial.field.random(1, 24), trial.code.decoder(model));
        let mut word = trial.with_error(&trial.code.encode(&message), 6);
        let (values, locations) =
            (trial.add_parts(&mut word, 2).0, trial.add_parts(&mut word, 2).1);
        assert_eq!(decoder.decode_erasures(&word, &values, &locations), Ok((&message[..], 6)));

        let values = trial.add_parts(&mut word, 11).0;
        assert_eq!(decoder.decode_erasures(&word, &values, &locations), Err(SKR_UNDECODABLE));
        assert!(last_error().contains("more erasures"));
    }
}

#[test]
fn impossible_codes_are_refused_with_the_reason() {
    let field = Field::new(2, 12).unwrap();
    let dependent = field.rank_error(1, MODELS[0], (1, 5), 4);
    let cases: [(u32, usize, usize, &[u8], &str); 6] = [
        (0, 5, 2, &[], "not coprime"),
        (8, 5, 2, &[], "GF(q^4)"),
        (1, 13, 2, &[], "length is 13"),
        (1, 5, 6, &[], "dimensions[0] is 6"),
        (1, 5, 0, &[], "dimensions[0] is 0"),
        (1, 5, 2, &dependent, "rank 4"),
    ];
    for (twist, n, k, points, reason) in cases {
        assert_eq!(
            Gabidulin::new(&field.ring(twist), n, &[k], points).err(),
            Some(SKR_ERR_ARGUMENT)
        );
        assert!(last_error().contains(reason), "{}", last_error());
    }
}
