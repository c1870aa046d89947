//! Points, sizes, constraints and multipliers as a sentence about optimality names them.

use crate::notation::{self, list, number, significant};
use crate::{Problem, Sense, Vector};

/// The words that change with the sense.
pub(crate) struct Words {
    pub best: &'static str,
    pub worst: &'static str,
    pub improves: &'static str,
    pub worsens: &'static str,
    pub lower: &'static str,
    pub convex: &'static str,
    pub up: &'static str,
    pub down: &'static str,
}

pub(crate) fn words(sense: Sense) -> Words {
    let pick = |a, b| if sense == Sense::Minimize { (a, b) } else { (b, a) };
    let ((best, worst), (improves, worsens)) = (pick("minimum", "maximum"), pick("falls", "rises"));
    let (up, down) = pick("upwards", "downwards");
    let (lower, convex) = (pick("lower", "higher").0, pick("convex", "concave").0);
    Words { best, worst, improves, worsens, lower, convex, up, down }
}

/// A point, cut short if it has many coordinates.
pub(crate) fn point(x: &Vector) -> String {
    const MOST: usize = 6;
    // What rounding leaves of a 0 beside ordinary coordinates is not worth reading.
    let x = &x.map(|xi| if xi.abs() < 1e-15 * x.amax().min(1.0) { 0.0 } else { xi });
    if x.len() <= MOST {
        return notation::point(x);
    }
    format!("({}, {}, {}, …, {})", number(x[0]), number(x[1]), number(x[2]), number(x[x.len() - 1]))
}

/// A size, to two digits.
pub(super) fn rough(value: f64) -> String {
    if (100.0..1e5).contains(&value.abs()) { number(value.round()) } else { significant(value, 2) }
}

/// "$g_1$ and $h_2$", or the first few and a count.
pub(super) fn names(problem: &Problem, rows: &[usize]) -> String {
    const MOST: usize = 5;
    let mut names: Vec<String> =
        rows.iter().map(|&i| format!("${}$", problem.constraints[i].name)).collect();
    if names.len() > MOST {
        let rest = names.split_off(MOST - 1).len();
        names.push(format!("{rest} more"));
    }
    list(&names, "and")
}

/// "$μ_1 = 2$ and $λ_1 = −1$", for those that are not zero.
pub(super) fn multipliers(problem: &Problem, w: &Vector) -> String {
    let loaded = (0..w.len()).filter(|&i| w[i] != 0.0);
    let parts: Vec<_> = loaded
        .map(|i| format!("${} = {}$", problem.constraints[i].multiplier(), number(w[i])))
        .collect();
    match parts.len() {
        0 => "all multipliers 0".to_owned(),
        1..=4 => list(&parts, "and"),
        count => format!("{count} multipliers that are not 0"),
    }
}
