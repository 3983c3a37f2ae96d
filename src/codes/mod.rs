//! Codes: from a received word to a problem of the core, and from its solution to a message.

pub mod gabidulin;
pub mod gx;
pub mod list;
pub mod mv;
pub mod reed_solomon;
pub mod syndromes;
