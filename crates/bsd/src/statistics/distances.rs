//! Distances to a normal distribution, in closed form: nothing is sampled.

use super::{Sample, normal};

impl Sample {
    /// Kolmogorov–Smirnov: the largest gap between the two CDFs. `deviation` is positive.
    pub fn ks_distance(&self, mean: f64, deviation: f64) -> f64 {
        let size: f64 = self.size() as f64;
        let gap = |(index, value): (usize, f64)| -> f64 {
            let above_step: f64 = normal::cdf((value - mean) / deviation) - index as f64 / size;
            above_step.max(1.0 / size - above_step)
        };
        self.values().enumerate().map(gap).fold(0.0, f64::max)
    }

    /// Wasserstein: the area between the two CDFs. `deviation` is positive.
    pub fn wasserstein_distance(&self, mean: f64, deviation: f64) -> f64 {
        // A point with the normal CDF and its integral there.
        let at = |x: f64| -> (f64, f64, f64) { (x, normal::cdf(x), normal::cdf_integral(x)) };
        let mut points = self.values().map(|value| at((value - mean) / deviation));
        let mut left: (f64, f64, f64) = points.next().expect("a sample is not empty");
        let mut area: f64 = left.2;
        for (index, right) in points.enumerate() {
            let level: f64 = (index + 1) as f64 / self.size() as f64;
            let between =
                |a: (f64, f64, f64), b: (f64, f64, f64)| -> f64 { (b.2 - a.2 - level * (b.0 - a.0)).abs() };
            area += if left.1 < level && level < right.1 {
                let crossing: (f64, f64, f64) = at(normal::quantile(level));
                between(left, crossing) + between(crossing, right)
            } else {
                between(left, right)
            };
            left = right;
        }
        deviation * (area + normal::cdf_integral(-left.0))
    }
}
