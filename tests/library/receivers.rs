//! The rules that hold for any receiver, and the corners in which they are hardest to keep.

use proptest::prelude::*;
use proptest::sample::select;
use rand::Rng;
use rand::seq::{IteratorRandom, SliceRandom, index};
use skewrank::ffi::*;

use crate::cases::cases;
use crate::setups::setups;
use crate::support;
use crate::support::network::Packet;
use crate::support::packets::{NETWORKS, symbol_bits, unit};
use crate::support::path::{Link, Relay, flip_bits};
use crate::support::trial::{CORRUPTIONS, Corruption, Setup, Trial};

const GF256: u32 = SKR_NETWORK_GF256_11D;

fn trial(k: usize, r: usize, payload_size: usize) -> Trial {
    Trial::new(Setup { network: GF256, k, r, payload_size, degree: None, seed: 12 })
}

impl Trial {
    fn coded(&mut self, count: usize) -> Vec<Packet> {
        self.across(&[Link::default()], Relay::KeepsN, count)
    }

    fn assert_decodes_both_ways(&self, packets: &[Packet]) {
        let mut receiver = self.codec.receiver();
        assert!(receiver.decode_all(packets) == Ok(&self.data), "{:?}", receiver.decode().err());
        assert!(receiver.packets_needed(packets, &self.data).is_some());
    }

    /// Damage of some kind, on either side of the limit, and then clean packets.
    fn any_traffic(&mut self, how: Corruption) -> Vec<Packet> {
        let (spare, count) =
            (self.rng.random_range(0..=self.codec.r), self.rng.random_range(0..12));
        let mut packets = match self.rng.random_range(0..4) {
            0 => self.damaged_by_rows(spare, count % 3),
            1 => {
                let rate = self.rng.random_range(0.0..0.2) / self.codec.payload_size as f64;
                let link = Link { uncoded_first: self.rng.random(), ..Link::exposed(rate) };
                self.across(&[link], Relay::KeepsN, self.codec.n() + count)
            }
            2 => self.corrupt(how, count),
            _ => {
                let (clean, corrupt) = (self.clean(spare), self.corrupt(how, count));
                self.deliver(clean, corrupt)
            }
        };
        let clean = self.rng.random_range(0..self.codec.n() + 12);
        packets.extend(self.coded(clean));
        packets
    }

    /// Each packet up to four times, the copies at once or much later.
    fn with_copies(&mut self, packets: &[Packet]) -> Vec<Packet> {
        let mut copied = Vec::new();
        for (index, packet) in packets.iter().enumerate() {
            copied.push(packet.clone());
            for _ in 0..self.rng.random_range(0..4) {
                let earlier =
                    if self.rng.random() { index } else { self.rng.random_range(0..=index) };
                copied.push(packets[earlier].clone());
            }
        }
        [copied, packets.to_vec()].concat()
    }
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn decoding_after_every_packet_gives_the_data_no_later_than_decoding_once(
        setup in setups(), how in select(&CORRUPTIONS[..]),
    ) {
        let mut trial = Trial::new(setup);
        let (packets, mut receiver) = (trial.any_traffic(how), trial.codec.receiver());
        let too_few = receiver.packets_needed(&packets, &trial.data).map_or(packets.len(), |needed| needed - 1);
        for count in too_few.saturating_sub(3)..=too_few {
            assert!(receiver.decode_all(&packets[..count]).is_err(), "{count} of {too_few}");
        }
    }

    #[test]
    fn exact_copies_never_take_an_answer_away(setup in setups(), how in select(&CORRUPTIONS[..])) {
        let mut trial = Trial::new(setup);
        let (packets, mut receiver) = (trial.any_traffic(how), trial.codec.receiver());
        let copied = trial.with_copies(&packets);
        assert!(receiver.decode_all(&packets).is_err() || receiver.decode_all(&copied) == Ok(&trial.data));
        let [plain, copied] = [&packets, &copied].map(|packets| receiver.packets_needed(packets, &trial.data));
        assert!(plain.is_none() || copied.is_some());
    }

    #[test]
    fn exact_copies_never_take_a_datagram_away(setup in setups(), how in select(&CORRUPTIONS[..])) {
        let mut trial = Trial::new(setup);
        prop_assume!(trial.codec.datagram_capacity() > 0);
        let (mut inbox, packets) = (trial.send_datagrams(0, setup.k), trial.any_traffic(how));
        let delivered = inbox.add_all(&packets);
        inbox.receiver.start(0);
        inbox.delivered.clear();
        assert!(inbox.add_all(&trial.with_copies(&packets)) >= delivered);
    }

