//! Boxes: the one that a problem's constraints imply, the one to search, and how to split them.

use crate::notation::{list, number, variable};
use crate::qp::Program;
use crate::structure::{Bounds, row};
use crate::{Interval, Problem, Vector};

pub(crate) fn points(x: &Vector) -> Vec<Interval> {
    x.iter().map(|&x| Interval::point(x)).collect()
}

pub(crate) fn middle(sides: &[Interval]) -> Vector {
    Vector::from_fn(sides.len(), |j, _| sides[j].middle())
}

/// The nearest point of the box at which the whole-number variables are whole.
pub(crate) fn nearest(problem: &Problem, sides: &[Interval], x: &Vector) -> Vector {
    let whole = |j: usize| if problem.integer[j] { x[j].round() } else { x[j] };
    Vector::from_fn(x.len(), |j, _| whole(j).max(sides[j].low).min(sides[j].high) + 0.0)
}

pub(crate) fn is_empty(sides: &[Interval]) -> bool {
    sides.iter().any(|side| side.low > side.high)
}

/// The part of a box within the bounds on single variables, which rounding cannot make too small.
pub(crate) fn within_bounds(problem: &Problem, sides: &[Interval]) -> Vec<Interval> {
    let (bounds, origin) = (Bounds::of(problem), vec![Interval::ZERO; sides.len()]);
    let side = |j: usize| {
        let zero = |constraint: usize| {
            let (at, slopes) =
                problem.constraints[constraint].function.enclose_with_gradient(&origin);
            Some(-at.range? / slopes?[j])
        };
        let [lower, upper] = [bounds.lower[j], bounds.upper[j]]
            .map(|bound| bound.and_then(|bound| zero(bound.constraint)).unwrap_or(Interval::ALL));
        let (low, high) = (sides[j].low.max(lower.low), sides[j].high.min(upper.high));
        let [low, high] = if problem.integer[j] { [low.ceil(), high.floor()] } else { [low, high] };
        Interval::new(low + 0.0, high + 0.0)
    };
    (0..sides.len()).map(side).collect()
}

pub(crate) fn typed(problem: &Problem) -> Vec<Interval> {
    within_bounds(problem, &vec![Interval::ALL; problem.dimension()])
}

/// The typed bounds, with those that are missing taken from the other constraints where they show any.
pub(crate) fn implied(problem: &Problem) -> Vec<Interval> {
    let (n, mut sides) = (problem.dimension(), typed(problem));
    let mut program = Program::linear(Vector::zeros(n));
    program.rows = problem.constraints.iter().filter_map(row).collect();
    for (j, sign) in (0..n).flat_map(|j| [(j, -1.0), (j, 1.0)]) {
        // With the side turned so that the end in question is the upper one.
        let turned = |side: Interval| if sign > 0.0 { side } else { -side };
        let Interval { low, high } = turned(sides[j]);
        if high.is_finite() || is_empty(&sides) {
            continue;
        }
        program.c = Vector::from_fn(n, |i, _| if i == j { -sign } else { 0.0 });
        let by_rows = program.solve().optimal().map(|far| 1e-9 * far.x.amax().max(1.0) - far.value);
        let by_intervals = || {
            (0..24).map(|k| f64::from(1 << k)).find(|&end| {
                let mut beyond = sides.clone();
                beyond[j] = turned(Interval::new(end.next_up().max(low), high));
                is_refuted(problem, &beyond)
            })
        };
        sides[j] = turned(Interval::new(low, by_rows.or_else(by_intervals).unwrap_or(high)));
    }
    within_bounds(problem, &sides)
}

fn is_refuted(problem: &Problem, sides: &[Interval]) -> bool {
    problem.constraints.iter().any(|constraint| {
        let range = constraint.function.enclose(sides).range;
        range.is_none_or(|r| r.low > 0.0 || constraint.is_equality() && r.high < 0.0)
    })
}

