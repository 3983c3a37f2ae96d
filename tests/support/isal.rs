//! ISA-L's erasure-code routines: a peer that works modulo 0x11D.
//!
//! It is loaded at run time, from the file that `SKEWRANK_ISAL` names or else from the system, so
//! that the benchmarks can use a newer one than the tests need.

use std::ffi::{CStr, CString, c_int, c_void};
use std::mem::{MaybeUninit, transmute};

type Prepare = unsafe extern "C" fn(c_int, c_int, *const u8, *mut u8);
type Encode =
    unsafe extern "C" fn(c_int, c_int, c_int, *const u8, *const *const u8, *const *mut u8);

fn symbol(name: &CStr) -> *mut c_void {
    let file = std::env::var("SKEWRANK_ISAL").unwrap_or("libisal.so.2".into());
    let library = unsafe { libc::dlopen(CString::new(&*file).unwrap().as_ptr(), libc::RTLD_NOW) };
    assert!(!library.is_null(), "{file} does not load");
    let symbol = unsafe { libc::dlsym(library, name.as_ptr()) };
    assert!(!symbol.is_null(), "{file} has no {name:?}");
    symbol
}

/// ISA-L's best, unless `SKR_SIMD` holds a benchmark to AVX2: then ISA-L is held to it too. Its best
/// tables may be for GFNI, which the AVX2 routine cannot read.
fn routines() -> (Prepare, Encode) {
    let held = std::env::var("SKR_SIMD").is_ok_and(|level| level == "avx2")
        && std::env::var_os("SKEWRANK_ISAL").is_some();
    let [prepare, encode] = match held {
        true => [c"ec_init_tables_base", c"ec_encode_data_avx2"].map(symbol),
        false => [c"ec_init_tables", c"ec_encode_data"].map(symbol),
    };
    unsafe {
        (transmute::<*mut c_void, Prepare>(prepare), transmute::<*mut c_void, Encode>(encode))
    }
}

/// A matrix with its tables ready.
pub struct Product {
    prepare: Prepare,
    encode: Encode,
    tables: Vec<u8>,
    columns: usize,
    rows: usize,
}

impl Product {
    pub fn new(matrix: &[u8], columns: usize) -> Self {
        let (tables, rows) = (vec![0; 32 * matrix.len()], matrix.len() / columns);
        let (prepare, encode) = routines();
        let mut product = Self { prepare, encode, tables, columns, rows };
        product.set_matrix(matrix);
        product
    }

    /// Makes the tables of another matrix of the same shape.
    pub fn set_matrix(&mut self, matrix: &[u8]) {
        let [columns, rows] = [self.columns, self.rows].map(|size| size as c_int);
        assert_eq!(matrix.len(), self.columns * self.rows);
        unsafe { (self.prepare)(columns, rows, matrix.as_ptr(), self.tables.as_mut_ptr()) };
    }

    /// `output = matrix × input`, both in rows of `len` bytes.
    pub fn apply(&self, input: &[u8], output: &mut [u8], len: usize) {
        assert_eq!((input.len(), output.len()), (self.columns * len, self.rows * len));
        let (mut inputs, mut outputs) =
            ([MaybeUninit::uninit(); 1024], [MaybeUninit::uninit(); 1024]);
        inputs.iter_mut().zip(input.chunks(len)).for_each(|(to, row)| _ = to.write(row.as_ptr()));
        outputs
            .iter_mut()
            .zip(output.chunks_mut(len))
            .for_each(|(to, row)| _ = to.write(row.as_mut_ptr()));
        let [len, k, rows] = [len, self.columns, self.rows].map(|size| size as c_int);
        unsafe {
            (self.encode)(
                len,
                k,
                rows,
                self.tables.as_ptr(),
                inputs.as_ptr().cast(),
                outputs.as_ptr().cast(),
            )
        };
    }
}
