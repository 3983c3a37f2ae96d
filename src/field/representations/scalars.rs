//! Matrix products over GF(q), which is all that an [`Extension`](super::extension::Extension) asks
//! of its scalars: on the vector kernel where they are bytes, and with delayed reduction otherwise.

use std::fmt::Debug;

use crate::error::Result;
use crate::field::{BaseField, Scalar};
use crate::kernel::bytes::Multiplier;
use crate::kernel::{Rows, RowsMut, Simd};
use crate::memory::{Grow, Shared};

pub trait Scalars: Send + Sync + 'static {
    /// How a scalar is stored in an element.
    type Stored: Copy + Eq + Debug + Send + Sync + Into<Scalar>;
    const ZERO: Self::Stored;
    /// The scalars in a vector.
    const VECTOR: usize;

    fn base(&self) -> &BaseField;

    fn store(scalar: Scalar) -> Self::Stored;

    fn add(&self, a: Self::Stored, b: Self::Stored) -> Self::Stored {
        Self::store(self.base().add(a.into(), b.into()))
    }

    /// `sums += Σ factors[i] · rows[i]`, for at most 256 rows of a whole number of vectors.
    fn combine(
        &self,
        sums: &mut [Self::Stored],
        factors: &[Self::Stored],
        rows: Rows<Self::Stored>,
    );

    /// `sums += factor · terms`, of any length.
    fn add_scaled(&self, sums: &mut [Self::Stored], factor: Scalar, terms: &[Self::Stored]);
}

/// GF(2^r) for r up to 8.
pub struct Bytes {
    base: Shared<BaseField>,
    multiplier: Multiplier,
}

impl Bytes {
    pub fn new(base: Shared<BaseField>) -> Result<Self> {
        let mask = (base.order() - 1) as u8;
        let product = |a: u8, b: u8| base.mul((a & mask).into(), (b & mask).into()) as u8;
        Ok(Self { multiplier: Multiplier::new(Simd::active(), &product)?, base })
    }
}

impl Scalars for Bytes {
    type Stored = u8;
    const ZERO: u8 = 0;
    const VECTOR: usize = 16;

    fn base(&self) -> &BaseField {
        &self.base
    }

    fn store(scalar: Scalar) -> u8 {
        scalar as u8
    }

    fn add(&self, a: u8, b: u8) -> u8 {
        a ^ b
    }

    fn combine(&self, sums: &mut [u8], factors: &[u8], rows: Rows) {
        self.multiplier.mul_add(RowsMut::single(sums), Rows::single(factors), rows);
    }

    fn add_scaled(&self, sums: &mut [u8], factor: Scalar, terms: &[u8]) {
        self.combine(sums, &[factor as u8], Rows::single(terms));
    }
}

/// Any GF(q).
pub struct Words {
    base: Shared<BaseField>,
    /// For odd p and r > 1: the base's powers, with each digit in its own `digit_bits` of a word.
    /// Words add as the scalars do, until a digit overflows.
    spread_powers: Vec<u64>,
    digit_bits: u32,
}

/// Sums kept in integers at a time.
const CHUNK: usize = 64;

impl Words {
    pub fn new(base: Shared<BaseField>) -> Result<Self> {
        let (p, r) = (base.characteristic(), base.degree());
        let (mut spread_powers, digit_bits) = (Vec::new(), 64 / r);
        if p > 2 && r > 1 {
            let digit =
                |a: Scalar, i: u32| u64::from(u32::from(a) / p.pow(i) % p) << (i * digit_bits);
            spread_powers
                .try_extend(base.powers().iter().map(|&a| (0..r).map(|i| digit(a, i)).sum()))?;
        }
        Ok(Self { base, spread_powers, digit_bits })
    }

