//! Which instructions this processor has, and which of them the user allows.

use std::ffi::CStr;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The families of kernels, slowest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Level {
    Portable,
    #[cfg(x86)]
    Ssse3,
    #[cfg(x86)]
    Avx2,
    #[cfg(x86)]
    Avx2Gfni,
    #[cfg(x86)]
    Avx512Gfni,
    #[cfg(target_arch = "aarch64")]
    Neon,
}

/// The instructions for carry-less multiplication.
#[derive(Clone, Copy)]
pub(super) enum Carryless {
    Portable,
    #[cfg(x86)]
    Pclmul,
    #[cfg(x86)]
    Vpclmul,
    #[cfg(x86)]
    Vpclmul512,
    #[cfg(target_arch = "aarch64")]
    Pmull,
}

/// A level that this processor can run. Holding one is what makes calling its kernels safe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Simd(Level);

impl Simd {
    /// Every level that this processor can run, slowest first.
    pub fn supported() -> impl Iterator<Item = Self> {
        #[cfg(x86)]
        let avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt");
        #[cfg(x86)]
        let gfni = avx2 && is_x86_feature_detected!("gfni");
        #[cfg(x86)]
        let avx512 = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2");
        let levels = [
            (Level::Portable, true),
            #[cfg(x86)]
            (Level::Ssse3, is_x86_feature_detected!("ssse3")),
            #[cfg(x86)]
            (Level::Avx2, avx2),
            #[cfg(x86)]
            (Level::Avx2Gfni, gfni),
            #[cfg(x86)]
            (Level::Avx512Gfni, gfni && avx512),
            #[cfg(target_arch = "aarch64")]
            (Level::Neon, std::arch::is_aarch64_feature_detected!("neon")),
        ];
        levels.into_iter().filter(|&(_, present)| present).map(|(level, _)| Self(level))
    }

    /// The fastest level, or the one that `SKR_SIMD` names. The first call decides.
    pub fn active() -> Self {
        // Its place among those supported. No call waits for another, which a signal or a fork may have stopped.
        static ACTIVE: AtomicUsize = AtomicUsize::new(usize::MAX);
        Self::supported().nth(ACTIVE.load(Ordering::Relaxed)).unwrap_or_else(|| {
            // SAFETY: it gives NULL or a string. Rust's own call would allocate, and could abort.
            let chosen = Self::choose(unsafe {
                let wanted = libc::getenv(c"SKR_SIMD".as_ptr());
                if wanted.is_null() { c"" } else { CStr::from_ptr(wanted) }
            });
            ACTIVE.store(
                Self::supported().take_while(|&simd| simd != chosen).count(),
                Ordering::Relaxed,
            );
            chosen
        })
    }

    fn choose(wanted: &CStr) -> Self {
        Self::supported()
            .find(|simd| simd.name().to_bytes().eq_ignore_ascii_case(wanted.to_bytes()))
            .or_else(|| Self::supported().last())
            .unwrap_or(Self(Level::Portable))
    }

    pub fn name(self) -> &'static CStr {
        match self.0 {
            Level::Portable => c"portable",
            #[cfg(x86)]
            Level::Ssse3 => c"ssse3",
            #[cfg(x86)]
            Level::Avx2 => c"avx2",
            #[cfg(x86)]
            Level::Avx2Gfni => c"avx2+gfni",
            #[cfg(x86)]
            Level::Avx512Gfni => c"avx512+gfni",
            #[cfg(target_arch = "aarch64")]
            Level::Neon => c"neon",
        }
    }

    pub(super) fn level(self) -> Level {
        self.0
    }

    /// The widest that the processor has, within this level's vectors.
    pub(super) fn carryless(self) -> Carryless {
        #[cfg(x86)]
        if self.0 != Level::Portable && is_x86_feature_detected!("pclmulqdq") {
            let wide = self.0 != Level::Ssse3 && is_x86_feature_detected!("vpclmulqdq");
            return match self.0 {
                Level::Avx512Gfni if wide => Carryless::Vpclmul512,
                _ if wide => Carryless::Vpclmul,
                _ => Carryless::Pclmul,
            };
        }
        // Rust counts PMULL as part of the feature "aes".
        #[cfg(target_arch = "aarch64")]
        if self.0 == Level::Neon && std::arch::is_aarch64_feature_detected!("aes") {
            return Carryless::Pmull;
        }
        Carryless::Portable
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_selects_its_level_and_anything_else_the_fastest() {
        for simd in Simd::supported() {
            assert_eq!(Simd::choose(simd.name()), simd);
        }
        assert_eq!(Simd::choose(c"PORTABLE").level(), Level::Portable);
        assert_eq!(Some(Simd::choose(c"no such level")), Simd::supported().last());
    }

    /// The emulator in scripts/test-avx512 has both; a kernel that it did not run must not pass there.
    #[cfg(x86)]
    #[test]
    fn avx512_is_used_where_the_processor_has_it() {
        let has_all = is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("gfni")
            && is_x86_feature_detected!("vpclmulqdq");
        assert!(has_all || std::env::var_os("SKEWRANK_EXPECT_AVX512").is_none());
        assert_eq!(matches!(Simd::choose(c"").carryless(), Carryless::Vpclmul512), has_all);
    }

    /// The emulator in scripts/test-arm has both; a kernel that it did not run must not pass there.
    #[cfg(target_arch = "aarch64")]
    #[test]
    fn neon_and_pmull_are_used_where_the_processor_has_them() {
        let best = Simd::choose(c"");
        assert_eq!(best.level(), Level::Neon);
        let has_pmull = std::arch::is_aarch64_feature_detected!("aes");
        assert!(has_pmull || std::env::var_os("SKEWRANK_EXPECT_PMULL").is_none());
        assert_eq!(matches!(best.carryless(), Carryless::Pmull), has_pmull);
    }
}
