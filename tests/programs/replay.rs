//! `simulate replay`, on files as people save them.

use std::fs;
use std::process::Command;

use crate::compile::*;
use crate::simulator::{PROGRAM, shares};

fn replay(name: &str, text: impl AsRef<[u8]>) -> (Option<i32>, String, String) {
    let file = scratch(name);
    fs::write(&file, text).unwrap();
    attempt(Command::new(&*PROGRAM).arg("replay").arg(file).args(["--data", "4", "--guard", "8"]))
}

/// Every second frame of 100 bytes has two wrong ones.
fn frames() -> [String; 2] {
    ["00".repeat(100), format!("{0}ab{0}0f", "00".repeat(49))]
}

/// The same frames, with each byte spelled so and this between them.
fn respelled(spell: fn(u8) -> String, between: &str) -> String {
    let line = |frame: String| {
        let bytes = (0..100).map(|at| u8::from_str_radix(&frame[2 * at..][..2], 16).unwrap());
        bytes.map(spell).collect::<Vec<_>>().join(between)
    };
    frames().map(line).join("\n")
}

#[test]
fn a_replay_gives_the_shares_that_the_patterns_allow() {
    // Beside 4 coefficients: the CRC keeps half, Reed–Solomon takes 4 bytes and a CRC, and the guard is 8 bytes.
    let [crc, code, ours] = shares(&replay("shares.txt", frames().join("\n")).1);
    assert_eq!([crc, code], [46.0, 88.0]);
    assert!((84.0..=85.0).contains(&ours), "{ours}");
}

#[test]
fn a_replay_takes_files_as_people_write_them() {
    let [clean, damaged] = frames();
    let expected = replay("plain.txt", format!("{clean}\n{damaged}\n"));
    assert!(expected.0 == Some(0) && expected.2.contains("2 frames of 100 bytes"), "{expected:?}");
    for text in [
        format!("{clean}\r\n{damaged}\r\n"),
        format!("{clean}\r{damaged}"),
        format!("\n\n{clean}\n \t\r\n{}\n\n", damaged.to_uppercase()),
        format!("\u{feff}{}\n{damaged} \n", clean.replace("00", "00 ")),
        format!("# Recorded on the roof\n{clean} // clean\n  # and then\n{damaged}"),
        respelled(|byte| format!("{byte:#04x}"), ", "),
        respelled(|byte| format!("{byte:#x}"), " "),
        respelled(|byte| format!("{byte:02X},"), ""),
        respelled(|byte| format!("{byte:02x}"), ":"),
        format!("0x{clean}\n0X{damaged}"),
    ] {
        assert_eq!(replay("typed.txt", &text), expected, "{text:?}");
    }
}

#[test]
fn a_bad_line_is_refused_by_its_number() {
    let [clean, damaged] = frames();
    for bad in [damaged.replace("ab", "xy"), damaged[1..].into(), damaged[2..].into()] {
        let (code, csv, complaint) = replay("bad.txt", format!("{clean}\r\n\r\n{bad}\r\n{clean}"));
        assert!(code == Some(2) && csv.is_empty() && complaint.contains("line 3:"), "{complaint}");
    }
    assert!(replay("bad.txt", "\n").2.contains("without a frame"));
}

#[test]
fn every_scheme_is_scored_on_all_of_a_long_file() {
    let ruined = |frame: usize| {
        (0..100)
            .map(|at| format!("{:02x}", 1 + (frame * 31 + at * at * frame + at) % 255))
            .collect()
    };
    let lines: Vec<String> = (0..4000)
        .map(|frame| if frame < 2000 { "00".repeat(100) } else { ruined(frame) })
        .collect();
    // Half of what a clean link carries, which for skewrank is 85%.
    let [crc, code, ours] = shares(&replay("long.txt", lines.join("\n")).1);
    assert!([crc, code] == [46.0, 45.0] && (42.0..42.6).contains(&ours), "{crc} {code} {ours}");
}

#[test]
fn offsets_and_times_are_not_taken_for_errors() {
    let (spaced, grouped) = (" 00".repeat(100), " 0000".repeat(50));
    let lines: [&dyn Fn(usize) -> String; 7] = [
        &|frame| format!("{:06x}{spaced}", 100 * frame),
        &|frame| format!("{:07o}{spaced}", 100 * frame),
        &|frame| format!("{:04x}{grouped}", 100 * frame),
        &|frame| format!("{:08x}:{grouped}", 100 * frame),
        &|frame| format!("12:00:{frame:02}{spaced}"),
        &|frame| format!("12:00:{frame:02}{}", ":00".repeat(100)),
        &|frame| format!("{} {}", 1_700_000_000 + frame, "00".repeat(100)),
    ];
    for line in lines {
        let (code, csv, complaint) =
            replay("dump.txt", (0..9).map(line).collect::<Vec<_>>().join("\n"));
        assert!(
            code == Some(2) && csv.is_empty() && complaint.contains("an offset or a time"),
            "{}: {complaint}",
            line(1)
        );
    }
}

#[test]
fn other_encodings_and_left_out_lines_are_named() {
    let utf16 = |mark: &str| -> Vec<u8> {
        format!("{mark}{}", frames().join("\r\n"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    let repeated = format!("{}\n*\n", frames()[0]).into_bytes();
    for (text, cause) in [(utf16("\u{feff}"), "UTF-16"), (utf16(""), "UTF-16"), (repeated, "-v")] {
        let (code, _, complaint) = replay("other.txt", text);
        assert!(code == Some(2) && complaint.contains(cause), "{complaint}");
    }
}
