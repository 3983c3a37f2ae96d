//! Every level that this processor has, against long multiplication and the portable twins.

use super::*;
use crate::testing::{random_bytes, schoolbook_byte_product, seeded};
use rand::Rng;

fn multipliers(modulus: u32) -> Vec<Multiplier> {
    let product = |a, b| schoolbook_byte_product(a, b, modulus);
    Simd::supported().map(|simd| Multiplier::new(simd, &product).unwrap()).collect()
}

#[test]
fn every_level_gets_every_product_right() {
    let bytes: Vec<u8> = (0..=255).collect();
    for modulus in [0x11D, 0x11B] {
        for multiplier in multipliers(modulus) {
            let mut table = vec![0; 256 * 256];
            let out = RowsMut::packed(&mut table, 256, 256);
            multiplier.mul_add(out, Rows::packed(&bytes, 256, 1), Rows::single(&bytes));
            let mut each: Vec<u8> = (0..1 << 16).map(|index| (index >> 8) as u8).collect();
            multiplier.mul_each(&mut each, &bytes);
            assert!(each == table);
            for (index, &product) in table.iter().enumerate() {
                let expected = schoolbook_byte_product((index >> 8) as u8, index as u8, modulus);
                assert_eq!(product, expected, "{} bytes wide", multiplier.vector_width());
            }
        }
    }
}

/// Gives each level the same buffer to work on, and compares all of it, so also what lies between
/// and after the rows.
fn assert_all_agree(levels: &[Multiplier], start: &[u8], work: impl Fn(&Multiplier, &mut [u8])) {
    let run = |multiplier: &Multiplier| {
        let mut buffer = start.to_vec();
        work(multiplier, &mut buffer);
        buffer
    };
    let expected = run(&levels[0]);
    for (level, simd) in levels.iter().zip(Simd::supported()).skip(1) {
        assert!(run(level) == expected, "{simd:?} on {} bytes", start.len());
    }
}

fn widths() -> impl Iterator<Item = usize> + Clone {
    (0..270).chain([287, 1021, 2047, 2048, 4097, 16401])
}

#[test]
fn matrix_products_agree() {
    let (levels, rng) = (multipliers(0x11D), &mut seeded(1));
    for width in widths().cycle().take(1500) {
        let most_terms = if width % 16 == 0 || width % 5 == 0 { 3 } else { 150 };
        let (count, size) = (rng.random_range(0..11), rng.random_range(0..most_terms));
        let (out_stride, in_stride) = (width + rng.random_range(0..5), rng.random_range(0..99));
        let (input, accumulate) = (random_bytes(rng, size * in_stride + width), rng.random());
        let mut factors = random_bytes(rng, count * size);
        if width % 3 == 0 {
            factors.iter_mut().filter(|factor| **factor > 30).for_each(|factor| *factor = 0);
        }
        let input = Rows::strided(&input, size, width, in_stride);
        let input = if width % 2 == 0 { input } else { input.reversed() };
        assert_all_agree(&levels, &random_bytes(rng, count * out_stride + 70), |by, buffer| {
            let out = RowsMut::strided(buffer, count, width, out_stride);
            let factors = Rows::packed(&factors, count, size);
            by.product(Product { out, factors, input, accumulate });
        });
    }
}

#[test]
fn splices_agree() {
    let (levels, rng) = (multipliers(0x11B), &mut seeded(2));
    for (width, gap) in widths().flat_map(|width| [(width, 0), (width, 3)]) {
        let count = rng.random_range(0..4 + 200 / width.max(1));
        let input = random_bytes(rng, count * width);
        let pieces = [(); 2].map(|()| {
            let (start, factor) = (rng.random_range(0..=width), rng.random_range(0..4));
            Piece { factor, start, len: rng.random_range(0..=width - start) }
        });
        let len = pieces[0].len + pieces[1].len;
        let turn = rng.random_range(0..=pieces[0].start.min(pieces[1].len) / (count.max(2) - 1));
        let turn = if rng.random() { turn } else { 0 };
        assert_all_agree(&levels, &random_bytes(rng, count * (len + gap) + 70), |by, buffer| {
            let out = RowsMut::strided(buffer, count, len, len + gap);
            by.splice(out, Splice { pieces, turn }, Rows::packed(&input, count, width));
        });
    }
}

