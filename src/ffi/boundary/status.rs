//! What a call returns.

use libc::c_char;

/// The result of a call: SKR_OK, a decoder's refusal (positive), or an error (negative).
pub type skr_status = i32;

/// The call did what it was asked.
pub const SKR_OK: skr_status = 0;
/// The packets so far do not give the data; more may.
pub const SKR_NEED_MORE: skr_status = 1;
/// There is too much damage, and no answer is given.
pub const SKR_UNDECODABLE: skr_status = 2;
/// A pointer that is needed is NULL.
pub const SKR_ERR_NULL: skr_status = -1;
/// A value makes no sense, alone or with the others.
pub const SKR_ERR_ARGUMENT: skr_status = -2;
/// A length is wrong, or a capacity too small.
pub const SKR_ERR_BUFFER: skr_status = -3;
/// A size is past a documented limit.
pub const SKR_ERR_LIMIT: skr_status = -4;
/// Memory ran out.
pub const SKR_ERR_MEMORY: skr_status = -5;
/// A bug in the library, or a failure of the system that the call names. Free the handle that the
/// call could change, or if it is a receiver, start it again.
pub const SKR_ERR_INTERNAL: skr_status = -6;

/// The name of a status, such as "SKR_NEED_MORE", or "unknown status". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn skr_status_name(status: skr_status) -> *const c_char {
    let name = match status {
        SKR_OK => c"SKR_OK",
        SKR_NEED_MORE => c"SKR_NEED_MORE",
        SKR_UNDECODABLE => c"SKR_UNDECODABLE",
        SKR_ERR_NULL => c"SKR_ERR_NULL",
        SKR_ERR_ARGUMENT => c"SKR_ERR_ARGUMENT",
        SKR_ERR_BUFFER => c"SKR_ERR_BUFFER",
        SKR_ERR_LIMIT => c"SKR_ERR_LIMIT",
        SKR_ERR_MEMORY => c"SKR_ERR_MEMORY",
        SKR_ERR_INTERNAL => c"SKR_ERR_INTERNAL",
        _ => c"unknown status",
    };
    name.as_ptr()
}
