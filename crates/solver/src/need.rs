//! What a method asks of a problem. Families keep the needs that are theirs alone beside their methods.

use crate::Problem;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Need {
    /// Completes "This method needs …".
    pub phrase: &'static str,
    /// The error completes "…, but …".
    pub check: fn(&Problem) -> Result<(), String>,
}

pub(crate) const CONTINUOUS: Need = Need {
    phrase: "variables that may take any real value",
    check: |problem| match problem.integer.iter().position(|&whole| whole) {
        Some(i) => Err(format!("${}$ must be a whole number", problem.variables[i])),
        None => Ok(()),
    },
};

pub(crate) const UNCONSTRAINED: Need = Need {
    phrase: "a problem with no constraints",
    check: |problem| match problem.constraints.len() {
        0 => Ok(()),
        count => Err(format!("this one has {count}")),
    },
};

/// For methods whose every step solves dense problems in the multipliers, and would hold up the page.
pub(crate) const FEW_CONSTRAINTS: Need = Need {
    phrase: "at most 60 constraints",
    check: |problem| match problem.constraints.len() {
        ..=60 => Ok(()),
        count => Err(format!("this problem has {count}")),
    },
};
