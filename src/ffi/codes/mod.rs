//! Codes: interleaved Gabidulin and Mahdavifar-Vardy, and channels to simulate them on.

mod any_gabidulin;

// In the order of the header.
mod gabidulin;

mod gabidulin_decoder;

mod mv;

mod mv_steps;

mod channel;

pub use channel::*;
pub use gabidulin::*;
pub use gabidulin_decoder::*;
pub use mv::*;
pub use mv_steps::*;
