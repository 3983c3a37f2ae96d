//! ISA-L's erasure-code routines: a peer that works modulo 0x11D.

use std::ffi::c_int;

type Encode =
    unsafe extern "C" fn(c_int, c_int, c_int, *const u8, *const *const u8, *const *mut u8);

#[link(name = "isal")]
unsafe extern "C" {
    fn ec_init_tables(k: c_int, rows: c_int, matrix: *const u8, tables: *mut u8);
    fn ec_encode_data(
        len: c_int,
        k: c_int,
        rows: c_int,
        tables: *const u8,
        from: *const *const u8,
        to: *const *mut u8,
    );
    #[cfg(target_arch = "x86_64")]
    fn ec_encode_data_avx2(
        len: c_int,
        k: c_int,
        rows: c_int,
        tables: *const u8,
        from: *const *const u8,
        to: *const *mut u8,
    );
}

/// ISA-L's best, unless `SKR_SIMD` holds skewrank to AVX2: then ISA-L is held to it too.
fn encoder() -> Encode {
    #[cfg(target_arch = "x86_64")]
    if std::env::var("SKR_SIMD").is_ok_and(|level| level == "avx2")
        && is_x86_feature_detected!("avx2")
    {
        return ec_encode_data_avx2;
    }
    ec_encode_data
}

/// A matrix with its tables ready.
pub struct Product {
    encode: Encode,
    tables: Vec<u8>,
    columns: usize,
    rows: usize,
}

impl Product {
    pub fn new(matrix: &[u8], columns: usize) -> Self {
        let (mut tables, rows) = (vec![0; 32 * matrix.len()], matrix.len() / columns);
        unsafe {
            ec_init_tables(columns as c_int, rows as c_int, matrix.as_ptr(), tables.as_mut_ptr())
        };
        Self { encode: encoder(), tables, columns, rows }
    }

    /// `output = matrix × input`, both in rows of `len` bytes.
    pub fn apply(&self, input: &[u8], output: &mut [u8], len: usize) {
        assert_eq!((input.len(), output.len()), (self.columns * len, self.rows * len));
        let (mut inputs, mut outputs) = ([std::ptr::null(); 256], [std::ptr::null_mut(); 256]);
        inputs.iter_mut().zip(input.chunks(len)).for_each(|(to, row)| *to = row.as_ptr());
        outputs.iter_mut().zip(output.chunks_mut(len)).for_each(|(to, row)| *to = row.as_mut_ptr());
        let [len, k, rows] = [len, self.columns, self.rows].map(|size| size as c_int);
        unsafe {
            (self.encode)(len, k, rows, self.tables.as_ptr(), inputs.as_ptr(), outputs.as_ptr())
        };
    }
}
