//! Naming a stack's field.

use libc::size_t;

use crate::error::{Result, ensure};
use crate::ffi::boundary::pointers::{Slot, bounded_input};
use crate::ffi::boundary::{guard, skr_status};
use crate::field::{Network, identify};
use crate::packet::{MAX_PACKETS, MAX_PAYLOAD_SIZE};

/// The network adds packets by XOR. Coefficients take (n + 7) / 8 bytes, lowest bit first.
pub const SKR_NETWORK_GF2: u32 = 1;
/// The network works in GF(256) modulo 0x11D, as ISA-L does. Coefficients take n bytes.
pub const SKR_NETWORK_GF256_11D: u32 = 2;
/// The network works in GF(256) modulo 0x11B, as the rlnc crate does. Coefficients take n bytes.
pub const SKR_NETWORK_GF256_11B: u32 = 3;
/// A network may also be named by its field's polynomial: any irreducible one of degree 2, 4, 8 or 16.
/// So 0x11D means SKR_NETWORK_GF256_11D. Coefficients and payload symbols are packed lowest bits first,
/// and 16-bit ones are little-endian. This is the only polynomial for GF(4).
pub const SKR_NETWORK_GF4: u32 = 0x7;
/// The usual polynomial for GF(16).
pub const SKR_NETWORK_GF16: u32 = 0x13;
/// The usual polynomial for GF(2^16).
pub const SKR_NETWORK_GF65536: u32 = 0x1100B;

const NUMBERED: [(u32, Network); 3] = [
    (SKR_NETWORK_GF2, Network::GF2),
    (SKR_NETWORK_GF256_11D, Network::GF256_11D),
    (SKR_NETWORK_GF256_11B, Network::GF256_11B),
];

pub(super) fn network_from(name: u32) -> Result<Network> {
    match NUMBERED.into_iter().find(|&(number, _)| number == name) {
        Some((_, network)) => Ok(network),
        None => Network::new(name),
    }
}

pub(super) fn name_of(network: Network) -> u32 {
    NUMBERED.iter().find(|(_, named)| *named == network).map_or(network.polynomial, |named| named.0)
}

/// Names a stack's network from one of its own coded packets. Have the stack encode a generation of
/// random `sources`, which lie one after the other, and pass a packet that is not uncoded. `*network`
/// becomes the SKR_NETWORK_ constant, or the polynomial if there is none. Do this once in a test: with
/// the wrong network, uncoded packets still decode, and coded ones count as corrupt.
///
/// SKR_NEED_MORE if several networks give that packet, and SKR_UNDECODABLE if none does.
/// SKR_ERR_BUFFER for an empty payload, or sources that are not whole payloads. SKR_ERR_LIMIT for more
/// than a generation can have.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_network_identify(
    sources: *const u8,
    sources_len: size_t,
    coefficients: *const u8,
    coefficients_len: size_t,
    payload: *const u8,
    payload_len: size_t,
    network: *mut u32,
) -> skr_status {
    guard(|| {
        let slot = Slot::required(network, "network")?;
        let payload = bounded_input((payload, payload_len), (1, MAX_PAYLOAD_SIZE), "payload")?;
        ensure!(
            payload_len > 0 && sources_len.is_multiple_of(payload_len),
            Buffer,
            "sources_len is {sources_len}; it must be a multiple of payload_len, which is {payload_len}"
        );
        let sources = bounded_input((sources, sources_len), (payload_len, MAX_PACKETS), "sources")?;
        let count = sources_len / payload_len;
        ensure!(
            Network::SYMBOL_BITS.iter().any(|bits| (count * bits).div_ceil(8) == coefficients_len),
            Buffer,
            "coefficients_len is {coefficients_len}, which is not {count} symbols of 1, 2, 4, 8 or 16 bits"
        );
        let coefficients =
            bounded_input((coefficients, coefficients_len), (1, 2 * count), "coefficients")?;
        slot.set(name_of(identify(sources, coefficients, payload)?));
        Ok(())
    })
}
