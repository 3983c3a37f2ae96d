//! Guarded packets.

use libc::size_t;

use super::codec::{new_codec, skr_codec};
use super::receiver::skr_receiver;
use crate::ffi::boundary::pointers::{Slot, get, handle, in_place};
use crate::ffi::boundary::{guard, skr_status};
use crate::packet::{Degree, Sizes};

/// As skr_codec_new, for payloads that start with a guard: check bytes over the packet, its coefficients
/// included, that hold in every combination of packets. A receiver mends most damage with it, and needs no
/// parity for that. Every call that takes a codec takes this one. Both ends must use the same five values.
///
/// The guard has at least `guard_size` of the `payload_size` bytes. With parity, the degree is the best
/// fit of skr_codec_new_with_degree for the rest, and bytes that no element would cover join the guard. With
/// no parity the degree is 1, and the guard is as asked, but for rounding up to a word in GF(2^16).
///
/// SKR_ERR_ARGUMENT, with the sizes that do fit, for a guard that leaves no room for the data or is too
/// small. Two bytes for every 255 or fewer of the coefficients and payload together are always enough.
/// Otherwise it fails as skr_codec_new does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_new_guarded(
    network: u32,
    data_packets: size_t,
    parity_packets: size_t,
    payload_size: size_t,
    guard_size: size_t,
    out: *mut *mut skr_codec,
) -> skr_status {
    let sizes = Sizes { data_packets, parity_packets, payload_size };
    new_codec(network, sizes, Degree::BesideGuard(guard_size), out)
}

/// The bytes at the start of each payload that are its guard; 0 for a codec without one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_guard_size(codec: *const skr_codec) -> size_t {
    get(codec, |codec| codec.0.shape.guard_size)
}

/// For a relay, or a stack that keeps its own decoder: checks one packet, coded or not, and mends it in
/// place. `*wrong_bytes`, which may be NULL, is how many it changed, so 0 for a clean packet. It needs no
/// receiver, and allocates nothing.
///
/// SKR_UNDECODABLE if it cannot, and then the packet is as it was. Of the packets that it cannot put right,
/// fewer than 1 in 1000 come back changed into a wrong one, so the smallest guards only detect. A packet of
/// one repeated byte other than zero is refused too. docs/guards.md says which damage a guard cannot see.
///
/// SKR_ERR_ARGUMENT for a codec without a guard, or for buffers that overlap. SKR_ERR_BUFFER unless the
/// lengths are skr_codec_coefficients_size and the payload size, so pad a short datagram with zeros first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_mend_packet(
    codec: *const skr_codec,
    coefficients: *mut u8,
    coefficients_len: size_t,
    payload: *mut u8,
    payload_len: size_t,
    wrong_bytes: *mut size_t,
) -> skr_status {
    guard(|| {
        let codec = &handle(codec, "codec")?.0;
        codec.guard()?;
        let [coefficients, payload] = in_place(
            [(coefficients, coefficients_len), (payload, payload_len)],
            [codec.coefficients_size(), codec.shape.sizes.payload_size],
            ["coefficients", "payload"],
        )?;
        Slot::optional(wrong_bytes).set(codec.mend_packet(coefficients, payload)?);
        Ok(())
    })
}

/// Says what the guard has made of the packets since the last start, so that a sender can adapt it. Each
/// packet but an exact copy is counted once: as `clean`; as `mended`, alone or with others; as `trapped`, if
/// it became a clean one once corrupt packets were taken out of it; or as `given_up`. A later decode may still
/// mend one of those. `*bytes_mended` is the wrong bytes in the mended ones. Any pointer may be NULL.
///
/// SKR_ERR_ARGUMENT if the receiver's codec has no guard.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_guard_counts(
    receiver: *const skr_receiver,
    clean: *mut size_t,
    mended: *mut size_t,
    trapped: *mut size_t,
    given_up: *mut size_t,
    bytes_mended: *mut size_t,
) -> skr_status {
    guard(|| {
        let store = handle(receiver, "receiver")?.0.store();
        let counts = store.codec.guard().map(|_| store.counts)?;
        Slot::optional(clean).set(counts.clean);
        Slot::optional(mended).set(counts.mended);
        Slot::optional(trapped).set(counts.trapped);
        Slot::optional(given_up).set(counts.given_up);
        Slot::optional(bytes_mended).set(counts.bytes_mended);
        Ok(())
    })
}
