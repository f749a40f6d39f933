//! The projective line modulo a squarefree N.
//!
//! A point (u : v) lies over the cusp named by the set of primes that divide u. With Q the product
//! of the other primes, the cusp's width, the point is told by v/u modulo Q.

use crate::arith::modular::{self, Modulus};
use crate::monitor;

/// A set of the primes of N, as bits.
pub(crate) type Cusp = u8;

/// The points over one cusp.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Chart {
    pub offset: usize,
    pub width: Modulus,
    /// 1 modulo the cusp's primes, and 0 modulo the width.
    pub idempotent: u64,
}

#[derive(Debug)]
pub(crate) struct ProjectiveLine {
    pub level: Modulus,
    pub primes: Vec<u64>,
    pub charts: Vec<Chart>,
    /// For each residue, the primes that divide it.
    pub cusps: Vec<Cusp>,
    /// For each residue, its inverse modulo the primes that do not divide it, and 0 modulo the others.
    pub inverses: Vec<u32>,
}

impl ProjectiveLine {
    /// There are at most eight primes, and their product is below 2³².
    pub fn new(primes: Vec<u64>) -> Self {
        let level: Modulus = Modulus::new(primes.iter().product());
        let mut offset: usize = 0;
        let chart = |cusp: usize| -> Chart {
            let width: u64 =
                primes.iter().enumerate().filter(|(bit, _)| cusp >> bit & 1 == 0).map(|(_, p)| p).product();
            offset += width as usize;
            Chart {
                offset: offset - width as usize,
                width: Modulus::new(width),
                idempotent: width * modular::inverse(width, level.value / width),
            }
        };
        let charts: Vec<Chart> = (0..1 << primes.len()).map(chart).collect();
        let mut cusps: Vec<Cusp> = vec![0; level.value as usize];
        let mut inverses: Vec<u32> = vec![0; level.value as usize];
        for (bit, &p) in primes.iter().enumerate() {
            monitor::checkpoint();
            // The idempotent of p times the inverse of each x, from that of p mod x.
            let mut shares: Vec<u64> = vec![0, charts[1 << bit].idempotent];
            (2..p).for_each(|x| shares.push(level.reduce((p - p / x) * shares[(p % x) as usize])));
            inverses
                .iter_mut()
                .zip(shares.iter().cycle())
                .for_each(|(inverse, share)| *inverse = level.reduce(u64::from(*inverse) + share) as u32);
            cusps.iter_mut().step_by(p as usize).for_each(|cusp| *cusp |= 1 << bit);
        }
        Self { level, primes, charts, cusps, inverses }
    }

    pub fn len(&self) -> usize {
        self.charts.last().map_or(0, |chart| chart.offset + 1)
    }

    /// `u` and `v` are residues with no prime of N in common.
    #[inline]
    pub fn index(&self, u: u64, v: u64) -> usize {
        let chart: &Chart = &self.charts[usize::from(self.cusps[u as usize])];
        chart.offset + chart.width.reduce(v * u64::from(self.inverses[u as usize])) as usize
    }

    pub fn negate(&self, residue: u64) -> u64 {
        self.level.reduce(self.level.value - residue)
    }

    /// A pair of residues for each point, in the order of [`Self::index`].
    pub fn points(&self) -> impl Iterator<Item = (u64, u64)> {
        self.charts.iter().flat_map(move |chart| {
            let u: u64 = self.level.reduce(self.level.value + 1 - chart.idempotent);
            (0..chart.width.value).map(move |t| {
                if t % (1 << 16) == 0 {
                    monitor::checkpoint();
                }
                (u, self.level.reduce(t * u + chart.idempotent))
            })
        })
    }
}
