//! A formula, or a vector or matrix of them, compared with the author's at points of its domain.

use switchback_formula::{Diagnostic, Function, Plain, Sort, leading_name};
use switchback_solver::notation::{list, number, variable};

use super::Kind;
use super::value::name_entries;
use crate::entries::{Entries, Entry};
use crate::names::Names;
use crate::numbers::Random;
use crate::question::Setup;
use crate::source::Line;
use crate::tolerance::Literal;
use crate::{Feedback, Input, Mark};

const POINTS: usize = 400;
const FEWEST_POINTS: usize = 20;
const MOST_DRAWS: usize = 40_000;
/// Distances from a centre at which points are drawn.
const SCALES: [f64; 10] = [0.01, 0.2, 1.0, 1.0, 2.0, 2.0, 5.0, 5.0, 30.0, 1000.0];
/// Beyond this, a formula with no value is taken to have overflowed.
const MODERATE: f64 = 10.0;
const MOST_ROUNDED: usize = 12;

pub(crate) struct Formula {
    variables: Vec<String>,
    wanted: Entries,
    listed: Vec<Entries>,
    points: Vec<Vec<f64>>,
    digits: usize,
}

/// A typed formula, with a copy for each rounded constant in which that is half a unit more.
struct Typed {
    entries: Entries,
    nudged: Vec<Entries>,
}

impl Formula {
    pub fn new(setup: &Setup, line: &Line) -> Result<Formula, Diagnostic> {
        let (head, limits) = line.split(" where ");
        let plain = Plain::new(&head.text);
        let name = |word: &str| {
            leading_name(word.trim())
                .filter(|found| found.1 == word.trim().len())
                .map(|found| found.0)
        };
        let variables: Option<Vec<String>> = plain.text().split(',').map(name).collect();
        let variables = variables.ok_or_else(|| {
            line.fault("Name the variables, as in `for x, y` or `for s where s > 0`.")
        })?;
        let mut names = setup.names(&variables);
        let limits = limits.map_or("0 < 1".to_owned(), |limits| limits.text);
        let domain = names.condition(&limits).map_err(|why| line.fault(why))?;
        let mut read =
            |line: &Line| Entries::read(&line.text, &mut names).map_err(|why| line.fault(why));
        let wanted = read(setup.answer())?;
        let mut listed = Vec::new();
        for line in &setup.exercise.wrong {
            let wrong = read(line)?;
            wanted.shape().expect(&wrong, "formula").map_err(|why| line.fault(why))?;
            listed.push(wrong);
        }
        let points = sample(&domain, &wanted, &centres(&limits));
        if points.len() < FEWEST_POINTS {
            return Err(line.fault(
                "The answer has a value at too few points of this domain, which needs an interior.",
            ));
        }
        Ok(Formula { variables, wanted, listed, points, digits: setup.tolerance.digits })
    }

    fn read(&self, text: &str, digits: usize) -> Result<Typed, String> {
        let read = |text: &str| Entries::read(text, &mut Names::new(&self.variables));
        let entries = read(text)?;
        let nudged =
            nudges(text, digits, self.digits).into_iter().filter_map(|text| read(&text).ok());
        Ok(Typed {
            nudged: nudged.filter(|copy| copy.shape() == entries.shape()).collect(),
            entries,
        })
    }

    /// The first point at which entry `i` of an answer, after `mend`, is not `wanted`.
    fn difference(
        &self,
        typed: &Typed,
        i: usize,
        wanted: &Entry,
        mend: &dyn Fn(f64) -> f64,
    ) -> Option<&Vec<f64>> {
        let function = &typed.entries.all[i].function;
        let mut sizes: Vec<f64> =
            self.points.iter().map(|x| wanted.function.value(x).abs()).collect();
        sizes.order_by(f64::total_cmp);
        let typical = sizes[sizes.len() / 2];
        let differs = |x: &&Vec<f64>| {
            let is_moderate = x.iter().all(|v| v.abs() < MODERATE);
            let ((a, a_error), (b, b_error)) =
                (function.value_with_error(x), wanted.function.value_with_error(x));
            if !a.is_finite() {
                // A hole at a round point, as x/|x| has, does not make another function.
                return is_moderate && x.iter().all(|v| (2.0 * v).fract() != 0.0);
            }
            let rounding: f64 =
                typed.nudged.iter().map(|copy| (copy.all[i].function.value(x) - a).abs()).sum();
            // Large decimals that cancel must not excuse every difference.
            let rounding =
                if is_moderate { rounding.min(0.05 * (b.abs() + typical)) } else { rounding };
            let noise =
                1e-10 * b.abs() + 1e-13 + 8.0 * (a_error + b_error).min(1e-3 * (1.0 + b.abs()));
            !b.is_finite() || (mend(a) - b).abs() > noise + 1.05 * rounding
        };
        let has_value = self.points.iter().any(|x| function.value(x).is_finite());
        if has_value { self.points.iter().find(differs) } else { self.points.first() }
    }

    /// The entries that differ from those of `other`.
    fn differing(&self, typed: &Typed, other: &Entries, mend: &dyn Fn(f64) -> f64) -> Vec<usize> {
        (0..other.all.len())
            .filter(|&i| self.difference(typed, i, &other.all[i], mend).is_some())
            .collect()
    }

