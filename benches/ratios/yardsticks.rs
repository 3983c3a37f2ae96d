//! The work that the library's times are divided by.

use std::hint::black_box;

use crate::isal;
use crate::support::{random_bytes, seeded};

/// ISA-L's product of a dense matrix, its tables ready, with rows of `len` bytes.
pub fn isal_product(rows: usize, columns: usize, len: usize) -> impl FnMut(usize) {
    let rng = &mut seeded(1);
    let product = isal::Product::new(&random_bytes(rng, rows * columns), columns);
    // ISA-L is fastest on rows that start at a cache line.
    let (input, mut output) = (random_bytes(rng, columns * len + 64), vec![0; rows * len + 64]);
    let (from, to) = (input.as_ptr().align_offset(64), output.as_ptr().align_offset(64));
    move |_| product.apply(&input[from..][..columns * len], &mut output[to..][..rows * len], len)
}

/// How many 64×64-bit products `carryless_products` makes.
pub const PRODUCTS: usize = 16_000;

/// Independent carry-less products, by the widest instruction up to 256 bits.
#[cfg(target_arch = "x86_64")]
pub fn carryless_products(_: usize) {
    use std::arch::asm;
    assert!(
        is_x86_feature_detected!("pclmulqdq"),
        "this yardstick needs carry-less multiplication"
    );
    // In assembly, so that the compiler can neither drop nor chain them.
    unsafe {
        if is_x86_feature_detected!("vpclmulqdq") {
            for _ in 0..black_box(PRODUCTS / 16) {
                asm!(".rept 8", "vpclmulqdq ymm0, ymm1, ymm2, 0", ".endr", out("xmm0") _);
            }
            asm!("vzeroupper", clobber_abi("C"));
        } else {
            for _ in 0..black_box(PRODUCTS / 8) {
                asm!(".rept 8", "movdqa xmm0, xmm1", "pclmulqdq xmm0, xmm2, 0", ".endr", out("xmm0") _);
            }
        }
    }
}

#[cfg(not(target_arch = "x86_64"))]
pub fn carryless_products(_: usize) {
    panic!("{} carry-less products: this yardstick is for x86-64 only", black_box(PRODUCTS));
}
