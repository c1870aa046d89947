//! The loop of the bracketing methods: find a bracket, then let a kernel cut it until it is narrow.

use super::bracket::{find, interval, trim};
use super::{at, band};
use crate::method::{Method, Oracle};
use crate::methods::downhill::remark;
use crate::notation::{number, significant};
use crate::options::Options;
use crate::search::kernel::{Cut, Kernel, Sample};
use crate::{Decay, Guarantee, Measure, Problem, Reason, Shape, Step, Stop, Tone};

/// One cut, for its method to put into words and marks.
pub(super) struct Seen<'a> {
    pub cut: &'a Cut,
    pub before: [f64; 2],
    pub after: [f64; 2],
    /// How many cuts came before it.
    pub k: usize,
    pub estimate: f64,
    pub problem: &'a Problem,
}

type Tell = Box<dyn Fn(&Seen) -> Step + Send + Sync>;

/// A method, set up for its first bracket.
pub(super) struct Parts {
    pub kernel: Box<dyn Kernel>,
    pub tell: Tell,
    /// The width at which it stops.
    pub tol: f64,
    /// The most that a cut leaves of the width, where that is known.
    pub ratio: Option<f64>,
    /// Why it has ended, if the kernel says so before the width does.
    pub finished: &'static str,
}

impl Parts {
    pub fn new(options: &Options, kernel: Box<dyn Kernel>, tell: Tell) -> Parts {
        Parts { kernel, tell, tol: options.tol(), ratio: None, finished: "" }
    }
}

type Build = fn(&Oracle, &Options, [f64; 2]) -> Result<Parts, Stop>;

struct Narrowing {
    /// The step that found the bracket, until it has been shown.
    finding: Option<Step>,
    parts: Result<Parts, Stop>,
    first: [f64; 2],
    k: usize,
}

pub(super) fn begin(
    oracle: &Oracle,
    options: &Options,
    build: Build,
) -> Result<Box<dyn Method>, Stop> {
    let (finding, bracket) = match oracle.problem.bracket {
        Some(given) => (None, Ok(trim(oracle, given)?)),
        None => {
            let (step, bracket) = find(oracle, options.number("alpha"));
            (Some(step), bracket)
        }
    };
    let first = *bracket.as_ref().unwrap_or(&[f64::NAN; 2]);
    let parts = match bracket {
        Ok(bracket) => Ok(build(oracle, options, bracket)?),
        Err(stop) => Err(stop),
    };
    Ok(Box::new(Narrowing { finding, parts, first, k: 0 }))
}

