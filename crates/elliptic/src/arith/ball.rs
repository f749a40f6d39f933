//! Real numbers known to lie within a proved distance of a double.
//!
//! Relies on IEEE 754 alone: + − × ÷ and √ are correctly rounded. No libm function is trusted.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// The relative error of one rounding to nearest.
pub(crate) const ROUNDOFF: f64 = f64::EPSILON / 2.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ball {
    pub mid: f64,
    pub radius: f64,
}

impl Ball {
    pub const fn exact(value: f64) -> Self {
        Self { mid: value, radius: 0.0 }
    }

    /// `mid` is one rounding away from a value within `radius` of the truth. The padding covers
    /// that rounding, those made in computing `radius`, and underflow.
    pub(crate) fn rounded(mid: f64, radius: f64) -> Self {
        let padded: f64 = (radius + mid.abs() * ROUNDOFF) * (1.0 + 32.0 * ROUNDOFF);
        Self { mid, radius: padded + f64::MIN_POSITIVE }
    }

    pub(crate) fn integer(n: u64) -> Self {
        Self::rounded(n as f64, 0.0)
    }

    /// The ball must hold positive numbers only.
    pub(crate) fn sqrt(self) -> Self {
        let root: f64 = self.mid.sqrt();
        Self::rounded(root, self.radius / root)
    }

    pub fn excludes_zero(self) -> bool {
        self.mid.abs() > self.radius
    }

    /// The integer in the ball, if the ball holds one and is too narrow to hold two.
    pub(crate) fn unique_integer(self) -> Option<i64> {
        let nearest: f64 = self.mid.round();
        let isolated: bool = self.radius < 0.5 && nearest.abs() < 2f64.powi(52);
        (isolated && (self.mid - nearest).abs() <= self.radius).then_some(nearest as i64)
    }
}

impl Neg for Ball {
    type Output = Self;
    fn neg(self) -> Self {
        Self { mid: -self.mid, radius: self.radius }
    }
}

impl Add for Ball {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::rounded(self.mid + other.mid, self.radius + other.radius)
    }
}

impl Sub for Ball {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Ball {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let radius: f64 = self.mid.abs() * other.radius + self.radius * (other.mid.abs() + other.radius);
        Self::rounded(self.mid * other.mid, radius)
    }
}

impl Div for Ball {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let quotient: f64 = self.mid / other.mid;
        // A divisor that may be 0 gives an infinite radius.
        let least_divisor: f64 = (other.mid.abs() - other.radius).max(0.0);
        Self::rounded(quotient, (self.radius + quotient.abs() * other.radius) / least_divisor)
    }
}
