//! Unconditional 2-descent on semistable curves: by a 2-isogeny where there is a rational point of
//! order 2, and in the cubic field where there is none.

mod class_group;
mod cubic_field;
mod dyadic;
mod form;
mod local_image;
mod local_map;
mod selmer;
mod two_isogeny;

pub use selmer::CubicDescent;
pub use two_isogeny::{IsogenyDescent, TwoIsogeny};
