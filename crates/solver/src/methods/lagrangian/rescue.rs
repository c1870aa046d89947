//! Ways out of an infeasible point at which the linearised constraints offer none.

use super::elastic::{Merit, Model, Norm};
use super::kkt::{jammed, locally_infeasible};
use crate::local::{Local, constraint_curvature};
use crate::notation::number;
use crate::{Matrix, Step, Stop, Vector};

/// A run that needs rescuing more often than this is going round in circles.
const MOST_BENDS: usize = 10;

#[derive(Default)]
pub(super) struct Rescue {
    bends: usize,
    projected: bool,
}

/// Whether the linearised constraints show a way to lower V by a fair share.
fn is_repairable(at: &Local, norm: Norm) -> bool {
    let model = Model { at, b: &Matrix::zeros(at.x.len(), at.x.len()), norm };
    model.best_repair(1e-3 * (1.0 + at.x.amax())) > 1e-6 * norm.violation(at)
}

impl Rescue {
    /// A step to start afresh from, or the reason why the run ends here.
    pub fn attempt(
        &mut self,
        merit: &mut Merit,
        at: &Local,
        line: usize,
        tol: f64,
    ) -> Result<Step, Stop> {
        self.bends += 1;
        let stationary = !is_repairable(at, merit.norm);
        let bent =
            (stationary && self.bends <= MOST_BENDS).then(|| bend_away(merit, at, line)).flatten();
        let step = bent.or_else(|| self.project(merit, at, line, tol));
        let ending = if stationary { locally_infeasible } else { jammed };
        step.ok_or_else(|| ending(at.violation(), tol))
    }

    /// Meets the linear constraints, which can be done exactly, whatever that does to the others.
    fn project(&mut self, merit: &Merit, at: &Local, line: usize, tol: f64) -> Option<Step> {
        if std::mem::replace(&mut self.projected, true) {
            return None;
        }
        let n = at.x.len();
        let mut program =
            Local { gradient: Vector::zeros(n), ..at.clone() }.subproblem(Matrix::identity(n, n));
        let mut linear = merit.problem.constraints.iter().map(|c| c.function.is_affine());
        program.rows.retain(|_| linear.next() == Some(true));
        let d = program.solve().optimal().filter(|solution| solution.x.norm() > tol)?.x;
        let next = Some(Local::new(&merit.problem, &(&at.x + &d))).filter(Local::is_finite)?;

        let why = format!(
            "The steps cannot lower the violation from here. So the method starts again from the \
             nearest point that satisfies the linear constraints, at a distance of {}.",
            number(d.norm())
        );
        Some(Step::to(next.x, line, why))
    }
}

/// A step that lowers V where its slope shows no way to, as at the centre of a circle that x should
/// lie on. It follows the curvature of the violated constraints, and sets c so that φ falls too.
fn bend_away(merit: &mut Merit, at: &Local, line: usize) -> Option<Step> {
    let (problem, norm) = (&merit.problem, merit.norm);
    let before = norm.violation(at);
    let flat = &Local { gradient: Vector::zeros(at.x.len()), ..at.clone() };
    let signs = at.excesses(&at.values).zip_map(&at.values, |e, r| f64::from(e > 0.0).copysign(r));
    let b = &constraint_curvature(problem, &at.x, &signs);
    let mut radius = 1.0 + at.x.amax();
    for _ in 0..20 {
        let d = Model { at: flat, b, norm }.elastic(1.0, radius).ok()?.d;
        let next = Local::new(problem, &(&at.x + d));
        let after = norm.violation(&next);
        if next.is_finite() && after < (1.0 - 1e-6) * before {
            merit.c = (2.0 * (next.f - at.f) / (before - after)).max(1.0);
            let explanation = format!(
                "The violation has no slope here, so the linearised constraints show no way to \
                 lower it. But it curves downwards, and a move that way takes it from {} to {}.",
                number(before),
                number(after)
            );
            return Some(
                Step::to(next.x, line, explanation).with("$c$", merit.c).with("$V$", after),
            );
        }
        radius /= 2.0;
    }
    None
}