    /// The corruption is mixed into all that the last relay has, and that goes on sending.
    #[test]
    fn a_hopeless_generation_is_undecodable_for_good_whenever_it_is_asked(
        setup in setups().prop_filter("too few packets to tell apart", |s| s.k * symbol_bits(s.network) >= 8),
        in_one_row: bool,
    ) {
        let mut trial = Trial::new(setup);
        let in_one_row = in_one_row && setup.r > 0 && setup.r < 12 && trial.codec.degree() >= 30;
        let corrupt = match in_one_row {
            true => trial.corrupt(Corruption::SameInterleavedRow, setup.r + 2),
            false => trial.corrupt(Corruption::Random, trial.codec.depth() * setup.r + 2),
        };
        let held = [corrupt, trial.sources.clone()].concat();
        // Over GF(2), a quarter of those would be clean if only two were corrupt.
        prop_assume!(held.len() - trial.codec.n() >= 12 / symbol_bits(setup.network));
        let packets = Link::default().carry(&trial.network, &mut trial.rng, &held, held.len() + 80);
        let mut receiver = trial.codec.receiver();
        assert_eq!(receiver.decode_all(&packets).err(), Some(SKR_UNDECODABLE));
        assert_eq!(receiver.decode_after_each(&packets).err(), Some(SKR_UNDECODABLE));
        trial.sources.iter().for_each(|packet| receiver.add(packet));
        assert_eq!(receiver.decode().err(), Some(SKR_UNDECODABLE));
    }

    #[test]
    fn it_does_not_give_up_before_the_manual_says(setup in setups(), how in select(&CORRUPTIONS[..])) {
        let mut trial = Trial::new(setup);
        let (packets, mut receiver) = (trial.corrupt(how, trial.codec.patience() - 1), trial.codec.receiver());
        assert_ne!(receiver.decode_after_each(&packets).err(), Some(SKR_UNDECODABLE));
    }

    /// The manual's table of what the last hop mends, with no parity to fall back on.
    #[test]
    fn the_last_hop_removes_20_packets_that_are_wrong_throughout(
        setup in setups().prop_filter("tiny", |s| s.k >= 4 && s.payload_size >= 64 * unit(s.network)),
        corrupt in 1..=20usize,
    ) {
        let mut trial = Trial::new(Setup { r: 0, ..setup });
        let surplus = if symbol_bits(setup.network) < 4 { 31 - corrupt } else { 5 };
        let mut packets = [trial.corrupt(Corruption::Random, corrupt), trial.coded(setup.k + surplus)].concat();
        packets.shuffle(&mut trial.rng);
        prop_assume!(symbol_bits(setup.network) > 1 || corrupt <= 14);
        assert!(trial.codec.receiver().packets_needed(&packets, &trial.data).is_some());
    }

    #[test]
    fn uncoded_packets_are_mended_column_by_column(
        setup in setups().prop_filter("other degree", |s| s.degree.is_none() && s.r >= 2 && unit(s.network) == 1),
        lost in 0..4usize,
    ) {
        let (mut trial, lost) = (Trial::new(setup), lost.min(setup.r - 2));
        let (mut packets, depth) = (trial.sources.clone(), trial.codec.depth());
        let width = depth * trial.codec.degree();
        for column in 0..width {
            for j in index::sample(&mut trial.rng, packets.len(), (setup.r - lost) / 2) {
                packets[j].payload[(column + width - j * depth) % width] ^= trial.rng.random_range(1..=255);
            }
        }
        packets.shuffle(&mut trial.rng);
        trial.assert_decodes_both_ways(&packets[lost..]);
    }
}

#[test]
fn a_random_packet_does_not_block_a_generation_without_parity() {
    for k in [1, 4, 32, 100] {
        let mut trial = trial(k, 0, 1020);
        let packets = [trial.corrupt(Corruption::Random, 1), trial.coded(k + 2)].concat();
        trial.assert_decodes_both_ways(&packets);
    }
}

#[test]
fn a_source_that_comes_again_with_a_wrong_byte_blocks_nothing() {
    for wrong in [0, 1] {
        let mut trial = trial(4, 0, 1020);
        let mut packets =
            [&trial.sources.clone()[..1], &trial.sources.clone(), &trial.coded(60)].concat();
        packets[wrong].payload[7] ^= 1;
        trial.assert_decodes_both_ways(&packets);
    }
}

