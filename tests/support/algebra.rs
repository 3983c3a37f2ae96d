//! Fields, rings, polynomials and matrices, as safe Rust.

use std::ptr::null_mut;

use skewrank::ffi::*;

use super::{Handle, ok, outcome};

pub struct Field(pub Handle<skr_field>);

type Elementwise = unsafe extern "C" fn(
    *const skr_field,
    *const u8,
    usize,
    *const u8,
    usize,
    *mut u8,
    usize,
) -> i32;

impl Field {
    pub fn new(q: u32, m: usize) -> Result<Self, skr_status> {
        Handle::new(skr_field_free, |out| unsafe { skr_field_new(q, m, out) }).map(Self)
    }

    pub fn with_modulus(q: u32, base: u32, modulus: &[u32]) -> Result<Self, skr_status> {
        let new = |out| unsafe {
            skr_field_new_with_modulus(q, base, modulus.as_ptr(), modulus.len(), out)
        };
        Handle::new(skr_field_free, new).map(Self)
    }

    pub fn q(&self) -> u32 {
        unsafe { skr_field_q(self.0.0) }
    }

    pub fn degree(&self) -> usize {
        unsafe { skr_field_degree(self.0.0) }
    }

    pub fn element_size(&self) -> usize {
        unsafe { skr_field_element_size(self.0.0) }
    }

    pub fn scalar_size(&self) -> usize {
        unsafe { skr_field_scalar_size(self.0.0) }
    }

    pub fn base_modulus(&self) -> u32 {
        unsafe { skr_field_base_modulus(self.0.0) }
    }

    pub fn modulus(&self) -> Vec<u32> {
        let mut modulus = vec![0; self.degree() + 1];
        ok(unsafe { skr_field_modulus(self.0.0, modulus.as_mut_ptr(), modulus.len()) });
        modulus
    }

    pub fn one(&self) -> Vec<u8> {
        (0..self.element_size()).map(|index| u8::from(index == 0)).collect()
    }

    pub fn random(&self, seed: u64, count: usize) -> Vec<u8> {
        written(count * self.element_size(), |out, len| unsafe {
            skr_field_random(self.0.0, seed, out, len)
        })
    }

    pub fn apply(&self, operation: Elementwise, a: &[u8], b: &[u8]) -> Vec<u8> {
        written(a.len(), |out, len| unsafe {
            operation(self.0.0, a.as_ptr(), len, b.as_ptr(), b.len(), out, len)
        })
    }

    pub fn invert(&self, a: &[u8]) -> Vec<u8> {
        written(a.len(), |out, len| unsafe {
            skr_field_invert(self.0.0, a.as_ptr(), len, out, len)
        })
    }

    pub fn frobenius(&self, power: u32, a: &[u8]) -> Vec<u8> {
        written(a.len(), |out, len| unsafe {
            skr_field_frobenius_signed(self.0.0, power.into(), a.as_ptr(), len, out, len)
        })
    }

    pub fn rank(&self, word: &[u8], depth: usize) -> usize {
        answered(|rank| unsafe { skr_field_rank(self.0.0, word.as_ptr(), word.len(), depth, rank) })
            .unwrap()
    }

    pub fn rank_error(
        &self,
        seed: u64,
        model: u32,
        (depth, n): (usize, usize),
        rank: usize,
    ) -> Vec<u8> {
        written(depth * n * self.element_size(), |out, len| unsafe {
            skr_channel_rank_error(self.0.0, seed, model, depth, n, rank, out, len)
        })
    }

    pub fn ring(&self, twist: u32) -> Ring {
        let new = |out| unsafe { skr_ring_new(self.0.0, twist, out) };
        Ring { handle: Handle::new(skr_ring_free, new).unwrap(), element_size: self.element_size() }
    }

