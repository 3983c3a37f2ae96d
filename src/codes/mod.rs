//! Codes: from a received word to a problem of the core, and from its solution to a message.

pub mod gx;
pub mod list;
pub mod lrs;
pub mod mv;
pub mod reed_solomon;
pub mod subspaces;
pub mod syndromes;
