//! Skew polynomials. A handle holds the coefficients as a caller sees them, so that it needs no
//! type for the field; each call reads them into the representation.

use libc::size_t;

use super::elements::element_input;
use super::ring::{AnyRing, skr_ring, with_ring};
use crate::error::{Result, ensure};
use crate::ffi::boundary::limits;
use crate::ffi::boundary::pointers::*;
use crate::ffi::boundary::{guard, skr_status};
use crate::field::{Coordinates, with_field};
use crate::memory::{Shared, collected, copied};
use crate::skew::{NewtonBasis, Poly, Ring};

/// A skew polynomial. Immutable, so threads may share it. Each call that gives one makes a new
/// handle, to be freed with skr_poly_free.
pub struct skr_poly {
    pub(crate) ring: Shared<AnyRing>,
    /// Without trailing zero elements.
    pub(crate) bytes: Vec<u8>,
}

impl skr_poly {
    pub(crate) fn new<F: Coordinates>(
        any: &Shared<AnyRing>,
        field: &F,
        poly: &[F::Element],
    ) -> Result<Self> {
        limits::result(poly.len())?;
        Ok(Self { ring: any.clone(), bytes: field.write(poly)? })
    }

    pub(crate) fn all<F: Coordinates>(
        any: &Shared<AnyRing>,
        field: &F,
        polys: &[Poly<F>],
    ) -> Result<Vec<Self>> {
        collected(polys.iter().map(|poly| Self::new(any, field, poly)))
    }

    pub(crate) fn read<F: Coordinates>(&self, field: &F) -> Result<Poly<F>> {
        Ok(Poly::new(field.read(&self.bytes, "poly")?))
    }

    /// The number of coefficients.
    fn len(&self) -> usize {
        self.bytes.len() / self.ring.field.element_size()
    }
}

/// An array of handles that must all be from one ring.
pub(crate) struct Polys<'a>(Vec<&'a skr_poly>);

impl Polys<'_> {
    /// The count is not zero. The names are those of the array, and of any one item.
    pub(crate) unsafe fn new(
        array: *const *const skr_poly,
        count: usize,
        [name, each]: [&str; 2],
    ) -> Result<Self> {
        let polys =
            Self(collected(items(array, count, name)?.into_iter().map(|p| handle(p, each)))?);
        polys.0.iter().try_for_each(|poly| polys.ring().check_same(&poly.ring, each))?;
        Ok(polys)
    }

    pub(crate) fn ring(&self) -> &Shared<AnyRing> {
        &self.0[0].ring
    }

    pub(crate) fn zeros(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&index| self.0[index].bytes.is_empty())
    }

    pub(crate) fn read<F: Coordinates>(&self, field: &F) -> Result<Vec<Poly<F>>> {
        collected(self.0.iter().map(|poly| poly.read(field)))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Add,
    Subtract,
    Multiply,
    RightDivide,
    LeftDivide,
    RightGcd,
    LeftLcm,
}

impl Operation {
    unsafe fn run(self, a: *const skr_poly, b: *const skr_poly) -> Result<Vec<skr_poly>> {
        let (a, b) = (handle(a, "a")?, handle(b, "b")?);
        a.ring.check_same(&b.ring, "b")?;
        if matches!(self, Self::Multiply | Self::LeftLcm) {
            limits::product(a.len(), b.len())?;
        }
        with_ring!(a.ring, |ring| {
            let results = self.apply(ring, &a.read(ring.field)?, b.read(ring.field)?)?;
            skr_poly::all(&a.ring, ring.field, &results)
        })
    }

    fn apply<F: Coordinates>(
        self,
        ring: Ring<F>,
        a: &Poly<F>,
        mut b: Poly<F>,
    ) -> Result<Vec<Poly<F>>> {
        let divides = matches!(self, Self::RightDivide | Self::LeftDivide);
        ensure!(!(divides && b.is_zero()), Argument, "b is zero; a divisor must not be");
        if self == Self::Subtract {
            ring.negate(&mut b);
        }
        let (first, second) = match self {
            Self::Add | Self::Subtract => (ring.add(a, &b)?, None),
            Self::Multiply => (ring.mul(a, &b)?, None),
            Self::RightDivide => ring.right_divide(a, &b).map(|(q, rest)| (q, Some(rest)))?,
            Self::LeftDivide => ring.left_divide(a, &b).map(|(q, rest)| (q, Some(rest)))?,
            Self::RightGcd => (ring.right_gcd(a, &b)?, None),
            Self::LeftLcm => (ring.left_lcm(a, &b)?, None),
        };
        collected([first].into_iter().chain(second).map(Ok))
    }

    unsafe fn one(
        self,
        a: *const skr_poly,
        b: *const skr_poly,
        out: *mut *mut skr_poly,
    ) -> skr_status {
        construct_all(places(out, 1), "out", || self.run(a, b))
    }

    unsafe fn two(
        self,
        a: *const skr_poly,
        b: *const skr_poly,
        out: [*mut *mut skr_poly; 2],
    ) -> skr_status {
        construct_all(out.into_iter(), "quotient or remainder", || {
            ensure!(out[0] != out[1], Argument, "quotient and remainder are the same variable");
            self.run(a, b)
        })
    }
}

