//! The sending end: whole generations, and datagrams that each go out at once.

mod datagrams;
mod generation;
mod numbers;

pub use datagrams::Sender;
pub use numbers::sender_of;
