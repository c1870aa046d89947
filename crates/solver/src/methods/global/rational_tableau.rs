//! A simplex tableau in exact fractions, which keeps a row for every variable, basic or not.
//!
//! Each row reads z + Σāⱼtⱼ = b̄ in the n nonbasic slacks t. The first row is −f, to be maximised, and the
//! user's variables follow. The lexicographic dual simplex keeps the first nonzero entry of every column
//! positive, so each pivot lowers those rows in dictionary order, and no basis comes back.

use std::cmp::Ordering;

use num_traits::Signed;

use crate::global::fraction::{
    Fraction, ONE, ZERO, cleared, float, plus_times, recognise, times, written,
};
use crate::global::region::{implied, typed};
use crate::notation::{indexed, variable};
use crate::structure::{Bounds, companion};
use crate::{Function, Matrix, Problem, Table, Vector};

/// Stands in for a bound that the first basis needs and nothing implies.
pub(super) const FAR: f64 = 1e6;
const MOST_PIVOTS: usize = 2_000;

#[derive(Clone)]
pub(super) struct Row {
    /// To be put between dollars.
    pub name: String,
    pub is_whole: bool,
    /// b̄, then the āⱼ.
    pub cells: Vec<Fraction>,
    /// b, then a, with z = b − aᵀx in the user's variables.
    pub typed: Vec<Fraction>,
}

pub(super) struct Tableau {
    pub rows: Vec<Row>,
    /// The row of each nonbasic slack.
    pub nonbasic: Vec<usize>,
    /// The rows that stand for [`FAR`].
    artificial: Vec<usize>,
}

pub(super) enum Trouble {
    Infeasible,
    /// The fractions have grown too long, or the pivots too many.
    Overflow,
}

/// The b and a of a linear function b − aᵀx, scaled to whole numbers.
pub(super) fn whole_form(function: &Function, has_constant: bool) -> Option<Vec<Fraction>> {
    let (value, slopes) = function.gradient(&vec![0.0; function.dimension()]);
    let entries =
        [if has_constant { value } else { 0.0 }].into_iter().chain(slopes.iter().map(|s| -s));
    cleared(&entries.map(recognise).collect::<Option<Vec<_>>>()?)
}

impl Tableau {
    /// Starts at the corner of a box where f is least, which is dual feasible.
    pub fn new(problem: &Problem) -> Option<Tableau> {
        let n = problem.dimension();
        let mut tableau =
            Tableau { rows: Vec::new(), nonbasic: Vec::new(), artificial: Vec::new() };
        let mut add = |name: String, typed: Vec<Fraction>| {
            let is_whole = (0..n).all(|j| problem.integer[j] || typed[j + 1] == ZERO);
            tableau.rows.push(Row { name, is_whole, cells: Vec::new(), typed });
            tableau.rows.len() - 1
        };
        let cost = whole_form(&problem.objective.negated(), false)?;
        add("F".to_owned(), cost.clone());
        let (own, reach, bounds) = (typed(problem), implied(problem), Bounds::of(problem));
        let from_top =
            |j: usize| cost[j + 1] < ZERO || cost[j + 1] == ZERO && reach[j].high.is_finite();
        let single = |j: usize, a: Fraction, b: Fraction| {
            (0..=n)
                .map(|k| {
                    if k == 0 {
                        b
                    } else if k == j + 1 {
                        a
                    } else {
                        ZERO
                    }
                })
                .collect::<Vec<_>>()
        };
        for (j, name) in problem.variables.iter().enumerate() {
            // A variable that costs nothing is pushed towards the end at which it starts.
            let is_turned = cost[j + 1] == ZERO && !from_top(j);
            let (sign, a) = if is_turned { ("−", ONE) } else { ("", -ONE) };
            add(format!("{sign}{}", variable(name)), single(j, a, ZERO));
        }
        let (mut corner, mut nonbasic, mut artificial) = (Vec::new(), Vec::new(), Vec::new());
        for (j, is_top) in (0..n).flat_map(|j| [(j, false), (j, true)]) {
            let (bound, end, outer, sign) = match is_top {
                true => (bounds.upper[j], own[j].high, reach[j].high, ONE),
                false => (bounds.lower[j], own[j].low, reach[j].low, -ONE),
            };
            let (name, at) = match bound {
                Some(bound) if !problem.integer[j] => {
                    (companion('s', &problem.constraints[bound.constraint]), bound.value)
                }
                Some(bound) => (companion('s', &problem.constraints[bound.constraint]), end),
                None if is_top != from_top(j) => continue,
                None if outer.is_finite() => {
                    (indexed("u", j + 1), outer.round() + 2.0 * float(sign))
                }
                None => (indexed("u", j + 1), FAR * float(sign)),
            };
            let at = recognise(at)?;
            let name = if at == ZERO && !is_top { variable(&problem.variables[j]) } else { name };
            let row = add(name, single(j, sign, sign * at));
            artificial.extend((!outer.is_finite()).then_some(row));
            if is_top == from_top(j) {
                corner.push((at, sign));
                nonbasic.push(row);
            }
        }
        for constraint in bounds.others.iter().map(|&i| &problem.constraints[i]) {
            let letter = if constraint.is_equality() { 'e' } else { 's' };
            add(companion(letter, constraint), whole_form(&constraint.function.negated(), true)?);
            if constraint.is_equality() {
                add(companion(letter, constraint) + "′", whole_form(&constraint.function, true)?);
            }
        }
        // xⱼ = cornerⱼ − signⱼ·tⱼ
        for row in &mut tableau.rows {
            let terms = || row.typed[1..].iter().zip(&corner);
            let b = terms().try_fold(row.typed[0], |b, (&a, &(at, _))| plus_times(b, -a, at))?;
            row.cells = [b].into_iter().chain(terms().map(|(&a, &(_, sign))| -a * sign)).collect();
        }
        Some(Tableau { nonbasic, artificial, ..tableau })
    }

