//! Short parity, and streams of such datagrams through an inbox.

use proptest::prelude::*;
use proptest::sample::select;
use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use skewrank::ffi::*;

use crate::cases::cases;
use crate::support::inbox::{FIRST, Labelled, Stream};
use crate::support::network::Network;
use crate::support::packets::{Codec, NETWORKS, unit};
use crate::support::path::flip_bits;
use crate::support::trial::{CORRUPTIONS, Setup, Trial};
use crate::support::{random_bytes, seeded};

/// Compact ones on every network and kind of degree, a third of them with a guard.
fn codecs() -> impl Strategy<Value = (Setup, usize)> {
    let roomy = |&(setup, guard): &(Setup, usize)| {
        codec(setup, guard).is_ok_and(|codec| codec.datagram_capacity() > 0)
    };
    (crate::setups::setups(), select(&[0, 0, 24][..])).prop_filter("no room", roomy)
}

fn codec(
    Setup { network, k, r, payload_size, degree, .. }: Setup,
    guard: usize,
) -> Result<Codec, skr_status> {
    let plain = match guard {
        0 => Codec::with_degree(network, k, r, payload_size, degree),
        _ => Codec::guarded(network, k, r, payload_size + guard, guard),
    };
    plain.map(|plain| plain.compact())
}

