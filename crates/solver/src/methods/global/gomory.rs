//! Gomory's cutting planes, in exact fractions.
//!
//! From a row z + Σāⱼtⱼ = b̄ with z whole and b̄ not, add Σφⱼtⱼ ≥ φ₀, where φ is the fractional part, and
//! reoptimise by the dual simplex. With continuous tⱼ the cut is Σγⱼtⱼ ≥ 1, with
//! γⱼ = min(φⱼ/φ₀, (1 − φⱼ)/(1 − φ₀)) for whole tⱼ and max(āⱼ/φ₀, −āⱼ/(1 − φ₀)) for the others.

use std::sync::Arc;

use super::INTEGER;
use super::pictures::{Ring, clipped, hull, polygon};
use super::rational_tableau::{FAR, Row, Tableau, Trouble, combination, whole_form};
use super::standing::{Standing, no_better};
use crate::global::fraction::{Fraction, ONE, ZERO, cleared, float, times, written};
use crate::global::region::{implied, typed};
use crate::method::{Method, Oracle};
use crate::need::Need;
use crate::notation::{count, indexed, number, variable};
use crate::optimality::phrases::point;
use crate::options::{Options, Spec, TOL};
use crate::structure::{LINEAR_CONSTRAINTS, LINEAR_OBJECTIVE, fate};
use crate::{Entry, Family, Problem, Quantity, Reason, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "gomory",
    name: "Gomory cuts",
    family: Family::Global,
    summary: "Shaves fractional vertices off the polyhedron until the best vertex is whole.",
    idea: "If the polyhedron were the convex hull of its whole points, the simplex method would be \
           enough. A row of the tableau that gives a whole variable a fractional value shows how to \
           come closer: the fractional parts of its coefficients make an inequality that every feasible whole \
           point meets and the present vertex breaks. Add it, solve again, and repeat.",
    pitfalls: "The cuts can become very thin, so that there are many of them, and their fractions very \
               long. There is no feasible point until the last step. In floating point one wrong \
               fractional part can cut off the optimum, so the arithmetic here is exact, and the run \
               stops if a number passes 30 digits. With continuous variables it need not end.",
    pseudocode: &[
        "Solve the linear program with fractions allowed",
        "Stop if the vertex is whole",
        "Take a row $z + Σ a_j t_j = b$ with $b$ fractional",
        "Add the cut $Σ φ(a_j) t_j ≥ φ(b)$, and reoptimise",
        "If nothing is feasible, no whole point is",
    ],
    example: "maximize y\nsubject to 3x + 2y <= 6\n           -3x + 2y <= 0\n           x >= 0\n           y >= 0\ninteger x, y\nstart (0, 0)\nmethod gomory\n",
    options: &[&[SOURCE, CUT, WHOLENESS]],
    needs: &[INTEGER, LINEAR_OBJECTIVE, LINEAR_CONSTRAINTS, RATIONAL],
    begin,
};

const SOURCE: Spec = Spec::choice(
    "row",
    "Source row",
    &["first", "most-fractional"],
    "The first fractional row, starting with the objective's, which is sure to end; or the one \
     farthest from a whole number.",
);

const CUT: Spec = Spec::choice(
    "cut",
    "Kind of cut",
    &["fractional", "mixed"],
    "The fractional cut wherever all of a row's variables are whole, or always the mixed one, which \
     is at least as deep.",
);

const WHOLENESS: Spec = Spec {
    help: "If some variables are continuous, a value this near to a whole number counts as one.",
    ..TOL
};

const RATIONAL: Need = Need {
    phrase: "coefficients that are fractions with denominators up to a million",
    check: |problem| {
        let constraints = problem.constraints.iter().map(|c| (&c.function, c.name.as_str(), true));
        let mut all = [(&problem.objective, "f", false)].into_iter().chain(constraints);
        match all.find(|&(function, _, has_constant)| whole_form(function, has_constant).is_none())
        {
            Some((_, name, _)) => Err(format!("${name}$ has one that is not")),
            None => Ok(()),
        }
    },
};

