//! Compiles C and C++ against the library, and runs it.

#![allow(dead_code)]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

pub const WARNINGS: [&str; 4] = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"];

/// Cargo leaves the shared library beside the test programs.
pub fn library_folder() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().to_owned()
}

pub fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

pub fn files_in(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let wanted =
        |path: &PathBuf| extensions.iter().any(|&end| path.extension() == Some(end.as_ref()));
    let files: Vec<_> = files.filter(wanted).collect();
    assert!(!files.is_empty());
    files
}

/// The exit code, and what it printed to stdout and to stderr.
pub fn attempt(command: &mut Command) -> (Option<i32>, String, String) {
    let output = command.env("LD_LIBRARY_PATH", library_folder()).output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    (output.status.code(), out, errors)
}

#[track_caller]
pub fn run(command: &mut Command) -> String {
    let (code, out, errors) = attempt(command);
    let (program, arguments) = (command.get_program(), command.get_args());
    assert!(code == Some(0) && errors.is_empty(), "{program:?} {arguments:?}\n{out}{errors}");
    out
}

pub fn compiler(source: &Path) -> Command {
    let is_cpp = source.extension().unwrap() == "cpp";
    let mut build = cc::Build::new();
    build.target(env!("SKEWRANK_TARGET")).host(env!("SKEWRANK_TARGET")).cargo_metadata(false);
    build.cpp(is_cpp).std(if is_cpp { "c++11" } else { "c99" }).opt_level(2).include("include");
    let mut command = build.get_compiler().to_command();
    command.args(WARNINGS).args(is_cpp.then_some("-fno-exceptions"));
    command
}

pub fn compile_with(sources: &[impl AsRef<Path>], libraries: &[&str]) -> PathBuf {
    compile_as(&sources[0].as_ref().to_str().unwrap().replace(['/', '.'], "_"), sources, libraries)
}

pub fn compile_as(name: &str, sources: &[impl AsRef<Path>], libraries: &[&str]) -> PathBuf {
    let (program, mut command) = (scratch(name), compiler(sources[0].as_ref()));
    command.args(sources.iter().map(AsRef::as_ref)).arg("-o").arg(&program);
    run(command.arg("-pthread").arg("-L").arg(library_folder()).args(libraries));
    program
}

pub fn compile(source: impl AsRef<Path>) -> PathBuf {
    compile_with(&[source], &["-lskewrank"])
}