#[test]
fn packets_with_the_same_wrong_coefficient_do_not_hide_each_other_for_good() {
    for (k, size, bad, count) in
        [(4, 60, 3, 34), (4, 60, 2, 9), (8, 255, 5, 38), (32, 1020, 2, 38), (32, 1020, 3, 62)]
    {
        let mut trial = trial(k, 0, size);
        let mut packets = trial.coded(count);
        packets[..bad].iter_mut().for_each(|packet| packet.coefficients[0] ^= 1);
        trial.assert_decodes_both_ways(&packets);
    }
}

#[test]
fn it_does_not_give_up_while_half_the_columns_are_clean() {
    for count in [8, 200] {
        let mut trial = trial(5, 1, 30);
        let (mut packets, mut receiver) = (trial.coded(count), trial.codec.receiver());
        for byte in packets.iter_mut().flat_map(|packet| packet.payload.iter_mut().step_by(2)) {
            *byte ^= 1 << trial.rng.random_range(0..8);
        }
        assert_eq!(receiver.decode_after_each(&packets).err(), Some(SKR_NEED_MORE));
        let clean = trial.coded(45);
        trial.assert_decodes_both_ways(&[packets, clean].concat());
    }
}

#[test]
fn bad_columns_are_found_at_any_degree_even_if_one_packet_has_them_all() {
    for (degree, in_one_packet) in
        [45, 51, 75, 135].into_iter().flat_map(|m| [(m, false), (m, true)])
    {
        let setup = Setup {
            network: GF256,
            k: 24,
            r: 8,
            payload_size: 1350,
            degree: Some(degree),
            seed: 1,
        };
        let mut trial = Trial::new(setup);
        for _ in 0..10 {
            let mut packets = trial.network.mix(&mut trial.rng, &trial.sources, 32);
            for row in 0..trial.codec.depth() {
                let bytes: Vec<_> = trial.codec.bytes_of_row(row).collect();
                let apart = bytes.iter().step_by(15).take(3).chain(&bytes[1..5]);
                let columns = if in_one_packet {
                    apart.collect()
                } else {
                    bytes.iter().choose_multiple(&mut trial.rng, 7)
                };
                for &at in columns {
                    let hit = if in_one_packet { row % 32 } else { trial.rng.random_range(0..32) };
                    packets[hit].payload[at] ^= trial.rng.random_range(1..=255);
                }
            }
            let packets = trial.network.mix(&mut trial.rng, &packets, 32);
            trial.assert_decodes_both_ways(&packets);
        }
    }
}

/// Of 100 generations, as a whole and as datagrams.
fn uncoded_successes(mut trial: Trial, link: Link) -> [usize; 2] {
    let (link, n, k) = (Link { uncoded_first: true, ..link }, trial.codec.n(), trial.codec.k);
    let (mut receiver, mut successes) = (trial.codec.receiver(), [0; 2]);
    for number in 0..100 {
        trial.next_generation();
        let packets = trial.across(&[link], Relay::KeepsN, n);
        successes[0] += usize::from(receiver.packets_needed(&packets, &trial.data).is_some());
        let mut inbox = trial.send_datagrams(number, k);
        inbox.add_all(&trial.across(&[link], Relay::KeepsN, n));
        successes[1] += usize::from(inbox.has_all());
    }
    successes
}

#[test]
fn uncoded_packets_with_errors_in_all_of_them_are_mended() {
    for (trial, link) in [
        (trial(24, 8, 1020), Link::noisy(1e-3)),
        (trial(16, 8, 1275), Link { burst: 25, ..Link::default() }),
        // Each of these would take two checks of every column if it were not taken as lost.
        (trial(24, 12, 1020), Link { corrupt: 4, ..Link::noisy(5e-4) }),
    ] {
        let successes = uncoded_successes(trial, link);
        assert!(successes.iter().all(|&count| count >= 95), "{successes:?} on {link:?}");
    }
}

#[test]
fn the_parity_alone_gives_the_datagrams_though_one_of_it_is_damaged() {
    for (network, (k, size)) in
        NETWORKS.into_iter().flat_map(|network| [(2, 30), (7, 150)].map(|shape| (network, shape)))
    {
        let mut trial =
            Trial::new(Setup { network, k, r: k + 1, payload_size: size, degree: None, seed: 1 });
        for damaged in 0..=k {
            let mut inbox = trial.send_datagrams(1, k);
            let mut parity = trial.sources[k..].to_vec();
            parity[damaged].payload[9] ^= 0x40;
            parity.iter().for_each(|packet| inbox.receiver.add(packet));
            assert_eq!(inbox.collect(), k, "{network:#x}");
        }
    }
}

