//! The scalars: GF(q) for a prime power q = p^r up to 65536, by tables of logarithms.
//!
//! A scalar is the integer whose base-p digits are its coefficients over GF(p). So is a modulus.

use crate::error::{Result, ensure, error};
use crate::memory::{filled, with_room};

pub type Scalar = u16;

const MAX_ORDER: u32 = 1 << 16;

pub struct BaseField {
    digits: Digits,
    /// The powers of a primitive element, twice round, so that two logarithms can be added.
    powers: Vec<Scalar>,
    logarithms: Vec<u16>,
    /// 2^64/p, rounded up.
    reciprocal: u64,
}

impl BaseField {
    /// With the default modulus: the least primitive polynomial of degree r.
    pub fn new(q: u32) -> Result<Self> {
        let mut digits = Digits::of(q)?;
        if digits.degree > 1 {
            let y_is_primitive = |&modulus: &u32| Digits { modulus, ..digits }.generates(digits.p);
            digits.modulus = (q..2 * q).find(y_is_primitive).expect("every degree has one");
        }
        Self::tabulate(digits)
    }

    pub fn with_modulus(q: u32, modulus: u32) -> Result<Self> {
        let digits = Digits { modulus, ..Digits::of(q)? };
        if digits.degree == 1 {
            ensure!(
                modulus == 0,
                Argument,
                "base_modulus is {modulus}; for a prime q it must be 0"
            );
        } else {
            ensure!(
                modulus / q == 1,
                Argument,
                "base_modulus is {modulus}; a monic one for q = {q} is from {q} to {}",
                2 * q - 1
            );
            ensure!(digits.is_field(), Argument, "base_modulus is {modulus}, which is reducible");
        }
        Self::tabulate(digits)
    }

    fn tabulate(digits: Digits) -> Result<Self> {
        let cycle = digits.order as usize - 1;
        let primitive = (1..digits.order).find(|&a| digits.generates(a)).expect("a field has one");
        let successive = std::iter::successors(Some(1), |&a| Some(digits.mul(a, primitive)));
        let mut powers = with_room(2 * cycle)?;
        powers.extend(successive.take(cycle).map(|a| a as Scalar));
        let mut logarithms = filled(cycle + 1, 0)?;
        for (exponent, &power) in powers.iter().enumerate() {
            logarithms[usize::from(power)] = exponent as u16;
        }
        powers.extend_from_within(..);
        Ok(Self { digits, powers, logarithms, reciprocal: u64::MAX / u64::from(digits.p) + 1 })
    }

    /// q.
    pub fn order(&self) -> u32 {
        self.digits.order
    }

    /// p.
    pub fn characteristic(&self) -> u32 {
        self.digits.p
    }

    /// r.
    pub fn degree(&self) -> u32 {
        self.digits.degree
    }

    /// 0 for a prime q.
    pub fn modulus(&self) -> u32 {
        self.digits.modulus
    }

    /// The bytes that a scalar takes in a caller's buffer.
    pub fn scalar_size(&self) -> usize {
        if self.order() > 256 { 2 } else { 1 }
    }

    /// The scalars in a caller's buffer, in range or not.
    pub fn scalars(&self, bytes: &[u8]) -> impl Iterator<Item = Scalar> {
        let scalar = |bytes: &[u8]| Scalar::from_le_bytes([bytes[0], *bytes.get(1).unwrap_or(&0)]);
        bytes.chunks_exact(self.scalar_size()).map(scalar)
    }

    /// Refuses a buffer with a scalar that is out of range.
    #[inline(never)]
    pub fn check(&self, bytes: &[u8], name: &str) -> Result {
        let (scalar, q) = (self.scalars(bytes).max().unwrap_or(0), self.order());
        ensure!(u32::from(scalar) < q, Argument, "{name} holds the scalar {scalar}; q is {q}");
        Ok(())
    }

    /// Both of those.
    pub fn read(&self, bytes: &[u8], name: &str) -> Result<impl Iterator<Item = Scalar>> {
        self.check(bytes, name).map(|()| self.scalars(bytes))
    }

    pub fn write(&self, scalars: impl IntoIterator<Item = Scalar>, bytes: &mut [u8]) {
        if self.scalar_size() == 1 {
            bytes.iter_mut().zip(scalars).for_each(|(byte, scalar)| *byte = scalar as u8);
        } else {
            let words = bytes.as_chunks_mut().0.iter_mut();
            words.zip(scalars).for_each(|(word, scalar)| *word = scalar.to_le_bytes());
        }
    }

