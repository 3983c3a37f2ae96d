//! Golden files pin the packet format. A second implementation wrote them; they never change.

mod support;

use std::fs;

use support::packets::Codec;

#[test]
fn version_1_is_written_and_read_as_ever() {
    let mut checked = 0;
    for entry in fs::read_dir("tests/data/packets").unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let Some(numbers) = name.strip_prefix("v1-") else { continue };
        let numbers: Vec<u64> = numbers.split('-').map(|n| n.parse().unwrap()).collect();
        let [network, k, r, size, len] = std::array::from_fn(|at| numbers[at] as usize);
        let (degree, number) = (numbers.get(5).map(|&m| m as usize), numbers.get(6).copied());

        let codec = Codec::with_degree(network as u32, k, r, size, degree).unwrap();
        let data: Vec<u8> = (0..len).map(|i| (7 * i + i / 251 + 1) as u8).collect();
        let golden = fs::read(&path).unwrap();
        let written =
            number.map_or(codec.encode(&data), |number| codec.encode_numbered(number, &data));
        assert!(written == golden, "{name} is written differently");

        let mut receiver = codec.receiver();
        receiver.start(number.unwrap_or(0));
        for (index, payload) in golden.chunks(size).enumerate().skip(r) {
            receiver.add_source(index, payload);
        }
        assert!(receiver.decode() == Ok(&data), "{name} is read differently");
        checked += 1;
    }
    assert_eq!(checked, 26);
}