    pub fn is_confined(&self) -> bool {
        !self.artificial.is_empty()
    }

    /// The rows that may be fractional for a reason: the objective's and the variables'.
    pub fn leading(&self) -> &[Row] {
        &self.rows[..=self.nonbasic.len()]
    }

    pub fn vertex(&self) -> Vector {
        let value = |j: usize, _| float(-self.rows[j + 1].cells[0] * self.rows[j + 1].typed[j + 1]);
        Vector::from_fn(self.nonbasic.len(), value)
    }

    /// Pivots until no slack is negative, and counts the pivots.
    pub fn optimise(&mut self) -> Result<usize, Trouble> {
        let n = self.nonbasic.len();
        for pivots in 0..MOST_PIVOTS {
            let broken = (n + 1..self.rows.len()).filter(|&i| self.rows[i].cells[0].is_negative());
            let Some(i) = broken.min_by_key(|&i| self.rows[i].cells[0]) else { return Ok(pivots) };
            let mut least: Option<(usize, Vec<Fraction>)> = None;
            for j in (1..=n).filter(|&j| self.rows[i].cells[j].is_negative()) {
                let scale = -self.rows[i].cells[j].recip();
                let ratios = self.leading().iter().map(|row| times(row.cells[j], scale));
                let ratios: Vec<Fraction> =
                    ratios.collect::<Option<_>>().ok_or(Trouble::Overflow)?;
                if least.as_ref().is_none_or(|(_, old)| ratios.cmp(old) == Ordering::Less) {
                    least = Some((j, ratios));
                }
            }
            self.pivot(i, least.ok_or(Trouble::Infeasible)?.0).ok_or(Trouble::Overflow)?;
        }
        Err(Trouble::Overflow)
    }

    /// Row i's slack takes the place of the one in column j.
    fn pivot(&mut self, i: usize, j: usize) -> Option<()> {
        let source = self.rows[i].cells.clone();
        for row in self.rows.iter_mut().filter(|row| row.cells[j] != ZERO) {
            let factor = -times(row.cells[j], source[j].recip())?;
            for (k, cell) in row.cells.iter_mut().enumerate() {
                *cell = if k == j { factor } else { plus_times(*cell, factor, source[k])? };
            }
        }
        self.nonbasic[j - 1] = i;
        Some(())
    }

    /// Adds Σγⱼtⱼ ≥ γ₀, given as γ₀ and then the γⱼ.
    pub fn cut(&mut self, name: String, gamma: &[Fraction], is_whole: bool) -> Option<&Row> {
        let mut typed = vec![ZERO; gamma.len()];
        typed[0] = -gamma[0];
        for (&weight, &slack) in gamma[1..].iter().zip(&self.nonbasic) {
            for (sum, &entry) in typed.iter_mut().zip(&self.rows[slack].typed) {
                *sum = plus_times(*sum, weight, entry)?;
            }
        }
        self.rows.push(Row { name, is_whole, cells: gamma.iter().map(|&g| -g).collect(), typed });
        self.rows.last()
    }

    pub fn slack_names(&self) -> impl Iterator<Item = &str> {
        self.nonbasic.iter().map(|&i| self.rows[i].name.as_str())
    }

    /// The leading rows, with one of them pointed out.
    pub fn table(&self, source: Option<usize>) -> Table {
        let (rows, n) = (self.leading(), self.nonbasic.len());
        Table {
            columns: self
                .slack_names()
                .map(|name| format!("${name}$"))
                .chain(["value".into()])
                .collect(),
            rows: rows.iter().map(|row| format!("${}$", row.name)).collect(),
            cells: Matrix::from_fn(n + 1, n + 1, |i, j| float(rows[i].cells[(j + 1) % (n + 1)])),
            pivot: source.map(|i| (i, n)),
        }
    }
}

/// `2x − (1/4)s_1`, for the terms whose coefficient is not 0.
pub(super) fn combination<'a>(terms: impl Iterator<Item = (Fraction, &'a str)>) -> String {
    let mut text = String::new();
    for (c, name) in terms.filter(|(c, _)| *c != ZERO) {
        text += match (text.is_empty(), c.is_negative()) {
            (true, false) => "",
            (true, true) => "−",
            (false, false) => " + ",
            (false, true) => " − ",
        };
        text += &match c.abs() {
            size if size == ONE => name.to_owned(),
            size if size.is_integer() => format!("{}{name}", written(size)),
            size => format!("({}){name}", written(size)),
        };
    }
    if text.is_empty() { "0".to_owned() } else { text }
}
