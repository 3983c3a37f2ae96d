//! The manual: its code compiles and works, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::compile::*;

fn pages() -> impl Iterator<Item = PathBuf> {
    files_in("docs", &["md"]).into_iter().chain(["README.md".into(), "CHANGELOG.md".into()])
}

/// Each block's language and code.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

#[test]
fn the_cmake_lines_are_those_of_the_packaging_test() {
    let consumer = fs::read_to_string("tests/packaging/CMakeLists.txt").unwrap();
    let text: String = pages().map(|page| fs::read_to_string(page).unwrap()).collect();
    let cmake = blocks(&text).filter(|&(language, _)| language == "cmake");
    let lines: Vec<_> = cmake.flat_map(|(_, code)| code.lines()).collect();
    lines.iter().for_each(|line| assert!(consumer.contains(line), "untested: {line}"));
    assert!(!lines.is_empty());
}

/// Saves each block of C or C++ in the folder. The second block of `relays.md` is `relays.2.c`.
fn save_code(folder: &Path) -> Vec<PathBuf> {
    let mut saved = Vec::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let code = blocks(&text).filter(|(language, _)| ["c", "cpp"].contains(language));
        for (number, (language, code)) in (1..).zip(code) {
            let file = folder.join(page.file_name().unwrap());
            let file = file.with_extension(format!("{number}.{language}"));
            fs::write(&file, code).unwrap();
            saved.push(file);
        }
    }
    saved
}

/// A block is a whole program, or a program in `manual/` includes the block and checks its results.
#[test]
fn every_block_of_code_compiles_alone_and_runs() {
    let folder = scratch("manual");
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir(&folder).unwrap();
    let mut programs = files_in("tests/programs/manual", &["c", "cpp"]);
    let callers: String = programs.iter().map(|path| fs::read_to_string(path).unwrap()).collect();

    for block in save_code(&folder) {
        if fs::read_to_string(&block).unwrap().contains("int main(") {
            programs.push(block);
        } else {
            run(compiler(&block).arg("-fsyntax-only").arg(&block));
            let include = format!("#include {:?}", block.file_name().unwrap());
            assert!(callers.contains(&include), "no program has {include}");
        }
    }
    let find_blocks = format!("-I{}", folder.display());
    for source in programs {
        let options = [&find_blocks, "-Ic_tests", "-Iexamples", "-lskewrank"];
        run(&mut Command::new(compile_as("manual/program", &[source], &options)));
    }
}

/// As GitHub makes them from headings.
fn anchors(page: &str) -> Vec<String> {
    let headings = page.lines().filter_map(|line| {
        line.trim_start_matches('#').strip_prefix(' ').filter(|_| line.starts_with('#'))
    });
    let anchor = |heading: &str| {
        let kept =
            heading.chars().filter(|&letter| letter.is_alphanumeric() || " -_".contains(letter));
        kept.collect::<String>().replace(' ', "-").to_lowercase()
    };
    headings.map(anchor).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split("```").step_by(2).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor =
                || anchors(&fs::read_to_string(&target).unwrap()).iter().any(|own| own == anchor);
            assert!(
                target.exists() && (anchor.is_empty() || has_anchor()),
                "{page:?} links to {link}"
            );
        }
    }
}
