//! Codes: Gabidulin, Guruswami-Xing and Mahdavifar-Vardy, and channels to simulate them on.

mod any_gabidulin;
mod any_gx;
mod lists;

// In the order of the header.
mod gabidulin;

mod gabidulin_decoder;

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
pub use mv::*;
pub use mv_steps::*;