impl Method for Narrowing {
    fn open(&self, start: Step) -> Step {
        if self.finding.is_some() {
            return start;
        }
        remark(start, &format!("The search is confined to the bracket {}.", interval(self.first)))
            .with("Width", self.first[1] - self.first[0])
            .mark(band(self.first), Tone::Chosen, "")
    }

    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        if let Some(finding) = self.finding.take() {
            return Ok(finding);
        }
        let parts = self.parts.as_mut().map_err(|stop| stop.clone())?;
        let (before, width) = (parts.kernel.bracket(), parts.kernel.width());
        let (size, tol) = (number(width), number(parts.tol));
        // Even a bracket that is narrow from the outset gets one cut, to bring the point into it.
        if self.k > 0 && (width <= parts.tol || parts.kernel.is_finished()) {
            let message = match width <= parts.tol {
                true => format!("The bracket has width {size}, within the tolerance {tol}."),
                false => format!("{} The bracket has width {size}.", parts.finished),
            };
            return Err(
                Reason::Converged.because(message + at_an_end(self.first, before, &oracle.problem))
            );
        }
        let cut = parts.kernel.cut(oracle);
        let after = parts.kernel.bracket();
        if self.k > 0 && after[1] - after[0] >= width {
            return Err(Reason::Stalled.because(format!(
                "The probes are too close to cut the bracket any further. Its width is {size}, \
                 and the tolerance is {tol}."
            )));
        }
        let seen = Seen {
            cut: &cut,
            before,
            after,
            k: self.k,
            estimate: parts.kernel.estimate(),
            problem: &oracle.problem,
        };
        self.k += 1;
        let mut step = (parts.tell)(&seen)
            .with("$a$", after[0])
            .with("$b$", after[1])
            .with("Width", after[1] - after[0]);
        for discarded in [[before[0], after[0]], [after[1], before[1]]] {
            if discarded[0] < discarded[1] {
                step = step.mark(band(discarded), Tone::Rejected, "");
            }
        }
        Ok(step.mark(band(after), Tone::Chosen, ""))
    }

    fn guarantee(&self, problem: &Problem) -> Option<Guarantee> {
        let (ratio, [a, b]) = (self.parts.as_ref().ok()?.ratio?, self.first);
        let slope = |t: f64| problem.objective.gradient(&[t]).1[0];
        let start = problem.start[0];
        let width = if self.finding.is_some() { (b - a) / ratio } else { b - a };
        let statement = format!(
            "Each cut leaves at most {} of the bracket, which holds both the point and the \
             minimum that it closes on.",
            number(ratio)
        );
        let (scale, decay) = (width.max(b - start).max(start - a), Decay::Geometric { ratio });
        (slope(a) < 0.0 && slope(b) > 0.0).then_some(Guarantee {
            measure: Measure::Distance,
            statement,
            scale,
            decay,
        })
    }
}

fn at_an_end(first: [f64; 2], last: [f64; 2], problem: &Problem) -> &'static str {
    if problem.bracket.is_some() && (first[0] == last[0] || first[1] == last[1]) {
        " It has closed on an end of the first bracket, so $f$ may go lower outside it."
    } else {
        ""
    }
}

impl Seen<'_> {
    /// The step to the kernel's estimate. `finding` is completed by the bracket that is kept.
    pub fn step(&self, line: usize, finding: &str) -> Step {
        Step::to(
            at(self.estimate),
            line,
            format!("{finding} The new bracket is {}.", interval(self.after)),
        )
    }

    /// The two probes of a comparison, left one first.
    pub fn pair(&self) -> [Sample; 2] {
        let mut both = self.cut.probes.iter().chain(&self.cut.reused).copied();
        let unknown = Sample::new(f64::NAN, f64::NAN);
        let [p, q] = [(); 2].map(|()| both.next().unwrap_or(unknown));
        if p.t <= q.t { [p, q] } else { [q, p] }
    }

    /// The step of a method that compares two probes u < v and keeps the lower one's side.
    pub fn comparison(&self, opening: &str) -> Step {
        let [u, v] = self.pair();
        let scale = u.value.abs().max(v.value.abs()) / (u.value - v.value).abs();
        let digits = (2.0 + libm::log10(scale)).clamp(4.0, 16.0) as usize;
        let [fu, fv] = [u, v].map(|probe| significant(probe.value, digits.max(4)));
        let keeps_left = self.after[0] == self.before[0];
        let (line, dropped) = if keeps_left { (4, "right of $v$") } else { (3, "left of $u$") };
        let relation = if u.value == v.value {
            "="
        } else if u.value < v.value {
            "<"
        } else {
            ">"
        };
        let finding = format!(
            "{opening} Since $f(u) = {fu} {relation} f(v) = {fv}$, the part {dropped} is \
             discarded."
        );
        self.probes(self.step(line, &finding))
    }

    pub fn probes(&self, mut step: Step) -> Step {
        for (probe, name) in self.pair().into_iter().zip(["$u$", "$v$"]) {
            let reused = self.cut.reused.iter().any(|old| old.t == probe.t);
            let (tone, label) = if reused {
                (Tone::Fact, format!("{name} reused"))
            } else {
                (Tone::Chosen, name.to_owned())
            };
            step = step.with(name, probe.t).mark(Shape::Point(at(probe.t)), tone, label);
        }
        step
    }
}
