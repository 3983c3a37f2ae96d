//! Codecs, their advice and headers, and receivers of whole generations.

use std::cell::RefCell;

use skewrank::ffi::*;

use crate::call::*;
use crate::support::combinations::protect;
use crate::support::packets::Codec;

/// One without a guard, and one with.
fn two_codecs() -> [Codec; 2] {
    [
        Codec::new(SKR_NETWORK_GF256_11D, 2, 1, 9).unwrap(),
        Codec::guarded(SKR_NETWORK_GF256_11D, 2, 1, 20, 4).unwrap(),
    ]
}

pub fn codecs() -> Names {
    let ([codec, guarded], [front, back]) = (two_codecs(), protect(&[1, 2], 5).unwrap());
    let payloads = codec.encode(b"data");
    check! { STATELESS;
        skr_parity_needed_on(Number(0x1100B), Number(4), Number(100), Number(1), Number(1), Number(1), Out);
        skr_parity_for_path_on(Number(0x1100B), Number(4), Number(100), Number(1), Number(1), Number(0), Number(0), Number(0), Number(1), Out);
        skr_guard_for_path(Number(2), Number(4), Number(1), Number(100), Number(0), Number(0), Number(0), Number(2), Out);
        skr_codec_new_guarded(Number(1), Number(4), Number(1), Number(100), Number(6), new!(skr_codec_free));
        skr_codec_mend_packet(needed(guarded.handle.0), Raw(vec![0; 3]), Length(3), Raw(vec![0; 20]), Length(20), OptionalOut);
        skr_codec_new(Number(1), Number(4), Number(1), Number(100), new!(skr_codec_free));
        skr_codec_new_with_degree(Number(1), Number(4), Number(1), Number(100), Number(45), new!(skr_codec_free));
        skr_codec_new_with_degree(Number(0x1100B), Number(1), Number(8), Number(180), Number(45), new!(skr_codec_free));
        skr_network_identify(Raw(vec![0x80, 0x93, 1, 1, 2, 2, 3, 3]), Length(8), Raw(vec![2, 0, 0, 0]), Length(4), Raw(vec![0x1D, 0x3B]), Length(2), Out);
        skr_codec_encode_numbered(needed(codec.handle.0), Free(7), Raw(b"sixsix".to_vec()), Length(6), Out, Length(27));
        skr_codec_draw_coefficients(needed(codec.handle.0), Free(7), Number(2), Out, Length(3));
        skr_codec_combine(needed(codec.handle.0), Raw(payloads.clone()), Length(27), Raw(vec![3, 5, 7]), Length(3), Out, Length(9));
        skr_header_protect(Raw(vec![1, 2]), Number(2), Out, Out, Number(5));
        skr_header_recover(Raw(front), Raw(back), Number(5), Out, Number(2));
    }
}

pub fn receivers() -> Names {
    let [codec, guarded] = two_codecs();
    let (payloads, mut receiver) = (codec.encode(b"data"), codec.receiver());
    (0..2).for_each(|index| receiver.add_source(index, &payloads[9 * index..][..9]));
    receiver.decode().unwrap();
    let (unused, counting, receiver) =
        (codec.receiver(), guarded.receiver(), RefCell::new(receiver));
    let rx = || needed(receiver.borrow().handle.0);
    let show = || {
        let mut receiver = receiver.borrow_mut();
        format!("{:?} {:?}", receiver.decode().map(Vec::from), receiver.damage())
    };
    check! { State { show: &show, ..STATELESS };
        skr_receiver_new(needed(guarded.handle.0), new!(skr_receiver_free));
        skr_receiver_guard_counts(needed(counting.handle.0), OptionalOut, OptionalOut, OptionalOut, OptionalOut, OptionalOut);
        skr_receiver_new(needed(codec.handle.0), new!(skr_receiver_free));
        skr_receiver_add(rx(), Raw(vec![0, 0, 1]), Length(3), Raw(payloads[18..].to_vec()), Length(9));
        skr_receiver_add_source(rx(), Number(2), Raw(payloads[18..].to_vec()), Length(9));
        skr_receiver_decode(rx(), Out, Capacity, Out);
        skr_receiver_damage(rx(), OptionalOut, OptionalOut);
        skr_receiver_check_packet(rx(), Raw(vec![0, 0, 1]), Length(3), Raw(payloads[18..].to_vec()), Length(9), Out);
        skr_receiver_recode(rx(), Free(7), Out, Length(3), Out, Length(9));
        skr_receiver_start(needed(unused.handle.0), Free(7));
    }
}
