//! The kernels of each instruction set on x86.

use super::vector::kernels;
use super::x86::{Affine256, Affine512, Shuffle128, Shuffle256};
use super::{Kernels, block_pairs, permutes, short};

pub const SSSE3: Kernels = kernels!(Shuffle128, by_bits, "ssse3");
pub const AVX2: Kernels = kernels!(Shuffle256, by_bits, "avx2,popcnt");
pub const AVX2_GFNI: Kernels = kernels!(Affine256, natively, "avx2,popcnt,gfni");
pub const AVX512_GFNI: Kernels = Kernels {
    short: Some(short::KERNELS),
    convolve_blocks: block_pairs::convolve_blocks,
    gather: permutes::gather,
    ..kernels!(Affine512, natively, "avx512f,avx512bw,avx512vbmi,bmi1,bmi2,popcnt,gfni")
};