    pub fn ring_with_derivation(&self, twist: u32, beta: &[u8]) -> Ring {
        let new = |out| unsafe {
            skr_ring_new_with_derivation(self.0.0, twist, beta.as_ptr(), beta.len(), out)
        };
        Ring { handle: Handle::new(skr_ring_free, new).unwrap(), element_size: self.element_size() }
    }
}

/// The buffer of this length that a call fills.
#[track_caller]
pub fn written(len: usize, call: impl FnOnce(*mut u8, usize) -> skr_status) -> Vec<u8> {
    let mut bytes = vec![0xA5; len];
    ok(call(bytes.as_mut_ptr(), len));
    bytes
}

/// The value that a call sets.
pub fn answered<T: Default>(call: impl FnOnce(*mut T) -> skr_status) -> Result<T, skr_status> {
    let mut value = T::default();
    outcome(call(&mut value), value)
}

pub struct Ring {
    pub handle: Handle<skr_ring>,
    element_size: usize,
}

/// The coefficients of a polynomial. Tests hold these, and make handles for a call at a time.
pub type Poly = Vec<u8>;
pub type Rows = Vec<Vec<Poly>>;

type Binary = unsafe extern "C" fn(*const skr_poly, *const skr_poly, *mut *mut skr_poly) -> i32;
type Division = unsafe extern "C" fn(
    *const skr_poly,
    *const skr_poly,
    *mut *mut skr_poly,
    *mut *mut skr_poly,
) -> i32;

type Extended = unsafe extern "C" fn(
    *const skr_poly,
    *const skr_poly,
    *mut *mut skr_poly,
    *mut *mut skr_poly,
    *mut *mut skr_poly,
) -> i32;

/// Handles, and an array of their pointers.
pub struct Polys(Vec<Handle<skr_poly>>, pub Vec<*const skr_poly>);

impl Ring {
    pub fn poly(&self, coefficients: &[u8]) -> Handle<skr_poly> {
        let new = |out| unsafe {
            skr_poly_new(self.handle.0, coefficients.as_ptr(), coefficients.len(), out)
        };
        Handle::new(skr_poly_free, new).unwrap()
    }

    pub fn polys(&self, polys: &[Poly]) -> Polys {
        let handles: Vec<_> = polys.iter().map(|poly| self.poly(poly)).collect();
        let pointers = handles.iter().map(|handle| handle.0.cast_const()).collect();
        Polys(handles, pointers)
    }

    pub fn degree(&self, poly: &[u8]) -> i64 {
        unsafe { skr_poly_degree(self.poly(poly).0) }
    }

    /// The polynomials that a call makes.
    pub fn results(
        &self,
        count: usize,
        call: impl FnOnce(*mut *mut skr_poly) -> skr_status,
    ) -> Result<Vec<Poly>, skr_status> {
        let mut handles = vec![null_mut(); count];
        outcome(call(handles.as_mut_ptr()), ())?;
        let take = |handle: *mut skr_poly| unsafe {
            let len = (skr_poly_degree(handle) + 1) as usize * self.element_size;
            let coefficients = written(len, |out, len| skr_poly_coefficients(handle, out, len));
            skr_poly_free(handle);
            coefficients
        };
        Ok(handles.into_iter().map(take).collect())
    }

    fn result(
        &self,
        call: impl FnOnce(*mut *mut skr_poly) -> skr_status,
    ) -> Result<Poly, skr_status> {
        Ok(self.results(1, call)?.remove(0))
    }

    pub fn apply(&self, operation: Binary, a: &[u8], b: &[u8]) -> Poly {
        self.result(|out| unsafe { operation(self.poly(a).0, self.poly(b).0, out) }).unwrap()
    }

    /// Quotient and remainder.
    pub fn divide(&self, division: Division, a: &[u8], b: &[u8]) -> Vec<Poly> {
        self.results(2, |out| unsafe { division(self.poly(a).0, self.poly(b).0, out, out.add(1)) })
            .unwrap()
    }

