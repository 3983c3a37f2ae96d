//! The committed header is what cbindgen makes of the source, in the order of the source.

use std::{env, fs};

const HEADER: &str = "include/skewrank.h";
const OPEN_C: &str = "#ifdef __cplusplus\nextern \"C\" {\n#endif // __cplusplus\n";
const CLOSE_C: &str = "#ifdef __cplusplus\n}";

fn run_cbindgen() -> String {
    let mut config = cbindgen::Config::from_file("cbindgen.toml").unwrap();
    config.after_includes = Some(format!(
        "\n/* The version of this header. skr_version() gives that of the library. */\n\
         #define SKR_VERSION_MAJOR {}\n\
         #define SKR_VERSION_MINOR {}\n\
         #define SKR_VERSION_PATCH {}\n\
         #define SKR_VERSION_STRING \"{}\"",
        env!("CARGO_PKG_VERSION_MAJOR"),
        env!("CARGO_PKG_VERSION_MINOR"),
        env!("CARGO_PKG_VERSION_PATCH"),
        env!("CARGO_PKG_VERSION"),
    ));
    let mut text = Vec::new();
    let builder = cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs");
    builder.generate().unwrap().write(&mut text);
    // cbindgen leaves a negative constant bare.
    let bracket = |line: &str| match line.split_once(" -") {
        // SWIG takes a number without a suffix for an int, and C++98 has no suffix that is long enough.
        Some((name, value)) if name.starts_with("#define") && value.parse::<i32>().is_err() => {
            format!("#ifdef SWIG\n{name} (-{value}LL)\n#else\n{name} (-{value})\n#endif\n")
        }
        Some((name, value)) if name.starts_with("#define") => format!("{name} (-{value})\n"),
        _ => format!("{line}\n"),
    };
    String::from_utf8(text).unwrap().lines().map(bracket).collect()
}

fn source(path: &str) -> String {
    fs::read_to_string(format!("src/ffi/{path}.rs")).unwrap()
}

fn modules(source: &str) -> impl Iterator<Item = &str> {
    source.lines().filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';'))
}

fn names(code: &str) -> impl Iterator<Item = &str> {
    let words = code.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    words.filter(|word| word.starts_with("skr_") || word.starts_with("SKR_"))
}

/// A declaration of the header, with its comment.
struct Item<'a> {
    text: &'a str,
    code: &'a str,
    name: &'a str,
}

impl<'a> Item<'a> {
    fn new(text: &'a str) -> Self {
        let code = text.rsplit("*/").next().unwrap();
        Self { text, code, name: names(code.split('(').next().unwrap()).last().unwrap() }
    }
}

/// cbindgen puts all constants first, then all types. A reader wants each beside its calls.
fn generate() -> String {
    let plain = run_cbindgen().replace(&format!("{OPEN_C}\n"), "");
    let (start, end) = (plain.find("/**").unwrap(), plain.find(CLOSE_C).unwrap());
    let mut items: Vec<_> = plain[start..end].trim_end().split("\n\n").map(Item::new).collect();

    let mut header = format!("{}{OPEN_C}\n", &plain[..start]);
    for part in modules(&source("mod")) {
        let index = source(&format!("{part}/mod"));
        let is_optional =
            source("mod").contains(&format!("feature = \"full\", not(test)))]\nmod {part};"));
        header += if is_optional { "#ifndef SKR_PACKETS_ONLY\n\n" } else { "" };
        header += &format!("/* ---- {} ---- */\n\n", &index.lines().next().unwrap()[4..]);
        for file in modules(&index).map(|file| source(&format!("{part}/{file}"))) {
            let exported = file.lines().filter(|line| line.starts_with("pub "));
            for name in exported.filter_map(|line| names(line).next()) {
                let item = items.remove(items.iter().position(|item| item.name == name).unwrap());
                for later in &items {
                    let declaration = format!("struct {};", later.name);
                    let used = names(item.code).any(|name| name == later.name);
                    if used && !header.contains(&declaration) {
                        header += &format!("/* Described below. */\n{declaration}\n\n");
                    }
                }
                header += &format!("{}\n\n", item.text);
            }
        }
        header += if is_optional { "#endif /* SKR_PACKETS_ONLY */\n\n" } else { "" };
    }
    assert!(items.is_empty(), "{} has no place in the header", items[0].name);
    header + &plain[end..]
}

#[test]
fn the_header_is_up_to_date() {
    if env::var_os("SKEWRANK_UPDATE_HEADER").is_some() {
        fs::write(HEADER, generate()).unwrap();
    }
    let committed = fs::read_to_string(HEADER).unwrap();
    assert!(committed == generate(), "{HEADER} is stale; run scripts/update-header");
}
