//! Normal forms and kernels by their definitions, in rings with a twist and with a derivation.

use rand::Rng;
use rand::rngs::StdRng;
use skewrank::ffi::*;

use crate::support::algebra::{Field, Poly, Ring, Rows, ShiftRegister};
use crate::support::codes::Gabidulin;
use crate::support::{last_error, seeded};

/// Each twisted ring, without a derivation and with one.
fn rings() -> impl Iterator<Item = (Field, Ring, Vec<u8>, u32)> {
    let twisted = [(2, 3, 1), (2, 70, 2), (3, 4, 1), (16, 3, 2), (9, 2, 1)];
    twisted.into_iter().flat_map(|(q, m, twist)| {
        [false, true].map(|derivation| {
            let field = Field::new(q, m).unwrap();
            let mut beta =
                if derivation { field.random(9, 1) } else { vec![0; field.element_size()] };
            beta[0] = beta[0].max(derivation.into());
            let ring = field.ring_with_derivation(twist, &beta);
            (field, ring, beta, twist)
        })
    })
}

fn draw(field: &Field, ring: &Ring, rng: &mut StdRng, most: usize) -> Poly {
    ring.apply(skr_poly_add, &field.random(rng.random(), rng.random_range(0..=most)), &[])
}

fn draw_rows(field: &Field, ring: &Ring, rng: &mut StdRng, [rows, columns]: [usize; 2]) -> Rows {
    (0..rows).map(|_| (0..columns).map(|_| draw(field, ring, rng, 4)).collect()).collect()
}

fn product(ring: &Ring, a: &Rows, b: &Rows) -> Rows {
    ring.new_matrix(|out| unsafe {
        skr_matrix_mul(ring.matrix(a).handle.0, ring.matrix(b).handle.0, out)
    })
    .entries()
}

#[test]
fn products_follow_the_rule_for_x_times_an_element() {
    let rng = &mut seeded(1);
    for (field, ring, beta, twist) in rings() {
        let size = field.element_size();
        let times = |factor: &[u8], poly: &[u8]| {
            field.apply(skr_field_mul, &factor.repeat(poly.len() / size), poly)
        };
        let (a, b) = (field.random(rng.random(), 5), field.random(rng.random(), 4));
        let (mut sum, mut multiple) = (vec![0; 9 * size], [b.clone(), vec![0; 5 * size]].concat());
        for coefficient in a.chunks(size) {
            sum = field.apply(skr_field_add, &sum, &times(coefficient, &multiple));
            let mut conjugate = field.frobenius(twist, &multiple);
            let derivative = times(&beta, &field.apply(skr_field_sub, &conjugate, &multiple));
            conjugate.rotate_right(size);
            multiple = field.apply(skr_field_add, &conjugate, &derivative);
        }
        assert_eq!(ring.apply(skr_poly_mul, &a, &b), ring.apply(skr_poly_add, &sum, &[]));
    }
}

#[test]
fn the_extended_gcds_meet_their_identities_even_with_zeros() {
    let rng = &mut seeded(2);
    for (field, ring, ..) in rings() {
        for _ in 0..20 {
            let [a, b] = [(); 2].map(|()| draw(&field, &ring, rng, 4));
            let mul = |a: &[u8], b: &[u8]| ring.apply(skr_poly_mul, a, b);
            let [gcd, u, v] =
                ring.extended_gcd(skr_poly_right_extended_gcd, &a, &b).try_into().unwrap();
            assert_eq!(gcd, ring.apply(skr_poly_right_gcd, &a, &b));
            assert_eq!(gcd, ring.apply(skr_poly_add, &mul(&u, &a), &mul(&v, &b)));
            let [gcd, u, v] =
                ring.extended_gcd(skr_poly_left_extended_gcd, &a, &b).try_into().unwrap();
            assert_eq!(gcd, ring.apply(skr_poly_left_gcd, &a, &b));
            assert_eq!(gcd, ring.apply(skr_poly_add, &mul(&a, &u), &mul(&b, &v)));
            assert_eq!(
                ring.apply(skr_poly_right_lcm, &a, &b).is_empty(),
                a.is_empty() || b.is_empty()
            );
        }
    }
}

#[test]
fn the_popov_form_meets_its_definition_and_depends_on_the_row_space_alone() {
    let rng = &mut seeded(3);
    for (field, ring, ..) in rings() {
        for steepness in [1, 1, 3, 40, 1 << 28] {
            let [height, rank, width] = [(); 3].map(|()| rng.random_range(1..5));
            let [a, b] =
                [[height, rank], [rank, width]].map(|size| draw_rows(&field, &ring, rng, size));
            let rows = product(&ring, &a, &b);
            let shift: Vec<i32> = (0..width).map(|_| steepness * rng.random_range(-3..4)).collect();
            let (form, leads) = ring.popov(&rows, &shift);

            let pivots: Vec<_> =
                leads.iter().take_while(|lead| lead.0 >= 0).map(|lead| lead.0 as usize).collect();
            assert!(pivots.is_sorted_by(|a, b| a < b) && pivots.len() == ring.matrix(&rows).rank());
            assert!(form[pivots.len()..].iter().flatten().all(Vec::is_empty));
            for (row, &column) in pivots.iter().enumerate() {
                let (pivot, mut others) =
                    (&form[row][column], (0..height).filter(|&other| other != row));
                assert!(
                    pivot.ends_with(&field.one())
                        && others.all(|other| form[other][column].len() < pivot.len())
                );
            }

            // Combinations of the rows, in front of the rows, span the same.
            let more =
                [product(&ring, &draw_rows(&field, &ring, rng, [2, height]), &rows), rows].concat();
            assert_eq!(ring.popov(&more, &shift).0[..height], form);
        }
    }
}

