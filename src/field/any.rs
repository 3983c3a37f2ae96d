//! A field chosen at run time: checks its parameters, and picks the representation.

use super::binary::Binary;
use super::extension::Extension;
use super::frobenius::Tabulating;
use super::moduli::candidates;
use super::scalars::{Bytes, Words};
use super::{BaseField, Coordinates, Scalar};
use crate::error::{Error, Kind, Result, ensure};
use crate::memory::{Shared, collected};

const MAX_BINARY_DEGREE: usize = 2048;
const MAX_DEGREE: usize = 256;

/// Every algorithm is compiled once for each of these, so they are few.
#[derive(Clone)]
pub enum Representation {
    Binary64(Shared<Binary<1>>),
    Binary128(Shared<Binary<2>>),
    Binary256(Shared<Binary<4>>),
    Binary2048(Shared<Binary<32>>),
    Bytes32(Shared<Extension<Bytes, 32>>),
    Bytes256(Shared<Extension<Bytes, 256>>),
    Words32(Shared<Extension<Words, 32>>),
    Words256(Shared<Extension<Words, 256>>),
}

/// Evaluates the body with `$field` bound to the `&Shared` of an [`AnyField`]'s representation, and
/// `$wrap`, if named, to the function that makes such an `Shared` a [`Representation`].
macro_rules! with_field {
    ($any:expr, |$field:ident $(, $wrap:ident)?| $body:expr) => {
        $crate::field::with_field!(@arms $any, $field, [$($wrap)?], $body,
            Binary64 Binary128 Binary256 Binary2048 Bytes32 Bytes256 Words32 Words256)
    };
    (@arms $any:expr, $field:ident, $wrap:tt, $body:expr, $($variant:ident)*) => {
        match &$any.representation {
            $($crate::field::Representation::$variant($field) => {
                $crate::field::with_field!(@bind $wrap $variant);
                $body
            })*
        }
    };
    (@bind [$($wrap:ident)?] $variant:ident) => {
        $(let $wrap = $crate::field::Representation::$variant;)?
    };
}
pub(crate) use with_field;

#[derive(Clone)]
pub struct AnyField {
    pub representation: Representation,
    /// Monic, y^0 first.
    modulus: Shared<Vec<Scalar>>,
}

impl AnyField {
    /// With the default moduli.
    pub fn new(q: u32, m: usize) -> Result<Self> {
        let base = BaseField::new(q)?;
        Self::check_degree(q, m, "m")?;
        Ok(Self::first_irreducible(base, m, &mut candidates(q, m))?.expect("the search ends"))
    }

    /// The modulus has passed `check_degree`. It is made monic, which leaves the field as it is.
    pub fn with_modulus(base: BaseField, modulus: &[u32]) -> Result<Self> {
        let (q, m) = (base.order(), modulus.len() - 1);
        for (index, &coefficient) in modulus.iter().enumerate() {
            ensure!(coefficient < q, Argument, "modulus[{index}] is {coefficient}; q is {q}");
        }
        ensure!(modulus[m] != 0, Argument, "modulus[{m}] is 0; the last must not be");
        let scale = base.invert(modulus[m] as Scalar);
        let monic = collected(modulus.iter().map(|&c| Ok(base.mul(scale, c as Scalar))));
        Self::first_irreducible(base, m, &mut std::iter::once(monic))?
            .ok_or(Error::new(Kind::Argument, "modulus is reducible, so it makes no field"))
    }

    pub fn check_degree(q: u32, m: usize, name: &str) -> Result {
        let most = if q == 2 { MAX_BINARY_DEGREE } else { MAX_DEGREE };
        ensure!(m >= 1, Argument, "the degree {name} is 0; it must be at least 1");
        ensure!(m <= most, Limit, "the degree {name} is {m}; for q = {q} it may be at most {most}");
        Ok(())
    }

    fn first_irreducible(
        base: BaseField,
        m: usize,
        moduli: &mut dyn Iterator<Item = Result<Vec<Scalar>>>,
    ) -> Result<Option<Self>> {
        use Representation::*;
        let (p, q) = (base.characteristic(), base.order());
        if q == 2 {
            let base = Shared::new(base)?;
            match m {
                ..=64 => search(moduli, &base, Binary::residues, Binary64),
                65..=128 => search(moduli, &base, Binary::residues, Binary128),
                129..=256 => search(moduli, &base, Binary::residues, Binary256),
                _ => search(moduli, &base, Binary::residues, Binary2048),
            }
        } else if p == 2 && q <= 256 {
            let bytes = Shared::new(Bytes::new(base)?)?;
            match m {
                ..=32 => search(moduli, &bytes, Extension::residues, Bytes32),
                _ => search(moduli, &bytes, Extension::residues, Bytes256),
            }
        } else {
            let words = Shared::new(Words::new(base)?)?;
            match m {
                ..=32 => search(moduli, &words, Extension::residues, Words32),
                _ => search(moduli, &words, Extension::residues, Words256),
            }
        }
    }

    /// The same field, faster at the powers of the Frobenius map that a ring with this twist uses.
    pub fn tuned_for(&self, twist: usize) -> Result<Self> {
        let powers = [twist, self.degree() - twist];
        let representation = with_field!(self, |field, wrap| wrap(Shared::new(
            (**field).clone().with_tables(powers)?
        )?));
        Ok(Self { representation, modulus: self.modulus.clone() })
    }

    pub fn base(&self) -> &BaseField {
        with_field!(self, |field| field.base())
    }

    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    pub fn element_size(&self) -> usize {
        with_field!(self, |field| field.element_size())
    }

    pub fn modulus(&self) -> &[Scalar] {
        &self.modulus
    }
}

impl PartialEq for AnyField {
    fn eq(&self, other: &Self) -> bool {
        let base = |field: &Self| (field.base().order(), field.base().modulus());
        base(self) == base(other) && self.modulus() == other.modulus()
    }
}

fn search<S, F: Tabulating>(
    moduli: &mut dyn Iterator<Item = Result<Vec<Scalar>>>,
    scalars: &Shared<S>,
    residues: fn(Shared<S>, &[Scalar]) -> Result<F>,
    wrap: fn(Shared<F>) -> Representation,
) -> Result<Option<AnyField>> {
    for modulus in moduli {
        let modulus = modulus?;
        if modulus[0] == 0 && modulus.len() > 2 {
            // y divides it.
            continue;
        }
        let field = residues(scalars.clone(), &modulus)?;
        if field.is_field() {
            let representation = wrap(Shared::new(field.with_basic_tables()?)?);
            return Ok(Some(AnyField { representation, modulus: Shared::new(modulus)? }));
        }
    }
    Ok(None)
}
