//! Quadratic twists.

use crate::arith::Int;
use crate::arith::factor::factor_word;
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::minimal::MinimalModel;
use crate::model::Invariants;
use rug::Rational;

pub(crate) fn non_zero(d: i64) -> Result<i64> {
    if d == 0 { Err(Error::invalid("a curve has no twist by d = 0", "Give a non-zero d.")) } else { Ok(d) }
}

pub(crate) fn primes_of(d: i64) -> Result<Vec<Int>> {
    Ok(factor_word(non_zero(d)?.unsigned_abs()).into_iter().map(|(p, _)| p.into()).collect())
}

impl MinimalModel {
    /// The minimal model of the twist by Q(√d).
    pub fn twisted_model(&self, d: i64) -> Result<Self> {
        Ok(self.twist_with_scale(&d.into(), &primes_of(d)?)?.0)
    }

    /// Also gives the u for which the twist's period lattice is u/√d times this curve's.
    fn twist_with_scale(&self, d: &Int, hints: &[Int]) -> Result<(Self, Rational)> {
        let Invariants { c4, c6, discriminant } = self.invariants();
        // Twisting by 4d gives an integral equation whatever d is.
        let by: Int = d * 4;
        let twisted: Invariants =
            Invariants { c4: c4 * by.pow(2), c6: c6 * by.pow(3), discriminant: discriminant * by.pow(6) };
        let (model, scale): (Self, Int) = Self::with_scale(twisted, hints)?;
        Ok((model, Rational::from((scale.to_rug().into_owned(), 2))))
    }
}

impl Curve {
    /// The twist by Q(√d).
    pub fn twist(&self, d: i64) -> Result<Self> {
        Ok(self.scaled_twist(&d.into(), primes_of(d)?)?.0)
    }

    /// The twist, and the u for which its period lattice is u/√d times this curve's.
    /// `hints` are the primes of `d`.
    pub(crate) fn scaled_twist(&self, d: &Int, mut hints: Vec<Int>) -> Result<(Self, Rational)> {
        hints.extend(self.bad_primes().iter().map(|bad| bad.p.clone()));
        let (model, scale): (MinimalModel, Rational) = self.twist_with_scale(d, &hints)?;
        Ok((Self::with_hints(model, &hints)?, scale))
    }

    /// A twist of least conductor, and the fundamental discriminant that relates the two curves.
    pub fn minimal_twist(&self) -> Result<(Self, Int)> {
        let (mut best, mut discriminant): (Self, Int) = (self.clone(), Int::ONE);
        for bad in self.bad_primes().iter().filter(|bad| bad.conductor_exponent > 1) {
            let ramified_here: Vec<Int> = match bad.p.residue(4) {
                2 => [-4, 8, -8].map(Int::from).to_vec(),
                1 => vec![bad.p.clone()],
                _ => vec![-&bad.p],
            };
            let (start, start_discriminant): (Self, Int) = (best.clone(), discriminant.clone());
            for d in ramified_here {
                crate::monitor::checkpoint();
                let (twist, _) = start.scaled_twist(&d, Vec::new())?;
                if twist.conductor() < best.conductor() {
                    (best, discriminant) = (twist, &start_discriminant * d);
                }
            }
        }
        Ok((best, discriminant))
    }
}
