//! The arguments and results that the list decoders share.

use crate::codes::list::{List, Search};
use crate::codes::lrs::Parameters;
use crate::error::{Error, Result, ensure, fixed_error};
use crate::ffi::boundary::pointers::{Output, Slot};

pub(super) fn check_radius(radius: usize, parameters: &Parameters) -> Result {
    let distance = parameters.distance();
    ensure!(
        radius < distance,
        Argument,
        "radius is {radius}; it must be below the distance, {distance}"
    );
    Ok(())
}

pub(super) fn search(
    radius: usize,
    max_candidates: u64,
    parameters: &Parameters,
) -> Result<Search> {
    check_radius(radius, parameters).map(|()| Search { radius, max_candidates })
}

/// Where a list goes.
pub(super) struct ListOutput(Output, Slot<usize>);

impl ListOutput {
    pub(super) unsafe fn new(list: *mut u8, capacity: usize, count: *mut usize) -> Result<Self> {
        Ok(Self(Output::new(list, capacity, "list")?, Slot::required(count, "count")?))
    }

    /// Writes the messages, and their count, which is all that an empty list writes.
    pub(super) fn write(self, (count, bytes): (usize, &[u8]), if_none: Error) -> Result {
        self.0.write(bytes)?;
        self.1.set(count);
        if count == 0 { Err(if_none) } else { Ok(()) }
    }

    pub(super) fn write_list(self, list: List) -> Result {
        let (count, bytes) = list.finish()?;
        self.write((count, &bytes), none_within_radius())
    }
}

pub(super) fn none_within_radius() -> Error {
    fixed_error!(Undecodable, "no codeword is within the radius of the received word")
}
