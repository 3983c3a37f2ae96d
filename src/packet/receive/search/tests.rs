//! For each step, packets in which it alone finds the answer. And the bounds on what guesses spend.

use rand::Rng;
use rand::rngs::StdRng;

use super::*;
use crate::field::Network;
use crate::kernel::{Rows, RowsMut};
use crate::memory::Shared;
use crate::packet::format::{Codec, Coefficients, Degree, FrameKind, Sizes};
use crate::packet::mend::Metered;
use crate::packet::receive::store::Incoming;
use crate::packet::receive::whole::Frame;
use crate::testing::{random_bytes, seeded};

fn bytes() -> Network {
    Network::new(0x11D).unwrap()
}

/// A generation and its receiver. Packets are strings here.
struct Link {
    codec: Shared<Codec>,
    sources: Vec<Vec<u8>>,
    store: Box<Store>,
    work: Box<Workspace>,
    rng: StdRng,
}

impl Link {
    fn new(network: Network, [k, r]: [usize; 2], guard: usize) -> Self {
        let sizes = Sizes { data_packets: k, parity_packets: r, payload_size: 480 };
        let degree = if guard == 0 { Degree::Default } else { Degree::BesideGuard(guard) };
        let codec = Codec::new(network, sizes, degree).unwrap();
        let codec = Shared::new(codec).unwrap();
        let store = Store::boxed(codec.clone(), FrameKind::Whole).unwrap();
        let work = Workspace::boxed(&codec, FrameKind::Whole).unwrap();
        let mut link = Self { codec, sources: Vec::new(), store, work, rng: seeded(1) };
        link.sources = link.encode(0);
        link
    }

    fn encode(&mut self, generation: u64) -> Vec<Vec<u8>> {
        let codec = &self.codec;
        let data = random_bytes(&mut self.rng, codec.shape.capacity());
        let (mut payloads, scratch) = (vec![0; codec.payloads_size()], codec.prepare_encoding(0));
        codec.encode(generation, &data, &mut payloads, &mut scratch.unwrap());
        let string = |(index, payload)| {
            let mut string = vec![0; codec.shape.string_size()];
            codec.write_string(Coefficients::Source(index), payload, &mut string);
            string
        };
        payloads.chunks(480).enumerate().map(string).collect()
    }

    fn mix(&mut self, held: &[Vec<u8>], count: usize) -> Vec<Vec<u8>> {
        let (codec, rng, size) = (&self.codec, &mut self.rng, held[0].len());
        let mut factors = random_bytes(rng, count * held.len() * codec.unit());
        let unused_bits = 8 - codec.network.symbol_bits().min(8);
        factors.iter_mut().for_each(|factor| *factor >>= unused_bits);
        let mut mixed = vec![0; count * size];
        codec.combine(
            RowsMut::packed(&mut mixed, count, size),
            Rows::packed(&factors, count, held.len() * codec.unit()),
            Rows::packed(&held.concat(), held.len(), size),
        );
        mixed.chunks(size).map(Vec::from).collect()
    }

    fn coded(&mut self, count: usize) -> Vec<Vec<u8>> {
        self.mix(&self.sources.clone(), count)
    }

    /// Combinations of the sources and of a packet of garbage.
    fn with_garbage_mixed_in(&mut self, count: usize) -> Vec<Vec<u8>> {
        let mut held = [self.sources.clone(), self.coded(1)].concat();
        self.rng.fill(&mut held.last_mut().unwrap()[self.codec.coefficients_size()..]);
        self.mix(&held, count)
    }

    /// Makes the bytes wrong that a function names for each packet's index.
    fn spoil<I: IntoIterator<Item = usize>>(
        &mut self,
        packets: &mut [Vec<u8>],
        at: impl Fn(usize) -> I,
    ) {
        for (index, packet) in packets.iter_mut().enumerate() {
            at(index).into_iter().for_each(|at| packet[at] ^= self.rng.random_range(1..=255));
        }
    }

    fn add(&mut self, string: &[u8]) {
        let mut packet = string.to_vec();
        self.codec.to_sent(&mut packet);
        packet.resize(self.codec.coefficients_size() + 480, 0);
        let (head, payload) = packet.split_at(self.codec.coefficients_size());
        self.store.add(Incoming::new(Coefficients::AsSent(head), payload), &mut self.work).unwrap();
    }

    fn run(
        &mut self,
        packets: &[Vec<u8>],
        is_in_debt: bool,
        steps: impl Fn(&Step) -> bool,
    ) -> Option<Step> {
        self.store.start(0, &mut self.work);
        packets.iter().for_each(|packet| self.add(packet));
        self.store.allowance.refill();
        let meter = Metered { codec: &self.codec, allowance: &self.store.allowance };
        meter.charge_steps(if is_in_debt { 1 << 30 } else { 0 });
        try_steps(&mut self.store, &mut self.work, &mut Frame, steps).unwrap()
    }

