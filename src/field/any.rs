//! A field chosen at run time: its parameters, and the way from those to generic code.

use super::moduli::candidates;
use super::representations::{Moduli, first_field};
use super::{BaseField, BySize, Coordinates, Scalar};
use crate::error::{Result, ensure, fixed_error};
use crate::memory::{Shared, gathered};

const MAX_BINARY_DEGREE: usize = 2048;
const MAX_DEGREE: usize = 256;

/// Evaluates the body with `$field` bound to the `&Shared` of an [`AnyField`]'s `Dynamic`, and
/// `$wrap`, if named, to the function that makes such an `Shared` a [`BySize`].
macro_rules! with_field {
    ($any:expr, |$field:ident $(, $wrap:ident)?| $body:expr) => {
        $crate::field::with_field!(@arms $any, $field, [$($wrap)?], $body,
            Words1 Words2 Words4 Words8 Words32 Words64)
    };
    (@arms $any:expr, $field:ident, $wrap:tt, $body:expr, $($variant:ident)*) => {
        match &$any.sized {
            $($crate::field::BySize::$variant($field) => {
                $crate::field::with_field!(@bind $wrap $variant);
                $body
            })*
        }
    };
    (@bind [$($wrap:ident)?] $variant:ident) => {
        $(let $wrap = $crate::field::BySize::$variant;)?
    };
}
pub(crate) use with_field;

#[derive(Clone)]
pub struct AnyField {
    pub sized: BySize,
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
        let monic = gathered(modulus.iter().map(|&c| base.mul(scale, c as Scalar)));
        Self::first_irreducible(base, m, &mut std::iter::once(monic))?
            .ok_or(fixed_error!(Argument, "modulus is reducible, so it makes no field"))
    }

    pub fn check_degree(q: u32, m: usize, name: &str) -> Result {
        let most = if q == 2 { MAX_BINARY_DEGREE } else { MAX_DEGREE };
        ensure!(m >= 1, Argument, "the degree {name} is 0; it must be at least 1");
        ensure!(m <= most, Limit, "the degree {name} is {m}; for q = {q} it may be at most {most}");
        Ok(())
    }

    fn first_irreducible(base: BaseField, m: usize, moduli: Moduli) -> Result<Option<Self>> {
        let Some((sized, modulus)) = first_field(Shared::new(base)?, m, moduli)? else {
            return Ok(None);
        };
        Ok(Some(Self { sized, modulus: Shared::new(modulus)? }))
    }

    /// The same field, faster at the powers of the Frobenius map that a ring with this twist uses.
    pub fn tuned_for(&self, twist: usize) -> Result<Self> {
        let powers = [twist, self.degree() - twist];
        let sized = with_field!(self, |field, wrap| wrap(field.tuned_for(powers)?));
        Ok(Self { sized, modulus: self.modulus.clone() })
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
