//! Seeded channels and distances, for simulations.

use libc::size_t;

use super::gabidulin_decoder::shared_side;
use super::lrs::skr_lrs;
use super::mv::{packet_input, skr_mv};
use crate::codes::lrs::draw_error;
use crate::ffi::algebra::field::skr_field;
use crate::ffi::boundary::limits;
use crate::ffi::boundary::pointers::{Output, Slot, check_items, exact_input, handle, items};
use crate::ffi::boundary::{guard, skr_status};
use crate::field::{Coordinates, Random, with_field};

/// Fills a buffer with uniformly random elements. Here and in the channels below, the same
/// arguments give the same bytes on every platform and in every release. Use a new seed for each
/// draw; consecutive seeds are fine. None of this is fit for cryptography.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_field_random(
    field: *const skr_field,
    seed: u64,
    out: *mut u8,
    out_len: size_t,
) -> skr_status {
    guard(|| {
        let (field, out) = (&handle(field, "field")?.0, Output::new(out, out_len, "out")?);
        let count = check_items(out_len, (field.element_size(), limits::ELEMENTS), "out")?;
        out.write(&with_field!(field, |field| field
            .write(&Random::new(seed).elements(&**field, count)?)?))
    })
}

/// Writes an error of `depth` rows of `length` elements, uniform among those of exactly this rank
/// in one of the SKR_ERRORS_ models. Add it to a codeword with skr_field_add.
///
/// SKR_ERR_ARGUMENT if there is no such error. The limits are those of skr_gabidulin_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_channel_rank_error(
    field: *const skr_field,
    seed: u64,
    error_model: u32,
    depth: size_t,
    length: size_t,
    rank: size_t,
    error: *mut u8,
    error_len: size_t,
) -> skr_status {
    guard(|| {
        let (field, shared) = (&handle(field, "field")?.0, shared_side(error_model)?);
        limits::from_one_to(depth, limits::DEPTH, "depth")?;
        limits::from_one_to(length, limits::ELEMENTS, "length")?;
        limits::word(depth, length)?;
        let error =
            Output::exact((error, error_len), depth * length * field.element_size(), "error")?;
        error.write(&with_field!(field, |field| {
            field.write(&draw_error(
                &**field,
                &mut Random::new(seed),
                shared,
                (depth, length),
                rank,
            )?)?
        }))
    })
}

/// Writes a word of a linearized Reed-Solomon code's size, uniform among those of exactly this sum-rank
/// weight in one of the SKR_ERRORS_ models.
///
/// SKR_ERR_ARGUMENT if there is no such word. SKR_ERR_LIMIT if the weight times the blocks is above 2^22.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_channel_sum_rank_error(
    code: *const skr_lrs,
    seed: u64,
    error_model: u32,
    weight: size_t,
    error: *mut u8,
    error_len: size_t,
) -> skr_status {
    guard(|| {
        let (skr_lrs { sizes, code }, shared) = (handle(code, "code")?, shared_side(error_model)?);
        Output::exact((error, error_len), sizes.word(), "error")?
            .write(&code.draw_error(seed, shared, weight)?)
    })
}

/// The operator channel on each shot of what skr_lrs_encode_packets wrote. Shot b loses exactly `lost[b]`
/// dimensions, gets exactly `injected[b]` from outside, and is mixed. Writes a basis of each result in turn, as
/// skr_lrs_decode_packets takes them, and sets `*received_len` and each `packet_counts[b]`.
///
/// SKR_ERR_ARGUMENT if there are not that many dimensions to lose or to inject. SKR_ERR_BUFFER unless `shots` is
/// the number of blocks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_channel_shots(
    code: *const skr_lrs,
    seed: u64,
    sent: *const u8,
    sent_len: size_t,
    lost: *const size_t,
    injected: *const size_t,
    shots: size_t,
    received: *mut u8,
    received_capacity: size_t,
    received_len: *mut size_t,
    packet_counts: *mut size_t,
) -> skr_status {
    guard(|| {
        let skr_lrs { sizes, code } = handle(code, "code")?;
        let sent = exact_input((sent, sent_len), sizes.packets(&sizes.parameters.blocks), "sent")?;
        sizes.check_blocks(shots, "shots")?;
        let (lost, injected) = (items(lost, shots, "lost")?, items(injected, shots, "injected")?);
        let received = Output::new(received, received_capacity, "received")?;
        let received_len = Slot::required(received_len, "received_len")?;
        let packet_counts = Slot::array(packet_counts, shots, "packet_counts")?;
        let (bytes, counts) = code.transmit(seed, sent, [&lost, &injected], &received)?;
        received.write(&bytes)?;
        received_len.set(bytes.len());
        packet_counts.set_all(counts);
        Ok(())
    })
}

/// The operator channel, for packets of a Mahdavifar-Vardy code. Of the space that the sent packets
/// span, it loses exactly `lost` dimensions, injects exactly `injected` from outside it, and mixes.
/// Writes a basis of the result, one packet for each dimension, and sets `*received_len`.
///
/// SKR_ERR_ARGUMENT if there are not that many dimensions to lose or to inject.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_channel_operator(
    code: *const skr_mv,
    seed: u64,
    sent: *const u8,
    sent_len: size_t,
    lost: size_t,
    injected: size_t,
    received: *mut u8,
    received_capacity: size_t,
    received_len: *mut size_t,
) -> skr_status {
    guard(|| {
        let code = &**handle(code, "code")?.code;
        let received = Output::new(received, received_capacity, "received")?;
        let received_len = Slot::required(received_len, "received_len")?;
        let sent = packet_input(code, (sent, sent_len), "sent")?;
        let bytes = code.transmit(seed, sent, [lost, injected], &received)?;
        received.write(&bytes)?;
        received_len.set(bytes.len());
        Ok(())
    })
}

/// Sets `*distance` to dim(A + B) - dim(A intersected with B), for the spaces that two lists of the
/// code's packets span. Across the operator channel that is lost + injected.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_mv_subspace_distance(
    code: *const skr_mv,
    a: *const u8,
    a_len: size_t,
    b: *const u8,
    b_len: size_t,
    distance: *mut size_t,
) -> skr_status {
    guard(|| {
        let (code, distance) =
            (&**handle(code, "code")?.code, Slot::required(distance, "distance")?);
        let (a, b) = (packet_input(code, (a, a_len), "a")?, packet_input(code, (b, b_len), "b")?);
        distance.set(code.distance(a, b)?);
        Ok(())
    })
}
