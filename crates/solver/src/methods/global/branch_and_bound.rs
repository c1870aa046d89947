//! Branch and bound (Land and Doig, Dakin).
//!
//! The relaxation of a node bounds f on it. Close the node if that is infeasible, no better than the
//! incumbent's U, or solved at a whole point. Otherwise split it into xⱼ ≤ ⌊v⌋ and xⱼ ≥ ⌈v⌉.

use std::sync::Arc;

use super::INTEGER;
use super::pictures::region;
use super::standing::{Place, Standing, no_better, shown};
use crate::global::minimum;
use crate::global::region::{describe, implied, made_finite, typed};
use crate::global::relaxation::Relaxation;
use crate::global::search::Gap;
use crate::global::tree::{Order, Tree, Visit, WHOLE};
use crate::method::{Method, Oracle};
use crate::notation::{count, number, variable};
use crate::optimality::phrases::point;
use crate::options::{Options, Spec, TOL};
use crate::{Entry, Evaluations, Family, Fate, Interval, Problem, Reason, Shape, Step, Stop, Tone};

pub(super) static ENTRY: Entry = Entry {
    id: "branch-and-bound",
    name: "Branch and bound",
    family: Family::Global,
    summary: "Solves with fractions allowed, then splits the problem to rule the fraction out.",
    idea: "Allowing fractions can only improve the optimum, so the relaxed problem gives a bound. If \
           its solution has $y = 3.75$, every whole point has $y ≤ 3$ or $y ≥ 4$: two smaller \
           problems, with the strip between them gone. A branch whose bound cannot beat the best \
           whole point so far is dropped unexplored, and that is where the saving lies.",
    pitfalls: "The tree can grow exponentially, above all when the relaxation is weak, and without \
               bounds on the variables it need not end. Rounding the relaxed solution is no short \
               cut: the answer may be far from it. A relaxation that is solved only locally gives \
               no true bound, and may close the branch that holds the optimum.",
    pseudocode: &[
        "Take an open node and solve its relaxation",
        "Close it if it is infeasible",
        "Close it if its bound cannot beat the incumbent",
        "If its solution is whole, that is the new incumbent",
        "Else branch: $x_j ≤ ⌊v⌋$ and $x_j ≥ ⌈v⌉$",
        "When no node is open, the incumbent is optimal",
    ],
    example: "maximize 5x + 8y\nsubject to x + y <= 6\n           5x + 9y <= 45\n           x >= 0\n           y >= 0\ninteger x, y\nstart (0, 0)\nmethod branch-and-bound\n",
    options: &[&[ORDER, BOUND, ROUNDING, ROUND_BOUNDS, GAP]],
    needs: &[INTEGER],
    begin,
};

const ORDER: Spec = Spec::choice(
    "order",
    "Next node",
    &["best", "depth", "breadth"],
    "The one with the best bound, the deepest, which finds an incumbent soon, or the oldest.",
);

const BOUND: Spec = Spec::choice(
    "bound",
    "Bound",
    &["relaxation", "interval", "lagrangian", "local"],
    "From allowing fractions, with an interval search if the problem is not convex; from an interval \
     search always; from pricing the constraints; or from a local solve, which proves nothing.",
);

const ROUNDING: Spec = Spec::flag(
    "rounding",
    "Try rounding",
    "Tries each relaxed solution, rounded, as an incumbent.",
);

const ROUND_BOUNDS: Spec = Spec::flag(
    "round-bounds",
    "Round bounds",
    "Where $f$ moves in whole steps over the lattice, a bound is rounded to the next value it can take.",
);

const GAP: Spec =
    Spec { help: "A node is closed unless it might beat the incumbent by more than this.", ..TOL };

struct BranchAndBound {
    problem: Arc<Problem>,
    tree: Tree,
    /// The box, in words, if the search had to be kept to one that the constraints do not imply.
    confinement: Option<String>,
    place: Place,
    steps_left: usize,
    max_steps: usize,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let problem = oracle.problem.clone();
    let relaxation = match options.word("bound") {
        "interval" => Relaxation::Intervals,
        "lagrangian" => Relaxation::Lagrangian,
        "local" => Relaxation::Local,
        _ => Relaxation::suiting(&problem),
    };
    let (mut sides, mut confinement) = (typed(&problem), None);
    if matches!(relaxation, Relaxation::Intervals | Relaxation::Lagrangian) {
        let implied = implied(&problem);
        let is_bounded = implied.iter().all(|side| side.width().is_finite())
            || relaxation == Relaxation::Intervals && fades_out(&problem, &implied);
        sides = if is_bounded { implied.clone() } else { made_finite(&problem, &implied) };
        confinement = (sides != implied).then(|| describe(&problem, &sides));
    }
    let mut tree =
        Tree::new(&problem, sides, relaxation, Gap { absolute: options.tol(), relative: 1e-12 });
    tree.order = match options.word("order") {
        "depth" => Order::Depth,
        "breadth" => Order::Breadth,
        _ => Order::Best,
    };
    tree.tries_rounding = options.flag("rounding");
    if options.flag("round-bounds") {
        tree.round_bounds();
    }
    let (place, max_steps) = (Place(problem.start.clone()), options.max_steps());
    Ok(Box::new(BranchAndBound {
        problem,
        tree,
        confinement,
        place,
        steps_left: max_steps,
        max_steps,
    }))
}

