//! A stack's own header.

use libc::size_t;

use crate::codes::reed_solomon::header::HeaderCode;
use crate::ffi::boundary::pointers::{Output, in_place, input};
use crate::ffi::boundary::{guard, skr_status};

/// Protects your own header, which no guard covers. It writes two parts of `part_len` bytes, to send at the
/// start and at the end of a frame. `front` begins with the header as it is. It allocates nothing.
///
/// A header has 1 to 64 bytes, and a part at least 3 more and at most 127. SKR_ERR_LIMIT for more, and
/// SKR_ERR_ARGUMENT for fewer, or for parts that overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_header_protect(
    header: *const u8,
    header_len: size_t,
    front: *mut u8,
    back: *mut u8,
    part_len: size_t,
) -> skr_status {
    guard(|| {
        let word =
            HeaderCode::new(header_len, part_len)?.protect(input(header, header_len, "header")?);
        let parts =
            in_place([(front, part_len), (back, part_len)], [part_len; 2], ["front", "back"])?;
        parts
            .into_iter()
            .zip(word.chunks(part_len))
            .for_each(|(to, part)| to.copy_from_slice(part));
        Ok(())
    })
}

/// Writes the header if either part is intact, or if together they have at most
/// part_len - header_len / 2 - 1 wrong bytes. It allocates nothing.
///
/// Otherwise SKR_UNDECODABLE, but for fewer than 1 in 2^22 of any accidents. So also if the two parts are
/// those of different headers. The lengths are refused as by skr_header_protect.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_header_recover(
    front: *const u8,
    back: *const u8,
    part_len: size_t,
    header: *mut u8,
    header_len: size_t,
) -> skr_status {
    guard(|| {
        let (code, header) =
            (HeaderCode::new(header_len, part_len)?, Output::new(header, header_len, "header")?);
        let word =
            code.recover(input(front, part_len, "front")?, input(back, part_len, "back")?)?;
        header.write(&word[..header_len])
    })
}
