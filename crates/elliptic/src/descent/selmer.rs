//! The 2-Selmer group of a curve with no rational point of order 2 (Schaefer and Stoll, *How to
//! do a p-descent on an elliptic curve*).
//!
//! Let S hold 2, the primes with even Tamagawa number, and enough others to generate the class
//! group of the cubic field. The Selmer group then lies in the S-units of square norm modulo
//! squares, whose dimension Dirichlet's theorem gives. S-smooth values of the field's form supply
//! such units until that many are proved independent, and the local conditions cut out the group.

use super::class_group::{Lattice, is_generated_below, minkowski_bound};
use super::cubic_field::CubicField;
use super::form::{Form, Root, Roots, is_primitive};
use super::local_image::LocalCondition;
use super::local_map::WIDTH;
use crate::arith::modular::{OddDivisor, jacobi};
use crate::arith::primes::small_primes;
use crate::arith::span::{Bits, Span};
use crate::curve::Semistable;
use crate::error::{Error, Result, abbreviate};
use crate::{limits, monitor};

/// Quadratic characters that tell Selmer elements apart. They fill the last columns.
const CHARACTERS: usize = 48;
const CONDITION_COLUMNS: usize = Bits::LENGTH - CHARACTERS;
const LARGEST_BASE_BOUND: u64 = 1800;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CubicDescent {
    pub selmer_rank: u32,
    /// A binary cubic form whose ring is the maximal order of the 2-division field.
    pub form: [i64; 4],
    pub field_discriminant: i64,
    /// Every prime ideal up to this norm was accounted for.
    pub minkowski_bound: u64,
}

impl Semistable<'_> {
    /// Fails on a curve with a rational point of order 2.
    pub fn cubic_descent(self) -> Result<CubicDescent> {
        if self.two_torsion_order() != 1 {
            return Err(Error::invalid(
                format!("the curve {} has a rational point of order 2", abbreviate(self.equation())),
                "The 2-Selmer rank is computed for semistable curves without rational 2-torsion.",
            ));
        }
        self.conductor_within(limits::DESCENT_CONDUCTOR, "a 2-descent")?;
        let field: CubicField = CubicField::new(self)?;
        let even_tamagawa = self.bad_primes().iter().filter(|bad| bad.tamagawa_number % 2 == 0 && bad.p != 2);
        let special: Vec<u64> =
            std::iter::once(2).chain(even_tamagawa.filter_map(|bad| bad.p.to_u64())).collect();
        let first_bound: u64 = (field.discriminant.unsigned_abs() as f64).powf(0.2) as u64 * 2 + 12;
        let bounds = std::iter::successors(Some(first_bound), |bound| {
            (*bound < LARGEST_BASE_BOUND).then(|| (2 * bound).min(LARGEST_BASE_BOUND))
        });
        for bound in bounds.filter(|bound| is_generated_below(&field, *bound)) {
            if let Some(selmer_rank) = FactorBase::new(&field, bound, &special)?.selmer_rank() {
                return Ok(CubicDescent {
                    selmer_rank,
                    form: field.form.coefficients,
                    field_discriminant: field.discriminant,
                    minkowski_bound: minkowski_bound(field.discriminant),
                });
            }
        }
        Err(Error::limit(format!(
            "the 2-descent on {} found too few units within its limit",
            abbreviate(self.equation())
        )))
    }
}

/// An odd prime of S that divides some value of the form.
struct BasePrime {
    divisor: OddDivisor,
    /// For each root, the columns that an odd power of its ideal sets. They are all clear exactly
    /// when every valuation above p is even: the local condition where the Tamagawa number is odd.
    parities: smallvec::SmallVec<[(Root, u64); 3]>,
    column: usize,
}

struct FactorBase<'a> {
    form: &'a Form,
    bound: u64,
    primes: Vec<BasePrime>,
    conditions: Vec<(LocalCondition, usize)>,
    /// Of the S-units of square norm, modulo squares.
    dimension: usize,
    /// Ideals above the primes of S past the bound.
    large_ideals: Vec<(Root, u64)>,
}

/// A coprime pair whose value has no prime outside S, and the conditions it violates.
struct Relation {
    x: i64,
    y: i64,
    value: i64,
    obstructions: Bits,
}

