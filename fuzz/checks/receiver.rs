//! Packets with errors of the fuzzer's choosing: within the promise they decode, and past it the
//! data is never wrong. Asking on the way loses no answer that asking once gives.

use arbitrary::{Result, Unstructured};
use skewrank::ffi::*;

use super::sparse_scalars;
use super::support::network::Packet;
use super::support::packets::{NETWORKS, Receiver, degree, unit};
use super::support::path::{Link, Relay};
use super::support::random_bytes;
use super::support::trial::{Corruption, Setup, Trial};

pub fn check(input: &mut Unstructured) -> Result<()> {
    let (k, r) = (input.int_in_range(1..=12)?, input.int_in_range(0..=8)?);
    let (network, seed) = (*input.choose(&NETWORKS)?, input.arbitrary::<u8>()?.into());
    let chosen = *input.choose(&[None, None, Some(45), Some(75)])?;
    let least = chosen.unwrap_or(degree((k + r) * unit(network))).max(15);
    let payload_size = unit(network) * (least + input.int_in_range(0..=90)?);
    let setup = Setup { network, k, r, payload_size, degree: chosen, seed };
    let guard = unit(network) * *input.choose(&[0, 0, 0, 1, 2, 3, 5, 12])?;
    let mut trial = match guard {
        0 => Trial::new(setup),
        _ => Trial::guarded(Setup { payload_size: payload_size + guard, ..setup }, guard),
    };
    let spare = input.int_in_range(0..=r)?;

    let for_datagrams = input.arbitrary()? && trial.codec.datagram_capacity() > 0;
    let count = input.int_in_range(0..=k)?;
    let inbox = for_datagrams.then(|| trial.send_datagrams(0, count));

    let (packets, promised) = match input.int_in_range(0..=4)? {
        0 => by_rows(input, &mut trial, spare)?,
        1 => (by_bursts(input, &mut trial)?, false),
        _ => by_packets(input, &mut trial, spare)?,
    };
    if let Some(mut inbox) = inbox {
        // The inbox checks that whatever is delivered was sent.
        let (told, when) = (input.int_in_range(0..=k)?, input.choose_index(packets.len() + 1)?);
        inbox.add_all(&packets[..when]);
        inbox.receiver.set_count(told);
        inbox.collect();
        inbox.add_all(&packets[when..]);
        assert!(inbox.has_all() || !promised || told < count);
        return Ok(());
    }
    match guard {
        0 => identify(&trial, input.choose(&packets)?),
        _ => mend(&trial, input.choose(&packets)?),
    }
    receive(&trial, &packets, promised, input.int_in_range(1..=9)?);
    Ok(())
}

/// Every interleaved row has errors of its own, and then bytes of the fuzzer's choosing go wrong.
fn by_rows(
    input: &mut Unstructured,
    trial: &mut Trial,
    spare: usize,
) -> Result<(Vec<Packet>, bool)> {
    let (excess, more) = (input.int_in_range(0..=2)?, input.int_in_range(0..=40)?);
    let mut packets = trial.damaged_by_rows(spare, excess);
    packets.extend((0..more).map(|_| trial.network.recode(&mut trial.rng, &trial.sources)));
    let wrong = input.int_in_range(0..=60)?;
    for _ in 0..wrong {
        let at = input.choose_index(packets.len())?;
        let Packet { coefficients, payload } = &mut packets[at];
        let at = input.choose_index(coefficients.len() + payload.len())?;
        match at.checked_sub(payload.len()) {
            None => payload[at] ^= input.arbitrary::<u8>()?,
            Some(at) => coefficients[at] ^= 1,
        }
    }
    Ok((packets, excess + more + wrong == 0))
}

/// A fading link, and then stretches of the fuzzer's choosing go wrong.
fn by_bursts(input: &mut Unstructured, trial: &mut Trial) -> Result<Vec<Packet>> {
    let link = Link {
        uncoded_first: input.arbitrary()?,
        ..Link::fading(input.int_in_range(3..=40)?.into())
    };
    let count = trial.codec.k + input.int_in_range(0..=60)?;
    let mut packets = trial.across(&[link], Relay::KeepsN, count);
    for _ in 0..input.int_in_range(0..=30)? {
        let payload = &mut packets[input.choose_index(count)?].payload;
        let (start, len) = (input.choose_index(payload.len())?, input.int_in_range(1..=40)?);
        payload
            .iter_mut()
            .skip(start)
            .zip(random_bytes(&mut trial.rng, len))
            .for_each(|(byte, error)| *byte ^= error);
    }
    Ok(packets)
}

