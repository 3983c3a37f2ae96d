//! The calls that take longest, at the far ends of the limits. Each is timed once.

use std::time::Instant;

use skewrank::ffi::*;

use crate::support::algebra::Field;
use crate::support::codes::Gabidulin;
use crate::table::{duration, header, row};

/// Prints the row of a call, and gives the call's result.
fn timed<T>(name: &str, call: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = call();
    row(&[name, &duration(start.elapsed().as_secs_f64())]);
    result
}

pub fn slowest(_: &str) {
    header(&["call", "time"]);
    let new_field =
        |q, m| timed(&format!("`skr_field_new`, GF({q}^{m})"), || Field::new(q, m)).unwrap();
    // The search for a modulus depends on luck, so one field says little.
    for q in [2401, 4096, 6561, 59049, 65521, 65536] {
        new_field(q, 255);
        new_field(q, 256);
    }

    let ring = new_field(243, 128).ring(1);
    timed("`skr_gabidulin_new` there, n = 128", || Gabidulin::new(&ring, 128, &[64], &[])).unwrap();

    let (field, model) = (new_field(2, 2048), SKR_ERRORS_SHARED_LOCATIONS);
    let code = Gabidulin::new(&field.ring(1), 2048, &[1024], &[]).unwrap();
    let (message, error) = (field.random(1, 1024), field.rank_error(2, model, (1, 2048), 512));
    let word = field.apply(skr_field_add, &code.encode(&message), &error);
    let mut decoder = code.decoder(model);
    for name in ["`skr_gabidulin_decode` there, n = 2048, k = 1024, rank 512", "the same again"] {
        timed(name, || assert_eq!(decoder.decode(&word), Ok((&message[..], 512))));
    }
}
