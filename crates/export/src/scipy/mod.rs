//! The problem as a Python script that solves it with SciPy, and compares that with Switchback's answer.
//!
//! This writes what is particular to the problem. The rest of the script is in the Python files beside it.

mod python;

use switchback_formula::Function;
use switchback_solver::optimality::Verdict;
use switchback_solver::{Constraint, Problem, Sense, Trace, Vector};

use crate::commented;
use python::{definition, number};

pub fn scipy(sheet: &str, problem: &Problem, traces: &[Trace]) -> String {
    let names = python::names(&problem.variables);
    let mut out = format!(
        "# A problem from Switchback, for SciPy. It was made from this sheet:\n#\n{}\n\
         import numpy as np\nfrom scipy.optimize import minimize\n\n\n",
        commented('#', sheet)
    );
    let (objective, sense) = match problem.sense {
        Sense::Minimize => (problem.objective.clone(), "1  # minimise"),
        Sense::Maximize => (problem.objective.negated(), "-1  # maximise"),
    };
    out += &definition("f", &objective, &names);

    let mut bounds = vec![[f64::NEG_INFINITY, f64::INFINITY]; problem.dimension()];
    let (mut inequalities, mut equalities) = (Vec::new(), Vec::new());
    for constraint in &problem.constraints {
        if narrow(&mut bounds, constraint).is_none() {
            let name = constraint.name.replace(['_', '{', '}'], "");
            out += &definition(&name, &constraint.function, &names);
            if constraint.is_equality() { &mut equalities } else { &mut inequalities }.push(name);
        }
    }
    let bounds = bounds.iter().map(|&[low, high]| format!("({}, {})", number(low), number(high)));
    out += &format!(
        "names = {}\nsense = {sense}\ninequalities = [{}]  # each is at most 0\n\
         equalities = [{}]  # each is 0\nbounds = {}\nstart = {}\n\
         found = {}  # the solution that Switchback found\n",
        list(&mut names.iter().map(|name| format!("\"{name}\""))),
        inequalities.join(", "),
        equalities.join(", "),
        list(&mut { bounds }),
        point(&problem.start),
        solution(problem, traces).map_or("None".to_owned(), point),
    );
    let whole = (0..problem.dimension()).filter(|&i| problem.integer[i]);
    let branching = if problem.integer.contains(&true) {
        let places = list(&mut whole.map(|i| i.to_string()));
        out += &format!("whole = {places}  # the places of the whole-number variables\n");
        include_str!("branch.py")
    } else {
        "solve = descend\n"
    };
    [out.as_str(), include_str!("descend.py"), branching, include_str!("compare.py")].join("\n\n")
}

fn list(items: &mut dyn Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn point(x: &Vector) -> String {
    list(&mut x.iter().map(|&value| number(value)))
}

/// Takes a constraint into the bounds, if it is one. SciPy never steps outside bounds, where a logarithm may fail.
fn narrow(bounds: &mut [[f64; 2]], constraint: &Constraint) -> Option<()> {
    let function: &Function = &constraint.function;
    (!constraint.is_equality() && function.degree() == Some(1)).then_some(())?;
    let (constant, slopes) = function.gradient(&vec![0.0; bounds.len()]);
    let mut occurring = (0..bounds.len()).filter(|&i| slopes[i] != 0.0);
    let i = occurring.next().filter(|_| occurring.next().is_none())?;
    let (edge, [low, high]) = (-constant / slopes[i], bounds[i]);
    let narrowed = if slopes[i] > 0.0 { [low, high.min(edge)] } else { [low.max(edge), high] };
    // SciPy refuses bounds that cross, but can report constraints that do.
    (edge.is_finite() && narrowed[0] <= narrowed[1]).then(|| bounds[i] = narrowed)
}

/// The best point at which a run ended with a solution, or with first-order conditions for one.
fn solution<'a>(problem: &Problem, traces: &'a [Trace]) -> Option<&'a Vector> {
    let solved = traces.iter().filter_map(|trace| {
        let judgement = trace.judgement()?;
        matches!(judgement.verdict, Verdict::Minimum | Verdict::Stationary)
            .then(|| judgement.solution.as_ref().unwrap_or(&trace.last().step.x))
    });
    let value = |x: &Vector| problem.objective.value(x.as_slice());
    solved.min_by(|a, b| value(a).total_cmp(&value(b)))
}
