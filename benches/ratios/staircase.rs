//! Row reduction under a steep shift, against the same matrix with none.

use crate::support::algebra::{Field, Rows};
use crate::table::{duration, header, number, race, row, verdict};

/// Two thirds of the rows are (I | random of degree 49), and the others (0 | random of degree 50).
fn rows(field: &Field, size: usize) -> Rows {
    let entry = |i: usize, j: usize| match j < size / 3 * 2 {
        true if i == j => field.one(),
        true => Vec::new(),
        false => field.random((i * size + j) as u64, if i < size / 3 * 2 { 50 } else { 51 }),
    };
    (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect()
}

pub fn staircase(filter: &str) {
    header(&["matrix", "no shift", "falling", "ratio", "rising", "ratio", "target"]);
    let field = Field::new(997, 1).unwrap();
    let ring = field.ring(0);
    for size in [9, 15, 21, 30, 45].into_iter().filter(|size| size.to_string().contains(filter)) {
        let (rows, steps) = (rows(&field, size), size as i32 / 3 * 2);
        let rising: Vec<_> = (0..size as i32).map(|j| 500 * j.min(steps)).collect();
        let mut falling = rising.clone();
        falling[..steps as usize].reverse();
        let [mut a, mut b, mut c] = [vec![], falling, rising].map(|shift| {
            let (ring, rows) = (&ring, &rows);
            move |_| ring.matrix(rows).reduce(&shift)
        });
        let [none, falling, rising] = race([&mut a, &mut b, &mut c]);
        let cells =
            [falling, rising].map(|time| format!("{} | {}", duration(time), number(time / none)));
        let target = verdict(falling.max(rising) / none, Some(4.0));
        row(&[&format!("{size} × {size}"), &duration(none), &cells[0], &cells[1], &target]);
    }
}
