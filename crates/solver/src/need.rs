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
