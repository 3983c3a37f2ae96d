//! The ring handle.

use super::field::skr_field;
use crate::error::{Result, ensure};
use crate::ffi::boundary::pointers::{construct, free, handle};
use crate::ffi::boundary::skr_status;
use crate::field::AnyField;
use crate::memory::Shared;

/// The ring of skew polynomials over a field: x a = theta(a) x, with theta(a) = a^(q^twist).
/// Immutable, so threads may share it. Rings made from equal arguments are the same ring; a call
/// given handles from different rings fails with SKR_ERR_ARGUMENT.
pub struct skr_ring(pub(crate) Shared<AnyRing>);

#[derive(PartialEq)]
pub(crate) struct AnyRing {
    pub field: AnyField,
    pub twist: usize,
}

impl AnyRing {
    pub(crate) fn check_same(&self, other: &Self, name: &str) -> Result {
        let same = std::ptr::eq(self, other) || self == other;
        ensure!(same, Argument, "{name} is from a different ring; fields and twists must be equal");
        Ok(())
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
        let (field, twist) = (&handle(field, "field")?.0, twist as usize);
        let m = field.degree();
        ensure!(twist < m, Argument, "twist is {twist}; it must be below the field's degree, {m}");
        Ok(skr_ring(Shared::new(AnyRing { field: field.tuned_for(twist)?, twist })?))
    })
}

/// Frees a ring. Whatever was made from it keeps working.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_ring_free(ring: *mut skr_ring) {
    free(ring);
}
