//! Sequences of C calls on a pool of handles: some NULL, some from another ring, freed in any order.

use std::ptr::null_mut;

use arbitrary::{Result, Unstructured};
use skewrank::ffi::*;

use super::support::{last_error, ok};
use super::{some_field, sparse_elements};

/// Four handles, each of which may be NULL.
struct Pool<T>([*mut T; 4], unsafe extern "C" fn(*mut T));

impl<T> Pool<T> {
    fn pick(&self, input: &mut Unstructured) -> Result<*mut T> {
        input.choose(&self.0).copied()
    }

    /// Puts what a constructor gives in the place of some handle, and frees that.
    fn replace(
        &mut self,
        input: &mut Unstructured,
        construct: impl FnOnce(*mut *mut T) -> skr_status,
    ) -> Result<()> {
        let (place, mut new) = (input.choose_index(4)?, std::ptr::dangling_mut());
        assert_eq!(worked(construct(&mut new)), !new.is_null());
        unsafe { self.1(std::mem::replace(&mut self.0[place], new)) };
        Ok(())
    }
}

impl<T> Drop for Pool<T> {
    fn drop(&mut self) {
        self.0.into_iter().for_each(|handle| unsafe { self.1(handle) });
    }
}

fn worked(status: skr_status) -> bool {
    let expected =
        [SKR_OK, SKR_UNDECODABLE, SKR_ERR_NULL, SKR_ERR_ARGUMENT, SKR_ERR_BUFFER, SKR_ERR_LIMIT];
    assert!(expected.contains(&status), "{status}: {}", last_error());
    assert!(status == SKR_OK || !last_error().is_empty());
    status == SKR_OK
}

/// Small, or absurd.
fn size(input: &mut Unstructured) -> Result<usize> {
    Ok(if input.ratio(1, 12)? {
        usize::MAX >> input.int_in_range(0..=30)?
    } else {
        input.int_in_range(0..=4)?
    })
}

fn shift(input: &mut Unstructured) -> Result<[i32; 4]> {
    let mut weight =
        || if input.ratio(1, 6)? { input.arbitrary() } else { input.int_in_range(-3..=6) };
    Ok([weight()?, weight()?, weight()?, weight()?])
}

pub fn check(input: &mut Unstructured) -> Result<()> {
    let field = some_field(input)?;
    let mut rings = Pool([null_mut(); 4], skr_ring_free);
    let mut polys = Pool([null_mut(); 4], skr_poly_free);
    let mut matrices = Pool([null_mut(); 4], skr_matrix_free);
    rings.0.iter_mut().for_each(|ring| {
        ok(unsafe { skr_ring_new(field.0.0, u32::from(field.degree() > 1), ring) })
    });

    for _ in 0..40 {
        let (ring, matrix) = (rings.pick(input)?, matrices.pick(input)?);
        let (a, b, i, j) = (polys.pick(input)?, polys.pick(input)?, size(input)?, size(input)?);
        unsafe {
            match input.int_in_range(0..=14)? {
                0 => rings.replace(input, |out| skr_ring_new(field.0.0, i as u32, out))?,
                1 | 2 => {
                    let mut bytes = sparse_elements(input, &field, i.min(6))?;
                    bytes.extend(input.bytes(usize::from(j == 4))?);
                    let new = *input.choose(&[skr_poly_new, skr_poly_annihilator])?;
                    polys.replace(input, |out| new(ring, bytes.as_ptr(), bytes.len(), out))?;
                }
                // Products are kept short, so that a run stays quick.
                3 if skr_poly_degree(a) + skr_poly_degree(b) < 24 => {
                    let operations = [
                        skr_poly_add,
                        skr_poly_sub,
                        skr_poly_mul,
                        skr_poly_right_gcd,
                        skr_poly_left_lcm,
                        skr_poly_left_gcd,
                        skr_poly_right_lcm,
                    ];
                    let operation = *input.choose(&operations)?;
                    polys.replace(input, |out| operation(a, b, out))?;
                }
                4 => divide(a, b, input.arbitrary()?),
                5 => matrices.replace(input, |out| skr_matrix_new(ring, i, j, out))?,
                6 => _ = worked(skr_matrix_set(matrix, i, j, a)),
                7 => reduce_and_walk(matrix, shift(input)?, shift(input)?),
                8 => {
                    let (s, g, gamma) = (
                        [a, b].map(|p| p.cast_const()),
                        [b, polys.pick(input)?].map(|p| p.cast_const()),
                        shift(input)?,
                    );
                    let depth = if i <= 4 { i % 3 } else { i };
                    matrices.replace(input, |out| {
                        skr_shift_register_basis(
                            s.as_ptr(),
                            g.as_ptr(),
                            depth,
                            gamma.as_ptr(),
                            j as u32,
                            out,
                        )
                    })?;
                }
                9 => {
                    let (q, mut list, mut count) =
                        ([a, b, polys.pick(input)?].map(|p| p.cast_const()), [0; 16], 0);
                    worked(skr_mv_find_roots(
                        q.as_ptr(),
                        2,
                        i,
                        list.as_mut_ptr(),
                        j.min(4) * 4,
                        &mut count,
                    ));
                    assert!(count <= 2);
                }
                11 => {
                    let beta = sparse_elements(input, &field, 1)?;
                    rings.replace(input, |out| {
                        skr_ring_new_with_derivation(
                            field.0.0,
                            i as u32,
                            beta.as_ptr(),
                            beta.len(),
                            out,
                        )
                    })?;
                }
                12 => extended_gcd(a, b, input.arbitrary()?),
                13 | 14 => popov_and_kernel(matrix, shift(input)?),
                _ => {
                    let mut entry = Pool([null_mut(); 4], skr_poly_free);
                    entry.replace(input, |out| skr_matrix_get(matrix, i, j, out))?;
                }
            }
        }
    }
    Ok(())
}

