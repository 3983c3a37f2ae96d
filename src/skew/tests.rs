use super::*;
use crate::field::Field;
use crate::testing::{Draw, seeded, small_field};

#[test]
fn a_product_evaluates_as_the_composition() {
    let (field, rng) = (small_field(), &mut seeded(1));
    for twist in 0..5 {
        let ring = Ring::new(&field, twist);
        let (a, b) = (field.random_poly(rng, 7), field.random_poly(rng, 4));
        let points = field.random_elements(rng, 3);
        let composed = ring.evaluate(&a, &ring.evaluate(&b, &points).unwrap()).unwrap();
        assert_eq!(ring.evaluate(&ring.mul(&a, &b).unwrap(), &points).unwrap(), composed);
    }
}

#[test]
fn right_division_undoes_multiplication() {
    let (field, rng) = (small_field(), &mut seeded(2));
    for (twist, len) in (0..5).flat_map(|twist| (0..6).map(move |len| (twist, len))) {
        let ring = Ring::new(&field, twist);
        let [quotient, b, remainder] = [len, 4, 3].map(|len| field.random_poly(rng, len));
        let mut a = remainder.try_clone().unwrap();
        ring.add_product(&mut a, &quotient, &b, &mut Vec::new()).unwrap();
        assert_eq!(ring.right_divide(&a, &b).unwrap(), (quotient, remainder));
    }
}

#[test]
fn the_annihilator_and_the_dual_points_meet_their_definitions() {
    let (field, rng) = (small_field(), &mut seeded(3));
    let ring = Ring::new(&field, 2);
    let independent = field.random_elements(rng, 4);
    let mut points = independent.clone();
    points.insert(2, field.add(points[0], points[1]));
    let mut basis = NewtonBasis::default();
    basis.rebuild(ring, &points).unwrap();
    assert_eq!(basis.annihilator().len(), 5);
    assert_eq!(ring.evaluate(basis.annihilator(), &points).unwrap(), [[0; 32]; 5]);

    let (mut duals, mut conjugates) = (Vec::new(), independent);
    basis.dual_points(ring, [&points, &[]], &mut duals).unwrap();
    for expected in [[0; 32], [0; 32], [0; 32], field.one()] {
        assert_eq!(field.dot(&duals, &conjugates), expected);
        ring.conjugate(&mut conjugates, 1);
    }
}

#[test]
fn the_lagrange_polynomials_meet_their_definition_with_any_memory() {
    let (field, rng) = (small_field(), &mut seeded(4));
    let ring = Ring::new(&field, 2);
    for (count, bytes) in [(1, 0), (2, 999), (4, 0), (4, 150), (4, 999)] {
        let points = field.random_elements(rng, count);
        let mut lagrange = Lagrange::with_room(4, bytes).unwrap();
        lagrange.rebuild(ring, &points).unwrap();
        let (mut polys, mut column) = (vec![Vec::new(); count], vec![[0; 32]; count]);
        for power in 0..count {
            lagrange.advance(ring, power, &mut column);
            polys.iter_mut().zip(&column).for_each(|(poly, &coefficient)| poly.push(coefficient));
        }
        for (own, poly) in polys.iter().enumerate() {
            let expected = (0..count).map(|at| if at == own { field.one() } else { [0; 32] });
            assert!(expected.eq(ring.evaluate(poly, &points).unwrap()));
        }

        let (mut annihilator, mut leading) = (Vec::new(), Vec::new());
        lagrange.write_monic(&field, &mut annihilator, &mut leading).unwrap();
        ring.conjugate(&mut annihilator, 1);
        let mut basis = NewtonBasis::default();
        basis.rebuild(ring, &points).unwrap();
        assert_eq!((basis.annihilator(), leading), (&annihilator[..], column));
    }
}
