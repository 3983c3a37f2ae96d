//! A receiver as a relay, and how many packets a receiver asks for.

use proptest::prelude::*;
use proptest::sample::select;
use rand::Rng;
use rand::seq::SliceRandom;
use skewrank::ffi::*;

use crate::cases::cases;
use crate::support::network::Packet;
use crate::support::packets::{Codec, NETWORKS, Receiver, as_sent};
use crate::support::path::{Link, Relay};
use crate::support::trial::{Corruption, Trial};

const GF256: u32 = SKR_NETWORK_GF256_11D;

impl Trial {
    /// What the relay sends, which must be a combination of the sources other than zero.
    fn true_packet_of(&mut self, relay: &mut Receiver) -> Option<Packet> {
        let sent = relay.recode(&self.codec, self.rng.random());
        assert_eq!(sent.as_ref().err(), (relay.sure_rank() == 0).then_some(&SKR_NEED_MORE));
        let packet = sent.ok()?;
        let symbols = self.codec.symbols(as_sent(self.codec.network, &packet, &mut [0; 512]));
        assert!(symbols.iter().any(|&symbol| symbol != 0));
        assert!(packet == self.network.combine(&symbols, &self.sources), "a false combination");
        Some(packet)
    }

    /// Uncoded and coded packets with each kind of damage that a guard can see, in any order.
    fn damaged_in_every_way(&mut self) -> Vec<Packet> {
        let (n, mixing) = (self.codec.n(), Link { corrupt: 2, ..Link::default() });
        let mut packets = self.across(&[mixing, Link::default()], Relay::KeepsAll, n / 2 + 3);
        for link in [
            Link::exposed(2e-3),
            Link::exposed(1e-2),
            Link::fading(8.0),
            Link { burst: 30, ..Link::default() },
        ] {
            let link = Link { uncoded_first: self.rng.random(), ..link };
            packets.extend(self.across(&[link], Relay::KeepsN, n / 2 + 1));
        }
        for how in [
            Corruption::Random,
            Corruption::FlippedBit,
            Corruption::CoefficientsOnly,
            Corruption::ZeroedPayload,
        ] {
            packets.extend(self.corrupt(how, 2));
        }
        packets.shuffle(&mut self.rng);
        packets
    }
}

/// Without a guard, a few bytes of each payload are outside the code. A guard has 20 checks in each lane.
fn trials() -> impl Strategy<Value = Trial> {
    (select(&NETWORKS[..]), 1..=14usize, select(&[0, 0, 3][..]), any::<[bool; 2]>(), any::<u64>())
        .prop_map(|(network, k, r, [is_guarded, is_compact], seed)| {
            let codec = if is_guarded {
                Codec::guarded(network, k, r, 412, 40)
            } else {
                Codec::new(network, k, r, 412)
            };
            Trial::of(if is_compact { codec.unwrap().compact() } else { codec.unwrap() }, seed)
        })
}

impl std::fmt::Debug for Trial {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Codec { network, k, r, .. } = self.codec;
        write!(out, "{k} + {r} on {network:#x}, with a guard of {}", self.codec.guard_size())
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn a_relay_sends_true_combinations_of_just_what_it_may_be_sure_of(mut trial in trials()) {
        let (mut relay, mut sure) = (trial.codec.receiver(), Vec::new());
        for packet in [trial.damaged_in_every_way(), trial.sources.clone()].concat() {
            relay.add(&packet);
            let mut mended = packet.clone();
            sure.extend(trial.codec.mend(&mut mended).map(|_| mended));
            let refusal = relay.decode().err();
            sure = if refusal.is_none() { trial.sources.clone() } else { trial.network.independent(&sure) };
            assert_eq!(relay.sure_rank(), sure.len());
            assert_eq!(relay.packets_wanted() == 0, refusal != Some(SKR_NEED_MORE));
            let sent = trial.true_packet_of(&mut relay);
            assert_eq!(trial.network.independent(&[&sure[..], sent.as_slice()].concat()).len(), sure.len());
        }
    }

    #[test]
    fn all_that_a_relay_is_sure_of_reaches_the_next_node(mut trial in trials()) {
        let (mut relay, mut next) = (trial.codec.receiver(), trial.codec.receiver());
        for decodes in [false, true] {
            trial.next_generation();
            relay.start(0);
            trial.clean(0).iter().for_each(|packet| relay.add(packet));
            let expected = match (decodes && relay.decode().is_ok(), trial.codec.guard_size()) {
                (true, _) => trial.codec.n(),
                (false, 0) => 0,
                (false, _) => trial.codec.k,
            };
            let sent: Vec<_> = (0..expected + 25).filter_map(|_| trial.true_packet_of(&mut relay)).collect();
            assert_eq!([relay.sure_rank(), trial.network.independent(&sent).len()], [expected; 2]);
            assert_eq!(next.decode_all(&sent) == Ok(&trial.data), expected > 0);
        }
    }

