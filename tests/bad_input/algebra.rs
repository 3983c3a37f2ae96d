//! Fields, polynomials, matrices and shift registers, over GF(3^4), whose elements take four bytes.

use std::ptr::null_mut;

use skewrank::ffi::*;

use crate::call::*;
use crate::support::algebra::{Field, Ring};

pub fn field() -> Field {
    Field::new(3, 4).unwrap()
}

/// Two elements.
pub fn two() -> Argument {
    Checked(vec![1, 0, 0, 0, 0, 1, 0, 0])
}

/// A ring, another handle for the same ring, and another ring.
fn rings() -> [Ring; 3] {
    let twin = Field::with_modulus(3, 0, &field().modulus()).unwrap();
    [field().ring(1), twin.ring(1), field().ring(3)]
}

fn poly() -> Argument {
    new!(skr_poly_free)
}

pub fn fields() -> Names {
    let field = field();
    let (f, modulus) = (|| needed(field.0.0), field.modulus());
    check! { STATELESS;
        skr_field_new(Number(3), Number(4), new!(skr_field_free));
        skr_field_new(Number(2), Number(70), new!(skr_field_free));
        skr_field_new(Number(16), Number(3), new!(skr_field_free));
        skr_field_new_with_modulus(Number(3), Number(0), Checked(modulus.iter().flat_map(|c| c.to_ne_bytes()).collect()), Number(5), new!(skr_field_free));
        skr_field_modulus(f(), Out, Length(5));
        skr_field_add(f(), two(), Length(8), two(), Length(8), Out, Length(8));
        skr_field_sub(f(), two(), Length(8), two(), Length(8), Out, Length(8));
        skr_field_mul(f(), two(), Length(8), two(), Length(8), Out, Length(8));
        skr_field_invert(f(), two(), Length(8), Out, Length(8));
        skr_field_frobenius_signed(f(), Free(7), two(), Length(8), Out, Length(8));
        skr_field_rank(f(), two(), Length(8), Number(2), Out);
        skr_field_random(f(), Free(1), Out, Length(8));
        skr_ring_new(f(), Number(1), new!(skr_ring_free));
        skr_ring_new_with_derivation(f(), Number(1), Checked(field.one()), Length(4), new!(skr_ring_free));
        skr_field_trace(f(), two(), Length(8), Out, Length(2));
        skr_field_norm(f(), two(), Length(8), Out, Length(2));
    }
}

pub fn polynomials() -> Names {
    let rings = rings();
    let [own, same, other] = rings.each_ref().map(|ring| ring.poly(&field().one().repeat(3)));
    let (r, a, b) = (|| needed(rings[0].handle.0), || needed(own.0), || of_ring(same.0, other.0));
    check! { STATELESS;
        skr_poly_new(r(), two(), Length(8), poly());
        skr_poly_coefficients(a(), Out, Capacity);
        skr_poly_add(a(), b(), poly());
        skr_poly_sub(a(), b(), poly());
        skr_poly_mul(a(), b(), poly());
        skr_poly_right_divide(a(), b(), poly(), poly());
        skr_poly_left_divide(a(), b(), poly(), poly());
        skr_poly_right_gcd(a(), b(), poly());
        skr_poly_left_lcm(a(), b(), poly());
        skr_poly_left_gcd(a(), b(), poly());
        skr_poly_right_lcm(a(), b(), poly());
        skr_poly_right_extended_gcd(a(), b(), poly(), poly(), poly());
        skr_poly_left_extended_gcd(a(), b(), poly(), poly(), poly());
        skr_poly_evaluate(a(), two(), Length(8), Out, Length(8));
        skr_poly_annihilator(r(), two(), Length(8), poly());
        skr_poly_interpolate(r(), two(), Length(8), two(), Length(8), poly());
    }
}

pub fn matrices_and_shift_registers() -> Names {
    let (rings, one, weights) = (rings(), field().one(), [0i32; 3]);
    let [own, same, other] = rings.each_ref().map(|ring| ring.polys(&vec![one.repeat(3); 3]));
    let mixed = [own.1[0], other.1[1], own.1[2]];
    let diagonal = [vec![one.repeat(3), vec![]], vec![vec![], one]];
    let [matrix, twin_matrix, alien_matrix] = rings.each_ref().map(|ring| ring.matrix(&diagonal));
    let (r, m) = (|| needed(rings[0].handle.0), || needed(matrix.handle.0));
    let (b, shift) = (|| of_ring(same.1[1], other.1[1]), || needed(weights.as_ptr()));
    let (s, g) =
        (|| of_ring(own.1.as_ptr(), mixed.as_ptr()), || of_ring(same.1.as_ptr(), other.1.as_ptr()));
    let (new_matrix, show) = (|| new!(skr_matrix_free), || format!("{:?}", matrix.entries()));
    check! { State { show: &show, ..STATELESS };
        skr_matrix_new(r(), Number(2), Number(2), new_matrix());
        skr_matrix_set(m(), Number(0), Number(0), b());
        skr_matrix_get(m(), Number(0), Number(0), poly());
        skr_matrix_mul(m(), of_ring(twin_matrix.handle.0, alien_matrix.handle.0), new_matrix());
        skr_matrix_reduce(m(), shift(), Length(2));
        skr_matrix_reduce_with_transform(m(), shift(), Length(2), new_matrix());
        skr_matrix_popov(m(), shift(), Length(2));
        skr_matrix_left_kernel(m(), new_matrix());
        skr_matrix_leads(m(), shift(), Length(2), Out, Out, Length(2));
        skr_matrix_is_weak_popov(m(), shift(), Length(2), Out);
        skr_matrix_rank(m(), Out);
        skr_matrix_determinant_degree(m(), shift(), Length(2), Out);
        skr_matrix_orthogonality_defect(m(), shift(), Length(2), Out);
        skr_matrix_walk_step(m(), shift(), Length(2), Number(1));
        skr_matrix_walk(m(), shift(), Length(2), shift(), Length(2));
        skr_shift_register_solve(s(), g(), Number(2), shift(), Number(0), new!(skr_poly_free * 3));
        skr_shift_register_basis(s(), g(), Number(2), shift(), Number(0), new_matrix());
        skr_shift_register_solutions(m(), shift(), Length(2), Number(3), new_matrix());
    }
}

#[test]
fn stray_bits_and_wide_scalars_are_refused() {
    for (q, m, bytes) in [
        (2, 7, &[0x80][..]),
        (2, 65, &[0, 0, 0, 0, 0, 0, 0, 0, 2]),
        (16, 1, &[16]),
        (257, 1, &[1, 1]),
    ] {
        let ring = Field::new(q, m).unwrap().ring(0);
        let status =
            unsafe { skr_poly_new(ring.handle.0, bytes.as_ptr(), bytes.len(), &mut null_mut()) };
        assert_eq!(status, SKR_ERR_ARGUMENT, "GF({q}^{m})");
    }
}

#[test]
fn rings_over_different_moduli_are_different() {
    let [a, b] = [0x11D, 0x11B]
        .map(|base| Field::with_modulus(256, base, &[0, 1]).unwrap().ring(0).poly(&[1]));
    let [c, d] = [[1, 1, 0, 1], [1, 0, 1, 1]]
        .map(|modulus| Field::with_modulus(2, 0, &modulus).unwrap().ring(1).poly(&[1]));
    for (a, b) in [(a, b), (c, d)] {
        assert_eq!(unsafe { skr_poly_mul(a.0, b.0, &mut null_mut()) }, SKR_ERR_ARGUMENT);
    }
}