#[test]
fn copies_from_several_radios_do_not_undo_a_repair() {
    let mut trial = trial(16, 8, 1275);
    let (mut inbox, mut packets) = (trial.send_datagrams(1, 16), trial.sources.clone());
    packets[..8].iter_mut().for_each(|packet| trial.rng.fill(&mut packet.payload[..]));
    packets.iter().flat_map(|packet| [packet; 4]).for_each(|packet| inbox.receiver.add(packet));
    assert_eq!(inbox.collect(), 16);
}

#[test]
fn a_clean_sum_is_found_among_damaged_ones() {
    let mut trial = trial(3, 2, 15);
    let mut inbox = trial.send_datagrams(1, 3);
    let (a, sum) = (trial.sources[0].clone(), trial.network.combine(&[1, 1], &trial.sources[..2]));
    let damaged = |packet: &Packet, at: usize| {
        let mut packet = packet.clone();
        packet.payload[at] ^= 1;
        packet
    };
    inbox.add_all(&[damaged(&a, 1), sum.clone(), damaged(&sum, 2), a.clone()]);
    assert_eq!(inbox.delivered, [0, 1]);
    inbox.receiver.start(1);
    [sum.clone(), damaged(&sum, 2), damaged(&a, 1), a]
        .iter()
        .for_each(|packet| inbox.receiver.add(packet));
    inbox.delivered.clear();
    assert_eq!(inbox.collect(), 2);
}

#[test]
fn garbage_in_place_of_a_datagram_and_its_parity_is_outlived() {
    let mut trial = trial(5, 1, 15);
    let mut inbox = trial.send_datagrams(1, 5);
    inbox.add_all(&trial.sources[1..5]);
    for index in [0, 5, 0, 5] {
        let payload = support::random_bytes(&mut trial.rng, 15);
        assert_eq!(inbox.add(&Packet { payload, ..trial.sources[index].clone() }), 0);
        assert_eq!(inbox.receiver.next_datagram().err(), Some(SKR_NEED_MORE));
    }
    assert_eq!(inbox.add(&trial.sources[5]), 1);
}

#[test]
fn the_bytes_after_the_last_element_are_checked_too() {
    let mut trial = trial(24, 8, 1024);
    let (mut receiver, mut packet) = (trial.codec.receiver(), trial.coded(1).remove(0));
    assert!(receiver.decode_all(&trial.sources).is_ok());
    flip_bits(&mut trial.rng, &mut packet.payload[1018..], 8, 0.999);
    assert_eq!(receiver.wrong_bytes(&packet), Ok(6));
}

#[test]
fn a_few_corrupt_packets_take_one_more_each_and_one_to_spare() {
    for (k, r, size) in [(30, 2, 1024), (24, 8, 1024), (24, 8, 256), (40, 20, 700), (120, 8, 1500)]
    {
        let mut trial = trial(k, r, size);
        let mut receiver = trial.codec.receiver();
        for count in 1..=5.min(trial.codec.depth() - 1) {
            let mut packets = [trial.corrupt(Corruption::Random, count), trial.coded(k)].concat();
            packets.shuffle(&mut trial.rng);
            packets.extend(trial.coded(1));
            let needed = receiver.packets_needed(&packets, &trial.data);
            assert_eq!(needed, Some(k + count + 1), "{k} + {r}, {count} corrupt");
            assert_eq!(receiver.damage(), (r - 1, count));
            assert!(trial.sources.iter().all(|source| receiver.wrong_bytes(source) == Ok(0)));
        }
    }
}

/// Packet 25 is damaged in a row outside the first sample. With it, the data would already pass the checksum.
#[test]
fn the_spare_packet_must_agree_in_every_interleaved_row() {
    let mut trial = trial(24, 8, 1024);
    let mut packets = [trial.corrupt(Corruption::Random, 1), trial.coded(26)].concat();
    let last_row = trial.codec.depth() - 1;
    trial.codec.bytes_of_row(last_row).for_each(|at| packets[25].payload[at] = trial.rng.random());
    let mut receiver = trial.codec.receiver();
    assert_eq!(receiver.packets_needed(&packets, &trial.data), Some(24 + 2 + 1));
    assert_eq!(receiver.damage(), (7, 2));
}
