//! Minimising along a line: bracket the first minimum, then close in with a one-variable method.

use super::kernel::{
    Bisection, Cubic, Curve, Dichotomous, Grid, Kernel, Parabolic, Sample, Section, Strides, noise,
    walk,
};
use super::line::{Found, Line, Scout};
use crate::Stop;
use crate::notation::number;
use crate::options::Options;

/// More than any kernel needs to reach rounding.
const MOST_CUTS: usize = 200;

/// The one-variable method, by its id.
#[derive(Clone, Default)]
pub(crate) struct Exact {
    kernel: String,
}

/// How looking for a bracket ended.
enum Reach {
    /// A minimum lies between the ends. A third point may be known between them.
    Turn(Sample, Option<Sample>, Sample),
    /// φ falls all the way to this point: the limit, or the horizon.
    End(Sample),
}

impl Exact {
    /// Reads the option `search`.
    pub fn new(options: &Options) -> Exact {
        Exact { kernel: options.word("search").to_owned() }
    }

    /// A minimum in either sense along the line, by values alone. The recorded direction points to
    /// it, and α is 0 if no trial is lower.
    pub fn both_ways(&self, line: Line) -> Found {
        let scout = Scout::new(line);
        let start = scout.start();
        let stride = 0.1 * (scout.resolution() / f64::EPSILON).max(1.0 / scout.direction().amax());
        let end = match walk(&scout, start, stride, scout.horizon()).turn {
            Ok([a, c, b]) if a.t < b.t => self.refine(&scout, a, Some(c), b),
            Ok([b, c, a]) => self.refine(&scout, a, Some(c), b),
            Err(far) => far,
        };
        let mut end = start.lower(end);
        if end.t < 0.0 {
            scout.reverse();
            end.t = -end.t;
        }
        scout.escape(&end).unwrap_or_else(|| scout.accept(&end, explain(&scout, &end)))
    }

    pub(super) fn search(&self, scout: &Scout, alpha: f64) -> Result<Found, Stop> {
        let end = self.first_minimum(scout, alpha, scout.largest());
        conclude(scout, end, scout.largest())
    }

    pub(super) fn limited(&self, scout: &Scout, alpha: f64) -> Result<Found, Stop> {
        let limit = alpha.min(scout.largest());
        let mut end = self.first_minimum(scout, limit, limit);
        if end.t < limit {
            let last = scout.sample(limit);
            if last.value < end.value - noise(end.value) {
                end = last;
            }
        }
        conclude(scout, end, limit)
    }

    fn first_minimum(&self, scout: &Scout, alpha: f64, limit: f64) -> Sample {
        let (mut from, mut t) = (scout.start(), alpha.min(limit).min(2.0 * scout.span()));
        let sloped = scout.has_slopes() && from.slope.is_finite();
        let mut end = from;
        for _ in 0..4 {
            let reach = if sloped { march(scout, from, t, limit) } else { feel(scout, t, limit) };
            (from, end) = match reach {
                Reach::End(end) => return end,
                Reach::Turn(a, c, b) => (a, self.refine(scout, a, c, b)),
            };
            // A long bracket can look like one parabola by accident. The minimum found gives it away.
            if !sloped || scout.slope_at(&mut end).is_nan() || is_plain(scout, &from, &end) {
                break;
            }
            t = from.t + 0.25 * (end.t - from.t);
        }
        end
    }

