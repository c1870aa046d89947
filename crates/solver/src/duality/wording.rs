//! The results in words, with the user's sign, in [`crate::notation`].

use super::{Analysis, Dual, Least, Standing};
use crate::notation::{list, number, point, variable};
use crate::{Interval, Problem, Sense, Vector};

impl Standing {
    /// "proved", "proved for $x ∈ [0, 1]$" or "best found".
    pub fn phrase(&self, problem: &Problem) -> String {
        let Standing::Within(sides) = self else { return self.id().replace('-', " ") };
        let range = |(name, side): (&String, &Interval)| {
            format!("${} ∈ [{}, {}]$", variable(name), number(side.low), number(side.high))
        };
        let limited =
            problem.variables.iter().zip(sides).filter(|(_, side)| **side != Interval::ALL);
        format!("proved for {}", list(&limited.map(range).collect::<Vec<_>>(), "and"))
    }
}

impl Dual {
    /// "$μ_1 = 2$ and $λ_1 = 0$".
    pub fn listed(&self, w: &Vector) -> String {
        let entry = |&i: &usize| {
            format!("${} = {}$", self.problem.constraints[i].multiplier(), number(w[i]))
        };
        list(&self.priced.iter().map(entry).collect::<Vec<_>>(), "and")
    }

    /// The words for the sense: least or greatest, falls or rises, and the infinity that q may be.
    fn words(&self) -> [&'static str; 3] {
        match self.problem.sense {
            Sense::Minimize => ["least", "falls", "−∞"],
            Sense::Maximize => ["greatest", "rises", "∞"],
        }
    }

    /// What the inner problem's answer is.
    pub fn describe(&self, least: &Least) -> String {
        let [best, falls, _] = self.words();
        let Some(x) = least.minimiser() else {
            return match least.x {
                Some(_) => {
                    format!("$L$ {falls} without bound, so these multipliers give no bound.")
                }
                None => "No point meets the constraints that are not priced.".to_owned(),
            };
        };
        let r = self.values(x).1;
        let broken = self.priced.iter().map(|&i| (&self.problem.constraints[i], r[i]));
        let broken: Vec<_> = broken
            .filter(|(c, r)| c.excess(*r) > 1e-7)
            .map(|(c, _)| format!("${}$", c.name))
            .collect();
        let fate = match broken.len() {
            0 => "is feasible".to_owned(),
            1..=3 => format!("breaks {}", list(&broken, "and")),
            many => format!("breaks {many} constraints"),
        };
        let shown = x.map(|xi| if xi.abs() < 1e-12 * x.amax() { 0.0 } else { xi });
        format!("$L$ comes to its {best} value at ${}$, which {fate}.", point(&shown))
    }
}

impl Analysis {
    /// What the two optima say together.
    pub fn conclusion(&self) -> String {
        let [_, falls, infinity] = self.dual.words();
        let is_sure = [&self.standing, &self.primal.standing] == [&Standing::Proved; 2];
        let sentence = match (self.primal.value, self.value) {
            (f64::NEG_INFINITY, _) => {
                format!("$f$ {falls} without bound, so $q = {infinity}$ at every price.")
            }
            (f64::INFINITY, f64::INFINITY) => {
                "no point is feasible, and $q$ passes every bound.".to_owned()
            }
            (f64::INFINITY, _) => "no point is feasible, but $q$ does not show it.".to_owned(),
            (_, f64::NEG_INFINITY) => format!(
                "$q = {infinity}$ at every price, so the gap is infinite. Pricing fewer constraints may give a bound."
            ),
            _ => {
                let gap = match self.gap().filter(|&gap| gap > 0.0) {
                    Some(gap) => format!(
                        "there is a gap of {}: no price makes $q$ reach $f^*$.",
                        number(gap)
                    ),
                    None => "there is no gap: $q^* = f^*$.".to_owned(),
                };
                let is_missing = self.multipliers.is_none();
                let unattained = " No multiplier attains $q^*$, which is approached as they grow.";
                gap + if is_missing { unattained } else { "" }
            }
        };
        if !is_sure {
            return format!("As far as the search went, {sentence}");
        }
        let (first, rest) = sentence.split_at(1);
        first.to_uppercase() + rest
    }
}
