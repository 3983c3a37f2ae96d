//! Why a call gave no result.

use std::borrow::Cow;
use std::collections::TryReserveError;
use std::fmt::{self, Write};

/// The kinds of failure. Each has its own status in the C ABI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    NeedMore,
    Undecodable,
    Null,
    Argument,
    Buffer,
    Limit,
    Memory,
    Internal,
}

/// A failure, with a message for the programmer who made the call.
#[derive(Debug)]
pub struct Error {
    pub kind: Kind,
    pub message: Cow<'static, str>,
}

pub type Result<T = ()> = std::result::Result<T, Error>;

/// The most bytes of a message.
pub const LONGEST_MESSAGE: usize = 511;

impl Error {
    /// A fixed message allocates nothing, so decoders use those for their everyday refusals.
    pub fn new(kind: Kind, message: &'static str) -> Self {
        Self { kind, message: Cow::Borrowed(message) }
    }

    pub fn out_of_memory() -> Self {
        Self::new(Kind::Memory, "out of memory")
    }

    /// Out of line, so that the checks which may call it are cheap.
    #[cold]
    pub fn formatted(kind: Kind, message: fmt::Arguments) -> Self {
        let mut text = Bounded(String::new());
        if text.0.try_reserve_exact(LONGEST_MESSAGE).is_err() {
            return Self::new(kind, "there is no memory to say why in");
        }
        // A message that is too long just ends.
        _ = text.write_fmt(message);
        Self { kind, message: Cow::Owned(text.0) }
    }
}

/// A string that never grows past its capacity.
struct Bounded(String);

impl Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for letter in text.chars() {
            if self.0.len() + letter.len_utf8() > LONGEST_MESSAGE {
                return Err(fmt::Error);
            }
            self.0.push(letter);
        }
        Ok(())
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::out_of_memory()
    }
}

/// An error of the given kind, with a formatted message.
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::error::Error::formatted($crate::error::Kind::$kind, format_args!($($message)+))
    };
}
pub(crate) use error;

/// Returns such an error, unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($error:tt)+) => {
        if !$condition {
            return Err($crate::error::error!($($error)+));
        }
    };
}
pub(crate) use ensure;
