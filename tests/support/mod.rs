//! What the tests and benchmarks share: safe wrappers of the C ABI, and a network to send through.

// Each test program uses a different part.
#![allow(dead_code)]

pub mod algebra;
pub mod codes;
pub mod combinations;
pub mod datagrams;
pub mod gx;
pub mod inbox;
pub mod lrs;
pub mod network;
pub mod packets;
pub mod path;
pub mod schoolbook;
pub mod trial;
pub mod viterbi;

use std::ffi::CStr;
use std::ptr::null_mut;

use rand::rngs::StdRng;
use rand::{RngCore, SeedableRng};
use skewrank::ffi::*;

/// Owns a handle of the C ABI.
pub struct Handle<T>(pub *mut T, unsafe extern "C" fn(*mut T));

unsafe impl<T> Send for Handle<T> {}
unsafe impl<T> Sync for Handle<T> {}

impl<T> Handle<T> {
    pub fn new(
        free: unsafe extern "C" fn(*mut T),
        construct: impl FnOnce(*mut *mut T) -> skr_status,
    ) -> Result<Self, skr_status> {
        let mut handle = null_mut();
        outcome(construct(&mut handle), ())?;
        Ok(Self(handle, free))
    }
}

impl<T> Drop for Handle<T> {
    fn drop(&mut self) {
        unsafe { self.1(self.0) }
    }
}

pub fn last_error() -> String {
    unsafe { CStr::from_ptr(skr_last_error()) }.to_str().unwrap().to_owned()
}

#[track_caller]
pub fn outcome<T>(status: skr_status, value: T) -> Result<T, skr_status> {
    assert_ne!(status, SKR_ERR_INTERNAL, "{}", last_error());
    if status == SKR_OK { Ok(value) } else { Err(status) }
}

#[track_caller]
pub fn ok(status: skr_status) {
    assert_eq!(status, SKR_OK, "{}", last_error());
}

pub fn seeded(seed: u64) -> StdRng {
    StdRng::seed_from_u64(seed)
}

pub fn random_bytes(rng: &mut StdRng, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    rng.fill_bytes(&mut bytes);
    bytes
}
