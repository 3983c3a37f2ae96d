//! Decoders of interleaved linearized Reed–Solomon codes.

use libc::size_t;

use super::any_lrs::{AnyDecoder, Sizes};
use super::gabidulin_decoder::shared_side;
use super::lrs::skr_lrs;
use crate::codes::lrs::Erased;
use crate::codes::syndromes::Side;
use crate::error::ensure;
use crate::ffi::boundary::pointers::*;
use crate::ffi::boundary::{guard, skr_status};
use crate::memory::with_room;

/// A decoder for one code and error model, with its scratch memory. One thread at a time may use it.
pub struct skr_lrs_decoder {
    sizes: Sizes,
    shared: Side,
    decoder: Box<dyn AnyDecoder>,
    /// Room for the caller's counts.
    erased: Vec<Erased>,
    packets: Vec<usize>,
}

/// Makes a decoder for errors of one of the SKR_ERRORS_ models, which holds within each block. Free it
/// with skr_lrs_decoder_free. SKR_ERR_ARGUMENT for an unknown model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_decoder_new(
    code: *const skr_lrs,
    error_model: u32,
    out: *mut *mut skr_lrs_decoder,
) -> skr_status {
    construct(out, || {
        let (skr_lrs { sizes, code }, shared) = (handle(code, "code")?, shared_side(error_model)?);
        let (decoder, blocks) = (code.decoder(shared)?, sizes.parameters.blocks.len());
        let (erased, packets) = (with_room(blocks)?, with_room(blocks)?);
        Ok(skr_lrs_decoder { sizes: sizes.clone(), shared, decoder, erased, packets })
    })
}

/// Frees a decoder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_decoder_free(decoder: *mut skr_lrs_decoder) {
    free(decoder);
}

/// Writes the message of the codeword nearest to the received word, and sets `*error_weight`, which
/// may be NULL, to its distance. That codeword is always within skr_lrs_max_radius, and nearer than
/// every other. Anything else is SKR_UNDECODABLE.
///
/// There is no checksum: an error past the radius may give another message with SKR_OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_decode(
    decoder: *mut skr_lrs_decoder,
    received: *const u8,
    received_len: size_t,
    message: *mut u8,
    message_len: size_t,
    error_weight: *mut size_t,
) -> skr_status {
    guard(|| {
        let skr_lrs_decoder { sizes, decoder, .. } = handle_mut(decoder, "decoder")?;
        let received = exact_input((received, received_len), sizes.word(), "received")?;
        let output = Output::exact((message, message_len), sizes.message(), "message")?;
        let (message, weight) = decoder.decode(received, &[], &[], &[])?;
        output.write(message).map(|()| Slot::optional(error_weight).set(weight))
    })
}

/// As skr_lrs_decode, when parts of the error are half known. Block b has `value_counts[b]` row erasures and
/// `location_counts[b]` column erasures. `values` and `locations` hold them block after block, each block's as
/// skr_gabidulin_decode_erasures takes them. `*error_weight` does not count them.
///
/// With an error of weight t and e erasures in all, it succeeds whenever 2 t + e < distance. SKR_ERR_BUFFER
/// unless `blocks` is the code's, and the lengths go with the counts. SKR_ERR_LIMIT if a block has more row
/// erasures than the code is long, or more column erasures than the block is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_decode_erasures(
    decoder: *mut skr_lrs_decoder,
    received: *const u8,
    received_len: size_t,
    values: *const u8,
    values_len: size_t,
    value_counts: *const size_t,
    locations: *const u8,
    locations_len: size_t,
    location_counts: *const size_t,
    blocks: size_t,
    message: *mut u8,
    message_len: size_t,
    error_weight: *mut size_t,
) -> skr_status {
    guard(|| {
        let skr_lrs_decoder { sizes, shared, decoder, erased, .. } =
            handle_mut(decoder, "decoder")?;
        let received = exact_input((received, received_len), sizes.word(), "received")?;
        sizes.check_blocks(blocks, "blocks")?;
        let counts = each_item(value_counts, blocks, "value_counts")?.zip(each_item(
            location_counts,
            blocks,
            "location_counts",
        )?);
        let (n, mut totals) = (sizes.parameters.length, [0usize; 2]);
        erased.clear();
        for (block, ((values, locations), &len)) in
            counts.zip(sizes.parameters.blocks.iter()).enumerate()
        {
            ensure!(values <= n, Limit, "value_counts[{block}] is {values}; it may be at most {n}");
            ensure!(
                locations <= len,
                Limit,
                "location_counts[{block}] is {locations}; it may be at most {len}"
            );
            totals = [totals[0].saturating_add(values), totals[1].saturating_add(locations * len)];
            erased.push(Erased { values, locations });
        }
        let [value_size, scalar_size] = sizes.erasures(*shared);
        let values =
            exact_input((values, values_len), totals[0].saturating_mul(value_size), "values")?;
        let locations = exact_input(
            (locations, locations_len),
            totals[1].saturating_mul(scalar_size),
            "locations",
        )?;
        let output = Output::exact((message, message_len), sizes.message(), "message")?;
        let (message, weight) = decoder.decode(received, values, locations, erased)?;
        output.write(message).map(|()| Slot::optional(error_weight).set(weight))
    })
}

/// Writes the message, from packets as they were received: `packet_counts[b]` of each shot b in turn, in any
/// order, dependent or zero. `*distance`, which may be NULL, is the dimensions lost and injected in all shots.
///
/// It succeeds whenever those are fewer than skr_lrs_distance, and with high probability up to
/// skr_lrs_max_injected random ones. Past that it is SKR_UNDECODABLE, or another message whose packets
/// are that near: there is no checksum.
///
/// SKR_ERR_BUFFER unless `shots` is the number of blocks, and `packets_len` goes with the counts.
/// SKR_ERR_ARGUMENT unless the decoder is for SKR_ERRORS_SHARED_LOCATIONS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_lrs_decode_packets(
    decoder: *mut skr_lrs_decoder,
    packets: *const u8,
    packets_len: size_t,
    packet_counts: *const size_t,
    shots: size_t,
    message: *mut u8,
    message_len: size_t,
    distance: *mut size_t,
) -> skr_status {
    guard(|| {
        let skr_lrs_decoder { sizes, shared, decoder, packets: counts, .. } =
            handle_mut(decoder, "decoder")?;
        ensure!(
            *shared == Side::Locators,
            Argument,
            "decoder is for shared values; packets need one for SKR_ERRORS_SHARED_LOCATIONS"
        );
        sizes.check_blocks(shots, "shots")?;
        counts.clear();
        counts.extend(each_item(packet_counts, shots, "packet_counts")?);
        let packets = exact_input((packets, packets_len), sizes.packets(counts), "packets")?;
        let output = Output::exact((message, message_len), sizes.message(), "message")?;
        let (message, found) = decoder.decode_packets(packets, counts)?;
        output.write(message).map(|()| Slot::optional(distance).set(found))
    })
}