    pub fn extended_gcd(&self, call: Extended, a: &[u8], b: &[u8]) -> Vec<Poly> {
        self.results(3, |out| unsafe {
            call(self.poly(a).0, self.poly(b).0, out, out.add(1), out.add(2))
        })
        .unwrap()
    }

    /// The form, and its leads.
    pub fn popov(&self, rows: &[Vec<Poly>], shift: &[i32]) -> (Rows, Vec<(i64, i64)>) {
        let matrix = self.matrix(rows);
        ok(unsafe { skr_matrix_popov(matrix.handle.0, shift.as_ptr(), shift.len()) });
        (matrix.entries(), matrix.leads(shift))
    }

    pub fn left_kernel(&self, rows: &[Vec<Poly>]) -> Rows {
        self.new_matrix(|out| unsafe { skr_matrix_left_kernel(self.matrix(rows).handle.0, out) })
            .entries()
    }

    pub fn evaluate(&self, poly: &[u8], points: &[u8]) -> Vec<u8> {
        written(points.len(), |out, len| unsafe {
            skr_poly_evaluate(self.poly(poly).0, points.as_ptr(), len, out, len)
        })
    }

    pub fn annihilator(&self, points: &[u8]) -> Poly {
        self.result(|out| unsafe {
            skr_poly_annihilator(self.handle.0, points.as_ptr(), points.len(), out)
        })
        .unwrap()
    }

    pub fn interpolate(&self, points: &[u8], values: &[u8]) -> Result<Poly, skr_status> {
        let len = points.len();
        self.result(|out| unsafe {
            skr_poly_interpolate(self.handle.0, points.as_ptr(), len, values.as_ptr(), len, out)
        })
    }

    pub fn matrix(&self, rows: &[Vec<Poly>]) -> Matrix<'_> {
        let matrix = self.new_matrix(|out| unsafe {
            skr_matrix_new(self.handle.0, rows.len(), rows[0].len(), out)
        });
        for (i, row) in rows.iter().enumerate() {
            for (j, entry) in row.iter().enumerate() {
                ok(unsafe { skr_matrix_set(matrix.handle.0, i, j, self.poly(entry).0) });
            }
        }
        matrix
    }

    pub fn new_matrix(&self, call: impl FnOnce(*mut *mut skr_matrix) -> skr_status) -> Matrix<'_> {
        Matrix { ring: self, handle: Handle::new(skr_matrix_free, call).unwrap() }
    }

    pub fn mv_interpolate(
        &self,
        points: &[u8],
        list_size: usize,
        k: usize,
        algorithm: u32,
    ) -> Vec<Poly> {
        let (ring, len) = (self.handle.0, points.len());
        let call = |out| unsafe {
            skr_mv_interpolate(ring, points.as_ptr(), len, list_size, k, algorithm, out)
        };
        self.results(list_size + 1, call).unwrap()
    }
}

pub struct Matrix<'a> {
    ring: &'a Ring,
    pub handle: Handle<skr_matrix>,
}

type Measure = unsafe extern "C" fn(*const skr_matrix, *const i32, usize, *mut i64) -> i32;

