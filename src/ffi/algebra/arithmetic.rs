//! Arithmetic on two skew polynomials.

use Operation::*;
use Sided::*;

use super::poly::skr_poly;
use super::ring::with_ring;
use crate::error::{Result, ensure};
use crate::ffi::boundary::pointers::{construct_all, handle};
use crate::ffi::boundary::{limits, skr_status};
use crate::field::Coordinates;
use crate::memory::gathered;
use crate::skew::{Poly, Ring};

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Gcd,
    ExtendedGcd,
    Lcm,
}

/// An operation, by the side on which it has its divisors.
#[derive(Clone, Copy)]
enum Sided {
    Right(Operation),
    Left(Operation),
}

impl Operation {
    fn apply<F: Coordinates>(
        self,
        ring: Ring<F>,
        a: &Poly<F>,
        b: &Poly<F>,
    ) -> Result<Vec<Poly<F>>> {
        let one = |result| [Some(result), None, None];
        let results = match self {
            Add => one(ring.add(a, b)?),
            Subtract => one(ring.subtract(a, b)?),
            Multiply => one(ring.mul(a, b)?),
            Divide => ring
                .right_divide(a, b)
                .map(|(quotient, rest)| [Some(quotient), Some(rest), None])?,
            Gcd => one(ring.right_gcd(a, b)?),
            ExtendedGcd => ring.right_extended_gcd(a, b)?.map(Some),
            Lcm => one(ring.left_lcm(a, b)?),
        };
        gathered(results.into_iter().flatten())
    }
}

impl Sided {
    fn run(self, a: &skr_poly, b: &skr_poly) -> Result<Vec<skr_poly>> {
        let (Right(operation) | Left(operation)) = self;
        a.ring.check_same(&b.ring, "b")?;
        ensure!(operation != Divide || b.len() > 0, Argument, "b is zero; a divisor must not be");
        if matches!(operation, Multiply | Lcm) {
            limits::product(a.len(), b.len())?;
        }
        with_ring!(a.ring, |ring| {
            let operands = [a.read(ring.field)?, b.read(ring.field)?];
            let results = match self {
                Right(_) => operation.apply(ring, &operands[0], &operands[1])?,
                Left(_) => ring.mirrored(operands, |ring, a, b| operation.apply(ring, a, b))?,
            };
            skr_poly::all(&a.ring, ring.field, &results)
        })
    }

    unsafe fn one(
        self,
        a: *const skr_poly,
        b: *const skr_poly,
        out: *mut *mut skr_poly,
    ) -> skr_status {
        self.several(a, b, &[out], "out")
    }

    unsafe fn several(
        self,
        a: *const skr_poly,
        b: *const skr_poly,
        places: &[*mut *mut skr_poly],
        name: &str,
    ) -> skr_status {
        construct_all(places.iter().copied(), name, || {
            let distinct = (1..places.len()).all(|at| !places[..at].contains(&places[at]));
            ensure!(distinct, Argument, "{name} is the same variable as another of them");
            self.run(handle(a, "a")?, handle(b, "b")?)
        })
    }
}

/// a + b.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_add(
    a: *const skr_poly,
    b: *const skr_poly,
    out: *mut *mut skr_poly,
) -> skr_status {
    Right(Add).one(a, b, out)
}

/// a - b.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_sub(
    a: *const skr_poly,
    b: *const skr_poly,
    out: *mut *mut skr_poly,
) -> skr_status {
    Right(Subtract).one(a, b, out)
}

/// a * b, which evaluates as a after b. SKR_ERR_LIMIT for a result of more than 2^20 coefficients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_mul(
    a: *const skr_poly,
    b: *const skr_poly,
    out: *mut *mut skr_poly,
) -> skr_status {
    Right(Multiply).one(a, b, out)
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
    Right(Divide).several(a, b, &[quotient, remainder], "quotient or remainder")
}

/// a = b * quotient + remainder; otherwise as skr_poly_right_divide.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_left_divide(
    a: *const skr_poly,
    b: *const skr_poly,
    quotient: *mut *mut skr_poly,
    remainder: *mut *mut skr_poly,
) -> skr_status {
    Left(Divide).several(a, b, &[quotient, remainder], "quotient or remainder")
}

/// The monic polynomial of highest degree that divides a and b from the right; zero if both are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_right_gcd(
    a: *const skr_poly,
    b: *const skr_poly,
    out: *mut *mut skr_poly,
) -> skr_status {
    Right(Gcd).one(a, b, out)
}

/// The monic u * a = v * b of least degree; zero if a or b is. It has the limit of skr_poly_mul.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_left_lcm(
    a: *const skr_poly,
    b: *const skr_poly,
    out: *mut *mut skr_poly,
) -> skr_status {
    Right(Lcm).one(a, b, out)
}

/// The monic polynomial of highest degree that divides a and b from the left; zero if both are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_left_gcd(
    a: *const skr_poly,
    b: *const skr_poly,
    out: *mut *mut skr_poly,
) -> skr_status {
    Left(Gcd).one(a, b, out)
}

/// The monic a * u = b * v of least degree; zero if a or b is. It has the limit of skr_poly_mul.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_right_lcm(
    a: *const skr_poly,
    b: *const skr_poly,
    out: *mut *mut skr_poly,
) -> skr_status {
    Left(Lcm).one(a, b, out)
}

/// The result of skr_poly_right_gcd, and the u and v of least degree with gcd = u * a + v * b. On
/// failure all three are set to NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_right_extended_gcd(
    a: *const skr_poly,
    b: *const skr_poly,
    gcd: *mut *mut skr_poly,
    u: *mut *mut skr_poly,
    v: *mut *mut skr_poly,
) -> skr_status {
    Right(ExtendedGcd).several(a, b, &[gcd, u, v], "gcd, u or v")
}

/// The same for skr_poly_left_gcd, with gcd = a * u + b * v.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_poly_left_extended_gcd(
    a: *const skr_poly,
    b: *const skr_poly,
    gcd: *mut *mut skr_poly,
    u: *mut *mut skr_poly,
    v: *mut *mut skr_poly,
) -> skr_status {
    Left(ExtendedGcd).several(a, b, &[gcd, u, v], "gcd, u or v")
}
