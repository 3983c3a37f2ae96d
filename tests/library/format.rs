//! Golden files pin the packet format. A second implementation wrote them; they never change.

use std::fs;

use crate::support::combinations::{protect, recover};
use crate::support::datagrams::Inbox;
use crate::support::network::Network;
use crate::support::packets::Codec;

/// The numbers in the name of each file of this kind, and its bytes.
fn golden_files(kind: &str) -> Vec<(Vec<u64>, Vec<u8>)> {
    let paths = fs::read_dir("tests/data/packets").unwrap().map(|entry| entry.unwrap().path());
    let read = |path: std::path::PathBuf| {
        let numbers = path.file_stem()?.to_str()?.strip_prefix(kind)?.split('-');
        Some((numbers.map(|number| number.parse().unwrap()).collect(), fs::read(&path).unwrap()))
    };
    paths.filter_map(read).collect()
}

fn pattern(len: u64) -> Vec<u8> {
    (0..len).map(|i| (7 * i + i / 251 + 1) as u8).collect()
}

#[test]
fn version_1_is_written_and_read_as_ever() {
    let files = golden_files("v1-");
    assert_eq!(files.len(), 27);
    for (numbers, golden) in files {
        let [network, k, r, size] = std::array::from_fn(|at| numbers[at] as usize);
        let (degree, number) = (numbers.get(5).map(|&m| m as usize), numbers.get(6).copied());
        let (codec, data) =
            (Codec::with_degree(network as u32, k, r, size, degree).unwrap(), pattern(numbers[4]));
        let written =
            number.map_or(codec.encode(&data), |number| codec.encode_numbered(number, &data));
        assert!(written == golden, "{numbers:?} is written differently");

        let mut receiver = codec.receiver();
        receiver.start(number.unwrap_or(0));
        for (index, payload) in golden.chunks(size).enumerate().skip(r) {
            receiver.add_source(index, payload);
        }
        assert!(receiver.decode() == Ok(&data), "{numbers:?} is read differently");
    }
}

/// The numbers are the generation's, and then each datagram's length.
fn assert_datagrams_are(codec: &Codec, numbers: &[u64], golden: &[u8]) {
    let sent: Vec<_> = numbers[1..].iter().copied().map(pattern).collect();
    assert!(
        codec.sender().generation(numbers[0], &sent) == golden,
        "{numbers:?} is written differently"
    );

    let mut inbox = Inbox { receiver: codec.datagram_receiver(), sent, delivered: Vec::new() };
    inbox.receiver.start(numbers[0]);
    inbox.add_all(&Network::of(codec).sources(golden)[codec.r..]);
    assert!(inbox.has_all(), "{numbers:?} is read differently");
}

#[test]
fn datagrams_are_written_and_read_as_ever() {
    let files = golden_files("datagrams-");
    assert_eq!(files.len(), 3);
    for (numbers, golden) in files {
        let [network, k, r, size] = std::array::from_fn(|at| numbers[at] as usize);
        let codec = Codec::new(network as u32, k, r, size).unwrap();
        assert_datagrams_are(&codec, &numbers[4..], &golden);
    }
}

#[test]
fn guarded_generations_are_written_and_read_as_ever() {
    let files = golden_files("guarded-");
    assert_eq!(files.len(), 9);
    for (numbers, golden) in files {
        let [network, k, r, size, guard] = std::array::from_fn(|at| numbers[at] as usize);
        let (codec, data) =
            (Codec::guarded(network as u32, k, r, size, guard).unwrap(), pattern(numbers[5]));
        assert!(codec.encode(&data) == golden, "{numbers:?} is written differently");

        let (mut receiver, mut sources) = (codec.receiver(), Network::of(&codec).sources(&golden));
        assert!(sources.iter_mut().all(|source| codec.mend(source) == Ok(0)));
        assert!(receiver.decode_all(&sources[r..]) == Ok(&data), "{numbers:?} is read differently");
    }
}

#[test]
fn guarded_datagrams_are_written_and_read_as_ever() {
    let files = golden_files("guarded_datagrams-");
    assert_eq!(files.len(), 3);
    for (numbers, golden) in files {
        let [network, k, r, size, guard] = std::array::from_fn(|at| numbers[at] as usize);
        let codec = Codec::guarded(network as u32, k, r, size, guard).unwrap();
        assert_datagrams_are(&codec, &numbers[5..], &golden);
    }
}

#[test]
fn compact_datagrams_are_written_and_read_as_ever() {
    let files = golden_files("compact_datagrams-");
    assert_eq!(files.len(), 6);
    for (numbers, golden) in files {
        let [network, k, r, size, guard] = std::array::from_fn(|at| numbers[at] as usize);
        let plain = match guard {
            0 => Codec::new(network as u32, k, r, size),
            _ => Codec::guarded(network as u32, k, r, size, guard),
        };
        assert_datagrams_are(&plain.unwrap().compact(), &numbers[5..], &golden);
    }
}

#[test]
fn coefficients_are_drawn_as_ever() {
    let files = golden_files("coefficients-");
    assert_eq!(files.len(), 6);
    for (numbers, golden) in files {
        let codec = Codec::new(numbers[0] as u32, numbers[1] as usize, 0, 510).unwrap();
        let drawn = (0..16).flat_map(|i| codec.draw(numbers[3] + i, numbers[2] as usize).unwrap());
        assert!(drawn.eq(golden), "{numbers:?} is drawn differently");
    }
}

#[test]
fn headers_are_written_and_read_as_ever() {
    let files = golden_files("header-");
    assert_eq!(files.len(), 5);
    for (numbers, golden) in files {
        let (header, (front, back)) = (pattern(numbers[0]), golden.split_at(numbers[1] as usize));
        assert_eq!(protect(&header, front.len()).unwrap(), [front, back]);
        assert_eq!(recover(front, back, header.len()), Ok(header));
    }
}
