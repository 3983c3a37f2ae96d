//! All that is worked out once for a packet field, and shared by everything that uses it.

use super::split::Split;
use super::subfields::{ShortSubfield, least_prime, subfield_degrees};
use super::transform::Transform;
use crate::error::Result;
use crate::field::Gf256;
use crate::kernel::Rows;
use crate::kernel::bytes::BLOCK;
use crate::memory::{Grow, Shared, collected, filled};

pub struct KummerTables {
    pub bytes: Shared<Gf256>,
    /// m.
    pub degree: usize,
    /// m₀, the greatest common divisor of m and 255.
    pub class_size: usize,
    /// t = m/m₀.
    pub classes: usize,
    /// The bytes that an element is padded to: whole vectors, and one of few sizes.
    pub element_size: usize,
    /// 256^power modulo the order of y, for each power below m.
    stretches: Vec<u32>,
    /// Row e is ω^(−e·i) for each i. With one class a row is as long as an element.
    powers: Vec<u8>,
    /// With more classes: θ, θ⁻¹, and the powers that an inversion takes.
    shuffles: Vec<Shuffle>,
    pub(super) short_subfield: Option<ShortSubfield>,
    pub(super) splits: Vec<Split>,
    pub(super) transform: Option<Transform>,
    /// The widest spacing of a factor's coordinates for which that pays.
    pub(super) transform_up_to: usize,
}

/// A power of θ: what each coordinate is multiplied by, and for each place, which of the products goes there.
struct Shuffle {
    power: usize,
    scales: Vec<u8>,
    sources: Vec<u16>,
}

impl KummerTables {
    /// The decoder is compiled for each, which takes 150 KB. So a build with the packet calls alone has fewer.
    const ELEMENT_SIZES: &[usize] =
        if cfg!(feature = "full") { &[32, 64, 128, 256, 512, 2048] } else { &[64, 256, 2048] };

    /// The degree has no prime factors but 3, 5 and 17, and is at most 2048.
    pub fn new(bytes: Shared<Gf256>, degree: usize) -> Result<Self> {
        let class_size = Self::class_size(degree);
        let element_size =
            *Self::ELEMENT_SIZES.iter().find(|&&size| size > degree).expect("a small degree");
        let (mut stretches, mut powers) = (Vec::new(), Vec::new());
        let order = 255 * degree as u32;
        stretches
            .try_extend(std::iter::successors(Some(1), |s| Some(s * 256 % order)).take(degree))?;
        let (stride, inverse_omega) =
            (if class_size == degree { element_size } else { class_size }, 255 - 255 / class_size);
        let entry = |at: usize| bytes.power(inverse_omega * (at / stride) * (at % stride));
        powers.try_extend((0..degree * stride).map(entry))?;

        let transform = (degree > 128).then(|| Transform::new(&bytes, degree)).transpose()?;
        let direct = degree * degree.div_ceil(bytes.vector_width().max(BLOCK));
        let mut tables = Self {
            short_subfield: ShortSubfield::new(&bytes, degree)?,
            splits: collected(
                Split::choices(degree).map(|blocks| Split::new(&bytes, degree, blocks)),
            )?,
            transform_up_to: transform.as_ref().map_or(0, |transform| direct / transform.cost),
            transform,
            shuffles: Vec::new(),
            classes: degree / class_size,
            bytes,
            degree,
            class_size,
            element_size,
            stretches,
            powers,
        };
        let powers = [1, degree - 1].into_iter().chain(powers_of_inversion(degree));
        for power in powers.filter(|_| class_size < degree) {
            let mut shuffle =
                Shuffle { power, scales: filled(element_size, 0)?, sources: filled(degree, 0)? };
            tables.write_shuffle(power, &mut shuffle.scales, &mut shuffle.sources);
            tables.shuffles.try_push(shuffle)?;
        }
        Ok(tables)
    }

    pub fn class_size(degree: usize) -> usize {
        [3, 5, 17].into_iter().filter(|&prime| degree.is_multiple_of(prime)).product()
    }

    /// The least power of y that is one. Exponents count modulo this.
    pub fn order(&self) -> usize {
        255 * self.degree
    }

