//! Guarded packets, beside packets without a guard and beside libfec.

use skewrank::ffi::*;

use crate::support::network::Packet;
use crate::support::packets::{Codec, NETWORKS, symbol_bits};
use crate::support::path::{Link, Relay};
use crate::support::trial::{Corruption, Trial};
use crate::table::{duration, header, number, race, row, verdict};
use crate::traffic::{Deliveries, Traffic, encoding};
use crate::yardsticks::libfec_decoding;

const GF256: u32 = SKR_NETWORK_GF256_11D;

#[derive(Clone, Copy)]
enum Damage {
    /// So many random packets, each mixed into all the others.
    Mixed(usize),
    Link(Link),
}

fn trial(network: u32, k: usize, guard: usize) -> Trial {
    Trial::of(Codec::guarded(network, k, 32 - k, 1020, guard).unwrap(), 6)
}

fn packets(trial: &mut Trial, damage: Damage) -> Vec<Packet> {
    trial.next_full_generation();
    match damage {
        Damage::Link(link) => trial.across(&[link], Relay::KeepsN, 128),
        Damage::Mixed(corrupt) => {
            let all = [trial.corrupt(Corruption::Random, corrupt), trial.sources.clone()].concat();
            trial.network.mix(&mut trial.rng, &all, all.len())
        }
    }
}

/// So many generations in one call, with a decode after each packet.
fn decoding(mut trial: Trial, damage: Damage, generations: usize) -> impl FnMut(usize) {
    let mut receiver = trial.codec.receiver();
    let mut generation = |_| {
        let packets = packets(&mut trial, damage);
        let needed = receiver.packets_needed(&packets, &trial.data).expect("enough packets");
        packets[..needed].to_vec()
    };
    let generations: Vec<_> = (0..generations).map(&mut generation).collect();
    move |_| generations.iter().for_each(|packets| _ = receiver.decode_after_each(packets).unwrap())
}

/// A relay's work on 32 packets.
fn mending(mut trial: Trial, bit_error_rate: f64) -> impl FnMut(usize) {
    let packets = packets(&mut trial, Damage::Link(Link::exposed(bit_error_rate)));
    let (codec, mut copy) = (trial.codec, packets[0].clone());
    move |call| {
        for packet in &packets[call % 4 * 32..][..32] {
            copy.coefficients.copy_from_slice(&packet.coefficients);
            copy.payload.copy_from_slice(&packet.payload);
            mend(&codec, &mut copy);
        }
    }
}

fn mend(codec: &Codec, Packet { coefficients, payload }: &mut Packet) -> skr_status {
    let (head, changed) = (coefficients.as_mut_ptr(), std::ptr::null_mut());
    unsafe {
        skr_codec_mend_packet(
            codec.handle.0,
            head,
            32,
            payload.as_mut_ptr(),
            payload.len(),
            changed,
        )
    }
}

/// A sender and a relay have less to do than a receiver of the same packets.
pub fn clean_packets(_: &str) {
    header(&[
        "32 + 0, uncoded and clean",
        "receiving",
        "encoding",
        "ratio",
        "target",
        "a relay's check",
        "ratio",
        "target",
    ]);
    for (size, guard) in [(1020, 30), (1020, 60), (9000, 270)] {
        let mut trial = Trial::of(Codec::guarded(GF256, 32, 0, size, guard).unwrap(), 6);
        let mut generations = [(); 4].map(|()| {
            trial.next_full_generation();
            trial.sources.clone()
        });
        let mut check = |packet: &mut Packet| assert!(mend(&trial.codec, packet) == SKR_OK);
        let [receiving, times @ ..] = race([
            &mut Deliveries::new(&trial.codec, Traffic::Uncoded { lost: 0 }).decoding(),
            &mut encoding(&trial.codec),
            &mut |call| generations[call % 4].iter_mut().for_each(&mut check),
        ]);
        let [encoding, checking] = times.map(|time| {
            [duration(time), number(time / receiving), verdict(time / receiving, Some(1.25))]
                .join(" | ")
        });
        row(&[&format!("{size} bytes, guard {guard}"), &duration(receiving), &encoding, &checking]);
    }
}

pub fn speed(filter: &str) {
    header(&["32 packets of 1020 bytes", "time", "U", "ratio", "target"]);
    let report = |name: &str, work: &mut dyn FnMut(usize), generations: usize, most| {
        let plain = Codec::new(GF256, 32, 0, 1020).unwrap();
        let [time, u] =
            race([work, &mut Deliveries::new(&plain, Traffic::Coded { corrupt: 0 }).decoding()]);
        let time = time / generations as f64;
        row(&[name, &duration(time), &duration(u), &number(time / u), &verdict(time / u, most)]);
    };
    for (name, k, guard, damage, generations, most) in [
        ("guard 30, clean", 32, 30, Damage::Mixed(0), 4, Some(1.4)),
        ("guard 30, 4 corrupt packets mixed into all", 32, 30, Damage::Mixed(4), 4, Some(2.0)),
        ("guard 30, 20 corrupt packets mixed into all", 32, 30, Damage::Mixed(20), 4, Some(3.0)),
        ("30 + 2 with guard 30, 4 corrupt", 30, 30, Damage::Mixed(4), 4, Some(2.5)),
        ("guard 60, bit errors at 10⁻³", 32, 60, Damage::Link(Link::exposed(1e-3)), 16, Some(8.0)),
        ("guard 20, fading at 10 dB", 32, 20, Damage::Link(Link::fading(10.0)), 64, Some(200.0)),
    ] {
        if name.contains(filter) {
            report(
                name,
                &mut decoding(trial(GF256, k, guard), damage, generations),
                generations,
                most,
            );
        }
    }
    let others: [(&str, &mut dyn FnMut(usize)); 2] = [
        (
            "a relay mends each, guard 60, bit errors at 10⁻³",
            &mut mending(trial(GF256, 32, 60), 1e-3),
        ),
        (
            "libfec mends each, 60 check bytes, bit errors at 10⁻³",
            &mut libfec_decoding(32, 1052, 60, 1e-3),
        ),
    ];
    for (name, work) in others.into_iter().filter(|(name, _)| name.contains(filter)) {
        report(name, work, 1, None);
    }
}

/// The packets beyond 32 that a generation takes on a fading link, on average.
pub fn surplus(_: &str) {
    header(&["network", "no damage", "15 dB", "10 dB", "10 dB, uncoded first"]);
    for network in NETWORKS.into_iter().filter(|&network| network != SKR_NETWORK_GF256_11B) {
        let (mut trial, fading) = (trial(network, 32, 20), Link::fading(10.0));
        let mut receiver = trial.codec.receiver();
        let links =
            [Link::default(), Link::fading(15.0), fading, Link { uncoded_first: true, ..fading }];
        let means = links.map(|link| {
            let needed = (0..300).map(|_| {
                let packets = packets(&mut trial, Damage::Link(link));
                receiver.packets_needed(&packets, &trial.data).expect("enough packets") - 32
            });
            format!("{:.1}", needed.sum::<usize>() as f64 / 300.0)
        });
        row(&[&format!("GF({})", 1 << symbol_bits(network)), &means.join(" | ")]);
    }
}
