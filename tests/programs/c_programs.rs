//! Compiles the C and C++ in this repository against the library, and runs it: the tests, the
//! examples, the headers by themselves, and the code in the docs.

use std::fs;
use std::process::Command;

use crate::compile::*;

#[test]
fn the_limits_hold_under_a_memory_cap() {
    assert_eq!(run(&mut Command::new(compile("c_tests/process/limits.c"))), "");
}

#[test]
fn calls_work_in_a_signal_handler_and_after_a_fork() {
    assert_eq!(run(&mut Command::new(compile("c_tests/process/signals.c"))), "");
}

#[test]
fn the_library_unloads_cleanly() {
    let program = compile_with(&["c_tests/process/unloading.c"], &["-ldl"]);
    assert_eq!(run(Command::new(program).arg(library_folder().join("libskewrank.so"))), "");
}

#[test]
fn the_small_examples_print_what_the_docs_say() {
    for (example, page) in [
        ("quick_start.c", "README.md"),
        ("gabidulin.c", "docs/gabidulin.md"),
        ("sum_rank.c", "docs/sum-rank.md"),
        ("row_reduction.c", "docs/algebra.md"),
        ("list_decoding.c", "docs/mahdavifar-vardy.md"),
        ("failure_rate.cpp", "docs/simulation.md"),
    ] {
        let source = format!("examples/{example}");
        let (printed, page) =
            (run(&mut Command::new(compile(&source))), fs::read_to_string(page).unwrap());
        let promised = page.split_once(" prints").and_then(|(_, rest)| rest.split('`').nth(1));
        assert_eq!(Some(printed.trim_end()), promised.filter(|text| !text.is_empty()), "{example}");
    }
    let [readme, quick_start] =
        ["README.md", "examples/quick_start.c"].map(|path| fs::read_to_string(path).unwrap());
    assert!(readme.contains(&quick_start));
}

#[test]
fn a_file_crosses_two_relays_on_fading_links() {
    let (program, [input, output]) =
        (compile("examples/relay_chain.c"), ["to_relay", "relayed"].map(scratch));
    for len in [0, 31_988, 200_001] {
        let data: Vec<u8> = (0..len).map(|i| (i % 251) as u8).collect();
        fs::write(&input, &data).unwrap();
        let mut command = Command::new(&program);
        command.stdin(fs::File::open(&input).unwrap()).stdout(fs::File::create(&output).unwrap());
        let (code, _, report) = attempt(&mut command);
        assert!(code == Some(0) && report.starts_with(&format!("{len} bytes")), "{report}");
        assert!(fs::read(&output).unwrap() == data);
    }
}

#[test]
fn on_a_noisy_link_skewrank_carries_what_a_crc_cannot() {
    let report = run(Command::new(compile("examples/noisy_link.c")).args(["3", "0", "1e-3"]));
    let shares = |rate: &str| -> Vec<f64> {
        let line = report.lines().find_map(|line| line.strip_prefix(rate)).unwrap();
        line.split_whitespace().map(|cell| cell.trim_end_matches('%').parse().unwrap()).collect()
    };
    // The coefficients take 32 bytes of 1052, and a CRC 4 more.
    assert_eq!(shares("0 ")[..4], [97.0, 96.6, 96.9, 96.9], "{report}");
    let noisy = shares("0.001");
    assert!(noisy[..2] == [0.0; 2] && noisy[3] > 30.0 && noisy[4] > 85.0, "{report}");
}

#[test]
fn the_headers_are_clean_in_old_and_new_dialects_under_gcc_and_clang() {
    let dialects = [
        ("c", "c99", "h"),
        ("c", "c11", "h"),
        ("c++", "c++98", "h"),
        ("c++", "c++11", "hpp"),
        ("c++", "c++20", "hpp"),
    ];
    for (compiler, (language, standard, extension)) in
        ["gcc", "clang"].into_iter().flat_map(|cc| dialects.map(|dialect| (cc, dialect)))
    {
        let source = scratch(&format!("header_{compiler}_{standard}"));
        let include = format!("#include <skewrank.{extension}>\n");
        fs::write(&source, include.repeat(2) + "int64_t none(void) { return SKR_NO_DEGREE; }\n")
            .unwrap();
        let mut command = Command::new(compiler);
        command.args(WARNINGS).args([
            "-Wconversion",
            "-Wshadow",
            "-fsyntax-only",
            "-Iinclude",
            "-x",
            language,
        ]);
        run(command.arg(format!("-std={standard}")).arg(source));
    }
}
