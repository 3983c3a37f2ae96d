//! Decoders of Guruswami–Xing codes.

use libc::size_t;

use super::any_gx::AnyGxDecoder;
use super::gx::{GxSizes, skr_gx};
use super::lists::{ListOutput, check_radius, none_within_radius, search};
use crate::ffi::boundary::pointers::*;
use crate::ffi::boundary::{guard, skr_status};

/// A decoder for one code, with its scratch memory. One thread at a time may use it.
pub struct skr_gx_decoder {
    sizes: GxSizes,
    decoder: Box<dyn AnyGxDecoder>,
}

/// Makes a decoder. Free it with skr_gx_decoder_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_decoder_new(
    code: *const skr_gx,
    out: *mut *mut skr_gx_decoder,
) -> skr_status {
    construct(out, || {
        let skr_gx { sizes, code } = handle(code, "code")?;
        Ok(skr_gx_decoder { sizes: sizes.clone(), decoder: code.decoder()? })
    })
}

/// Frees a decoder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_decoder_free(decoder: *mut skr_gx_decoder) {
    free(decoder);
}

/// Writes the message of the codeword nearest to the received word, and sets `*error_rank`, which may
/// be NULL, to its distance. That codeword is always within skr_gx_max_radius, and nearer than every
/// other. Anything else is SKR_UNDECODABLE, and then the next two calls say more.
///
/// There is no checksum: an error past the radius may give another message with SKR_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_decode(
    decoder: *mut skr_gx_decoder,
    received: *const u8,
    received_len: size_t,
    message: *mut u8,
    message_len: size_t,
    error_rank: *mut size_t,
) -> skr_status {
    guard(|| {
        let skr_gx_decoder { sizes, decoder } = handle_mut(decoder, "decoder")?;
        let received = exact_input((received, received_len), sizes.word, "received")?;
        let output = Output::exact((message, message_len), sizes.message, "message")?;
        let (message, rank) = decoder.nearest(received)?;
        output.write(&message)?;
        Slot::optional(error_rank).set(rank);
        Ok(())
    })
}

/// Finds, with no search, an affine space that holds every message whose codeword is within `radius`.
/// It may hold others too. Writes 1 + `*space_dimension` messages: the space is the first of them plus
/// any combination of the rest, with scalars as factors. Room for 1 + dimension * m is always enough.
///
/// SKR_UNDECODABLE if it is empty. SKR_ERR_ARGUMENT for a radius above length - dimension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_candidates(
    decoder: *mut skr_gx_decoder,
    received: *const u8,
    received_len: size_t,
    radius: size_t,
    space: *mut u8,
    space_capacity: size_t,
    space_dimension: *mut size_t,
) -> skr_status {
    guard(|| {
        let skr_gx_decoder { sizes, decoder } = handle(decoder, "decoder")?;
        let received = exact_input((received, received_len), sizes.word, "received")?;
        let output = Output::new(space, space_capacity, "space")?;
        let slot = Slot::required(space_dimension, "space_dimension")?;
        check_radius(radius, &sizes.parameters)?;
        let bytes = decoder.space(received, radius)?;
        let dimension =
            (bytes.len() / sizes.message).checked_sub(1).ok_or_else(none_within_radius)?;
        output.write(&bytes)?;
        slot.set(dimension);
        Ok(())
    })
}

/// Searches that space, whose q^space_dimension messages are the candidates. Otherwise it is as
/// skr_gabidulin_list_decode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_gx_list_decode(
    decoder: *mut skr_gx_decoder,
    received: *const u8,
    received_len: size_t,
    radius: size_t,
    max_candidates: u64,
    list: *mut u8,
    list_capacity: size_t,
    count: *mut size_t,
) -> skr_status {
    guard(|| {
        let skr_gx_decoder { sizes, decoder } = handle(decoder, "decoder")?;
        let received = exact_input((received, received_len), sizes.word, "received")?;
        let output = ListOutput::new(list, list_capacity, count)?;
        output
            .write_list(decoder.list(received, search(radius, max_candidates, &sizes.parameters)?)?)
    })
}
