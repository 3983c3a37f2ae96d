//! GF-Complete's region products: a peer for GF(16) and GF(2^16).

use std::ffi::c_int;

/// Its `gf_t`.
#[repr(C)]
#[derive(Default)]
struct Functions {
    multiply_divide_inverse: [usize; 3],
    multiply_region:
        Option<unsafe extern "C" fn(*mut Functions, *const u8, *mut u8, u32, c_int, c_int)>,
    extract_word_and_scratch: [usize; 2],
}

#[link(name = "gf_complete")]
unsafe extern "C" {
    fn gf_init_easy(field: *mut Functions, bits: c_int) -> c_int;
    fn gf_free(field: *mut Functions, recursive: c_int) -> c_int;
}

/// `Σ factors[i] · rows[i]`, modulo its default polynomial: 0x13, or 0x1100B.
pub fn combine<'a>(
    bits: c_int,
    factors: &[u16],
    rows: impl Iterator<Item = &'a [u8]>,
    len: usize,
) -> Vec<u8> {
    // It wants both regions aligned alike.
    let (mut field, mut buffers) = (Functions::default(), vec![0u128; 2 * len.div_ceil(16)]);
    let (term, sum) =
        unsafe { buffers.align_to_mut::<u8>() }.1.split_at_mut(len.next_multiple_of(16));
    assert_eq!(unsafe { gf_init_easy(&mut field, bits) }, 1);
    for (&factor, row) in factors.iter().zip(rows) {
        term[..len].copy_from_slice(row);
        let multiply = field.multiply_region.unwrap();
        unsafe {
            multiply(&mut field, term.as_ptr(), sum.as_mut_ptr(), factor.into(), len as c_int, 1)
        };
    }
    unsafe { gf_free(&mut field, 0) };
    sum[..len].to_vec()
}
