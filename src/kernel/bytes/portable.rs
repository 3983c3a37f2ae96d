//! The byte kernels without vector instructions: the reference for all the others.

use super::{
    BLOCK, BlockSum, Cyclic, Dealt, Kernels, Multiplier, Piece, PlaneProducts, Product, Splice,
};
use crate::kernel::{Rows, RowsMut};

pub const PORTABLE: Kernels = Kernels {
    width: 1,
    is_affine: false,
    narrowest: 0,
    product,
    row_product: product,
    splice,
    reduce,
    sweep,
    convolve,
    convolve_planes,
    short: None,
    add_blocks,
    convolve_blocks,
    mul_each,
    evaluate,
    gather,
    transpose,
    transpose_runs,
    unzip,
    zip,
};

fn add_scaled(by: &Multiplier, sums: &mut [u8], factor: u8, terms: &[u8]) {
    match factor {
        0 => {}
        1 => add(sums, terms),
        _ => sums.iter_mut().zip(terms).for_each(|(sum, &term)| *sum ^= by.map(factor, term)),
    }
}

/// All that a network over GF(2) needs. Whole words, since a compiler makes none of single bytes where it has no vectors.
fn add(sums: &mut [u8], terms: &[u8]) {
    let len = sums.len().min(terms.len());
    let ((sums, last_sums), (terms, last_terms)) =
        (sums[..len].as_chunks_mut(), terms[..len].as_chunks());
    for (sum, &term) in sums.iter_mut().zip(terms) {
        *sum = (usize::from_ne_bytes(*sum) ^ usize::from_ne_bytes(term)).to_ne_bytes();
    }
    last_sums.iter_mut().zip(last_terms).for_each(|(sum, term)| *sum ^= term);
}

fn product(by: &Multiplier, product: &mut Product) {
    let Product { out, factors, input, accumulate } = product;
    for (index, factors) in factors.iter().enumerate() {
        let sums = out.row(index);
        if !*accumulate {
            sums.fill(0);
        }
        factors
            .iter()
            .zip(input.iter())
            .for_each(|(&factor, terms)| add_scaled(by, sums, factor, terms));
    }
}

fn splice(by: &Multiplier, out: &mut RowsMut, cuts: &Splice, input: &Rows) {
    for (index, row) in input.iter().enumerate() {
        let pieces = cuts.of_row(index);
        let (front, back) = out.row(index).split_at_mut(pieces[0].len);
        for (out, Piece { factor, start, .. }) in [front, back].into_iter().zip(pieces) {
            out.iter_mut().zip(&row[start..]).for_each(|(out, &byte)| *out = by.map(factor, byte));
        }
    }
}

fn reduce(by: &Multiplier, out: &mut [u8], row: &[u8], kept: &[u8], pivots: &[usize]) {
    out.copy_from_slice(row);
    for (kept, &pivot) in kept.chunks_exact(row.len()).zip(pivots) {
        add_scaled(by, out, row[pivot], kept);
    }
}

fn sweep(by: &Multiplier, rows: &mut [u8], pivot: usize, scale: u8, row: &[u8]) {
    let (kept, new) = rows.split_at_mut(rows.len() - row.len());
    new.fill(0);
    add_scaled(by, new, scale, row);
    kept.chunks_exact_mut(row.len()).for_each(|kept| add_scaled(by, kept, kept[pivot], new));
}

fn convolve(by: &Multiplier, ring: Cyclic, sums: &mut RowsMut, factor: &[u8], terms: &Rows) {
    let m = ring.degree;
    for (index, term) in terms.iter().enumerate() {
        let sum = sums.row(index);
        for power in (0..m).step_by(ring.spacing) {
            add_scaled(by, &mut sum[power..m], term[power], factor);
            add_scaled(by, sum, by.map(ring.wrap, term[power]), &factor[m - power..m]);
        }
    }
}

