//! Numbers of matrices, which are far too large for a float. Only sums, products and quotients are taken, so that they
//! come out the same on every platform.

use std::ops::{Add, Mul};

/// value·2^exponent, with a value from 1 to below 2, or else zero.
#[derive(Clone, Copy)]
pub struct Wide {
    value: f64,
    exponent: i64,
}

impl Wide {
    pub const ZERO: Self = Self { value: 0.0, exponent: i64::MIN / 4 };
    pub const ONE: Self = Self { value: 1.0, exponent: 0 };

    /// The value is zero, or positive and normal.
    fn new(value: f64, exponent: i64) -> Self {
        let own = (value.to_bits() >> 52) as i64 - 1023;
        if value == 0.0 {
            Self::ZERO
        } else {
            Self { value: value * two_to(-own), exponent: exponent + own }
        }
    }

    /// How many matrices over GF(q) of this shape have each rank from 0 on.
    pub fn matrices(q: u32, rows: usize, columns: usize) -> impl Iterator<Item = Self> {
        // q^power − 1.
        let below = move |power: usize| {
            let whole = Self::power(q, power);
            Self::new(whole.value - two_to(-whole.exponent), whole.exponent)
        };
        (0..=rows.min(columns)).scan(Self::ONE, move |count, rank| {
            if let Some(before) = rank.checked_sub(1) {
                let (more, divisor) = (below(rows - before) * below(columns - before), below(rank));
                let inverse = Self::new(1.0 / divisor.value, -divisor.exponent);
                *count = *count * more * Self::power(q, before) * inverse;
            }
            Some(*count)
        })
    }

    fn power(base: u32, exponent: usize) -> Self {
        let bits = (0..usize::BITS - exponent.leading_zeros()).rev();
        bits.fold(Self::ONE, |power, bit| {
            power * power * Self::new(if exponent >> bit & 1 == 1 { base.into() } else { 1.0 }, 0)
        })
    }

    /// This over a number that is no smaller, and not zero.
    pub fn share_of(self, total: Self) -> f64 {
        self.value / total.value * two_to(self.exponent - total.exponent)
    }
}

/// Zero if that is too small.
fn two_to(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023).max(0) as u64) << 52)
}

impl Add for Wide {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let top = self.exponent.max(other.exponent);
        Self::new(
            self.value * two_to(self.exponent - top) + other.value * two_to(other.exponent - top),
            top,
        )
    }
}

impl Mul for Wide {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::new(self.value * other.value, self.exponent + other.exponent)
    }
}
