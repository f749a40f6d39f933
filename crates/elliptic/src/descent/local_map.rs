//! The class of (x − yξ)·F(x, y) modulo squares in the completions of the cubic field.
//!
//! These elements have square norm up to one constant, and so do the classes computed here up to
//! one constant for each place. The constants cancel in the quotient of two elements.

use super::dyadic::{Extension, Word};
use super::form::{Form, Root, Roots};
use crate::arith::Int;
use crate::arith::modular::{jacobi, word_inverse};
use crate::arith::padic::Place;
use std::num::Wrapping;

/// Bits that hold a class at any one place.
pub(super) const WIDTH: usize = 6;

pub(super) enum LocalMap {
    /// Three real roots.
    Real([i64; 4]),
    /// An odd prime that does not ramify, with the Legendre symbol of F′ at each root.
    Odd { p: u64, roots: Vec<(Root, i32)> },
    /// Three roots in Q₂. Two of them determine the class.
    SplitAtTwo([DyadicFactors; 2]),
    /// A quadratic or cubic component at 2, which determines the class. ξ = t + offset there.
    FieldAtTwo { extension: Extension, swapped: bool, offset: Word },
}

/// F = (x − ry)(q₀x² + q₁xy + q₂y²) over Z₂, where x and y may have traded places.
pub(super) struct DyadicFactors {
    swapped: bool,
    root: Word,
    quadratic: [Word; 3],
}

/// 2-adic integers are read to this modulus, far beyond what a square class depends on.
const DYADIC_MODULUS: u64 = 1 << 48;

impl DyadicFactors {
    /// `root` must be simple modulo 2.
    fn new(form: &Form, root: Root) -> Self {
        let (residues, r): ([u64; 4], u64) = form.chart(root, DYADIC_MODULUS);
        let [a, b, c, d] = residues.map(Wrapping);
        let newton = |r: Word, _| -> Word {
            let slope: Word = (Wrapping(3) * a * r + b + b) * r + c;
            r - (((a * r + b) * r + c) * r + d) * Wrapping(word_inverse(slope.0))
        };
        let r: Word = (0..6).fold(Wrapping(r), newton);
        Self { swapped: root == Root::Infinite, root: r, quadratic: [a, a * r + b, (a * r + b) * r + c] }
    }

    /// Near the root the linear factor is no unit, but times F it is the quadratic factor, which is.
    fn class(&self, x: Word, y: Word, value_class: u64) -> u64 {
        let (x, y): (Word, Word) = if self.swapped { (y, x) } else { (x, y) };
        let linear: Word = x - self.root * y;
        let [q0, q1, q2] = self.quadratic;
        if linear.0 % 2 == 1 {
            (linear.0 & 6) ^ value_class
        } else {
            ((q0 * x + q1 * y) * x + q2 * y * y).0 & 6
        }
    }
}

impl LocalMap {
    /// `roots` are those of the form modulo `p`. If `p` is odd it must not ramify.
    pub fn at_prime(form: &Form, p: u64, roots: &Roots) -> Self {
        if p != 2 {
            let with_slope = |root: &Root| (*root, jacobi(form.slope_at(*root, p), p));
            return Self::Odd { p, roots: roots.iter().map(with_slope).collect() };
        }
        if let [first, second, _] = roots[..] {
            return Self::SplitAtTwo([first, second].map(|root| DyadicFactors::new(form, root)));
        }
        let (mut swapped, mut factor): (bool, Vec<Word>) =
            match roots.iter().find(|root| form.slope_at(**root, 2) != 0) {
                Some(simple) => {
                    let factors: DyadicFactors = DyadicFactors::new(form, *simple);
                    (factors.swapped, factors.quadratic.to_vec())
                }
                None => (false, form.coefficients.map(|c| Wrapping(c as u64)).to_vec()),
            };
        if factor[0].0.is_multiple_of(2) {
            factor.reverse();
            swapped = !swapped;
        }
        // Move a repeated root at 1 to 0. An irreducible quadratic stays irreducible.
        let offset: Word = factor[factor.len() - 1] & Wrapping(1);
        for end in (1..factor.len()).rev() {
            (1..=end).for_each(|i| factor[i] = factor[i] + factor[i - 1] * offset);
        }
        let scale: Word = Wrapping(word_inverse(factor[0].0));
        let lower: Vec<Word> = factor[1..].iter().rev().map(|c| c * scale).collect();
        Self::FieldAtTwo { extension: Extension::new(&lower), swapped, offset }
    }

    /// `x` and `y` are coprime, and `value` is F(x, y).
    pub fn class(&self, x: &Int, y: &Int, value: &Int) -> u64 {
        let dyadic = || -> (Word, Word, u64) {
            let word = |n: &Int| -> Word {
                Wrapping(n.to_i64().map_or_else(|| n.residue(DYADIC_MODULUS), |n| n as u64))
            };
            (word(x), word(y), Place::Prime(2.into()).square_class(value))
        };
        match self {
            Self::Real(coefficients) => arc(*coefficients, x, y, value),
            Self::Odd { p, roots } => odd_class(*p, roots, (x.residue(*p), y.residue(*p)), value),
            Self::SplitAtTwo([first, second]) => {
                let (x, y, value_class) = dyadic();
                first.class(x, y, value_class) | second.class(x, y, value_class) << 3
            }
            Self::FieldAtTwo { extension, swapped, offset } => {
                let (x, y, value_class) = dyadic();
                let (x, y): (Word, Word) = if *swapped { (y, x) } else { (x, y) };
                let representative: Word = Wrapping((value_class | 1) << (value_class & 1));
                extension.square_class((x - y * offset) * representative, -y * representative)
            }
        }
    }
}

/// Two bits for each root, and the valuation at the prime of degree 2 if there is one.
fn odd_class(p: u64, roots: &[(Root, i32)], (x, y): (u64, u64), value: &Int) -> u64 {
    let value_class: u64 = Place::Prime(p.into()).square_class(value);
    let at_root = |(root, slope_symbol): &(Root, i32)| -> u64 {
        match jacobi(root.linear_form(x, y, p), p) {
            0 => u64::from(*slope_symbol < 0) << 1,
            symbol => (u64::from(symbol < 0) << 1) ^ value_class,
        }
    };
    let start: u64 = if roots.len() == 1 { value_class & 1 } else { 0 };
    roots.iter().fold(start, |class, root| class << 2 | at_root(root))
}

/// Which of the three arcs between the roots holds x/y. The arcs have three different classes in a
/// group of order 4, so 0, 1 and 2 name them. The Budan–Fourier count is exact for real roots.
fn arc([a, b, c, _]: [i64; 4], x: &Int, y: &Int, value: &Int) -> u64 {
    if *y == 0 {
        return 0;
    }
    let curvature: Int = x * (3 * a) + y * b;
    let slope: Int = (&curvature + y * b) * x + y * y * c;
    let signs =
        [value.signum() * y.signum(), slope.signum(), curvature.signum() * y.signum(), a.signum() as i32];
    let count_changes = |(last, changes): (i32, u64), sign: i32| {
        if sign == -last { (sign, changes + 1) } else { (last, changes) }
    };
    signs.into_iter().fold((signs[0], 0), count_changes).1 % 3
}
