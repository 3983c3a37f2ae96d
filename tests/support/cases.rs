//! How property tests are run.

use proptest::test_runner::{Config, RngSeed};

/// So many cases, the same in every run.
pub fn cases(cases: u32) -> Config {
    // An emulator divides the number of cases by this.
    let fewer = std::env::var("SKEWRANK_FEWER_CASES").map_or(1, |text| text.parse().unwrap());
    let cases = cases.div_ceil(fewer);
    let defaults = Config { max_shrink_iters: 200, ..Config::default() };
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..defaults }
}
