//! Making fields, and asking what they are.

use libc::size_t;

use crate::error::ensure;
use crate::ffi::boundary::pointers::{Slot, construct, free, get, handle, items};
use crate::ffi::boundary::{guard, skr_status};
use crate::field::{AnyField, BaseField};

/// A finite field GF(q^m) = GF(q)[y] / modulus. Immutable, so threads may share it.
///
/// A scalar of GF(q), q = p^r, is the integer whose base-p digits are its coefficients over GF(p).
/// In a buffer it takes one byte, or two (little-endian) when q > 256. An element is its m scalars,
/// y^0 first; for q = 2 they are packed into (m + 7) / 8 bytes, lowest bit first. Every call refuses
/// out-of-range scalars and stray high bits with SKR_ERR_ARGUMENT.
pub struct skr_field(pub(crate) AnyField);

/// Makes GF(q^m) with the default moduli, which never change. Free it with skr_field_free.
///
/// SKR_ERR_ARGUMENT unless q is a prime power and m is at least 1. SKR_ERR_LIMIT if q is above
/// 65536, or m above 256 (2048 for q = 2).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_new(q: u32, m: size_t, out: *mut *mut skr_field) -> skr_status {
    construct(out, || Ok(skr_field(AnyField::new(q, m)?)))
}

/// Makes GF(q^m) with the caller's moduli. `base_modulus` is 0 for a prime q, and otherwise monic
/// and written as a scalar is, such as 0x11D. `modulus` is m + 1 scalars, y^0 first.
///
/// Fails as skr_field_new does, and with SKR_ERR_ARGUMENT if either modulus is reducible.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_new_with_modulus(
    q: u32,
    base_modulus: u32,
    modulus: *const u32,
    modulus_count: size_t,
    out: *mut *mut skr_field,
) -> skr_status {
    construct(out, || {
        let base = BaseField::with_modulus(q, base_modulus)?;
        ensure!(
            modulus_count >= 2,
            Argument,
            "modulus_count is {modulus_count}; it must be m + 1 >= 2"
        );
        AnyField::check_degree(q, modulus_count - 1, "modulus_count - 1")?;
        Ok(skr_field(AnyField::with_modulus(base, &items(modulus, modulus_count, "modulus")?)?))
    })
}

/// Frees a field. Whatever was made from it keeps working.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_free(field: *mut skr_field) {
    free(field);
}

/// The number of scalars, q.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_q(field: *const skr_field) -> u32 {
    get(field, |field| field.0.base().order())
}

/// The degree m.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_degree(field: *const skr_field) -> size_t {
    get(field, |field| field.0.degree())
}

/// The bytes that a scalar takes in a buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_scalar_size(field: *const skr_field) -> size_t {
    get(field, |field| field.0.base().scalar_size())
}

/// The bytes that an element takes in a buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_element_size(field: *const skr_field) -> size_t {
    get(field, |field| field.0.element_size())
}

/// The modulus of GF(q) over GF(p); 0 for a prime q.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_base_modulus(field: *const skr_field) -> u32 {
    get(field, |field| field.0.base().modulus())
}

/// Writes the monic modulus, y^0 first. SKR_ERR_BUFFER unless `modulus_count` is m + 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_modulus(
    field: *const skr_field,
    modulus: *mut u32,
    modulus_count: size_t,
) -> skr_status {
    guard(|| {
        let coefficients = handle(field, "field")?.0.modulus();
        let (slot, count) = (Slot::array(modulus, modulus_count, "modulus")?, coefficients.len());
        ensure!(
            modulus_count == count,
            Buffer,
            "modulus_count is {modulus_count}; it must be {count}"
        );
        slot.set_all(coefficients.iter().map(|&coefficient| coefficient.into()));
        Ok(())
    })
}
