use rand::Rng;

use super::*;
use crate::field::Field;
use crate::skew::{Poly, Ring};
use crate::testing::{Random, seeded, small_field};

#[test]
fn both_algorithms_give_reduced_bases_with_the_same_degrees() {
    let (field, rng) = (small_field(), &mut seeded(1));
    for case in 0..600 {
        let ring = Ring::new(&field, case % 5);
        let depth = rng.random_range(1..5);
        let gamma: Vec<i64> = (0..=depth).map(|_| rng.random_range(-4..9)).collect();
        let (mut s, mut g) = (Vec::new(), Vec::new());
        for _ in 0..depth {
            let (s_len, g_len) = (rng.random_range(0..12), rng.random_range(1..10));
            let mut modulus = field.random_elements(rng, g_len);
            // Dense, x^d + a, or x^d.
            let lowest_zero = [g_len, 1, 0][case % 3].min(g_len - 1);
            modulus[lowest_zero..g_len - 1].fill([0; 8]);
            s.push(field.random_poly(rng, s_len));
            g.push(Poly::new(modulus));
        }
        let problem = ShiftRegister::new(ring, &s, &g, &gamma).unwrap();
        let leads = [Algorithm::MuldersStorjohann, Algorithm::DemandDriven].map(|algorithm| {
            let basis = problem.basis(algorithm).unwrap();
            let solution = problem.solve(algorithm).unwrap();
            assert_eq!(solution[0].leading_coefficient(), field.one());
            assert_eq!(solution[0].len(), basis.rows[0][0].len());
            (0..=depth).map(|row| basis.lead(row, &gamma).unwrap()).collect::<Vec<_>>()
        });
        assert_eq!(leads[0], leads[1], "case {case}");
        assert!(leads[0].iter().map(|lead| lead.position).eq(0..=depth));

        // No orthogonality defect: the row degrees sum to that of the determinant.
        let determinant: i64 = g.iter().map(|g| g.len() as i64 - 1).chain(gamma.clone()).sum();
        assert_eq!(leads[0].iter().map(|lead| lead.degree).sum::<i64>(), determinant);
    }
}
