//! Coded packets, at a source and at a relay.

use libc::size_t;

use super::codec::skr_codec;
use super::receiver::{AnyReceiver, either, skr_receiver};
use crate::error::ensure;
use crate::ffi::boundary::pointers::{Output, exact_input, get, handle, handle_mut, in_place};
use crate::ffi::boundary::{guard, skr_status};
use crate::kernel::Rows;

/// Writes a coefficient vector whose first `count` symbols are drawn from the seed, and whose others are
/// zero. It is never all zeros, and the rule is frozen, so a packet can carry the seed in its place.
///
/// SKR_ERR_ARGUMENT unless `count` is from 1 to n. SKR_ERR_BUFFER unless the length is
/// skr_codec_coefficients_size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_draw_coefficients(
    codec: *const skr_codec,
    seed: u64,
    count: size_t,
    coefficients: *mut u8,
    coefficients_len: size_t,
) -> skr_status {
    guard(|| {
        let codec = &handle(codec, "codec")?.0;
        let (size, n) = (codec.coefficients_size(), codec.shape.sizes.packets());
        let coefficients = Output::exact((coefficients, coefficients_len), size, "coefficients")?;
        ensure!((1..=n).contains(&count), Argument, "count is {count}; it must be from 1 to {n}");
        coefficients.fill(|coefficients| codec.draw(seed, count, coefficients));
        Ok(())
    })
}

/// Writes the combination of the n source payloads that has these coefficients, in the network's field. A
/// payload whose coefficient is zero is not read, so datagrams can be combined before their generation is
/// full. It allocates nothing, unless the output overlaps an input.
///
/// SKR_ERR_BUFFER unless the lengths are n times the payload size, skr_codec_coefficients_size and the
/// payload size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_combine(
    codec: *const skr_codec,
    payloads: *const u8,
    payloads_len: size_t,
    coefficients: *const u8,
    coefficients_len: size_t,
    payload: *mut u8,
    payload_len: size_t,
) -> skr_status {
    guard(|| {
        let codec = &handle(codec, "codec")?.0;
        let (n, size) = (codec.shape.sizes.packets(), codec.shape.sizes.payload_size);
        let inputs = [
            exact_input((payloads, payloads_len), n * size, "payloads")?,
            exact_input(
                (coefficients, coefficients_len),
                codec.coefficients_size(),
                "coefficients",
            )?,
        ];
        Output::exact((payload, payload_len), size, "payload")?.fill_reading(&inputs, |payload| {
            codec.combine_as_sent(payload, inputs[1], Rows::packed(inputs[0], n, size));
        })
    })
}

/// The dimensions that skr_receiver_recode draws from, 0 to n. They are those of the packets that passed
/// the guard or that skr_codec_mend_packet would mend, and of confirmed datagrams. Once the generation is
/// decoded, or no datagram is missing, they are all n. Until then, a relay that has sent so many packets
/// can wait.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_sure_rank(receiver: *const skr_receiver) -> size_t {
    // This getter mends packets, so a panic must be caught.
    let mut rank = 0;
    guard(|| {
        rank = get(receiver, |receiver| either!(&receiver.0, sure_rank()));
        Ok(())
    });
    rank
}

/// For a relay: writes a packet that is a non-zero combination of those dimensions, drawn from the seed. Use a
/// new seed for each packet. It does not decode, so also call skr_receiver_decode or
/// skr_receiver_next_datagram as packets come.
///
/// SKR_NEED_MORE if the sure rank is 0. SKR_ERR_BUFFER unless the lengths are skr_codec_coefficients_size and
/// the payload size. SKR_ERR_ARGUMENT for buffers that overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_recode(
    receiver: *mut skr_receiver,
    seed: u64,
    coefficients: *mut u8,
    coefficients_len: size_t,
    payload: *mut u8,
    payload_len: size_t,
) -> skr_status {
    guard(|| {
        let receiver = &mut handle_mut(receiver, "receiver")?.0;
        let shape = &receiver.store().codec.shape;
        let packet = in_place(
            [(coefficients, coefficients_len), (payload, payload_len)],
            [shape.coefficients_size, shape.sizes.payload_size],
            ["coefficients", "payload"],
        )?;
        either!(receiver, recode(seed, packet))
    })
}
