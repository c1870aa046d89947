//! Choosing a window that holds the start, the solution and the interesting boundary.

use switchback_sheet::Study;
use switchback_sheet::drawing::Element;
use switchback_solver::optimality::Verdict;
use switchback_solver::{Problem, Reason, Shape, Trace, Vector};

use crate::{Pixel, Viewport};

/// A range for each variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Framing {
    ranges: Vec<[f64; 2]>,
    /// The values of f that a graph should keep in sight.
    heights: Vec<f64>,
    /// Whether it moves with the run, and so overrides the sheet's `view`.
    follows: bool,
}

/// A box that grows to hold points.
#[derive(Clone)]
struct Bounds {
    low: Vector,
    high: Vector,
}

impl Bounds {
    fn include(&mut self, x: &Vector) {
        if x.iter().all(|xi| xi.is_finite()) {
            self.low = self.low.inf(x);
            self.high = self.high.sup(x);
        }
    }

    fn centre(&self) -> Vector {
        (&self.low + &self.high) / 2.0
    }

    /// The longest side; for a mere point, a length that suits its place.
    fn extent(&self) -> f64 {
        let (longest, place) = ((&self.high - &self.low).amax(), self.centre().amax());
        if longest > 1e-5 * place.max(1e-3) { longest } else { place.max(2.0) }
    }

    /// Takes in those of the points that lie within `reach` times its extent of its centre.
    fn include_near<'a>(&mut self, points: impl Iterator<Item = &'a Vector>, reach: f64) {
        let (centre, radius) = (self.centre(), reach * self.extent());
        points.filter(|&x| (x - &centre).amax() <= radius).for_each(|x| self.include(x));
    }
}

impl Framing {
    pub fn choose(problem: &Problem, traces: &[Trace]) -> Framing {
        let mut bounds = Bounds { low: problem.start.clone(), high: problem.start.clone() };
        for end in problem.bracket.iter().flatten().filter(|_| problem.dimension() == 1) {
            bounds.include(&Vector::from_element(1, *end));
        }
        for searched in traces.iter().filter_map(|trace| trace.at(0).step.partition.as_ref()) {
            let sides = searched.read(|nodes| nodes[0].sides.clone());
            bounds.include(&Vector::from_fn(sides.len(), |i, _| sides[i].low));
            bounds.include(&Vector::from_fn(sides.len(), |i, _| sides[i].high));
        }
        for trace in traces.iter().filter(|trace| settles(trace)) {
            bounds.include(&trace.last().step.x);
        }
        if traces.iter().all(|trace| !settles(trace)) {
            // A run that leaves for good is shown leaving: the origin gives its first steps some context.
            let around = [-0.5, 0.5].map(|side| problem.start.add_scalar(side * bounds.extent()));
            around.iter().for_each(|x| bounds.include(x));
        }
        let steps = || {
            traces
                .iter()
                .flat_map(|trace| trace.iterates.iter().take(2000))
                .map(|iterate| &iterate.step)
        };
        let marks = traces
            .iter()
            .flat_map(|trace| trace.iterates.iter().take(6))
            .flat_map(|it| &it.step.marks);
        bounds.include_near(steps().map(|step| &step.x), 3.0);
        let heights = steps().filter(|step| step.x >= bounds.low && step.x <= bounds.high);
        let heights = heights
            .map(|step| problem.sense.signed(problem.objective.value(step.x.as_slice())))
            .collect();
        bounds.include_near(marks.flat_map(|mark| corners(&mark.shape)), 1.2);
        include_feasible_set(&mut bounds, problem);
        let (centre, extent) = (bounds.centre(), bounds.extent());
        let range = |i: usize| {
            let half = (0.5 * (bounds.high[i] - bounds.low[i]) + 0.2 * extent).max(0.35 * extent);
            [centre[i] - half, centre[i] + half]
        };
        Framing { ranges: (0..problem.dimension()).map(range).collect(), heights, follows: false }
    }

    /// Widened to hold the points that a drawing over the plot lets the reader drag.
    pub fn holding(mut self, drawn: &[Element]) -> Framing {
        for (_, at) in drawn.iter().filter_map(Element::handle) {
            for ([low, high], x) in self.ranges.iter_mut().zip(at).filter(|pair| pair.1.is_finite())
            {
                let margin = 0.12 * (high.max(x) - low.min(x));
                (*low, *high) = (low.min(x - margin), high.max(x + margin));
            }
            self.heights.push(at[1]);
        }
        self
    }

    /// A window that closes in with the run: around step k, its neighbours and its marks.
    pub fn following(trace: &Trace, k: usize) -> Framing {
        let k = k.min(trace.steps());
        let x = &trace.at(k).step.x;
        let mut bounds = Bounds { low: x.clone(), high: x.clone() };
        bounds.include(&trace.at(k + 1).step.x);
        // A method may stand still while its simplex or its radius shrinks, so look back to its last move.
        (0..k)
            .rev()
            .take(100)
            .map(|j| &trace.at(j).step.x)
            .find(|&earlier| earlier != x)
            .into_iter()
            .for_each(|x| bounds.include(x));
        let side = |bounds: &Bounds| (&bounds.high - &bounds.low).amax();
        let reach = if side(&bounds) > 0.0 { 3.0 * side(&bounds) } else { f64::INFINITY };
        let marks = trace.at(k).step.marks.iter().flat_map(|mark| corners(&mark.shape));
        marks
            .filter(|&corner| (corner - x).amax() <= reach)
            .for_each(|corner| bounds.include(corner));
        let half = if side(&bounds) > 0.0 {
            (1.3 * side(&bounds)).max(1e-11 * x.amax())
        } else {
            bounds.extent()
        };
        Framing {
            ranges: bounds.centre().iter().map(|&middle| [middle - half, middle + half]).collect(),
            heights: Vec::new(),
            follows: true,
        }
    }