#[test]
fn the_left_kernel_is_all_that_gives_zero() {
    let rng = &mut seeded(4);
    for (field, ring, ..) in rings() {
        // The rows of (K | I) are a whole kernel of (B; −K·B), since its part in I decides a vector.
        let k = draw_rows(&field, &ring, rng, [2, 2]);
        let mut draws = std::iter::repeat_with(|| draw_rows(&field, &ring, rng, [2, 3]));
        let b = draws.find(|b| ring.matrix(b).rank() == 2).unwrap();
        let negated = |row: &Vec<Poly>| {
            row.iter().map(|entry| ring.apply(skr_poly_sub, &[], entry)).collect()
        };
        let rows = [b.clone(), product(&ring, &k, &b).iter().map(negated).collect()].concat();
        let planted = [
            [&k[0][..], &[field.one(), vec![]]].concat(),
            [&k[1][..], &[vec![], field.one()]].concat(),
        ];
        assert_eq!(ring.left_kernel(&rows), ring.popov(&planted, &[]).0);
        assert!(ring.left_kernel(&b).is_empty());
    }
}

#[test]
fn shift_registers_work_with_a_derivation() {
    let rng = &mut seeded(5);
    for (field, ring, ..) in rings() {
        let monic = |seed, len| [field.random(seed, len), field.one()].concat();
        let (s, g) = (vec![monic(1, 7), monic(2, 3)], vec![monic(3, 6), monic(4, 5)]);
        let problem = ShiftRegister {
            ring: &ring,
            s,
            g,
            gamma: (0..3).map(|_| rng.random_range(0..4)).collect(),
        };
        let mut matrix = problem.matrix(field.one());
        matrix.reduce(&problem.gamma);
        for algorithm in [SKR_ALGORITHM_MULDERS_STORJOHANN, SKR_ALGORITHM_DEMAND_DRIVEN] {
            let solution = problem.solve(algorithm);
            assert!(problem.meets_congruences(&solution) && problem.meets_degree_bounds(&solution));
            assert_eq!(
                ring.degree(&solution[0]) + i64::from(problem.gamma[0]),
                matrix.pivots(&problem.gamma)[0].1
            );
        }
    }
}

#[test]
fn what_has_no_meaning_with_a_derivation_says_so() {
    let field = Field::new(2, 8).unwrap();
    let (ring, plain) = (field.ring_with_derivation(1, &[5]), field.ring(1));
    let (x, handle, mut out) =
        (ring.polys(&[vec![0, 1], vec![1]]), ring.handle.0, [std::ptr::null_mut(); 2]);
    let (byte, mut room) = ([1u8].as_ptr(), [0; 8]);
    let refused =
        |status| assert!(status == SKR_ERR_ARGUMENT && last_error().contains("derivation"));
    unsafe {
        refused(skr_poly_evaluate(x.1[0], byte, 1, room.as_mut_ptr(), 1));
        refused(skr_poly_annihilator(handle, byte, 1, out.as_mut_ptr()));
        refused(skr_poly_interpolate(handle, byte, 1, byte, 1, out.as_mut_ptr()));
        refused(skr_mv_interpolate(handle, byte, 0, 1, 1, 0, out.as_mut_ptr()));
        refused(skr_mv_find_roots(x.1.as_ptr(), 1, 1, room.as_mut_ptr(), 8, &mut 0));
        refused(skr_poly_mul(x.1[0], plain.poly(&[1]).0, out.as_mut_ptr()));
    }
    refused(Gabidulin::new(&ring, 4, &[2], &[]).err().unwrap());
    // With no twist, or with a β of zero, there is no derivation.
    assert_eq!(field.ring_with_derivation(1, &[0]).evaluate(&[0, 1], &[2]), [4]);
    assert_eq!(field.ring_with_derivation(0, &[5]).evaluate(&[0, 1], &[2]), [2]);
}

#[test]
fn a_codes_matrices_generate_it_and_check_it() {
    for (q, m, twist, n) in [(2, 9, 2, 7), (3, 5, 1, 5), (16, 6, 5, 6)] {
        let field = Field::new(q, m).unwrap();
        let (dimensions, size) = ([2, n, 1], field.element_size());
        let code = Gabidulin::new(&field.ring(twist), n, &dimensions, &[]).unwrap();
        let (message, width) = (field.random(1, n + 3), n * size);
        let (word, mut elements) = (code.encode(&message), message.chunks(size));
        for (row, (k, codeword)) in dimensions.into_iter().zip(word.chunks(width)).enumerate() {
            let generator = code.matrix(skr_gabidulin_generator_matrix, row, k * width);
            let terms = generator
                .chunks(width)
                .map(|row| field.apply(skr_field_mul, &elements.next().unwrap().repeat(n), row));
            assert_eq!(terms.reduce(|a, b| field.apply(skr_field_add, &a, &b)).unwrap(), codeword);

            let checks = code.matrix(skr_gabidulin_parity_check_matrix, row, (n - k) * width);
            for (index, check) in checks.chunks(width).enumerate() {
                let products = field.apply(skr_field_mul, check, codeword);
                let sum = products
                    .chunks(size)
                    .fold(vec![0; size], |sum, term| field.apply(skr_field_add, &sum, term));
                // Conjugates of independent elements are independent rows.
                assert!(sum == vec![0; size] && field.rank(check, 1) == n);
                assert_eq!(check, field.frobenius(twist * index as u32, &checks[..width]));
            }
        }
    }
}
