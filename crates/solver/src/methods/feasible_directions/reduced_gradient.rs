//! Wolfe's reduced gradient method, on Az = b with z ≥ 0.
//!
//! The largest variables form the basis B, and r = ∇f − AᵀB⁻ᵀ∇_B f. A nonbasic variable moves by
//! dⱼ = −rⱼ if rⱼ ≤ 0 or it is free, and by −zⱼrⱼ otherwise. Then d_B = −B⁻¹N·d_N.

use super::basis::{Basis, Variable};
use super::face;
use super::track::{Hold, follow};
use super::walk::{self, Iteration, Site};
use crate::options::Spec;
use crate::search::{self, Rule, specs};
use crate::structure::{Free, LINEAR_CONSTRAINTS, StandardForm, Tableau};
use crate::{Entry, Family, Matrix, Sort, Step, Stop, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "reduced-gradient",
    name: "Reduced gradient",
    family: Family::FeasibleDirections,
    summary: "Steepest descent in the nonbasic variables, with the basic ones following.",
    idea: "Give every inequality a slack, so that the constraints are equations in variables that \
           may not be negative. The equations fix the largest variables, the basis, once the \
           others are known, which leaves $f$ a function of those others alone. Its gradient is \
           the reduced gradient $r$. Each nonbasic variable moves against its $r$, and one that \
           heads for zero slows as it gets there. At the solution $r$ holds the multipliers.",
    pitfalls: "It is steepest descent in coordinates that the basis chooses, so it zigzags in a \
               valley, and its path changes when a constraint is rescaled. At a degenerate vertex \
               a basic variable is zero, and the basis must be changed before any move is \
               possible.",
    pseudocode: &[
        "$B ←$ the basis of the largest variables",
        "$r ← ∇f − A^TB^{−T}∇_Bf$",
        "$d_j ← −r_j$, or $−z_jr_j$ if $r_j > 0$",
        "$d_B ← −B^{−1}Nd_N$; stop if $‖d‖$ is small",
        "Search along $d$ while $z ≥ 0$",
    ],
    example: concat!(
        "minimize (x - 4)^2 + 2(y - 3)^2\n",
        "subject to x + 2y <= 7\n",
        "           2x - y <= 6\n",
        "           x >= 0\n",
        "           y >= 0\n",
        "start (0.5, 0.5)\n",
        "method reduced-gradient\n",
    ),
    options: &[&[MOVE, specs::step("exact")], search::OPTIONS],
    needs: &[LINEAR_CONSTRAINTS],
    begin: |oracle, options| {
        let form = StandardForm::new(&oracle.problem, Free::Keep)?;
        let method = ReducedGradient { form, only_best: options.word("move") == "best" };
        walk::begin(oracle, options, Rule::new(options)?, Box::new(method))
    },
};

const MOVE: Spec = Spec::choice(
    "move",
    "Variables moved",
    &["all", "best"],
    "Move all the nonbasic variables, or only the most promising one, which is the convex simplex \
     method.",
);

struct ReducedGradient {
    form: StandardForm,
    only_best: bool,
}

impl ReducedGradient {
    fn basis(&self, at: &Site) -> Basis {
        let (z, active) = (self.form.lift(&at.here.x), face::active(at.here));
        let variables = self.form.columns.iter().zip(z.iter()).map(|(column, &z)| {
            let below = match column.constraint() {
                None => f64::INFINITY,
                Some(i) if active.contains(&i) => 0.0,
                Some(_) => z,
            };
            Variable { name: column.name.clone(), room: [below, f64::INFINITY] }
        });
        let variables: Vec<Variable> = variables.collect();
        let mut order: Vec<usize> = (0..z.len()).collect();
        order.order_by(|&i, &j| variables[j].room[0].total_cmp(&variables[i].room[0]));
        let mut tableau = Tableau::new(self.form.a.clone());
        for j in order {
            tableau.admit(j);
        }
        Basis { variables, tableau, costs: self.form.costs(&at.here.gradient) }
    }
}

impl Iteration for ReducedGradient {
    fn step(&mut self, at: &mut Site) -> Result<Step, Stop> {
        let mut basis = self.basis(at);
        let wish = |variable: &Variable, r: f64| match variable.room[0] {
            z if r > 0.0 && z.is_finite() => -z * r,
            _ => -r,
        };
        let chosen = basis.direction(&wish, self.only_best);
        at.settle("$‖d‖$", chosen.d.norm(), "No nonbasic variable can move and lower $f$.")?;

        let d = &self.form.map * &chosen.d;
        // Constraints whose slack does not fall cannot block, whatever rounding makes of d.
        let columns = self.form.columns.iter().zip(chosen.d.iter());
        let rows: Vec<usize> =
            columns.filter(|(_, d)| **d >= 0.0).filter_map(|(c, _)| c.constraint()).collect();
        let hold = Hold { rates: Vector::zeros(rows.len()), rows, across: Matrix::zeros(0, 0) };
        let step = follow(at, &d, Some(hold), 5, &basis.explain(&chosen, "r"))?;
        Ok(basis.show(step, &at.here.x, &self.form.map, &chosen.r, "r").with("$d$", d))
    }
}
