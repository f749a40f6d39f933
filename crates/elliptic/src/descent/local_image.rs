//! The image of E(Q_v)/2E(Q_v) under the descent map, from a search for points.
//!
//! Its dimension is known beforehand, so the search knows when it has found everything.

use super::cubic_field::CubicField;
use super::form::{Roots, is_primitive};
use super::local_map::LocalMap;
use crate::arith::Int;
use crate::arith::padic::Place;
use crate::arith::span::{Bits, Span};
use crate::error::{Error, Result};

const SEARCH_LIMIT: usize = 20_000;

/// The condition that one place puts on the Selmer group.
pub(super) struct LocalCondition {
    map: LocalMap,
    image: Span,
}

impl LocalCondition {
    /// The field must be totally real.
    pub fn real(field: &CubicField) -> Result<Self> {
        Self::search(field, &Place::Real, LocalMap::Real(field.form.coefficients), 1)
    }

    /// `rank` is the dimension of E(Q_p)[2].
    pub fn at_prime(field: &CubicField, p: u64, roots: &Roots, rank: usize) -> Result<Self> {
        Self::search(
            field,
            &Place::Prime(p.into()),
            LocalMap::at_prime(&field.form, p, roots),
            rank + usize::from(p == 2),
        )
    }

    fn search(field: &CubicField, place: &Place, map: LocalMap, dimension: usize) -> Result<Self> {
        let class_at = |x: &Int, z: &Int| -> u64 {
            let (u, v): (Int, Int) = field.variables_at(x, z);
            map.class(&u, &v, &field.form_value(&u, &v))
        };
        let origin: u64 = class_at(&Int::ONE, &Int::ZERO);
        let mut image: Span = Span::default();
        for (x, z) in abscissas(field, place).take(SEARCH_LIMIT) {
            if image.dimension() == dimension {
                return Ok(Self { map, image });
            }
            if place.is_nonzero_square(&field.ordinate_squared(&x, &z)) {
                image.insert(Bits::at(0, class_at(&x, &z) ^ origin));
            }
        }
        Err(Error::unproved(format!("the 2-descent found too few local points at {place:?}")))
    }

    /// Equal for two elements exactly when their quotient is in the local image.
    pub fn obstruction(&self, x: i64, y: i64, value: i64) -> u64 {
        self.image.reduce(Bits::at(0, self.map.class(&x.into(), &y.into(), &value.into()))).low_word()
    }
}

/// Abscissas x/z to try. The curve's own coordinates reach the formal group and the first
/// components of the special fibre; the form's reach the middle component and the real oval.
fn abscissas<'a>(field: &'a CubicField, place: &'a Place) -> impl Iterator<Item = (Int, Int)> + 'a {
    let node: Option<(Int, &Int)> = match place {
        Place::Prime(p) if *p != 2 => Some((field.node(p), p)),
        _ => None,
    };
    let on_curve = (0i64..).map(move |index| {
        let k: i64 = index / 2;
        match (&node, index % 2) {
            (Some((node, p)), 0) => (node + *p * k, Int::ONE),
            (None, 0) => (Int::from(4 * (k / 2) + 1), Int::from(4 << (2 * (k % 2)))),
            _ => (k.into(), Int::ONE),
        }
    });
    let on_form = field.form.small_pairs(i64::MAX).filter(is_primitive).map(|(u, v)| field.abscissa_at(u, v));
    on_curve.zip(on_form).flat_map(|(first, second)| [first, second])
}
