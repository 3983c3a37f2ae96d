//! Compiles the programs in `c_tests/` and the small examples against the library, and runs them.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Cargo leaves the shared library beside the test programs.
fn library_folder() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().to_owned()
}

#[track_caller]
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert!(output.status.success() && errors.is_empty(), "{command:?}\n{out}{errors}");
    out
}

fn compile(source: &Path) -> Command {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(source.file_stem().unwrap());
    let is_cpp = source.extension().unwrap() == "cpp";
    let compiler = cc::Build::new()
        .target(env!("SKEWRANK_TARGET"))
        .host(env!("SKEWRANK_TARGET"))
        .cargo_metadata(false)
        .cpp(is_cpp)
        .std(if is_cpp { "c++11" } else { "c99" })
        .opt_level(2)
        .include("include")
        .get_compiler();
    run(compiler
        .to_command()
        .args(["-Wall", "-Wextra", "-Wpedantic", "-Werror", "-pthread"])
        .arg(source)
        .arg("-o")
        .arg(&program)
        .arg("-L")
        .arg(library_folder())
        .args(["-lskewrank", "-lm"]));
    let mut command = Command::new(program);
    command.env("LD_LIBRARY_PATH", library_folder());
    command
}

#[test]
fn the_c_tests_pass_silently_on_the_vector_and_the_portable_path() {
    let files = fs::read_dir("c_tests").unwrap().map(|entry| entry.unwrap().path());
    let is_source = |path: &PathBuf| path.extension().is_some_and(|end| end == "c" || end == "cpp");
    let sources: Vec<_> = files.filter(is_source).collect();
    assert!(!sources.is_empty());
    for source in sources {
        let mut program = compile(&source);
        assert_eq!(run(program.env_remove("SKR_SIMD")), "");
        assert_eq!(run(program.env("SKR_SIMD", "portable")), "");
    }
}

#[test]
fn the_quick_start_prints_its_message() {
    let printed = run(&mut compile(Path::new("examples/quick_start.c")));
    assert_eq!(printed, "One corrupt packet is mixed into all the others.\n");
}

#[test]
fn the_demo_restores_files_that_plain_decoding_gets_wrong() {
    let program = compile(Path::new("examples/repair_file.c"));
    let [input, output] =
        ["in", "out"].map(|name| Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
    for (len, generations) in [(0, 1), (24468, 2), (100_001, 5)] {
        let data: Vec<u8> = (0..len).map(|i| (i % 251) as u8).collect();
        fs::write(&input, &data).unwrap();
        let mut command = Command::new(program.get_program());
        let report = run(command.env("LD_LIBRARY_PATH", library_folder()).args([&input, &output]));
        assert!(fs::read(&output).unwrap() == data);

        let intact = report.lines().find_map(|line| line.strip_prefix("generations intact"));
        let intact: Vec<usize> =
            intact.unwrap().split_whitespace().map(|n| n.parse().unwrap()).collect();
        assert_eq!(intact, [usize::from(len % 24468 == 0), generations], "{report}");
    }
}
