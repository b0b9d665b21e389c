//! Rows of one width, one after another.

use super::Value;
use std::slice::ChunksExact;

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Rows {
    /// At least 1.
    pub width: usize,
    pub values: Vec<Value>,
}

impl Rows {
    pub fn new(width: usize) -> Rows {
        Rows { width, values: Vec::new() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.values.len() / self.width
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[Value] {
        &self.values[index * self.width..][..self.width]
    }

    #[inline]
    pub fn push(&mut self, row: &[Value]) {
        debug_assert_eq!(row.len(), self.width);
        self.values.extend_from_slice(row);
    }

    #[inline]
    pub fn iter(&self) -> ChunksExact<'_, Value> {
        self.values.chunks_exact(self.width)
    }
}