impl Matrix<'_> {
    pub fn entries(&self) -> Rows {
        let (rows, columns) =
            unsafe { (skr_matrix_rows(self.handle.0), skr_matrix_columns(self.handle.0)) };
        let entry = |i, j| {
            self.ring.result(|out| unsafe { skr_matrix_get(self.handle.0, i, j, out) }).unwrap()
        };
        (0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect()
    }

    pub fn reduce(&mut self, shift: &[i32]) {
        ok(unsafe { skr_matrix_reduce(self.handle.0, shift.as_ptr(), shift.len()) });
    }

    /// Leading position and shifted degree of each row.
    pub fn leads(&self, shift: &[i32]) -> Vec<(i64, i64)> {
        let rows = unsafe { skr_matrix_rows(self.handle.0) };
        let (mut positions, mut degrees) = (vec![0; rows], vec![0; rows]);
        let out = (positions.as_mut_ptr(), degrees.as_mut_ptr());
        ok(unsafe {
            skr_matrix_leads(self.handle.0, shift.as_ptr(), shift.len(), out.0, out.1, rows)
        });
        positions.into_iter().zip(degrees).collect()
    }

    /// The leads of the non-zero rows, sorted. All weak Popov forms of a matrix have the same.
    pub fn pivots(&self, shift: &[i32]) -> Vec<(i64, i64)> {
        let mut pivots = self.leads(shift);
        pivots.retain(|&lead| lead != (-1, SKR_NO_DEGREE));
        pivots.sort();
        pivots
    }

    pub fn is_weak_popov(&self, shift: &[i32]) -> bool {
        answered(|out| unsafe {
            skr_matrix_is_weak_popov(self.handle.0, shift.as_ptr(), shift.len(), out)
        }) == Ok(1)
    }

    pub fn rank(&self) -> usize {
        answered(|out| unsafe { skr_matrix_rank(self.handle.0, out) }).unwrap()
    }

    pub fn measure(&self, measure: Measure, shift: &[i32]) -> Result<i64, skr_status> {
        answered(|out| unsafe { measure(self.handle.0, shift.as_ptr(), shift.len(), out) })
    }

    pub fn walk(&mut self, from: &[i32], to: &[i32]) -> skr_status {
        unsafe { skr_matrix_walk(self.handle.0, from.as_ptr(), from.len(), to.as_ptr(), to.len()) }
    }
}

pub struct ShiftRegister<'a> {
    pub ring: &'a Ring,
    pub s: Vec<Poly>,
    pub g: Vec<Poly>,
    pub gamma: Vec<i32>,
}

impl ShiftRegister<'_> {
    pub fn solve(&self, algorithm: u32) -> Vec<Poly> {
        let (s, g, gamma) =
            (self.ring.polys(&self.s), self.ring.polys(&self.g), self.gamma.as_ptr());
        let call = |out| unsafe {
            skr_shift_register_solve(s.1.as_ptr(), g.1.as_ptr(), s.1.len(), gamma, algorithm, out)
        };
        self.ring.results(self.gamma.len(), call).unwrap()
    }

    pub fn basis(&self, algorithm: u32) -> Matrix<'_> {
        let (s, g, gamma) =
            (self.ring.polys(&self.s), self.ring.polys(&self.g), self.gamma.as_ptr());
        self.ring.new_matrix(|out| unsafe {
            skr_shift_register_basis(s.1.as_ptr(), g.1.as_ptr(), s.1.len(), gamma, algorithm, out)
        })
    }

    /// The paper's matrix M.
    pub fn matrix(&self, one: Poly) -> Matrix<'_> {
        let mut rows = vec![vec![Poly::new(); self.gamma.len()]; self.gamma.len()];
        rows[0] = [vec![one], self.s.clone()].concat();
        self.g.iter().enumerate().for_each(|(i, g)| rows[i + 1][i + 1] = g.clone());
        self.ring.matrix(&rows)
    }

    pub fn meets_congruences(&self, vector: &[Poly]) -> bool {
        (0..self.s.len()).all(|i| {
            let product = self.ring.apply(skr_poly_mul, &vector[0], &self.s[i]);
            let difference = self.ring.apply(skr_poly_sub, &product, &vector[i + 1]);
            self.ring.divide(skr_poly_right_divide, &difference, &self.g[i])[1].is_empty()
        })
    }

    pub fn meets_degree_bounds(&self, vector: &[Poly]) -> bool {
        let degree = |i: usize| self.ring.degree(&vector[i]) + i64::from(self.gamma[i]);
        !vector[0].is_empty()
            && (1..vector.len()).all(|i| vector[i].is_empty() || degree(0) > degree(i))
    }
}
