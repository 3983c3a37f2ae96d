//! Matrices that borrow their entries from a flat buffer.
//!
//! The constructors check that every row lies inside the buffer. The kernels rely on that.

use std::ops::Range;

use crate::memory::List;

/// Where the rows of a matrix lie in its buffer.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub count: usize,
    pub width: usize,
    first: usize,
    pub step: isize,
}

impl Layout {
    #[inline]
    fn new(len: usize, count: usize, width: usize, stride: usize) -> Self {
        let extent = |last: usize| last.checked_mul(stride)?.checked_add(width);
        let fits = count == 0 || extent(count - 1).is_some_and(|extent| extent <= len);
        assert!(fits, "rows must lie inside their buffer");
        Self { count, width, first: 0, step: stride as isize }
    }

    /// Where row `index` starts.
    #[inline]
    pub fn start(self, index: usize) -> usize {
        self.first.wrapping_add_signed(self.step.wrapping_mul(index as isize))
    }
}

/// A matrix to read. Its rows may overlap.
#[derive(Clone, Copy)]
pub struct Rows<'a, T = u8> {
    pub(super) entries: &'a [T],
    pub(super) layout: Layout,
}

impl<'a, T> Rows<'a, T> {
    /// `count` rows of `width` entries, each starting `stride` entries after the one before.
    #[inline]
    pub fn strided(entries: &'a [T], count: usize, width: usize, stride: usize) -> Self {
        Self { entries, layout: Layout::new(entries.len(), count, width, stride) }
    }

    /// Rows without gaps between them.
    #[inline]
    pub fn packed(entries: &'a [T], count: usize, width: usize) -> Self {
        Self::strided(entries, count, width, width)
    }

    #[inline]
    pub fn arrays<const N: usize>(rows: &'a [[T; N]]) -> Self {
        Self {
            entries: rows.as_flattened(),
            layout: Layout { count: rows.len(), width: N, first: 0, step: N as isize },
        }
    }

    #[inline]
    pub fn single(row: &'a [T]) -> Self {
        Self::packed(row, 1, row.len())
    }

    /// The same rows, last first.
    #[inline]
    pub fn reversed(mut self) -> Self {
        self.layout.first = self.layout.start(self.count().saturating_sub(1));
        self.layout.step = self.layout.step.wrapping_neg();
        self
    }

    /// Some of the rows, at least one, of a matrix that is not reversed.
    #[inline]
    pub fn rows(self, rows: Range<usize>) -> Self {
        assert!(rows.end <= self.count() && self.layout.step >= 0);
        let Layout { width, step, .. } = self.layout;
        Self::strided(
            &self.entries[self.layout.start(rows.start)..],
            rows.len(),
            width,
            step as usize,
        )
    }

    /// Some columns of a matrix that has rows.
    #[inline]
    pub fn columns(self, columns: Range<usize>) -> Self {
        assert!(columns.start <= columns.end && columns.end <= self.layout.width);
        let layout = Layout { width: columns.len(), ..self.layout };
        Self { entries: &self.entries[columns.start..], layout }
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.layout.count
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.layout.width
    }

    #[inline]
    pub fn row(&self, index: usize) -> &'a [T] {
        &self.entries[self.layout.start(index)..][..self.layout.width]
    }

    pub fn iter(self) -> impl Iterator<Item = &'a [T]> {
        (0..self.count()).map(move |index| self.row(index))
    }
}

impl<Label: Copy> List<Label> {
    pub fn rows(&self) -> Rows<'_> {
        let (width, entries) = self.packed();
        Rows::packed(entries, self.len(), width)
    }
}

/// A matrix to write. Its rows do not overlap.
pub struct RowsMut<'a, T = u8> {
    pub(super) entries: &'a mut [T],
    pub(super) layout: Layout,
}

impl<'a, T> RowsMut<'a, T> {
    /// `count` rows of `width` entries, each starting `stride` entries after the one before.
    #[inline]
    pub fn strided(entries: &'a mut [T], count: usize, width: usize, stride: usize) -> Self {
        assert!(width <= stride, "rows to write must not overlap");
        Self { layout: Layout::new(entries.len(), count, width, stride), entries }
    }

    /// Rows without gaps between them.
    #[inline]
    pub fn packed(entries: &'a mut [T], count: usize, width: usize) -> Self {
        Self::strided(entries, count, width, width)
    }

    #[inline]
    pub fn arrays<const N: usize>(rows: &'a mut [[T; N]]) -> Self {
        Self { layout: Rows::arrays(rows).layout, entries: rows.as_flattened_mut() }
    }

    #[inline]
    pub fn single(row: &'a mut [T]) -> Self {
        let width = row.len();
        Self::packed(row, 1, width)
    }

    #[inline]
    pub fn as_rows(&self) -> Rows<'_, T> {
        Rows { entries: self.entries, layout: self.layout }
    }

    /// The same rows, last first.
    #[inline]
    pub fn reversed(self) -> Self {
        Self { layout: self.as_rows().reversed().layout, ..self }
    }

    /// Some columns of a matrix that has rows.
    #[inline]
    pub fn columns(&mut self, columns: Range<usize>) -> RowsMut<'_, T> {
        let layout = self.as_rows().columns(columns.clone()).layout;
        RowsMut { entries: &mut self.entries[columns.start..], layout }
    }

    #[inline]
    pub fn row(&mut self, index: usize) -> &mut [T] {
        &mut self.entries[self.layout.start(index)..][..self.layout.width]
    }
}
