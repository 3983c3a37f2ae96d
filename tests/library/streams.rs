//! What an inbox gives and counts when it is crowded, and when senders come and go.

use rand::Rng;
use rand::rngs::StdRng;
use skewrank::ffi::*;

use crate::support::inbox::{FIRST, Labelled, Stream};
use crate::support::network::{Network, Packet};
use crate::support::packets::{Codec, symbol_bits};
use crate::support::{last_error, ok, seeded};

const GF256: u32 = SKR_NETWORK_GF256_11D;

fn stream(k: usize, r: usize, generations: usize) -> Stream {
    Stream::new(Codec::new(GF256, k, r, 60).unwrap().compact(), generations)
}

impl Stream {
    /// The packets of a generation of so many datagrams.
    fn some(&mut self, generation: u64, count: usize) -> Vec<Labelled> {
        let datagram = |index: usize| vec![generation as u8, index as u8];
        self.send(generation, &(0..count).map(datagram).collect::<Vec<_>>())
    }

    fn full(&mut self, generation: u64) -> Vec<Labelled> {
        self.some(generation, self.codec.k)
    }

    /// The packets of a sender's first full generations.
    fn of_sender(&mut self, name: u64, generations: u64) -> Vec<Labelled> {
        (0..generations).flat_map(|count| self.full(name * FIRST + count)).collect()
    }

    /// Just enough combinations of a full generation.
    fn coded(&mut self, rng: &mut StdRng, generation: u64) -> Vec<Labelled> {
        let sources: Vec<_> = self.full(generation).into_iter().map(|own| own.packet).collect();
        let mixed = Network::of(&self.codec).mix(rng, &sources, self.codec.k);
        mixed.into_iter().map(|packet| Labelled { generation, count: usize::MAX, packet }).collect()
    }

    /// A frame whose header is noise too.
    fn noise(&self, rng: &mut StdRng) -> Labelled {
        let (generation, count) = (rng.random(), rng.random_range(0..2 * self.codec.k));
        Labelled { generation, count, packet: Network::of(&self.codec).junk(rng) }
    }
}

/// So many packets of each list at a time.
fn in_turn(lists: &[Vec<Labelled>], burst: usize) -> Vec<Labelled> {
    let turn = |turn| lists.iter().filter_map(move |list| list.chunks(burst).nth(turn)).flatten();
    (0..lists.iter().map(Vec::len).max().unwrap()).flat_map(turn).cloned().collect()
}

#[test]
fn more_generations_in_turn_than_it_has_room_for_lose_no_clean_datagram() {
    for (k, r, generations, senders, each) in
        [(2, 1, 1, 2, 1), (16, 8, 16, 17, 5), (3, 0, 2, 200, 3)]
    {
        let mut stream = stream(k, r, generations);
        let lists: Vec<_> = (1..=senders).map(|name| stream.of_sender(name, each)).collect();
        stream.add_all(&in_turn(&lists, 1));
        assert_eq!(stream.counts(), [k as u64 * senders * each, 0, 0, 0]);
        assert_eq!(stream.dropped(), [0, 0]);
    }
}

#[test]
fn nor_do_two_paths_of_which_one_is_far_behind() {
    for behind in [16, 40] {
        let mut stream = stream(16, 8, 16);
        let mut timed: Vec<_> = stream.of_sender(1, 100).into_iter().enumerate().collect();
        timed.sort_by_key(|&(at, _)| at + at % 2 * behind * 24);
        let delivered: usize = timed.iter().map(|(_, packet)| stream.add(packet)).sum();
        assert_eq!((delivered, stream.counts()[3]), (1600, 0));
    }
}

/// Each generation lacks two datagrams. The seats serve 16 senders, and the lobby the others while it can.
#[test]
fn a_crowd_of_senders_does_not_cost_the_repairs_of_all() {
    for ((senders, least), burst) in
        [(16, 16), (24, 24), (100, 16)].into_iter().flat_map(|a| [(a, 1), (a, 3)])
    {
        let mut stream = stream(16, 8, 16);
        let lists: Vec<_> =
            (1..=senders).map(|name| stream.full(name * FIRST)[2..].to_vec()).collect();
        stream.add_all(&in_turn(&lists, burst));
        let [clean, _, repaired, lost] = stream.counts();
        assert!(clean == 14 * senders && repaired >= 2 * least, "{senders}: {repaired}");
        assert_eq!((repaired + lost, stream.dropped()[1] > 0), (2 * senders, lost > 0));
    }
}

#[test]
fn frames_of_noise_stop_no_repair() {
    let rng = &mut seeded(1);
    for (generations, frames, copies) in [(2, 1, 1), (1, 1, 1), (1, 3, 2), (2, 50, 1)] {
        let mut stream = stream(4, 2, generations);
        for generation in FIRST..FIRST + 50 {
            let packets = match generation % 3 {
                0 => stream.coded(rng, generation),
                lost => stream.full(generation)[lost as usize..].to_vec(),
            };
            for packet in packets {
                stream.add(&packet);
                for _ in 0..frames {
                    let noise = vec![stream.noise(rng); copies];
                    stream.add_all(&noise);
                }
            }
        }
        assert!(stream.has_all() && stream.counts()[3] == 0, "{frames}: {:?}", stream.counts());
    }
}

