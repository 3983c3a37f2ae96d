//! Any linearized Reed–Solomon code, with any error, useless erasures, and packets as a network may leave them: below
//! the distance the message comes back, and an answer is always as near as the decoder says.

use arbitrary::{Result, Unstructured};
use skewrank::ffi::*;

use super::support::algebra::Field;
use super::support::codes::MODELS;
use super::support::lrs::{Counted, Lrs};
use super::support::schoolbook::Schoolbook;
use super::{some_field, sparse_elements, sparse_scalars};

pub fn check(input: &mut Unstructured) -> Result<()> {
    let field = some_field(input)?;
    let (m, depth) = (field.degree(), input.int_in_range(1..=3)?);
    let count = input.int_in_range(1..=(field.q() as usize - 1).min(5))?;
    let blocks =
        (0..count).map(|_| input.int_in_range(1..=m.min(6))).collect::<Result<Vec<_>>>()?;
    let (n, ring) = (blocks.iter().sum(), field.ring(input.choose_index(m)? as u32));
    let dimensions = (0..depth).map(|_| input.int_in_range(1..=n)).collect::<Result<Vec<_>>>()?;
    let mut chosen =
        |count| if input.ratio(1, 4)? { sparse_elements(input, &field, count) } else { Ok(vec![]) };
    let code = match Lrs::new(&ring, &blocks, &dimensions, [&chosen(count)?, &chosen(n)?]) {
        Ok(code) => code,
        Err(status) => {
            assert_eq!(status, SKR_ERR_ARGUMENT);
            return Ok(());
        }
    };
    let message = field.random(input.arbitrary()?, dimensions.iter().sum());
    check_words(input, &field, &code, depth, &message)?;
    check_packets(input, &field, &code, &message)
}

fn check_words(
    input: &mut Unstructured,
    field: &Field,
    code: &Lrs,
    depth: usize,
    message: &[u8],
) -> Result<()> {
    let ([distance, sure, most], model) = (code.radii(), *input.choose(&MODELS)?);
    let n = code.blocks.iter().sum();
    let drawn = code.error(input.arbitrary()?, model, input.int_in_range(0..=n)?);
    let error = field.apply(skr_field_add, &drawn, &sparse_elements(input, field, depth * n)?);
    let word = field.apply(skr_field_add, &code.encode(message), &error);
    let (mut decoder, weight) = (code.decoder(model), code.weight(model, &error));
    match decoder.decode(&word) {
        Ok((found, found_weight)) => {
            let error = field.apply(skr_field_sub, &word, &code.encode(found));
            assert!(found_weight <= most && found_weight == code.weight(model, &error));
            assert!(
                found == message || found_weight < weight,
                "a codeword as near was passed over"
            );
        }
        Err(status) => assert!(status == SKR_UNDECODABLE && weight > sure),
    }

    let (value_rows, location_rows) = if model == MODELS[0] { (depth, 1) } else { (1, depth) };
    let (mut values, mut locations, mut erased) = (Counted::default(), Counted::default(), 0);
    for &len in &code.blocks {
        let (rows, columns) =
            (input.int_in_range(0..=len.min(2))?, input.int_in_range(0..=len.min(2))?);
        values.push(&sparse_elements(input, field, rows * value_rows)?, rows);
        let scalars = sparse_scalars(input, field.q(), columns * location_rows * len)?;
        locations.push(&Schoolbook::of(field).scalar_bytes(&scalars), columns);
        erased += rows + columns;
    }
    let result = decoder.decode_erasures(&word, &values, &locations);
    if 2 * weight + erased < distance {
        assert!(
            result.is_ok_and(|(found, found_weight)| found == message && found_weight <= weight)
        );
    }
    Ok(())
}

/// After the channel, each shot gets copies of its packets, and packets of the fuzzer's choosing.
fn check_packets(
    input: &mut Unstructured,
    field: &Field,
    code: &Lrs,
    message: &[u8],
) -> Result<()> {
    let lost = code
        .blocks
        .iter()
        .map(|&len| input.int_in_range(0..=len.min(2)))
        .collect::<Result<Vec<_>>>()?;
    let injected = lost
        .iter()
        .map(|_| input.int_in_range(0..=field.degree().min(3)))
        .collect::<Result<Vec<_>>>()?;
    let carried = code.transmit(input.arbitrary()?, &code.packets(message), &lost, &injected);
    let mut damage: usize = lost.iter().chain(&injected).sum();
    let (mut received, mut rest) = (Counted::default(), &carried.bytes[..]);
    for (shot, (&count, &len)) in carried.counts.iter().zip(&code.blocks).enumerate() {
        let size = code.packet_size(shot);
        let mut packets = rest.split_off(..count * size).unwrap().to_vec();
        packets.extend_from_within(..size * input.int_in_range(0..=count)?);
        for _ in 0..input.int_in_range(0..=2)? {
            let head = Schoolbook::of(field).scalar_bytes(&sparse_scalars(input, field.q(), len)?);
            let body = sparse_elements(input, field, (size - head.len()) / field.element_size())?;
            packets.splice(..0, [head, body].concat());
            damage += 1;
        }
        received.push(&packets, packets.len() / size);
    }
    match code.decoder(MODELS[0]).decode_packets(&received) {
        Ok((found, distance)) if found == message => assert!(distance <= damage),
        Ok((_, distance)) => {
            assert!(damage >= code.radii()[0] && distance + damage >= 2 * code.radii()[0])
        }
        Err(status) => assert!(status == SKR_UNDECODABLE && damage >= code.radii()[0]),
    }
    Ok(())
}
