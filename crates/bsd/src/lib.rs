//! The algorithms of Banwait and Huang, *On the identification of elliptic curves that admit
//! infinitely many twists satisfying the Birch–Swinnerton-Dyer conjecture*.
//!
//! A [`Candidate`] that passes [`algorithm1`] becomes [`Accepted`], which [`algorithm2`] takes.

pub mod algorithm1;
pub mod algorithm2;
pub mod audit;
mod candidate;
mod certificate;
pub mod distribution;
mod family;
mod finding;
pub mod funnel;
mod galois;
mod optimality;
pub mod plot;
mod sieve;
pub mod statistics;
mod witness;

pub use algorithm1::{Accepted, Branch, Verdict};
pub use candidate::Candidate;
pub use certificate::certificate;
pub use family::{Family, FamilyKind, Member};
pub use finding::{Finding, Outcome};
pub use galois::GaloisGroup;
pub use optimality::{OptimalityClaim, OptimalitySource};
pub use sieve::{SIEVE_BOUND_LIMIT, TwistSieve, checked_bound};