#[test]
fn as_many_coded_generations_as_it_has_room_for_get_through_after_others_have_failed() {
    let rng = &mut seeded(2);
    for generations in [1, 16, 256] {
        let mut stream = stream(8, 0, generations);
        for generation in 0..generations as u64 {
            let first = stream.full(FIRST + generation).remove(0);
            stream.add(&first);
        }
        let lists: Vec<_> = (0..generations as u64)
            .map(|at| stream.coded(rng, (2 + at % 100) * FIRST + at))
            .collect();
        assert_eq!(stream.add_all(&in_turn(&lists, 1)), 8 * generations);
    }
}

#[test]
fn a_caller_that_takes_datagrams_late_gets_all_or_is_told() {
    let mut stream = stream(1, 1, 16);
    for batch in stream.of_sender(1, 320).chunks(64) {
        batch.iter().for_each(|packet| ok(stream.offer(packet)));
        stream.take();
    }
    assert_eq!(stream.counts(), [320, 0, 0, 0]);

    // Only parity comes, so each datagram is a repair.
    let parity: Vec<_> = stream.of_sender(2, 600).into_iter().skip(1).step_by(2).collect();
    for (at, packet) in parity.iter().enumerate() {
        if at > 0 && at % 256 == 0 {
            assert_eq!(stream.offer(packet), SKR_ERR_LIMIT);
            assert!(last_error().contains("256 datagrams waiting"), "{}", last_error());
            assert_eq!(stream.take(), 256);
        }
        ok(stream.offer(packet));
    }
    assert_eq!((stream.take(), stream.counts()), (88, [320, 0, 600, 0]));
}

#[test]
fn datagrams_that_wait_come_out_in_their_order_while_more_are_added() {
    let mut stream = stream(1, 0, 1);
    let (mut datagram, mut len, mut generation) = ([0; 2], 0, 0);
    for (at, packet) in stream.of_sender(1, 700).iter().enumerate() {
        ok(stream.offer(packet));
        if let Some(due) = at.checked_sub(200) {
            let (inbox, out, index) = (stream.inbox.0, datagram.as_mut_ptr(), std::ptr::null_mut());
            ok(unsafe { skr_inbox_next_datagram(inbox, out, 2, &mut len, &mut generation, index) });
            assert_eq!((generation, datagram), (FIRST + due as u64, [due as u8, 0]));
        }
    }
}

#[test]
fn bits_past_the_coefficients_do_not_hide_a_clean_datagram() {
    let rng = &mut seeded(3);
    for (network, k) in
        [(SKR_NETWORK_GF2, 4), (SKR_NETWORK_GF2, 10), (SKR_NETWORK_GF4, 4), (SKR_NETWORK_GF16, 4)]
    {
        let mut stream = Stream::new(Codec::new(network, k, 1, 60).unwrap(), 1);
        let mut packets = stream.full(FIRST);
        for _ in 0..5 {
            let packet = Network::of(&stream.codec).junk(rng);
            stream.add(&Labelled { packet, ..packets[0].clone() });
        }
        for Labelled { packet: Packet { coefficients, .. }, .. } in &mut packets {
            coefficients.resize(coefficients.len().next_multiple_of(8 / symbol_bits(network)), 0);
            *coefficients.last_mut().unwrap() = 1;
        }
        assert_eq!((stream.add_all(&packets[..k]), stream.counts()), (k, [k as u64, 0, 0, 0]));
    }
}

#[test]
fn a_sender_that_restarts_is_a_new_one_and_the_name_0_is_refused() {
    let mut stream = stream(4, 2, 2);
    for _restart in 0..3 {
        let mut sender = stream.codec.sender();
        let first = sender.start_next();
        assert_eq!((first as u32, sender.start_next()), (0, first + 1));
        let packets = stream.full(first);
        assert_eq!(stream.add_all(&packets), 4);
        sender.start(first + u64::from(u32::MAX));
        assert_eq!(sender.start_next(), first);
    }
    let nameless = stream.full(7).remove(0);
    assert_eq!(stream.offer(&nameless), SKR_ERR_ARGUMENT);
    assert!(last_error().contains("skr_sender_start_next"), "{}", last_error());
}

#[test]
fn the_counts_tell_clean_mended_repaired_and_lost_apart() {
    let mut stream = stream(4, 2, 2);
    let mut packets = stream.full(FIRST);
    packets[1].packet.payload[14] ^= 1;
    packets.remove(2);
    stream.add_all(&packets);
    assert_eq!(stream.counts(), [2, 1, 1, 0]);
    // Three of four are lost, with too little parity. Then a whole generation is.
    for (generation, kept) in [(1, 3..5), (3, 0..4), (4, 0..6), (5, 0..6)] {
        let packets = stream.full(FIRST + generation);
        stream.add_all(&packets[kept]);
    }
    assert_eq!(stream.counts(), [15, 1, 1, 3 + 4]);
}

