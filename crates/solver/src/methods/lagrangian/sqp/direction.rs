//! The QP that gives SQP its direction, and what is done when it has no useful solution.

use super::Sqp;
use crate::local::constraint_values;
use crate::method::Oracle;
use crate::methods::lagrangian::curvature::{shift, shifted};
use crate::methods::lagrangian::elastic::{Merit, Model, Proposal};
use crate::methods::lagrangian::picture;
use crate::notation::number;
use crate::qp::Outcome;
use crate::{Matrix, Problem, Reason, Stop, Vector};

/// The price of violation is not raised beyond this multiple of the size of ∇f.
const DEAREST: f64 = 1e10;

/// A direction, the matrix that gave it, and a sentence on why.
pub(super) struct Direction {
    pub proposal: Proposal,
    pub b: Matrix,
    pub elastic: bool,
    pub why: String,
}

impl Sqp {
    /// Solves the QP, with B shifted if it curves down along the answer.
    pub(super) fn direction(&mut self, oracle: &Oracle) -> Result<Direction, Stop> {
        let b = self.curvature.matrix(oracle, &self.at.x, &self.w);
        let c = self.merit.c;
        let mut direction = self.subproblem(b.clone());
        let sound = |it: &Direction| it.proposal.d.dot(&(&b * &it.proposal.d)) >= 0.0;
        if self.guarded && !direction.as_ref().is_ok_and(sound) {
            let tau = shift(&b, &self.at.gradient, &self.at.x).max(1e-12 * b.amax());
            self.merit.c = c;
            direction = self.subproblem(shifted(&b, tau)).map(|it| {
                let why = format!(
                    "$B$ is not safely positive definite, so ${}I$ is added. {}",
                    number(tau),
                    it.why
                );
                Direction { why, ..it }
            });
        }
        direction.map_err(|outcome| {
            Reason::Failed.because(match outcome {
                Outcome::Infeasible => {
                    "The QP is infeasible: the linearised constraints contradict each other here. \
                     A merit function would let the method relax them."
                }
                Outcome::Unbounded { .. } => {
                    "The QP is unbounded: its model falls for ever within the linearised \
                     constraints, since $B$ is not positive definite along them."
                }
                _ => {
                    "The QP could not be solved: its numbers are too large or too unequal in \
                      size."
                }
            })
        })
    }

    fn subproblem(&mut self, b: Matrix) -> Result<Direction, Outcome> {
        let Merit { ref problem, norm, c } = self.merit;
        let cause = match (Model { at: &self.at, b: &b, norm }).constrained() {
            Ok(proposal) if self.guarded && self.is_wild(&proposal) => {
                "The linearisations can be satisfied only very far away"
            }
            Ok(proposal)
                if self.guarded && self.fixed_weight && norm.threshold(&proposal.w) > c =>
            {
                "The subproblem's multipliers exceed the fixed weight"
            }
            Ok(proposal) => {
                let why = describe(problem, &proposal);
                if !self.fixed_weight && c <= norm.threshold(&proposal.w) {
                    self.merit.c = 1.5 * norm.threshold(&proposal.w);
                }
                return Ok(Direction { proposal, b, elastic: false, why });
            }
            Err(Outcome::Infeasible) if self.guarded => "The linearisations contradict each other",
            Err(outcome) => return Err(outcome),
        };
        let proposal = self.relax(&b)?;
        let why = format!(
            "{cause}, so the subproblem may violate the constraints at a penalty of $c = {}$.",
            number(self.merit.c)
        );
        Ok(Direction { proposal, b, elastic: true, why })
    }

    /// Nearly parallel tangents meet far off, and following them only drives the multipliers up.
    fn is_wild(&self, Proposal { d, .. }: &Proposal) -> bool {
        let (at, norm) = (&self.at, self.merit.norm);
        let after = || norm.of(&at.excesses(&constraint_values(&self.merit.problem, &(&at.x + d))));
        let least = || {
            let repair = Model { at, b: &Matrix::zeros(d.len(), d.len()), norm };
            repair.best_repair(10.0 * (1.0 + at.x.amax())) < 0.99 * norm.violation(at)
        };
        d.amax() > 10.0 * (1.0 + at.x.amax()) && after() > norm.violation(at) && least()
    }

    /// Minimises the model of φ, raising c while d neglects the constraints or promises next to
    /// nothing.
    fn relax(&mut self, b: &Matrix) -> Result<Proposal, Outcome> {
        let model = Model { at: &self.at, b, norm: self.merit.norm };
        let (violation, c) = (model.norm.violation(&self.at), &mut self.merit.c);
        if *c == 0.0 {
            // Enough for the steepest constraint to outweigh f.
            let steepest = self.at.normals.iter().map(Vector::norm).fold(1.0, f64::max);
            *c = (10.0 * self.at.gradient.norm() / steepest).max(1.0);
        }
        loop {
            let proposal = model.elastic(*c, f64::INFINITY)?;
            let dearest = DEAREST * (1.0 + self.at.gradient.norm());
            let radius = proposal.d.amax().min(1.0 + self.at.x.amax());
            let heeds = violation - proposal.violation
                >= 0.1 * model.best_repair(radius) - 1e-9 * violation;
            let promising = model.fall(&proposal, *c) > 1e-3 * *c * violation;
            if self.fixed_weight || *c >= dearest || heeds && promising {
                return Ok(proposal);
            }
            *c *= 10.0;
        }
    }
}

/// Where the QP's solution lies.
fn describe(problem: &Problem, proposal: &Proposal) -> String {
    let length = number(proposal.d.norm());
    let curved = proposal.active.iter().any(|&i| !problem.constraints[i].function.is_affine());
    let names = picture::names(problem, &proposal.active);
    match proposal.active.len() {
        _ if proposal.d.amax() == 0.0 => {
            "The subproblem finds no better point than this one, so $d = 0$.".to_owned()
        }
        0 => format!(
            "No constraint is active in the subproblem, so the step aims at the minimum of the \
             quadratic model, at a distance of {length}."
        ),
        _ if curved => {
            format!(
                "The quadratic model is least on the linearisation of {names}, at a distance of \
                 {length} from the current point."
            )
        }
        _ => format!(
            "The quadratic model is least with {names} active, at a distance of {length} from the \
             current point."
        ),
    }
}