/// A division that works can be undone.
unsafe fn divide(a: *const skr_poly, b: *const skr_poly, from_the_left: bool) {
    let mut pool = Pool([null_mut(); 4], skr_poly_free);
    let [quotient, remainder, product, difference] = &mut pool.0;
    let division = if from_the_left { skr_poly_left_divide } else { skr_poly_right_divide };
    unsafe {
        if worked(division(a, b, quotient, remainder)) {
            ok(if from_the_left {
                skr_poly_mul(b, *quotient, product)
            } else {
                skr_poly_mul(*quotient, b, product)
            });
            ok(skr_poly_sub(a, *product, difference));
            assert!(
                skr_poly_degree(*difference) == skr_poly_degree(*remainder)
                    && skr_poly_degree(*remainder) < skr_poly_degree(b)
            );
        }
    }
}

/// Each ends in weak Popov form, with the rank that there was.
unsafe fn reduce_and_walk(matrix: *mut skr_matrix, from: [i32; 4], to: [i32; 4]) {
    let (mut before, mut after, mut reduced) = (0, 0, 0);
    unsafe {
        let columns = skr_matrix_columns(matrix);
        if worked(skr_matrix_rank(matrix, &mut before)) {
            ok(skr_matrix_reduce(matrix, from.as_ptr(), columns));
            ok(skr_matrix_walk(matrix, from.as_ptr(), columns, to.as_ptr(), columns));
            ok(skr_matrix_is_weak_popov(matrix, to.as_ptr(), columns, &mut reduced));
            ok(skr_matrix_rank(matrix, &mut after));
            assert_eq!((reduced, after), (1, before));
        }
    }
}

/// The cofactors give the gcd.
unsafe fn extended_gcd(a: *const skr_poly, b: *const skr_poly, from_the_left: bool) {
    let [mut results, mut terms] = [(); 2].map(|()| Pool([null_mut(); 4], skr_poly_free));
    let ([gcd, u, v, _], [first, second, sum, difference]) = (&mut results.0, &mut terms.0);
    let call = if from_the_left { skr_poly_left_extended_gcd } else { skr_poly_right_extended_gcd };
    unsafe {
        if worked(call(a, b, gcd, u, v)) {
            for (poly, cofactor, out) in [(a, *u, &mut *first), (b, *v, &mut *second)] {
                ok(if from_the_left {
                    skr_poly_mul(poly, cofactor, out)
                } else {
                    skr_poly_mul(cofactor, poly, out)
                });
            }
            ok(skr_poly_add(*first, *second, sum));
            ok(skr_poly_sub(*sum, *gcd, difference));
            assert_eq!(skr_poly_degree(*difference), -1);
        }
    }
}

/// The kernel gives zero and has the rows that the rank leaves, and the Popov form keeps that rank.
unsafe fn popov_and_kernel(matrix: *mut skr_matrix, shift: [i32; 4]) {
    let (mut pool, mut rank, mut reduced) = (Pool([null_mut(); 4], skr_matrix_free), 0, 0);
    let [kernel, product, ..] = &mut pool.0;
    unsafe {
        if worked(skr_matrix_left_kernel(matrix, kernel)) {
            ok(skr_matrix_mul(*kernel, matrix, product));
            ok(skr_matrix_rank(*product, &mut rank));
            assert_eq!(rank, 0);
            let columns = skr_matrix_columns(matrix);
            ok(skr_matrix_popov(matrix, shift.as_ptr(), columns));
            ok(skr_matrix_is_weak_popov(matrix, shift.as_ptr(), columns, &mut reduced));
            ok(skr_matrix_rank(matrix, &mut rank));
            assert_eq!((reduced, rank + skr_matrix_rows(*kernel)), (1, skr_matrix_rows(matrix)));
        }
    }
}
