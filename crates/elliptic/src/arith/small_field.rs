//! Tables for the primes that every curve meets, built on first use.
//!
//! With ab ≠ 0, x = (b/a)·t turns x³ + ax + b into (b/a)³·(t³ + st + s), where s = a³/b².
//! So one entry for each s serves every cubic modulo p.

use super::modular::Modulus;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI8, Ordering::Relaxed};

/// Primes from 5 up to this have tables. Below it, |a_p| ≤ 127.
pub const TABLE_BOUND: u64 = 4096;

const UNKNOWN: i8 = i8::MIN;

pub(crate) struct SmallField {
    pub modulus: Modulus,
    inverses: Vec<u16>,
    /// The Legendre symbol, over two periods so that a shifted period is one slice.
    characters: Vec<i8>,
    /// At u, the sum of χ(t + 1) over the t with t³/(t + 1) = u.
    weights: Vec<i8>,
    /// At s, a_p of y² = t³ + st + s.
    traces: Vec<AtomicI8>,
    /// At s, the roots of t³ + st + s, padded with 0, which is never one.
    roots: OnceLock<Vec<[u16; 3]>>,
}

/// The Legendre symbol of each residue, for an odd prime small enough to have tables.
pub fn legendre_table(p: u64) -> Option<&'static [i8]> {
    if p == 3 { Some(&[0, 1, -1]) } else { SmallField::get(p).map(|field| &field.characters[..p as usize]) }
}

impl SmallField {
    /// The tables of a prime, if it has them.
    #[inline]
    pub fn get(p: u64) -> Option<&'static Self> {
        static FIELDS: [OnceLock<Box<SmallField>>; TABLE_BOUND as usize / 2] =
            [const { OnceLock::new() }; TABLE_BOUND as usize / 2];
        (5..TABLE_BOUND)
            .contains(&p)
            .then(|| &**FIELDS[p as usize / 2].get_or_init(|| Box::new(Self::new(p))))
    }

    fn new(p: u64) -> Self {
        let (modulus, size): (Modulus, usize) = (Modulus::new(p), p as usize);
        let mut inverses: Vec<u16> = vec![1; size];
        for x in 2..p as u32 {
            let (quotient, remainder): (u32, u32) = (p as u32 / x, p as u32 % x);
            inverses[x as usize] =
                modulus.reduce((p - u64::from(quotient)) * u64::from(inverses[remainder as usize])) as u16;
        }
        let mut characters: Vec<i8> = vec![-1; size];
        (0..=p / 2).for_each(|x| characters[modulus.reduce(x * x) as usize] = i8::from(x != 0));
        characters.extend_from_within(..);
        let traces: Vec<AtomicI8> = (0..p).map(|_| AtomicI8::new(UNKNOWN)).collect();
        let mut field: Self =
            Self { modulus, inverses, characters, weights: vec![0; size], traces, roots: OnceLock::new() };
        for t in 0..p - 1 {
            let u: usize = field.cube_over_successor(t);
            field.weights[u] += field.characters[t as usize + 1];
        }
        field
    }

    #[inline]
    pub fn inverse(&self, x: u64) -> u64 {
        self.inverses[x as usize].into()
    }

    #[inline]
    pub fn character(&self, x: u64) -> i64 {
        self.characters[x as usize].into()
    }

    fn cube_over_successor(&self, t: u64) -> usize {
        self.modulus.reduce(t * t * t * self.inverse(t + 1)) as usize
    }

    /// a³/b². Five factors below 2¹² fit a word.
    #[inline]
    fn parameter(&self, a: u64, b: u64) -> usize {
        let ratio: u64 = a.wrapping_mul(self.inverse(b));
        self.modulus.reduce(ratio.wrapping_mul(ratio).wrapping_mul(a)) as usize
    }

    /// −Σ χ(x³ + ax + b), for residues a and b.
    #[inline]
    pub fn trace(&self, a: u64, b: u64) -> i64 {
        if a == 0 || b == 0 {
            return self.trace_by_counting(a, b);
        }
        let s: usize = self.parameter(a, b);
        let known: i8 = self.traces[s].load(Relaxed);
        let trace: i8 = if known == UNKNOWN { self.fill_trace(s) } else { known };
        i64::from(trace) * self.character(a) * self.character(b)
    }

    /// χ(t³ + st + s) = χ(t + 1)·χ(s + t³/(t + 1)), so the sum over t is a dot product.
    #[cold]
    fn fill_trace(&self, s: usize) -> i8 {
        let products = self
            .weights
            .iter()
            .zip(&self.characters[s..])
            .map(|(w, c)| i16::from(*w).wrapping_mul(i16::from(*c)));
        let sum: i64 = products.fold(0, i16::wrapping_add).into();
        let trace: i8 = (-sum - self.character(self.modulus.value - 1)) as i8;
        self.traces[s].store(trace, Relaxed);
        trace
    }

    #[cold]
    fn trace_by_counting(&self, a: u64, b: u64) -> i64 {
        // j = 0 and j = 1728 are supersingular at half the primes.
        if (a == 0 && self.modulus.value % 3 == 2) || (b == 0 && self.modulus.value % 4 == 3) {
            return 0;
        }
        -(0..self.modulus.value)
            .map(|x| self.character(self.modulus.reduce((x * x + a) * x + b)))
            .sum::<i64>()
    }

    /// The distinct roots of x³ + ax + b, for non-zero residues a and b.
    pub fn cubic_roots(&self, a: u64, b: u64) -> impl Iterator<Item = u64> {
        let roots: &[[u16; 3]] = self.roots.get_or_init(|| {
            let p: u64 = self.modulus.value;
            let mut roots: Vec<[u16; 3]> = vec![[0; 3]; p as usize];
            for t in 1..p - 1 {
                let entry: &mut [u16; 3] = &mut roots[p as usize - self.cube_over_successor(t)];
                *entry = [t as u16, entry[0], entry[1]];
            }
            roots
        });
        let scale: u64 = b * self.inverse(a);
        roots[self.parameter(a, b)]
            .into_iter()
            .take_while(|t| *t != 0)
            .map(move |t| self.modulus.reduce(scale * u64::from(t)))
    }
}
