//! The generalised reduced gradient method, on r(z) = 0 with slacks g + s = 0 and bounds on z.
//!
//! With the Jacobian split as [B N], ρ = ∇_N f − NᵀB⁻ᵀ∇_B f and d_N = −ρ, or 0 where that would
//! leave a bound. Each trial holds z_N and is restored by z_B ← z_B − B⁻¹r.

use super::arc::STRICT;
use super::basis::{Basis, Variable};
use super::face;
use super::track::{Hold, follow};
use super::walk::{self, Iteration, Site};
use crate::search::{self, Rule, specs};
use crate::structure::{Tableau, companion, symbol};
use crate::{Entry, Family, Matrix, Step, Stop, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "grg",
    name: "Generalised reduced gradient",
    family: Family::FeasibleDirections,
    summary: "Moves the free variables downhill, and solves the constraints for the rest.",
    idea: "Near a feasible point the active constraints determine some variables, the basic ones, \
           as functions of the others. The reduced gradient $ρ$ is the slope of $f$ in those \
           others when the basic ones follow. The method steps along the tangent against $ρ$, and \
           then Newton's method corrects the basic variables alone until the constraints hold \
           again. Spreadsheet solvers work this way.",
    pitfalls: "Every trial costs a Newton solve, and that solve fails if the tangent step goes \
               past a fold of the constraint, so steps on a tightly curved edge are short. It \
               converges only as fast as steepest descent. Where the constraints' gradients are \
               dependent there may be no basis at all.",
    pseudocode: &[
        "Pick basic variables off their bounds",
        "$ρ ← ∇_Nf − N^TB^{−T}∇_Bf$",
        "$d_N ← −ρ$; stop if $‖d_N‖$ is small",
        "Move $z_N$; restore $z_B$ by Newton's method",
        "Shorten the move until $f$ falls enough",
    ],
    example: concat!(
        "minimize x + y\n",
        "subject to x^2 + y^2 = 4\n",
        "start (2, 0)\n",
        "method grg\n",
    ),
    options: &[&[specs::STEP, specs::SIGMA.by_default(STRICT)], search::OPTIONS],
    needs: &[],
    begin: |oracle, options| walk::begin(oracle, options, Rule::new(options)?, Box::new(Grg)),
};

struct Grg;

/// The variables are the user's n, then a slack for each of `slacked`.
fn basis(at: &Site, slacked: &[usize]) -> Basis {
    let (here, bounds, problem) = (at.here, &at.set.bounds, &at.oracle.problem);
    let (n, active) = (here.x.len(), face::active(here));
    let room = |i: usize| if active.contains(&i) { 0.0 } else { -here.values[i] };
    let own = (0..n).map(|j| Variable {
        name: symbol(&problem.variables[j]),
        room: [bounds.lower[j], bounds.upper[j]]
            .map(|side| side.map_or(f64::INFINITY, |b| room(b.constraint) / b.scale)),
    });
    let slacks = slacked.iter().map(|&i| Variable {
        name: companion('s', &problem.constraints[i]),
        room: [room(i), f64::INFINITY],
    });
    let variables: Vec<Variable> = own.chain(slacks).collect();

    // Rows of one size let the largest pivot stand for the best conditioned choice.
    let rows = &bounds.others;
    let mut tableau = Tableau::new(Matrix::from_fn(rows.len(), variables.len(), |k, j| {
        let normal = &here.normals[rows[k]];
        let entry = if j < n { normal[j] } else { f64::from(slacked[j - n] == rows[k]) };
        if normal.amax() > 0.0 { entry / normal.amax() } else { entry }
    }));
    let (stuck, loose): (Vec<usize>, Vec<usize>) =
        (0..variables.len()).rev().partition(|&j| variables[j].is_at_bound());
    for &slack in loose.iter().filter(|&&j| j >= n) {
        tableau.admit(slack);
    }
    // A variable close to a bound would soon have to leave the basis again.
    let ease = |j: usize| variables[j].room[0].min(variables[j].room[1]).min(1.0);
    while let Some((j, _)) = (loose.iter())
        .filter_map(|&j| Some((j, tableau.best_pivot(j)?.1 * ease(j))))
        .max_by(|a, b| a.1.total_cmp(&b.1))
    {
        tableau.admit(j);
    }
    for j in stuck {
        tableau.admit(j);
    }
    let costs = Vector::from_fn(variables.len(), |j, _| if j < n { here.gradient[j] } else { 0.0 });
    Basis { variables, tableau, costs }
}

impl Iteration for Grg {
    fn step(&mut self, at: &mut Site) -> Result<Step, Stop> {
        let (here, n) = (at.here, at.here.x.len());
        let others = at.set.bounds.others.iter().copied();
        let slacked: Vec<usize> = others.filter(|&i| !here.is_equality(i)).collect();
        let mut basis = basis(at, &slacked);
        let wish = |variable: &Variable, rho: f64| if variable.allows(-rho) { -rho } else { 0.0 };
        let chosen = basis.direction(&wish, false);
        let is_basic = |j: usize| basis.tableau.is_basic(j);
        let nonbasic = chosen.d.map_with_location(|j, _, d| if is_basic(j) { 0.0 } else { d });
        at.settle("$‖d_N‖$", nonbasic.norm(), "No nonbasic variable can move and lower $f$.")?;

        // A basic slack restores its own row, so only the other rows are held.
        let equalities = here.equalities().into_iter().map(|i| (i, 0.0));
        let slacks = (0..slacked.len()).filter(|&k| !is_basic(n + k));
        let (rows, rates): (Vec<usize>, Vec<f64>) =
            equalities.chain(slacks.map(|k| (slacked[k], -chosen.d[n + k]))).unzip();
        let axes: Vec<usize> = (0..n).filter(|&j| is_basic(j)).collect();
        let across = Matrix::from_fn(n, axes.len(), |j, k| f64::from(axes[k] == j));
        let hold = Hold { rows, rates: Vector::from_vec(rates), across };

        let map = Matrix::identity(n, chosen.d.len());
        let d = &map * &chosen.d;
        let step = follow(at, &d, Some(hold), 4, &basis.explain(&chosen, "ρ"))?;
        Ok(basis.show(step, &here.x, &map, &chosen.r, "ρ").with("$d$", d))
    }
}
