//! Looks round a point for feasible points that are better or worse by more than rounding.

use super::cone::{Way, mfcq};
use super::face::Axis;
use super::feasibility::{hidden_gain, restore};
use super::gauge::{NEAR, active, axis, direction, length, scattered, unit};
use super::polish::Kkt;
use crate::local::Local;
use crate::{Problem, Vector};

/// Along each direction, the shortest of these distances at which f differs decides.
const RADII: [f64; 6] = [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1];

#[derive(Debug, Default)]
pub(super) struct Survey {
    pub better: Option<Vector>,
    pub worse: bool,
}

pub(super) struct Probe<'a> {
    problem: &'a Problem,
    x: &'a Vector,
    f: f64,
    /// How much of a difference in f proves nothing.
    error: f64,
    kkt: Option<&'a Kkt>,
    radii: &'a [f64],
    /// Whether the constraints at x only touch, or leave no room inside.
    is_pinched: bool,
    pub survey: Survey,
}

impl<'a> Probe<'a> {
    /// x must be feasible.
    pub fn new(problem: &'a Problem, x: &'a Vector, kkt: Option<&'a Kkt>) -> Self {
        let (f, mut error) = problem.objective.value_with_error(x.as_slice());
        let local = Local::new(problem, x);

        let active = active(&local, NEAR);
        // A point may gain by lying a rounding error outside a constraint, and so may x.
        for &i in &active {
            let own = problem.constraints[i].function.value_with_error(x.as_slice()).1;
            let price = kkt.map_or(0.0, |kkt| kkt.face.multipliers[i].abs());
            error += price * (own + local.values[i].abs());
        }
        // Where constraints only touch, rounding lets a point stray much farther: by its fourth root, say.
        let is_pinched = kkt.is_none() && !mfcq(problem, &local, &active);
        let radii = if is_pinched { &RADII[3..] } else { &RADII };
        let mut probe =
            Probe { problem, x, f, error, kkt, radii, is_pinched, survey: Survey::default() };
        probe.error += probe.trespass(x);
        probe
    }

    /// A quick look close by, as a net under a proof.
    pub fn glance(mut self) -> Survey {
        self.radii = &self.radii[..2];
        let n = self.x.len();
        let softest = self.kkt.and_then(|kkt| kkt.face.axes.first()).map(|a| a.direction.clone());
        for d in softest.into_iter().chain((0..n.min(2)).map(|k| scattered(n, k))) {
            self.both_ways(&d, &[]);
        }
        self.survey
    }

    /// Looks along the face's axes, the variables and a spread of other directions.
    pub fn look_round(mut self) -> Survey {
        let n = self.x.len();
        let axes = self
            .kkt
            .iter()
            .flat_map(|kkt| kkt.axes.iter().map(|a| (a.direction.clone(), &kkt.strong[..])));
        let variables = (0..n).map(|i| axis(n, i));
        let others = (0..if n == 1 { 0 } else { 10 }).map(|k| scattered(n, k));
        let strong = self.kkt.map_or(&[][..], |kkt| &kkt.strong);
        let spread = variables.chain(others).map(|d| (d, &[][..]));
        let mut directions: Vec<(Vector, &[usize])> = axes.chain(spread).collect();
        if !strong.is_empty() && n > 2 {
            directions.extend((0..6).map(|k| (scattered(n, k), strong)));
        }
        for (d, held) in directions {
            if self.survey.better.is_none() || !self.survey.worse {
                self.both_ways(&d, held);
            }
        }
        self.survey
    }

    /// Follows ways along which L does not curve upwards, and mixtures of them, down their valleys.
    pub fn follow(&mut self, ways: &[Way]) {
        let most = if self.x.len() <= 6 { 24 } else { 6 };
        let Some(kkt) = self.kkt else { return };
        let walls: Vec<&Axis> = kkt.axes.iter().filter(|axis| kkt.is_firm(axis)).collect();
        for way in ways.iter().take(most) {
            let is_down = kkt.is_firm(&way.axis);
            if self.survey.better.is_none() {
                self.try_direction(
                    &way.axis.direction,
                    &way.along,
                    if is_down { &[] } else { &walls },
                );
            }
        }
        for k in (0..most / 2).filter(|_| ways.len() > 2) {
            let weights = scattered(ways.len(), k).add_scalar(1.0);
            let parts = ways.iter().zip(weights.iter()).map(|(way, &w)| w * &way.axis.direction);
            if let (Some(d), None) = (parts.reduce(|a, b| a + b), &self.survey.better) {
                self.try_direction(&d, &kkt.strong, &walls);
            }
        }
    }

    pub fn towards(&mut self, d: &Vector) {
        if self.survey.better.is_none() {
            self.try_direction(d, &[], &[]);
        }
    }

    /// What f may gain at y by lying a rounding error outside the constraints.
    fn trespass(&self, y: &Vector) -> f64 {
        if self.problem.constraints.is_empty() {
            return 0.0;
        }
        let steepness = length(&self.problem.objective.gradient(y.as_slice()).1);
        let hidden = if self.is_pinched { hidden_gain(self.problem, y) } else { 0.0 };
        hidden + if steepness.is_finite() { 1e-14 * steepness * y.amax().max(1.0) } else { 0.0 }
    }

    fn both_ways(&mut self, d: &Vector, held: &[usize]) {
        self.try_direction(d, held, &[]);
        self.try_direction(&-d, held, &[]);
    }

    fn try_direction(&mut self, d: &Vector, held: &[usize], walls: &[&Axis]) {
        let Some(d) = direction(d) else { return };
        let scale = length(&d.component_mul(&self.x.map(unit)));
        for stride in self.radii.iter().map(|radius| radius * scale) {
            let Some(y) = self.land(self.x + stride * &d, held, walls) else { continue };
            let moved = length(&(&y - self.x)) / stride;
            let (f, error) = self.problem.objective.value_with_error(y.as_slice());
            if moved < 0.05 {
                return;
            }
            if moved < 20.0 && (f - self.f).abs() > 8.0 * (error + self.error + self.trespass(&y)) {
                if f > self.f {
                    self.survey.worse = true;
                } else if self.survey.better.is_none() {
                    self.survey.better = Some(y);
                }
                return;
            }
        }
    }

    /// Makes a trial point feasible, and slides it along the axes `walls` to where L is level.
    /// That is how a way down is found along a curve when every straight line leads up.
    fn land(&self, y: Vector, held: &[usize], walls: &[&Axis]) -> Option<Vector> {
        let mut y = restore(self.problem, &y, held)?;
        for kkt in std::iter::repeat_n(self.kkt, if walls.is_empty() { 0 } else { 4 }).flatten() {
            let gradient = Local::new(self.problem, &y).lagrangian_gradient(&kkt.face.multipliers);
            for wall in walls {
                y.axpy(-wall.direction.dot(&gradient) / wall.curvature, &wall.direction, 1.0);
            }
            y = restore(self.problem, &y, held)?;
        }
        Some(y)
    }
}