#[test]
fn elimination_steps_agree() {
    let (levels, rng) = (multipliers(0x11D), &mut seeded(3));
    for (width, count) in (16..=544).step_by(16).flat_map(|width| [0, 1, 7].map(|c| (width, c))) {
        let (row, kept) = (random_bytes(rng, width), random_bytes(rng, count * width));
        let pivots: Vec<_> = (0..count).map(|_| rng.random_range(0..width)).collect();
        let (pivot, scale, len) = (rng.random_range(0..width), rng.random(), kept.len() + width);
        assert_all_agree(&levels, &random_bytes(rng, width + 70), |by, buffer| {
            by.reduce(&mut buffer[..width], &row, &kept, &pivots);
        });
        assert_all_agree(&levels, &random_bytes(rng, len + 70), |by, buffer| {
            by.sweep(&mut buffer[..len], pivot, scale, &row);
        });
    }
}

#[test]
fn cyclic_products_agree() {
    let (levels, rng) = (multipliers(0x11D), &mut seeded(4));
    for degree in (1..=256usize).chain([289, 1125, 2048]) {
        let (size, count) = (degree.next_power_of_two(), rng.random_range(0..14));
        let ring = Cyclic { degree, wrap: rng.random(), spacing: 1 + degree % 4 / 3 * 2 };
        let (factor, terms) = (random_bytes(rng, size), random_bytes(rng, count * size));
        let start = random_bytes(rng, terms.len() + 70);
        assert_all_agree(&levels, &start, |by, buffer| {
            let terms = Rows::strided(&terms, count, size, size - 1);
            by.convolve(ring, RowsMut::packed(buffer, count, size), &factor, terms);
        });
        assert_all_agree(&levels, &start, |by, buffer| {
            by.mul_each(&mut buffer[..terms.len()], &factor);
        });
    }
}

#[test]
fn products_of_planes_agree() {
    let (fields, rng) = ([0x11B, 0x11D].map(multipliers), &mut seeded(10));
    for index in 0..900 {
        let (taps, depth) =
            (1 + index % 6, rng.random_range(1..if index % 5 < 3 { 22 } else { 90 }));
        let (block, width) = (taps * depth, taps * depth + rng.random_range(0..3) * 9);
        let [rings, size, count] = [4, 14, 4].map(|end| rng.random_range(1..end));
        let (entries, accumulate) = (size * count + index % 3, rng.random());
        let mut factors = random_bytes(rng, rings * taps * entries + PlaneProducts::SLACK);
        if index >= 600 {
            factors.iter_mut().filter(|factor| **factor > 30).for_each(|factor| *factor = 0);
        }
        let (wraps, input) = (random_bytes(rng, rings), random_bytes(rng, rings * count * width));
        let start = random_bytes(rng, rings * size * (width + 3) + 70);
        assert_all_agree(&fields[index / 6 % 2], &start, |by, buffer| {
            by.convolve_planes(PlaneProducts {
                taps,
                depth,
                wraps: &wraps,
                shape: [size, count],
                factors: &mut factors.clone(),
                entries,
                input: Rows::packed(&input, rings * count, width),
                out: RowsMut::strided(buffer, rings * size, width, width + 3),
                accumulate,
                doubled: &mut vec![7; 2 * rings.min(2) * count * width],
            });
            let rows = buffer.chunks_mut(width + 3).take(rings * size);
            rows.for_each(|row| row[block..width].fill(0));
        });
    }
}

#[test]
fn sums_and_products_of_blocks_agree() {
    let (fields, rng) = ([0x11B, 0x11D].map(multipliers), &mut seeded(5));
    for (blocks, count) in [2, 7, 8, 9, 33].into_iter().flat_map(|b| (0..9).map(move |c| (b, c))) {
        let levels = &fields[count % 2];
        let width = blocks * BLOCK;
        let sum = |index: usize| {
            let low = rng.random_range(0..=width - 2 * BLOCK);
            let starts = [low, rng.random_range(low + BLOCK..=width - BLOCK)].map(|at| at as u16);
            let factor = if index.is_multiple_of(3) { 1 } else { rng.random() };
            BlockSum { to: starts[index % 2], factor, from: starts[1 - index % 2] }
        };
        let sums = BlockSums::new((0..50).map(sum).collect());
        let [factor, wraps, start] =
            [width, blocks, count * (width + 3) + 70].map(|len| random_bytes(rng, len));
        assert_all_agree(levels, &start, |by, buffer| {
            by.add_blocks(RowsMut::strided(buffer, count, width, width + 3), &sums);
        });
        assert_all_agree(levels, &start, |by, buffer| {
            by.convolve_blocks(RowsMut::strided(buffer, count, width, width + 3), &factor, &wraps);
        });
    }
}

