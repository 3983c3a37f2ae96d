//! Linear maps of residues, by a table for each nibble. It is plain code, which the compiler turns into
//! whichever vectors its caller allows.

#[inline(always)]
pub fn map<const N: usize>(table: &[[[u64; N]; 16]], elements: &mut [[u64; N]]) {
    for element in elements {
        if N <= 2 || element.iter().any(|&word| word != 0) {
            *element = image(table, element);
        }
    }
}

#[inline(always)]
fn image<const N: usize>(table: &[[[u64; N]; 16]], element: &[u64; N]) -> [u64; N] {
    let (mut image, (whole, rest)) = ([0; N], table.as_chunks::<16>());
    let mut add = |row: &[[u64; N]; 16], nibble: u64| {
        image.iter_mut().zip(&row[nibble as usize % 16]).for_each(|(image, part)| *image ^= part);
    };
    for (word, rows) in element.iter().zip(whole) {
        rows.iter().enumerate().for_each(|(at, row)| add(row, word >> (4 * at)));
    }
    rest.iter().enumerate().for_each(|(at, row)| add(row, element[whole.len()] >> (4 * at)));
    image
}
