//! Hooke and Jeeves' pattern search: probe ±h along each axis, repeat a move that worked, and shrink
//! h when nothing does.

use super::Probe;
use crate::method::{Method, Oracle};
use crate::methods::downhill::Legs;
use crate::methods::downhill::stopping::{check_floor, check_small};
use crate::need::UNCONSTRAINED;
use crate::notation::variable;
use crate::notation::{number, point};
use crate::optimality::gauge::axis;
use crate::options::{Options, Range, Spec};
use crate::search::specs::SEARCH_BY_VALUES;
use crate::{Entry, Family, Mark, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "hooke-jeeves",
    name: "Hooke–Jeeves",
    family: Family::DerivativeFree,
    summary: "Pattern search: probe along the axes, and repeat what worked.",
    idea: "Try a stride $h$ each way along each axis and keep whatever helps. If that led \
           somewhere, make the same move again (the pattern move) before probing, so that \
           progress along a valley gathers speed. If nothing helps, the gradient of a smooth $f$ \
           must be small on the scale of $h$, so halve $h$.",
    pitfalls: "The mesh only ever gets finer, so after one tight spot the run stays slow. At a \
               kink that runs across the axes all the probes can fail at a point that is no \
               minimum. Convergence is linear at best.",
    pseudocode: &[
        "If the last step moved, repeat it and probe",
        "If that is no better, probe around $x$",
        "If no probe is better, shrink $h$",
        "Stop when $h$ is small",
    ],
    example: "minimize (x - 2)^2 + 3(y - x/2)^2\n\
              start (-4.3, -0.9)\n\
              method hooke-jeeves\n",
    options: &[&[
        Spec::choice(
            "step",
            "Step rule",
            &["mesh", "exact"],
            "`exact` replaces each probe, and the pattern move, by a line minimisation.",
        ),
        Spec::number("size", "Mesh $h$", Range::POSITIVE, 1.0, "The first stride of the probes.")
            .when("step", &["mesh"]),
        Spec::number(
            "shrink",
            "Shrink by",
            Range::FRACTION,
            0.5,
            "What $h$ is multiplied by when no probe helps.",
        )
        .when("step", &["mesh"]),
        Spec::number(
            "acceleration",
            "Acceleration",
            Range::NON_NEGATIVE,
            1.0,
            "The pattern move, as a multiple of the last move. 0 gives compass search.",
        ),
        SEARCH_BY_VALUES.when("step", &["exact"]),
    ]],
    needs: &[UNCONSTRAINED],
    begin,
};

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let base = Probe::at(oracle, oracle.problem.start.clone());
    let (acceleration, tol) = (options.number("acceleration"), options.tol());
    if options.word("step") == "exact" {
        let legs = Legs::new(options, base.x, base.f);
        return Ok(Box::new(OnLines {
            legs,
            leaps: acceleration > 0.0,
            length: f64::INFINITY,
            tol,
        }));
    }
    let (h, shrink) = (options.number("size"), options.number("shrink"));
    Ok(Box::new(OnMesh { base, last_move: None, h, shrink, acceleration, tol }))
}

struct OnMesh {
    base: Probe,
    last_move: Option<Vector>,
    h: f64,
    shrink: f64,
    acceleration: f64,
    tol: f64,
}