/// Whether intervals can rule out the far parts of an infinite box, as they can where f only grows.
fn fades_out(problem: &Arc<Problem>, sides: &[Interval]) -> bool {
    const WORK: usize = 20_000;
    minimum(problem, sides, 1e-3, WORK / problem.operations()).is_settled
}

impl Method for BranchAndBound {
    fn open(&self, start: Step) -> Step {
        let source = match self.tree.relaxation {
            Relaxation::Program | Relaxation::Convex => {
                "allowing fractions, which leaves a convex problem"
            }
            Relaxation::Intervals => "allowing fractions and making an interval search",
            Relaxation::Lagrangian => "pricing the constraints",
            Relaxation::Local => "local solves, so the answer is only a heuristic one",
        };
        let mut explanation = format!(
            "The tree begins as one node, the whole problem. Its bounds come from {source}."
        );
        if let Some(sides) = &self.confinement {
            explanation += &format!(" That needs a finite box, so the search keeps to {sides}.");
        }
        self.dressed(self.standing().show(Step { explanation, ..start }))
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        let is_hopeless = self.tree.is_unbounded
            && (self.tree.best.is_some() || self.tree.relaxation != Relaxation::Program);
        let is_over = self.tree.open() == 0 || is_hopeless;
        // The last step of the budget is kept for going back to the incumbent.
        let is_last = self.steps_left <= usize::from(self.tree.best.is_some());
        self.steps_left = self.steps_left.saturating_sub(1);
        let Some(visit) = (!is_over && !is_last).then(|| self.tree.visit()).flatten() else {
            let why =
                if self.tree.open() == 0 { "No node is open." } else { "The search ends here." };
            let step =
                self.standing().homeward(&self.place, 6, why).ok_or_else(|| self.conclude())?;
            self.place = Place(step.x.clone());
            self.tree.partition.turn_to(None);
            return Ok(self.dressed(step));
        };
        oracle.charge(Evaluations { f: 1, gradient: 1, hessian: 0 });
        let x = if visit.fate == Fate::Solved { &self.tree.best } else { &visit.x };
        let x = self.place.move_to(&self.problem, x.as_ref());
        let (line, mut why) = self.tell(&visit);
        let is_sure = self.confinement.is_none() && self.tree.relaxation != Relaxation::Local;
        if is_sure && self.tree.best.is_some() {
            why += &format!(" {}", self.standing().sentence());
        }
        let step = self.draw(Step::to(x, line, why), &visit);
        Ok(self.dressed(
            self.standing().show(step.with("Node's bound", self.problem.sense.signed(visit.bound))),
        ))
    }
}

