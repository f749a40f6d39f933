//! The standard normal distribution.

use std::f64::consts::{SQRT_2, TAU};

pub fn density(x: f64) -> f64 {
    (-x * x / 2.0).exp() / TAU.sqrt()
}

pub fn cdf(x: f64) -> f64 {
    libm::erfc(-x / SQRT_2) / 2.0
}

/// The integral of [`cdf`] from −∞ to `x`.
pub fn cdf_integral(x: f64) -> f64 {
    x * cdf(x) + density(x)
}

/// For a probability strictly between 0 and 1.
pub fn quantile(probability: f64) -> f64 {
    -SQRT_2 * statrs::function::erf::erfc_inv(2.0 * probability)
}