struct Gomory {
    problem: Arc<Problem>,
    tableau: Tableau,
    is_solved: bool,
    cuts: usize,
    most_fractional: bool,
    always_mixed: bool,
    tol: f64,
    max_steps: usize,
    /// What is left of the polyhedron, and what it would be at best.
    ring: Ring,
    hull: Option<Ring>,
    ending: Option<Stop>,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = oracle.problem.clone();
    if fate::diagnose(&problem)?.is_some() {
        return Err(Reason::Diverged.because(
            "With fractions allowed the problem is unbounded, so there is no best vertex to cut off.",
        ));
    }
    Ok(Box::new(Gomory {
        tableau: Tableau::new(&problem).ok_or_else(overflow)?,
        is_solved: false,
        cuts: 0,
        most_fractional: options.word("row") == "most-fractional",
        always_mixed: options.word("cut") == "mixed",
        // Mixed cuts may reach a whole point only in the limit.
        tol: if problem.integer.contains(&false) { options.tol() } else { 0.0 },
        max_steps: options.max_steps(),
        ring: polygon(&problem, &typed(&problem)),
        hull: hull(&problem, &implied(&problem)),
        ending: None,
        problem,
    }))
}

fn overflow() -> Stop {
    Reason::Stalled.because(
        "The fractions have grown beyond 30 digits, and rounding them could cut off the optimum.",
    )
}

fn fractional_part(value: Fraction) -> Fraction {
    value - value.floor()
}

impl Method for Gomory {
    fn open(&self, start: Step) -> Step {
        let mut explanation = "Each row is scaled to whole numbers, so that its slack is whole when the \
                               variables are. The row $F$ is the objective, scaled likewise, and signed to be maximised."
            .to_owned();
        if self.tableau.is_confined() {
            explanation += &format!(" A variable with no bound is kept within ±{}.", number(FAR));
        }
        self.dressed(Step { explanation, ..start })
    }

    fn step(&mut self, _oracle: &Oracle) -> Result<Step, Stop> {
        self.ending.clone().map_or(Ok(()), Err)?;
        if !std::mem::replace(&mut self.is_solved, true) {
            return self.reoptimise(Step::to(
                self.problem.start.clone(),
                1,
                "First allow fractions.",
            ));
        }
        let i = self.source().ok_or_else(|| {
            Reason::Converged.because(format!(
                "After {} the best vertex is whole, and no cut has removed a feasible whole point.",
                count(self.cuts, "cut")
            ))
        })?;
        if self.cuts + 1 >= self.max_steps {
            return Err(self.standing().out_of_steps(self.max_steps));
        }
        let step = self.cut(i).ok_or_else(overflow)?;
        self.reoptimise(step)
    }
}

impl Gomory {
    /// The row to cut from; none if every variable that must be whole is.
    fn source(&self) -> Option<usize> {
        let rows = self.tableau.leading();
        let distance = |i: usize| 0.5 - (float(fractional_part(rows[i].cells[0])) - 0.5).abs();
        let is_fractional = |&i: &usize| {
            rows[i].is_whole && !rows[i].cells[0].is_integer() && distance(i) >= self.tol
        };
        (1..rows.len()).find(is_fractional)?;
        let fractional = (0..rows.len()).filter(is_fractional);
        fractional
            .reduce(|i, k| if self.most_fractional && distance(k) > distance(i) { k } else { i })
    }

    fn cut(&mut self, i: usize) -> Option<Step> {
        let (tableau, vertex) = (&self.tableau, self.tableau.vertex());
        let Row { name, cells, .. } = &tableau.rows[i];
        let is_whole = |j: usize| tableau.rows[tableau.nonbasic[j - 1]].is_whole;
        let is_pure =
            !self.always_mixed && (1..cells.len()).all(|j| is_whole(j) || cells[j] == ZERO);
        let phi: Vec<Fraction> = cells.iter().map(|&a| fractional_part(a)).collect();
        let (below, above) = (phi[0].recip(), (ONE - phi[0]).recip());
        let mixed = |j: usize| match j {
            0 => Some(ONE),
            _ if is_whole(j) => Some(times(phi[j], below)?.min(times(ONE - phi[j], above)?)),
            _ => Some(times(cells[j], below)?.max(times(-cells[j], above)?)),
        };
        let gamma = if is_pure {
            phi.clone()
        } else {
            (0..cells.len()).map(mixed).collect::<Option<_>>()?
        };

        let slacks = |weights: &[Fraction]| {
            weights[1..].iter().copied().zip(tableau.slack_names()).collect::<Vec<_>>()
        };
        let row = combination([(ONE, name.as_str())].into_iter().chain(slacks(cells)));
        let mut why = format!(
            "The row ${row} = {}$ gives ${name}$ a fractional value. Its {} cut is ${} ≥ {}$",
            written(cells[0]),
            if is_pure { "fractional" } else { "mixed" },
            combination(slacks(&gamma).into_iter()),
            written(gamma[0])
        );
        let table = Quantity::Table(Box::new(tableau.table(Some(i))));
        self.cuts += 1;
        let typed = self.tableau.cut(indexed("c", self.cuts), &gamma, is_pure)?.typed.clone();
        let inequality = self.in_typed_variables(&typed);
        why += &format!(
            ", that is, {inequality}. The vertex breaks it, and no feasible whole point does."
        );
        let step =
            Step::to(vertex, 4, why).with("Cut", inequality.clone()).with("Tableau before", table);
        Some(self.draw_cut(step, &typed, inequality))
    }

