//! Skew polynomials as maps of the field.

use libc::size_t;

use super::elements::element_input;
use super::poly::skr_poly;
use super::ring::{skr_ring, with_ring};
use crate::error::ensure;
use crate::ffi::boundary::pointers::{Output, construct, exact_input, handle};
use crate::ffi::boundary::{guard, skr_status};
use crate::field::Coordinates;
use crate::skew::NewtonBasis;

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
        poly.ring.check_no_derivation()?;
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
        any.check_no_derivation()?;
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
        any.check_no_derivation()?;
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