    /// Sums the rows in integers by `add_row`, `batch` at a time, and maps the totals to scalars.
    #[inline(always)]
    fn accumulate<Total: Copy + Default>(
        &self,
        (sums, factors, rows): (&mut [Scalar], &[Scalar], Rows<Scalar>),
        batch: usize,
        add_row: impl Fn(&mut [Total], Scalar, &[Scalar]),
        to_scalar: impl Fn(Total) -> Scalar,
    ) {
        for (sums, start) in sums.chunks_mut(CHUNK).zip((0..).step_by(CHUNK)) {
            for (factors, first) in factors.chunks(batch).zip((0..).step_by(batch)) {
                let totals = &mut [Total::default(); CHUNK][..sums.len()];
                for (&factor, index) in
                    factors.iter().zip(first..).filter(|&(&factor, _)| factor != 0)
                {
                    add_row(totals, factor, &rows.row(index)[start..]);
                }
                for (sum, &total) in sums.iter_mut().zip(&*totals) {
                    *sum = self.base.add(*sum, to_scalar(total));
                }
            }
        }
    }

    /// Calls `add` with each total, and the product of the factor with the matching term as
    /// `powers` writes it.
    #[inline(always)]
    fn look_up<T: Copy>(
        &self,
        powers: &[T],
        (totals, factor, terms): (&mut [u64], Scalar, &[Scalar]),
        add: impl Fn(&mut u64, T),
    ) {
        let multiples = &powers[self.base.logarithm(factor)..];
        for (total, &term) in totals.iter_mut().zip(terms).filter(|&(_, &term)| term != 0) {
            add(total, multiples[self.base.logarithm(term)]);
        }
    }
}

impl Scalars for Words {
    type Stored = Scalar;
    const ZERO: Scalar = 0;
    const VECTOR: usize = 8;

    fn base(&self) -> &BaseField {
        &self.base
    }

    fn store(scalar: Scalar) -> Scalar {
        scalar
    }

    fn combine(&self, sums: &mut [Scalar], factors: &[Scalar], rows: Rows<Scalar>) {
        let (base, job) = (&self.base, (sums, factors, rows));
        let (p, r) = (base.characteristic(), base.degree());
        if r == 1 && p < 64 {
            // Sixteen or more products fit in 16 bits, and the compiler takes eight totals at a time.
            let add_row = |totals: &mut [u16], factor: Scalar, terms: &[Scalar]| {
                for (totals, terms) in
                    totals.as_chunks_mut::<8>().0.iter_mut().zip(terms.as_chunks::<8>().0)
                {
                    *totals = std::array::from_fn(|i| {
                        totals[i].wrapping_add(factor.wrapping_mul(terms[i]))
                    });
                }
            };
            let batch = usize::from(u16::MAX) / ((p - 1) * (p - 1)) as usize;
            self.accumulate(job, batch, add_row, |total| base.modulo_p(total.into()) as Scalar);
        } else if r == 1 {
            let add_row = |totals: &mut [u64], factor: Scalar, terms: &[Scalar]| {
                for (total, &term) in totals.iter_mut().zip(terms) {
                    *total += u64::from(u32::from(factor) * u32::from(term));
                }
            };
            self.accumulate(job, 256, add_row, |total| base.modulo_p(total) as Scalar);
        } else if p == 2 {
            let add = |total: &mut u64, product: Scalar| *total ^= u64::from(product);
            let add_row = |t: &mut _, f, row: &_| self.look_up(base.powers(), (t, f, row), add);
            self.accumulate(job, 256, add_row, |total| total as Scalar);
        } else {
            let largest = u32::MAX >> (32 - self.digit_bits);
            let add = |total: &mut u64, product: u64| *total += product;
            let add_row =
                |t: &mut _, f, row: &_| self.look_up(&self.spread_powers, (t, f, row), add);
            let digit = |total: u64, i: u32| {
                base.modulo_p(total >> (i * self.digit_bits) & u64::from(largest))
            };
            let gather = |total| (0..r).rev().fold(0, |a, i| a * p + digit(total, i)) as Scalar;
            self.accumulate(job, (largest / (p - 1)) as usize, add_row, gather);
        }
    }

    fn add_scaled(&self, sums: &mut [Scalar], factor: Scalar, terms: &[Scalar]) {
        self.base.add_scaled(sums, factor, terms);
    }
}
