//! The way for a generation that came all uncoded, if the degree divides 255.
//!
//! Then the rotated payloads are a Reed–Solomon word. Each data payload that is missing is one combination of the
//! others, with bytes as factors, so the empty slots of the parity cost nothing.

use super::word::rotated_bytes;
use crate::kernel::{Rows, RowsMut};
use crate::memory::copy_bytes;
use crate::packet::decode::space::{Slot, Space};

pub fn applies(space: &Space) -> bool {
    space.codec.field.classes == 1 && space.is_all_uncoded()
}

/// Writes the data of the codeword through the base packets.
#[inline(never)]
pub fn solve(space: &Space, [word, values, scratch]: [&mut [u8]; 3]) {
    let (codec, shape) = (&*space.codec, &space.codec.shape);
    let (n, r, width) = (shape.positions(), shape.parity_positions, shape.width());
    copy_bytes(&mut word[..shape.frame_size()], &space.payloads[..shape.frame_size()]);
    let missing = || space.empty_slots().take_while(|&j| j < shape.data_positions);
    let count = missing().count();
    if count == 0 {
        return;
    }
    let (factors, scratch) = scratch.split_at_mut(count * n);
    let mut points = [0; 255];
    points.iter_mut().zip(space.outside_base()).for_each(|(to, j)| *to = codec.field.point(j));
    codec.bytes().lagrange_polynomials(&points[..r], &mut scratch[..count * r]);
    let (polynomials, powers) = (Rows::packed(scratch, count, r), codec.field.powers((0, 0), r, n));
    codec.bytes().mul_into(RowsMut::packed(factors, count, n), polynomials, powers);
    factors.chunks_exact_mut(n).zip(missing()).for_each(|(row, j)| row[j] = 0);

    let end = n - space.slots.iter().rev().take_while(|&&slot| slot == Slot::Empty).count();
    codec.combine_rotated(
        (RowsMut::packed(values, count, width), Rows::packed(factors, count, n)),
        (&space.payloads, 0..end),
        &mut scratch[..rotated_bytes(codec)],
    );
    for (j, rotated) in missing().zip(values.chunks_exact(width)) {
        codec.planes().rotate_back(&mut word[j * width..][..width], rotated, j);
    }
}
