//! Skew polynomials. A handle holds the coefficients as a caller sees them, so that it needs no
//! type for the field; each call reads them into the representation.

use libc::size_t;

use super::ring::{AnyRing, skr_ring};
use crate::error::Result;
use crate::ffi::boundary::limits;
use crate::ffi::boundary::pointers::*;
use crate::ffi::boundary::{guard, skr_status};
use crate::field::{Coordinates, with_field};
use crate::memory::{Shared, collected, copied};
use crate::skew::Poly;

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
        Ok(Self { ring: any.clone(), bytes: any.write(field, poly)? })
    }

    pub(crate) fn all<F: Coordinates>(
        any: &Shared<AnyRing>,
        field: &F,
        polys: &[Poly<F>],
    ) -> Result<Vec<Self>> {
        collected(polys.iter().map(|poly| Self::new(any, field, poly)))
    }

    pub(crate) fn read<F: Coordinates>(&self, field: &F) -> Result<Poly<F>> {
        self.ring.read(field, &self.bytes)
    }

    /// The number of coefficients.
    pub(super) fn len(&self) -> usize {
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