    /// The step finds the answer with no help but that of the columns before the trap, and all others do not.
    #[track_caller]
    fn assert_takes(&mut self, step: Step, packets: &[Vec<u8>], is_in_debt: bool) {
        let is_needed = |&other: &Step| {
            other == step || (other, step) == (Step::Columns, Step::TrapAfterColumns)
        };
        assert_eq!(self.run(packets, is_in_debt, is_needed), Some(step));
        assert_eq!(self.run(packets, is_in_debt, |&other| other != step), None);
    }
}

/// Each packet is wrong in another byte, and each byte is in an interleaved row of its own.
#[test]
fn as_received_lets_the_parity_mend_what_the_guard_only_sees() {
    let mut link = Link::new(bytes(), [11, 4], 2);
    let (mut packets, body) = (link.coded(15), 15 + link.codec.shape.guard_size);
    link.spoil(&mut packets, |index| [body + index, body + 15 + index]);
    let mixed = link.mix(&packets, 15);
    link.assert_takes(Step::AsReceived, &mixed, true);
}

#[test]
fn clean_leaves_out_more_garbage_than_the_parity_could_remove_even_in_debt() {
    let mut link = Link::new(bytes(), [6, 1], 2);
    let mut packets = link.coded(40);
    link.spoil(&mut packets[6..], |_| 0..480);
    link.assert_takes(Step::Clean, &packets, true);
}

#[test]
fn each_packet_is_cleaned_by_its_own_guard_even_in_debt() {
    let mut link = Link::new(bytes(), [8, 0], 12);
    let mut packets = link.coded(8);
    link.spoil(&mut packets, |index| [50 * index]);
    link.assert_takes(Step::Cleaned, &packets, true);
}

#[test]
fn the_trap_cleans_out_garbage_that_is_in_every_packet_even_in_debt() {
    let mut link = Link::new(bytes(), [8, 0], 12);
    let packets = link.with_garbage_mixed_in(9);
    link.assert_takes(Step::Cleaned, &packets, true);
}

/// Each of the two lanes has 8 checks and 6 bad columns.
#[test]
fn together_finds_more_bad_columns_than_one_packet_shows() {
    let mut link = Link::new(bytes(), [16, 0], 16);
    let mut packets = link.coded(16);
    link.spoil(&mut packets, |_| 100..112);
    link.assert_takes(Step::Together, &packets, false);
}

#[test]
fn the_columns_take_each_stretch_from_the_packets_that_are_good_there() {
    let mut link = Link::new(bytes(), [8, 0], 8);
    let mut packets = link.coded(12);
    link.spoil(&mut packets, |index| 30 + 35 * index..65 + 35 * index);
    link.assert_takes(Step::Columns, &packets, false);
}

#[test]
fn the_trap_after_the_columns_finds_garbage_beneath_bursts() {
    let mut link = Link::new(bytes(), [8, 0], 12);
    let mut packets = link.with_garbage_mixed_in(16);
    link.spoil(&mut packets, |index| 30 + 25 * index..42 + 25 * index);
    link.assert_takes(Step::TrapAfterColumns, &packets, false);
}

#[test]
fn subsets_leave_a_stale_start_behind_even_in_debt() {
    let mut link = Link::new(bytes(), [8, 0], 12);
    let packets = [link.encode(1), link.coded(8)].concat();
    link.assert_takes(Step::Subsets, &packets, true);
}

/// Every packet is wrong in one byte of 30, before a relay and after it, so searches run long and fail.
#[test]
fn guesses_keep_to_their_allowance_on_a_hopeless_link() {
    let larger = [0b111, 0b10011, 0x11D, 0x1100B].map(|modulus| Network::new(modulus).unwrap());
    for network in [Network::GF2].into_iter().chain(larger) {
        for (r, guard) in [(0, 0), (4, 0), (0, 24), (4, 24)] {
            let mut link = Link::new(network, [24 - r, r], guard);
            let (head, size) = (link.codec.coefficients_size(), link.codec.shape.string_size());
            let noise = |index: usize| {
                (0..16).map(move |at| head + (index * 977 + at * at * 131) % (size - head))
            };
            let mut held = link.coded(24);
            link.spoil(&mut held[..12], noise);
            let mut packets = link.mix(&held, 200);
            link.spoil(&mut packets, |index| noise(index + 24));
            let mut spent = 0;
            for (packet, count) in packets.iter().zip(1..) {
                link.add(packet);
                let before = link.store.allowance.units();
                if link.store.due == Due::Search {
                    assert_eq!(search(&mut link.store, &mut link.work, &mut Frame).unwrap(), None);
                }
                let now = before - link.store.allowance.units();
                spent += now;
                assert!(
                    now <= 550 && spent <= 3150 + 13 * count,
                    "{network:?}, {r}, {guard}: {now}, {spent}"
                );
            }
            // So little is left that the searches were held back.
            assert!(link.store.allowance.units() < 1500, "{network:?}, {r}, {guard}");
        }
    }
}