    /// Whether the ends of these runs are still within it.
    pub fn holds(&self, traces: &[Trace]) -> bool {
        let within = |trace: &Trace| {
            trace
                .last()
                .step
                .x
                .iter()
                .zip(&self.ranges)
                .all(|(x, [low, high])| (low..=high).contains(&x))
        };
        traces.iter().filter(|trace| settles(trace)).all(within)
    }

    /// The range of each variable. The sheet's `view` comes first.
    pub fn ranges(&self, study: &Study) -> Vec<[f64; 2]> {
        self.ranges
            .iter()
            .zip(&study.view)
            .map(|(&chosen, asked)| asked.filter(|_| !self.follows).unwrap_or(chosen))
            .collect()
    }

    /// The window on two variables, or on the graph of the only one.
    pub fn viewport(&self, study: &Study, axes: [usize; 2], size: Pixel) -> Viewport {
        let ranges = self.ranges(study);
        let range = |i: usize| ranges[i];
        if study.problem.dimension() == 1 {
            let across = Viewport::new([range(0); 2], size).window[0];
            return Viewport::new([across, self.graph_heights(&study.problem, across)], size);
        }
        let viewport = Viewport::new(axes.map(range), size);
        if study.stretch { viewport } else { viewport.with_equal_scales() }
    }

    /// The bulk of the graph and the iterates on it, leaving out the steep ends that would flatten the rest.
    fn graph_heights(&self, problem: &Problem, [left, right]: [f64; 2]) -> [f64; 2] {
        const SAMPLES: usize = 200;
        let xs: Vec<f64> =
            (0..=SAMPLES).map(|i| left + (right - left) * i as f64 / SAMPLES as f64).collect();
        let mut values = problem.objective.grid(&[0.0], (0, &xs), None);
        values.retain(|v| v.is_finite());
        values.iter_mut().for_each(|v| *v = problem.sense.signed(*v));
        values.sort_unstable_by(f64::total_cmp);
        let (Some(&least), Some(&most)) = (values.first(), values.last()) else {
            return [-1.0, 1.0];
        };
        let (lower, upper) = (values[values.len() / 8], values[values.len() * 7 / 8]);
        let spread = if upper > lower { upper - lower } else { most - least };
        let (mut low, mut high) = (least.max(lower - spread), most.min(upper + spread));
        let reasonable = least.max(lower - 4.0 * spread)..=most.min(upper + 4.0 * spread);
        for &height in self.heights.iter().filter(|height| reasonable.contains(height)) {
            (low, high) = (low.min(height), high.max(height));
        }
        let margin = if high > low { high - low } else { high.abs().max(1.0) };
        [low - 0.2 * margin, high + 0.12 * margin]
    }
}

/// Whether the run ends somewhere worth looking at.
fn settles(trace: &Trace) -> bool {
    let Some((stop, judgement)) = &trace.ending else { return false };
    let begin = &trace.at(0).step.x;
    let near = (&trace.last().step.x - begin).amax() < 30.0 * begin.amax().max(1.0);
    match judgement.verdict {
        Verdict::Minimum | Verdict::Stationary | Verdict::Saddle | Verdict::Maximum => true,
        Verdict::Unbounded => false,
        _ => near && stop.reason != Reason::Diverged,
    }
}

fn corners(shape: &Shape) -> Vec<&Vector> {
    match shape {
        Shape::Point(x) | Shape::Arrow { to: x, .. } => vec![x],
        Shape::Polygon(points) => points.iter().collect(),
        _ => Vec::new(),
    }
}

/// Takes in the whole feasible set if it is bounded and not much larger than what is already in view. An
/// equality counts as a band about its curve. Failing that, takes in the nearest piece of each boundary.
fn include_feasible_set(bounds: &mut Bounds, problem: &Problem) {
    const NODES: usize = 61;
    let operations: usize = problem.constraints.iter().map(|c| c.function.operations()).sum();
    if problem.constraints.is_empty() || operations > 5_000 {
        return;
    }
    let (centre, extent) = (bounds.centre(), bounds.extent());
    if problem.dimension() == 2 {
        for reach in [1.5, 4.0] {
            let axis = |i: usize| -> Vec<f64> {
                (0..NODES)
                    .map(|j| {
                        centre[i] + reach * extent * (2.0 * j as f64 / (NODES - 1) as f64 - 1.0)
                    })
                    .collect()
            };
            let (xs, ys) = (axis(0), axis(1));
            let mut feasible: Vec<usize> = (0..NODES * NODES).collect();
            for constraint in &problem.constraints {
                let g = constraint.function.grid(centre.as_slice(), (0, &xs), Some((1, &ys)));
                let crossed = |i: usize| {
                    [i + 1, i + NODES].iter().any(|&j| g.get(j).is_some_and(|v| v * g[i] <= 0.0))
                };
                feasible
                    .retain(|&i| if constraint.is_equality() { crossed(i) } else { g[i] <= 0.0 });
            }
            let inner = |i: usize| (1..NODES - 2).contains(&i);
            if !feasible.is_empty()
                && feasible.iter().all(|&i| inner(i % NODES) && inner(i / NODES))
            {
                return feasible.iter().for_each(|&i| {
                    bounds.include(&Vector::from_vec(vec![xs[i % NODES], ys[i / NODES]]))
                });
            }
        }
    }
    // One Newton step from the centre towards g = 0 is near enough to bring a boundary into sight.
    let feet = problem.constraints.iter().map(|constraint| {
        let (g, normal) = constraint.function.gradient(centre.as_slice());
        &centre - &normal * (g / normal.norm_squared())
    });
    bounds.include_near(feet.collect::<Vec<_>>().iter(), 1.5);
}