#[test]
fn lost_is_within_a_quarter_of_the_truth_through_outages_and_zero_without() {
    let rng = &mut seeded(4);
    let streams = [
        (16, 8, 16..=16),
        (16, 0, 16..=16),
        (16, 8, 1..=1),
        (16, 8, 3..=9),
        (16, 0, 5..=5),
        (2, 1, 2..=2),
    ];
    for ((k, r, counts), outage) in
        streams.iter().flat_map(|a| [0, 1, 12, 30, 200].map(|b| (a.clone(), b)))
    {
        for tells_counts in [true, false].into_iter().filter(|&tells| tells || *counts.start() == k)
        {
            let (mut stream, mut dark) = (stream(k, r, 4), 0);
            for generation in FIRST..FIRST + 600 {
                for mut packet in stream.some(generation, rng.random_range(counts.clone())) {
                    if dark == 0 && generation < FIRST + 450 && rng.random_ratio(1, 4 * outage + 4)
                    {
                        dark = outage;
                    }
                    packet.count = if tells_counts { packet.count } else { usize::MAX };
                    match dark {
                        0 => _ = stream.add(&packet),
                        _ => dark -= 1,
                    }
                }
            }
            let (truth, lost) =
                ((stream.sent.len() - stream.delivered.len()) as u64, stream.counts()[3]);
            assert!(
                4 * lost.abs_diff(truth) <= truth,
                "{k} + {r}, {counts:?}, {outage}: {lost} for {truth}"
            );
        }
    }
}

#[test]
fn an_outage_longer_than_it_remembers_is_counted_whole() {
    let mut stream = stream(4, 2, 2);
    for generation in [0, 1, 5002] {
        let packets = stream.full(FIRST + generation);
        stream.add_all(&packets);
    }
    assert_eq!(stream.counts(), [12, 0, 0, 4 * 5000]);
}

#[test]
fn a_generation_gives_its_datagrams_for_as_long_as_it_is_remembered() {
    let mut stream = stream(4, 2, 2);
    let all: Vec<_> = (0..1100).map(|generation| stream.full(FIRST + generation)).collect();
    for (_, packets) in
        all.iter().enumerate().filter(|(generation, _)| ![5, 1000].contains(generation))
    {
        assert_eq!(stream.add(&packets[0]), 1);
    }
    assert_eq!((stream.add_all(&all[..76].concat()), stream.dropped()), (0, [6 * 76, 0]));
    assert_eq!(stream.add_all(&all[76..].concat()), 3 * 1024 + 1);
    assert_eq!(stream.add_all(&all.concat()), 0);
}

#[test]
fn neither_a_busy_sender_nor_garbage_crowds_out_a_quiet_one() {
    let (mut stream, rng) = (stream(4, 2, 4), &mut seeded(1));
    let quiet = stream.full(9 * FIRST);
    for generation in 0..600 {
        if generation == 10 {
            assert_eq!(stream.add_all(&quiet[..2]), 2);
        }
        let mut packet = stream.full(FIRST + generation).remove(0);
        assert_eq!(stream.add(&packet), 1);
        // A wrong number, of this sender or of any.
        packet.generation ^= rng.random::<u64>() >> (generation % 2 * 32);
        assert_eq!(stream.add(&packet), 0);
    }
    assert_eq!(stream.add_all(&quiet[4..]), 2);
}

#[test]
fn more_senders_than_it_remembers_each_start_at_once() {
    let mut stream = stream(4, 2, 2);
    for name in 1..=600 {
        let packets = stream.full(name * FIRST);
        assert_eq!(stream.add_all(&packets[2..]), 4);
    }
    assert_eq!(stream.counts(), [1200, 0, 1200, 0]);
}

#[test]
fn every_datagram_keeps_its_sender_remembered() {
    let mut stream = stream(4, 2, 2);
    let slow = stream.full(FIRST);
    for (turn, packet) in slow[..4].iter().enumerate() {
        assert_eq!(stream.add(packet), 1);
        for name in (2..).skip(255 * turn).take(255) {
            let packets = stream.full(name * FIRST);
            stream.add_all(&packets);
        }
    }
    assert_eq!(stream.add_all(&slow), 0);
}

/// The senders are forgotten between their packets, while the earlier ones are still in the lobby.
#[test]
fn a_forgotten_sender_gets_no_datagram_twice_unless_a_packet_brings_it_again() {
    let mut stream = stream(40, 0, 1);
    let lists: Vec<_> = (1..=260).map(|name| stream.full(name * FIRST)[..4].to_vec()).collect();
    assert_eq!(stream.add_all(&in_turn(&lists, 1)), 4 * 260);
}
