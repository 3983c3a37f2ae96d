//! The ways to hold an element of GF(q^m), and the choice between them.
//!
//! | For | Representation | Its arithmetic |
//! |---|---|---|
//! | q = 2 | [`Binary`] | carry-less multiplication |
//! | m = 1 | [`Single`] | that of the scalars |
//! | an odd prime q | [`Odd`] | products of 16-bit words |
//! | q = p^r | [`Tower`] | one of those two, for GF(p^(r·m)) |
//! | what is too large for those | [`Extension`] | the byte kernel, or integers and logarithms |

mod binary;
mod extension;
mod frobenius;
mod odd;
mod scalars;
mod single;
mod tower;

use bytemuck::Pod;

use binary::Binary;
use extension::Extension;
use frobenius::Tabulating;
use odd::Odd;
use scalars::{Bytes, Words};
use single::Single;
use tower::{Flat, Powers, Tower};

use super::dynamic::{BySize, Dynamic};
use super::moduli::Residues;
use super::{BaseField, Coordinates, Random, Scalar};
use crate::error::Result;
use crate::kernel::modular;
use crate::memory::{Shared, gathered};

/// Monic polynomials of one degree, y^0 first.
pub type Moduli<'a> = &'a mut dyn Iterator<Item = Result<Vec<Scalar>>>;

/// The field of the first modulus that is irreducible, and that modulus.
pub fn first_field(
    base: Shared<BaseField>,
    m: usize,
    moduli: Moduli,
) -> Result<Option<(BySize, Vec<Scalar>)>> {
    use BySize::*;
    let (p, q) = (base.characteristic(), base.order());
    if q == 2 {
        return match m {
            ..=64 => search(moduli, &base, Binary::<1>::new, |field, _| basic(field).map(Words1)),
            65..=128 => {
                search(moduli, &base, Binary::<2>::new, |field, _| basic(field).map(Words2))
            }
            129..=256 => {
                search(moduli, &base, Binary::<4>::new, |field, _| basic(field).map(Words4))
            }
            257..=512 => {
                search(moduli, &base, Binary::<8>::new, |field, _| basic(field).map(Words8))
            }
            _ => search(moduli, &base, Binary::<32>::new, |field, _| basic(field).map(Words32)),
        };
    }
    // An `Extension` can test any modulus, and is the field itself if there is none faster.
    if p == 2 && q <= 256 {
        let bytes = Shared::new(Bytes::new(base.clone())?)?;
        return search(moduli, &bytes, Extension::<_, 256>::new, |field, modulus| {
            faster(&base, &field, modulus)?.map_or_else(|| basic(field).map(Words32), Ok)
        });
    }
    let words = Shared::new(Words::new(base.clone())?)?;
    if m <= 32 {
        return search(moduli, &words, Extension::<_, 32>::new, |field, modulus| {
            faster(&base, &field, modulus)?.map_or_else(|| basic(field).map(Words8), Ok)
        });
    }
    search(moduli, &words, Extension::<_, 256>::new, |field, modulus| {
        faster(&base, &field, modulus)?.map_or_else(|| basic(field).map(Words64), Ok)
    })
}

// Here and below, inlining would put the largest representation on the stack of every other.
#[inline(never)]
fn search<S, F: Residues>(
    moduli: Moduli,
    scalars: &Shared<S>,
    residues: fn(Shared<S>, &[Scalar]) -> Result<F>,
    finish: impl FnOnce(F, &[Scalar]) -> Result<BySize>,
) -> Result<Option<(BySize, Vec<Scalar>)>> {
    for modulus in moduli {
        let modulus = modulus?;
        if modulus[0] == 0 && modulus.len() > 2 {
            // y divides it.
            continue;
        }
        let field = residues(scalars.clone(), &modulus)?;
        if field.is_field() {
            return Ok(Some((finish(field, &modulus)?, modulus)));
        }
    }
    Ok(None)
}

#[inline(never)]
fn basic<const W: usize>(mut field: impl Tabulating<Element: Pod>) -> Result<Shared<Dynamic<W>>> {
    field.add_basic_tables()?;
    Dynamic::new(field)
}

#[inline(never)]
fn tower<F: Flat<Element: Pod>, const W: usize>(
    base: Shared<BaseField>,
    m: usize,
    powers: Powers,
) -> Result<Shared<Dynamic<W>>> {
    Dynamic::new(Tower::<F>::new(base, m, powers)?)
}

/// The same field on a kernel of its own, if there is one for it.
fn faster(
    base: &Shared<BaseField>,
    field: &impl Coordinates,
    modulus: &[Scalar],
) -> Result<Option<BySize>> {
    let mut random = Random::new(0);
    on_a_kernel(base, modulus, &mut |count| {
        let element = random.element(field);
        let powers = std::iter::successors(Some(field.one()), |&a| Some(field.mul(a, element)));
        gathered(powers.take(count).flat_map(|power| field.decompose(power)))
    })
}

#[inline(never)]
fn on_a_kernel(
    base: &Shared<BaseField>,
    modulus: &[Scalar],
    powers: Powers,
) -> Result<Option<BySize>> {
    use BySize::*;
    let (p, r, m) = (base.characteristic(), base.degree() as usize, modulus.len() - 1);
    let base = base.clone();
    Ok(Some(match (p, r, r * m) {
        _ if m == 1 => Words1(Dynamic::new(Single(base))?),
        (2, _, ..=64) => Words1(tower::<Binary<1>, _>(base, m, powers)?),
        (2, _, ..=128) => Words2(tower::<Binary<2>, _>(base, m, powers)?),
        (2, _, ..=256) => Words4(tower::<Binary<4>, _>(base, m, powers)?),
        (2, _, ..=512) => Words8(tower::<Binary<8>, _>(base, m, powers)?),
        (2, 9.., ..=2048) => Words32(tower::<Binary<32>, _>(base, m, powers)?),
        (2, ..) | (_, _, 257..) => return Ok(None),
        _ if !modular::fits(p, r * m) => return Ok(None),
        (_, 1, ..=16) => Words4(basic(Odd::<1>::new(base, modulus)?)?),
        (_, 1, ..=32) => Words8(basic(Odd::<2>::new(base, modulus)?)?),
        (_, 1, _) => Words64(basic(Odd::<16>::new(base, modulus)?)?),
        (_, _, ..=16) => Words4(tower::<Odd<1>, _>(base, m, powers)?),
        (_, _, ..=32) => Words8(tower::<Odd<2>, _>(base, m, powers)?),
        _ => Words64(tower::<Odd<16>, _>(base, m, powers)?),
    }))
}
