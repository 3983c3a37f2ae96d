//! The simulator in examples/, as a user runs it.

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use crate::compile::*;

pub static PROGRAM: LazyLock<PathBuf> =
    LazyLock::new(|| compile_with(&files_in("examples/simulate", &["c"]), &["-lskewrank", "-lm"]));

/// The exit code, the output and the messages.
fn simulate(arguments: &str) -> (Option<i32>, String, String) {
    attempt(Command::new(&*PROGRAM).args(arguments.split_whitespace()))
}

/// A scheme's numbers, from its share on.
fn cells(csv: &str, scheme: &str) -> Vec<f64> {
    let line = csv.lines().find_map(|line| line.strip_prefix(&format!("{scheme},"))).unwrap();
    line.split(',').skip(1).filter_map(|cell| cell.parse().ok()).collect()
}

/// Those of the CRC, of Reed–Solomon and of skewrank. Behind relays that do nothing, the code runs from end to end.
pub fn shares(csv: &str) -> [f64; 3] {
    let code = if csv.contains("end-to-end") { "reed-solomon-end-to-end" } else { "reed-solomon" };
    ["crc", code, "skewrank"].map(|scheme| cells(csv, scheme)[0])
}

/// The balls of rank 2 around its codewords fill a sixth of all words.
#[test]
fn a_large_gabidulin_code_lands_on_another_codeword_as_often_as_the_manual_says() {
    let csv =
        simulate("gabidulin --q 2 --m 64 --n 64 --k 60 --depth 1 --from 3 --to 3 --trials 2000").1;
    let wrong: f64 = csv.lines().nth(1).unwrap().split(',').nth(10).unwrap().parse().unwrap();
    assert!((0.14..0.19).contains(&wrong), "{csv}");
}

#[test]
fn the_simulator_finds_the_radii_and_refuses_bad_options() {
    for (family, most) in [
        ("packets", 16),
        ("gabidulin --m 16 --n 12 --k 3 --model 2", 6),
        ("lrs --m 8 --blocks 3 --length 4 --k 3 --model 2", 6),
        ("shots --m 8 --blocks 3 --length 4 --k 6 --lost 2", 8),
        ("gx", 4),
        ("gx --q 9 --m 12 --n 4 --k 1 --subspace 5", 2),
        ("mv", 6),
    ] {
        let (code, csv, progress) = simulate(&format!("{family} --trials 50"));
        assert!(code == Some(0) && progress.contains("damage 0: done"));
        let counts: Vec<_> = csv
            .lines()
            .skip(1)
            .map(|line| line.split(',').skip(5).collect::<Vec<_>>().join(" "))
            .collect();
        // Wilson's interval for none of 50 reaches 3.8415/53.8415.
        let (none, all) = ("0 0 0 0.0713476", "50 1 0.928652 1");
        assert_eq!(
            counts,
            [vec![format!("{none} {none}"); most + 1], vec![format!("{all} {none}")]].concat()
        );
    }
    let failures = |options: &str| -> u32 {
        let csv = simulate(&format!("path --trials 20 {options}")).1;
        csv.lines().nth(1).unwrap().split(',').nth(5).unwrap().parse().unwrap()
    };
    assert_eq!(failures("--from 1000 --to 1000"), 0);
    assert_eq!(failures("--from 1000 --to 1000 --packets 32"), 20);
    for network in ["--field 3", "--field 7", "--field 19 --degree 0", "--field 69643"] {
        let path = "--links 2 --packets 50 --corrupt 1 --from 5 --to 5";
        assert_eq!(failures(&format!("{network} {path}")), 0, "{network}");
    }
    assert_eq!(failures("--to 0 --parity 3 --links 2 --corrupt 3"), 20);
    assert_eq!(failures("--to 0 --parity 3 --links 2 --corrupt 3 --keep-all 1"), 0);
    assert!(simulate("--help").1.contains("--seed"));
    for bad in [
        "",
        "nothing",
        "mv --k",
        "mv --k -1",
        "mv --k 1e3",
        "mv --depth 2",
        "mv --trials 0",
        "mv --n 5",
        "gx --n 5",
        "lrs --blocks 16",
        "shots --lost 99",
        "packets --spare 9",
        "path --links 0",
        "path --step 0",
        "path --field 21",
        "share --guard 1",
        "share --guard 0 --mend 1",
        "share --wait 1",
        "share --recode 1 --mend 1",
        "share --seeded 1",
        "share --header 65",
        "share --repairs 3",
        "share --datagrams 1 --links 2",
        "replay",
        "replay no/such/file",
    ] {
        let (code, csv, complaint) = simulate(bad);
        assert!(code == Some(2) && csv.is_empty() && !complaint.is_empty(), "{bad}");
    }
}

