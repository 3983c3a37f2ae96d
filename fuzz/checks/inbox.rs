//! Packets of several senders, in any order, with copies, mixes, wrong bytes and wrong headers. The stream checks that
//! whatever is delivered was sent, once, and that each clean datagram is delivered.

use arbitrary::{Result, Unstructured};
use skewrank::ffi::SKR_ERR_ARGUMENT;

use super::support::inbox::{FIRST, Labelled, Stream};
use super::support::network::Network;
use super::support::packets::{Codec, NETWORKS};
use super::support::{random_bytes, seeded};

pub fn check(input: &mut Unstructured) -> Result<()> {
    let (network, k, r) =
        (*input.choose(&NETWORKS)?, input.int_in_range(1..=5)?, input.int_in_range(0..=2)?);
    let size = 2 * input.int_in_range(30..=80)?;
    let codec = match input.arbitrary()? {
        true => Codec::guarded(network, k, r, size, 8).unwrap(),
        false => Codec::new(network, k, r, size).unwrap(),
    };
    let codec = if input.ratio(3, 4)? { codec.compact() } else { codec };
    let (mixer, capacity, rng) = (Network::of(&codec), codec.datagram_capacity(), &mut seeded(0));
    let mut stream = Stream::new(codec, input.int_in_range(1..=4)?);
    let (mut next, mut generations) = ([0u32, u32::MAX - 2, 7], Vec::<Vec<Labelled>>::new());

    while !input.is_empty() {
        if generations.is_empty() || input.ratio(1, 5)? {
            let sender = input.choose_index(next.len())?;
            next[sender] = next[sender].wrapping_add(*input.choose(&[1, 1, 1, 2, 600, 1024])?);
            let lengths = (0..input.int_in_range(1..=k)?).map(|_| input.int_in_range(0..=capacity));
            let datagrams =
                lengths.map(|len| Ok(random_bytes(rng, len?))).collect::<Result<Vec<_>>>()?;
            generations
                .push(stream.send((sender as u64 + 1) << 32 | u64::from(next[sender]), &datagrams));
        }
        let own = input.choose(&generations)?;
        let mut labelled = input.choose(own)?.clone();
        match input.int_in_range(0..=7)? {
            0 => labelled.packet.payload[input.choose_index(size)?] ^= input.arbitrary::<u8>()?,
            1 => labelled.generation = input.choose(&generations)?[0].generation,
            2 => labelled.generation ^= 1 << input.int_in_range(0..=63)?,
            3 => labelled.count = input.int_in_range(0..=k)?,
            4 => {
                let packets: Vec<_> = own.iter().map(|labelled| labelled.packet.clone()).collect();
                labelled.packet = mixer.recode(rng, &packets);
            }
            _ => {}
        }
        if labelled.generation < FIRST {
            assert_eq!(stream.offer(&labelled), SKR_ERR_ARGUMENT);
        } else {
            stream.add(&labelled);
        }
    }
    let [clean, mended, repaired, _] = stream.counts();
    assert_eq!(clean + mended + repaired, stream.delivered.len() as u64);

    // Whatever came before, a sender that starts afresh gets through.
    let fresh = stream.send(0x1234_5678 << 32, &vec![vec![1]; k]);
    assert_eq!(stream.add_all(&fresh), k);
    Ok(())
}
