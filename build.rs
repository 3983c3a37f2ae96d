//! Settings that Cargo.toml cannot express. Writes only into Cargo's `OUT_DIR`.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");

    // The tests that compile C programs need to know what to compile them for.
    let target = env::var("TARGET").expect("Cargo sets TARGET");
    println!("cargo::rustc-env=SKEWRANK_TARGET={target}");

    // `x86` is that processor with 32 or 64 bits, and `vectors` any processor that has vector kernels.
    println!("cargo::rustc-check-cfg=cfg(x86, vectors)");
    let processor = env::var("CARGO_CFG_TARGET_ARCH").expect("Cargo sets the processor");
    match processor.as_str() {
        "x86" | "x86_64" => println!("cargo::rustc-cfg=x86\ncargo::rustc-cfg=vectors"),
        "aarch64" => println!("cargo::rustc-cfg=vectors"),
        _ => {}
    }

    #[cfg(feature = "header-bindings")]
    write_header_bindings();
}

/// Translates the committed header back into Rust, as a foreign client would see it.
#[cfg(feature = "header-bindings")]
fn write_header_bindings() {
    const HEADER: &str = "include/skewrank.h";
    println!("cargo::rerun-if-changed={HEADER}");

    let out_dir = env::var("OUT_DIR").expect("Cargo sets OUT_DIR");
    bindgen::Builder::default()
        .header(HEADER)
        .allowlist_item("(skr|SKR)_.*")
        .generate_comments(false)
        .generate()
        .expect("the header parses")
        .write_to_file(format!("{out_dir}/header.rs"))
        .expect("OUT_DIR is writable");
}
