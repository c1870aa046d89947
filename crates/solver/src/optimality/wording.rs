//! A finding in words for students, in the user's sense: one who maximises reads of maxima.

use super::Judgement;
use super::finding::{Doubt, Finding, Kind, is_defined};
use super::gauge::{NEAR, distance, gap, length};
use super::inspect::{signed_estimates, touching};
use super::phrases::{Words, multipliers, names, point, rough, words};
use super::proof::Proof;
use crate::local::Local;
use crate::notation::{number, significant};
use crate::{Problem, Vector};

pub(super) fn describe(problem: &Problem, x: &Vector, finding: &Finding) -> Judgement {
    let writer = Writer { problem, x, finding, words: words(problem.sense) };
    let mut reason = writer.reason();
    let apart = finding.solution.as_ref().filter(|y| distance(y, x) > 0.1 * NEAR);
    if let Some(y) = apart {
        reason += &format!(" The point judged is {} away from it.", rough(length(&(y - x))));
    }
    Judgement {
        verdict: finding.verdict(),
        is_global: match &finding.kind {
            Kind::Minimum(proof) => proof.is_global(),
            Kind::Infeasible(clash) => !clash.is_empty(),
            _ => false,
        },
        headline: writer.headline(),
        reason,
        multipliers: finding.multipliers.clone(),
        solution: finding.solution.clone(),
    }
}

struct Writer<'a> {
    problem: &'a Problem,
    x: &'a Vector,
    finding: &'a Finding,
    words: Words,
}

