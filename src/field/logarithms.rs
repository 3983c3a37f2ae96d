//! Arithmetic on single bytes, by tables that are small enough to be constants.

/// These tables are a fifth of the vector kernel's, which payloads soon push out of the first cache.
pub struct Logarithms {
    /// Powers of the primitive element, twice round, so that two logarithms can be added. Then zeros.
    powers: [u8; 1024],
    /// The logarithm of zero is so large that any sum with it points at the zeros.
    logarithms: [u16; 256],
    inverses: [u8; 256],
}

/// Bytes as polynomials over GF(2) modulo 0x11D, with the primitive element 2.
pub static MODULO_11D: Logarithms = {
    let (mut powers, mut exponent) = ([1u8; 255], 1);
    while exponent < 255 {
        let last = powers[exponent - 1];
        powers[exponent] = last << 1 ^ ((last >> 7) * 0x1D);
        exponent += 1;
    }
    Logarithms::new(&powers)
};

impl Logarithms {
    /// From all the powers of a primitive element, starting with one.
    pub const fn new(powers: &[u8; 255]) -> Self {
        let mut tables = Self { powers: [0; 1024], logarithms: [510; 256], inverses: [0; 256] };
        let mut exponent = 0;
        while exponent < 255 {
            let power = powers[exponent];
            (tables.powers[exponent], tables.powers[255 + exponent]) = (power, power);
            tables.logarithms[power as usize] = exponent as u16;
            tables.inverses[power as usize] = powers[(255 - exponent) % 255];
            exponent += 1;
        }
        tables
    }

    /// The primitive element to this exponent.
    #[inline]
    pub fn power(&self, exponent: usize) -> u8 {
        self.powers[exponent % 255]
    }

    #[inline]
    pub fn mul(&self, a: u8, b: u8) -> u8 {
        self.powers[(self.logarithm(a) + self.logarithm(b)) % self.powers.len()]
    }

    /// The inverse of a non-zero byte.
    #[inline]
    pub fn invert(&self, a: u8) -> u8 {
        self.inverses[usize::from(a)]
    }

    #[inline]
    pub fn logarithm(&self, a: u8) -> usize {
        self.logarithms[usize::from(a)].into()
    }

    /// The monic polynomial with these roots, padded with zeros.
    pub fn vanishing_polynomial(&self, roots: impl Iterator<Item = u8>) -> [u8; 257] {
        let mut poly = [0; 257];
        poly[0] = 1;
        for (degree, root) in roots.enumerate() {
            for power in (0..=degree).rev() {
                poly[power + 1] ^= poly[power];
                poly[power] = self.mul(root, poly[power]);
            }
        }
        poly
    }
}
