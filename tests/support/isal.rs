//! ISA-L's erasure-code routines: a peer that works modulo 0x11D.

use std::ffi::c_int;

#[link(name = "isal")]
unsafe extern "C" {
    fn ec_init_tables(k: c_int, rows: c_int, matrix: *const u8, tables: *mut u8);
    fn ec_encode_data(
        len: c_int,
        k: c_int,
        rows: c_int,
        tables: *const u8,
        inputs: *const *const u8,
        outputs: *const *mut u8,
    );
}

/// A matrix with its tables ready.
pub struct Product {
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
        Self { tables, columns, rows }
    }

    /// `output = matrix × input`, both in rows of `len` bytes.
    pub fn apply(&self, input: &[u8], output: &mut [u8], len: usize) {
        assert_eq!((input.len(), output.len()), (self.columns * len, self.rows * len));
        let (mut inputs, mut outputs) = ([std::ptr::null(); 256], [std::ptr::null_mut(); 256]);
        inputs.iter_mut().zip(input.chunks(len)).for_each(|(to, row)| *to = row.as_ptr());
        outputs.iter_mut().zip(output.chunks_mut(len)).for_each(|(to, row)| *to = row.as_mut_ptr());
        let [len, k, rows] = [len, self.columns, self.rows].map(|size| size as c_int);
        unsafe {
            ec_encode_data(len, k, rows, self.tables.as_ptr(), inputs.as_ptr(), outputs.as_ptr())
        };
    }
}
