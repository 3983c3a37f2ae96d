//! Interleaved linearized Reed–Solomon codes.

use libc::size_t;

use super::any_lrs::{AnyCode, Sizes, new_code};
use super::gabidulin_decoder::shared_side;
use crate::codes::lrs::Parameters;
use crate::error::{Result, ensure, fixed_error};
use crate::ffi::algebra::ring::skr_ring;
use crate::ffi::boundary::pointers::*;
use crate::ffi::boundary::{guard, limits, skr_status};

/// An interleaved linearized Reed-Solomon code. Immutable, so threads may share it.
///
/// Its positions are cut into blocks, and the weight of a word is the sum of its blocks' ranks. A block
/// has points of its own and a representative a, and there x takes a value v to theta(v) a. Messages and
/// words are laid out as for skr_gabidulin, which is the code with one block and a = 1.
pub struct skr_lrs {
    pub(super) sizes: Sizes,
    pub(super) code: Box<dyn AnyCode>,
}

impl Sizes {
    /// Refuses the count of an array that has an item for each block, unless it is theirs.
    pub(super) fn check_blocks(&self, count: usize, name: &str) -> Result {
        let blocks = self.parameters.blocks.len();
        ensure!(count == blocks, Buffer, "{name} is {count}; the code has {blocks} blocks");
        Ok(())
    }
}

/// Makes a code of `depth` rows with the given dimensions. Its length is the sum of the `block_lengths`.
/// `representatives` is an element for each block, and `points` all points, block by block. Either may be
/// empty, for defaults that never change. Free it with skr_lrs_free.
///
/// SKR_ERR_ARGUMENT unless there are from 1 to q - 1 blocks, each from 1 to m long, the representatives have
/// different norms by skr_field_norm and none is zero, each block's points are independent over GF(q),
/// 1 <= each dimension <= length, and the ring is as for skr_gabidulin_new. The limits are those of that call too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_new(
    ring: *const skr_ring,
    block_lengths: *const size_t,
    blocks: size_t,
    dimensions: *const size_t,
    depth: size_t,
    representatives: *const u8,
    representatives_len: size_t,
    points: *const u8,
    points_len: size_t,
    out: *mut *mut skr_lrs,
) -> skr_status {
    construct(out, || {
        let ring = &handle(ring, "ring")?.0;
        ring.check_no_derivation()?;
        let (q, element) = (ring.field.base().order() as usize, ring.field.element_size());
        ensure!(
            (1..q).contains(&blocks),
            Argument,
            "blocks is {blocks}; each needs a norm of its own, so for q = {q} it must be from 1 to {}",
            q - 1
        );
        limits::from_one_to(depth, limits::DEPTH, "depth")?;
        let (lengths, dimensions) = (
            items(block_lengths, blocks, "block_lengths")?,
            items(dimensions, depth, "dimensions")?,
        );
        let parameters = Parameters::with_blocks(lengths, dimensions, ring.field.degree())?;
        limits::word(depth, parameters.length)?;
        let representatives = optional_input(
            (representatives, representatives_len),
            blocks * element,
            "representatives",
        )?;
        let points = optional_input((points, points_len), parameters.length * element, "points")?;
        let (sizes, code) =
            new_code((&ring.field, ring.twist), parameters, [points, representatives], true)?;
        Ok(skr_lrs { sizes, code })
    })
}

/// Frees a code. Decoders made from it keep working.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_free(code: *mut skr_lrs) {
    free(code);
}

/// The bytes in a message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_message_size(code: *const skr_lrs) -> size_t {
    get(code, |code| code.sizes.message())
}

/// The bytes in a codeword or a received word.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_word_size(code: *const skr_lrs) -> size_t {
    get(code, |code| code.sizes.word())
}

/// The bytes in one packet of this shot: its block's length in scalars, then an element for each row.
/// 0 if there is no such shot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_packet_size(code: *const skr_lrs, shot: size_t) -> size_t {
    get(
        code,
        |code| if shot < code.sizes.parameters.blocks.len() { code.sizes.packet(shot) } else { 0 },
    )
}

