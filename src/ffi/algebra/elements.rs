//! Arithmetic on arrays of field elements.

use libc::size_t;

use super::field::skr_field;
use crate::error::{Result, ensure};
use crate::ffi::boundary::limits;
use crate::ffi::boundary::pointers::{Output, Slot, bounded_input, exact_input, handle};
use crate::ffi::boundary::{guard, skr_status};
use crate::field::{AnyField, Coordinates, norm, trace, with_field};
use crate::linalg::span;
use crate::memory::filled;

/// An input of any number of elements, up to the limit.
pub(crate) unsafe fn element_input<'a>(
    field: &AnyField,
    buffer: (*const u8, usize),
    name: &str,
) -> Result<&'a [u8]> {
    bounded_input(buffer, (field.element_size(), limits::ELEMENTS), name)
}

#[derive(Clone, Copy)]
enum Operation {
    Add((*const u8, usize)),
    Subtract((*const u8, usize)),
    Multiply((*const u8, usize)),
    Invert,
    Frobenius(i64),
}

impl Operation {
    unsafe fn run(
        self,
        field: *const skr_field,
        a: (*const u8, usize),
        out: (*mut u8, usize),
    ) -> skr_status {
        guard(|| {
            let field = &handle(field, "field")?.0;
            let a = element_input(field, a, "a")?;
            let b = match self {
                Self::Add(b) | Self::Subtract(b) | Self::Multiply(b) => {
                    exact_input(b, a.len(), "b")?
                }
                _ => &[],
            };
            let out = Output::exact(out, a.len(), "out")?;
            out.write(&with_field!(field, |field| self.apply(&**field, a, b))?)
        })
    }

    fn apply<F: Coordinates>(self, field: &F, a: &[u8], b: &[u8]) -> Result<Vec<u8>> {
        let (mut a, b) = (field.read(a, "a")?, field.read(b, "b")?);
        match self {
            Self::Add(_) => a.iter_mut().zip(b).for_each(|(a, b)| *a = field.add(*a, b)),
            Self::Subtract(_) => a.iter_mut().zip(b).for_each(|(a, b)| *a = field.sub(*a, b)),
            Self::Multiply(_) => a.iter_mut().zip(b).for_each(|(a, b)| *a = field.mul(*a, b)),
            Self::Invert => {
                ensure!(!a.contains(&F::ZERO), Argument, "a holds a zero, which has no inverse");
                a.iter_mut().for_each(|a| *a = field.invert(*a));
            }
            Self::Frobenius(power) => {
                field.frobenius(&mut a, power.rem_euclid(field.degree() as i64) as usize)
            }
        }
        field.write(&a)
    }
}

/// `out[i] = a[i] + b[i]`, for three arrays with the same number of elements.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_add(
    field: *const skr_field,
    a: *const u8,
    a_len: size_t,
    b: *const u8,
    b_len: size_t,
    out: *mut u8,
    out_len: size_t,
) -> skr_status {
    Operation::Add((b, b_len)).run(field, (a, a_len), (out, out_len))
}

/// `out[i] = a[i] - b[i]`, for three arrays with the same number of elements.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_sub(
    field: *const skr_field,
    a: *const u8,
    a_len: size_t,
    b: *const u8,
    b_len: size_t,
    out: *mut u8,
    out_len: size_t,
) -> skr_status {
    Operation::Subtract((b, b_len)).run(field, (a, a_len), (out, out_len))
}

/// `out[i] = a[i] * b[i]`, for three arrays with the same number of elements.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_mul(
    field: *const skr_field,
    a: *const u8,
    a_len: size_t,
    b: *const u8,
    b_len: size_t,
    out: *mut u8,
    out_len: size_t,
) -> skr_status {
    Operation::Multiply((b, b_len)).run(field, (a, a_len), (out, out_len))
}

/// `out[i] = 1 / a[i]`, for two arrays of the same length. SKR_ERR_ARGUMENT if any is zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_invert(
    field: *const skr_field,
    a: *const u8,
    a_len: size_t,
    out: *mut u8,
    out_len: size_t,
) -> skr_status {
    Operation::Invert.run(field, (a, a_len), (out, out_len))
}

/// `out[i] = a[i]^(q^power)`, for two arrays of the same length. The power may be negative: -1 undoes 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_frobenius_signed(
    field: *const skr_field,
    power: i64,
    a: *const u8,
    a_len: size_t,
    out: *mut u8,
    out_len: size_t,
) -> skr_status {
    Operation::Frobenius(power).run(field, (a, a_len), (out, out_len))
}

/// What to make of all conjugates of an element, which gives a scalar.
#[derive(Clone, Copy)]
enum ToScalar {
    Trace,
    Norm,
}

impl ToScalar {
    unsafe fn run(
        self,
        field: *const skr_field,
        a: (*const u8, usize),
        scalars: (*mut u8, usize),
    ) -> skr_status {
        guard(|| {
            let field = &handle(field, "field")?.0;
            let a = element_input(field, a, "a")?;
            let len = a.len() / field.element_size() * field.base().scalar_size();
            let (out, mut bytes) = (Output::exact(scalars, len, "scalars")?, filled(len, 0)?);
            with_field!(field, |field| {
                let of = |a| match self {
                    Self::Trace => trace(&**field, a),
                    Self::Norm => norm(&**field, a),
                };
                field.base().write(field.read(a, "a")?.into_iter().map(of), &mut bytes)
            });
            out.write(&bytes)
        })
    }
}

/// Writes a scalar for each element: its trace, the sum of its m conjugates a^(q^i).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_trace(
    field: *const skr_field,
    a: *const u8,
    a_len: size_t,
    scalars: *mut u8,
    scalars_len: size_t,
) -> skr_status {
    ToScalar::Trace.run(field, (a, a_len), (scalars, scalars_len))
}

/// Writes a scalar for each element: its norm, the product of its m conjugates. The representatives of
/// skr_lrs_new must have different norms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_norm(
    field: *const skr_field,
    a: *const u8,
    a_len: size_t,
    scalars: *mut u8,
    scalars_len: size_t,
) -> skr_status {
    ToScalar::Norm.run(field, (a, a_len), (scalars, scalars_len))
}

/// Sets `*rank` to the dimension over GF(q) that the columns of a word span. The word is `depth`
/// rows of equal length, one after the other. That is its rank under SKR_ERRORS_SHARED_LOCATIONS;
/// pass the same word with depth 1 for its rank under SKR_ERRORS_SHARED_VALUES.
///
/// SKR_ERR_ARGUMENT for depth 0, and SKR_ERR_BUFFER if the rows cannot be equal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_rank(
    field: *const skr_field,
    word: *const u8,
    word_len: size_t,
    depth: size_t,
    rank: *mut size_t,
) -> skr_status {
    guard(|| {
        let (field, rank) = (&handle(field, "field")?.0, Slot::required(rank, "rank")?);
        limits::from_one_to(depth, limits::DEPTH, "depth")?;
        let columns = (depth * field.element_size(), limits::ELEMENTS / depth);
        let word = bounded_input((word, word_len), columns, "word")?;
        rank.set(with_field!(field, |field| {
            let mut columns = span::columns(&field.read(word, "word")?, depth)?;
            span::echelon(&**field, &mut columns, depth)
        }));
        Ok(())
    })
}
