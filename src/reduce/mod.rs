//! The paper: row reduction of skew polynomial matrices, and the problems that it solves.

mod demand_driven;
mod matrix;
mod mulders_storjohann;
mod shift_register;

pub use demand_driven::DemandDriven;
pub use matrix::Matrix;
pub use shift_register::{Algorithm, ShiftRegister};

#[cfg(test)]
mod tests;