    #[test]
    fn a_relay_of_datagrams_sends_true_combinations_that_deliver_them_all(mut trial in trials(), missing in 0..3usize) {
        let count = trial.codec.k.saturating_sub(missing).max(1);
        let mut next = trial.send_datagrams(0, count);
        let mut relay = trial.codec.datagram_receiver();
        relay.set_count(count);
        for packet in [trial.damaged_in_every_way(), trial.sources[..count].to_vec()].concat() {
            relay.add(&packet);
            while relay.next_datagram().is_ok() {}
            assert!(relay.sure_rank() >= count - relay.missing());
            assert_eq!(relay.packets_wanted() == 0, relay.missing() == 0 || relay.next_datagram() == Err(SKR_UNDECODABLE));
            next.add_all(trial.true_packet_of(&mut relay).as_slice());
        }
        assert_eq!(relay.sure_rank(), trial.codec.n());
        (0..trial.codec.n() + 20).for_each(|_| _ = next.add(&trial.true_packet_of(&mut relay).unwrap()));
        assert!(next.has_all());
    }
}

#[test]
fn a_stale_packet_spoils_what_a_relay_sends_until_the_relay_has_decoded() {
    let mut trial = Trial::of(Codec::guarded(GF256, 8, 0, 200, 12).unwrap(), 1);
    let (mut relay, mut judge) = (trial.codec.receiver(), trial.codec.receiver());
    judge.decode_all(&trial.sources).unwrap();
    let packets = [trial.corrupt(Corruption::OtherGeneration, 1), trial.clean(0)].concat();
    packets.iter().for_each(|packet| relay.add(packet));
    assert!(judge.wrong_bytes(&relay.recode(&trial.codec, 1).unwrap()).unwrap() > 100);
    assert!(relay.decode() == Ok(&trial.data));
    assert!(trial.true_packet_of(&mut relay).is_some());
}

#[test]
fn a_stale_datagram_and_a_wrong_count_are_not_passed_on() {
    let mut trial = Trial::of(Codec::guarded(GF256, 8, 0, 200, 12).unwrap(), 1);
    trial.send_datagrams(1, 8);
    let stale = trial.sources[0].clone();
    let mut relay = trial.send_datagrams(0, 8).receiver;
    relay.add(&stale);
    relay.set_count(3);
    assert_eq!(relay.sure_rank(), 0);
    for (index, rank) in [(1, 1), (6, 2)] {
        relay.add(&trial.sources[index]);
        assert!(trial.true_packet_of(&mut relay).is_some() && relay.sure_rank() == rank);
    }
}

#[test]
fn a_receiver_of_datagrams_wants_a_packet_for_each_lost_one_and_none_for_a_mended_one() {
    let mut trial = Trial::of(Codec::guarded(GF256, 16, 0, 200, 12).unwrap(), 1);
    let mut inbox = trial.send_datagrams(0, 16);
    for (index, source) in trial.sources[..10].iter().enumerate() {
        assert_eq!(inbox.receiver.packets_wanted(), 16 - index);
        let mut damaged = source.clone();
        damaged.payload[15] ^= 1;
        assert_eq!(inbox.add(&damaged), 1);
    }
    inbox.receiver.set_count(12);
    assert_eq!(inbox.receiver.packets_wanted(), 2);
    inbox.add_all(&trial.sources[10..12]);
    assert_eq!(inbox.receiver.packets_wanted(), 0);
}

/// The round trips for a generation, and the packets that are sent for it, on average.
fn asking(
    link: Link,
    guard: usize,
    keeps_its_receiver: bool,
    decodes_after_each: bool,
) -> [f64; 2] {
    let mut trial = Trial::of(Codec::guarded(GF256, 32, 0, 1020, guard).unwrap(), 2);
    let (mut receiver, mut round_trips, mut sent) = (trial.codec.receiver(), 0, 0);
    for _ in 0..60 {
        if !keeps_its_receiver {
            receiver = trial.codec.receiver();
        }
        trial.next_full_generation();
        receiver.start(0);
        while let wanted @ 1.. = receiver.packets_wanted() {
            for packet in trial.across(&[link], Relay::KeepsN, wanted) {
                receiver.add(&packet);
                _ = decodes_after_each && receiver.decode().is_ok();
            }
            _ = receiver.decode();
            (round_trips, sent) = (round_trips + 1, sent + wanted);
        }
        assert!(receiver.decode() == Ok(&trial.data));
    }
    [round_trips, sent].map(|count| count as f64 / 60.0)
}

/// On this link a generation needs 41 packets, and asking by the rank takes ten round trips.
#[test]
fn asking_for_the_wanted_packets_takes_few_round_trips_and_wastes_few_packets() {
    for (keeps_its_receiver, decodes_after_each, most) in
        [(true, true, 1.8), (true, false, 2.5), (false, true, 3.0)]
    {
        let [round_trips, sent] =
            asking(Link::fading(10.0), 20, keeps_its_receiver, decodes_after_each);
        assert!(round_trips <= most && sent <= 43.5, "{round_trips}, {sent}");
    }
    assert_eq!(asking(Link::default(), 20, true, true).map(f64::round), [1.0, 32.0]);
}
