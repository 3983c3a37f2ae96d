//! The four codes and their channels.

use skewrank::ffi::*;

use crate::algebra::{field, two};
use crate::call::*;
use crate::support::algebra::written;
use crate::support::codes::{Gabidulin, MODELS, Mv};
use crate::support::gx::Gx;
use crate::support::lrs::Lrs;

pub fn gabidulin() -> Names {
    let (field, ring, dimensions) = (field(), field().ring(1), [2usize]);
    let code = Gabidulin::new(&ring, 4, &dimensions, &[]).unwrap();
    let (decoder, points) = (code.decoder(MODELS[0]), field.rank_error(1, 1, (1, 4), 4));
    let (f, r, c) = (|| needed(field.0.0), || needed(ring.handle.0), || needed(code.0.0));
    let word = || Checked(code.encode(&field.random(1, 2)));
    check! { STATELESS;
        skr_gabidulin_new(r(), Number(4), needed(dimensions.as_ptr()), Number(1), Checked(points), Length(16), new!(skr_gabidulin_free));
        skr_gabidulin_points(c(), Out, Length(16));
        skr_gabidulin_encode(c(), two(), Length(8), Out, Length(16));
        skr_gabidulin_decoder_new(c(), Number(1), new!(skr_gabidulin_decoder_free));
        skr_gabidulin_decode(needed(decoder.handle.0), word(), Length(16), Out, Length(8), OptionalOut);
        skr_gabidulin_decode_erasures(needed(decoder.handle.0), word(), Length(16), Checked(field.one()), Length(4), Checked(vec![1; 4]), Length(4), Out, Length(8), OptionalOut);
        skr_gabidulin_generator_matrix(c(), Number(0), Out, Length(32));
        skr_gabidulin_parity_check_matrix(c(), Number(0), Out, Length(32));
        skr_gabidulin_list_decode(needed(decoder.handle.0), word(), Length(16), Number(2), Free(9), Out, Capacity, Out);
        skr_gabidulin_list_cost(needed(decoder.handle.0), word(), Length(16), Number(2), Out);
        skr_channel_rank_error(f(), Free(1), Number(1), Number(1), Number(2), Number(1), Out, Length(8));
    }
}

pub fn sum_rank() -> Names {
    let (field, ring, dimensions) = (field(), field().ring(1), [2usize]);
    let (blocks, none, ones) = ([2usize, 2], [0usize; 2], [1usize, 0]);
    let code = Lrs::new(&ring, &blocks, &[1], [&[], &[]]).unwrap();
    let (decoder, [representatives, points]) = (code.decoder(MODELS[0]), code.choices(4));
    let (r, c, d) =
        (|| needed(ring.handle.0), || needed(code.handle.0), || needed(decoder.handle.0));
    let (word, shots) =
        (|| Checked(code.encode(&field.one())), || Checked(code.packets(&field.one())));
    check! { STATELESS;
        skr_lrs_new(r(), needed(blocks.as_ptr()), Number(2), needed(dimensions.as_ptr()), Number(1), Checked(representatives), Length(8), Checked(points), Length(16), new!(skr_lrs_free));
        skr_lrs_max_injected(c(), Free(0), Out);
        skr_lrs_points(c(), Out, Length(16));
        skr_lrs_representatives(c(), Out, Length(8));
        skr_lrs_encode(c(), Checked(field.one()), Length(4), Out, Length(16));
        skr_lrs_encode_packets(c(), Checked(field.one()), Length(4), Out, Length(24));
        skr_lrs_weight(c(), Number(1), word(), Length(16), Out);
        skr_lrs_decoder_new(c(), Number(1), new!(skr_lrs_decoder_free));
        skr_lrs_decode(d(), word(), Length(16), Out, Length(4), OptionalOut);
        skr_lrs_decode_erasures(d(), word(), Length(16), Checked(field.one()), Length(4), needed(ones.as_ptr()), Checked(vec![1; 2]), Length(2), needed(ones.as_ptr()), Length(2), Out, Length(4), OptionalOut);
        skr_lrs_decode_packets(d(), shots(), Length(24), needed(blocks.as_ptr()), Length(2), Out, Length(4), OptionalOut);
        skr_channel_sum_rank_error(c(), Free(1), Number(1), Number(2), Out, Length(16));
        skr_channel_shots(c(), Free(1), shots(), Length(24), needed(none.as_ptr()), needed(ones.as_ptr()), Length(2), Out, Capacity, Out, Out);
    }
}

