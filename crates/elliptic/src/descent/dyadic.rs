//! Square classes in the quadratic and cubic extensions of Q₂ that the 2-division field meets.

use std::num::Wrapping;

/// A 2-adic integer, known modulo at least 2³².
pub(super) type Word = Wrapping<u64>;

/// c₀ + c₁t + c₂t².
type Element = [Word; 3];

const ZERO: Word = Wrapping(0);
const ONE: Word = Wrapping(1);

/// Z₂[t]/(g), for a monic g that is Eisenstein, or quadratic and irreducible modulo 2.
pub(super) struct Extension {
    degree: usize,
    /// The lower coefficients of g.
    relation: Element,
}

impl Extension {
    pub fn new(lower_coefficients: &[Word]) -> Self {
        let mut relation: Element = [ZERO; 3];
        relation[..lower_coefficients.len()].copy_from_slice(lower_coefficients);
        let extension: Self = Self { degree: lower_coefficients.len(), relation };
        let eisenstein: bool = lower_coefficients.iter().all(|c| c.0 % 2 == 0) && relation[0].0 % 4 == 2;
        let unramified: bool = extension.degree == 2 && lower_coefficients.iter().all(|c| c.0 % 2 == 1);
        assert!(eisenstein || unramified, "the 2-division field of a semistable curve is not inert at 2");
        extension
    }

    #[inline]
    fn times_t(&self, a: Element) -> Element {
        let top: Word = a[self.degree - 1];
        let shifted: Element = [ZERO, a[0], if self.degree == 3 { a[1] } else { ZERO }];
        std::array::from_fn(|i| shifted[i] - top * self.relation[i])
    }

    /// a·(1 + tᵏ).
    fn times_one_plus_power(&self, a: Element, k: u32) -> Element {
        let shifted: Element = (0..k).fold(a, |product, _| self.times_t(product));
        std::array::from_fn(|i| a[i] + shifted[i])
    }

    fn valuation(&self, a: Element) -> u32 {
        (0..self.degree).map(|i| a[i].0.trailing_zeros() * self.degree as u32 + i as u32).min().unwrap_or(0)
    }

    /// The class of c₀ + c₁t, whose valuation must be small, as degree + 2 bits that add.
    pub fn square_class(&self, c0: Word, c1: Word) -> u64 {
        if self.relation[0].0 % 2 == 1 {
            self.unramified_class(c0, c1)
        } else {
            self.ramified_class([c0, c1, ZERO])
        }
    }

    /// With e the degree, a basis is t, the 1 + tᵏ for odd k < 2e, and 1 + t²ᵉ.
    fn ramified_class(&self, element: Element) -> u64 {
        let top_level: u32 = 2 * self.degree as u32;
        let valuation: u32 = self.valuation(element);
        let raised: u32 = valuation.next_multiple_of(top_level);
        let multiple_of_four: Element = (valuation..raised).fold(element, |product, _| self.times_t(product));
        let mut unit: Element = multiple_of_four.map(|c| c >> (2 * raised / top_level) as usize);
        let mut class: u64 = (valuation % 2).into();
        for level in 1..=top_level {
            if self.valuation([unit[0] - ONE, unit[1], unit[2]]) != level {
                continue;
            }
            if level % 2 == 1 || level == top_level {
                class |= 2 << (level / 2);
                unit = self.times_one_plus_power(unit, level);
            } else {
                unit = self.times_one_plus_power(self.times_one_plus_power(unit, level / 2), level / 2);
            }
        }
        class
    }

    /// A basis is 2, 3, 1 + 2t and 1 + 4t. Cubing keeps the class and makes a unit 1 modulo 2.
    fn unramified_class(&self, c0: Word, c1: Word) -> u64 {
        let times = |a: Element, b: Element| -> Element {
            let at: Element = self.times_t(a);
            std::array::from_fn(|i| a[i] * b[0] + at[i] * b[1])
        };
        let valuation: usize = (c0 | c1).0.trailing_zeros() as usize;
        let unit: Element = [c0 >> valuation, c1 >> valuation, ZERO];
        let mut cube: Element = times(times(unit, unit), unit);
        let (by_three, by_linear): (u64, u64) = (cube[0].0 >> 1 & 1, cube[1].0 >> 1 & 1);
        cube = times(cube, [Wrapping(1 + 2 * by_three), ZERO, ZERO]);
        cube = times(cube, [ONE, Wrapping(2 * by_linear), ZERO]);
        // 1 + 4w is a square exactly when w has trace 0 modulo 2.
        (valuation as u64 % 2) | by_three << 1 | by_linear << 2 | (cube[1].0 >> 2 & 1) << 3
    }
}
