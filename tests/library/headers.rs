//! A stack's own header, in two parts.

use rand::Rng;
use rand::seq::index::sample;
use skewrank::ffi::*;

use crate::support::combinations::{protect, recover};
use crate::support::{last_error, random_bytes, seeded};

/// The lengths of a header and of a part. The shortest parts of each header are all there.
fn sizes() -> impl Iterator<Item = (usize, usize)> {
    (1..=64)
        .flat_map(|len| (len + 3..=127).map(move |part| (len, part)))
        .filter(|&(len, part)| part < len + 6 || (len + part) % 29 == 0 || part == 127)
}

fn recover_word(word: &[u8], len: usize) -> Result<Vec<u8>, skr_status> {
    recover(&word[..word.len() / 2], &word[word.len() / 2..], len)
}

#[test]
fn either_part_alone_gives_the_header_and_so_do_both_with_errors_up_to_the_radius() {
    let rng = &mut seeded(1);
    for (len, part) in sizes() {
        let (header, junk) = (random_bytes(rng, len), random_bytes(rng, part));
        let [front, back] = protect(&header, part).unwrap();
        assert!(front.starts_with(&header));
        for [front, back] in [[&front, &back], [&front, &junk], [&junk, &back]] {
            assert_eq!(recover(front, back, len).as_ref(), Ok(&header), "{len} in {part}");
        }
        let radius = part - len / 2 - 1;
        for wrong in [1, 2, rng.random_range(0..=radius), radius] {
            let mut word = [&front[..], &back].concat();
            sample(rng, 2 * part, wrong)
                .iter()
                .for_each(|at| word[at] ^= rng.random_range(1..=255));
            assert_eq!(
                recover_word(&word, len).as_ref(),
                Ok(&header),
                "{wrong} of {len} in {part}"
            );
        }
    }
}

#[test]
fn one_wrong_byte_past_the_radius_is_refused_unless_a_part_is_intact() {
    let rng = &mut seeded(2);
    for (len, part) in sizes() {
        let mut word = protect(&random_bytes(rng, len), part).unwrap().concat();
        let others = sample(rng, 2 * part - 2, part - len / 2 - 2).into_iter().map(|at| at + 1);
        others.chain([0, 2 * part - 1]).for_each(|at| word[at] ^= rng.random_range(1..=255));
        assert_eq!(recover_word(&word, len), Err(SKR_UNDECODABLE), "{len} in {part}");
    }
}

#[test]
fn frames_that_are_stuck_inverted_slipped_or_spliced_are_refused() {
    let rng = &mut seeded(3);
    for (len, part) in sizes() {
        let header = if part % 2 == 0 { random_bytes(rng, len) } else { vec![0; len] };
        let [front, back] = protect(&header, part).unwrap();
        let frame = [&[0][..], &front, &random_bytes(rng, 20), &back, &[0]].concat();
        // What a receiver reads that starts so many bits into the zero before the frame.
        let slipped = |bits: usize| {
            let byte = |at: usize| {
                (u16::from_be_bytes([frame[at], *frame.get(at + 1).unwrap_or(&0)]) << (bits % 8)
                    >> 8) as u8
            };
            (0..part)
                .chain(part + 20..2 * part + 20)
                .map(|at| byte(at + bits / 8))
                .collect::<Vec<_>>()
        };
        assert_eq!(recover_word(&slipped(8), len), Ok(header.clone()));
        let mut other = header.clone();
        other[0] ^= 1;
        for word in [
            vec![0; 2 * part],
            vec![0xFF; 2 * part],
            slipped(8).iter().map(|byte| !byte).collect(),
            slipped(0),
            slipped(7),
            slipped(9),
            slipped(16),
            [&back[..], &front].concat(),
            [&front[..], &protect(&other, part).unwrap()[1]].concat(),
        ] {
            assert_eq!(recover_word(&word, len), Err(SKR_UNDECODABLE), "{len} in {part}: {word:?}");
        }
    }
}

/// The shortest header and parts have the fewest checks. At the promised rate a quarter of a frame would pass here, and
/// with one check fewer 32 frames would.
#[test]
fn of_a_million_frames_of_noise_hardly_any_gives_a_header() {
    let rng = &mut seeded(4);
    assert!(
        (0..1 << 20).filter(|_| recover_word(&rng.random::<[u8; 8]>(), 1).is_ok()).count() <= 2
    );
}

#[test]
fn lengths_past_a_limit_are_refused_with_that_limit() {
    for (len, part, status, words) in [
        (0, 3, SKR_ERR_ARGUMENT, "at least 1"),
        (8, 10, SKR_ERR_ARGUMENT, "at least 11"),
        (65, 100, SKR_ERR_LIMIT, "at most 64"),
        (8, 128, SKR_ERR_LIMIT, "at most 127"),
    ] {
        assert!(protect(&vec![0; len], part) == Err(status) && last_error().contains(words));
        assert!(
            recover_word(&vec![0; 2 * part], len) == Err(status) && last_error().contains(words)
        );
    }
}
