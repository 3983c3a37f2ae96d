//! Parts of several codewords, with damage: a message is listed exactly if it is within the radius.

use arbitrary::{Result, Unstructured};

use super::support::codes::Mv;
use super::support::schoolbook::Schoolbook;
use super::{some_field, sparse_elements, sparse_scalars};

pub fn check(input: &mut Unstructured) -> Result<()> {
    let field = some_field(input)?;
    let (book, q, m) = (Schoolbook::of(&field), field.q(), field.degree());
    let (n, k, list_size) =
        (input.int_in_range(1..=6)?, input.int_in_range(1..=8)?, input.int_in_range(1..=4)?);
    let Ok(mut code) = Mv::new(&field, n, k, list_size, &[]) else {
        assert!(m % n != 0 || (list_size + 1) * (k - 1) >= 2 * m);
        return Ok(());
    };

    let (mut messages, mut packets) = (Vec::new(), Vec::new());
    for _ in 0..input.int_in_range(1..=3)? {
        let message = book.scalar_bytes(&sparse_scalars(input, q, k)?);
        let (lost, injected) = (input.int_in_range(0..=n)?, input.int_in_range(0..=n * list_size)?);
        packets.extend(code.transmit(
            input.arbitrary::<u8>()?.into(),
            &code.encode(&message),
            lost,
            injected,
        ));
        messages.push(message);
    }
    for _ in 0..input.int_in_range(0..=4)? {
        packets.extend(book.scalar_bytes(&sparse_scalars(input, q, n)?));
        packets.extend(sparse_elements(input, &field, list_size)?);
    }

    let (list, dimension) = (code.decode(&packets), code.distance(&packets, &[]));
    assert!(list.windows(2).all(|pair| book.scalars(&pair[0]) < book.scalars(&pair[1])));
    for message in messages.iter().chain(&list) {
        let shared = (n + dimension - code.distance(&packets, &code.encode(message))) / 2;
        let within = code.max_injected(n - shared).is_some_and(|most| dimension - shared <= most);
        assert_eq!(list.contains(message), within);
    }
    Ok(())
}
