//! The ring handle.

use libc::size_t;

use super::field::skr_field;
use crate::error::{Result, ensure};
use crate::ffi::boundary::limits;
use crate::ffi::boundary::pointers::{construct, exact_input, free, handle};
use crate::ffi::boundary::skr_status;
use crate::field::{AnyField, Coordinates, with_field};
use crate::memory::{Shared, copied};
use crate::skew::{Poly, Ring, Variable};

/// The ring of skew polynomials over a field: x a = theta(a) x, with theta(a) = a^(q^twist).
/// Immutable, so threads may share it. Rings made from equal arguments are the same ring; a call
/// given handles from different rings fails with SKR_ERR_ARGUMENT.
pub struct skr_ring(pub(crate) Shared<AnyRing>);

#[derive(PartialEq)]
pub(crate) struct AnyRing {
    pub field: AnyField,
    pub twist: usize,
    /// The β of the derivation, unless that is zero.
    beta: Option<Vec<u8>>,
}

impl AnyRing {
    pub(crate) fn check_same(&self, other: &Self, name: &str) -> Result {
        let same = std::ptr::eq(self, other) || self == other;
        ensure!(
            same,
            Argument,
            "{name} is from a different ring; fields, twists and derivations must be equal"
        );
        Ok(())
    }

    pub(crate) fn check_no_derivation(&self) -> Result {
        ensure!(
            self.beta.is_none(),
            Argument,
            "the ring has a derivation, so its polynomials are no maps to evaluate"
        );
        Ok(())
    }

    /// A caller's coefficients as a polynomial of the plain ring, in which all work is done.
    pub(crate) fn read<F: Coordinates>(&self, field: &F, bytes: &[u8]) -> Result<Poly<F>> {
        let poly = Poly::new(field.read(bytes, "coefficients")?);
        Ok(self.rewritten(field, Variable::Z, &poly)?.unwrap_or(poly))
    }

    /// The reverse.
    pub(crate) fn write<F: Coordinates>(&self, field: &F, poly: &[F::Element]) -> Result<Vec<u8>> {
        limits::result(poly.len())?;
        field.write(self.rewritten(field, Variable::X, poly)?.as_deref().unwrap_or(poly))
    }

    fn rewritten<F: Coordinates>(
        &self,
        field: &F,
        variable: Variable,
        poly: &[F::Element],
    ) -> Result<Option<Poly<F>>> {
        let Some(beta) = &self.beta else { return Ok(None) };
        Ring::new(field, self.twist)
            .rewrite_in(variable, field.read(beta, "beta")?[0], poly)
            .map(Some)
    }

    fn shared(field: &AnyField, twist: usize, beta: Option<Vec<u8>>) -> Result<Shared<Self>> {
        let m = field.degree();
        ensure!(twist < m, Argument, "twist is {twist}; it must be below the field's degree, {m}");
        Shared::new(Self { field: field.tuned_for(twist)?, twist, beta })
    }
}

/// Evaluates the body with `$ring` bound to an [`AnyRing`] as a `Ring` over its representation.
macro_rules! with_ring {
    ($any:expr, |$ring:ident| $body:expr) => {
        $crate::field::with_field!($any.field, |field| {
            let $ring = $crate::skew::Ring::new(&**field, $any.twist);
            $body
        })
    };
}
pub(crate) use with_ring;

/// Makes a ring; twist 0 gives ordinary polynomials. Free it with skr_ring_free.
///
/// SKR_ERR_ARGUMENT unless the twist is below the field's degree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_ring_new(
    field: *const skr_field,
    twist: u32,
    out: *mut *mut skr_ring,
) -> skr_status {
    construct(out, || {
        AnyRing::shared(&handle(field, "field")?.0, twist as usize, None).map(skr_ring)
    })
}

/// Makes the ring with x a = theta(a) x + beta (theta(a) - a), where `beta` is one element. Over a finite
/// field, every derivation is of that form. If beta or the twist is 0, it is the ring of skr_ring_new.
///
/// Arithmetic, division, matrices and shift registers work in it, and take the time of several more products
/// for each polynomial. Evaluation, annihilators, interpolation and the codes have no
/// meaning there, and give SKR_ERR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_ring_new_with_derivation(
    field: *const skr_field,
    twist: u32,
    beta: *const u8,
    beta_len: size_t,
    out: *mut *mut skr_ring,
) -> skr_status {
    construct(out, || {
        let field = &handle(field, "field")?.0;
        let beta = exact_input((beta, beta_len), field.element_size(), "beta")?;
        with_field!(field, |field| drop(field.read(beta, "beta")?));
        let matters = twist != 0 && beta.iter().any(|&byte| byte != 0);
        AnyRing::shared(field, twist as usize, matters.then(|| copied(beta)).transpose()?)
            .map(skr_ring)
    })
}

/// Frees a ring. Whatever was made from it keeps working.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_ring_free(ring: *mut skr_ring) {
    free(ring);
}
