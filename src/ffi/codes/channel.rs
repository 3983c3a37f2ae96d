//! Seeded channels and distances, for simulations.

use libc::size_t;

use super::gabidulin_decoder::shared_side;
use super::mv::{packet_input, skr_mv};
use crate::codes::gabidulin::draw_error;
use crate::ffi::algebra::field::skr_field;
use crate::ffi::boundary::limits;
use crate::ffi::boundary::pointers::{Output, Slot, check_items, handle};
use crate::ffi::boundary::{guard, skr_status};
use crate::field::{Coordinates, Random, with_field};

/// Fills a buffer with uniformly random elements. Here and in the two channels below, the same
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
