//! The manual: its code compiles, its steps add up to a program that works, and its links lead somewhere.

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
fn the_code_in_the_docs_compiles() {
    let consumer = fs::read_to_string("tests/packaging/CMakeLists.txt").unwrap();
    let mut compiled = 0;
    for page in pages() {
        for (language, code) in blocks(&fs::read_to_string(&page).unwrap()) {
            if language == "cmake" {
                code.lines().for_each(|line| assert!(consumer.contains(line), "untested: {line}"));
            } else if ["c", "cpp"].contains(&language) {
                let source = scratch(&format!("docs_{compiled}.{language}"));
                fs::write(&source, code).unwrap();
                run(compiler(&source).args(["-fsyntax-only", "-Iexamples"]).arg(&source));
                compiled += 1;
            }
        }
    }
    assert!(compiled >= 5);
}

#[test]
fn the_six_steps_carry_data_over_a_noisy_link() {
    let (page, steps) = (fs::read_to_string("docs/packets.md").unwrap(), scratch("steps.c"));
    let code: String =
        blocks(&page).filter(|&(language, _)| language == "c").map(|(_, code)| code).collect();
    fs::write(&steps, code).unwrap();
    let sources = [Path::new("tests/programs/six_steps.c"), &steps];
    assert_eq!(run(&mut Command::new(compile_with(&sources, &["-lskewrank"]))), "");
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
