//! Which power of y locates each position of a generation.
//!
//! Powers that agree modulo t are a *class*. Within one, the checks are a matrix of bytes on rotated
//! payloads. So positions are given out class by class, and the parity gets those of the least subfield
//! that has enough. With one class, position j simply has y^j.

use std::ops::Range;

use super::Shape;
use crate::error::Result;
use crate::field::KummerTables;
use crate::memory::gathered;

pub struct Locators {
    exponents: Vec<u16>,
    rotations: Vec<u16>,
    classes: usize,
    /// The degree of the parity's subfield.
    pub parity_degree: usize,
}

/// Positions whose exponents are `class + t·i`, for i = `first`, `first` + 1, and so on.
#[derive(Clone)]
pub struct Run {
    pub positions: Range<usize>,
    pub class: usize,
    pub first: usize,
    /// The first one's [rotation](Locators::rotation), and the step to each next one's.
    pub rotations: [usize; 2],
}

impl Locators {
    pub fn new(shape: Shape, field: &KummerTables) -> Result<Self> {
        let (m, size, t) = (field.degree, field.class_size, field.classes);
        let (k, r) = (shape.data_positions, shape.parity_positions);
        let mut subfields = (size..=m).step_by(size).filter(|&degree| m.is_multiple_of(degree));
        let parity_degree = subfields.find(|&degree| degree >= r).expect("m is large enough");
        let exponent = |position: usize| {
            let turn = if position < k { r + position } else { position - k };
            let (class, inside) = (turn / size, parity_degree / size);
            class % inside * (t / inside) + class / inside + t * (turn % size)
        };
        let exponents = gathered((0..k + r).map(|j| if t == 1 { j } else { exponent(j) } as u16))?;
        let rotations = gathered(exponents.iter().map(|exponent| exponent - exponent % t as u16))?;
        Ok(Self { exponents, rotations, classes: t, parity_degree })
    }

    /// Position j is coordinate `exponent(j)` of a locator.
    #[inline]
    pub fn exponent(&self, position: usize) -> usize {
        self.exponents[position].into()
    }

    /// The exponent less its class: the power of y by which that payload is rotated.
    #[inline]
    pub fn rotation(&self, position: usize) -> usize {
        self.rotations[position].into()
    }

    pub fn exponents(&self) -> impl Iterator<Item = usize> {
        self.exponents.iter().map(|&exponent| exponent.into())
    }

    /// These positions, in runs of at most `longest`.
    pub fn runs(&self, positions: Range<usize>, longest: usize) -> impl Iterator<Item = Run> {
        let (mut start, t) = (positions.start, self.classes);
        std::iter::from_fn(move || {
            let (from, limit) = (start, positions.end.min(start + longest));
            let exponent = self.exponent((from < limit).then_some(from)?);
            let breaks =
                |&next: &usize| t > 1 && self.exponent(next) != exponent + (next - from) * t;
            start = (from + 1..limit).find(breaks).unwrap_or(limit);
            Some(Run {
                positions: from..start,
                class: exponent % t,
                first: exponent / t,
                rotations: [self.rotation(from), t],
            })
        })
    }
}
