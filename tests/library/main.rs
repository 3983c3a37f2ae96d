//! The tests of the C ABI that need nothing but the library. They are one program, so that their support is built once.

#[path = "../support/cases.rs"]
mod cases;
#[path = "../support/header.rs"]
mod header;
#[path = "../support/setups.rs"]
mod setups;
#[path = "../support/mod.rs"]
mod support;

mod advice;
mod algebra;
mod bursts;
mod combinations;
mod compatibility;
mod datagrams;
mod fields;
mod format;
mod gabidulin;
mod guard;
mod headers;
mod inbox;
mod known_answers;
mod lists;
mod long_polynomials;
mod lrs;
mod mv;
mod networks;
mod noisy;
mod ore;
mod packets;
mod receivers;
mod recoding;
mod relays;
mod search;
mod sizes;
mod soak;
mod streams;
