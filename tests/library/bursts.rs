//! Bursts and fades on the last hop: the receiver takes each stretch from the packets that are good there.

use rand::Rng;
use rand::seq::index;
use skewrank::ffi::*;

use crate::support::network::Packet;
use crate::support::packets::{Codec, NETWORKS, symbol_bits};
use crate::support::path::{Link, Relay};
use crate::support::trial::Trial;

const GF256: u32 = SKR_NETWORK_GF256_11D;

fn trial(network: u32, k: usize, r: usize, guard: usize) -> Trial {
    let codec = match guard {
        0 => Codec::new(network, k, r, 1020),
        _ => Codec::guarded(network, k, r, 1020, guard),
    };
    Trial::of(codec.unwrap(), 9)
}

impl Trial {
    /// The mean of the packets beyond k that a generation takes. All must decode.
    fn surplus(&mut self, links: &[Link], generations: usize) -> f64 {
        let mut receiver = self.codec.receiver();
        let needs = (0..generations).map(|_| {
            self.next_generation();
            let packets = self.across(links, Relay::KeepsN, 3 * self.codec.n());
            receiver.packets_needed(&packets, &self.data).unwrap_or_else(|| {
                panic!(
                    "{} + {}, guard {}, {links:?}",
                    self.codec.k,
                    self.codec.r,
                    self.codec.guard_size()
                )
            })
        });
        needs.sum::<usize>() as f64 / generations as f64 - self.codec.k as f64
    }
}

/// A quarter of the packets arrive clean there, so dropping the others takes about 95 more.
#[test]
fn a_fading_link_takes_a_few_surplus_packets_on_every_network() {
    for network in NETWORKS {
        let most = match symbol_bits(network) {
            1 => 24.0,
            2 => 17.0,
            4 => 14.0,
            8 => 12.0,
            // Its coefficients are twice as long, and so more often hit.
            _ => 14.0,
        };
        for uncoded_first in [false, true] {
            let link = Link { uncoded_first, ..Link::fading(10.0) };
            let surplus = trial(network, 32, 0, 20).surplus(&[link], 20);
            assert!(surplus <= most, "{surplus} on {network:#x}, {link:?}");
        }
    }
}

#[test]
fn it_works_with_parity_without_a_guard_and_behind_relays() {
    let fading = Link::fading(10.0);
    for (k, r, guard, links, most) in [
        (28, 4, 20, &[fading][..], 16.0),
        (32, 0, 0, &[Link::fading(13.0)], 12.0),
        (28, 4, 0, &[Link::fading(13.0)], 14.0),
        (32, 0, 20, &[Link::default(), Link::default(), fading], 12.0),
        (32, 0, 80, &[Link::noisy(5e-5), fading], 14.0),
        (28, 4, 20, &[Link { corrupt: 2, ..Link::default() }, fading], 18.0),
        (96, 0, 20, &[fading], 40.0),
    ] {
        let surplus = trial(GF256, k, r, guard).surplus(links, 15);
        assert!(surplus <= most, "{surplus} for {k} + {r} with guard {guard} on {links:?}");
    }
}

/// Few packets or none have only the corruption, and a lane's bit errors must not pass for it.
#[test]
fn corrupt_packets_are_trapped_beneath_the_last_hops_errors() {
    let mixing = Link { corrupt: 3, ..Link::default() };
    for last_hop in [Link::noisy(1e-4), Link::noisy(3e-4), Link::fading(15.0)] {
        let mut trial = Trial::of(Codec::guarded(GF256, 16, 0, 1020, 30).unwrap(), 1);
        let mut receiver = trial.codec.receiver();
        let needs = (0..20).map(|_| {
            let packets = trial.across(&[mixing, last_hop], Relay::KeepsAll, 100);
            receiver.packets_needed(&packets, &trial.data).unwrap()
        });
        let mean = needs.sum::<usize>() / 20;
        assert!(mean <= 25, "{mean} on {last_hop:?}");
    }
}

#[test]
fn datagrams_cross_a_fading_link() {
    for (network, guard) in NETWORKS.into_iter().zip([20, 20, 0, 20, 0, 20]) {
        let mut trial = trial(network, 16, 2, guard);
        for number in 0..5 {
            let (mut inbox, link) = (
                trial.send_datagrams(number, 16),
                Link { uncoded_first: true, ..Link::fading(10.0) },
            );
            inbox.add_all(&trial.across(&[link], Relay::KeepsN, 46));
            assert!(inbox.has_all(), "{network:#x}");
        }
    }
}

/// Every packet is wrong somewhere, and in each stretch of 60 bytes just so many are.
fn with_bursts(trial: &mut Trial, surplus: usize, at_once: usize) -> Vec<Packet> {
    let mut packets = trial.across(&[Link::default()], Relay::KeepsN, trial.codec.n() + surplus);
    for start in (0..1020).step_by(60) {
        for hit in index::sample(&mut trial.rng, packets.len(), at_once) {
            trial.rng.fill(&mut packets[hit].payload[start..start + 60]);
        }
    }
    packets
}

#[test]
fn two_surplus_packets_more_than_are_wrong_at_once_are_enough_and_one_fewer_is_not() {
    for (network, guard) in [(GF256, 0), (GF256, 20), (SKR_NETWORK_GF65536, 0)] {
        let mut trial = trial(network, 16, 0, guard);
        let mut receiver = trial.codec.receiver();
        for at_once in 2..12 {
            let packets = with_bursts(&mut trial, at_once + 2, at_once);
            assert!(receiver.decode_all(&packets) == Ok(&trial.data), "{at_once} on {network:#x}");
            let packets = with_bursts(&mut trial, at_once - 1, at_once);
            assert_eq!(receiver.decode_all(&packets).err(), Some(SKR_NEED_MORE));
        }
    }
}

/// Were they only erased, 6 such packets and 4 in each stretch would take 11 surplus packets.
#[test]
fn packets_with_wrong_coefficients_get_them_back() {
    let mut trial = trial(GF256, 16, 0, 0);
    let mut receiver = trial.codec.receiver();
    for _ in 0..10 {
        trial.next_full_generation();
        let mut packets = trial.across(&[Link::default()], Relay::KeepsN, 24);
        for (index, packet) in packets.iter_mut().enumerate() {
            match index {
                ..6 => packet.coefficients = trial.network.random_coefficients(&mut trial.rng),
                _ => trial.rng.fill(&mut packet.payload[index / 4 * 100..][..100]),
            }
        }
        assert!(receiver.decode_all(&packets) == Ok(&trial.data));
    }
}
