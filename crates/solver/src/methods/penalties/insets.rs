//! The penalty methods' reasoning in other planes: against a constraint's value, and across it.

use std::sync::Arc;

use super::inner::{Descent, Solver};
use super::merit::{Composite, Term};
use super::round::{self, End};
use crate::local::Local;
use crate::method::Oracle;
use crate::methods::lagrangian::picture::MOST_DRAWN;
use crate::{Field, Inset, Plotted, Problem, Sort, Tone, Vector};

/// Each point of a value function is an inner solve, which only a small problem can spare.
const LARGEST_TRACED: usize = 12;
/// How many points of it lie on each side of the iterate.
const TRACED_POINTS: u32 = 12;

/// The value function p(u), the least f with constraint i's value held at u, and the parabola
/// min L_c − ψ(u), which touches it from below at the minimiser x of L_c. The other constraints keep
/// their terms, and these count as part of f.
pub(super) fn value_function(
    problem: &Arc<Problem>,
    merit: &Composite,
    x: &Vector,
) -> Option<Inset> {
    let at = Local::new(problem, x);
    let w = merit.multipliers(&at.values);
    if w.is_empty() || x.len() + w.len() > LARGEST_TRACED {
        return None;
    }
    let i = w.iamax();
    let (term, u, least) = (merit.terms[i], at.values[i], merit.value(x.as_slice()));
    let (Term::Equality { c, lambda: old } | Term::Inequality { c, mu: old }) = term else {
        return None;
    };
    let reach = 1.2 * u.abs().max(old.abs() / c).max(w[i].abs() / c);
    if !reach.is_normal() {
        return None;
    }
    let parabola = |u: f64| least - term.at(u)[0];
    let mut points = traced(problem, merit, &at, i, -reach);
    points.reverse();
    points.push([u, parabola(u)]);
    points.extend(traced(problem, merit, &at, i, reach));
    let name = format!("${}$", problem.constraints[i].name);
    let title = format!(
        "$p$ is the least $f$ for each value of {name}. Minimising $L_c$ raises the parabola \
         until it touches $p$, where the slope is minus the multiplier's estimate."
    );
    let inset =
        Inset::new(title, [&name, if w.len() == 1 { "$f$" } else { "$f$ with the other terms" }])
            .with(Plotted::Upright(0.0), Tone::Rejected, "")
            .with(Plotted::Curve(points), Tone::Fact, "$p$")
            .with(Plotted::graph([-reach, reach], &parabola), Tone::Chosen, "parabola");
    Some(inset.with(Plotted::Point([u, parabola(u)]), Tone::Chosen, ""))
}

/// Points of the value function from the iterate towards u = `end`. A stiff penalty draws the
/// constraint's value near each u in turn, and wherever its minimum falls is a point of the graph.
fn traced(
    problem: &Arc<Problem>,
    merit: &Composite,
    at: &Local,
    i: usize,
    end: f64,
) -> Vec<[f64; 2]> {
    let (oracle, first) = (Oracle::new(problem.clone()), at.values[i]);
    let (mut stiff, mut x, mut points) = (merit.clone(), at.x.clone(), Vec::new());
    let [_, mut slope, curvature] = merit.terms[i].at(first);
    let c = 30.0 * curvature.max(at.gradient.norm() / at.normals[i].norm() / end.abs());
    for k in 1..=TRACED_POINTS {
        let target = first + (end - first) * f64::from(k) / f64::from(TRACED_POINTS);
        stiff.terms[i] = match at.is_equality(i) {
            true => Term::Equality { c, lambda: slope - c * target },
            false => Term::Inequality { c, mu: slope - c * target },
        };
        let descent = Descent::new(&oracle, &stiff, Solver::Newton, x);
        let enough = |descent: &Descent| descent.slope() < 1e-5 * descent.terms;
        let solved = round::minimise(&oracle, &stiff, descent, 1.0, &enough).ok();
        let Some(solved) = solved.filter(|round| round.end == End::Minimum) else { break };
        let u = solved.at.values[i];
        let [psi, estimate, _] = stiff.terms[i].at(u);
        // Once an inequality is slack, loosening it further gains nothing.
        points.push([if estimate == 0.0 { target } else { u }, solved.value - psi]);
        (x, slope) = (solved.point, estimate);
    }
    points
}

