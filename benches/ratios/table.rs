//! Timing, and printing Markdown.

use std::time::{Duration, Instant};

const RACE: Duration = Duration::from_secs(2);
const BATCH: Duration = Duration::from_micros(500);

/// Seconds per call of each piece of work, which is told the number of the call so that it can vary
/// its input. The pieces take turns, so that they share the machine's moods, and the fastest batch
/// of each counts, because other load only ever adds time.
pub fn race<const N: usize>(mut work: [&mut dyn FnMut(usize); N]) -> [f64; N] {
    let (mut best, mut calls) = ([f64::INFINITY; N], [1; N]);
    let started = Instant::now();
    let goes_on = |&round: &usize| started.elapsed() < if round < 4 { 5 * RACE } else { RACE };
    for round in (0..).take_while(goes_on) {
        for ((work, best), calls) in work.iter_mut().zip(&mut best).zip(&mut calls) {
            // One call first, to take the caches back from the other pieces.
            work(round);
            let start = Instant::now();
            (round + 1..=round + *calls).for_each(&mut **work);
            let each = start.elapsed().as_secs_f64() / *calls as f64;
            // Whole turns of four inputs, or the fastest batch would be that of the easiest.
            *calls = ((BATCH.as_secs_f64() / each).ceil() as usize)
                .next_multiple_of(if each < 0.1 { 4 } else { 1 });
            *best = if round == 1 { each } else { best.min(each) };
        }
    }
    best
}

/// The total seconds of each piece of work over many turns. This suits threads, where the fastest
/// turn would set one core at its luckiest against two that must be lucky at once.
pub fn totals<const N: usize>(mut work: [&mut dyn FnMut(usize); N]) -> [f64; N] {
    let (mut totals, started) = ([0.0; N], Instant::now());
    for round in (0..).take_while(|_| started.elapsed() < 5 * RACE) {
        for (work, total) in work.iter_mut().zip(&mut totals) {
            let start = Instant::now();
            work(round);
            *total += start.elapsed().as_secs_f64();
        }
    }
    totals
}

pub fn header(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn row(cells: &[&str]) {
    println!("| {} |", cells.join(" | "));
}

/// Three significant digits.
pub fn number(value: f64) -> String {
    let magnitude = value.log10().floor() as i32;
    let unit = 10f64.powi(magnitude - 2);
    format!("{:.*}", (2 - magnitude).max(0) as usize, (value / unit).round() * unit)
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        ..1e-6 => format!("{} ns", number(seconds * 1e9)),
        ..1e-3 => format!("{} µs", number(seconds * 1e6)),
        ..1.0 => format!("{} ms", number(seconds * 1e3)),
        _ => format!("{} s", number(seconds)),
    }
}

/// A target, and whether the ratio meets it.
pub fn verdict(ratio: f64, most: Option<f64>) -> String {
    most.map_or(String::new(), |most| {
        format!("{most}: {}", if ratio <= most { "met" } else { "MISSED" })
    })
}
