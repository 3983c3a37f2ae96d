//! The tests that build other programs against the library, and run them.

#[path = "../support/compile.rs"]
mod compile;

mod c_programs;
mod simulator;
mod tunnel;
