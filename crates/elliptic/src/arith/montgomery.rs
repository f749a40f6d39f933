//! Residues modulo an odd word, in Montgomery's form.

use super::modular::{self, word_inverse};

/// The residue x, held as x·2⁶⁴ mod n.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Residue(pub u64);

#[derive(Debug, Clone, Copy)]
pub(crate) struct Ring {
    pub modulus: u64,
    pub one: Residue,
    inverse: u64,
    radix_squared: u64,
}

impl Ring {
    pub const ZERO: Residue = Residue(0);

    pub fn new(modulus: u64) -> Self {
        debug_assert!(modulus % 2 == 1 && modulus > 1);
        let one: u64 = modulus.wrapping_neg() % modulus;
        Self {
            modulus,
            one: Residue(one),
            inverse: word_inverse(modulus),
            radix_squared: modular::mul_mod(one, one, modulus),
        }
    }

    #[inline]
    pub fn element(&self, x: u64) -> Residue {
        self.mul(Residue(x), Residue(self.radix_squared))
    }

    #[inline]
    pub fn value(&self, x: Residue) -> u64 {
        self.mul(x, Residue(1)).0
    }

    #[inline(always)]
    pub fn mul(&self, a: Residue, b: Residue) -> Residue {
        let product: u128 = u128::from(a.0).wrapping_mul(u128::from(b.0));
        let multiple: u64 = (product as u64).wrapping_mul(self.inverse);
        let high: u64 = (u128::from(multiple).wrapping_mul(u128::from(self.modulus)) >> 64) as u64;
        self.sub(Residue((product >> 64) as u64), Residue(high))
    }

    #[inline(always)]
    pub fn square(&self, a: Residue) -> Residue {
        self.mul(a, a)
    }

    #[inline(always)]
    pub fn sub(&self, a: Residue, b: Residue) -> Residue {
        let (difference, borrowed): (u64, bool) = a.0.overflowing_sub(b.0);
        let wrapped: u64 = difference.wrapping_add(self.modulus);
        Residue(std::hint::select_unpredictable(borrowed, wrapped, difference))
    }

    #[inline(always)]
    pub fn add(&self, a: Residue, b: Residue) -> Residue {
        self.sub(a, Residue(self.modulus.wrapping_sub(b.0)))
    }

    #[inline(always)]
    pub fn neg(&self, a: Residue) -> Residue {
        self.sub(Self::ZERO, a)
    }

    #[inline(always)]
    pub fn twice(&self, a: Residue) -> Residue {
        self.add(a, a)
    }

    pub fn pow(&self, mut base: Residue, mut exponent: u64) -> Residue {
        let mut power: Residue = self.one;
        while exponent != 0 {
            let product: Residue = self.mul(power, base);
            power = std::hint::select_unpredictable(exponent & 1 == 1, product, power);
            base = self.square(base);
            exponent >>= 1;
        }
        power
    }

    /// The modulus must be prime, and `a` not 0.
    pub fn invert(&self, a: Residue) -> Residue {
        self.pow(a, self.modulus - 2)
    }

    /// The Jacobi symbol. The radix 2⁶⁴ is a square, so the stored form will do.
    pub fn character(&self, a: Residue) -> i32 {
        modular::jacobi(a.0, self.modulus)
    }

    /// A square root modulo a prime, by Tonelli and Shanks.
    pub fn sqrt(&self, a: Residue) -> Option<Residue> {
        if self.character(a) != 1 {
            return (a == Self::ZERO).then_some(a);
        }
        let mut twos: u32 = (self.modulus - 1).trailing_zeros();
        let odd: u64 = self.modulus >> twos;
        let half_power: Residue = self.pow(a, odd / 2);
        let mut root: Residue = self.mul(a, half_power);
        let mut error: Residue = self.mul(root, half_power);
        if error == self.one {
            return Some(root);
        }
        let non_square: Residue = (2..).map(Residue).find(|z| self.character(*z) == -1)?;
        let mut generator: Residue = self.pow(non_square, odd);
        while error != self.one {
            let powers = std::iter::successors(Some(error), |e| Some(self.square(*e)));
            let order: u32 = powers.take_while(|e| *e != self.one).count() as u32;
            let fix: Residue = self.pow(generator, 1 << (twos - order - 1));
            (twos, generator) = (order, self.square(fix));
            (root, error) = (self.mul(root, fix), self.mul(error, generator));
        }
        Some(root)
    }
}