    /// aᵀx ≤ b, in lowest terms.
    fn in_typed_variables(&self, typed: &[Fraction]) -> String {
        let lead =
            typed[1..].iter().find(|&&a| a != ZERO).map_or(ONE, |a| a.recip().max(-a.recip()));
        let reduced = typed.iter().map(|&a| times(a, lead)).collect::<Option<Vec<_>>>();
        let form = reduced.and_then(|reduced| cleared(&reduced)).unwrap_or(typed.to_vec());
        let (sign, relation) =
            if form[1..].iter().all(|&a| a <= ZERO) { (-ONE, '≥') } else { (ONE, '≤') };
        let names: Vec<String> = self.problem.variables.iter().map(|name| variable(name)).collect();
        let left =
            combination(form[1..].iter().zip(&names).map(|(&a, name)| (sign * a, name.as_str())));
        format!("${left} {relation} {}$", written(sign * form[0]))
    }

    fn draw_cut(&mut self, step: Step, typed: &[Fraction], label: String) -> Step {
        let (normal, b) =
            (Vector::from_fn(step.x.len(), |j, _| float(typed[j + 1])), float(typed[0]));
        let sliver = clipped(&self.ring, &-&normal, -b);
        self.ring = clipped(&self.ring, &normal, b);
        if normal.amax() == 0.0 {
            return step;
        }
        let through = &step.x - (normal.dot(&step.x) - b) / normal.norm_squared() * &normal;
        let step = step.mark(Shape::HalfPlane { through, normal }, Tone::Chosen, label);
        if sliver.is_empty() { step } else { step.mark(Shape::Polygon(sliver), Tone::Fact, "") }
    }

    fn reoptimise(&mut self, mut step: Step) -> Result<Step, Stop> {
        match self.tableau.optimise() {
            Ok(pivots) => {
                step.x = self.tableau.vertex();
                step.explanation += &format!(
                    " In {} the dual simplex reaches {}, so {}.",
                    count(pivots, "pivot"),
                    point(&step.x),
                    no_better(&self.problem, self.standing().bound)
                );
                step = self
                    .standing()
                    .show(step)
                    .with("Tableau", Quantity::Table(Box::new(self.tableau.table(None))));
            }
            Err(Trouble::Infeasible) => {
                step.explanation += " Nothing is feasible.";
                step.line = 5;
                self.ending = Some(Reason::Failed.because(
                    "The linear program has become infeasible without losing a whole point, so there is none.",
                ));
            }
            Err(Trouble::Overflow) => return Err(overflow()),
        }
        Ok(self.dressed(step))
    }

    fn standing(&self) -> Standing<'_> {
        let bound = self.problem.objective.value(self.tableau.vertex().as_slice());
        let upper = if self.source().is_none() { bound } else { f64::INFINITY };
        Standing { problem: &self.problem, bound, upper, best: None }
    }

    fn dressed(&self, mut step: Step) -> Step {
        if !self.ring.is_empty() {
            step = step.mark(Shape::Polygon(self.ring.clone()), Tone::Chosen, "");
        }
        match &self.hull {
            Some(hull) => step.mark(Shape::Polygon(hull.clone()), Tone::Reference, "hull"),
            None => step,
        }
    }
}
