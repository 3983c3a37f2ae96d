//! The committed header is what cbindgen makes of the source.

use std::{env, fs};

const HEADER: &str = "include/skewrank.h";

fn generate() -> String {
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
        Some((name, value)) if name.starts_with("#define") => format!("{name} (-{value})\n"),
        _ => format!("{line}\n"),
    };
    String::from_utf8(text).unwrap().lines().map(bracket).collect()
}

#[test]
fn the_header_is_up_to_date() {
    if env::var_os("SKEWRANK_UPDATE_HEADER").is_some() {
        fs::write(HEADER, generate()).unwrap();
    }
    let committed = fs::read_to_string(HEADER).unwrap();
    assert!(committed == generate(), "{HEADER} is stale; run scripts/update-header");
}