/// Makes a polynomial from its coefficients: elements, x^0 first. Trailing zeros are accepted.
///
/// SKR_ERR_LIMIT for more than 2^20 of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_new(
    ring: *const skr_ring,
    coefficients: *const u8,
    coefficients_len: size_t,
    out: *mut *mut skr_poly,
) -> skr_status {
    construct(out, || {
        let any = &handle(ring, "ring")?.0;
        let bound = (any.field.element_size(), limits::COEFFICIENTS);
        let bytes = bounded_input((coefficients, coefficients_len), bound, "coefficients")?;
        // Reading them checks the scalars.
        with_field!(any.field, |field| drop(field.read(bytes, "coefficients")?));
        let used = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        Ok(skr_poly { ring: any.clone(), bytes: copied(&bytes[..used.next_multiple_of(bound.0)])? })
    })
}

/// Frees a polynomial.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_free(poly: *mut skr_poly) {
    free(poly);
}

/// The degree; -1 for the zero polynomial.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_degree(poly: *const skr_poly) -> i64 {
    get(poly, skr_poly::len) as i64 - 1
}

/// Writes the degree + 1 coefficients, x^0 first, and leaves the rest of the buffer as it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_coefficients(
    poly: *const skr_poly,
    out: *mut u8,
    out_capacity: size_t,
) -> skr_status {
    guard(|| Output::new(out, out_capacity, "out")?.write(&handle(poly, "poly")?.bytes))
}

/// a + b.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_add(
    a: *const skr_poly,
    b: *const skr_poly,
    out: *mut *mut skr_poly,
) -> skr_status {
    Operation::Add.one(a, b, out)
}

/// a - b.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_sub(
    a: *const skr_poly,
    b: *const skr_poly,
    out: *mut *mut skr_poly,
) -> skr_status {
    Operation::Subtract.one(a, b, out)
}

/// a * b, which evaluates as a after b. SKR_ERR_LIMIT for a result of more than 2^20 coefficients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_mul(
    a: *const skr_poly,
    b: *const skr_poly,
    out: *mut *mut skr_poly,
) -> skr_status {
    Operation::Multiply.one(a, b, out)
}

/// a = quotient * b + remainder, with the remainder of lower degree than b. On failure both are
/// set to NULL. SKR_ERR_ARGUMENT if b is zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_right_divide(
    a: *const skr_poly,
    b: *const skr_poly,
    quotient: *mut *mut skr_poly,
    remainder: *mut *mut skr_poly,
) -> skr_status {
    Operation::RightDivide.two(a, b, [quotient, remainder])
}

/// a = b * quotient + remainder; otherwise as skr_poly_right_divide.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_left_divide(
    a: *const skr_poly,
    b: *const skr_poly,
    quotient: *mut *mut skr_poly,
    remainder: *mut *mut skr_poly,
) -> skr_status {
    Operation::LeftDivide.two(a, b, [quotient, remainder])
}

/// The monic polynomial of highest degree that divides a and b from the right; zero if both are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_right_gcd(
    a: *const skr_poly,
    b: *const skr_poly,
    out: *mut *mut skr_poly,
) -> skr_status {
    Operation::RightGcd.one(a, b, out)
}

/// The monic u * a = v * b of least degree; zero if a or b is. It has the limit of skr_poly_mul.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_left_lcm(
    a: *const skr_poly,
    b: *const skr_poly,
    out: *mut *mut skr_poly,
) -> skr_status {
    Operation::LeftLcm.one(a, b, out)
}

/// Writes the sum of c_i * theta^i(point) for each point, where the c_i are the coefficients. The
/// two arrays have the same number of elements.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_evaluate(
    poly: *const skr_poly,
    points: *const u8,
    points_len: size_t,
    values: *mut u8,
    values_len: size_t,
) -> skr_status {
    guard(|| {
        let poly = handle(poly, "poly")?;
        let points = element_input(&poly.ring.field, (points, points_len), "points")?;
        let values = Output::exact((values, values_len), points_len, "values")?;
        values.write(&with_ring!(poly.ring, |ring| {
            let points = ring.field.read(points, "points")?;
            ring.field.write(&ring.evaluate(&poly.read(ring.field)?, &points)?)?
        }))
    })
}

/// The monic polynomial of least degree that evaluates to zero at all the points. Its degree is the
/// dimension of their span over the field that theta fixes, so they may be dependent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_annihilator(
    ring: *const skr_ring,
    points: *const u8,
    points_len: size_t,
    out: *mut *mut skr_poly,
) -> skr_status {
    construct(out, || {
        let any = &handle(ring, "ring")?.0;
        let points = element_input(&any.field, (points, points_len), "points")?;
        with_ring!(any, |ring| {
            let mut newton = NewtonBasis::default();
            newton.rebuild(ring, &ring.field.read(points, "points")?)?;
            skr_poly::new(any, ring.field, newton.annihilator())
        })
    })
}

/// The polynomial of degree below the number of points that takes each to its value.
///
/// SKR_ERR_ARGUMENT unless the points are independent over the field that theta fixes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_interpolate(
    ring: *const skr_ring,
    points: *const u8,
    points_len: size_t,
    values: *const u8,
    values_len: size_t,
    out: *mut *mut skr_poly,
) -> skr_status {
    construct(out, || {
        let any = &handle(ring, "ring")?.0;
        let points = element_input(&any.field, (points, points_len), "points")?;
        let values = exact_input((values, values_len), points_len, "values")?;
        with_ring!(any, |ring| {
            let (points, mut newton) = (ring.field.read(points, "points")?, NewtonBasis::default());
            let polys =
                newton.interpolate(ring, &points, 1, &mut ring.field.read(values, "values")?)?;
            let (rank, count) = (newton.rank(), points.len());
            ensure!(
                rank == count,
                Argument,
                "points has rank {rank}; all {count} must be independent"
            );
            skr_poly::new(any, ring.field, &polys[0])
        })
    })
}