    #[inline]
    pub fn add(&self, a: Scalar, b: Scalar) -> Scalar {
        let Digits { p, degree, .. } = self.digits;
        if p == 2 {
            a ^ b
        } else if degree == 1 {
            let sum = u32::from(a) + u32::from(b);
            sum.min(sum.wrapping_sub(p)) as Scalar
        } else if a == 0 {
            b
        } else {
            // a + b = a·(1 + b/a), and adding one changes only the lowest digit.
            let raised = u32::from(self.mul(b, self.invert(a))) + 1;
            self.mul(
                a,
                if self.modulo_p(raised.into()) == 0 { raised - p } else { raised } as Scalar,
            )
        }
    }

    #[inline]
    pub fn neg(&self, a: Scalar) -> Scalar {
        self.mul(a, self.digits.p as Scalar - 1)
    }

    #[inline]
    pub fn mul(&self, a: Scalar, b: Scalar) -> Scalar {
        if a == 0 || b == 0 { 0 } else { self.powers[self.logarithm(a) + self.logarithm(b)] }
    }

    /// `sums[i] += factor · terms[i]`.
    #[inline(never)]
    pub fn add_scaled(&self, sums: &mut [Scalar], factor: Scalar, terms: &[Scalar]) {
        for (sum, &term) in sums.iter_mut().zip(terms) {
            *sum = self.add(*sum, self.mul(factor, term));
        }
    }

    /// The inverse of a non-zero scalar.
    #[inline]
    pub fn invert(&self, a: Scalar) -> Scalar {
        self.powers[self.powers.len() / 2 - self.logarithm(a)]
    }

    /// Whether its powers are all the scalars but zero.
    pub fn is_primitive(&self, a: Scalar) -> bool {
        a != 0 && self.is_coprime_to_units(self.logarithm(a))
    }

    /// Whether a number has no factor in common with q − 1.
    pub fn is_coprime_to_units(&self, number: usize) -> bool {
        let (mut a, mut b) = (self.order() as usize - 1, number);
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a == 1
    }

    /// The remainder of a number below 2^48, without a division.
    #[inline]
    pub(super) fn modulo_p(&self, number: u64) -> u32 {
        let quotient = ((u128::from(number) * u128::from(self.reciprocal)) >> 64) as u64;
        (number - quotient * u64::from(self.digits.p)) as u32
    }

    /// The exponent of a non-zero scalar in `powers`.
    #[inline]
    pub(super) fn logarithm(&self, a: Scalar) -> usize {
        self.logarithms[usize::from(a)].into()
    }

    pub(super) fn powers(&self) -> &[Scalar] {
        &self.powers
    }
}

/// Slow arithmetic on digits, for finding a modulus and filling the tables.
#[derive(Clone, Copy)]
struct Digits {
    order: u32,
    p: u32,
    degree: u32,
    modulus: u32,
}

impl Digits {
    fn of(order: u32) -> Result<Self> {
        ensure!(order <= MAX_ORDER, Limit, "q is {order}; it may be at most {MAX_ORDER}");
        let mut primes = prime_factors(order);
        match (primes.next(), primes.next()) {
            (Some(p), None) => Ok(Self { order, p, degree: order.ilog(p), modulus: 0 }),
            _ => Err(error!(Argument, "q is {order}; it must be a prime power")),
        }
    }

    /// `a + factor·b`, digit by digit.
    fn add_scaled(self, a: u32, factor: u32, b: u32) -> u32 {
        let p = self.p;
        if p == 2 {
            return a ^ (factor * b);
        }
        let places = (0..self.degree).map(|index| p.pow(index));
        places.map(|place| (a / place % p + factor * (b / place % p)) % p * place).sum()
    }

    fn mul(self, mut a: u32, mut b: u32) -> u32 {
        let (p, highest_place) = (self.p, self.order / self.p);
        let mut product = self.add_scaled(0, b % p, a);
        while b >= p {
            let overflow = (p - a / highest_place) % p;
            a = self.add_scaled(a % highest_place * p, overflow, self.modulus - self.order);
            b /= p;
            product = self.add_scaled(product, b % p, a);
        }
        product
    }

    fn pow(self, a: u32, exponent: u32) -> u32 {
        (0..u32::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, a) } else { square }
        })
    }

    /// Whether the powers of `a` are all the non-zero residues, which only happens in a field.
    fn generates(self, a: u32) -> bool {
        let cycle = self.order - 1;
        self.pow(a, cycle) == 1 && prime_factors(cycle).all(|prime| self.pow(a, cycle / prime) != 1)
    }

    /// A reducible modulus has a factor of at most half its degree, and no power of that is one.
    fn is_field(self) -> bool {
        (1..2 * self.p.pow(self.degree / 2)).all(|a| self.pow(a, self.order - 1) == 1)
    }
}

fn prime_factors(mut number: u32) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let mut candidates = (2..=number.isqrt()).chain((number > 1).then_some(number));
        let prime = candidates.find(|&divisor| number.is_multiple_of(divisor))?;
        while number.is_multiple_of(prime) {
            number /= prime;
        }
        Some(prime)
    })
}
