//! Why a call gave no result.

use std::borrow::Cow;
use std::collections::TryReserveError;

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

impl Error {
    /// A fixed message allocates nothing, so decoders use those for their everyday refusals.
    pub fn new(kind: Kind, message: impl Into<Cow<'static, str>>) -> Self {
        Self { kind, message: message.into() }
    }

    /// Out of line, so that the checks which may call it are cheap.
    #[cold]
    pub fn formatted(kind: Kind, message: std::fmt::Arguments) -> Self {
        Self::new(kind, message.to_string())
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::new(Kind::Memory, "out of memory")
    }
}

/// Returns an error of the given kind, with a formatted message, unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $kind:ident, $($message:tt)+) => {
        if !$condition {
            return Err($crate::error::Error::formatted($crate::error::Kind::$kind, format_args!($($message)+)));
        }
    };
}
pub(crate) use ensure;
