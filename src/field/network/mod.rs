//! The fields that networks combine packets in, GF(2) to GF(2^16), each worked with the kernels for bytes.

mod halves;
mod identify;
mod name;
mod symbols;

pub use halves::Form;
pub use identify::identify;
pub use name::Network;
pub use symbols::Symbols;
