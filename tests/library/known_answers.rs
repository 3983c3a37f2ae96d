//! Answers computed with SageMath, through the C ABI.

use serde_json::Value;
use skewrank::ffi::*;

use crate::support::algebra::{Field, Ring, ShiftRegister};
use crate::support::codes::{Gabidulin, MODELS, Mv};
use crate::support::lrs::{Counted, Lrs};

fn cases(name: &str, expected: usize) -> Vec<Value> {
    let text = std::fs::read_to_string(format!("tests/data/sage/{name}.json")).unwrap();
    let cases: Vec<Value> = serde_json::from_str(&text).unwrap();
    assert_eq!(cases.len(), expected);
    cases
}

fn bytes(hex: &Value) -> Vec<u8> {
    let hex = hex.as_str().unwrap();
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

fn number<T: TryFrom<i64>>(value: &Value) -> T {
    value.as_i64().unwrap().try_into().ok().unwrap()
}

fn list<T>(value: &Value, item: impl Fn(&Value) -> T) -> Vec<T> {
    value.as_array().unwrap().iter().map(item).collect()
}

fn field(case: &Value) -> Field {
    let field = &case["field"];
    let modulus = list(&field["modulus"], number);
    Field::with_modulus(number(&field["q"]), number(&field["base_modulus"]), &modulus).unwrap()
}

fn ring(case: &Value) -> Ring {
    field(case).ring(number(&case["twist"]))
}

#[test]
fn ring_arithmetic() {
    for case in cases("ring", 22) {
        let (ring, get) = (ring(&case), |key: &str| bytes(&case[key]));
        let (a, b) = (&get("a"), &get("b"));
        assert_eq!(ring.apply(skr_poly_mul, a, b), get("a_times_b"));
        assert_eq!(ring.apply(skr_poly_right_gcd, a, b), get("right_gcd"));
        assert_eq!(ring.apply(skr_poly_left_lcm, a, b), get("left_lcm"));
        assert_eq!(
            ring.divide(skr_poly_right_divide, a, b),
            ["right_quotient", "right_remainder"].map(get)
        );
        assert_eq!(
            ring.divide(skr_poly_left_divide, a, b),
            ["left_quotient", "left_remainder"].map(get)
        );
        assert_eq!(ring.evaluate(a, &get("point")), get("a_at_point"));
    }
}

#[test]
fn row_reduction() {
    for case in cases("row_reduction", 22) {
        let (ring, shift) = (ring(&case), list(&case["shift"], number));
        let mut matrix = ring.matrix(&list(&case["rows"], |row| list(row, bytes)));
        let pivots = list(&case["pivots"], |pivot| (number(&pivot[0]), number(&pivot[1])));
        assert_eq!(matrix.rank(), pivots.len());
        matrix.reduce(&shift);
        assert_eq!(matrix.pivots(&shift), pivots);
    }
}

#[test]
fn euclid_from_both_sides_with_and_without_a_derivation() {
    for case in cases("euclid", 10) {
        let ring = field(&case).ring_with_derivation(number(&case["twist"]), &bytes(&case["beta"]));
        let get = |key: &str| list(&case[key], bytes);
        let (a, b) = (&get("a")[0], &get("b")[0]);
        let operations = [
            skr_poly_add,
            skr_poly_mul,
            skr_poly_right_gcd,
            skr_poly_left_gcd,
            skr_poly_left_lcm,
            skr_poly_right_lcm,
        ];
        let names = ["sum", "product", "right_gcd", "left_gcd", "left_lcm", "right_lcm"];
        for (operation, name) in operations.into_iter().zip(names) {
            assert_eq!(ring.apply(operation, a, b), get(name)[0], "{name}");
        }
        assert_eq!(ring.divide(skr_poly_right_divide, a, b), get("right_divide"));
        assert_eq!(ring.divide(skr_poly_left_divide, a, b), get("left_divide"));
        assert_eq!(ring.extended_gcd(skr_poly_right_extended_gcd, a, b), get("right_extended_gcd"));
        assert_eq!(ring.extended_gcd(skr_poly_left_extended_gcd, a, b), get("left_extended_gcd"));
    }
}

#[test]
fn popov_forms_and_kernels() {
    for case in cases("popov", 20) {
        let (ring, get) = (ring(&case), |key: &str| list(&case[key], |row| list(row, bytes)));
        assert_eq!(ring.popov(&get("rows"), &list(&case["shift"], number)).0, get("popov"));
        assert_eq!(ring.left_kernel(&get("rows")), get("kernel"));
    }
}

#[test]
fn shift_registers() {
    for case in cases("shift_register", 66) {
        let (s, g, gamma) =
            (list(&case["s"], bytes), list(&case["g"], bytes), list(&case["gamma"], number));
        let problem = ShiftRegister { ring: &ring(&case), s, g, gamma };
        for algorithm in
            [SKR_ALGORITHM_AUTO, SKR_ALGORITHM_MULDERS_STORJOHANN, SKR_ALGORITHM_DEMAND_DRIVEN]
        {
            let solution = problem.solve(algorithm);
            assert_eq!(problem.ring.degree(&solution[0]), number::<i64>(&case["lambda_degree"]));
            assert!(solution[0].ends_with(&field(&case).one()));
            assert!(problem.meets_congruences(&solution) && problem.meets_degree_bounds(&solution));
        }
    }
}

#[test]
fn gabidulin_codes() {
    for case in cases("gabidulin", 31) {
        let (get, dimensions) = (|key: &str| bytes(&case[key]), list(&case["dimensions"], number));
        let code =
            Gabidulin::new(&ring(&case), number(&case["length"]), &dimensions, &get("points"))
                .unwrap();
        assert_eq!(code.encode(&get("message")), get("codeword"));
        let stated = MODELS[usize::from(case["model"] == "shared_values")];
        for model in MODELS.into_iter().filter(|&model| model == stated || dimensions.len() == 1) {
            let expected = (&get("message")[..], number(&case["error_rank"]));
            assert_eq!(code.decoder(model).decode(&get("received")), Ok(expected));
        }
        let as_one_block =
            Lrs::new(&ring(&case), &[number(&case["length"])], &dimensions, [&[], &get("points")])
                .unwrap();
        assert_eq!(as_one_block.encode(&get("message")), get("codeword"));
        let expected = (&get("message")[..], number(&case["error_rank"]));
        assert_eq!(as_one_block.decoder(stated).decode(&get("received")), Ok(expected));
    }
}

#[test]
fn linearized_reed_solomon_codes() {
    for case in cases("sum_rank", 24) {
        let (get, field) = (|key: &str| bytes(&case[key]), field(&case));
        let [blocks, dimensions] =
            ["block_lengths", "dimensions"].map(|key| list(&case[key], number));
        let code =
            Lrs::new(&ring(&case), &blocks, &dimensions, [&get("representatives"), &get("points")])
                .unwrap();
        assert_eq!(code.encode(&get("message")), get("codeword"));
        let shares_values = case["model"] == "shared_values";
        let mut decoder = code.decoder(MODELS[usize::from(shares_values)]);
        let counted = |parts: Vec<Vec<u8>>, size: &dyn Fn(usize) -> usize| {
            let counts =
                parts.iter().enumerate().map(|(block, part)| part.len() / size(block)).collect();
            Counted { bytes: parts.concat(), counts }
        };
        let result = if !case["packets"].is_null() {
            let shots = list(&case["packets"], |shot| list(shot, bytes).concat());
            decoder.decode_packets(&counted(shots, &|shot| code.packet_size(shot)))
        } else if !case["erased_values"].is_null() {
            let rows = if shares_values { [1, dimensions.len()] } else { [dimensions.len(), 1] };
            let values =
                counted(list(&case["erased_values"], bytes), &|_| rows[0] * field.element_size());
            let size = |block: usize| rows[1] * blocks[block] * field.scalar_size();
            decoder.decode_erasures(
                &get("received"),
                &values,
                &counted(list(&case["erased_locations"], bytes), &size),
            )
        } else {
            decoder.decode(&get("received"))
        };
        assert_eq!(result, Ok((&get("message")[..], number(&case["error_weight"]))), "{case}");
    }
}

#[test]
fn mahdavifar_vardy_codes() {
    for case in cases("mv", 12) {
        let ([n, k, list_size], get) =
            (["n", "k", "list_size"].map(|key| number(&case[key])), |key: &str| bytes(&case[key]));
        let mut code = Mv::new(&field(&case), n, k, list_size, &get("normal_element")).unwrap();
        assert_eq!(code.encode(&get("message")), get("packets"));
        assert_eq!(code.decode(&get("received")), list(&case["list"], bytes));
    }
}
