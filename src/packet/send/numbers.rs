//! The numbers of a sender's generations. The upper half is the sender's *name*, and the lower half counts.
//!
//! A sender draws its name at random, so that after a restart it is a new sender, and reuses no number. No sender
//! has the name 0.

use crate::error::{Result, error};

pub fn sender_of(number: u64) -> u32 {
    (number >> 32) as u32
}

/// The number after this one, or if that has no name, the first of a new sender.
pub fn next_number(number: u64) -> Result<u64> {
    let (name, count) = match sender_of(number) {
        0 => (random_name()?, 0),
        name => (name, (number as u32).wrapping_add(1)),
    };
    Ok(u64::from(name) << 32 | u64::from(count))
}

fn random_name() -> Result<u32> {
    // An error's own text may allocate, and its code does not.
    let drawn = getrandom::u32().map_err(|cause| {
        let code = cause.raw_os_error().unwrap_or(0);
        error!(Internal, "the system gives no random bytes for the sender's name (error {code})")
    })?;
    Ok(drawn.max(1))
}
