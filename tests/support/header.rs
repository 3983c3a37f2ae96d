//! What the committed header declares.

#![allow(dead_code)]

pub fn committed() -> String {
    std::fs::read_to_string("include/skewrank.h").unwrap()
}

/// Each constant, type and function, on one line with single spaces.
pub fn declarations(header: &str) -> Vec<String> {
    let uncommented: String = header
        .split("/*")
        .map(|part| part.split_once("*/").map_or(part, |split| split.1))
        .collect();
    let for_c = |text: &'_ str| text.split_once("#else").map_or(text, |split| split.1).to_owned();
    let uncommented: String = uncommented.split("#ifdef SWIG").map(for_c).collect();
    let (directives, code): (Vec<_>, Vec<_>) = uncommented
        .lines()
        .partition(|line| line.starts_with('#') || line.contains("extern \"C\""));
    let constants = directives.into_iter().filter(|line| line.starts_with("#define SKR_"));
    let code = code.join(" ");
    let statements = code.split_inclusive(';').filter(|statement| statement.ends_with(';'));
    constants
        .chain(statements)
        .map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect()
}

/// Each function's name, and the names of its parameters.
pub fn functions(header: &str) -> Vec<(String, Vec<String>)> {
    let last_word = |text: &str| text.rsplit([' ', '*']).next().unwrap().to_owned();
    let function = |declaration: &String| {
        let (head, parameters) = declaration.strip_suffix(");")?.split_once('(')?;
        let parameters = parameters.split(',').filter(|&parameter| parameter != "void");
        Some((last_word(head), parameters.map(last_word).collect()))
    };
    declarations(header).iter().filter_map(function).collect()
}