impl BranchAndBound {
    fn standing(&self) -> Standing<'_> {
        let Tree { upper, best, .. } = &self.tree;
        Standing {
            problem: &self.problem,
            bound: self.tree.lower(),
            upper: *upper,
            best: best.as_ref(),
        }
    }

    fn dressed(&self, step: Step) -> Step {
        Step { partition: Some(self.tree.partition.clone()), ..step }
            .with("Open nodes", self.tree.open() as f64)
    }

    /// "At the root", or "With $y ≥ 4$ and $x ≤ 1$": the last few branchings.
    fn whereabouts(&self, id: usize) -> String {
        let partition = &self.tree.partition;
        let line = std::iter::successors(Some(partition.node(id)), |node| {
            Some(partition.node(node.parent?))
        });
        let line: Vec<_> = line.take(5).collect();
        let mut conditions: Vec<String> = line
            .windows(2)
            .take(3)
            .map(|pair| pair[0].condition(&pair[1], &self.problem))
            .rev()
            .collect();
        if line.len() > 4 {
            conditions.insert(0, "the earlier branchings".to_owned());
        }
        match conditions.is_empty() {
            true => "At the root".to_owned(),
            false => format!("With {}", crate::notation::list(&conditions, "and")),
        }
    }

    fn tell(&self, visit: &Visit) -> (usize, String) {
        let (problem, place) = (&self.problem, self.whereabouts(visit.id));
        let (bound, upper) = (no_better(problem, visit.bound), shown(problem, self.tree.upper));
        let Some(x) = &visit.x else {
            return match visit.fate {
                Fate::Infeasible => (
                    2,
                    format!(
                        "{place}, not even a fractional point is feasible, so the node is closed."
                    ),
                ),
                _ => (
                    3,
                    format!(
                        "{place}, the parent's bound {bound} cannot beat the incumbent's {upper}, so the node is closed unsolved."
                    ),
                ),
            };
        };
        let mut why = match visit.value.is_finite() {
            true => format!(
                "{place}, the relaxation gives {}, at {}.",
                no_better(problem, visit.value),
                point(x)
            ),
            false => format!(
                "{place}, the relaxation gives no bound; {} is one of its points.",
                point(x)
            ),
        };
        if self.tree.offset.is_some() && shown(problem, visit.bound) != shown(problem, visit.value)
        {
            why += &format!(" As $f$ moves in whole steps, {bound}.");
        }
        if let Some(best) =
            self.tree.best.as_ref().filter(|_| visit.improves && visit.fate != Fate::Solved)
        {
            why += &format!(
                " The whole point {} is feasible, and is the new incumbent, with $f = {upper}$.",
                point(best)
            );
        }
        let (line, ending) = match (visit.fate, visit.branch) {
            (_, Some((j, floor))) => {
                let name = variable(&problem.variables[j]);
                let cause = match (x[j] - x[j].round()).abs() > WHOLE {
                    true => format!("${name} = {}$ is not whole", number(x[j])),
                    false => "That does not settle the node".to_owned(),
                };
                (5, format!("{cause}, so branch into ${name} ≤ {}$ and ${name} ≥ {}$.", number(floor), number(floor + 1.0)))
            }
            (Fate::Solved, _) => (4, "That point is whole where it must be, so it solves the node and is the new incumbent.".into()),
            (Fate::SetAside, _) => (3, "Nothing is left to branch on, so the node is set aside with that bound.".into()),
            _ => (3, format!("That cannot beat the incumbent's {upper}, so the node is closed.")),
        };
        (line, format!("{why} {ending}"))
    }

    fn draw(&self, mut step: Step, visit: &Visit) -> Step {
        let (problem, mut sides) = (&self.problem, self.tree.partition.node(visit.id).sides);
        if let Some(shape) = region(problem, &sides) {
            step = step.mark(shape, Tone::Chosen, "");
        }
        if let Some((j, floor)) = visit.branch {
            sides[j] = Interval::new(floor, floor + 1.0);
            if let Some(strip) = region(problem, &sides) {
                step = step.mark(strip, Tone::Rejected, "strip removed");
            }
        }
        match self.tree.best.as_ref().filter(|_| problem.dimension() > 1) {
            Some(_) => {
                let level = Shape::Zero(Arc::new(problem.objective.shifted(-self.tree.upper)));
                step.mark(
                    level,
                    Tone::Reference,
                    format!("$f = {}$", shown(problem, self.tree.upper)),
                )
            }
            None => step,
        }
    }

    fn conclude(&self) -> Stop {
        let (tree, standing) = (&self.tree, self.standing());
        let within =
            self.confinement.as_ref().map_or(String::new(), |sides| format!(" with {sides}"));
        let nodes = count(tree.partition.read(<[_]>::len), "node");
        if tree.is_unbounded && (tree.best.is_some() || tree.relaxation != Relaxation::Program) {
            Reason::Diverged.because("With fractions allowed the problem is unbounded, so no branch can be closed by its bound.")
        } else if !tree.is_settled() && tree.open() > 0 {
            standing.out_of_steps(self.max_steps)
        } else if !tree.is_settled() {
            Reason::Stalled.because(format!(
                "Some nodes could be neither closed nor split. {}",
                standing.sentence()
            ))
        } else if tree.relaxation == Relaxation::Local {
            let reason = if tree.best.is_some() { Reason::Converged } else { Reason::Failed };
            reason.because(format!(
                "The tree of {nodes} is closed, but by local solves, so that proves nothing."
            ))
        } else if tree.best.is_none() {
            Reason::Failed.because(format!("The tree of {nodes} is closed with no incumbent: no whole point{within} is feasible."))
        } else {
            Reason::Converged.because(format!(
                "The tree of {nodes} is closed, so no feasible point{within} beats the incumbent."
            ))
        }
    }
}
