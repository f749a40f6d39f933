//! Squares in the completions of Q.

use super::Int;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Place {
    Real,
    Prime(Int),
}

impl Place {
    /// The dimension over F₂ of Q_v* modulo squares.
    pub fn square_class_dimension(&self) -> usize {
        match self {
            Self::Real => 1,
            Self::Prime(p) if *p == 2 => 3,
            Self::Prime(_) => 2,
        }
    }

    /// The class of a non-zero `n` modulo squares, as bits that add when classes multiply.
    /// At a prime, bit 0 is the parity of the valuation.
    pub fn square_class(&self, n: &Int) -> u64 {
        let Self::Prime(p) = self else {
            return u64::from(*n < 0);
        };
        let (valuation, unit): (u32, Int) = n.remove(p);
        // The units 1, 3, 5, 7 modulo 8 multiply as their upper two bits add.
        let unit_class: u64 = if *p == 2 { unit.residue(8) >> 1 } else { u64::from(unit.kronecker(p) < 0) };
        u64::from(valuation % 2) | unit_class << 1
    }

    pub fn is_nonzero_square(&self, n: &Int) -> bool {
        *n != 0 && self.square_class(n) == 0
    }
}
