//! Any numbers as moduli: what is accepted is a field, and small fields are never refused.

use arbitrary::{Result, Unstructured};
use skewrank::ffi::*;

use super::support::algebra::Field;
use super::support::ok;
use super::support::schoolbook::{Schoolbook, all_vectors};
use super::{sparse_elements, sparse_scalars};

pub fn check(input: &mut Unstructured) -> Result<()> {
    let (q, base) = match input.int_in_range(0..=3)? {
        0 => (
            input.arbitrary::<u32>()? >> input.int_in_range(0..=31)?,
            input.int_in_range(0..=1 << 18)?,
        ),
        _ => *input.choose(&[
            (2, 0),
            (2, 0),
            (3, 0),
            (4, 7),
            (5, 0),
            (9, 10),
            (256, 0x11B),
            (257, 0),
        ])?,
    };
    let m = input.int_in_range(0..=if q == 2 { 300 } else { 36 })?;
    let mut modulus = sparse_scalars(input, q.saturating_add(1), m + 1)?;
    modulus[m] ^= 1;
    if let Some(field) = input.ratio(1, 8)?.then(|| Field::new(q, m.min(6)).ok()).flatten() {
        return check_axioms(input, &field);
    }

    match Field::with_modulus(q, base, &modulus) {
        Ok(field) => check_axioms(input, &field),
        Err(status) => {
            assert!([SKR_ERR_ARGUMENT, SKR_ERR_LIMIT].contains(&status));
            let is_monic =
                m > 0 && modulus[m] == 1 && modulus.iter().all(|&coefficient| coefficient < q);
            if is_monic && [(2, 0), (3, 0)].contains(&(q, base)) && m <= 8 / q as usize {
                let book = Schoolbook::new(q, base, modulus);
                let nonzero = || all_vectors(q, m).skip(1);
                assert!(nonzero().any(|a| nonzero().any(|b| book.mul(&a, &b) == vec![0; m])));
            }
            Ok(())
        }
    }
}

fn check_axioms(input: &mut Unstructured, field: &Field) -> Result<()> {
    let book = Schoolbook::of(field);
    let (a, b) = (sparse_elements(input, field, 1)?, field.random(input.arbitrary()?, 1));
    let mul = |a: &[u8], b: &[u8]| field.apply(skr_field_mul, a, b);
    assert_eq!(
        book.coordinates(&mul(&a, &b)),
        book.mul(&book.coordinates(&a), &book.coordinates(&b))
    );
    for element in [&a, &b].into_iter().filter(|element| element.iter().any(|&byte| byte != 0)) {
        assert_eq!(mul(element, &field.invert(element)), field.one());
    }
    let power = input.arbitrary()?;
    assert_eq!(
        field.frobenius(power, &mul(&a, &b)),
        mul(&field.frobenius(power, &a), &field.frobenius(power, &b))
    );

    let (signed, len, mut image) = (input.arbitrary::<i64>()?, a.len(), vec![0; a.len()]);
    ok(unsafe {
        skr_field_frobenius_signed(field.0.0, signed, a.as_ptr(), len, image.as_mut_ptr(), len)
    });
    assert_eq!(
        image,
        field.frobenius(signed.rem_euclid(book.coordinates(&a).len() as i64) as u32, &a)
    );
    Ok(())
}
