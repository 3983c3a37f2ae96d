//! The shift-register problem.

use libc::size_t;

use super::matrix::skr_matrix;
use super::poly::{Polys, skr_poly};
use super::reduction::check_weak_popov;
use super::ring::with_ring;
use crate::error::{Result, error};
use crate::ffi::boundary::limits;
use crate::ffi::boundary::pointers::{construct, construct_all, handle, items, places};
use crate::ffi::boundary::skr_status;
use crate::memory::gathered;
use crate::reduce::{Algorithm, Lead, ShiftRegister};

/// Whichever algorithm is fastest for the problem.
pub const SKR_ALGORITHM_AUTO: u32 = 0;
/// General row reduction, which solves every problem.
pub const SKR_ALGORITHM_MULDERS_STORJOHANN: u32 = 1;
/// For shift registers.
pub const SKR_ALGORITHM_DEMAND_DRIVEN: u32 = 2;
/// For Mahdavifar-Vardy interpolation.
pub const SKR_ALGORITHM_WEAK_POPOV_WALK: u32 = 3;

/// The arguments that state a problem, checked.
struct Problem<'a> {
    s: Polys<'a>,
    g: Polys<'a>,
    gamma: Vec<i64>,
    algorithm: Algorithm,
}

impl Problem<'_> {
    unsafe fn new(
        [s, g]: [*const *const skr_poly; 2],
        depth: usize,
        gamma: *const i32,
        algorithm: u32,
    ) -> Result<Self> {
        limits::from_one_to(depth, limits::SIDE, "depth")?;
        let s = Polys::new(s, depth, ["s", "an item of s"])?;
        let g = Polys::new(g, depth, ["g", "an item of g"])?;
        s.ring().check_same(g.ring(), "g")?;
        if let Some(index) = g.zeros().next() {
            return Err(error!(Argument, "g[{index}] is zero; a modulus must not be"));
        }
        let gamma = gathered(items(gamma, depth + 1, "gamma")?.into_iter().map(|w| w.into()))?;
        let algorithm = match algorithm {
            SKR_ALGORITHM_AUTO | SKR_ALGORITHM_DEMAND_DRIVEN => Algorithm::DemandDriven,
            SKR_ALGORITHM_MULDERS_STORJOHANN => Algorithm::MuldersStorjohann,
            _ => {
                return Err(error!(
                    Argument,
                    "algorithm is {algorithm}; a shift register takes 0, 1 or 2"
                ));
            }
        };
        Ok(Self { s, g, gamma, algorithm })
    }
}

/// Finds the monic lambda of least degree, and omega_1 to omega_depth, with
///
/// ```text
/// lambda * s[i] = omega_(i+1) modulo g[i] (on the right), and
/// deg lambda + gamma[0] > deg omega_(i+1) + gamma[i+1].
/// ```
///
/// `s` and `g` have `depth` items; `gamma` and `solution` have depth + 1. The solution is lambda,
/// then each omega reduced modulo its g: new handles for the caller to free, or all NULL on failure.
///
/// SKR_ERR_ARGUMENT for depth 0, a zero g, or an algorithm for another problem. SKR_ERR_LIMIT for a
/// depth above 4096, and then `solution` is not written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_shift_register_solve(
    s: *const *const skr_poly,
    g: *const *const skr_poly,
    depth: size_t,
    gamma: *const i32,
    algorithm: u32,
    solution: *mut *mut skr_poly,
) -> skr_status {
    let count = if depth <= limits::SIDE { depth + 1 } else { 0 };
    construct_all(places(solution, count), "solution", || {
        let Problem { s, g, gamma, algorithm } = Problem::new([s, g], depth, gamma, algorithm)?;
        with_ring!(s.ring(), |ring| {
            let problem =
                ShiftRegister::new(ring, &s.read(ring.field)?, &g.read(ring.field)?, &gamma)?;
            skr_poly::all(s.ring(), ring.field, &problem.solve(algorithm)?)
        })
    })
}

/// For the same problem: a basis of all (lambda, omega_1, ...) that meet the congruences, as a new
/// square matrix in weak Popov form for the shift gamma. Row i leads at position i, so row 0 is a
/// least solution. Fails as skr_shift_register_solve and skr_matrix_new do.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_shift_register_basis(
    s: *const *const skr_poly,
    g: *const *const skr_poly,
    depth: size_t,
    gamma: *const i32,
    algorithm: u32,
    out: *mut *mut skr_matrix,
) -> skr_status {
    construct(out, || {
        let Problem { s, g, gamma, algorithm } = Problem::new([s, g], depth, gamma, algorithm)?;
        limits::matrix(depth + 1, depth + 1)?;
        with_ring!(s.ring(), |ring| {
            let problem =
                ShiftRegister::new(ring, &s.read(ring.field)?, &g.read(ring.field)?, &gamma)?;
            skr_matrix::new(s.ring(), ring.field, &problem.basis(algorithm)?, depth + 1)
        })
    })
}

/// From that basis: all solutions whose lambda has at most `max_degree`, as the rows of a new
/// matrix. The rows are independent over the field, and in increasing order of shifted degree, then
/// leading position. The solutions are exactly their combinations, with field elements as factors
/// on the left, in which the last row that is used leads at position 0.
///
/// SKR_ERR_ARGUMENT unless the basis is in weak Popov form for gamma. SKR_ERR_LIMIT if the result
/// would be past the limits of skr_matrix_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_shift_register_solutions(
    basis: *const skr_matrix,
    gamma: *const i32,
    gamma_count: size_t,
    max_degree: size_t,
    out: *mut *mut skr_matrix,
) -> skr_status {
    construct(out, || {
        let basis = handle(basis, "basis")?;
        let gamma = basis.shift((gamma, gamma_count), "gamma")?;
        limits::at_most(max_degree, limits::COEFFICIENTS, "max_degree")?;
        let bound = Lead { degree: max_degree as i64 + gamma.first().unwrap_or(&0), position: 0 };
        with_ring!(basis.ring, |ring| {
            let matrix = basis.read(ring.field)?;
            let leads = matrix.leads(&gamma)?;
            check_weak_popov(&leads, "gamma")?;
            let counts = leads.0.iter().flatten().map(|lead| lead.multiples_up_to(bound));
            let count = counts.fold(0, usize::saturating_add);
            limits::matrix(count, basis.columns)?;
            let solutions = matrix.small_vectors(ring, &gamma, bound)?;
            skr_matrix::new(&basis.ring, ring.field, &solutions, basis.columns)
        })
    })
}
