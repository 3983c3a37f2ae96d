//! Guesses: better packets from damaged ones. Each works on a copy, and only the checksum can confirm the result.
//!
//! Packets are [strings](crate::packet::format::Codec::write_string) here.

// Each module imports only from the modules above.
mod allowance;

mod estimate;
mod lanes;

mod trap;

mod cleaned;

mod columns;

pub use allowance::{Allowance, Metered};
pub use cleaned::{Cleaned, Verdict};
pub use columns::Columns;
pub use estimate::{Estimate, list_of_packets};
pub use lanes::{Group, Lanes, charge_for_measuring, flips_mended};
