//! The receiving end. A [`store`] has a generation's packets, and the [`search`] looks for sets of them that decode.
//! Whole generations and datagrams differ only in the search's goal.

// Each module imports only from the modules above.
mod counts;
mod demand;
mod patience;
mod window;
mod workspace;

mod store;

mod search;

mod places;

mod recoder;

mod datagrams;
mod whole;

mod datagram_receiver;
mod inbox;

pub use datagram_receiver::DatagramReceiver;
pub use inbox::{Inbox, Packet};
pub use store::Store;
pub use whole::Receiver;
