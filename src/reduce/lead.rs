//! Where the rows of a matrix lead: all that the weak Popov form is about.

use crate::error::Result;
use crate::memory::gathered;

/// The rightmost entry of a row with the highest shifted degree. Ordered as the paper's value
/// function is: by degree, then by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lead {
    pub degree: i64,
    pub position: usize,
}

impl Lead {
    /// How many of row, x·row, x²·row, … have a lead of at most `bound`. It saturates.
    pub fn multiples_up_to(self, bound: Self) -> usize {
        let count = bound.degree - self.degree + i64::from(self.position <= bound.position);
        count.max(0).try_into().unwrap_or(usize::MAX)
    }
}

/// The lead of each row; `None` for a zero row.
#[derive(Debug, PartialEq)]
pub struct Leads(pub Vec<Option<Lead>>);

impl Leads {
    /// Whether no two rows lead at the same position, which is the weak Popov form.
    pub fn are_distinct(&self) -> Result<bool> {
        let mut positions = gathered(self.0.iter().flatten().map(|lead| lead.position))?;
        positions.sort_unstable();
        Ok(positions.windows(2).all(|pair| pair[0] != pair[1]))
    }

    /// The sum of the shifted degrees; `None` if a row is zero. For a square matrix in weak Popov
    /// form, this is the degree of its determinant, shift included.
    pub fn degree(&self) -> Option<i64> {
        self.0.iter().map(|lead| Some(lead.as_ref()?.degree)).sum()
    }
}
