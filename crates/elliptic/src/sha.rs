//! The analytic order of Sha of quadratic twists: L(E_d, 1)·#tors²/(Ω·∏c_p) on the minimal model.

use crate::arith::Int;
use crate::arith::factor::{factor_word, squarefree_part};
use crate::arith::modular::kronecker;
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::parallel;
use crate::tate::Reduction;
use crate::twist::{non_zero, primes_of};
use crate::twist_values::{Method, TwistValues};
use rug::Rational;

/// An odd squarefree number above 3·5·7 has a prime above 7. Additive reduction of type I₀* there
/// leaves the twist no torsion but E(Q)[2].
const NO_EXTRA_TORSION_ABOVE: u64 = 105;

/// Sha for the twists of one curve. It keeps its tables between calls.
#[derive(Debug)]
pub struct TwistSha {
    values: TwistValues,
    /// The curve is the twist of the base curve by this squarefree number.
    offset: Int,
    two_torsion_order: u32,
}

impl TwistSha {
    pub fn new(curve: &Curve) -> Result<Self> {
        let (base, discriminant): (Curve, Int) = curve.minimal_twist()?;
        let offset: Int = if discriminant.residue(4) == 0 { discriminant / 4 } else { discriminant };
        Ok(Self { two_torsion_order: base.two_torsion_order(), values: TwistValues::new(base), offset })
    }

    /// The memory that its tables hold.
    pub fn bytes(&self) -> usize {
        self.values.bytes()
    }

    /// Frees the series' coefficients, and keeps the symbols.
    pub fn shrink(&mut self) {
        self.values.forget_coefficients();
    }

    /// Refuses at once a bound on odd d prime to N whose largest twists would be past a limit.
    pub fn check_bound(&self, bound: u64) -> Result<()> {
        let ramified: Int =
            if self.offset.residue(4) == 1 { self.offset.abs() } else { self.offset.abs() * 4 };
        let is_plain: bool = ramified.gcd(&(self.values.base().conductor() * 2)) == 1;
        self.values.check_size((ramified * Int::from(bound)).to_u64().unwrap_or(u64::MAX), is_plain)
    }

    /// The fundamental discriminant that twists the base curve to the curve's twist by `d`.
    fn discriminant(&self, d: i64) -> Result<i64> {
        let part: Int = squarefree_part(non_zero(d)?).into();
        let product: Int = &part * &self.offset / part.gcd(&self.offset).pow(2);
        let discriminant: Int = if product.residue(4) == 1 { product } else { product * 4 };
        discriminant.to_i64().ok_or_else(|| {
            Error::past_limit(
                "the twist's discriminant",
                discriminant.abs(),
                crate::limits::CYCLE_SUM_DISCRIMINANT,
            )
        })
    }

    /// The order for each non-zero d, or `None` where L(E_d, 1) = 0. It does not depend on `method`,
    /// which overrides the choice by cost.
    pub fn orders(&mut self, twists: &[i64], method: Option<Method>) -> Result<Vec<Option<i64>>> {
        let discriminants: Vec<i64> = in_chunks(twists.len(), |index| self.discriminant(twists[index]))?;
        let values: Vec<Rational> = self.values.values(&discriminants, method)?;
        in_chunks(twists.len(), |index| self.order(discriminants[index], &values[index]))
    }

    /// `value` is √|D|·L/ω, and the twist's Ω is components·u·ω/√|D|.
    fn order(&self, discriminant: i64, value: &Rational) -> Result<Option<i64>> {
        if *value == 0 {
            return Ok(None);
        }
        let base: &Curve = self.values.base();
        let factor: Rational = match self.plain_tamagawa_product(discriminant) {
            Some(tamagawa) => {
                (self.two_torsion_order.pow(2), tamagawa * u128::from(base.real_components())).into()
            }
            None => {
                let (twist, scale): (Curve, Rational) =
                    base.scaled_twist(&discriminant.into(), primes_of(discriminant)?)?;
                twist.torsion().order.pow(2)
                    / (scale * base.real_components() * &*twist.tamagawa_product().to_rug())
            }
        };
        let sha: Rational = factor * value;
        let order: Option<i64> = sha.numer().to_i64().filter(|order| *order > 0 && sha.is_integer());
        order.map(Some).ok_or_else(|| {
            Error::unproved(format!(
                "the analytic Sha at discriminant {discriminant} is {sha}, not a positive integer"
            ))
        })
    }

    /// Without Tate's algorithm, where the twisted model is minimal as it stands and has no extra torsion.
    fn plain_tamagawa_product(&self, discriminant: i64) -> Option<u128> {
        let (base, size): (&Curve, u64) = (self.values.base(), discriminant.unsigned_abs());
        if size.is_multiple_of(2) || size <= NO_EXTRA_TORSION_ABOVE {
            return None;
        }
        let mut product: u128 = 1;
        for bad in base.bad_primes() {
            let reduction: Reduction =
                match bad.reduction.trace() * i64::from(kronecker(discriminant, bad.p.to_u64()?)) {
                    1 => Reduction::Split,
                    -1 => Reduction::NonSplit,
                    _ => return None,
                };
            product = product
                .checked_mul(reduction.multiplicative_tamagawa_number(bad.discriminant_exponent).into())?;
        }
        let frobenius = base.frobenius();
        factor_word(size).into_iter().try_fold(product, |product, (p, _)| {
            product.checked_mul(u128::from(1 + frobenius.points_of_order_two(p)))
        })
    }
}

/// `work` on each index below `count`, for work of about a microsecond.
fn in_chunks<T: Send>(count: usize, work: impl Fn(usize) -> Result<T> + Sync) -> Result<Vec<T>> {
    const CHUNK: usize = 512;
    let chunk = |chunk: usize| -> Result<Vec<T>> {
        (chunk * CHUNK..count.min((chunk + 1) * CHUNK)).map(&work).collect()
    };
    let chunks: Vec<Vec<T>> =
        parallel::map(count.div_ceil(CHUNK), 500 * CHUNK as u64, chunk).into_iter().collect::<Result<_>>()?;
    Ok(chunks.into_iter().flatten().collect())
}