fn by_packets(
    input: &mut Unstructured,
    trial: &mut Trial,
    spare: usize,
) -> Result<(Vec<Packet>, bool)> {
    let (k, r) = (trial.codec.k, trial.codec.r);
    let (random, chosen) = (input.int_in_range(0..=24)?, input.int_in_range(0..=12)?);
    let mut corrupt = trial.corrupt(Corruption::Random, random);
    for _ in 0..chosen {
        let mut packet = trial.sources[input.choose_index(k + r)?].clone();
        let scalars = 1 << trial.network.coefficient_bits();
        for (bytes, q) in [(&mut packet.payload, 256), (&mut packet.coefficients, scalars)] {
            let error = sparse_scalars(input, q, bytes.len())?;
            bytes.iter_mut().zip(error).for_each(|(byte, error)| *byte ^= error as u8);
        }
        corrupt.push(packet);
    }
    let clean = trial.clean(spare);
    // With fewer than 40 bits in an element, "overwhelming probability" is within a fuzzer's reach.
    let room = if trial.codec.degree() < 5 { spare } else { trial.codec.depth() * spare };
    let promised = chosen <= spare && chosen + random <= room;

    Ok((trial.deliver(clean, corrupt), promised))
}

/// A relay leaves a packet as it was, or makes it one that passes, and says how much that took.
fn mend(trial: &Trial, packet: &Packet) {
    let mut mended = packet.clone();
    match trial.codec.mend(&mut mended) {
        Ok(changed) => {
            let in_payload =
                packet.payload.iter().zip(&mended.payload).filter(|(a, b)| a != b).count();
            assert_eq!(changed == in_payload, mended.coefficients == packet.coefficients);
            assert_eq!(trial.codec.mend(&mut mended), Ok(0));
        }
        Err(status) => assert!(status == SKR_UNDECODABLE && mended == *packet),
    }
}

/// No other network is named for a packet that is as this one made it.
fn identify(trial: &Trial, packet: &Packet) {
    let (named, mut receiver) = (trial.identify(packet), trial.codec.receiver());
    assert!(receiver.decode_all(&trial.sources).is_ok());
    let clean = receiver.wrong_bytes(packet) == Ok(0);
    assert!(named == Err(SKR_NEED_MORE) || clean == (named == Ok(trial.codec.network)));
}

/// What a relay sends passes its guard, and once the relay has decoded is a true combination.
fn recode(trial: &Trial, relay: &mut Receiver, seed: u64) {
    let Ok(mut packet) = relay.recode(&trial.codec, seed) else {
        return assert_eq!(relay.sure_rank(), 0);
    };
    assert!([Ok(0), Err(SKR_NEED_MORE)].contains(&relay.wrong_bytes(&packet)));
    assert!(trial.codec.mend(&mut packet).unwrap_or(0) == 0);
}

fn receive(trial: &Trial, packets: &[Packet], promised: bool, every: usize) {
    let mut receiver = trial.codec.receiver();
    for (index, packet) in packets.iter().enumerate() {
        receiver.add(packet);
        if index % every == 0 {
            match receiver.decode() {
                Ok(data) => assert!(data == trial.data, "wrong data"),
                Err(status) => assert!(status == SKR_NEED_MORE || !promised, "it gave up"),
            }
            recode(trial, &mut receiver, index as u64);
        }
    }
    match receiver.decode() {
        Ok(data) => assert!(data == trial.data, "wrong data"),
        Err(status) => assert!(!promised && [SKR_NEED_MORE, SKR_UNDECODABLE].contains(&status)),
    }
    // A second question gets the guesses that the allowance has put off.
    let is_found = receiver.decode().is_ok();
    assert!(is_found || receiver.decode_all(packets).is_err(), "asking on the way lost the answer");
}
