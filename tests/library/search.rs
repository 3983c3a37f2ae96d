//! The rules that a receiver's guesses keep to, on every network, with and without a guard and parity.

use proptest::prelude::*;
use proptest::sample::select;
use rand::Rng;
use rand::seq::index;
use skewrank::ffi::*;

use crate::cases::cases;
use crate::support::datagrams::Inbox;
use crate::support::network::Packet;
use crate::support::packets::{Codec, NETWORKS};
use crate::support::path::{Link, Relay};
use crate::support::trial::{Corruption, Trial};
use crate::support::{random_bytes, seeded};

const GF256: u32 = SKR_NETWORK_GF256_11D;

/// The network, k, r and the guard of 510-byte payloads, and a seed.
type Shape = (u32, usize, usize, usize, u64);

fn shapes() -> impl Strategy<Value = Shape> {
    (select(&NETWORKS[..]), 4..=16usize, select(&[0, 3][..]), select(&[0, 8, 18][..]), any::<u64>())
}

fn trial((network, k, r, guard, seed): Shape, size: usize) -> Trial {
    let codec = match guard {
        0 => Codec::new(network, k, r, size),
        _ => Codec::guarded(network, k, r, size, guard),
    };
    Trial::of(codec.unwrap(), seed)
}

fn last_hops() -> impl Strategy<Value = Link> {
    prop_oneof![
        (1e-4..1.5e-3).prop_map(Link::exposed),
        (9.0..16.0).prop_map(Link::fading),
        (1..40usize).prop_map(|burst| Link { burst, ..Link::default() }),
    ]
}

impl Trial {
    /// From a relay that holds n + 1 clean packets, and so many random ones.
    fn behind_garbage(&mut self, garbage: usize, last_hop: Link, count: usize) -> Vec<Packet> {
        let clean = Link::default().carry(&self.network, &mut self.rng, &self.sources, 1);
        let held =
            [self.sources.clone(), clean, self.corrupt(Corruption::Random, garbage)].concat();
        last_hop.carry(&self.network, &mut self.rng, &held, count)
    }

    /// The packets that a whole generation takes, and those that its datagrams take with the same errors.
    fn needs_both_ways(&mut self, link: Link, most: usize) -> [usize; 2] {
        let seed = self.rng.random();
        self.next_full_generation();
        let packets = link.carry(&self.network, &mut seeded(seed), &self.sources, most);
        let whole = self.codec.receiver().packets_needed(&packets, &self.data);
        let full = |_| random_bytes(&mut self.rng, self.codec.datagram_capacity());
        let sent: Vec<_> = (0..self.codec.k).map(full).collect();
        self.sources = self.network.sources(self.codec.sender().generation(0, &sent));
        let mut inbox =
            Inbox { receiver: self.codec.datagram_receiver(), sent, delivered: Vec::new() };
        let packets = link.carry(&self.network, &mut seeded(seed), &self.sources, most);
        let last = packets.iter().position(|packet| inbox.add(packet) > 0 && inbox.has_all());
        [whole, last.map(|last| last + 1)].map(|needed| needed.unwrap_or(most))
    }
}

proptest! {
    #![proptest_config(cases(120))]

    /// A guess that the allowance has put off is made when the receiver is asked a second time.
    #[test]
    fn asking_after_every_packet_loses_no_answer_that_asking_once_gives(
        shape in shapes(), garbage in 0..3usize, link in last_hops(), surplus in 0..50usize,
    ) {
        let mut trial = trial(shape, 510);
        let packets = trial.behind_garbage(garbage, link, trial.codec.n() + surplus);
        let mut receiver = trial.codec.receiver();
        let is_found = receiver.packets_needed(&packets, &trial.data).is_some() || receiver.decode().is_ok();
        assert!(is_found || receiver.decode_all(&packets).is_err());
    }

    #[test]
    fn datagrams_need_no_more_packets_than_a_whole_generation(shape in shapes(), link in last_hops(), uncoded_first: bool) {
        let mut trial = trial(shape, 510);
        let needs = [(); 3].map(|()| trial.needs_both_ways(Link { uncoded_first, ..link }, 80));
        let [whole, datagrams] = [0, 1].map(|way| needs.iter().map(|needs| needs[way]).sum::<usize>());
        assert!(datagrams <= whole, "{needs:?}");
    }

    /// Then no step finds the answer in the packets that it has had, nor in its last window of them.
    #[test]
    fn it_gives_up_only_without_a_guard_and_after_every_step_has_failed(
        shape in shapes(), garbage in select(&[0, 0, 1, 120][..]), link in last_hops(),
    ) {
        let mut trial = trial(shape, 510);
        let packets = trial.behind_garbage(garbage, link, trial.codec.patience() + garbage + 10);
        let mut receiver = trial.codec.receiver();
        let last = packets.iter().position(|packet| {
            receiver.add(packet);
            receiver.decode() != Err(SKR_NEED_MORE)
        });
        if let Some(last) = last.filter(|_| receiver.decode().is_err()) {
            assert!(trial.codec.guard_size() == 0 && last + 1 >= trial.codec.patience());
            for first in [0, last + 1 - (trial.codec.patience() - 16)] {
                assert!(receiver.decode_all(&packets[first..=last]).is_err());
            }
        }
    }
}

/// No second question is asked here. One in eight such generations has a chance mend among its first packets.
#[test]
fn garbage_beneath_bit_errors_is_found_by_a_receiver_that_is_asked_after_every_packet() {
    let mut trial = trial((GF256, 32, 0, 30, 1), 1020);
    let mut receiver = trial.codec.receiver();
    let needs = (0..60).map(|_| {
        let packets = trial.behind_garbage(1, Link::exposed(3e-4), 60);
        receiver.packets_needed(&packets, &trial.data).unwrap()
    });
    let mean = needs.sum::<usize>() / 60;
    assert!(mean <= 42, "{mean}");
}

#[test]
fn datagrams_on_a_fading_link_take_the_surplus_of_a_whole_generation() {
    let mut trial = trial((GF256, 32, 0, 20, 2), 1020);
    let link = Link { uncoded_first: true, ..Link::fading(10.0) };
    for _ in 0..20 {
        let [whole, datagrams] = trial.needs_both_ways(link, 70);
        assert!(datagrams <= whole && whole < 70, "{datagrams} and {whole}");
    }
}

#[test]
fn an_xor_network_with_bit_errors_is_not_given_up_before_its_search_can_start() {
    let mut trial = trial((SKR_NETWORK_GF2, 8, 0, 0, 3), 1020);
    let mut receiver = trial.codec.receiver();
    let is_lost = |_: &usize| {
        let packets = trial.across(&[Link::exposed(1e-3)], Relay::KeepsN, 200);
        receiver.packets_needed(&packets, &trial.data).is_none()
    };
    let lost = (0..200).filter(is_lost).count();
    assert!(lost <= 4, "{lost}");
}

/// A stack that dropped the 8 damaged packets would have just enough.
#[test]
fn without_a_guard_damaged_parity_is_no_worse_than_dropped_parity() {
    for network in NETWORKS {
        let mut trial = trial((network, 16, 8, 0, 4), 1428);
        for number in 0..25 {
            let (mut inbox, mut packets) =
                (trial.send_datagrams(number, 16), trial.sources.clone());
            for hit in index::sample(&mut trial.rng, 24, 8) {
                let start = trial.rng.random_range(0..600);
                trial.rng.fill(&mut packets[hit].payload[start..start + 800]);
            }
            inbox.add_all(&packets);
            assert!(inbox.has_all(), "pattern {number} on {network:#x}");
        }
    }
}
