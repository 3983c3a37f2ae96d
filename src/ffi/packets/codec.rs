//! The sending side of the packet code.

use std::sync::Arc;

use libc::size_t;

use crate::error::{Error, Kind, Result};
use crate::ffi::boundary::pointers::{Output, construct, free, get, handle};
use crate::ffi::boundary::{guard, skr_status};
use crate::packet::{Codec, Network, Shape};

/// The network adds packets by XOR. Coefficients take (n + 7) / 8 bytes, lowest bit first.
pub const SKR_NETWORK_GF2: u32 = 1;
/// The network works in GF(256) modulo 0x11D, as ISA-L does. Coefficients take n bytes.
pub const SKR_NETWORK_GF256_11D: u32 = 2;
/// The network works in GF(256) modulo 0x11B, as the rlnc crate does. Coefficients take n bytes.
pub const SKR_NETWORK_GF256_11B: u32 = 3;

/// The code for generations of one size. Immutable, so threads may share it.
pub struct skr_codec(pub(super) Arc<Codec>);

fn network_from(constant: u32) -> Result<Network> {
    match constant {
        SKR_NETWORK_GF2 => Ok(Network::Gf2),
        SKR_NETWORK_GF256_11D => Ok(Network::Gf256With11D),
        SKR_NETWORK_GF256_11B => Ok(Network::Gf256With11B),
        _ => Err(Error::new(
            Kind::Argument,
            format!("network is {constant}; it must be one of the SKR_NETWORK_ constants, 1 to 3"),
        )),
    }
}

/// Makes a codec whose generations are n = `data_packets` + `parity_packets` source payloads of
/// `payload_size` bytes. Sender and receiver must use the same four values. Free it with
/// skr_codec_free.
///
/// Let m be the least of 3, 5, 15, 17, 51, 85 and 255 that is at least n. A multiple of m as the
/// payload size wastes nothing.
///
/// SKR_ERR_LIMIT if n is above 255 or the payload above 65536 bytes. SKR_ERR_ARGUMENT for an
/// unknown network, no data packet, a payload below m bytes, or no room for the 12-byte trailer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_new(
    network: u32,
    data_packets: size_t,
    parity_packets: size_t,
    payload_size: size_t,
    out: *mut *mut skr_codec,
) -> skr_status {
    construct(out, || {
        let network = network_from(network)?;
        let shape = Shape::new(data_packets, parity_packets, payload_size)?;
        Ok(skr_codec(Arc::new(Codec::new(network, shape)?)))
    })
}

/// Frees a codec. Receivers made from it keep working.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_free(codec: *mut skr_codec) {
    free(codec);
}

/// The most data bytes that one generation carries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_capacity(codec: *const skr_codec) -> size_t {
    get(codec, |codec| codec.0.shape.capacity())
}

/// The interleaving depth: how many randomly corrupted packets one spare clean packet removes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_depth(codec: *const skr_codec) -> size_t {
    get(codec, |codec| codec.0.shape.depth)
}

/// The length of a packet's coefficient vector, in bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_coefficients_size(codec: *const skr_codec) -> size_t {
    get(codec, |codec| codec.0.coefficients_size())
}

/// Turns up to skr_codec_capacity bytes of data into the n source payloads, one after the other.
/// Hand those to the network coder as its source packets. The first ones hold the data itself.
///
/// SKR_ERR_BUFFER if the data does not fit, or `payloads_len` is not n times the payload size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_encode(
    codec: *const skr_codec,
    data: *const u8,
    data_len: size_t,
    payloads: *mut u8,
    payloads_len: size_t,
) -> skr_status {
    skr_codec_encode_numbered(codec, 0, data, data_len, payloads, payloads_len)
}

/// As skr_codec_encode, for the generation with this number. Only a receiver that was started with
/// the same number accepts it, so stale packets are never taken for the data. The number enters the
/// checksum and takes no room. Number 0 gives the bytes of skr_codec_encode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_encode_numbered(
    codec: *const skr_codec,
    generation: u64,
    data: *const u8,
    data_len: size_t,
    payloads: *mut u8,
    payloads_len: size_t,
) -> skr_status {
    guard(|| {
        let codec = &handle(codec, "codec")?.0;
        let size = codec.shape.packets() * codec.shape.payload_size;
        let payloads = Output::exact((payloads, payloads_len), size, "payloads")?;
        codec.check_data_len(data_len)?;
        payloads.fill_from((data, data_len), "data", |data, payloads| {
            codec.encode(generation, data, payloads)
        })
    })
}