/// The terms of the inequalities with the largest multipliers, each against its own g, and where x is
/// on them.
pub(super) fn terms(problem: &Problem, merit: &Composite, x: &Vector) -> Option<Inset> {
    let at = Local::new(problem, x);
    let mut rows: Vec<usize> = (0..at.values.len())
        .filter(|&i| !at.is_equality(i) && !matches!(merit.terms[i], Term::Absent))
        .collect();
    let mu = |i: usize| merit.terms[i].at(0.0)[1];
    rows.order_by(|&i, &j| mu(j).total_cmp(&mu(i)));
    rows.truncate(MOST_DRAWN);
    let &largest = rows.first()?;
    let [_, slope, curvature] = merit.terms[largest].at(0.0);
    let values = || rows.iter().map(|&i| at.values[i]);
    // A term bends over a distance of about 1/c.
    let bend = slope / curvature;
    let range =
        [1.1 * values().fold(-2.0 * bend, f64::min), 1.2 * values().fold(0.7 * bend, f64::max)];
    let title = "Each inequality's term in $F$. Its slope at $g = 0$ is the old multiplier, and \
                 its slope at the dot is the new one.";
    let tangent = Plotted::Curve([-bend, range[1]].map(|g| [g, slope * g]).into());
    let mut inset = Inset::new(title, ["value of the constraint, $g$", "term"])
        .with(Plotted::Upright(0.0), Tone::Rejected, "")
        .with(tangent, Tone::Guide, "slope $μ$");
    for &i in rows.iter().rev() {
        let tone = if i == largest { Tone::Chosen } else { Tone::Fact };
        let (psi, g) = (|g: f64| merit.terms[i].at(g)[0], at.values[i]);
        let name = format!("${}$", problem.constraints[i].name);
        inset = inset.with(Plotted::graph(range, &psi), tone, "").with(
            Plotted::Point([g, psi(g)]),
            tone,
            name,
        );
    }
    Some(inset)
}

/// f and the merit function φ on the line through x at right angles to constraint i.
pub(super) fn crease(problem: &Problem, phi: &dyn Field, x: &Vector, i: usize) -> Option<Inset> {
    let constraint = &problem.constraints[i];
    let normal = constraint.function.gradient(x.as_slice()).1.try_normalize(0.0)?;
    let at = |t: f64| x + t * &normal;
    // Newton's method finds where the line meets the constraint.
    let (mut crossing, mut change) = (0.0, f64::NAN);
    for _ in 0..30 {
        let (value, gradient) = constraint.function.gradient(at(crossing).as_slice());
        change = value / gradient.dot(&normal);
        crossing -= change;
    }
    let crossing =
        Some(crossing).filter(|t| t.is_finite() && change.abs() <= 1e-6 * (1.0 + t.abs()))?;
    let reach = (2.0 * crossing.abs()).max(0.25 * (1.0 + x.norm()));
    let slice = |field: &dyn Field| {
        Plotted::graph([-reach, reach], &|t| field.value(at(crossing + t).as_slice()))
    };
    let name = &constraint.name;
    let title = format!(
        "A slice across the crease at ${name} = 0$. Once $c$ is large enough, the minimum of $φ$ \
         sits in the crease."
    );
    let inset = Inset::new(title, [&format!("distance across ${name} = 0$"), ""])
        .with(Plotted::Upright(0.0), Tone::Rejected, "")
        .with(slice(&problem.objective), Tone::Reference, "$f$")
        .with(slice(phi), Tone::Chosen, "$φ = f + cV$");
    Some(inset.with(Plotted::Point([-crossing, phi.value(x.as_slice())]), Tone::Chosen, ""))
}
