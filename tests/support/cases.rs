//! How property tests are run.

use proptest::test_runner::{Config, RngSeed};

/// What the numbers of cases are divided by. An emulator sets it.
fn fewer() -> u32 {
    std::env::var("SKEWRANK_FEWER_CASES").map_or(1, |text| text.parse().unwrap())
}

/// So many cases, the same in every run.
pub fn cases(cases: u32) -> Config {
    let defaults = Config { max_shrink_iters: 200, ..Config::default() };
    let cases = cases.div_ceil(fewer());
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..defaults }
}
