//! Getters and destructors, which take NULL.

use std::ffi::CStr;
use std::ptr::{null, null_mut};

use skewrank::ffi::*;

use crate::call::Names;

/// Calls each with NULL, and gives the names.
macro_rules! given_null {
    ($($function:ident $(== $expected:literal)?),*) => {
        [$({
            let _result = unsafe { $function(null_mut::<u8>() as _) };
            $(assert_eq!(_result, $expected, stringify!($function));)?
            stringify!($function)
        }),*]
    };
}

pub fn all() -> Names {
    let text = |pointer| unsafe { CStr::from_ptr(pointer) }.to_str().unwrap();
    assert_eq!(text(skr_version()), env!("CARGO_PKG_VERSION"));
    assert_eq!(text(skr_status_name(i32::MIN)), "unknown status");
    assert!(!text(skr_simd_level()).is_empty());
    assert_eq!(unsafe { skr_poly_degree(null()) }, -1);
    assert_eq!(unsafe { skr_lrs_packet_size(null(), 0) }, 0);
    let others = [
        "skr_lrs_packet_size",
        "skr_version",
        "skr_status_name",
        "skr_simd_level",
        "skr_last_error",
        "skr_poly_degree",
    ];
    let given_null = given_null![
        skr_codec_free,
        skr_codec_network == 0,
        skr_codec_data_packets == 0,
        skr_codec_parity_packets == 0,
        skr_codec_payload_size == 0,
        skr_codec_capacity == 0,
        skr_codec_depth == 0,
        skr_codec_guard_size == 0,
        skr_codec_datagram_capacity == 0,
        skr_receiver_missing_datagrams == 0,
        skr_codec_degree == 0,
        skr_receiver_rank == 0,
        skr_receiver_sure_rank == 0,
        skr_receiver_packets_wanted == 0,
        skr_codec_coefficients_size == 0,
        skr_receiver_free,
        skr_sender_free,
        skr_inbox_free,
        skr_field_free,
        skr_field_q == 0,
        skr_field_degree == 0,
        skr_field_scalar_size == 0,
        skr_field_element_size == 0,
        skr_field_base_modulus == 0,
        skr_ring_free,
        skr_poly_free,
        skr_matrix_free,
        skr_matrix_rows == 0,
        skr_matrix_columns == 0,
        skr_gabidulin_free,
        skr_gabidulin_message_size == 0,
        skr_gabidulin_word_size == 0,
        skr_gabidulin_distance == 0,
        skr_gabidulin_sure_radius == 0,
        skr_gabidulin_max_radius == 0,
        skr_gabidulin_decoder_free,
        skr_lrs_free,
        skr_lrs_message_size == 0,
        skr_lrs_word_size == 0,
        skr_lrs_packets_size == 0,
        skr_lrs_distance == 0,
        skr_lrs_sure_radius == 0,
        skr_lrs_max_radius == 0,
        skr_lrs_decoder_free,
        skr_gx_free,
        skr_gx_message_size == 0,
        skr_gx_word_size == 0,
        skr_gx_max_radius == 0,
        skr_gx_decoder_free,
        skr_mv_free,
        skr_mv_packet_size == 0,
        skr_mv_decoder_free
    ];
    [&others[..], &given_null].concat()
}
