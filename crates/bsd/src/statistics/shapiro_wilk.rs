//! The Shapiro–Wilk test, with the approximations of Royston's algorithm AS R94.

use super::{Sample, normal};
use std::f64::consts::{FRAC_1_SQRT_2, PI};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ShapiroWilk {
    pub statistic: f64,
    /// Royston fitted it for up to 5,000 values.
    pub p_value: f64,
}

/// Corrections to the two outermost weights, as polynomials in 1/√n.
const OUTER_CORRECTIONS: [[f64; 6]; 2] = [
    [0.0, 0.221_157, -0.147_981, -2.071_190, 4.434_685, -2.706_056],
    [0.0, 0.042_981, -0.293_762, -1.752_461, 5.682_633, -3.582_633],
];

fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |value, coefficient| value * x + coefficient)
}

impl Sample {
    /// `None` for fewer than three values, or if they are all equal.
    pub fn shapiro_wilk(&self) -> Option<ShapiroWilk> {
        let (size, sum_of_squares): (usize, f64) = (self.size(), self.sum_of_squares());
        if size < 3 || self.range().0 == self.range().1 || sum_of_squares == 0.0 {
            return None;
        }
        let n: f64 = size as f64;
        // The expected order statistic, counted from the top.
        let score = |rank: usize| -> f64 { -normal::quantile((rank as f64 + 0.625) / (n + 0.25)) };
        let lower_half = || self.values().take(size / 2).enumerate();
        let norm_squared: f64 = 2.0 * lower_half().map(|(rank, _)| score(rank).powi(2)).sum::<f64>();
        let corrected = |rank: usize| {
            score(rank) / norm_squared.sqrt() + polynomial(&OUTER_CORRECTIONS[rank], 1.0 / n.sqrt())
        };
        let outer: Vec<f64> = match size {
            3 => vec![FRAC_1_SQRT_2],
            4 | 5 => vec![corrected(0)],
            _ => vec![corrected(0), corrected(1)],
        };
        // The inner weights are scaled so that all the squares add up to 1.
        let inner_scores: f64 =
            norm_squared - 2.0 * (0..outer.len()).map(|rank| score(rank).powi(2)).sum::<f64>();
        let scale: f64 =
            ((1.0 - 2.0 * outer.iter().map(|weight| weight * weight).sum::<f64>()) / inner_scores).sqrt();
        let weight = |rank: usize| -> f64 { outer.get(rank).copied().unwrap_or_else(|| scale * score(rank)) };
        let slope: f64 = lower_half().map(|(rank, low)| weight(rank) * (self.0[size - 1 - rank] - low)).sum();
        let statistic: f64 = (slope * slope / sum_of_squares).min(1.0);
        Some(ShapiroWilk { statistic, p_value: p_value(statistic, size) })
    }
}

fn p_value(statistic: f64, size: usize) -> f64 {
    let (n, log_gap): (f64, f64) = (size as f64, (1.0 - statistic).ln());
    let (transformed, mean, log_deviation): (f64, f64, f64) = match size {
        3 => return (6.0 / PI * statistic.sqrt().asin() - 2.0).clamp(0.0, 1.0),
        4..=11 => (
            -(0.459 * n - 2.273 - log_gap).max(0.0).ln(),
            polynomial(&[0.544, -0.399_78, 0.025_054, -0.000_671_4], n),
            polynomial(&[1.3822, -0.778_57, 0.062_767, -0.002_032_2], n),
        ),
        _ => (
            log_gap,
            polynomial(&[-1.5861, -0.310_82, -0.083_751, 0.003_891_5], n.ln()),
            polynomial(&[-0.4803, -0.082_676, 0.003_030_2], n.ln()),
        ),
    };
    normal::cdf((mean - transformed) / log_deviation.exp())
}