    fn slip(&self, typed: &Typed, wrong: &[usize]) -> String {
        let (i, n) = (wrong[0], self.wanted.all.len());
        let is_mended = |mend: &dyn Fn(f64) -> f64| {
            wrong.iter().all(|&i| self.difference(typed, i, &self.wanted.all[i], mend).is_none())
        };
        let x = self.difference(typed, i, &self.wanted.all[i], &|v| v).unwrap_or(&self.points[0]);
        let (a, b) = (typed.entries.all[i].function.value(x), self.wanted.all[i].function.value(x));
        let is_elsewhere = |&j: &usize| {
            wrong.iter().any(|&i| self.difference(typed, i, &self.wanted.all[j], &|v| v).is_none())
        };
        let place = match wrong.len() < n {
            true => format!(" in {}", name_entries(self.wanted.shape(), wrong)),
            false => String::new(),
        };
        let coordinate =
            |(name, value): (&String, &f64)| format!("${} = {}$", variable(name), number(*value));
        let at = list(&self.variables.iter().zip(x).map(coordinate).collect::<Vec<_>>(), "and");
        if !a.is_finite() {
            format!("Your formula has no value{place} at {at}, and the answer has one.")
        } else if is_mended(&|v| -v) {
            format!("Check the sign{place}.")
        } else if wrong.iter().all(is_elsewhere) {
            "The formulas are right, but some are swapped.".to_owned()
        } else if (a / b).is_normal() && is_mended(&|v| v * b / a) {
            format!(
                "That is {} times the answer{place}. Look for a factor that was lost or added.",
                number(a / b)
            )
        } else if is_mended(&|v| v + b - a) {
            format!("That is out by a constant{place}. Look for a term that was lost or added.")
        } else {
            format!("That is another function{place}: compare the two at {at}.")
        }
    }
}

impl Kind for Formula {
    fn input(&self) -> Input {
        Input::Typed(format!(
            "in {}: {}",
            self.variables.join(", "),
            self.wanted.shape().describe("formula")
        ))
    }

    fn check(&self, text: &str) -> Result<Feedback, String> {
        let typed = self.read(text, self.digits)?;
        self.wanted.shape().expect(&typed.entries, "formula")?;
        let is_same =
            |typed: &Typed, other: &Entries| self.differing(typed, other, &|v| v).is_empty();
        let wrong = self.differing(&typed, &self.wanted, &|v| v);
        Ok(if wrong.is_empty() {
            Feedback::right()
        } else if let Some(index) = self.listed.iter().position(|listed| is_same(&typed, listed)) {
            Feedback::listed(index)
        } else if is_same(&self.read(text, 2)?, &self.wanted) {
            Mark::Close.because(
                "That agrees as far as its constants go. Give them more digits, or exactly.",
            )
        } else {
            Mark::Wrong.because(self.slip(&typed, &wrong))
        })
    }

    fn samples(&self) -> Vec<String> {
        let typed = |entries: &Entries| {
            let texts: Vec<String> =
                entries.all.iter().map(|entry| entry.function.text(&self.variables)).collect();
            let rows: Vec<String> =
                texts.chunks(entries.shape().columns).map(|row| row.join(", ")).collect();
            format!("[{}]", rows.join("; "))
        };
        [&self.wanted].into_iter().chain(&self.listed).map(typed).collect()
    }
}

/// The runs of digits and points in a text, with their places.
fn decimals(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_other = |c: char| !c.is_ascii_digit() && c != '.';
    let runs = text.split_inclusive(is_other).scan(0, move |end, piece| {
        *end += piece.len();
        Some((*end - piece.len(), piece.trim_end_matches(is_other)))
    });
    runs.filter(|(_, run)| !run.is_empty())
}

/// The text once for each decimal of at least `fewest` digits, with that moved by half a unit in its
/// last digit, or in digit number `asked` if it has more.
fn nudges(text: &str, fewest: usize, asked: usize) -> Vec<String> {
    let nudge = |(at, run): (usize, &str)| {
        let literal = Literal::read(run)
            .filter(|literal| run.contains('.') && literal.significant >= fewest)?;
        let unit = literal.unit * libm::exp10(literal.significant.saturating_sub(asked) as f64);
        Some(format!(
            "{}{}{}",
            &text[..at],
            run.parse::<f64>().ok()? + unit / 2.0,
            &text[at + run.len()..]
        ))
    };
    decimals(text).filter_map(nudge).take(MOST_ROUNDED).collect()
}

/// Zero, and the numbers that the domain mentions, near which its edges probably lie.
fn centres(limits: &str) -> Vec<f64> {
    let mentioned = decimals(limits).filter_map(|(_, run)| run.parse::<f64>().ok());
    mentioned.flat_map(|c| [c, -c, 0.0]).chain([0.0]).collect()
}

/// Points of the domain where the answer has a value. Round ones come first, being easiest to try by hand.
fn sample(domain: &Function, wanted: &Entries, centres: &[f64]) -> Vec<Vec<f64>> {
    let mut random = Random(1);
    let draw = |index: usize| {
        let coordinate = |_| match index {
            0..40 => *random.among(&[1.0, 2.0, 3.0, -1.0, -2.0, 0.5, 0.0]),
            _ => random.among(centres) + random.among(&SCALES) * (2.0 * random.next() - 1.0),
        };
        (0..domain.dimension()).map(coordinate).collect::<Vec<f64>>()
    };
    // On a jump, two right formulas may take different sides.
    let is_steady = |function: &Function, x: &[f64]| {
        let value = function.value(x);
        let beside = |by: f64| {
            function
                .value(&x.iter().zip(1..).map(|(v, i)| v + by * f64::from(i)).collect::<Vec<_>>())
        };
        value.abs() < 1e100
            && [1e-9, -1e-9]
                .iter()
                .all(|&by| (beside(by) - value).abs() <= 1e-4 * (1.0 + value.abs()))
    };
    let is_usable = |x: &Vec<f64>| {
        domain.value(x) == 1.0 && wanted.all.iter().all(|entry| is_steady(&entry.function, x))
    };
    (0..MOST_DRAWS).map(draw).filter(is_usable).take(POINTS).collect()
}
