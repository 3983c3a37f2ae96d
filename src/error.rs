//! Why a call gave no result. Saying so allocates nothing and takes no lock, so it works in a signal handler.

use std::cell::Cell;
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
///
/// It is one pointer, so that passing it on takes next to no code. The macros below make one.
#[derive(Debug)]
pub struct Error(pub &'static Reason);

#[derive(Debug)]
pub struct Reason {
    pub kind: Kind,
    /// `None` for the one that this thread has formatted last.
    pub message: Option<&'static str>,
}

pub type Result<T = ()> = std::result::Result<T, Error>;

/// A string of C. A signal handler may write it in the middle of another write, and it is still one after that.
pub struct Text([Cell<u8>; 512]);

thread_local! {
    // It has no destructor, so no thread calls back into the library after it is unloaded.
    static FORMATTED: Text = const { Text::new() };
}

impl Error {
    pub fn out_of_memory() -> Self {
        fixed_error!(Memory, "out of memory")
    }

    /// Gives a reason without a message its text. Out of line, so that the checks which may call it are cheap.
    #[cold]
    pub fn formatted(self, message: fmt::Arguments) -> Self {
        // A message that is too long just ends.
        FORMATTED.with(|text| _ = text.writer().write_fmt(message));
        self
    }

    pub fn kind(&self) -> Kind {
        self.0.kind
    }

    pub fn write_message(&self, to: &Text) {
        match self.0.message {
            Some(message) => _ = to.writer().write_str(message),
            None => FORMATTED
                .with(|from| to.0.iter().zip(&from.0).for_each(|(to, from)| to.set(from.get()))),
        }
    }
}

impl Text {
    pub const fn new() -> Self {
        Self([const { Cell::new(0) }; 512])
    }

    pub fn as_ptr(&self) -> *const u8 {
        self.0.as_ptr().cast()
    }

    fn writer(&self) -> Writer<'_> {
        Writer(&self.0)
    }
}

/// The room that is left, with that of the zero at the end.
struct Writer<'a>(&'a [Cell<u8>]);

impl Write for Writer<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let fits = (0..=text.len().min(self.0.len() - 1)).rfind(|&len| text.is_char_boundary(len));
        let (front, rest) = self.0.split_at(fits.unwrap_or(0));
        front.iter().zip(text.as_bytes()).for_each(|(to, &byte)| to.set(byte));
        rest[0].set(0);
        self.0 = rest;
        if front.len() == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::out_of_memory()
    }
}

/// An error of the given kind, with a constant message. Making one costs nothing and changes nothing.
macro_rules! fixed_error {
    ($kind:ident, $message:expr) => {
        $crate::error::Error(&$crate::error::Reason {
            kind: $crate::error::Kind::$kind,
            message: Some($message),
        })
    };
}
pub(crate) use fixed_error;

/// An error of the given kind, with a formatted message.
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::error::Error(&$crate::error::Reason { kind: $crate::error::Kind::$kind, message: None })
            .formatted(format_args!($($message)+))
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