impl<'a> FactorBase<'a> {
    /// `special` are the primes whose local image must be searched for.
    fn new(field: &'a CubicField, bound: u64, special: &[u64]) -> Result<Self> {
        let form: &Form = &field.form;
        let real: bool = field.discriminant > 0;
        let mut base: Self = Self {
            form,
            bound,
            primes: Vec::with_capacity(16),
            conditions: Vec::new(),
            dimension: 1 + usize::from(real),
            large_ideals: Vec::new(),
        };
        let mut column: usize = 0;
        if real {
            base.conditions.push((LocalCondition::real(field)?, column));
            column += WIDTH;
        }
        for &p in
            small_primes().iter().take_while(|p| **p <= bound).chain(special.iter().filter(|p| **p > bound))
        {
            let roots: Roots = form.roots(p);
            let repeated =
                |root: &Root| -> bool { field.discriminant % p as i64 == 0 && form.slope_at(*root, p) == 0 };
            // The number of primes above p, less one, and the columns of each root.
            let (rank, columns): (usize, [u64; 3]) = match &roots[..] {
                [_, _, _] => (2, [1, 2, 3]),
                [first, second] => (1, [repeated(first).into(), repeated(second).into(), 0]),
                [only] if !repeated(only) => (1, [1, 0, 0]),
                _ => (0, [0; 3]),
            };
            base.dimension += rank;
            let searched: bool = special.contains(&p);
            if p != 2 && !roots.is_empty() {
                let parities = roots.iter().copied().zip(if searched { [0; 3] } else { columns }).collect();
                base.primes.push(BasePrime { divisor: OddDivisor::new(p), parities, column });
            }
            if searched {
                base.conditions.push((LocalCondition::at_prime(field, p, &roots, rank)?, column));
                base.large_ideals.extend(roots.iter().filter(|_| p > bound).map(|root| (*root, p)));
            }
            column += if searched { WIDTH } else { rank };
        }
        if column > CONDITION_COLUMNS {
            return Err(Error::past_limit(
                "the number of local conditions in a 2-descent",
                column,
                CONDITION_COLUMNS,
            ));
        }
        Ok(base)
    }

    #[inline]
    fn relation(&self, (x, y): (i64, i64)) -> Option<Relation> {
        let value: i64 = self.form.value(x, y)?;
        let odd_part: u64 = value.unsigned_abs() >> value.trailing_zeros();
        let mut rest: u64 = odd_part;
        self.primes.iter().for_each(|prime| _ = prime.divisor.remove_from(&mut rest));
        if rest != 1 || !is_primitive(&(x, y)) {
            return None;
        }
        let mut obstructions: Bits = Bits::default();
        rest = odd_part;
        for prime in self.primes.iter().filter(|prime| prime.divisor.remove_from(&mut rest) % 2 == 1) {
            let p: u64 = prime.divisor.value;
            let (x, y): (u64, u64) = (x.rem_euclid(p as i64) as u64, y.rem_euclid(p as i64) as u64);
            let (_, columns) = prime
                .parities
                .iter()
                .find(|(root, _)| root.linear_form(x, y, p) == 0)
                .expect("p divides the value");
            obstructions.toggle(prime.column, *columns);
        }
        for (condition, column) in &self.conditions {
            obstructions.toggle(*column, condition.obstruction(x, y, value));
        }
        Some(Relation { x, y, value, obstructions })
    }

    fn relations(&self) -> impl Iterator<Item = Relation> {
        let shells: i64 = 4 * self.bound as i64;
        let polled = |index: usize| {
            if index % 1024 == 1023 {
                monitor::checkpoint();
            }
        };
        let smooth = move |(index, pair): (usize, (i64, i64))| {
            polled(index);
            self.relation(pair)
        };
        let above_large_primes = self.large_ideals.iter().flat_map(move |(root, p)| {
            Lattice::new(self.form, *root, *p).points(shells / 4).enumerate().filter_map(smooth).take(2)
        });
        let box_size: usize = (shells * shells) as usize;
        above_large_primes.chain(self.form.small_pairs(shells).take(box_size).enumerate().filter_map(smooth))
    }

    /// `None` if too few independent units turn up.
    fn selmer_rank(&self) -> Option<u32> {
        const SPARE_RELATIONS: usize = 12;
        let mut relations = self.relations();
        // Dividing by one fixed element cancels the ideal that all of them share.
        let fixed: Relation = relations.next()?;
        let mut span: Span = Span::default();
        let mut seen: Vec<Relation> = Vec::new();
        // Where the Selmer group is 0 the conditions alone prove the units independent.
        for relation in relations.by_ref().take(2 * self.dimension + SPARE_RELATIONS) {
            span.insert(relation.obstructions ^ fixed.obstructions);
            if span.dimension() == self.dimension {
                return Some(0);
            }
            seen.push(relation);
        }
        let characters: Vec<(Root, u64)> = self.characters();
        let with_characters = |relation: &Relation| -> Bits {
            let symbols = characters.iter().map(|(root, q)| {
                let [x, y, value] =
                    [relation.x, relation.y, relation.value].map(|n| n.rem_euclid(*q as i64) as u64);
                u64::from(jacobi(root.linear_form(x, y, *q) * value, *q) < 0)
            });
            relation.obstructions
                ^ Bits::at(CONDITION_COLUMNS, symbols.fold(0, |bits, symbol| bits << 1 | symbol))
        };
        let fixed: Bits = with_characters(&fixed);
        span = Span::default();
        seen.into_iter().chain(relations).find_map(|relation| {
            span.insert(with_characters(&relation) ^ fixed);
            (span.dimension() == self.dimension)
                .then(|| (self.dimension - span.rank_below(CONDITION_COLUMNS)) as u32)
        })
    }

    /// Primes of degree 1 outside S, at which every S-unit has a quadratic character.
    fn characters(&self) -> Vec<(Root, u64)> {
        let outside = small_primes()
            .iter()
            .filter(|q| **q > self.bound && self.large_ideals.iter().all(|(_, p)| p != *q));
        outside.filter_map(|q| Some((*self.form.roots(*q).first()?, *q))).take(CHARACTERS).collect()
    }
}
