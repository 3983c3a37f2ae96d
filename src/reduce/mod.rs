//! The paper: row reduction of skew polynomial matrices, and the problems that it solves.

mod demand_driven;
mod interpolation;
mod koetter;
mod lead;
mod matrix;
mod mulders_storjohann;
mod popov;
mod shift_register;
mod steep;
mod walk;

pub use demand_driven::DemandDriven;
pub use interpolation::{Interpolation, Reduction, interpolation_basis};
pub use koetter::Koetter;
pub use lead::{Lead, Leads};
pub use matrix::Matrix;
pub use shift_register::{Algorithm, ShiftRegister};

#[cfg(test)]
mod operation_counts;