    /// The lowest point that the kernel finds between a and b.
    fn refine(&self, scout: &Scout, a: Sample, c: Option<Sample>, b: Sample) -> Sample {
        let (width, size) = (b.t - a.t, a.t.abs().max(b.t.abs()));
        let fine = (1e-15 * size).max(2.0 * scout.resolution());
        // Values alone place a smooth minimum only to the square root of their own precision.
        let rise = a.value.max(b.value) - c.map_or(a.value.min(b.value), |c| c.value);
        let rise = rise.max(-a.slope * width);
        let blur = width * libm::sqrt(noise(a.value.min(b.value)) / rise).min(0.01);
        let coarse = (1e-9 * size).max(fine);
        let sloped = scout.has_slopes() && a.slope.is_finite();
        let (mut kernel, tol): (Box<dyn Kernel>, f64) = match self.kernel.as_str() {
            "" | "cubic" if sloped => {
                (Box::new(Cubic::new(a, b, -4.0 * a.slope * fine / width)), fine)
            }
            "bisection" if sloped => (Box::new(Bisection::new([a.t, b.t])), fine),
            "golden-section" => (Box::new(Section::golden([a.t, b.t], false)), coarse),
            "fibonacci" => (Box::new(Section::fibonacci([a.t, b.t], 40, 1e-9 * width)), 0.0),
            "dichotomous" => (Box::new(Dichotomous::new([a.t, b.t], 1e-7 * width)), 4e-7 * width),
            "grid" => (Box::new(Grid::new([a.t, b.t], 10)), coarse),
            "davies-swann-campey" => (Box::new(Strides::within(scout, [a.t, b.t])), coarse),
            _ => {
                let (c, tol) =
                    (c.unwrap_or_else(|| scout.sample(a.t + 0.5 * width)), coarse.max(blur));
                (Box::new(Parabolic::new([a, c, b], tol, false)), tol)
            }
        };
        for _ in 0..MOST_CUTS {
            if kernel.width() <= tol || kernel.is_finished() {
                break;
            }
            kernel.cut(scout);
        }
        let best = kernel.best().unwrap_or_else(|| scout.sample(kernel.estimate()));
        // At the edge of the domain, the middle of the last bracket may be just outside.
        let best = if best.value.is_finite() { best } else { scout.sample(kernel.bracket()[0]) };
        let lowest = if sloped { a } else { a.lower(c.unwrap_or(a)).lower(b) };
        if best.value <= lowest.value + noise(lowest.value) { best } else { lowest }
    }
}

/// Whether φ between two trials is so like a parabola, or the stretch so short, that it hides no dip.
fn is_plain(scout: &Scout, from: &Sample, to: &Sample) -> bool {
    let width = to.t - from.t;
    let misfit = (to.value - from.value - 0.5 * width * (from.slope + to.slope)).abs();
    let allowed = -0.1 * width * from.slope.min(to.slope) + noise(from.value) + noise(to.value);
    (to.value.is_finite() && misfit <= allowed) || width <= 0.25 * from.t || scout.exhausted(width)
}

/// Goes downhill in strides that double while φ stays plain, so that none jumps over a minimum.
fn march(scout: &Scout, mut lo: Sample, mut t: f64, limit: f64) -> Reach {
    loop {
        let mut next = scout.sample(t);
        scout.slope_at(&mut next);
        let stride = t - lo.t;
        if !is_plain(scout, &lo, &next) {
            scout.call("too far to trust");
            t = lo.t + 0.25 * stride;
        } else if !next.is_falling() || next.value > lo.value + noise(lo.value) {
            scout.call("past the minimum");
            return Reach::Turn(lo, None, next);
        } else if t >= limit || next.is_remote(&scout.start(), scout.horizon()) {
            return Reach::End(next);
        } else {
            scout.call("still falling");
            lo = next;
            t = (t + 2.0 * stride).max(1.1 * t).min(limit);
        }
    }
}

/// Without slopes a dip shows only if a trial lands in it, so this starts well short of α and doubles.
fn feel(scout: &Scout, alpha: f64, limit: f64) -> Reach {
    let mut before = scout.start();
    let mut lo = scout.sample(alpha / 32.0);
    let mut beyond = None;
    while lo.value >= before.value {
        if scout.exhausted(lo.t) {
            return Reach::End(before);
        }
        beyond = Some(lo);
        lo = scout.sample(0.25 * lo.t);
    }
    loop {
        let next = beyond.unwrap_or_else(|| scout.sample((2.0 * lo.t).min(limit)));
        if next.value >= lo.value {
            return Reach::Turn(before, Some(lo), next);
        } else if next.t >= limit {
            // The minimum may be just inside the limit.
            return Reach::Turn(lo, None, next);
        } else if next.is_remote(&scout.start(), scout.horizon()) {
            return Reach::End(next);
        }
        (before, lo) = (lo, next);
    }
}

fn conclude(scout: &Scout, end: Sample, limit: f64) -> Result<Found, Stop> {
    if end.t >= limit {
        let (length, effect) = (number(end.t), scout.effect(&end));
        let why = format!("The line search ends at its limit, $α = {length}$, which {effect}.");
        Ok(scout.accept(&end, why))
    } else if end.t <= 0.0 || end.t < 0.25 * scout.resolution() {
        Err(scout.fail())
    } else {
        Ok(scout.escape(&end).unwrap_or_else(|| scout.accept(&end, explain(scout, &end))))
    }
}

fn explain(scout: &Scout, end: &Sample) -> String {
    if end.t == 0.0 {
        return "The line search finds no lower point.".to_owned();
    }
    let (length, effect) = (number(end.t), scout.effect(end));
    format!("The line search finds a minimum at $α = {length}$, which {effect}.")
}
