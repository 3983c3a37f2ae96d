//! Guruswami–Xing codes.

use libc::size_t;

use super::any_gx::AnyGx;
use crate::codes::gx::{Code, Subspaces};
use crate::codes::lrs::Parameters;
use crate::error::{Result, ensure};
use crate::ffi::algebra::field::skr_field;
use crate::ffi::boundary::pointers::{Output, construct, exact_input, free, get, handle};
use crate::ffi::boundary::{guard, skr_status};
use crate::field::{AnyField, Coordinates, with_field};
use crate::memory::{Shared, boxed, filled};

/// A Guruswami-Xing code: a plain Gabidulin code of twist 1 whose points span a subfield, which lets a
/// single word be decoded past half the distance. Immutable, so threads may share it.
///
/// A message is `dimension` elements, and a word is `length` elements.
pub struct skr_gx {
    pub(super) sizes: GxSizes,
    pub(super) code: Box<dyn AnyGx>,
}

/// In bytes, but for the parameters of the virtual interleaving.
#[derive(Clone)]
pub(super) struct GxSizes {
    pub parameters: Parameters,
    pub message: usize,
    pub word: usize,
    scalars: usize,
}

/// The parameters of the virtual interleaving.
fn interleaving(
    field: &AnyField,
    length: usize,
    dimension: usize,
    depth: usize,
) -> Result<Parameters> {
    let m = field.degree();
    ensure!(
        length > 0 && m.is_multiple_of(length),
        Argument,
        "length is {length}; it must divide the field's degree, {m}"
    );
    ensure!(
        (1..=length).contains(&dimension),
        Argument,
        "dimension is {dimension}; it must be from 1 to the length, {length}"
    );
    let most = m / length;
    ensure!(
        (1..=most).contains(&depth),
        Argument,
        "depth is {depth}; it must be from 1 to m / length, which is {most}"
    );
    Parameters::new(length, filled(depth, dimension)?, m)
}

impl skr_gx {
    fn new(
        any: &AnyField,
        parameters: Parameters,
        (subspaces, h): (Subspaces<&[u8]>, usize),
    ) -> Result<Self> {
        let (element, k) = (any.element_size(), parameters.largest_dimension());
        let code: Box<dyn AnyGx> = with_field!(any.tuned_for(parameters.length)?, |field| {
            let subspaces = match subspaces {
                Subspaces::Anywhere => Subspaces::Anywhere,
                Subspaces::Seeded { dimension, seed } => Subspaces::Seeded { dimension, seed },
                Subspaces::Given(bases) => Subspaces::Given(field.read(bases, "bases")?),
            };
            boxed(Shared::new(Code::new(field.clone(), parameters.clone(), subspaces)?)?)?
        });
        let (message, word, scalars) =
            (k * element, parameters.length * element, k * h * any.base().scalar_size());
        Ok(Self { sizes: GxSizes { parameters, message, word, scalars }, code })
    }
}

/// Makes a code, with points that never change. Its decoder reads a word together with `depth` - 1 of
/// its conjugates, as if it were interleaved; m / length reaches furthest. Free it with skr_gx_free.
///
/// SKR_ERR_ARGUMENT unless the length divides the field's degree m, 1 <= dimension <= length, and
/// 1 <= depth <= m / length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_new(
    field: *const skr_field,
    length: size_t,
    dimension: size_t,
    depth: size_t,
    out: *mut *mut skr_gx,
) -> skr_status {
    construct(out, || {
        let field = &handle(field, "field")?.0;
        skr_gx::new(
            field,
            interleaving(field, length, dimension, depth)?,
            (Subspaces::Anywhere, field.degree()),
        )
    })
}

