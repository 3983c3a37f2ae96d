//! Calls the library as a foreign client would: through what bindgen reads in the committed header.

// Links the library, without using any of its Rust declarations.
extern crate skewrank;

#[allow(non_camel_case_types, dead_code)]
mod header {
    include!(concat!(env!("OUT_DIR"), "/header.rs"));
}

use header::*;
use std::ffi::CStr;
use std::ptr::null_mut;

#[test]
fn a_client_of_the_header_repairs_a_generation() {
    let data = b"through the header";
    let (mut codec, mut receiver) = (null_mut(), null_mut());
    let (mut payloads, mut decoded) = ([0; 5 * 20], [0; 64]);
    let (mut len, mut lost, mut corrupt) = (0, 0, 0);
    unsafe {
        assert_eq!(CStr::from_ptr(skr_version()).to_bytes_with_nul(), SKR_VERSION_STRING);
        assert_eq!(skr_codec_new(SKR_NETWORK_GF2, 3, 2, 20, &mut codec), SKR_OK as i32);
        let out = payloads.as_mut_ptr();
        assert_eq!(skr_codec_encode_numbered(codec, 7, data.as_ptr(), 18, out, 100), 0);
        assert_eq!(skr_receiver_new(codec, &mut receiver), 0);
        assert_eq!(skr_receiver_start(receiver, 7), 0);
        skr_codec_free(codec);

        payloads[3] ^= 0x40;
        for (index, payload) in payloads.chunks(20).enumerate() {
            assert_eq!(skr_receiver_add(receiver, &(1 << index), 1, payload.as_ptr(), 20), 0);
        }
        assert_eq!(skr_receiver_add_source(receiver, 5, payloads.as_ptr(), 20), SKR_ERR_ARGUMENT);
        assert_eq!(skr_receiver_decode(receiver, decoded.as_mut_ptr(), 64, &mut len), 0);
        assert_eq!(skr_receiver_damage(receiver, &mut lost, &mut corrupt), 0);
        skr_receiver_free(receiver);
    }
    assert_eq!((&decoded[..len], lost, corrupt), (&data[..], 1, 1));
}
