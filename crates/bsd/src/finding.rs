//! The result of testing one condition.

use crate::witness::Witness;
use elliptic::{ErrorKind, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Pass,
    Fail,
    /// Neither proved nor refuted. It never counts as a pass.
    Unknown,
    NotApplicable,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Unknown => "unknown",
            Self::NotApplicable => "n/a",
        }
    }

    pub(crate) fn of(holds: bool) -> Self {
        if holds { Self::Pass } else { Self::Fail }
    }
}

/// What a condition's test returns. An error past a limit stands for [`Outcome::Unknown`].
pub(crate) type Tested = Result<(Outcome, Witness)>;

pub(crate) fn decided(holds: bool, witness: Witness) -> Tested {
    Ok((Outcome::of(holds), witness))
}

pub(crate) fn not_applicable(reason: &'static str) -> Tested {
    Ok((Outcome::NotApplicable, Witness::Remark(reason.into())))
}

#[derive(Debug, Clone)]
pub struct Finding {
    pub condition: &'static str,
    pub outcome: Outcome,
    pub(crate) witness: Witness,
}

impl Finding {
    pub(crate) fn new(condition: &'static str, tested: Tested) -> Result<Self> {
        let (outcome, witness): (Outcome, Witness) = match tested {
            Err(error) if error.kind == ErrorKind::Limit => {
                (Outcome::Unknown, Witness::Remark(error.message.into()))
            }
            other => other?,
        };
        Ok(Self { condition, outcome, witness })
    }

    /// The evidence, in words.
    pub fn detail(&self) -> String {
        self.witness.to_string()
    }

    /// Whether this finding alone prevents acceptance.
    pub fn blocks(&self) -> bool {
        matches!(self.outcome, Outcome::Fail | Outcome::Unknown)
    }
}

/// Fails at the first failure, and passes only if nothing is unknown.
pub(crate) fn joint_outcome(findings: impl Iterator<Item = Result<Finding>>) -> Result<Outcome> {
    let mut joint: Outcome = Outcome::Pass;
    for finding in findings {
        match finding?.outcome {
            Outcome::Fail => return Ok(Outcome::Fail),
            Outcome::Unknown => joint = Outcome::Unknown,
            Outcome::Pass | Outcome::NotApplicable => {}
        }
    }
    Ok(joint)
}
