//! How property tests are run.

use proptest::test_runner::{Config, RngSeed};

/// So many cases, the same in every run.
pub fn cases(cases: u32) -> Config {
    let defaults = Config { max_shrink_iters: 200, ..Config::default() };
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..defaults }
}
