//! Packets as they are thought to have been sent.

use crate::error::Result;
use crate::memory::List;
use crate::packet::format::Shape;

/// A packet's label says whether the packet is *sound*: known to pass its guard.
pub type Estimate = List<bool>;

/// With room for a full window and a newcomer.
pub fn list_of_packets<Label: Copy>(shape: Shape) -> Result<List<Label>> {
    List::new(shape.window() + 1, shape.string_size())
}
