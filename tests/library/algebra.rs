//! The ring, row reduction, the walk and shift registers: against their definitions and each other.

use proptest::prelude::*;
use proptest::sample::select;
use rand::Rng;
use rand::rngs::StdRng;
use skewrank::ffi::*;

use crate::cases::cases;
use crate::support::algebra::{Field, Matrix, Poly, Ring, Rows, ShiftRegister};
use crate::support::schoolbook::{Schoolbook, all_vectors};
use crate::support::{ok, seeded};

const ALGORITHMS: [u32; 2] = [SKR_ALGORITHM_MULDERS_STORJOHANN, SKR_ALGORITHM_DEMAND_DRIVEN];

struct Setting {
    field: Field,
    ring: Ring,
    twist: usize,
    rng: std::cell::RefCell<StdRng>,
}

/// Mostly tiny fields, where the coincidences happen that large ones hide.
fn settings() -> impl Strategy<Value = (u32, usize, u64)> {
    let fields =
        [(2, 1), (2, 2), (2, 3), (2, 6), (2, 70), (3, 1), (3, 2), (4, 3), (9, 4), (256, 6)];
    (select(fields.to_vec()), any::<u64>()).prop_map(|((q, m), seed)| (q, m, seed))
}

impl Setting {
    fn new((q, m, seed): (u32, usize, u64)) -> Self {
        let (field, twist) = (Field::new(q, m).unwrap(), seed as usize % m);
        Self { ring: field.ring(twist as u32), field, twist, rng: seeded(seed).into() }
    }

    fn below(&self, bound: usize) -> usize {
        self.rng.borrow_mut().random_range(0..bound)
    }

    fn elements(&self, count: usize) -> Vec<u8> {
        self.field.random(self.rng.borrow_mut().random(), count)
    }

    /// Without trailing zeros.
    fn poly(&self, most: usize) -> Poly {
        self.ring.apply(skr_poly_add, &self.elements(self.below(most + 1)), &[])
    }

    /// Small weights, or now and then the most extreme.
    fn shift(&self, columns: usize) -> Vec<i32> {
        let weight = |_| {
            [i32::MIN, i32::MAX - 1]
                .get(self.below(16))
                .copied()
                .unwrap_or(self.below(9) as i32 - 3)
        };
        (0..columns).map(weight).collect()
    }

    /// A product of two random matrices, so of any rank.
    fn matrix(&self, rows: usize, columns: usize) -> Rows {
        let random = |rows, columns| {
            (0..rows).map(|_| (0..columns).map(|_| self.poly(4)).collect()).collect::<Rows>()
        };
        let inner = 1 + self.below(5);
        self.product(
            &self.ring.matrix(&random(rows, inner)),
            &self.ring.matrix(&random(inner, columns)),
        )
    }

    fn product(&self, a: &Matrix, b: &Matrix) -> Rows {
        self.ring.new_matrix(|out| unsafe { skr_matrix_mul(a.handle.0, b.handle.0, out) }).entries()
    }

    fn shift_register(&self, depth: usize, most: usize) -> ShiftRegister<'_> {
        let modulus = |_| {
            let (degree, size) = (self.below(most + 1), self.field.element_size());
            let mut low = self.elements(degree);
            // Dense, x^d + a, or x^d.
            low[size * [degree, 1, 0][self.below(3)].min(degree)..].fill(0);
            let leading = Some(self.poly(1)).filter(|a| !a.is_empty()).unwrap_or(self.field.one());
            [low, leading].concat()
        };
        let (s, g) =
            ((0..depth).map(|_| self.poly(most + 3)).collect(), (0..depth).map(modulus).collect());
        ShiftRegister { ring: &self.ring, s, g, gamma: self.shift(depth + 1) }
    }

    /// Stacking two bases of one module adds nothing to either.
    fn assert_same_row_space(&self, a: &Rows, b: &Rows) {
        let [a, b, both] = [a.clone(), b.clone(), [&a[..], b].concat()].map(|rows| {
            let mut matrix = self.ring.matrix(&rows);
            matrix.reduce(&[]);
            matrix.pivots(&[])
        });
        assert!(a == both && b == both);
    }
}

