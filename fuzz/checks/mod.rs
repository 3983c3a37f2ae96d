//! What each fuzz target does with its input. They check results, not only that nothing crashes.

#[path = "../../tests/support/mod.rs"]
mod support;

mod calls;
mod field;
mod gabidulin;
mod inbox;
mod lists;
mod lrs;
mod mv;
mod receiver;

use arbitrary::{Result, Unstructured};
use support::algebra::Field;
use support::schoolbook::Schoolbook;

type Check = fn(&mut Unstructured) -> Result<()>;

pub const TARGETS: [(&str, Check); 8] = [
    ("calls", calls::check),
    ("field", field::check),
    ("gabidulin", gabidulin::check),
    ("inbox", inbox::check),
    ("lists", lists::check),
    ("lrs", lrs::check),
    ("mv", mv::check),
    ("receiver", receiver::check),
];

pub fn run(target: &str, input: &[u8]) {
    let (_, check) = TARGETS.into_iter().find(|&(name, _)| name == target).unwrap();
    // The one error is an input that ends early, which is fine.
    check(&mut Unstructured::new(input)).ok();
}

/// One of every representation, and mostly small.
fn some_field(input: &mut Unstructured) -> Result<Field> {
    let q = *input.choose(&[2, 2, 2, 3, 4, 9, 256, 257])?;
    let large: &[usize] = if q == 2 { &[64, 66, 130, 258] } else { &[34] };
    let m = if input.ratio(1, 10)? { *input.choose(large)? } else { input.int_in_range(1..=12)? };
    Ok(Field::new(q, m).unwrap())
}

/// Scalars that the fuzzer chooses: zero but for a few.
fn sparse_scalars(input: &mut Unstructured, q: u32, count: usize) -> Result<Vec<u32>> {
    let mut scalars = vec![0; count];
    for _ in 0..input.int_in_range(0..=count.min(24))? {
        scalars[input.choose_index(count)?] = input.int_in_range(0..=q - 1)?;
    }
    Ok(scalars)
}

fn sparse_elements(input: &mut Unstructured, field: &Field, count: usize) -> Result<Vec<u8>> {
    Ok(Schoolbook::of(field).element_bytes(&sparse_scalars(
        input,
        field.q(),
        count * field.degree(),
    )?))
}
