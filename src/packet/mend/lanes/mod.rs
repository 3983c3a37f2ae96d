//! What a guard can do within packets: mend a lane of one [alone](Lanes), or of several [together](Group).

mod alone;
mod relay;
mod together;

pub use alone::{Lanes, SURE, charge_for_measuring, guard, steps_to_decode};
pub use relay::flips_mended;
pub use together::Group;
