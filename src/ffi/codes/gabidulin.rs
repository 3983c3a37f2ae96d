//! Interleaved Gabidulin codes.

use libc::size_t;

use super::any_lrs::{AnyCode, CodeMatrix, Sizes, new_code};
use crate::codes::lrs::Parameters;
use crate::error::ensure;
use crate::ffi::algebra::ring::skr_ring;
use crate::ffi::boundary::limits;
use crate::ffi::boundary::pointers::{
    Output, construct, exact_input, free, get, handle, items, optional_input,
};
use crate::ffi::boundary::{guard, skr_status};

/// An interleaved Gabidulin code; depth 1 is a plain one. Immutable, so threads may share it.
///
/// A message is the sum of the dimensions in elements. Row i of its codeword is the polynomial with
/// the next `dimensions[i]` of those as its coefficients, evaluated at the points. A word is its
/// rows, one after the other.
pub struct skr_gabidulin {
    pub(super) sizes: Sizes,
    pub(super) code: Box<dyn AnyCode>,
}

/// Makes a code of `depth` rows with the given dimensions. `points` is `length` elements, or empty
/// for the default points 1, y, y^2, ... Free it with skr_gabidulin_free.
///
/// SKR_ERR_ARGUMENT unless 1 <= each dimension <= length <= m, the points are independent over
/// GF(q), and the ring has no derivation and a twist coprime to m. SKR_ERR_LIMIT for a depth above
/// 65536, or more than 2^22 elements in a word.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_new(
    ring: *const skr_ring,
    length: size_t,
    dimensions: *const size_t,
    depth: size_t,
    points: *const u8,
    points_len: size_t,
    out: *mut *mut skr_gabidulin,
) -> skr_status {
    construct(out, || {
        let ring = &handle(ring, "ring")?.0;
        ring.check_no_derivation()?;
        limits::from_one_to(depth, limits::DEPTH, "depth")?;
        let dimensions = items(dimensions, depth, "dimensions")?;
        let parameters = Parameters::new(length, dimensions, ring.field.degree())?;
        limits::word(depth, length)?;
        let points =
            optional_input((points, points_len), length * ring.field.element_size(), "points")?;
        let (sizes, code) = new_code((&ring.field, ring.twist), parameters, [points, None], false)?;
        Ok(skr_gabidulin { sizes, code })
    })
}

/// Frees a code. Decoders made from it keep working.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_free(code: *mut skr_gabidulin) {
    free(code);
}

/// The bytes in a message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_message_size(code: *const skr_gabidulin) -> size_t {
    get(code, |code| code.sizes.message())
}

/// The bytes in a codeword or a received word.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_word_size(code: *const skr_gabidulin) -> size_t {
    get(code, |code| code.sizes.word())
}

/// The least rank distance between codewords: length - (largest dimension) + 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_distance(code: *const skr_gabidulin) -> size_t {
    get(code, |code| code.sizes.parameters.distance())
}

/// The rank up to which every error is corrected: (distance - 1) / 2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_sure_radius(code: *const skr_gabidulin) -> size_t {
    get(code, |code| code.sizes.parameters.sure_radius())
}

/// The rank t_max up to which a random error is corrected with high probability, and past which
/// none is: the largest t below the distance with t <= the sum of (length - dimension - t).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_max_radius(code: *const skr_gabidulin) -> size_t {
    get(code, |code| code.sizes.parameters.max_radius())
}

/// Writes the code's `length` points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_points(
    code: *const skr_gabidulin,
    points: *mut u8,
    points_len: size_t,
) -> skr_status {
    guard(|| {
        let bytes = handle(code, "code")?.code.points()?;
        Output::exact((points, points_len), bytes.len(), "points")?.write(&bytes)
    })
}

unsafe fn write_matrix(
    kind: CodeMatrix,
    code: *const skr_gabidulin,
    row: usize,
    matrix: (*mut u8, usize),
) -> skr_status {
    guard(|| {
        let skr_gabidulin { sizes, code } = handle(code, "code")?;
        let (n, depth) = (sizes.parameters.length, sizes.parameters.depth());
        ensure!(row < depth, Argument, "row is {row}; it must be below the depth, {depth}");
        let k = sizes.parameters.dimensions[row];
        let rows = if let CodeMatrix::Generator = kind { k } else { n - k };
        Output::exact(matrix, rows * n * sizes.element, "matrix")?.write(&code.matrix(kind, k)?)
    })
}

/// Writes the generator matrix of one interleaved row: `dimensions[row]` rows of `length` elements. Row i
/// is theta^i of the points, and a codeword is the message times this matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_generator_matrix(
    code: *const skr_gabidulin,
    row: size_t,
    matrix: *mut u8,
    matrix_len: size_t,
) -> skr_status {
    write_matrix(CodeMatrix::Generator, code, row, (matrix, matrix_len))
}

/// Writes its parity-check matrix: `length - dimensions[row]` rows of `length` elements, each theta of
/// the one before. The codewords are the words whose dot product with every row is zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_parity_check_matrix(
    code: *const skr_gabidulin,
    row: size_t,
    matrix: *mut u8,
    matrix_len: size_t,
) -> skr_status {
    write_matrix(CodeMatrix::ParityCheck, code, row, (matrix, matrix_len))
}

/// Writes the codeword of a message. The lengths are those that the two size getters give.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_encode(
    code: *const skr_gabidulin,
    message: *const u8,
    message_len: size_t,
    codeword: *mut u8,
    codeword_len: size_t,
) -> skr_status {
    guard(|| {
        let skr_gabidulin { sizes, code } = handle(code, "code")?;
        let message = exact_input((message, message_len), sizes.message(), "message")?;
        Output::exact((codeword, codeword_len), sizes.word(), "codeword")?
            .write(&code.encode(message, false)?)
    })
}
