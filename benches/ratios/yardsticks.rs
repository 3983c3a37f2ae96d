//! The work that the library's times are divided by.

use std::ffi::{c_int, c_void};
use std::hint::black_box;
use std::mem::transmute;

use crate::isal;
use crate::support::path::flip_bits;
use crate::support::{random_bytes, seeded};
use crate::traffic::generations;

/// ISA-L's product of a dense matrix, its tables ready, with rows of `len` bytes.
pub fn isal_product(rows: usize, columns: usize, len: usize) -> impl FnMut(usize) {
    assert!(std::env::var_os("SKEWRANK_ISAL").is_some(), "scripts/bench brings the right ISA-L");
    let rng = &mut seeded(1);
    let product = isal::Product::new(&random_bytes(rng, rows * columns), columns);
    // ISA-L is fastest on rows that start at a cache line.
    let (input, mut output) = (random_bytes(rng, columns * len + 64), vec![0; rows * len + 64]);
    let (from, to) = (input.as_ptr().align_offset(64), output.as_ptr().align_offset(64));
    move |_| product.apply(&input[from..][..columns * len], &mut output[to..][..rows * len], len)
}

/// Plain decoding by the rlnc-simdx crate: of coded packets, or of uncoded ones of which some are
/// lost and made up. It has no reset, and takes each packet in buffers of its own.
pub fn rlnc_simdx_decoding(n: usize, len: usize, lost: Option<usize>) -> impl FnMut(usize) {
    use rlnc_simdx::{CodedPacket, Decoder};
    // Its work does not depend on the payloads, so any bytes do.
    let generation = |seed: usize| {
        let rng = &mut seeded(seed as u64);
        let arrived = (0..n).filter(|index| (7 * index + seed) % n >= lost.unwrap_or(n));
        let mut heads: Vec<Vec<u8>> =
            arrived.map(|index| (0..n).map(|at| u8::from(at == index)).collect()).collect();
        heads.extend((0..n + 2).map(|_| random_bytes(rng, n)));
        heads.into_iter().map(|head| (head, random_bytes(rng, len))).collect::<Vec<_>>()
    };
    let generations: Vec<_> = (0..generations(n, len)).map(generation).collect();
    move |call| {
        let mut decoder = Decoder::new(n, len).unwrap();
        let data = generations[call % generations.len()].iter().find_map(|(head, payload)| {
            decoder.receive(CodedPacket::from_slices(head, payload)).unwrap();
            decoder.decode().unwrap()
        });
        black_box(data.unwrap());
    }
}

/// Plain decoding of coded packets by the rlnc crate.
pub fn rlnc_decoding(n: usize, len: usize) -> impl FnMut(usize) {
    use rlnc::full::{Decoder, Encoder};
    let rng = &mut seeded(3);
    let generation = |_| {
        // One byte less, as the crate adds a marker of its own.
        let encoder = Encoder::new(random_bytes(rng, n * len - 1), n).unwrap();
        (0..n).map(|_| encoder.code(rng)).collect::<Vec<_>>()
    };
    let generations: Vec<_> = (0..generations(n, len)).map(generation).collect();
    move |call| {
        let mut decoder = Decoder::new(len, n).unwrap();
        let pieces = &generations[call % generations.len()];
        pieces.iter().for_each(|piece| decoder.decode(piece).unwrap());
        black_box(decoder.get_decoded_data().unwrap());
    }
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

/// libfec's Reed–Solomon decoder, on packets that are interleaved over as few words as hold them. It is loaded
/// at run time, so that only this benchmark needs it.
pub fn libfec_decoding(
    packets: usize,
    size: usize,
    checks: usize,
    bit_error_rate: f64,
) -> impl FnMut(usize) {
    type Init = unsafe extern "C" fn(c_int, c_int, c_int, c_int, c_int, c_int) -> *mut c_void;
    type Decode = unsafe extern "C" fn(*mut c_void, *mut u8, *mut c_int, c_int) -> c_int;
    let library = unsafe { libc::dlopen(c"libfec.so.0".as_ptr(), libc::RTLD_NOW) };
    assert!(!library.is_null(), "scripts/bench brings libfec");
    let [init, decode] = [c"init_rs_char", c"decode_rs_char"]
        .map(|name| unsafe { libc::dlsym(library, name.as_ptr()) });
    let (init, decode) =
        unsafe { (transmute::<*mut c_void, Init>(init), transmute::<*mut c_void, Decode>(decode)) };
    let words = size.div_ceil(255);
    let len = size.div_ceil(words);
    let code = unsafe { init(8, 0x11D, 1, 1, (checks / words) as c_int, (255 - len) as c_int) };

    // Its work depends on the errors alone, so the words that were sent may be zeros.
    let (rng, mut word) = (&mut seeded(4), vec![0; len]);
    let mut received = vec![0; 4 * packets * words * len];
    flip_bits(rng, &mut received, 8, bit_error_rate);
    move |call| {
        for came in received.chunks(packets * words * len).nth(call % 4).unwrap().chunks(len) {
            word.copy_from_slice(came);
            black_box(unsafe { decode(code, word.as_mut_ptr(), std::ptr::null_mut(), 0) });
        }
    }
}
