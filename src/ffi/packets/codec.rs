//! The sending side of the packet code.

use libc::size_t;

use super::network::{name_of, network_from};
use crate::ffi::boundary::pointers::{Output, construct, free, get, handle};
use crate::ffi::boundary::{guard, skr_status};
use crate::memory::Shared;
use crate::packet::{Codec, Degree, Sizes};

/// The code for generations of one size. Immutable, so threads may share it.
pub struct skr_codec(pub(super) Shared<Codec>);

/// Makes a codec whose generations are n = `data_packets` + `parity_packets` source payloads of
/// `payload_size` bytes. Sender and receiver must use the same four values. Free it with
/// skr_codec_free.
///
/// A payload is cut into elements of m bytes, the codec's degree, and a multiple of m wastes nothing.
/// Up to 255 packets, m is the least of 3, 5, 15, 17, 51, 85 and 255 that is at least n. Above that it
/// is the best fit of skr_codec_new_with_degree. In GF(2^16), n counts twice here, and an element takes
/// 2m bytes.
///
/// SKR_ERR_LIMIT if n is above 1024 (512 in GF(2^16)), the payload above 65536 bytes, or the data of a
/// generation above 2^24 - 1. SKR_ERR_ARGUMENT for an unknown network, no data packet, a payload
/// smaller than an element or of half a 16-bit word, or no room for the 12-byte trailer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_new(
    network: u32,
    data_packets: size_t,
    parity_packets: size_t,
    payload_size: size_t,
    out: *mut *mut skr_codec,
) -> skr_status {
    new_codec(network, Sizes { data_packets, parity_packets, payload_size }, Degree::Default, out)
}

/// As skr_codec_new, with a choice of the degree m. Sender and receiver must use the same. It must be
/// at least n, or 2n in GF(2^16), and one of 3, 5, 15, 17, 45, 51, 75, 85, 135, 153, 225, 255, 289,
/// 375, 405, 425, 459, 675, 765, 867, 1125, 1215, 1275, 1377, 1445, 1875 and 2025. With no parity it may also be 1,
/// which wastes no byte.
///
/// A `degree` of 0 picks the best fit, by a rule that will not change: the least whose elements cover
/// 90% of the payload, or else the one that covers most.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_new_with_degree(
    network: u32,
    data_packets: size_t,
    parity_packets: size_t,
    payload_size: size_t,
    degree: size_t,
    out: *mut *mut skr_codec,
) -> skr_status {
    let degree = if degree == 0 { Degree::BestFit } else { Degree::Exactly(degree) };
    new_codec(network, Sizes { data_packets, parity_packets, payload_size }, degree, out)
}

pub(super) unsafe fn new_codec(
    network: u32,
    sizes: Sizes,
    degree: Degree,
    out: *mut *mut skr_codec,
) -> skr_status {
    construct(out, || {
        Ok(skr_codec(Shared::new(Codec::new(network_from(network)?, sizes, degree)?)?))
    })
}

/// Frees a codec. Receivers made from it keep working.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_free(codec: *mut skr_codec) {
    free(codec);
}

/// The network: its SKR_NETWORK_ constant, or its polynomial if it has no constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_network(codec: *const skr_codec) -> u32 {
    get(codec, |codec| name_of(codec.0.network))
}

/// The data packets of a generation, k.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_data_packets(codec: *const skr_codec) -> size_t {
    get(codec, |codec| codec.0.shape.sizes.data_packets)
}

/// The parity packets of a generation, r. It has n = k + r source payloads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_parity_packets(codec: *const skr_codec) -> size_t {
    get(codec, |codec| codec.0.shape.sizes.parity_packets)
}

/// The bytes in a payload, its guard included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_payload_size(codec: *const skr_codec) -> size_t {
    get(codec, |codec| codec.0.shape.sizes.payload_size)
}

/// The most data bytes that one generation carries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_capacity(codec: *const skr_codec) -> size_t {
    get(codec, |codec| codec.0.shape.capacity())
}

/// The degree m: the bytes in an element, or in GF(2^16) the 16-bit words.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_degree(codec: *const skr_codec) -> size_t {
    get(codec, |codec| codec.0.shape.degree)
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
/// Give each generation a number of its own, and send that in your header. Only a receiver that was
/// started on the same number accepts the generation, so late packets of an earlier one are never
/// taken for the data. The number enters the checksum, and takes no room in the payloads.
///
/// SKR_ERR_BUFFER if the data does not fit, or `payloads_len` is not n times the payload size.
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
        let payloads = Output::exact((payloads, payloads_len), codec.payloads_size(), "payloads")?;
        let scratch = &mut codec.prepare_encoding(data_len)?;
        payloads.fill_from((data, data_len), "data", |data, payloads| {
            codec.encode(generation, data, payloads, scratch)
        })
    })
}
