//! The `goal` lines of an exercise, tested at a point or on the runs of a sheet.
//!
//! They are conditions in the language of a figure's claims, and the sheet evaluates them.

use switchback_formula::{Datum, Diagnostic, Plain};
use switchback_sheet::Study;
use switchback_solver::optimality::{Verdict, judge};
use switchback_solver::{Trace, Vector};

use crate::entries::split_outside_brackets;
use crate::source::Line;

const MOST_EDGES: usize = 6;
const SWEEPS: usize = 2000;

/// Whether a sheet, its runs and some more names meet every goal.
pub(crate) fn are_met(
    goals: &[Line],
    study: &Study,
    traces: &[Trace],
    given: &[(&str, Datum)],
) -> Result<bool, Diagnostic> {
    let mut evaluation = study.evaluation(traces, None);
    for goal in goals {
        for part in split_outside_brackets(&goal.text, ',') {
            if evaluation.objection(part, given).map_err(|why| goal.fault(why))?.is_some() {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Where a comparison in a goal is just met: the difference of its sides is zero there.
struct Edge(String);

/// The goals that a point must meet.
pub(crate) struct Property {
    goals: Vec<Line>,
    study: Study,
    edges: Vec<Edge>,
}

impl Property {
    pub fn new(goals: &[Line], study: Study) -> Property {
        let edges = goals.iter().flat_map(|goal| edges(&goal.text)).collect();
        Property { goals: goals.to_vec(), study, edges }
    }

    /// Whether a point's verdict bears on the goals. If not, it could lead away from them.
    pub fn concerns(&self, verdict: Verdict) -> bool {
        let uses = |word: &str| self.goals.iter().any(|goal| goal.text.contains(word));
        ["verdict", "kkt", "multipliers"].into_iter().any(uses)
            || verdict == Verdict::Infeasible && uses("feasible")
    }

    fn coordinates(&self, x: &Vector) -> Vec<(&str, Datum)> {
        let names = self.study.problem.variables.iter().map(String::as_str);
        names.zip(x.iter().map(|&xi| Datum::Number(xi))).collect()
    }

    pub fn holds_at(&self, x: &Vector) -> Result<bool, Diagnostic> {
        let (problem, mut given) = (&self.study.problem, self.coordinates(x));
        let judgement = judge(problem, x);
        // Only a run can show that a problem is unbounded.
        let verdicts = Verdict::ALL.into_iter().filter(|&verdict| verdict != Verdict::Unbounded);
        let words = verdicts.map(|verdict| verdict.id().to_owned()).collect();
        let none = || vec![f64::NAN; problem.constraints.len()];
        given.extend([
            ("verdict", Datum::Word(judgement.verdict.id().to_owned(), words)),
            ("kkt", Datum::Truth(judgement.multipliers.is_some())),
            (
                "multipliers",
                Datum::List(judgement.multipliers.map_or_else(none, |all| all.as_slice().to_vec())),
            ),
        ]);
        are_met(&self.goals, &self.study, &[], &given)
    }

    /// The points near x at which comparisons are just met. A rounded answer may stand for one of them.
    pub fn exact_forms(&self, x: &Vector, reach: &Vector) -> impl Iterator<Item = Vector> {
        let is_near = |edge: &&Edge| {
            let on_it = self.towards(&[edge], x.clone(), reach);
            on_it.is_some_and(|y| {
                (y - x).iter().zip(reach).all(|(by, reach)| by.abs() <= 2.0 * reach)
            })
        };
        let near: Vec<&Edge> = self.edges.iter().filter(is_near).take(MOST_EDGES).collect();
        // With `or`, or with room to spare, only some of them are met.
        (1..1 << near.len()).rev().filter_map(move |subset: u32| {
            let chosen = near.iter().enumerate().filter(|(i, _)| subset >> i & 1 == 1);
            let chosen: Vec<&Edge> = chosen.map(|(_, edge)| *edge).collect();
            (0..3).try_fold(x.clone(), |x, _| self.towards(&chosen, x, reach))
        })
    }

    fn differences(&self, edges: &[&Edge], x: &Vector) -> Vec<f64> {
        let (mut evaluation, given) = (self.study.evaluation(&[], None), self.coordinates(x));
        let numbers = |edge: &&Edge| match evaluation.value(&edge.0, &given) {
            Ok(Datum::Number(value)) => vec![value],
            Ok(Datum::List(values)) => values,
            _ => Vec::new(),
        };
        edges.iter().flat_map(numbers).collect()
    }

    /// A Newton step onto the edges, with each coordinate measured in its reach.
    fn towards(&self, edges: &[&Edge], x: Vector, reach: &Vector) -> Option<Vector> {
        let (h, n) = (self.differences(edges, &x), x.len());
        let moved = |i: usize| {
            self.differences(
                edges,
                &Vector::from_fn(n, |j, _| x[j] + if i == j { reach[i] } else { 0.0 }),
            )
        };
        let beside: Vec<Vec<f64>> = (0..n).map(moved).collect();
        let normal = |row: usize| {
            Vector::from_fn(n, |i, _| beside[i].get(row).map_or(0.0, |there| there - h[row]))
        };
        let normals: Vec<Vector> = (0..h.len()).map(normal).collect();
        let mut step = Vector::zeros(n);
        for (normal, h) in normals.iter().zip(&h).cycle().take(SWEEPS) {
            // One edge is met soonest towards a corner of the box that rounding allows.
            let way = if normals.len() == 1 {
                normal.map(|slope| if slope == 0.0 { 0.0 } else { slope.signum() })
            } else {
                normal.clone()
            };
            let t = (h + normal.dot(&step)) / normal.dot(&way);
            if t.is_finite() {
                step -= t * way;
            }
        }
        (!h.is_empty()).then(|| x + step.component_mul(reach))
    }
}

/// The comparisons of a goal that can hold with equality, outside brackets.
fn edges(goal: &str) -> Vec<Edge> {
    let text =
        Plain::new(goal).text().replace(" and ", ",").replace(" or ", ",").replace("==", "=");
    let mut edges = Vec::new();
    for comparison in
        split_outside_brackets(&text, ',').into_iter().filter(|part| !part.contains('!'))
    {
        for sides in split_outside_brackets(comparison, '=').windows(2) {
            let (left, right) = (sides[0].trim_end_matches(['<', '>']), sides[1]);
            let nearest = (left.rsplit(['<', '>']).next(), right.split(['<', '>']).next());
            if let (Some(a), Some(b)) = nearest {
                edges.push(Edge(format!("({a}) - ({b})")));
            }
        }
    }
    edges
}
