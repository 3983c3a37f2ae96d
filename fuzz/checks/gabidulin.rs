//! Any code, any error, and erasures that may be useless: within the radius the message comes back,
//! and an answer is always a codeword as near as the decoder says.

use std::iter::repeat;

use arbitrary::{Result, Unstructured};
use skewrank::ffi::*;

use super::support::algebra::Field;
use super::support::codes::{Gabidulin, MODELS};
use super::support::schoolbook::Schoolbook;
use super::{some_field, sparse_elements, sparse_scalars};

/// Every row of the generator matrix passes every parity check.
fn check_matrices(field: &Field, code: &Gabidulin, row: usize, [n, k]: [usize; 2]) {
    let (size, width) = (field.element_size(), n * field.element_size());
    let generator = code.matrix(skr_gabidulin_generator_matrix, row, k * width);
    let checks = code.matrix(skr_gabidulin_parity_check_matrix, row, (n - k) * width);
    assert!(generator.chunks(width).chain(checks.chunks(width)).all(|row| field.rank(row, 1) == n));
    for (word, check) in
        generator.chunks(width).flat_map(|word| repeat(word).zip(checks.chunks(width)))
    {
        let products = field.apply(skr_field_mul, word, check);
        let add = |sum: Vec<u8>, term| field.apply(skr_field_add, &sum, term);
        assert_eq!(products.chunks(size).fold(vec![0; size], add), vec![0; size]);
    }
}

pub fn check(input: &mut Unstructured) -> Result<()> {
    let field = some_field(input)?;
    let (m, depth) = (field.degree(), input.int_in_range(1..=3)?);
    let (n, ring) = (input.int_in_range(1..=m.min(12))?, field.ring(input.choose_index(m)? as u32));
    let dimensions = (0..depth).map(|_| input.int_in_range(1..=n)).collect::<Result<Vec<_>>>()?;
    let points = if input.arbitrary()? { sparse_elements(input, &field, n)? } else { vec![] };
    let code = match Gabidulin::new(&ring, n, &dimensions, &points) {
        Ok(code) => code,
        Err(status) => {
            assert_eq!(status, SKR_ERR_ARGUMENT);
            return Ok(());
        }
    };
    check_matrices(&field, &code, depth - 1, [n, dimensions[depth - 1]]);
    let ([distance, sure, most], model) = (code.radii(), *input.choose(&MODELS)?);
    let (value_rows, location_rows) = if model == MODELS[0] { (depth, 1) } else { (1, depth) };

    let message = sparse_elements(input, &field, dimensions.iter().sum())?;
    let drawn = field.rank_error(input.arbitrary()?, model, (depth, n), input.int_in_range(0..=n)?);
    let error = field.apply(skr_field_add, &drawn, &sparse_elements(input, &field, depth * n)?);
    let word = field.apply(skr_field_add, &code.encode(&message), &error);
    let (mut decoder, rank) = (code.decoder(model), field.rank(&error, value_rows));
    match decoder.decode(&word) {
        Ok((found, found_rank)) => {
            let error = field.apply(skr_field_sub, &word, &code.encode(found));
            assert!(found_rank <= most && found_rank == field.rank(&error, value_rows));
            assert!(found == message || found_rank < rank, "a codeword as near was passed over");
        }
        Err(status) => assert!(status == SKR_UNDECODABLE && rank > sure),
    }

    let (rows, columns) = (input.int_in_range(0..=n)?, input.int_in_range(0..=n)?);
    let values = sparse_elements(input, &field, rows * value_rows)?;
    let locations = sparse_scalars(input, field.q(), columns * location_rows * n)?;
    let result =
        decoder.decode_erasures(&word, &values, &Schoolbook::of(&field).scalar_bytes(&locations));
    if 2 * rank + rows + columns < distance {
        assert!(result.is_ok_and(|(found, found_rank)| found == message && found_rank <= rank));
    }
    Ok(())
}
