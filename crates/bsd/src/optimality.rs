//! The condition `optimal`: the one fact that may be taken on trust.

use crate::candidate::Candidate;
use crate::finding::{Outcome, Tested, decided};
use crate::witness::Witness;

/// What the caller knows about the curve's optimality.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OptimalityClaim {
    /// Nothing, so it is computed.
    Absent,
    /// A table or the caller says so, and is taken at its word.
    Stated(bool),
    /// A table says that the curve is one of this many that may be optimal.
    Undecided(i64),
}

impl OptimalityClaim {
    /// From LMFDB's `optimality`: 1 is proved, 0 is not optimal, and n > 1 is one of n candidates.
    pub fn from_column(optimality: i64) -> Self {
        match optimality {
            0 | 1 => Self::Stated(optimality == 1),
            candidates => Self::Undecided(candidates),
        }
    }

    pub fn is_negative(self) -> bool {
        self == Self::Stated(false)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OptimalitySource {
    Table,
    SingleCurve,
    Computed,
}

impl OptimalitySource {
    pub fn name(self) -> &'static str {
        match self {
            Self::Table => "table",
            Self::SingleCurve => "single curve",
            Self::Computed => "computed",
        }
    }
}

/// Of several grounds, gives the one that takes least on trust.
pub(crate) fn optimal(e: &Candidate, claim: OptimalityClaim) -> Tested {
    let open = |reason: String| -> Tested { Ok((Outcome::Unknown, Witness::Remark(reason.into()))) };
    match claim {
        OptimalityClaim::Stated(false) => decided(false, Witness::Remark("stated not to be optimal".into())),
        _ if e.is_alone_in_class() => decided(true, Witness::Optimal(OptimalitySource::SingleCurve)),
        OptimalityClaim::Stated(true) => decided(true, Witness::Optimal(OptimalitySource::Table)),
        OptimalityClaim::Undecided(candidates) => open(format!(
            "the table lists it as one of {candidates} candidates; prove_optimality or is_optimal settles it"
        )),
        OptimalityClaim::Absent if !e.model().is_semistable() => {
            open("none is stored, and it is computed for semistable curves only".to_owned())
        }
        OptimalityClaim::Absent => {
            decided(e.is_optimal()?, Witness::NewformLattice(e.newform_lattice()?.clone()))
        }
    }
}
