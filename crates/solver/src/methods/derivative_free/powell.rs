//! Powell's method: minimise along n directions in turn, then along the chord of that sweep, which
//! replaces one of them.

use crate::linalg::from_rows;
use crate::method::{Method, Oracle};
use crate::methods::downhill::stopping::check_small;
use crate::methods::downhill::{Legs, period, read_period};
use crate::need::UNCONSTRAINED;
use crate::notation::{indexed, number, point};
use crate::optimality::gauge::axis;
use crate::options::{Fallback, Options, Spec};
use crate::search::specs::SEARCH_BY_VALUES;
use crate::{Entry, Family, Shape, Step, Stop, Tone, Vector};

pub(super) static ENTRY: Entry = Entry {
    id: "powell",
    name: "Powell",
    family: Family::DerivativeFree,
    summary: "Builds conjugate directions from line searches alone.",
    idea: "On a quadratic, the chord between the lowest points of two parallel lines is conjugate \
           to those lines. A sweep of searches produces just such a pair, so its net move is a \
           better direction than those it was made from. Swapping it in, sweep after sweep, lines \
           the directions up with the valley.",
    pitfalls: "Always dropping the oldest direction can leave a set that no longer spans the \
               space. The safer default gives up the guarantee of finishing a quadratic. Every \
               search costs several values, and a kink can block all the directions at once.",
    pseudocode: &[
        "Minimise along $d_1, …, d_n$ in turn",
        "$d ←$ the net move of that sweep",
        "If $d$ is not worth having, keep the set",
        "Else minimise along $d$, and swap it in",
        "After a tiny step, reset to the axes or stop",
    ],
    example: "minimize (y - x^2/4)^2 + (x + y - 3)^2/4 + y^4/50\n\
              start (-3, -3)\n\
              method powell replace=oldest\n",
    options: &[&[
        Spec::choice(
            "replace",
            "Replace",
            &["largest", "oldest"],
            "The chord replaces the direction that gained most, if it passes Powell's test, or \
             always the oldest.",
        ),
        period(
            "reset",
            "Reset every",
            Fallback::Word("never"),
            "After this many steps the directions return to the axes.",
        ),
        SEARCH_BY_VALUES,
    ]],
    needs: &[UNCONSTRAINED],
    begin,
};

struct Powell {
    legs: Legs,
    directions: Vec<Vector>,
    oldest: bool,
    reset: usize,
    k: usize,
    /// The lengths of the last two steps, the later first.
    lengths: [f64; 2],
    tol: f64,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let x = &oracle.problem.start;
    Ok(Box::new(Powell {
        legs: Legs::new(options, x.clone(), oracle.value(x)),
        directions: Vec::new(),
        oldest: options.word("replace") == "oldest",
        reset: read_period(options, "reset", usize::MAX),
        k: 0,
        lengths: [f64::INFINITY; 2],
        tol: options.tol(),
    }))
}

impl Method for Powell {
    fn step(&mut self, oracle: &Oracle) -> Result<Step, Stop> {
        self.legs.check()?;
        let what = "Two steps in a row were short enough, the second along the axes: $‖s‖";
        check_small(what, self.lengths[0].max(self.lengths[1]), self.tol)?;
        let (from, n) = (self.legs.x.clone(), self.legs.x.len());
        let (stuck, due) = (self.lengths[0] <= self.tol, self.k.is_multiple_of(self.reset));
        if stuck || due {
            self.directions = (0..n).map(|i| axis(n, i)).collect();
        }
        let mut inner = Vec::new();
        if self.k == 0 {
            let opening = "The method opens along its last direction, so that the first sweep \
                           begins and ends on parallel lines.";
            inner.push(self.legs.minimise(oracle, &self.directions[n - 1], 1, opening));
        }
        let (z, f0) = (self.legs.x.clone(), self.legs.f);
        let mut drops = Vector::zeros(n);
        for (i, d) in self.directions.iter().enumerate() {
            let (before, opening) = (
                self.legs.f,
                format!(
                    "This search goes both ways along ${} = {}$.",
                    indexed("d", i + 1),
                    point(d)
                ),
            );
            inner.push(self.legs.minimise(oracle, d, 1, &opening));
            drops[i] = before - self.legs.f;
        }
        let chord = &self.legs.x - &z;
        let (line, outcome) = self.renew(oracle, &chord, f0, &drops, &mut inner);

        let preface = match self.k {
            _ if stuck => "The last step was tiny, so the directions go back to the axes. ",
            0 => "An opening search comes first. ",
            _ if due => "The directions are due to go back to the axes. ",
            _ => "",
        };
        let why = format!(
            "{preface}Minimising along each direction in turn lowers $f$ by {}. {outcome}",
            number(drops.sum())
        );
        let x = self.legs.x.clone();
        (self.lengths, self.k) = ([(&x - from).norm(), self.lengths[0]], self.k + 1);
        let mut step = Step::to(x.clone(), if stuck { 5 } else { line }, why)
            .with("Drops in $f$", drops)
            .with("$|det(d_1 … d_n)|$", from_rows(&self.directions, n).lu().determinant().abs());
        if chord.norm() > 0.0 {
            let tone = if line == 4 { Tone::Guide } else { Tone::Rejected };
            step = step.mark(Shape::Line { through: z, along: chord }, tone, "chord");
        }
        for (i, d) in self.directions.iter().enumerate().rev().take(3) {
            step = step.mark(
                Shape::direction(&x, d.clone()),
                Tone::Fact,
                format!("${}$", indexed("d", i + 1)),
            );
        }
        Ok(Step { inner, ..step })
    }
}

impl Powell {
    /// Searches along the chord and swaps it in, if the rule wants it.
    fn renew(
        &mut self,
        oracle: &Oracle,
        chord: &Vector,
        f0: f64,
        drops: &Vector,
        inner: &mut Vec<Step>,
    ) -> (usize, String) {
        if chord.norm() == 0.0 {
            return (3, "There is no net move, so there is no new direction.".to_owned());
        }
        let (f1, j) = (self.legs.f, if self.oldest { 0 } else { drops.imax() });
        if !self.oldest {
            let (f2, largest) = (oracle.value(&(&self.legs.x + chord)), drops[j]);
            if f2 >= f0 || !f2.is_finite() {
                return (
                    3,
                    "Repeating the net move would undo that gain, so the directions are kept."
                        .to_owned(),
                );
            }
            let (rest, whole) = (f0 - f1 - largest, f0 - f2);
            if 2.0 * (f0 - 2.0 * f1 + f2) * rest * rest >= largest * whole * whole {
                return (
                    3,
                    "The net move fails Powell's test for a useful new direction, so the \
                     directions are kept."
                        .to_owned(),
                );
            }
        }
        let d = chord.normalize();
        inner.push(self.legs.minimise(
            oracle,
            &d,
            4,
            "This search follows the net move of the sweep.",
        ));
        self.directions.remove(j);
        self.directions.push(d);
        let dropped =
            if self.oldest { "the oldest direction" } else { "the direction that gained most" };
        (
            4,
            format!(
                "A search along the net move lowers it by a further {}, and that move replaces \
                 {dropped}.",
                number(f1 - self.legs.f)
            ),
        )
    }
}
