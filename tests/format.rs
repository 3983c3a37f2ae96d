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
        let numbers: Vec<usize> = numbers.split('-').map(|n| n.parse().unwrap()).collect();
        let [network, k, r, size, len] = numbers[..] else { panic!("{name}") };

        let codec = Codec::new(network as u32, k, r, size).unwrap();
        let data: Vec<u8> = (0..len).map(|i| (7 * i + i / 251 + 1) as u8).collect();
        let golden = fs::read(&path).unwrap();
        assert!(codec.encode(&data) == golden, "{name} is written differently");

        let mut receiver = codec.receiver();
        for (index, payload) in golden.chunks(size).enumerate().skip(r) {
            receiver.add_source(index, payload);
        }
        assert!(receiver.decode() == Ok(&data), "{name} is read differently");
        checked += 1;
    }
    assert_eq!(checked, 8);
}
