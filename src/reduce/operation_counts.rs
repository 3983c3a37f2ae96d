//! The paper's complexity bounds, shown by counting field operations as the problem doubles.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{Algorithm, Interpolation, Reduction, ShiftRegister};
use crate::field::{AnyField, BaseField, BySize, Coordinates, Field, Random, Scalar};
use crate::memory::Shared;
use crate::skew::{Poly, Ring, Variable};

/// Counts what the paper counts: +, −, ·, / and θ^i. Slices go through the trait's own loops.
struct Counting<F> {
    field: Shared<F>,
    operations: AtomicU64,
}

impl<F> Counting<F> {
    fn counted(&self, operations: usize) -> &F {
        self.operations.fetch_add(operations as u64, Relaxed);
        &self.field
    }
}

impl<F: Field> Field for Counting<F> {
    type Element = F::Element;
    const ZERO: F::Element = F::ZERO;

    fn degree(&self) -> usize {
        self.field.degree()
    }
    fn one(&self) -> F::Element {
        self.field.one()
    }
    fn add(&self, a: F::Element, b: F::Element) -> F::Element {
        self.counted(1).add(a, b)
    }
    fn neg(&self, a: F::Element) -> F::Element {
        self.counted(1).neg(a)
    }
    fn mul(&self, a: F::Element, b: F::Element) -> F::Element {
        self.counted(1).mul(a, b)
    }
    fn invert(&self, a: F::Element) -> F::Element {
        self.counted(1).invert(a)
    }
    fn frobenius(&self, elements: &mut [F::Element], power: usize) {
        self.counted(elements.len()).frobenius(elements, power);
    }
}

impl<F: Coordinates> Coordinates for Counting<F> {
    fn base(&self) -> &BaseField {
        self.field.base()
    }
    fn coordinate(&self, a: &F::Element, index: usize) -> Scalar {
        self.field.coordinate(a, index)
    }
    fn first_nonzero(&self, a: &F::Element) -> Option<usize> {
        self.field.first_nonzero(a)
    }
    fn add_multiple(&self, sums: &mut [F::Element], scalar: Scalar, terms: &[F::Element]) {
        self.counted(sums.len().min(terms.len())).add_multiple(sums, scalar, terms);
    }
    fn write_into(&self, elements: &[F::Element], bytes: &mut [u8]) {
        self.field.write_into(elements, bytes);
    }
    fn compose(&self, scalars: impl IntoIterator<Item = Scalar>) -> F::Element {
        self.field.compose(scalars)
    }
}

fn counting_field() -> Counting<impl Coordinates> {
    let BySize::Words4(field) = AnyField::new(2, 256).unwrap().sized else {
        panic!("GF(2^256) takes four words");
    };
    Counting { field, operations: AtomicU64::new(0) }
}

fn shift_register(algorithm: Algorithm, dense: bool, depth: usize, mu: usize) -> f64 {
    let (field, random) = (counting_field(), &mut Random::new(1));
    let mut poly = |len| Poly::new(random.elements(&field, len).unwrap());
    let s: Vec<_> = (0..depth).map(|_| poly(mu)).collect();
    let mut g: Vec<_> = (0..depth).map(|_| poly(mu + 1)).collect();
    if !dense {
        g.iter_mut().for_each(|g| g.update(|g| g[1..mu].fill(field.compose([]))));
    }
    let gamma = vec![0; depth + 1];
    ShiftRegister::new(Ring::new(&field, 1), &s, &g, &gamma).unwrap().solve(algorithm).unwrap();
    field.operations.into_inner() as f64
}

fn interpolation(reduction: Reduction, list_size: usize, n: usize) -> f64 {
    let field = counting_field();
    let mut points = Random::new(1).elements(&field, n * (list_size + 1)).unwrap();
    let problem = Interpolation { ring: Ring::new(&field, 1), list_size, k: 2 };
    problem.solve(&mut points, reduction).unwrap();
    field.operations.into_inner() as f64
}

#[track_caller]
fn assert_growth(expected: RangeInclusive<f64>, size: usize, count: impl Fn(usize) -> f64) {
    let growth = count(2 * size) / count(size);
    println!("{}: {growth:.2}", std::panic::Location::caller());
    assert!(expected.contains(&growth), "doubling multiplied the count by {growth:.2}");
}

const ABOUT_2: RangeInclusive<f64> = 1.7..=2.3;
const ABOUT_3: RangeInclusive<f64> = 2.7..=3.3;
const ABOUT_4: RangeInclusive<f64> = 3.4..=4.6;

#[test]
fn long_products_divisions_and_changes_of_variable_grow_as_karatsuba_does() {
    for work in 0..4 {
        assert_growth(ABOUT_3, 2048, |terms| {
            let (field, random) = (counting_field(), &mut Random::new(1));
            let [a, b] =
                [2 * terms, terms].map(|len| Poly::new(random.elements(&field, len).unwrap()));
            let ring = Ring::new(&field, 128);
            match work {
                0 => _ = ring.mul(&a, &b).unwrap(),
                1 => _ = ring.right_divide(&a, &b).unwrap(),
                2 => _ = ring.rewrite_in(Variable::X, a[0], &a).unwrap(),
                _ => _ = ring.rewrite_in(Variable::Z, a[0], &a).unwrap(),
            }
            field.operations.into_inner() as f64
        });
    }
}

#[test]
fn the_demand_driven_algorithm_is_linear_in_depth_and_quadratic_in_mu() {
    for dense in [false, true] {
        assert_growth(ABOUT_4, 64, |mu| shift_register(Algorithm::DemandDriven, dense, 4, mu));
        assert_growth(ABOUT_2, 12, |depth| {
            shift_register(Algorithm::DemandDriven, dense, depth, 100)
        });
    }
}

#[test]
fn mulders_storjohann_is_quadratic_in_depth_and_in_mu() {
    assert_growth(ABOUT_4, 64, |mu| shift_register(Algorithm::MuldersStorjohann, false, 4, mu));
    assert_growth(ABOUT_4, 12, |depth| {
        shift_register(Algorithm::MuldersStorjohann, false, depth, 100)
    });
}

#[test]
fn the_walk_is_linear_in_the_list_size_and_quadratic_in_n() {
    assert_growth(ABOUT_4, 100, |n| interpolation(Reduction::Walk, 4, n));
    assert_growth(ABOUT_2, 8, |list_size| interpolation(Reduction::Walk, list_size, 250));
    assert!(
        interpolation(Reduction::Walk, 16, 250)
            < interpolation(Reduction::MuldersStorjohann, 16, 250)
    );
}