/// The same as Guruswami and Wang restrict it: each element of a message lies in a subspace of its own
/// over GF(q). That lowers the rate, and leaves fewer candidates when the answer is not unique.
///
/// `bases` is `subspace_dimension` elements for each message element in turn. If it is empty, they are
/// drawn from the seed, in a way that never changes.
///
/// SKR_ERR_ARGUMENT also unless 1 <= subspace_dimension <= m, and each basis is independent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_new_with_subspaces(
    field: *const skr_field,
    length: size_t,
    dimension: size_t,
    depth: size_t,
    subspace_dimension: size_t,
    seed: u64,
    bases: *const u8,
    bases_len: size_t,
    out: *mut *mut skr_gx,
) -> skr_status {
    construct(out, || {
        let (field, h) = (&handle(field, "field")?.0, subspace_dimension);
        let (parameters, m) = (interleaving(field, length, dimension, depth)?, field.degree());
        ensure!(
            (1..=m).contains(&h),
            Argument,
            "subspace_dimension is {h}; it must be from 1 to {m}"
        );
        let subspaces = match bases_len {
            0 => Subspaces::Seeded { dimension: h, seed },
            _ => Subspaces::Given(exact_input(
                (bases, bases_len),
                dimension * h * field.element_size(),
                "bases",
            )?),
        };
        skr_gx::new(field, parameters, (subspaces, h))
    })
}

/// Frees a code. Decoders made from it keep working.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_free(code: *mut skr_gx) {
    free(code);
}

/// The bytes in a message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_message_size(code: *const skr_gx) -> size_t {
    get(code, |code| code.sizes.message)
}

/// The bytes in a codeword or a received word.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_word_size(code: *const skr_gx) -> size_t {
    get(code, |code| code.sizes.word)
}

/// The rank up to which a random error is corrected with high probability:
/// depth * (length - dimension) / (depth + 1). Up to (length - dimension) / 2, every error is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_max_radius(code: *const skr_gx) -> size_t {
    get(code, |code| code.sizes.parameters.max_radius())
}

/// Writes the code's `length` points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_points(
    code: *const skr_gx,
    points: *mut u8,
    points_len: size_t,
) -> skr_status {
    guard(|| {
        let skr_gx { sizes, code } = handle(code, "code")?;
        Output::exact((points, points_len), sizes.word, "points")?.write(&code.write_points()?)
    })
}

/// Writes the bases of the subspaces, as skr_gx_new_with_subspaces takes them. For a code from
/// skr_gx_new, here and in the next two calls, each basis is 1, y, ..., y^(m-1).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_subspaces(
    code: *const skr_gx,
    bases: *mut u8,
    bases_len: size_t,
) -> skr_status {
    guard(|| {
        let bytes = handle(code, "code")?.code.write_subspaces()?;
        Output::exact((bases, bases_len), bytes.len(), "bases")?.write(&bytes)
    })
}

/// Makes a message from any dimension * subspace_dimension scalars: its coordinates in those bases.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_message_from_scalars(
    code: *const skr_gx,
    scalars: *const u8,
    scalars_len: size_t,
    message: *mut u8,
    message_len: size_t,
) -> skr_status {
    guard(|| {
        let skr_gx { sizes, code } = handle(code, "code")?;
        let scalars = exact_input((scalars, scalars_len), sizes.scalars, "scalars")?;
        Output::exact((message, message_len), sizes.message, "message")?
            .write(&code.message_of(scalars)?)
    })
}

/// The reverse. SKR_ERR_ARGUMENT for an element outside its subspace.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_message_to_scalars(
    code: *const skr_gx,
    message: *const u8,
    message_len: size_t,
    scalars: *mut u8,
    scalars_len: size_t,
) -> skr_status {
    guard(|| {
        let skr_gx { sizes, code } = handle(code, "code")?;
        let message = exact_input((message, message_len), sizes.message, "message")?;
        Output::exact((scalars, scalars_len), sizes.scalars, "scalars")?
            .write(&code.scalars_of(message)?)
    })
}

/// Writes the codeword of a message. SKR_ERR_ARGUMENT for an element outside its subspace.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_encode(
    code: *const skr_gx,
    message: *const u8,
    message_len: size_t,
    codeword: *mut u8,
    codeword_len: size_t,
) -> skr_status {
    guard(|| {
        let skr_gx { sizes, code } = handle(code, "code")?;
        let message = exact_input((message, message_len), sizes.message, "message")?;
        Output::exact((codeword, codeword_len), sizes.word, "codeword")?
            .write(&code.codeword_of(message)?)
    })
}
