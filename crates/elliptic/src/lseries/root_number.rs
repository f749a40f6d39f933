//! The sign of the functional equation.

use super::Coefficients;
use super::decay::Decay;
use super::sum::Series;
use crate::arith::{Ball, Int};
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::tate::{BadPrime, Reduction};
use std::f64::consts::TAU;

impl Curve {
    /// 1 or −1.
    pub fn root_number(&self) -> Result<i32> {
        if let Some(sign) = self.root_number_from_local_factors() {
            return Ok(sign);
        }
        let (base, discriminant): (Self, Int) = self.minimal_twist()?;
        if discriminant != 1 && discriminant.gcd(base.conductor()) == 1 {
            return Ok(base.root_number()? * discriminant.kronecker(&-base.conductor()));
        }
        let conductor: u64 = self.conductor_within(u64::MAX, "a root number with wild reduction")?;
        Series { model: self, coefficients: &Coefficients::default(), discriminant: 1 }.root_number(conductor)
    }

    /// `None` with additive, potentially good reduction at 2 or 3.
    pub(super) fn root_number_from_local_factors(&self) -> Option<i32> {
        self.bad_primes()
            .iter()
            .map(|bad| self.local_root_number(bad))
            .product::<Option<i32>>()
            .map(|finite| -finite)
    }

    /// Rohrlich's formulas.
    fn local_root_number(&self, bad: &BadPrime) -> Option<i32> {
        if bad.reduction != Reduction::Additive {
            return Some(-bad.reduction.trace() as i32);
        }
        let invariants = self.invariants();
        let symbol = |a: i32| -> i32 { Int::from(a).kronecker(&bad.p) };
        if 3 * u64::from(invariants.c4.valuation(&bad.p)) < u64::from(bad.discriminant_exponent) {
            // A ramified twist of a Tate curve by −c₆: the sign is the Hilbert symbol (−1, −c₆).
            return Some(if bad.p == 2 {
                invariants.c6.remove(&bad.p).1.residue(4) as i32 - 2
            } else {
                symbol(-1)
            });
        }
        (bad.p > 3).then(|| match bad.discriminant_exponent {
            4 | 8 => symbol(-3),
            3 | 9 => symbol(-2),
            _ => symbol(-1),
        })
    }
}

impl Series<'_> {
    /// With A(t) = Σ a_n/n·e^(−2πnt/√N), the sum A(t) + w·A(1/t) does not depend on t.
    /// One of the two signs is proved to break that.
    pub(super) fn root_number(&self, conductor: u64) -> Result<i32> {
        let rate: f64 = TAU / (conductor as f64).sqrt();
        for (t, tolerance) in [(1.125, 1e-4), (1.25, 1e-7), (1.5, 1e-10)] {
            let slow: Ball = self.sum(Decay(rate / t), tolerance)?;
            let centre: Ball = self.sum(Decay(rate), tolerance)?;
            let fast: Ball = self.sum(Decay(rate * t), tolerance)?;
            match ((fast + slow - centre - centre).excludes_zero(), (fast - slow).excludes_zero()) {
                (false, true) => return Ok(1),
                (true, false) => return Ok(-1),
                _ => {}
            }
        }
        Err(Error::unproved(format!(
            "the functional equation at conductor {conductor} did not give a root number"
        )))
    }
}
