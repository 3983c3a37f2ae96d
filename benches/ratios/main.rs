//! Prints the tables of docs/performance.md: every time as a ratio to a yardstick in the same run.
//!
//!     scripts/bench [SECTION [WORDS]]
//!
//! With a section's name, only that section runs; with words too, only the rows that contain them.

#[path = "../../tests/support/isal.rs"]
mod isal;
#[path = "../../tests/support/mod.rs"]
mod support;

mod combinations;
mod datagrams;
mod growth;
mod guards;
mod hopeless;
mod lists;
mod packets;
mod placement;
mod polynomials;
mod slowest;
mod staircase;
mod table;
mod traffic;
mod words;
mod yardsticks;

use std::ffi::CStr;

type Section = (&'static str, fn(&str));

const SECTIONS: [Section; 24] = [
    ("packets", packets::everyday),
    ("guard", guards::speed),
    ("clean", guards::clean_packets),
    ("surplus", guards::surplus),
    ("hopeless", hopeless::hopeless),
    ("combinations", combinations::combinations),
    ("noisy", packets::noisy),
    ("shapes", packets::shapes),
    ("networks", packets::networks),
    ("large", packets::large),
    ("datagrams", datagrams::uncoded),
    ("streams", datagrams::streams),
    ("heavy", packets::heavy),
    ("scaling", packets::scaling),
    ("placement", placement::placement),
    ("gabidulin", words::gabidulin),
    ("lrs", words::sum_rank),
    ("mv", lists::steps),
    ("reductions", lists::reductions),
    ("polynomials", polynomials::polynomials),
    ("staircase", staircase::staircase),
    ("algorithms", growth::algorithms),
    ("growth", growth::growth),
    ("slowest", slowest::slowest),
];

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let wanted = |name: &str| arguments.first().is_none_or(|first| first == name);
    let names = SECTIONS.map(|(name, _)| name);
    assert!(names.into_iter().any(wanted), "the sections are {names:?}");

    println!("Instructions: {:?}", unsafe { CStr::from_ptr(skewrank::ffi::skr_simd_level()) });
    for (name, run) in SECTIONS.into_iter().filter(|(name, _)| wanted(name)) {
        println!("\n## {name}\n");
        run(arguments.get(1).map_or("", String::as_str));
    }
}
