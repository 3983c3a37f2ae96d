//! The way for a generation that came all uncoded, if the degree divides 255.
//!
//! Then the rotated payloads are a Reed–Solomon word. Each data payload that is missing is one combination of the
//! others, with bytes as factors, so the empty slots of the parity cost nothing.

use super::job::Job;
use super::word::{Word, rotated_bytes};
use crate::kernel::{Rows, RowsMut};
use crate::packet::space::{Slot, Space};

pub fn applies<const N: usize>(job: Job<N>) -> bool {
    job.codec().field.classes == 1 && job.space.is_all_uncoded()
}

/// Writes the data of the codeword through the base packets.
pub fn solve<const N: usize>(job: Job<N>, word: &mut Word<N>) {
    let mut points = [0; N];
    points.iter_mut().zip(job.outside_base()).for_each(|(to, j)| *to = job.codec().field.point(j));
    write_data(job.space, &points[..job.shape().parity_positions], word.data_and_room());
}

/// The points are those of the slots outside the base, the empty ones first.
#[inline(never)]
fn write_data(space: &Space, points: &[u8], [word, values, scratch]: [&mut [u8]; 3]) {
    let (codec, shape) = (space.codec(), &space.codec().shape);
    let (n, r, width) = (shape.positions(), shape.parity_positions, shape.width());
    word[..shape.frame_size()].copy_from_slice(&space.payloads()[..shape.frame_size()]);
    let missing = || space.empty_slots().take_while(|&j| j < shape.data_positions);
    let count = missing().count();
    if count == 0 {
        return;
    }
    let (factors, scratch) = scratch.split_at_mut(count * n);
    codec.bytes().lagrange_polynomials(points, &mut scratch[..count * r]);
    let (polynomials, powers) = (Rows::packed(scratch, count, r), codec.field.powers((0, 0), r, n));
    codec.bytes().mul_into(RowsMut::packed(factors, count, n), polynomials, powers);
    factors.chunks_exact_mut(n).zip(missing()).for_each(|(row, j)| row[j] = 0);

    let end = n - space.slots().iter().rev().take_while(|&&slot| slot == Slot::Empty).count();
    codec.combine_rotated(
        (RowsMut::packed(values, count, width), Rows::packed(factors, count, n)),
        (space.payloads(), 0..end),
        &mut scratch[..rotated_bytes(codec)],
    );
    for (j, rotated) in missing().zip(values.chunks_exact(width)) {
        codec.planes().rotate_back(&mut word[j * width..][..width], rotated, j);
    }
}
