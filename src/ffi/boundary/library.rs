//! Calls about the library as a whole.

use libc::c_char;

use super::guard::last_error;
use crate::kernel::Simd;

/// The version of the library that is running, such as "1.2.3". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn skr_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Why this thread's last call that did not return SKR_OK failed; "" if there was none.
/// The library owns the string. It holds until the thread's next such call, or its end.
#[unsafe(no_mangle)]
pub extern "C" fn skr_last_error() -> *const c_char {
    last_error()
}

/// The instructions in use: "avx512+gfni", "avx2+gfni", "avx2", "ssse3", "neon" or "portable". The
/// string is static.
///
/// The fastest that the processor has are chosen when first needed, unless the environment
/// variable SKR_SIMD then names another that it has. Results are the same on all of them.
#[unsafe(no_mangle)]
pub extern "C" fn skr_simd_level() -> *const c_char {
    Simd::active().name().as_ptr()
}
