//! The tests that build other programs against the library, and run them.

#[path = "../support/compile.rs"]
mod compile;

#[path = "../support/header.rs"]
mod header;

mod c_programs;
mod harness;
mod manual;
mod repair_file;
mod replay;
mod simulator;
mod tunnel;
