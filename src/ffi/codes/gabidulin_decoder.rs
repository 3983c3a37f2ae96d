//! Decoders of interleaved Gabidulin codes.

use std::ptr::null;

use libc::size_t;

use super::any_lrs::{AnyDecoder, Sizes};
use super::gabidulin::skr_gabidulin;
use super::lists::{ListOutput, check_radius, search};
use crate::codes::lrs::Erased;
use crate::codes::syndromes::Side;
use crate::error::{Result, error};
use crate::ffi::boundary::pointers::*;
use crate::ffi::boundary::{guard, skr_status};

/// The error of every row is its own values times one matrix of scalars, as in a network.
pub const SKR_ERRORS_SHARED_LOCATIONS: u32 = 1;
/// All entries of the error lie in one subspace of the field. At depth 1 the models are the same.
pub const SKR_ERRORS_SHARED_VALUES: u32 = 2;

pub(super) fn shared_side(error_model: u32) -> Result<Side> {
    match error_model {
        SKR_ERRORS_SHARED_LOCATIONS => Ok(Side::Locators),
        SKR_ERRORS_SHARED_VALUES => Ok(Side::Values),
        _ => Err(error!(
            Argument,
            "error_model is {error_model}; it must be one of the SKR_ERRORS_ constants, 1 or 2"
        )),
    }
}

/// A decoder for one code and error model, with its scratch memory. One thread at a time may use it.
pub struct skr_gabidulin_decoder {
    sizes: Sizes,
    shared: Side,
    decoder: Box<dyn AnyDecoder>,
}

/// Makes a decoder for errors of one of the SKR_ERRORS_ models. Free it with
/// skr_gabidulin_decoder_free. SKR_ERR_ARGUMENT for an unknown model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_decoder_new(
    code: *const skr_gabidulin,
    error_model: u32,
    out: *mut *mut skr_gabidulin_decoder,
) -> skr_status {
    construct(out, || {
        let (skr_gabidulin { sizes, code }, shared) =
            (handle(code, "code")?, shared_side(error_model)?);
        Ok(skr_gabidulin_decoder { sizes: sizes.clone(), shared, decoder: code.decoder(shared)? })
    })
}

/// Frees a decoder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_decoder_free(decoder: *mut skr_gabidulin_decoder) {
    free(decoder);
}

/// Writes the message of the codeword nearest to the received word, and sets `*error_rank`, which
/// may be NULL, to its distance. That codeword is always within skr_gabidulin_max_radius, and nearer
/// than every other. Anything else is SKR_UNDECODABLE.
///
/// There is no checksum: an error past the radius may give another message with SKR_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_decode(
    decoder: *mut skr_gabidulin_decoder,
    received: *const u8,
    received_len: size_t,
    message: *mut u8,
    message_len: size_t,
    error_rank: *mut size_t,
) -> skr_status {
    let (none, out) = (null(), message);
    skr_gabidulin_decode_erasures(
        decoder,
        received,
        received_len,
        none,
        0,
        none,
        0,
        out,
        message_len,
        error_rank,
    )
}

/// As skr_gabidulin_decode, when parts of the error are half known. A row erasure is an error value
/// at an unknown location: one element in `values`. A column erasure is a location with an unknown
/// value: `length` scalars in `locations`, such as a unit vector for one unreadable position.
///
/// What the model shares is given once. The other kind is given for every row, the same number for
/// each, and the first row's first. `*error_rank` does not count the erasures.
///
/// With t errors, rho row erasures and gamma column erasures, it succeeds whenever
/// 2 t + rho + gamma < distance. SKR_ERR_LIMIT for more than `length` erasures of one kind.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_decode_erasures(
    decoder: *mut skr_gabidulin_decoder,
    received: *const u8,
    received_len: size_t,
    values: *const u8,
    values_len: size_t,
    locations: *const u8,
    locations_len: size_t,
    message: *mut u8,
    message_len: size_t,
    error_rank: *mut size_t,
) -> skr_status {
    guard(|| {
        let skr_gabidulin_decoder { sizes, shared, decoder } = handle_mut(decoder, "decoder")?;
        let (n, [value_size, scalar_size]) = (sizes.parameters.length, sizes.erasures(*shared));
        let received = exact_input((received, received_len), sizes.word(), "received")?;
        let values = bounded_input((values, values_len), (value_size, n), "values")?;
        let locations =
            bounded_input((locations, locations_len), (n * scalar_size, n), "locations")?;
        let counts = Erased {
            values: values_len / value_size,
            locations: locations_len / (n * scalar_size),
        };
        let output = Output::exact((message, message_len), sizes.message(), "message")?;

        let (message, rank) = decoder.decode(received, values, locations, &[counts])?;
        output.write(message)?;
        Slot::optional(error_rank).set(rank);
        Ok(())
    })
}

/// Writes every message whose codeword is within `radius` of the received word, and sets `*count`. The
/// nearest come first, and those that are equally near in the order of their bytes. An empty list is
/// SKR_UNDECODABLE, with `*count` set to 0.
///
/// Up to skr_gabidulin_max_radius there is mostly one candidate to try. Each rank past it multiplies
/// that by up to q^(m (depth + 1)). The list is no longer than the number of candidates.
///
/// SKR_ERR_LIMIT, before any search, if there are more than `max_candidates`. SKR_ERR_ARGUMENT unless
/// the radius is below the code's distance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_list_decode(
    decoder: *mut skr_gabidulin_decoder,
    received: *const u8,
    received_len: size_t,
    radius: size_t,
    max_candidates: u64,
    list: *mut u8,
    list_capacity: size_t,
    count: *mut size_t,
) -> skr_status {
    guard(|| {
        let skr_gabidulin_decoder { sizes, decoder, .. } = handle_mut(decoder, "decoder")?;
        let received = exact_input((received, received_len), sizes.word(), "received")?;
        let output = ListOutput::new(list, list_capacity, count)?;
        output
            .write_list(decoder.list(received, search(radius, max_candidates, &sizes.parameters)?)?)
    })
}

/// Sets `*candidates` to how many skr_gabidulin_list_decode would try, or to UINT64_MAX if they are more.
/// Each takes less time than skr_gabidulin_decode, and so does this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gabidulin_list_cost(
    decoder: *mut skr_gabidulin_decoder,
    received: *const u8,
    received_len: size_t,
    radius: size_t,
    candidates: *mut u64,
) -> skr_status {
    guard(|| {
        let skr_gabidulin_decoder { sizes, decoder, .. } = handle_mut(decoder, "decoder")?;
        let received = exact_input((received, received_len), sizes.word(), "received")?;
        let slot = Slot::required(candidates, "candidates")?;
        check_radius(radius, &sizes.parameters)?;
        slot.set(decoder.candidates(received, radius)?);
        Ok(())
    })
}