impl Method for OnMesh {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        check_floor(self.base.f)?;
        if self.last_move.is_none() {
            check_small("The mesh is fine enough: $h", self.h, self.tol)?;
        }
        let (mut marks, mut why, h) = (Vec::new(), String::new(), number(self.h));
        if let Some(last) = self.last_move.take().filter(|_| self.acceleration > 0.0) {
            let pattern = Probe::at(oracle, &self.base.x + self.acceleration * last);
            let (leap, place) = (Shape::arrow(&self.base.x, &pattern.x), point(&pattern.x));
            let found = self.explore(oracle, pattern, &mut marks);
            if let Some(found) = found {
                marks.push(Mark {
                    shape: leap,
                    tone: Tone::Guide,
                    label: "pattern move".to_owned(),
                });
                let why = format!(
                    "The last move worked, so a pattern move extends it to {place}. With the \
                     probes around that point, this"
                );
                return Ok(self.move_to(found, 1, why, marks));
            }
            marks = vec![Mark {
                shape: leap,
                tone: Tone::Rejected,
                label: "failed pattern move".to_owned(),
            }];
            why = format!("The pattern move to {place} and its probes find nothing lower. ");
        }
        if let Some(found) = self.explore(oracle, self.base.clone(), &mut marks) {
            return Ok(self.move_to(
                found,
                2,
                format!("{why}Probing along each axis at a distance of $h = {h}$"),
                marks,
            ));
        }
        let step = Step { marks, ..Step::to(self.base.x.clone(), 3, why) }.with("$h$", self.h);
        self.h *= self.shrink;
        let outcome = format!(
            "No probe at a distance of $h = {h}$ improves on $f = {}$, so $h$ shrinks to {}.",
            number(self.base.f),
            number(self.h)
        );
        Ok(Step { explanation: step.explanation.clone() + &outcome, ..step })
    }
}

impl OnMesh {
    /// Probes each axis in turn from z, and returns the end if it improves on the base point.
    fn explore(&self, oracle: &Oracle, mut z: Probe, marks: &mut Vec<Mark>) -> Option<Probe> {
        let n = z.x.len();
        for i in 0..n {
            for stride in [self.h, -self.h] {
                let trial = Probe::at(oracle, &z.x + stride * axis(n, i));
                let better = trial.f < z.f;
                let tone = if better { Tone::Chosen } else { Tone::Rejected };
                // With more variables, the probes off the slice would pile their labels on one spot.
                let verdict = match better {
                    _ if n > 2 => "",
                    true => "better",
                    false if trial.f == z.f => "equal",
                    false => "worse",
                };
                let arm = Shape::Path(vec![z.x.clone(), trial.x.clone()]);
                let parts = [(arm, ""), (Shape::Point(trial.x.clone()), verdict)];
                marks.extend(parts.map(|(shape, label)| Mark {
                    shape,
                    tone,
                    label: label.to_owned(),
                }));
                if better {
                    z = trial;
                    break;
                }
            }
        }
        // Coming back to the base point by another route can look lower by rounding alone.
        (z.f < self.base.f && (&z.x - &self.base.x).amax() > 0.5 * self.h).then_some(z)
    }

    fn move_to(&mut self, found: Probe, line: usize, opening: String, marks: Vec<Mark>) -> Step {
        let why =
            format!("{opening} lowers $f$ from {} to {}.", number(self.base.f), number(found.f));
        self.last_move = Some(&found.x - &self.base.x);
        self.base = found;
        Step { marks, ..Step::to(self.base.x.clone(), line, why) }.with("$h$", self.h)
    }
}

struct OnLines {
    legs: Legs,
    leaps: bool,
    length: f64,
    tol: f64,
}

impl Method for OnLines {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        self.legs.check()?;
        check_small("The last step was short enough: $‖s‖", self.length, self.tol)?;
        let (from, f, n) = (self.legs.x.clone(), self.legs.f, self.legs.x.len());
        let along_axis = |i: usize| {
            let opening = format!("Only ${}$ may move.", variable(&oracle.problem.variables[i]));
            self.legs.minimise(oracle, &axis(n, i), 2, &opening)
        };
        let mut inner: Vec<Step> = (0..n).map(along_axis).collect();
        let (pattern, swept) = (&self.legs.x - &from, self.legs.f);
        let mut step = Step::to(
            from.clone(),
            2,
            format!("Minimising along each axis lowers $f$ by {}.", number(f - swept)),
        );
        if self.leaps && pattern.norm() > 0.0 {
            inner.push(self.legs.minimise(
                oracle,
                &pattern,
                1,
                "This search follows the net move of the sweep.",
            ));
            step.explanation += &format!(
                " A search along the net move of that sweep lowers it by a further {}.",
                number(swept - self.legs.f)
            );
            step = Step { line: 1, ..step }.mark(
                Shape::Line { through: from.clone(), along: pattern },
                Tone::Guide,
                "pattern",
            );
        }
        self.length = (&self.legs.x - from).norm();
        Ok(Step { x: self.legs.x.clone(), inner, ..step }.with("$‖s‖$", self.length))
    }
}
