//! How much parity, and how large a guard, a generation needs.

mod chance;
mod guard;
mod parity;
mod question;

pub use parity::Threat;
pub use question::{Generation, Path, Stretch};
