//! What has been released stays: declarations in `tests/data/released/abi.txt`, and defaults and
//! seeded draws in `outputs.txt`. `scripts/check-records` checks in their history that neither has lost a line
//! unannounced.

use skewrank::ffi::*;
use twox_hash::XxHash3_64;

use crate::header;
use crate::support::algebra::{Field, written};
use crate::support::codes::{Gabidulin, MODELS, Mv};
use crate::support::gx::Gx;
use crate::support::lrs::Lrs;

/// The released lines that are gone, and the lines that are not in the record yet.
fn differences(record: &str, today: &[String]) -> [Vec<String>; 2] {
    let released = std::fs::read_to_string(format!("tests/data/released/{record}")).unwrap();
    let released: Vec<_> = released.lines().map(String::from).collect();
    let only_in =
        |a: &[String], b: &[String]| a.iter().filter(|line| !b.contains(line)).cloned().collect();
    [only_in(&released, today), only_in(today, &released)]
}

fn assert_recorded(record: &str, today: &[String]) {
    let [gone, new] = differences(record, today);
    assert!(gone.is_empty(), "this breaks a release; these changed or went:\n{}", gone.join("\n"));
    assert!(new.is_empty(), "append these to tests/data/released/{record}:\n{}\n", new.join("\n"));
}

fn abi(header: &str) -> Vec<String> {
    let mut declarations = header::declarations(header);
    for version in declarations.iter_mut().filter(|line| line.starts_with("#define SKR_VERSION_")) {
        version.truncate(version.rfind(' ').unwrap());
    }
    declarations
}

#[test]
fn every_released_declaration_stands() {
    assert_recorded("abi.txt", &abi(&header::committed()));
}

#[test]
fn a_changed_signature_or_constant_is_noticed() {
    for (old, new) in
        [("size_t shot)", "uint32_t shot)"), ("SKR_ERR_LIMIT (-4)", "SKR_ERR_LIMIT (-7)")]
    {
        let [gone, _] = differences("abi.txt", &abi(&header::committed().replace(old, new)));
        assert!(gone.len() == 1 && gone[0].contains(old), "{gone:?}");
    }
}

#[test]
fn defaults_and_seeded_draws_are_as_released() {
    let binary = [1, 7, 64, 100, 127, 163, 256, 1000, 2048].map(|m| (2, m));
    let others = [
        (3, 1),
        (3, 20),
        (4, 64),
        (9, 6),
        (16, 12),
        (256, 16),
        (256, 256),
        (257, 6),
        (59049, 4),
        (65521, 40),
        (65536, 8),
    ];
    let mut lines = Vec::new();
    for (q, m) in binary.into_iter().chain(others) {
        let mut record =
            |what: &str, value: String| lines.push(format!("GF({q}^{m}) {what}: {value}"));
        let digest = |bytes: Vec<u8>| format!("xxh3 {:016x}", XxHash3_64::oneshot(&bytes));
        let (field, n) = (Field::new(q, m).unwrap(), m.min(6));
        let terms =
            field.modulus().into_iter().enumerate().filter(|&(_, coefficient)| coefficient != 0);
        let terms: Vec<_> =
            terms.map(|(power, coefficient)| format!("{coefficient}y^{power}")).collect();
        record("moduli", format!("{}, {}", field.base_modulus(), terms.join(" + ")));
        record("random elements", digest(field.random(1, 3)));
        for model in MODELS {
            record(
                &format!("error in model {model}"),
                digest(field.rank_error(2, model, (2, n), n.div_ceil(2))),
            );
        }

        let code = Gabidulin::new(&field.ring(1 % m as u32), n, &[n.div_ceil(2)], &[]).unwrap();
        let points = written(n * field.element_size(), |out, len| unsafe {
            skr_gabidulin_points(code.0.0, out, len)
        });
        record("points", digest(points));
        record("codeword", digest(code.encode(&field.random(3, n.div_ceil(2)))));

        let blocks = [n, n.div_ceil(2), 1];
        let blocks = &blocks[..blocks.len().min(q as usize - 1)];
        let lrs = Lrs::new(&field.ring(1 % m as u32), blocks, &[1, 1], [&[], &[]]).unwrap();
        record("representatives and points", digest(lrs.choices(field.element_size()).concat()));
        record("sum-rank errors", digest(MODELS.map(|model| lrs.error(6, model, n)).concat()));
        let (sent, ones) = (lrs.packets(&field.random(7, 2)), vec![1; blocks.len()]);
        record("shots", digest(lrs.transmit(8, &sent, &ones, &ones).bytes));

        let gx = Gx::new(&field, [2 - m % 2, 1, 1], Some((m.div_ceil(3), 5, &[]))).unwrap();
        record("subfield points and subspaces", digest([gx.points(), gx.subspaces()].concat()));

        let mv = Mv::new(&field, 2 - m % 2, 1, 2, &[]).unwrap();
        let normal = written(field.element_size(), |out, len| unsafe {
            skr_mv_normal_element(mv.handle.0, out, len)
        });
        record("normal element", digest(normal));
        record(
            "operator channel",
            digest(mv.transmit(4, &mv.encode(&[1, 0][..field.scalar_size()]), 1, 2)),
        );
    }
    assert_recorded("outputs.txt", &lines);
}
