//! The example that sends a file through a corrupting network.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use crate::compile::*;

static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| compile("examples/repair_file.c"));

#[test]
fn it_restores_files_that_plain_decoding_gets_wrong() {
    let [input, output] = ["in", "out"].map(scratch);
    for (len, generations) in [(0, 1), (24468, 2), (100_001, 5)] {
        let data: Vec<u8> = (0..len).map(|i| (i % 251) as u8).collect();
        fs::write(&input, &data).unwrap();
        let report = run(Command::new(&*PROGRAM).args([&input, &output]));
        assert!(fs::read(&output).unwrap() == data);

        let intact = report.lines().find_map(|line| line.strip_prefix("generations intact"));
        let intact: Vec<usize> =
            intact.unwrap().split_whitespace().map(|n| n.parse().unwrap()).collect();
        assert_eq!(intact, [usize::from(len % 24468 == 0), generations], "{report}");
    }
}

#[test]
fn it_leaves_its_input_alone_by_any_name() {
    let [input, dotted, linked] = ["mine", "./mine", "link"].map(scratch);
    fs::write(&input, "precious").unwrap();
    _ = fs::remove_file(&linked);
    fs::hard_link(&input, &linked).unwrap();
    for output in [&input, &dotted, &linked] {
        let (code, _, complaint) = attempt(Command::new(&*PROGRAM).args([&input, output]));
        assert!(code == Some(2) && complaint.contains("different files"));
        assert_eq!(fs::read(&input).unwrap(), b"precious");
    }
}

#[test]
fn the_standard_output_gets_the_file_alone_by_any_name() {
    let (input, text) = (scratch("piped"), "Thirty thousand bytes of text\n".repeat(1000));
    fs::write(&input, &text).unwrap();
    for names in [[input.to_str().unwrap(), "/dev/stdout"], ["-", "-"]] {
        let (code, out, report) =
            attempt(Command::new(&*PROGRAM).args(names).stdin(File::open(&input).unwrap()));
        assert!(
            code == Some(0) && out == text && report.contains("restored byte for byte"),
            "{names:?}"
        );
    }
    let (code, ..) =
        attempt(Command::new(&*PROGRAM).arg("-").arg(&input).stdin(File::open(&input).unwrap()));
    assert!(code == Some(2) && fs::read_to_string(input).unwrap() == text);
}

#[test]
fn an_input_that_cannot_be_read_leaves_the_output_alone() {
    let output = scratch("kept");
    fs::write(&output, "precious").unwrap();
    for input in ["examples", "no/such/file"] {
        let (code, _, complaint) = attempt(Command::new(&*PROGRAM).arg(input).arg(&output));
        assert!(code == Some(2) && complaint.starts_with(input), "{complaint}");
        assert_eq!(fs::read(&output).unwrap(), b"precious");
    }
}

#[test]
fn options_are_no_file_names() {
    let folder = scratch("options");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("-x"), "data").unwrap();
    let with =
        |arguments: &[&str]| attempt(Command::new(&*PROGRAM).args(arguments).current_dir(&folder));
    assert!(matches!(with(&["--help"]), (Some(0), help, _) if help.starts_with("usage")));
    assert!(
        matches!(with(&["-x"]), (Some(2), _, complaint) if complaint.contains("option is unknown"))
    );
    assert!(matches!(with(&["--", "-x", "-"]), (Some(0), data, _) if data == "data"));
}