impl Writer<'_> {
    fn headline(&self) -> String {
        let Words { best, worst, .. } = self.words;
        let at = point(self.finding.solution.as_ref().unwrap_or(self.x));
        match &self.finding.kind {
            Kind::Minimum(proof) if proof.is_global() => format!("Global {best} at {at}"),
            Kind::Minimum(_) => format!("Local {best} at {at}"),
            Kind::Stationary(Doubt::NoMultipliers) => format!("Fritz John point at {at}"),
            Kind::Stationary(Doubt::Integer | Doubt::Kink) => format!("Possibly a {best} at {at}"),
            Kind::Stationary(_) => format!("Stationary point at {at}"),
            Kind::Saddle(_) => format!("Saddle point at {at}"),
            Kind::Maximum => format!("A local {worst} at {at}, not a {best}"),
            Kind::Sloping(_) | Kind::Beaten | Kind::LevelsOff => format!("Not a {best} at {at}"),
            Kind::Infeasible(clash) if !clash.is_empty() => "No point is feasible".to_owned(),
            Kind::Infeasible(_) | Kind::Fractional(_) => format!("Not feasible at {at}"),
            Kind::Unbounded(_) => format!("Unbounded: there is no global {best}"),
            Kind::Undefined => format!("Undefined at {at}"),
        }
    }

    fn reason(&self) -> String {
        let Words { best, improves, worsens, lower, down, .. } = self.words;
        match &self.finding.kind {
            Kind::Minimum(proof) => self.minimum(*proof),
            Kind::Stationary(doubt) => self.stationary(*doubt),
            Kind::Saddle(curvature) => {
                let curves = curvature.map_or_else(
                    || format!("$f$ {improves}"),
                    |_| format!("{} curves {down}", self.lagrangian()),
                );
                format!(
                    "{}, but {curves} {}, and $f$ {worsens} in another.",
                    self.first_order(),
                    self.heading()
                )
            }
            Kind::Maximum if !self.finding.kinks.is_empty() => format!(
                "From the {}, $f$ {improves} {}, and {worsens} in none.",
                self.finding.kinks,
                self.heading()
            ),
            Kind::Maximum => format!(
                "{}, but $f$ {improves} {}, and {worsens} in none.",
                self.first_order(),
                self.heading()
            ),
            Kind::Sloping(nearest) => self.sloping(nearest.as_ref()),
            Kind::Beaten if self.problem.integer.contains(&true) => {
                let better = self.finding.better.as_ref().unwrap_or(self.x);
                format!(
                    "The feasible point {} is better: there $f = {}$.",
                    point(better),
                    self.value(better)
                )
            }
            Kind::Beaten => {
                let place = self
                    .kinks()
                    .map_or_else(|| "From here".to_owned(), |kinks| format!("From the {kinks}"));
                format!("{place}, $f$ {improves} {}{}.", self.heading(), self.through())
            }
            Kind::LevelsOff => format!(
                "The slope is too small to compute here, but it is not 0: $f$ levels off, and {lower} values may only be approached. That makes no {best}."
            ),
            Kind::Infeasible(clash) => self.infeasible(clash),
            Kind::Fractional(i) => {
                let digits = if number(self.x[*i]) == number(self.x[*i].round()) { 12 } else { 4 };
                format!(
                    "${}$ must be a whole number, but it is {}.",
                    self.problem.variables[*i],
                    significant(self.x[*i], digits)
                )
            }
            Kind::Unbounded(far) => format!(
                "$f$ {improves} without limit{}: it is {} at {}, and keeps going.",
                self.through(),
                self.value(far),
                point(far)
            ),
            Kind::Undefined => self.undefined(),
        }
    }

    fn minimum(&self, proof: Proof) -> String {
        let Words { best, worsens, lower, convex, up, .. } = self.words;
        let constrained = !self.problem.constraints.is_empty();
        let lagrangian = self.lagrangian();
        let argument = match proof {
            Proof::Convex if constrained => "the problem is convex".to_owned(),
            Proof::Convex => format!("$f$ is {convex}"),
            Proof::ConvexLagrangian => format!("with them the Lagrangian is {convex}"),
            Proof::Pinned => format!(
                "$f$ {worsens} in every {}direction",
                if constrained { "feasible " } else { "" }
            ),
            Proof::Curvature if !self.finding.kinks.is_empty() => {
                format!("{lagrangian} curves {up} along the kink")
            }
            Proof::Curvature if constrained => {
                format!("the Lagrangian curves {up} in every critical direction")
            }
            Proof::Curvature => format!("$f$ curves {up} in every direction"),
            Proof::Indifferent => {
                format!("{lagrangian} curves {up} in the variables that it depends on")
            }
            Proof::Quadratic => {
                "$f$ is a quadratic that improves in no critical direction".to_owned()
            }
            Proof::Bound => {
                let y = self.finding.solution.as_ref().unwrap_or(self.x);
                let (f, error) = self.problem.objective.value_with_error(y.as_slice());
                let f = if f.abs() <= 8.0 * error { 0.0 } else { self.problem.sense.signed(f) };
                return format!(
                    "Here $f = {}$, and its formula can take no {lower} value nearby.",
                    number(f)
                );
            }
            Proof::ConvexNearby if self.finding.kinks.is_empty() => {
                format!("{lagrangian} is {convex} around the point")
            }
            Proof::ConvexNearby => "no feasible move nearby improves $f$".to_owned(),
            Proof::OtherMultipliers => {
                "the multipliers are not unique: another choice passes the second-order test"
                    .to_owned()
            }
            Proof::Exhaustion => {
                let f = self.value(self.finding.solution.as_ref().unwrap_or(self.x));
                return format!(
                    "Here $f = {f}$, and a complete search by bounds leaves no feasible point with a {lower} value."
                );
            }
            Proof::EverySide => {
                return format!(
                    "The point is a {best} on each side of the {}.",
                    self.kinks().unwrap_or_default()
                );
            }
        };
        format!("{}, and {argument}.", self.first_order())
    }

    fn stationary(&self, doubt: Doubt) -> String {
        let Words { best, .. } = self.words;
        let unproved =
            format!("No better point was found nearby, but that does not prove a {best}.");
        match doubt {
            Doubt::Flat => format!(
                "{}, but the curvature is 0 in some direction, so the second-order test cannot decide. {unproved}",
                self.first_order()
            ),
            Doubt::Plateau => format!(
                "{}, but only because $f$ is level all around. A plateau does not show where better points lie.",
                self.first_order()
            ),
            Doubt::NoMultipliers => format!(
                "The gradients of the active constraints are dependent and cannot balance $∇f$, so there are no KKT multipliers. {unproved}"
            ),
            Doubt::Rounding => format!(
                "The slope seems to be 0, but this far out rounding could hide it. {unproved}"
            ),
            Doubt::Kink => format!(
                "Derivatives cannot decide at the {}. {unproved}",
                self.kinks().unwrap_or_default()
            ),
            Doubt::Integer => format!(
                "No better whole-number point was found, but the search was not complete, so that does not prove a {best}."
            ),
        }
    }

    fn sloping(&self, nearest: Option<&Vector>) -> String {
        let local = Local::new(self.problem, self.x);
        let active = touching(&local);
        let w = signed_estimates(&local, &active);
        let residual = length(&local.lagrangian_gradient(&w));
        let wrong = active.iter().find(|&&i| !local.is_equality(i) && w[i] < 0.0);
        let cause = match (self.kinks(), wrong) {
            (Some(kinks), _) => format!("No subgradient is 0 at the {kinks}."),
            _ if !residual.is_finite() => "The slope is not finite here.".to_owned(),
            _ if active.is_empty() => {
                format!("The gradient is not 0: $‖∇f‖ = {}$.", rough(residual))
            }
            (_, Some(&i)) if residual <= 1e-9 * length(&local.gradient) => format!(
                "The multiplier ${} = {}$ is negative, so $f$ {} on leaving {}.",
                self.problem.constraints[i].multiplier(),
                number(w[i]),
                self.words.improves,
                names(self.problem, &[i])
            ),
            _ => format!(
                "No multipliers balance $∇f$: a slope of {} is left along {}.",
                rough(residual),
                names(self.problem, &active)
            ),
        };
        let kind = if self.problem.constraints.is_empty() {
            "stationary point"
        } else {
            "point that meets the first-order conditions"
        };
        match (nearest, &self.finding.better) {
            (Some(y), _) => format!(
                "{cause} The nearest {kind} seems to be {}, which is {} away.",
                point(y),
                rough(length(&(y - self.x)))
            ),
            (None, Some(_)) => format!("{cause} Better points lie {}.", self.heading()),
            (None, None) => cause,
        }
    }

    fn infeasible(&self, clash: &[usize]) -> String {
        match clash {
            [] => {}
            [_] => {
                return format!(
                    "{} holds nowhere, so the feasible set is proved empty.",
                    names(self.problem, clash)
                );
            }
            _ => {
                return format!(
                    "{} contradict each other, so the feasible set is proved empty.",
                    names(self.problem, clash)
                );
            }
        }
        let local = Local::new(self.problem, self.x);
        let excesses = local.excesses(&local.values);
        let broken = (0..excesses.len()).filter(|&i| excesses[i] > 0.0);
        let worst = broken.max_by(|&i, &j| gap(&local, i).abs().total_cmp(&gap(&local, j).abs()));
        let fault = worst.map_or(String::new(), |i| {
            let constraint = &self.problem.constraints[i];
            let should = if constraint.is_equality() { "0" } else { "at most 0" };
            format!(
                "${} = {}$ here, but it must be {should}. ",
                constraint.name,
                number(local.values[i])
            )
        });
        match &self.finding.better {
            Some(y) if !is_defined(self.problem, y) => {
                format!("{fault}The constraints hold at {}, but $f$ has no value there.", point(y))
            }
            Some(y) => format!(
                "{fault}The set is not empty: {} is feasible, {} away.",
                point(y),
                rough(length(&(y - self.x)))
            ),
            None => format!(
                "{fault}No feasible point was found nearby, but the set is not proved empty."
            ),
        }
    }

    fn undefined(&self) -> String {
        if self.x.len() != self.problem.dimension() || !self.x.iter().all(|x| x.is_finite()) {
            return "The point needs a finite number for each variable.".to_owned();
        }
        let constraints = self.problem.constraints.iter().map(|c| (c.name.as_str(), &c.function));
        let functions = [("f", &self.problem.objective)].into_iter().chain(constraints);
        let mut values =
            functions.map(|(name, function)| (name, function.value(self.x.as_slice())));
        match values.find(|(_, value)| !value.is_finite()).unwrap_or(("f", f64::NAN)) {
            (name, value) if value.is_nan() => {
                format!("The point is outside the domain of ${name}$.")
            }
            (name, _) => format!("The value of ${name}$ is too large to compute here."),
        }
    }

    /// A clause that says how the first-order conditions hold.
    fn first_order(&self) -> String {
        let constrained = self.finding.multipliers.as_ref().filter(|w| !w.is_empty());
        let kkt = constrained.map(|w| format!("KKT holds with {}", multipliers(self.problem, w)));
        match (self.kinks(), kkt) {
            (None, None) => "The gradient is 0".to_owned(),
            (None, Some(kkt)) => kkt,
            (Some(kinks), None) => format!("At the {kinks}, 0 is a subgradient"),
            (Some(kinks), Some(kkt)) => format!("For a subgradient at the {kinks}, {kkt}"),
        }
    }

    /// "kink of `abs(x)`"
    fn kinks(&self) -> Option<&str> {
        Some(self.finding.kinks.as_str()).filter(|name| !name.is_empty())
    }

    fn lagrangian(&self) -> &'static str {
        if self.problem.constraints.is_empty() { "$f$" } else { "the Lagrangian" }
    }

    fn through(&self) -> &'static str {
        if self.problem.constraints.is_empty() { "" } else { " through feasible points" }
    }

    /// "in the direction (1, 0)", towards the better point.
    fn heading(&self) -> String {
        let from = self.finding.solution.as_ref().unwrap_or(self.x);
        let d = self.finding.better.as_ref().map_or_else(|| 0.0 * from, |better| better - from);
        match d.as_slice() {
            [step] => format!(
                "in the direction of {} ${}$",
                if *step > 0.0 { "larger" } else { "smaller" },
                self.problem.variables[0]
            ),
            _ => format!(
                "{}in the direction {}",
                if self.is_curved_way(from, &d) { "along a curve that starts " } else { "" },
                point(&(&d / d.amax()).map(|v| (100.0 * v).round() / 100.0))
            ),
        }
    }

    /// Whether the straight way to the better point begins uphill, as it does for (y − x²)(y − 2x²).
    fn is_curved_way(&self, from: &Vector, d: &Vector) -> bool {
        let [(here, error), (ahead, _)] = [from, &(from + d / 8.0)]
            .map(|y| self.problem.objective.value_with_error(y.as_slice()));
        self.problem.constraints.is_empty() && self.kinks().is_none() && ahead > here + 8.0 * error
    }

    fn value(&self, x: &Vector) -> String {
        number(self.problem.sense.signed(self.problem.objective.value(x.as_slice())))
    }
}
