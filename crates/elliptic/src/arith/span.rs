//! Linear algebra over F₂.

use std::ops::{BitXor, BitXorAssign};

const WORDS: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Bits([u64; WORDS]);

impl Bits {
    pub const LENGTH: usize = 64 * WORDS;

    /// Adds `value`, shifted up to `column`. It must fit below [`Self::LENGTH`].
    #[inline]
    pub fn toggle(&mut self, column: usize, value: u64) {
        let shifted: u128 = u128::from(value) << (column % 64);
        self.0[column / 64] ^= shifted as u64;
        if shifted >> 64 != 0 {
            self.0[column / 64 + 1] ^= (shifted >> 64) as u64;
        }
    }

    pub fn at(column: usize, value: u64) -> Self {
        let mut bits: Self = Self::default();
        bits.toggle(column, value);
        bits
    }

    pub fn low_word(&self) -> u64 {
        self.0[0]
    }

    pub fn get(&self, column: usize) -> bool {
        self.0[column / 64] >> (column % 64) & 1 == 1
    }

    fn lowest(&self) -> Option<usize> {
        let word: usize = self.0.iter().position(|word| *word != 0)?;
        Some(64 * word + self.0[word].trailing_zeros() as usize)
    }
}

impl BitXorAssign for Bits {
    #[inline]
    fn bitxor_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(word, added)| *word ^= added);
    }
}

impl BitXor for Bits {
    type Output = Self;
    fn bitxor(mut self, other: Self) -> Self {
        self ^= other;
        self
    }
}

/// A subspace, held as vectors whose lowest set bits, the pivots, differ.
#[derive(Debug, Clone, Default)]
pub(crate) struct Span {
    rows: Vec<(usize, Bits)>,
}

impl Span {
    pub fn dimension(&self) -> usize {
        self.rows.len()
    }

    /// The dimension of the projection to the columns below `end`.
    pub fn rank_below(&self, end: usize) -> usize {
        self.rows.iter().filter(|(pivot, _)| *pivot < end).count()
    }

    /// The representative of `vector` modulo the span that vanishes at every pivot: a linear map.
    pub fn reduce(&self, mut vector: Bits) -> Bits {
        for (pivot, row) in &self.rows {
            if vector.get(*pivot) {
                vector ^= *row;
            }
        }
        vector
    }

    pub fn insert(&mut self, vector: Bits) {
        let reduced: Bits = self.reduce(vector);
        self.rows.extend(reduced.lowest().map(|pivot| (pivot, reduced)));
    }
}
