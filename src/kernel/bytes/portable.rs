//! The byte kernel without vector instructions: the reference for all the others.

use super::Multiplier;
use crate::kernel::{Rows, RowsMut};

pub fn mul_add(multiplier: &Multiplier, mut out: RowsMut, factors: Rows, input: Rows) {
    for (index, factors) in factors.iter().enumerate() {
        let sums = out.row(index);
        for (&factor, row) in factors.iter().zip(input.iter()).filter(|&(&factor, _)| factor != 0) {
            for (sum, &byte) in sums.iter_mut().zip(row) {
                *sum ^= multiplier.mul(factor, byte);
            }
        }
    }
}
