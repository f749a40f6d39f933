//! Histograms and kernel density estimates.

use super::{CHUNK, Sample, normal};
use elliptic::{monitor, parallel};

/// The most bins, points of a density, or steps of a convergence table.
pub const GRID_LIMIT: usize = 10_000;

/// Past this many bandwidths the Gaussian kernel is below 10⁻¹⁵ of its peak.
const KERNEL_REACH: f64 = 8.5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bin {
    pub lower: f64,
    pub upper: f64,
    pub count: usize,
    pub density: f64,
}

impl Sample {
    /// Equal bins over a range that holds every value. Each includes its lower end, and the last
    /// its upper end too.
    pub fn histogram(&self, (low, high): (f64, f64), bins: usize) -> Vec<Bin> {
        let edge = |index: usize| -> f64 {
            if index == bins { high } else { low + (high - low) / bins as f64 * index as f64 }
        };
        let below = |index: usize| -> usize {
            if index == bins { self.size() } else { self.0.partition_point(|value| *value < edge(index)) }
        };
        let bin = |index: usize| -> Bin {
            let count: usize = below(index + 1) - below(index);
            Bin {
                lower: edge(index),
                upper: edge(index + 1),
                count,
                density: count as f64 * bins as f64 / (self.size() as f64 * (high - low)),
            }
        };
        (0..bins).map(bin).collect()
    }

    /// The values' own range, or one of width 1 around them if they are all equal.
    pub fn histogram_range(&self) -> (f64, f64) {
        let (low, high): (f64, f64) = self.range();
        if low < high { (low, high) } else { (low - 0.5, high + 0.5) }
    }

    /// Scott's rule. `None` unless two values differ.
    pub fn bandwidth(&self) -> Option<f64> {
        let deviation: f64 = self
            .standard_deviation()
            .filter(|deviation| *deviation > 0.0 && self.range().0 < self.range().1)?;
        Some(deviation * (self.size() as f64).powf(-0.2))
    }

    /// The Gaussian kernel estimate at evenly spaced points, the range's ends among them.
    pub fn kernel_density(&self, (low, high): (f64, f64), points: usize, bandwidth: f64) -> Vec<(f64, f64)> {
        parallel::map(points, self.size() as u64, |index| {
            let x: f64 = low + (high - low) * index as f64 / (points - 1).max(1) as f64;
            let position =
                |offset: f64| -> usize { self.0.partition_point(|value| *value < x + offset * bandwidth) };
            let near = self.0[position(-KERNEL_REACH)..position(KERNEL_REACH)]
                .chunks(CHUNK)
                .inspect(|_| monitor::checkpoint())
                .flatten();
            (
                x,
                near.map(|value| normal::density((x - value) / bandwidth)).sum::<f64>()
                    / (bandwidth * self.size() as f64)
                    + 0.0,
            )
        })
    }
}