fn convolve_planes(by: &Multiplier, job: &mut PlaneProducts) {
    let PlaneProducts { taps, depth, shape: [size, count], entries, .. } = *job;
    for index in 0..job.out.layout.count {
        let (ring, row, sum) =
            (index / size, index % size, &mut job.out.row(index)[..taps * depth]);
        if !job.accumulate {
            sum.fill(0);
        }
        for (column, power) in (0..count).flat_map(|column| (0..taps).map(move |at| (column, at))) {
            let factor = job.factors[(ring * taps + power) * entries + column * size + row];
            let term = job.input.row(ring * count + column);
            let (moved, wrapped) = term[..sum.len()].split_at((taps - power) * depth);
            add_scaled(by, &mut sum[power * depth..], factor, moved);
            add_scaled(by, sum, by.map(job.wraps[ring], factor), wrapped);
        }
    }
}

fn add_blocks(by: &Multiplier, rows: &mut RowsMut, sums: &[BlockSum]) {
    for index in 0..rows.layout.count {
        for &BlockSum { to, factor, from } in sums {
            let blocks = [to, from].map(|start| usize::from(start)..usize::from(start) + BLOCK);
            let [sum, term] = rows.row(index).get_disjoint_mut(blocks).expect("two blocks");
            add_scaled(by, sum, factor, term);
        }
    }
}

fn convolve_blocks(by: &Multiplier, rows: &mut RowsMut, factor: &[u8], wraps: &[u8]) {
    for index in 0..rows.layout.count {
        let blocks = rows.row(index).as_chunks_mut::<BLOCK>().0;
        for ((block, factor), &wrap) in blocks.iter_mut().zip(factor.chunks(BLOCK)).zip(wraps) {
            let (ring, term) = (Cyclic { degree: BLOCK, wrap, spacing: 1 }, std::mem::take(block));
            convolve(by, ring, &mut RowsMut::single(block), factor, &Rows::single(&term));
        }
    }
}

fn mul_each(by: &Multiplier, rows: &mut [u8], factors: &[u8]) {
    for row in rows.chunks_exact_mut(factors.len()) {
        row.iter_mut().zip(factors).for_each(|(byte, &factor)| *byte = by.map(*byte, factor));
    }
}

fn evaluate(by: &Multiplier, out: &mut RowsMut, powers: &Rows, dealt: &Dealt) {
    for point in 0..out.layout.count {
        let sums = out.row(point);
        sums.fill(0);
        let rounds = dealt.lower.chunks(dealt.lanes).chain(dealt.upper.chunks(dealt.lanes));
        for (terms, powers) in rounds.zip(powers.iter()) {
            add_scaled(by, sums, powers[point], terms.get(dealt.first_lane..).unwrap_or_default());
        }
    }
}

pub fn gather(out: &mut [u8], row: &[u8], sources: &[u16]) {
    out.iter_mut().zip(sources).for_each(|(to, &from)| *to = row[usize::from(from)]);
}

fn transpose(out: &mut RowsMut, input: &Rows) {
    let RowsMut { entries, layout } = out;
    let (entries, layout) = (&mut **entries, *layout);
    for (index, row) in input.iter().enumerate() {
        row.iter()
            .enumerate()
            .for_each(|(column, &byte)| entries[layout.start(column) + index] = byte);
    }
}

fn transpose_runs(out: &mut RowsMut, input: &Rows, len: usize, [to, from]: [usize; 2]) {
    for column in 0..out.layout.count {
        for (row, entries) in input.iter().enumerate() {
            out.row(column)[row * to..][..len].copy_from_slice(&entries[column * from..][..len]);
        }
    }
}

fn times_pair(by: &Multiplier, [a, b, c, d]: [u8; 4], [u, v]: [u8; 2]) -> [u8; 2] {
    [by.map(a, u) ^ by.map(b, v), by.map(c, u) ^ by.map(d, v)]
}

fn unzip(by: &Multiplier, matrix: [u8; 4], pairs: &[u8], mut rows: RowsMut) {
    for (at, &pair) in pairs.as_chunks().0.iter().enumerate() {
        let [upper, lower] = times_pair(by, matrix, pair);
        rows.row(0)[at] = upper;
        rows.row(1)[at] = lower;
    }
}

fn zip(by: &Multiplier, matrix: [u8; 4], rows: Rows, pairs: &mut [u8]) {
    for (at, pair) in pairs.as_chunks_mut().0.iter_mut().enumerate() {
        *pair = times_pair(by, matrix, [rows.row(0)[at], rows.row(1)[at]]);
    }
}
