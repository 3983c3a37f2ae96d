//! The C and C++ tests of `c_tests/`: they pass, and each language's tests call every function of the header.

use std::collections::BTreeSet;
use std::process::Command;

use crate::compile::*;
use crate::header;

/// The functions of the header that are not among the words of a text.
fn left_out_of(text: &str) -> Vec<String> {
    let words: BTreeSet<_> =
        text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').collect();
    let names = header::functions(&header::committed()).into_iter().map(|(name, _)| name);
    names.filter(|name| !words.contains(&name[..])).collect()
}

/// Runs the tests in one language, and lists what they take from libraries. A mention in a comment or in an unused helper is
/// not on that list.
fn run_and_list_imports(extension: &str) -> String {
    let imports = files_in("c_tests", &[extension]).into_iter().map(|source| {
        let program = compile(source);
        assert_eq!(run(Command::new(&program).env_remove("SKR_SIMD")), "");
        assert_eq!(run(Command::new(&program).env("SKR_SIMD", "portable")), "");
        run(Command::new("nm").arg("--undefined-only").arg(program))
    });
    imports.collect()
}

#[test]
fn the_c_tests_pass_silently_on_the_vector_and_the_portable_path_and_call_every_function() {
    let left_out = left_out_of(&run_and_list_imports("c"));
    assert!(left_out.is_empty(), "no file in c_tests calls {left_out:?}");
}

#[test]
fn the_cpp_header_wraps_every_function_and_its_tests_use_each() {
    let parts = files_in("include/skewrank", &["hpp"])
        .into_iter()
        .map(|part| std::fs::read_to_string(part).unwrap());
    let text: String = parts.collect();
    let code: Vec<_> = text.lines().filter_map(|line| line.split("//").next()).collect();
    let left_out = left_out_of(&code.join("\n"));
    assert!(left_out.is_empty(), "include/skewrank does not wrap {left_out:?}");
    let left_out = left_out_of(&run_and_list_imports("cpp"));
    assert!(left_out.is_empty(), "no C++ file in c_tests uses {left_out:?}");
}