    /// θ^(−e)(y^exponent), as a power of y, for an e of at most m.
    pub fn conjugate_exponent(&self, exponent: usize, e: usize) -> usize {
        let stretch = self.stretches[if e == 0 { 0 } else { self.degree - e }];
        (exponent as u64 * u64::from(stretch) % self.order() as u64) as usize
    }

    /// y^exponent as a byte times a power of y below m.
    pub fn monomial(&self, exponent: usize) -> (u8, usize) {
        (self.bytes.power(exponent / self.degree), exponent % self.degree)
    }

    /// A part of the matrix ω^(−e·i), from its entry (e, i) on. The matrix has m rows and m₀ columns.
    pub fn powers(&self, (e, i): (usize, usize), rows: usize, columns: usize) -> Rows<'_> {
        let stride = if self.classes == 1 { self.element_size } else { self.class_size };
        Rows::strided(&self.powers[e * stride + i..], rows, columns, stride)
    }

    /// ω^(−i), whose powers are column i of that matrix.
    pub fn point(&self, i: usize) -> u8 {
        self.powers((1, i), 1, 1).row(0)[0]
    }

    /// Applies θ^power to each element, for a power from 1 to m − 1.
    #[inline]
    pub(super) fn conjugate<const N: usize>(&self, elements: &mut [[u8; N]], power: usize) {
        if self.classes == 1 {
            let scales = &self.powers[(self.degree - power) * N..][..N];
            return self.bytes.mul_each(elements.as_flattened_mut(), scales);
        }
        self.conjugate_moving(elements, power);
    }

    /// Not inlined, or its frame would be most of the work with one class.
    #[inline(never)]
    fn conjugate_moving<const N: usize>(&self, elements: &mut [[u8; N]], power: usize) {
        match self.shuffles.iter().find(|shuffle| shuffle.power == power) {
            Some(Shuffle { scales, sources, .. }) => self.shuffle(elements, scales, sources),
            None => {
                let (mut scales, mut sources) = ([0; N], [0; N]);
                self.write_shuffle(power, &mut scales, &mut sources[..self.degree]);
                self.shuffle(elements, &scales, &sources[..self.degree]);
            }
        }
    }

    fn write_shuffle(&self, power: usize, scales: &mut [u8], sources: &mut [u16]) {
        let (m, stretch) = (self.degree, self.stretches[power] as usize);
        let (step, mut laps, mut place) = ((stretch / m, stretch % m), 0, 0);
        for (from, scale) in scales[..m].iter_mut().enumerate() {
            (*scale, sources[place]) = (self.bytes.power(laps), from as u16);
            let wraps = usize::from(place + step.1 >= m);
            (laps, place) = (laps + step.0 + wraps, place + step.1 - wraps * m);
        }
    }

    #[inline(never)]
    fn shuffle<const N: usize>(&self, elements: &mut [[u8; N]], scales: &[u8], sources: &[u16]) {
        let used = N.min(self.degree.next_multiple_of(64));
        for element in elements {
            self.bytes.mul_each(&mut element[..used], &scales[..used]);
            let scaled = *element;
            self.bytes.gather(&mut element[..used], &scaled[..used], sources);
        }
    }
}

/// Each step multiplies conjugates over its subfield, twice as many at a time.
fn powers_of_inversion(degree: usize) -> impl Iterator<Item = usize> {
    let steps = subfield_degrees(degree).filter_map(|degree| Some((degree, least_prime(degree)?)));
    steps.flat_map(|(degree, prime)| (0..prime.ilog2()).map(move |bit| (degree / prime) << bit))
}

/// Evaluates an expression with a constant that is the element size of some tables.
macro_rules! with_element_size {
    ($tables:expr, $size:ident => $body:expr) => {
        $crate::field::with_element_size!($tables, $size => $body, [64, 256, 2048], [32, 128, 512])
    };
    ($tables:expr, $size:ident => $body:expr, [$($bytes:literal),*], [$($if_full:literal),*]) => {
        match $tables.element_size {
            $(#[cfg(feature = "full")]
            $if_full => {
                const $size: usize = $if_full;
                $body
            })*
            $($bytes => {
                const $size: usize = $bytes;
                $body
            })*
            _ => unreachable!("no such element size"),
        }
    };
}
pub(crate) use with_element_size;