/// From one to k, of mixed lengths up to some limit.
fn datagrams(rng: &mut StdRng, codec: &Codec) -> Vec<Vec<u8>> {
    let longest = rng.random_range(0..=codec.datagram_capacity());
    let lens: Vec<_> =
        (0..rng.random_range(1..=codec.k)).map(|_| rng.random_range(0..=longest)).collect();
    lens.into_iter().map(|len| random_bytes(rng, len)).collect()
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn parity_is_as_short_and_as_few_as_promised_and_repairs_as_many_losses((setup, guard) in codecs()) {
        let (mut stream, rng) = (Stream::new(codec(setup, guard).unwrap(), 1), &mut seeded(setup.seed));
        for generation in FIRST..FIRST + 3 {
            let (codec, sent) = (&stream.codec, datagrams(rng, &stream.codec));
            let mut sender = codec.sender();
            sender.generation(generation, &sent);
            let needed = codec.guard_size() + 13 + sent.iter().map(Vec::len).max().unwrap();
            let (parity, used) = sender.parity();
            assert!((needed..needed + codec.degree() * unit(codec.network)).contains(&used));
            assert_eq!(parity, (sent.len() * codec.r).div_ceil(codec.k));

            let mut packets = stream.send(generation, &sent);
            packets.shuffle(rng);
            assert_eq!(stream.add_all(&packets[parity..]), sent.len());
        }
    }

    #[test]
    fn short_packets_cross_a_relay_that_pads_and_mixes_them((setup, guard) in codecs()) {
        let (mut stream, rng) = (Stream::new(codec(setup, guard).unwrap(), 1), &mut seeded(setup.seed));
        let (sent, network) = (datagrams(rng, &stream.codec), Network::of(&stream.codec));
        let mut held: Vec<_> = stream.send(FIRST, &sent).into_iter().map(|labelled| labelled.packet).collect();
        if held.len() > sent.len() {
            held.push(network.junk(rng));
        }
        for packet in network.mix(rng, &held, held.len()) {
            stream.add(&Labelled { generation: FIRST, count: sent.len(), packet });
        }
        assert!(stream.has_all());
    }

    #[test]
    fn whole_generations_keep_the_sure_bound_when_compact((setup, guard) in codecs(), how in select(&CORRUPTIONS[..])) {
        let mut trial = Trial::of(codec(setup, guard).unwrap(), setup.seed);
        let spare = trial.rng.random_range(0..=setup.r);
        let (clean, corrupt, mut receiver) = (trial.clean(spare), trial.corrupt(how, spare), trial.codec.receiver());
        assert!(receiver.decode_all(&trial.deliver(clean, corrupt)) == Ok(&trial.data));
        assert_eq!(receiver.wrong_bytes(&trial.network.recode(&mut trial.rng, &trial.sources)), Ok(0));
    }

    /// Each generation loses or damages as many packets as it has parity. Then copies come, early and late.
    #[test]
    fn two_senders_with_loss_copies_reordering_and_damage_deliver_everything_once((setup, guard) in codecs()) {
        let (mut stream, rng) = (Stream::new(codec(setup, guard).unwrap(), 8), &mut seeded(setup.seed));
        let (mut arrivals, mut spoilt) = (Vec::new(), [0; 2]);
        for turn in 0..12 {
            let generation = (1 + turn % 2) << 32 | u64::from((u32::MAX - 2).wrapping_add(turn as u32 / 2));
            let sent = datagrams(rng, &stream.codec);
            let mut packets = stream.send(generation, &sent);
            let places = rand::seq::index::sample(rng, sent.len(), sent.len().min(packets.len() - sent.len()));
            let places = places.into_vec();
            for (index, packet) in packets.iter_mut().enumerate() {
                if places.contains(&index) {
                    let is_lost = rng.random();
                    spoilt[usize::from(is_lost)] += 1;
                    packet.packet.payload[stream.codec.guard_size() + rng.random_range(0..13)] ^= 0x10;
                    if is_lost {
                        continue;
                    }
                }
                let time = 100 * turn + rng.random_range(0..300);
                arrivals.extend([time, time + rng.random_range(0..3000)].map(|time| (time, packet.clone())));
            }
        }
        arrivals.sort_by_key(|&(time, _)| time);
        arrivals.iter().for_each(|(_, packet)| _ = stream.add(packet));
        let [clean, mended, repaired, lost] = stream.counts();
        assert!(stream.has_all() && lost == 0 && clean + mended + repaired == stream.sent.len() as u64);
        assert!(mended <= spoilt[0] && repaired >= spoilt[1] && mended + repaired >= spoilt[0] + spoilt[1]);
    }

    /// Far more generations are in flight than it has room for. The stream checks each packet as it is added.
    #[test]
    fn every_clean_datagram_comes_out_once_however_crowded_the_inbox_is(
        (setup, guard) in codecs(), generations in 1..4usize, senders in 1..6u64,
    ) {
        let (mut stream, rng) = (Stream::new(codec(setup, guard).unwrap(), generations), &mut seeded(setup.seed));
        let (network, mut packets) = (Network::of(&stream.codec), Vec::new());
        for turn in 0..12 {
            let sent = datagrams(rng, &stream.codec);
            packets.extend(stream.send((1 + turn % senders) * FIRST + turn, &sent));
        }
        for index in 0..packets.len() {
            let mut other = packets[index].clone();
            match rng.random_range(0..8) {
                0 => other.packet = network.junk(rng),
                1 => other.count = rng.random_range(0..=setup.k),
                2 => other.generation ^= 1 << rng.random_range(0..4),
                3 => other = Labelled { generation: rng.random(), count: rng.random::<u8>().into(), packet: network.junk(rng) },
                4 => {}
                _ => continue,
            }
            packets.push(other);
        }
        packets.shuffle(rng);
        stream.add_all(&packets);
        assert!(stream.has_all());
    }
}

#[test]
fn the_last_hop_mends_compact_packets_with_bit_errors_as_soon_as_plain_ones() {
    for network in NETWORKS {
        let needed = |codec, seed| {
            let mut trial = Trial::of(codec, seed);
            let mut packets: Vec<_> =
                (0..40).map(|_| trial.network.recode(&mut trial.rng, &trial.sources)).collect();
            packets
                .iter_mut()
                .for_each(|packet| flip_bits(&mut trial.rng, &mut packet.payload, 8, 1e-3));
            trial.codec.receiver().packets_needed(&packets, &trial.data)
        };
        let codec = || Codec::new(network, 8, 0, 510).unwrap();
        let compact = [1, 2, 3, 4].map(|seed| needed(codec().compact(), seed));
        assert_eq!(compact, [1, 2, 3, 4].map(|seed| needed(codec(), seed)));
        assert!(compact.iter().flatten().count() >= 3, "{compact:?}");
    }
}
