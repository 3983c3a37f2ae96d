//! The paper's algorithms beside Mulders–Storjohann, as their problems grow.

use skewrank::ffi::*;

use crate::support::algebra::{Field, ShiftRegister};
use crate::table::{duration, header, number, race, row};

/// The times of the demand-driven algorithm and of Mulders–Storjohann.
fn shift_register(field: &Field, dense: bool, depth: usize, mu: usize) -> [f64; 2] {
    let modulus = |seed| {
        let mut g = field.random(seed, mu + 1);
        if !dense {
            g[field.element_size()..mu * field.element_size()].fill(0);
        }
        g
    };
    let s = (0..depth as u64).map(|seed| field.random(seed, mu)).collect();
    let g = (1000..1000 + depth as u64).map(modulus).collect();
    let problem = &ShiftRegister { ring: &field.ring(1), s, g, gamma: vec![0; depth + 1] };
    let solving = |algorithm| move |_| drop(problem.solve(algorithm));
    race([
        &mut solving(SKR_ALGORITHM_DEMAND_DRIVEN),
        &mut solving(SKR_ALGORITHM_MULDERS_STORJOHANN),
    ])
}

/// The times of the walk and of Mulders–Storjohann.
fn interpolation(field: &Field, list_size: usize, n: usize) -> [f64; 2] {
    let (ring, points) = (&field.ring(1), &field.random(1, n * (list_size + 1)));
    let solving = |algorithm| move |_| drop(ring.mv_interpolate(points, list_size, 2, algorithm));
    race([
        &mut solving(SKR_ALGORITHM_WEAK_POPOV_WALK),
        &mut solving(SKR_ALGORITHM_MULDERS_STORJOHANN),
    ])
}

/// What `SKR_ALGORITHM_AUTO` rests on.
pub fn algorithms(_: &str) {
    header(&["shift register, μ = 64", "depth 1", "2", "3", "4", "8"]);
    for (q, m) in [(2, 64), (256, 16)] {
        for (dense, moduli) in [(false, "x^μ + a"), (true, "dense")] {
            let field = Field::new(q, m).unwrap();
            let ratios = [1, 2, 3, 4, 8].map(|depth| shift_register(&field, dense, depth, 64));
            let ratios = ratios.map(|[demand_driven, general]| number(demand_driven / general));
            row(&[&format!("GF({q}^{m}), {moduli}"), &ratios.join(" | ")]);
        }
    }
}

/// scripts/plot reads this table.
pub fn growth(_: &str) {
    header(&["problem", "varying", "size", "the paper's algorithm", "Mulders–Storjohann"]);
    let sweep = |problem, varying, sizes: [usize; 5], times: &dyn Fn(usize) -> [f64; 2]| {
        for size in sizes {
            let [fast, general] = times(size).map(duration);
            row(&[problem, varying, &size.to_string(), &fast, &general]);
        }
    };
    let field = Field::new(2, 64).unwrap();
    sweep("shift register", "μ", [64, 128, 256, 512, 1024], &|mu| {
        shift_register(&field, false, 4, mu)
    });
    sweep("shift register", "ℓ", [2, 4, 8, 16, 32], &|depth| {
        shift_register(&field, false, depth, 256)
    });
    let field = Field::new(2, 256).unwrap();
    sweep("interpolation", "n", [16, 32, 64, 128, 256], &|n| interpolation(&field, 4, n));
    sweep("interpolation", "ℓ", [1, 2, 4, 8, 16], &|list_size| {
        interpolation(&field, list_size, 250)
    });
}