#[test]
fn every_level_unzips_and_zips_alike() {
    let (levels, rng) = (multipliers(0x11D), &mut seeded(9));
    for width in [1, 15, 16, 17, 32, 33, 63, 64, 65, 200] {
        let (matrix, stride) = (rng.random(), width + 3);
        let [input, start] = [(); 2].map(|()| random_bytes(rng, 2 * stride));
        assert_all_agree(&levels, &start, |by, out| {
            by.unzip(matrix, &input[..2 * width], RowsMut::strided(out, 2, width, stride));
        });
        assert_all_agree(&levels, &start, |by, out| {
            by.zip(matrix, Rows::strided(&input, 2, width, stride), &mut out[..2 * width]);
        });
    }
}

#[test]
fn evaluations_agree() {
    let (levels, rng) = (multipliers(0x11D), &mut seeded(6));
    for lanes in (1..140).chain([300]).cycle().take(420) {
        let (points, terms) = (rng.random_range(0..15), rng.random_range(3..=256));
        let len = rng.random_range(0..=terms * lanes);
        let padded = usize::next_multiple_of(points, POINTS);
        let (firsts, mut powers) = (random_bytes(rng, padded), vec![1; padded]);
        for at in 0..(terms - 1) * padded {
            powers.push(schoolbook_byte_product(powers[at], firsts[at % padded], 0x11D));
        }
        let string = random_bytes(rng, len);
        let (cut, first) = (rng.random_range(0..=len), rng.random_range(0..lanes));
        for (cut, first_lane, width) in
            [(0, 0, lanes), (cut, first, rng.random_range(1..=lanes - first))]
        {
            assert_all_agree(
                &levels,
                &random_bytes(rng, points * (width + 3) + 70),
                |by, buffer| {
                    let (lower, upper) =
                        string.split_at(len.min(cut.next_multiple_of(by.round(lanes, terms))));
                    let out = RowsMut::strided(buffer, points, width, width + 3);
                    by.evaluate(
                        out,
                        Rows::packed(&powers, terms, padded),
                        Dealt { lower, upper, lanes, first_lane },
                    );
                },
            );
        }
    }
}

#[test]
fn every_level_gathers() {
    let (levels, rng) = (multipliers(0x11D), &mut seeded(8));
    for count in (0..=200usize).chain([289, 2025, 2048]) {
        let width = count.next_multiple_of(if count % 8 == 7 { 1 } else { 64 });
        let row = random_bytes(rng, width);
        let sources: Vec<_> = (0..count).map(|_| rng.random_range(0..width) as u16).collect();
        assert_all_agree(&levels, &random_bytes(rng, width + 70), |by, out| {
            by.gather(&mut out[..width], &row, &sources);
            assert!(sources.iter().zip(&*out).all(|(&from, &byte)| row[usize::from(from)] == byte));
        });
    }
}

#[test]
fn every_level_transposes() {
    let (levels, rng) = (multipliers(0x11D), &mut seeded(7));
    let sides = [1, 15, 16, 17, 28, 51, 64];
    for (count, width) in sides.into_iter().flat_map(|count| sides.map(|width| (count, width))) {
        let input = random_bytes(rng, count * width);
        assert_all_agree(&levels, &random_bytes(rng, width * (count + 3) + 70), |by, out| {
            by.transpose(
                RowsMut::strided(out, width, count, count + 3),
                Rows::packed(&input, count, width),
            );
            assert!(
                (0..input.len()).all(|at| out[at % width * (count + 3) + at / width] == input[at])
            );
        });
    }
}

#[test]
fn every_level_transposes_runs() {
    let (levels, rng) = (multipliers(0x11D), &mut seeded(11));
    for len in 1..200 {
        let [rows, columns, to, from] =
            [1, 1, len, len].map(|least| least + rng.random_range(0..6));
        let input = random_bytes(rng, rows * columns * from);
        assert_all_agree(&levels, &random_bytes(rng, columns * rows * to + 70), |by, out| {
            let input = Rows::packed(&input, rows, columns * from);
            by.transpose_runs(RowsMut::packed(out, columns, rows * to), input, len, [to, from]);
            for (at, run) in out.chunks(to).take(rows * columns).enumerate() {
                assert_eq!(run[..len], input.row(at % rows)[at / rows * from..][..len]);
            }
        });
    }
}
