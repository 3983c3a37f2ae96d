//! Codes: Gabidulin, linearized Reed-Solomon, Guruswami-Xing and Mahdavifar-Vardy; channels.

mod any_gx;
mod any_lrs;
mod lists;

// In the order of the header.
mod gabidulin;

mod gabidulin_decoder;

mod lrs;

mod lrs_decoder;

mod gx;

mod gx_decoder;

mod mv;

mod mv_steps;

mod channel;

pub use channel::*;
pub use gabidulin::*;
pub use gabidulin_decoder::*;
pub use gx::*;
pub use gx_decoder::*;
pub use lrs::*;
pub use lrs_decoder::*;
pub use mv::*;
pub use mv_steps::*;