/// These sides, each one that is infinite cut to the view, or else to a window about the start.
pub(crate) fn made_finite(problem: &Problem, sides: &[Interval]) -> Vec<Interval> {
    let side = |(j, &side): (usize, &Interval)| {
        let centre = problem.start[j].round().max(side.low).min(side.high);
        let reach = 5f64.max(2.0 * centre.abs());
        let [low, high] = problem.view[j].unwrap_or([centre - reach, centre + reach]);
        let or = |end: f64, other: f64| if end.is_finite() { end } else { other };
        Interval::new(or(side.low, low), or(side.high, high))
    };
    within_bounds(problem, &sides.iter().enumerate().map(side).collect::<Vec<_>>())
}

/// The view within the typed bounds. A variable with no view keeps to what the constraints imply.
pub(crate) fn in_view(problem: &Problem) -> Vec<Interval> {
    let sides = implied(problem).into_iter().zip(&problem.view);
    let sides: Vec<_> = sides.map(|(side, view)| view.map_or(side, Interval::from)).collect();
    made_finite(problem, &sides)
}

/// The two boxes either side of xⱼ = at. Whole numbers part between ⌊at⌋ and the next.
pub(crate) fn halves(
    problem: &Problem,
    sides: &[Interval],
    j: usize,
    at: f64,
) -> [Vec<Interval>; 2] {
    let [mut down, mut up] = [sides.to_vec(), sides.to_vec()];
    let floor = at.floor().min(sides[j].high - 1.0).max(sides[j].low) + 0.0;
    (down[j].high, up[j].low) = if problem.integer[j] { (floor, floor + 1.0) } else { (at, at) };
    [down, up]
}

/// Where to split a side. One without an end gives up a piece that doubles each time.
pub(crate) fn cut(side: Interval) -> f64 {
    match (side.low.is_finite(), side.high.is_finite()) {
        (true, false) => side.low + side.low.abs().max(1.0),
        (false, true) => side.high - side.high.abs().max(1.0),
        _ => side.middle(),
    }
}

/// The variable whose side is the greatest share of its side in `root`, of those that can be split.
pub(crate) fn widest(
    sides: &[Interval],
    root: &[Interval],
    matters: &dyn Fn(usize) -> bool,
) -> Option<usize> {
    let squeezed = |x: f64| x.signum() * (0.5 - 0.5 / (1.0 + x.abs()));
    let share = |j: usize| match root[j].width() {
        f64::INFINITY => squeezed(sides[j].high) - squeezed(sides[j].low),
        whole => sides[j].width() / whole,
    };
    let can_split = |&j: &usize| {
        let at = cut(sides[j]);
        matters(j) && share(j) > 1e-18 && sides[j].low < at && at < sides[j].high
    };
    (0..sides.len()).rev().filter(can_split).max_by(|&i, &j| share(i).total_cmp(&share(j)))
}

/// Every point of the box with these variables whole and the others as in `base`, if they are few enough.
pub(crate) fn lattice(
    sides: &[Interval],
    variables: &[usize],
    base: &Vector,
    most: f64,
) -> Option<Vec<Vector>> {
    let counts = variables.iter().map(|&j| sides[j].width() + 1.0);
    (counts.product::<f64>() <= most && !is_empty(sides)).then_some(())?;
    let mut points = vec![base.clone()];
    for &j in variables {
        let moved = |x: &Vector, k: usize| {
            Vector::from_fn(x.len(), |i, _| if i == j { sides[j].low + k as f64 } else { x[i] })
        };
        let along = 0..=sides[j].width() as usize;
        points = points.iter().flat_map(|x| along.clone().map(move |k| moved(x, k))).collect();
    }
    Some(points)
}

/// "$x ∈ [0, 1]$ and $y ∈ [2, 3]$", or the first few.
pub(crate) fn describe(problem: &Problem, sides: &[Interval]) -> String {
    const MOST: usize = 4;
    let range = |(name, side): (&String, &Interval)| {
        format!("${} ∈ [{}, {}]$", variable(name), number(side.low), number(side.high))
    };
    let ranges = problem.variables.iter().zip(sides).take(MOST).map(range);
    list(&ranges.chain((sides.len() > MOST).then(|| "so on".into())).collect::<Vec<_>>(), "and")
}