pub fn guruswami_xing() -> Names {
    let field = field();
    let code = Gx::new(&field, [2, 1, 2], Some((2, 1, &[]))).unwrap();
    let (f, c, d) = (|| needed(field.0.0), || needed(code.handle.0), || needed(code.decoder.0));
    let in_subspace = code.message(&[1, 2]);
    let word = || Checked(code.encode(&in_subspace).unwrap());
    check! { STATELESS;
        skr_gx_new(f(), Number(2), Number(1), Number(2), new!(skr_gx_free));
        skr_gx_new_with_subspaces(f(), Number(2), Number(1), Number(2), Number(2), Free(1), two(), Length(8), new!(skr_gx_free));
        skr_gx_points(c(), Out, Length(8));
        skr_gx_subspaces(c(), Out, Length(8));
        skr_gx_message_from_scalars(c(), Checked(vec![1, 2]), Length(2), Out, Length(4));
        skr_gx_message_to_scalars(c(), Checked(in_subspace.clone()), Length(4), Out, Length(2));
        skr_gx_encode(c(), Checked(in_subspace.clone()), Length(4), Out, Length(8));
        skr_gx_decoder_new(c(), new!(skr_gx_decoder_free));
        skr_gx_decode(d(), word(), Length(8), Out, Length(4), OptionalOut);
        skr_gx_candidates(d(), word(), Length(8), Number(1), Out, Capacity, Out);
        skr_gx_list_decode(d(), word(), Length(8), Number(1), Free(9), Out, Capacity, Out);
    }
}

pub fn mahdavifar_vardy() -> Names {
    let (field, ring, alien) = (field(), field().ring(1), field().ring(3));
    let code = Mv::new(&field, 2, 2, 2, &[]).unwrap();
    let normal = written(4, |out, len| unsafe { skr_mv_normal_element(code.handle.0, out, len) });
    // Y − (2 + x), which has a root.
    let with_root = ring.polys(&[vec![1, 0, 0, 0, 2, 0, 0, 0], field.one(), vec![]]);
    let foreign = alien.poly(&field.one());
    let mixed = [with_root.1[0], foreign.0, with_root.1[2]];
    let (f, r, c) = (|| needed(field.0.0), || needed(ring.handle.0), || needed(code.handle.0));
    let packets = || Checked(code.encode(&[1, 2]));
    check! { STATELESS;
        skr_mv_new(f(), Number(2), Number(2), Number(2), Checked(normal), Length(4), new!(skr_mv_free));
        skr_mv_normal_element(c(), Out, Length(4));
        skr_mv_max_injected(c(), Free(0), Out);
        skr_mv_encode(c(), Checked(vec![1, 2]), Length(2), Out, Length(20));
        skr_mv_decoder_new(c(), new!(skr_mv_decoder_free));
        skr_mv_decode(needed(code.decoder.0), packets(), Length(20), Out, Capacity, Out);
        skr_mv_interpolate(r(), Checked(field.one().repeat(3)), Length(12), Number(2), Number(2), Number(0), new!(skr_poly_free * 3));
        skr_mv_find_roots(of_ring(with_root.1.as_ptr(), mixed.as_ptr()), Number(2), Number(2), Out, Capacity, Out);
        skr_mv_subspace_distance(c(), packets(), Length(20), packets(), Length(20), Out);
        skr_channel_operator(c(), Free(1), packets(), Length(20), Number(1), Number(1), Out, Capacity, Out);
    }
}
