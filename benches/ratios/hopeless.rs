//! What a receiver spends on a link that it cannot mend, or only just.

use std::time::Instant;

use Goal::{Datagrams, Whole};
use rand::Rng;
use skewrank::ffi::*;

use crate::support::network::Packet;
use crate::support::packets::Codec;
use crate::support::path::{Link, Relay};
use crate::support::trial::Trial;
use crate::table::{duration, header, number, race, row, verdict};
use crate::traffic::{Deliveries, Traffic};

const PAST_N: usize = 130;

type Damage = fn(&mut Trial, usize) -> Vec<Packet>;

/// What the receiver is asked for.
#[derive(Clone, Copy)]
enum Goal {
    Whole,
    Datagrams,
}

/// Clean packets, of another generation than the receiver's.
fn stale(trial: &mut Trial, count: usize) -> Vec<Packet> {
    trial.send_datagrams(1, trial.codec.k);
    trial.across(&[Link::default()], Relay::KeepsN, count)
}

fn noise_twice(trial: &mut Trial, count: usize) -> Vec<Packet> {
    trial.across(&[Link::exposed(1e-3); 2], Relay::KeepsN, count)
}

fn garbage_then_noise(trial: &mut Trial, count: usize) -> Vec<Packet> {
    trial.across(
        &[Link { corrupt: 4, ..Link::default() }, Link::exposed(3e-4)],
        Relay::KeepsN,
        count,
    )
}

/// Each eighth of a payload is zeros with this chance.
fn zeroed(trial: &mut Trial, count: usize, chance: f64) -> Vec<Packet> {
    let mut packets = trial.across(&[Link::default()], Relay::KeepsN, count);
    let stretches = packets
        .iter_mut()
        .flat_map(|packet| packet.payload.chunks_mut(trial.codec.payload_size / 8));
    stretches.filter(|_| trial.rng.random_bool(chance)).for_each(|stretch| stretch.fill(0));
    packets
}

/// The seconds of each add with its decode, up to the answer. Each is the least of several runs.
fn times(trial: &Trial, goal: Goal, packets: &[Packet]) -> Vec<f64> {
    let mut receiver = match goal {
        Whole => trial.codec.receiver(),
        Datagrams => trial.codec.datagram_receiver(),
    };
    let mut least = vec![f64::INFINITY; packets.len()];
    for _ in 0..5 {
        receiver.start(0);
        for (packet, least) in packets.iter().zip(&mut least) {
            let start = Instant::now();
            receiver.add(packet);
            let is_done = match goal {
                Whole => receiver.decode().is_ok(),
                Datagrams => receiver.next_datagram().is_ok(),
            };
            *least = least.min(start.elapsed().as_secs_f64());
            if is_done {
                break;
            }
        }
    }
    least.retain(|time| time.is_finite());
    least
}

pub fn hopeless(filter: &str) {
    header(&["link", "U", "slowest call", "in U", "target", "mean for a packet, in U", "target"]);
    let lines: [(&str, Goal, [usize; 4], Damage); 9] = [
        (
            "32 + 0, guard 60; 10⁻³ before a relay and after it",
            Whole,
            [32, 0, 60, 1400],
            noise_twice,
        ),
        ("24 + 8, no guard; the same", Whole, [24, 8, 0, 1400], noise_twice),
        (
            "104 + 24, guard 60; 4 random packets before a relay, 3·10⁻⁴ after it",
            Whole,
            [104, 24, 60, 1400],
            garbage_then_noise,
        ),
        (
            "the first line with 14,000 bytes and guard 600",
            Whole,
            [32, 0, 600, 14_000],
            noise_twice,
        ),
        (
            "32 + 0, guard 60; 30% of all stretches ruined",
            Whole,
            [32, 0, 60, 1400],
            |trial, count| zeroed(trial, count, 0.3),
        ),
        ("1 + 0, 6400 bytes, guard 840; 60% ruined", Whole, [1, 0, 840, 6400], |trial, count| {
            zeroed(trial, count, 0.6)
        }),
        (
            "the same with 64,000 bytes and guard 8400",
            Whole,
            [1, 0, 8400, 64_000],
            |trial, count| zeroed(trial, count, 0.6),
        ),
        ("24 + 8 datagrams, all stale", Datagrams, [24, 8, 0, 1400], stale),
        ("16 + 18 datagrams of 102 bytes, all stale", Datagrams, [16, 18, 0, 102], stale),
    ];
    for (name, goal, [k, r, guard, size], damage) in
        lines.into_iter().filter(|line| line.0.contains(filter))
    {
        let codec = match guard {
            0 => Codec::new(SKR_NETWORK_GF256_11D, k, r, size),
            _ => Codec::guarded(SKR_NETWORK_GF256_11D, k, r, size, guard),
        };
        let mut trial = Trial::of(codec.unwrap(), 7);
        let of_generation = |_| {
            trial.next_full_generation();
            let packets = damage(&mut trial, k + r + PAST_N);
            times(&trial, goal, &packets)
        };
        let times: Vec<_> = (0..3).flat_map(of_generation).collect();
        // Smaller generations have the allowance of 32 packets of 1024 bytes.
        let plain = Codec::new(SKR_NETWORK_GF256_11D, (k + r).max(32), 0, size.max(1024)).unwrap();
        let [unit] = race([&mut Deliveries::new(&plain, Traffic::Coded { corrupt: 0 }).decoding()]);
        let slowest = times.iter().copied().fold(0.0, f64::max);
        let (most, mean) = (slowest / unit, times.iter().sum::<f64>() / times.len() as f64 / unit);
        let [most, mean] = [(most, 600.0), (mean, 30.0)]
            .map(|(ratio, target)| [number(ratio), verdict(ratio, Some(target))].join(" | "));
        row(&[name, &duration(unit), &duration(slowest), &most, &mean]);
    }
}