proptest! {
    #![proptest_config(cases(600))]

    #[test]
    fn divisions_gcd_and_lcm_fit_together(setting in settings()) {
        let at = Setting::new(setting);
        let (ring, common) = (&at.ring, at.poly(3));
        let (mul, add) = (|a: &[u8], b: &[u8]| ring.apply(skr_poly_mul, a, b), |a: &[u8], b: &[u8]| ring.apply(skr_poly_add, a, b));
        let (a, b) = (&mul(&at.poly(8), &common), &mul(&at.poly(5), &common));
        assert_eq!(&add(&ring.apply(skr_poly_sub, a, b), b), a);
        let (gcd, lcm) = (ring.apply(skr_poly_right_gcd, a, b), ring.apply(skr_poly_left_lcm, a, b));
        if a.is_empty() || b.is_empty() {
            assert!(lcm.is_empty() && gcd.len() == a.len() + b.len());
            return Ok(());
        }
        let (right, left) = (ring.divide(skr_poly_right_divide, a, b), ring.divide(skr_poly_left_divide, a, b));
        assert!(right[1].len() < b.len() && left[1].len() < b.len());
        assert_eq!([&add(&mul(&right[0], b), &right[1]), &add(&mul(b, &left[0]), &left[1])], [a, a]);
        for (multiple, divisor) in [(a, &gcd), (b, &gcd), (&gcd, &common), (&lcm, a), (&lcm, b)] {
            assert!(ring.divide(skr_poly_right_divide, multiple, divisor)[1].is_empty());
        }
        assert_eq!(gcd.len() + lcm.len(), a.len() + b.len());
    }

    #[test]
    fn annihilators_vanish_and_interpolation_hits(setting in settings(), count in 0..8usize) {
        let at = Setting::new(setting);
        let (points, values, m) = (at.elements(count), at.elements(count), at.field.degree());
        let annihilator = at.ring.annihilator(&points);
        assert!(annihilator.ends_with(&at.field.one()));
        assert!(at.ring.evaluate(&annihilator, &points).iter().all(|&byte| byte == 0));
        let degree = at.ring.degree(&annihilator) as usize;
        if (2..=m).all(|d| !m.is_multiple_of(d) || !at.twist.is_multiple_of(d)) {
            assert_eq!(degree, at.field.rank(&points, 1));
        }
        match at.ring.interpolate(&points, &values) {
            Ok(poly) => assert!(poly.len() <= points.len() && at.ring.evaluate(&poly, &points) == values),
            Err(status) => assert!(status == SKR_ERR_ARGUMENT && degree < count),
        }
    }

    #[test]
    fn the_transform_is_invertible_and_gives_the_reduced_matrix(setting in settings(), rows in 1..6usize, columns in 1..6usize) {
        let at = Setting::new(setting);
        let (input, shift) = (at.matrix(rows, columns), at.shift(columns));
        let matrix = at.ring.matrix(&input);
        let rank = matrix.rank();
        let transform = at.ring.new_matrix(|out| unsafe {
            skr_matrix_reduce_with_transform(matrix.handle.0, shift.as_ptr(), columns, out)
        });
        assert!(matrix.is_weak_popov(&shift) && matrix.pivots(&shift).len() == rank);
        assert_eq!(at.product(&transform, &at.ring.matrix(&input)), matrix.entries());
        assert_eq!(transform.measure(skr_matrix_determinant_degree, &[]), Ok(0));

        for (row, lead) in matrix.entries().iter().zip(matrix.leads(&shift)) {
            let degrees = (0..columns).filter(|&j| !row[j].is_empty());
            let highest = degrees.map(|j| (at.ring.degree(&row[j]) + i64::from(shift[j]), j as i64)).max();
            assert_eq!((lead.1, lead.0), highest.unwrap_or((SKR_NO_DEGREE, -1)));
        }
    }

    #[test]
    fn determinant_degrees_add_and_reduction_removes_the_defect(setting in settings(), size in 1..4usize) {
        let at = Setting::new(setting);
        let [a, mut b] = [(); 2].map(|()| at.ring.matrix(&at.matrix(size, size)));
        let degree = |matrix: &Matrix| matrix.measure(skr_matrix_determinant_degree, &[]).unwrap();
        let (singular, shift) = (a.rank().min(b.rank()) < size, at.shift(size));
        let expected = if singular { SKR_NO_DEGREE } else { degree(&a) + degree(&b) };
        assert_eq!(degree(&at.ring.matrix(&at.product(&a, &b))), expected);
        b.reduce(&shift);
        let defect = if b.rank() == size { Ok(0) } else { Err(SKR_ERR_ARGUMENT) };
        assert_eq!(b.measure(skr_matrix_orthogonality_defect, &shift), defect);
    }

    #[test]
    fn the_walk_agrees_with_mulders_storjohann(setting in settings(), rows in 1..6usize, columns in 1..6usize) {
        let at = Setting::new(setting);
        let (input, from, mut to) = (at.matrix(rows, columns), at.shift(columns), at.shift(columns));
        let [mut walked, mut reduced] = [(); 2].map(|()| at.ring.matrix(&input));
        if !walked.is_weak_popov(&from) {
            assert_eq!((walked.walk(&from, &to), walked.entries()), (SKR_ERR_ARGUMENT, input.clone()));
        }
        walked.reduce(&from);
        ok(walked.walk(&from, &to));
        for column in 0..columns {
            reduced.reduce(&to);
            assert_eq!(walked.pivots(&to), reduced.pivots(&to));
            ok(unsafe { skr_matrix_walk_step(walked.handle.0, to.as_ptr(), columns, column) });
            to[column] += 1;
        }
        assert!(walked.is_weak_popov(&to));
        at.assert_same_row_space(&walked.entries(), &input);
    }

    #[test]
    fn all_three_algorithms_agree_on_shift_registers(setting in settings(), depth in 1..5usize) {
        let at = Setting::new(setting);
        let problem = at.shift_register(depth, 9);
        // With enough weight on column 0, the paper's matrix is in weak Popov form as it stands.
        let (mut walked, mut start) = (problem.matrix(at.field.one()), vec![0; depth + 1]);
        start[0] = 20;
        ok(walked.walk(&start, &problem.gamma));
        let pivots = walked.pivots(&problem.gamma);

        for algorithm in ALGORITHMS {
            let (basis, solution) = (problem.basis(algorithm), problem.solve(algorithm));
            assert_eq!(basis.leads(&problem.gamma), pivots);
            assert!(basis.entries().iter().all(|row| problem.meets_congruences(row)));
            assert!(problem.meets_congruences(&solution) && problem.meets_degree_bounds(&solution));
            assert_eq!(at.ring.degree(&solution[0]) + i64::from(problem.gamma[0]), pivots[0].1);
        }
    }

    #[test]
    fn the_solutions_up_to_a_degree_are_those_found_by_trying_all(seed in any::<u64>(), depth in 1..3usize) {
        let (at, max_degree) = (Setting::new((2, 2, seed)), 2);
        let mut problem = at.shift_register(depth, 3);
        problem.gamma = (0..=depth).map(|_| at.below(3) as i32).collect();
        let basis = problem.basis(ALGORITHMS[seed as usize / 2 % 2]);
        let solutions = at.ring.new_matrix(|out| unsafe {
            skr_shift_register_solutions(basis.handle.0, problem.gamma.as_ptr(), depth + 1, max_degree, out)
        });
        let leads = solutions.leads(&problem.gamma);
        assert!(leads.windows(2).all(|pair| (pair[0].1, pair[0].0) < (pair[1].1, pair[1].0)));
        assert!(solutions.entries().iter().all(|row| problem.meets_congruences(row)));
        let listed: u64 = (0..leads.len()).filter(|&i| leads[i].0 == 0).map(|i| 3 * 4u64.pow(i as u32)).sum();

        // For each λ, ω is its remainder plus any multiple of g that stays within the bound.
        let (book, ring) = (Schoolbook::of(&at.field), &at.ring);
        let count = |bits: Vec<u32>| -> u64 {
            let lambda = ring.apply(skr_poly_add, &book.element_bytes(&bits), &[]);
            let choices = |i: usize| {
                let bound = ring.degree(&lambda) + i64::from(problem.gamma[0] - problem.gamma[i + 1]);
                let product = ring.apply(skr_poly_mul, &lambda, &problem.s[i]);
                let omega = &ring.divide(skr_poly_right_divide, &product, &problem.g[i])[1];
                let free = (bound - ring.degree(&problem.g[i])).max(0) as u32;
                if omega.is_empty() || ring.degree(omega) < bound { 4u64.pow(free) } else { 0 }
            };
            (0..depth).map(choices).product()
        };
        assert_eq!(listed, all_vectors(2, 2 * (max_degree + 1)).skip(1).map(count).sum::<u64>());
    }
}

#[test]
fn the_papers_example_has_determinant_degree_411() {
    let at = Setting::new((2, 100, 1));
    let g = [at.field.one(), vec![0; 99 * 13], at.field.one()].concat();
    let (s, gamma) = (vec![at.elements(100), at.elements(96)], vec![100, 42, 69]);
    let problem = ShiftRegister { ring: &at.ring, s, g: vec![g; 2], gamma };
    let matrix = problem.matrix(at.field.one());
    assert_eq!(matrix.measure(skr_matrix_determinant_degree, &problem.gamma), Ok(411));
    assert_eq!(
        matrix.measure(skr_matrix_orthogonality_defect, &problem.gamma),
        Ok(164 + 142 + 169 - 411)
    );
}