#[test]
fn sum_rank_codes_fail_past_half_the_distance_as_often_as_their_spare_equations_say() {
    // Over GF(7^2), with s equations to spare, that is near 49^−(s + 1).
    for (options, damage, spare) in [
        ("lrs --k 3", 6, 0),
        ("lrs --k 4", 5, 1),
        ("lrs --k 3 --model 2", 6, 0),
        ("shots --k 7 --lost 1", 8, 0),
        ("shots --k 7 --lost 1", 7, 1),
    ] {
        let expected = [200.0, 20.0][spare];
        let trials = expected * 49f64.powi(spare as i32 + 1);
        let code = "--q 7 --m 2 --blocks 6 --length 2";
        let csv =
            simulate(&format!("{options} {code} --from {damage} --to {damage} --trials {trials}"))
                .1;
        let cells: Vec<_> = csv.lines().nth(1).unwrap().split(',').collect();
        let missed: f64 = [5, 9].iter().map(|&column| cells[column].parse::<f64>().unwrap()).sum();
        assert!((expected / 2.0..2.0 * expected).contains(&missed), "{options}: {missed}");
    }
}

#[test]
fn a_guard_beats_both_rivals_on_a_fading_link_and_behind_relays() {
    for (options, least) in [
        ("--fades 8 --guard 20", 70.0),
        ("--errors 100 --links 3 --guard 135", 80.0),
        ("--errors 1000 --links 3 --mend 1 --guard 60", 89.0),
    ] {
        let [crc, code, ours] = shares(&simulate(&format!("share --generations 30 {options}")).1);
        assert!(ours >= least && ours > crc && ours > code - 0.5, "{options}: {crc} {code} {ours}");
    }
}

#[test]
fn relays_that_recode_keep_the_share_of_one_link_and_save_time() {
    let ours = |options: &str| {
        cells(
            &simulate(&format!("share --generations 20 --links 3 --recode 1 {options}")).1,
            "skewrank",
        )
    };
    // With no damage, the last packet leaves in slot 32 and takes two more.
    let [at_once, waiting] = ["--wait 0", "--wait 1"].map(ours);
    assert!(
        (34.0..34.6).contains(&at_once[1]) && (96.0..96.5).contains(&waiting[1]),
        "{at_once:?} {waiting:?}"
    );
    let [noisy, fading] = ["--errors 1000 --guard 60", "--fades 8"].map(ours);
    assert!(noisy[0] >= 89.0 && noisy[1] <= 40.0, "{noisy:?}");
    assert!(fading[0] >= 72.0 && fading[1] <= 105.0, "{fading:?}");
}

#[test]
fn every_scheme_pays_for_the_header_and_a_seed_saves_the_coefficients() {
    // Frames of 22 + 1030 bytes. The rivals spend 8 + 4 of them, and Reed–Solomon 10 more.
    let csv = simulate("share --generations 5 --header 8 --seeded 1 --payload 1030").1;
    assert_eq!(shares(&csv), [98.86, 97.91, 95.97]);
}

#[test]
fn round_trips_and_lost_datagrams_are_counted() {
    let ours = |options: &str| {
        cells(&simulate(&format!("share --generations 40 {options}")).1, "skewrank")
    };
    let [by_estimate, by_rank] = ["--fades 8 --ask 1", "--fades 8 --ask 2"].map(ours);
    assert!(
        by_estimate[0] >= 70.0 && by_estimate[1] <= 2.5 && by_rank[1] > 8.0,
        "{by_estimate:?} {by_rank:?}"
    );
    let [none, block, spread] = ["--data 64", "--data 16 --parity 8", "--data 64 --repairs 32"]
        .map(|recipe| ours(&format!("--datagrams 1 --loss 10 {recipe}")));
    assert!(
        (8.0..12.0).contains(&none[1]) && spread[1] == 0.0 && 2.0 * spread[2] < block[2],
        "{none:?} {block:?} {spread:?}"
    );
}