/// The bytes in the packets that all shots send.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_packets_size(code: *const skr_lrs) -> size_t {
    get(code, |code| code.sizes.packets(&code.sizes.parameters.blocks))
}

/// The least sum-rank distance between codewords: length - (largest dimension) + 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_distance(code: *const skr_lrs) -> size_t {
    get(code, |code| code.sizes.parameters.distance())
}

/// The weight up to which every error is corrected: (distance - 1) / 2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_sure_radius(code: *const skr_lrs) -> size_t {
    get(code, |code| code.sizes.parameters.sure_radius())
}

/// The weight up to which a random error is corrected with high probability, and past which none is.
/// It is as for skr_gabidulin_max_radius.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_max_radius(code: *const skr_lrs) -> size_t {
    get(code, |code| code.sizes.parameters.max_radius())
}

/// Sets `*injected` to the most random dimensions that skr_lrs_decode_packets removes with high probability,
/// beside so many `lost` in all shots: the sum of (length - dimension - lost) over the rows.
///
/// SKR_UNDECODABLE unless `lost` is below the distance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_max_injected(
    code: *const skr_lrs,
    lost: size_t,
    injected: *mut size_t,
) -> skr_status {
    guard(|| {
        let (code, slot) = (handle(code, "code")?, Slot::required(injected, "injected")?);
        let too_many = fixed_error!(Undecodable, "too much is lost, even with nothing injected");
        slot.set(code.sizes.parameters.max_injected(lost).ok_or(too_many)?);
        Ok(())
    })
}

/// Writes all the code's points, block by block.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_points(
    code: *const skr_lrs,
    points: *mut u8,
    points_len: size_t,
) -> skr_status {
    guard(|| {
        let bytes = handle(code, "code")?.code.points()?;
        Output::exact((points, points_len), bytes.len(), "points")?.write(&bytes)
    })
}

/// Writes each block's representative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_representatives(
    code: *const skr_lrs,
    representatives: *mut u8,
    representatives_len: size_t,
) -> skr_status {
    guard(|| {
        let bytes = handle(code, "code")?.code.representatives()?;
        Output::exact((representatives, representatives_len), bytes.len(), "representatives")?
            .write(&bytes)
    })
}

/// Writes the codeword of a message. The lengths are those that the size getters give.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_encode(
    code: *const skr_lrs,
    message: *const u8,
    message_len: size_t,
    codeword: *mut u8,
    codeword_len: size_t,
) -> skr_status {
    guard(|| {
        let skr_lrs { sizes, code } = handle(code, "code")?;
        let message = exact_input((message, message_len), sizes.message(), "message")?;
        Output::exact((codeword, codeword_len), sizes.word(), "codeword")?
            .write(&code.encode(message, false)?)
    })
}

/// Writes the packets to send, shot after shot. Each block is one shot, and has a packet for each of its
/// positions: a unit vector, then that column of the codeword. `packets_len` is skr_lrs_packets_size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_encode_packets(
    code: *const skr_lrs,
    message: *const u8,
    message_len: size_t,
    packets: *mut u8,
    packets_len: size_t,
) -> skr_status {
    guard(|| {
        let skr_lrs { sizes, code } = handle(code, "code")?;
        let message = exact_input((message, message_len), sizes.message(), "message")?;
        Output::exact((packets, packets_len), sizes.packets(&sizes.parameters.blocks), "packets")?
            .write(&code.encode(message, true)?)
    })
}

/// Sets `*weight` to the sum of the ranks of a word's blocks, in one of the SKR_ERRORS_ models.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_weight(
    code: *const skr_lrs,
    error_model: u32,
    word: *const u8,
    word_len: size_t,
    weight: *mut size_t,
) -> skr_status {
    guard(|| {
        let (skr_lrs { sizes, code }, shared) = (handle(code, "code")?, shared_side(error_model)?);
        let word = exact_input((word, word_len), sizes.word(), "word")?;
        Slot::required(weight, "weight")?.set(code.weight(shared, word)?);
        Ok(())
    })
}
