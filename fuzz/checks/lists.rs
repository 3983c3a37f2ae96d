//! Any small code and any error: a list holds the message if that is within the radius, and nothing that
//! is not, in order. A decoder's one answer is the only nearest on that list.

use arbitrary::{Result, Unstructured};
use skewrank::ffi::*;

use super::support::algebra::Field;
use super::support::codes::{Gabidulin, MODELS};
use super::support::gx::Gx;
use super::support::schoolbook::Schoolbook;
use super::{sparse_elements, sparse_scalars};

const MOST: u64 = 300;

fn check_list(
    list: std::result::Result<Vec<Vec<u8>>, skr_status>,
    sent: &[u8],
    radius: usize,
    distance: impl Fn(&[u8]) -> usize,
) {
    let Ok(list) = list else { return assert_eq!(list, Err(SKR_ERR_LIMIT)) };
    assert_eq!(list.iter().any(|message| message == sent), distance(sent) <= radius);
    let keys: Vec<_> = list.iter().map(|message| (distance(message), message)).collect();
    assert!(keys.is_sorted_by(|a, b| a < b) && keys.iter().all(|key| key.0 <= radius));
}

pub fn check(input: &mut Unstructured) -> Result<()> {
    let (q, n) = (*input.choose(&[2, 2, 3, 4, 9])?, input.int_in_range(1..=6)?);
    let (folds, k) = (input.int_in_range(1..=3)?, input.int_in_range(1..=n)?);
    let (field, radius) = (Field::new(q, n * folds).unwrap(), input.int_in_range(0..=n - k)?);
    let (model, depth) = (*input.choose(&MODELS)?, input.int_in_range(1..=folds)?);
    let received = |input: &mut Unstructured, codeword: &[u8], rows| {
        let drawn =
            field.rank_error(input.arbitrary()?, model, (rows, n), input.int_in_range(0..=n)?);
        let error = field.apply(skr_field_add, &drawn, &sparse_elements(input, &field, rows * n)?);
        Ok(field.apply(skr_field_add, codeword, &error))
    };

    if input.arbitrary()? {
        let code =
            Gabidulin::new(&field.ring(u32::from(n * folds > 1)), n, &vec![k; depth], &[]).unwrap();
        let message = sparse_elements(input, &field, k * depth)?;
        let (word, mut decoder) =
            (received(input, &code.encode(&message), depth)?, code.decoder(model));
        let (list, rows) =
            (decoder.list_decode(&word, radius, MOST), if model == MODELS[0] { depth } else { 1 });
        assert_eq!(list.is_ok(), decoder.list_cost(&word, radius) <= MOST);
        check_list(list, &message, radius, |found| {
            field.rank(&field.apply(skr_field_sub, &word, &code.encode(found)), rows)
        });
        return Ok(());
    }

    let h = input.int_in_range(1..=n * folds)?;
    let seed = input.arbitrary()?;
    let subspaces = (h < n * folds || seed % 2 == 0).then_some((h, seed, &[][..]));
    let mut code = Gx::new(&field, [n, k, depth], subspaces).unwrap();
    assert_eq!(field.rank(&code.points(), 1), n);
    assert!(
        code.subspaces().chunks(h * field.element_size()).all(|basis| field.rank(basis, 1) == h)
    );
    let scalars = Schoolbook::of(&field).scalar_bytes(&sparse_scalars(input, q, k * h)?);
    let message = code.message(&scalars);
    assert_eq!(code.scalars(&message), Ok(scalars));
    let word = received(input, &code.encode(&message).unwrap(), 1)?;
    let (list, nearest) = (code.list_decode(&word, radius, MOST), code.decode(&word));
    let space = code.candidates(&word, radius);
    let distance = |found: &[u8]| {
        field.rank(&field.apply(skr_field_sub, &word, &code.encode(found).unwrap()), 1)
    };
    if distance(&message) <= radius {
        // The way from the offset to the message adds no dimension to the directions.
        let book = Schoolbook::of(&field);
        let mut vectors: Vec<_> = space.iter().map(|vector| book.coordinates(vector)).collect();
        vectors[0] = book.coordinates(&field.apply(skr_field_sub, &message, &space[0]));
        assert_eq!(book.rank(vectors), space.len() - 1);
    }
    match nearest {
        Ok((found, rank)) => {
            assert!(rank == distance(&found) && (found == message || rank < distance(&message)))
        }
        Err(status) => assert!(status == SKR_UNDECODABLE && 2 * distance(&message) > n - k),
    }
    check_list(list, &message, radius, distance);
    Ok(())
}
