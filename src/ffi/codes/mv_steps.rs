//! The two steps of Mahdavifar–Vardy decoding, each on its own.

use libc::size_t;

use super::lists::ListOutput;
use super::mv::deliver;
use crate::codes::mv::find_roots;
use crate::error::{Result, ensure, error, fixed_error};
use crate::ffi::algebra::poly::{Polys, skr_poly};
use crate::ffi::algebra::ring::{skr_ring, with_ring};
use crate::ffi::algebra::shift_register::*;
use crate::ffi::boundary::limits;
use crate::ffi::boundary::pointers::{bounded_input, construct_all, handle, places};
use crate::ffi::boundary::{guard, skr_status};
use crate::field::Coordinates;
use crate::reduce::{Interpolation, Reduction};

fn check_sizes(list_size: usize, k: usize) -> Result {
    limits::at_most(k, limits::MESSAGE_SCALARS, "k")?;
    limits::from_one_to(list_size, limits::LIST_SIZE, "list_size")?;
    limits::from_one_to(k, limits::MESSAGE_SCALARS, "k")
}

fn reduction_from(algorithm: u32) -> Result<Reduction> {
    match algorithm {
        SKR_ALGORITHM_AUTO => Ok(Reduction::Fastest),
        SKR_ALGORITHM_WEAK_POPOV_WALK => Ok(Reduction::Walk),
        SKR_ALGORITHM_MULDERS_STORJOHANN => Ok(Reduction::MuldersStorjohann),
        _ => Err(error!(Argument, "algorithm is {algorithm}; interpolation takes 0, 1 or 3")),
    }
}

/// The paper's interpolation problem. A point is list_size + 1 elements, and there may be any number
/// of them, dependent or not. Finds the non-zero Q_0 to Q_list_size with the sum of Q_t(point[t])
/// zero at every point, and the highest of deg Q_t + t (k - 1) as low as it can be.
///
/// `solution` has list_size + 1 items: new handles for the caller to free, or all NULL on failure.
///
/// SKR_ERR_ARGUMENT for a size of 0, a twist that is not coprime to m, or an algorithm for another
/// problem. SKR_ERR_LIMIT for k above 4096, or a list size above 255, and then `solution` is not
/// written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_mv_interpolate(
    ring: *const skr_ring,
    points: *const u8,
    points_len: size_t,
    list_size: size_t,
    k: size_t,
    algorithm: u32,
    solution: *mut *mut skr_poly,
) -> skr_status {
    let within_limits = list_size <= limits::LIST_SIZE && k <= limits::MESSAGE_SCALARS;
    let count = if within_limits { list_size + 1 } else { 0 };
    construct_all(places(solution, count), "solution", || {
        check_sizes(list_size, k)?;
        let (any, reduction) = (&handle(ring, "ring")?.0, reduction_from(algorithm)?);
        any.check_no_derivation()?;
        let bound = (count * any.field.element_size(), limits::ELEMENTS / count);
        let points = bounded_input((points, points_len), bound, "points")?;
        with_ring!(any, |ring| {
            ring.check_twist_is_coprime()?;
            let mut points = ring.field.read(points, "points")?;
            let q = Interpolation { ring, list_size, k }.solve(&mut points, reduction)?;
            skr_poly::all(any, ring.field, &q)
        })
    })
}

/// Finds every f with k coefficients in GF(q) for which the sum of q[t] * f^t is zero, where `q` has
/// list_size + 1 items. Writes them as skr_mv_decode writes messages, and like it gives
/// SKR_UNDECODABLE for none.
///
/// SKR_ERR_ARGUMENT if all of q are zero. The limits are those of skr_mv_interpolate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_mv_find_roots(
    q: *const *const skr_poly,
    list_size: size_t,
    k: size_t,
    list: *mut u8,
    list_capacity: size_t,
    count: *mut size_t,
) -> skr_status {
    guard(|| {
        check_sizes(list_size, k)?;
        let q = Polys::new(q, list_size + 1, ["q", "an item of q"])?;
        q.ring().check_no_derivation()?;
        ensure!(q.zeros().count() <= list_size, Argument, "q is all zero, so every f is a root");
        let out = ListOutput::new(list, list_capacity, count)?;
        let roots = with_ring!(q.ring(), |ring| find_roots(ring.field, &q.read(ring.field)?, k)?);
        let if_none = fixed_error!(Undecodable, "q has no root of k coefficients in GF(q)");
        deliver(q.ring().field.base(), &roots, out, if_none)
    })
}
