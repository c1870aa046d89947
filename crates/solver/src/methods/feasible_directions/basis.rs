//! The reduced gradient: nonbasic variables move downhill, and basic ones follow to keep Az fixed.

use crate::notation::{list, number};
use crate::structure::Tableau;
use crate::{Matrix, Shape, Sort, Step, Tone, Vector};

/// More edges than this would crowd the picture.
const MOST_EDGES: usize = 3;
const MOST_PIVOTS: usize = 1000;

pub(super) struct Variable {
    /// To be put between dollars.
    pub name: String,
    /// How far it may fall and rise; exactly 0 at a bound.
    pub room: [f64; 2],
}

impl Variable {
    pub fn is_at_bound(&self) -> bool {
        self.room.contains(&0.0)
    }

    pub fn allows(&self, change: f64) -> bool {
        change == 0.0 || self.room[usize::from(change > 0.0)] > 0.0
    }
}

pub(super) struct Basis {
    pub variables: Vec<Variable>,
    pub tableau: Tableau,
    /// The gradient of f in these variables.
    pub costs: Vector,
}

/// A direction in all the variables.
pub(super) struct Move {
    pub d: Vector,
    /// The reduced gradient r.
    pub r: Vector,
    /// Whether a basic variable at its bound forced a choice by Bland's rule.
    pub degenerate: bool,
}

impl Basis {
    /// `wish` turns a nonbasic variable and its rⱼ into dⱼ. Variables off their bounds must
    /// have had first call on the basis, so that only those on a bound can push a basic one
    /// through its own.
    pub fn direction(&mut self, wish: &dyn Fn(&Variable, f64) -> f64, only_best: bool) -> Move {
        let n = self.variables.len();
        let mut degenerate = false;
        for _ in 0..MOST_PIVOTS {
            let r = self.tableau.reduced(&self.costs);
            let mut wishes = Vector::from_fn(n, |j, _| wish(&self.variables[j], r[j]));
            if only_best && n > 0 && !degenerate {
                let best = wishes.iamax();
                wishes = Vector::from_fn(n, |j, _| if j == best { wishes[j] } else { 0.0 });
            }
            let bound = |j: &usize| wishes[*j] != 0.0 && self.variables[*j].is_at_bound();
            let leaving_bounds: Vec<usize> = (0..n).filter(bound).collect();
            if degenerate {
                leaving_bounds.iter().skip(1).for_each(|&j| wishes[j] = 0.0);
            }
            let d = self.completed(&wishes);
            let blocks = |&(_, j): &(usize, usize)| !self.variables[j].allows(d[j]);
            let blocked = self.tableau.basics().filter(blocks).min_by_key(|&(_, j)| j);
            match (blocked, leaving_bounds.first()) {
                (Some((row, _)), Some(&j)) if degenerate => self.tableau.pivot(row, j),
                (Some(_), Some(_)) => degenerate = true,
                _ => return Move { d, r, degenerate },
            }
        }
        Move { d: Vector::from_element(n, f64::NAN), r: Vector::zeros(n), degenerate }
    }

    /// d_B = −B⁻¹N·d_N
    fn completed(&self, nonbasic: &Vector) -> Vector {
        let mut d = nonbasic.clone();
        for (row, basic) in self.tableau.basics() {
            d[basic] =
                -(0..d.len()).map(|j| self.tableau.cells[(row, j)] * nonbasic[j]).sum::<f64>();
        }
        d
    }

    fn nonbasic(&self) -> impl Iterator<Item = usize> {
        (0..self.variables.len()).filter(|&j| !self.tableau.is_basic(j))
    }

    fn names(&self, columns: impl Iterator<Item = usize>) -> String {
        let names: Vec<String> = columns.map(|j| format!("${}$", self.variables[j].name)).collect();
        if names.is_empty() { "none".to_owned() } else { list(&names, "and") }
    }

    /// Which variables move, which way and why. `rate` is the symbol of the reduced gradient.
    pub fn explain(&self, chosen: &Move, rate: &str) -> String {
        let Move { d, r, degenerate } = chosen;
        let mut movers: Vec<usize> = self.nonbasic().filter(|&j| d[j] != 0.0).collect();
        movers.order_by(|&i, &j| d[j].abs().total_cmp(&d[i].abs()));
        let mut clauses: Vec<String> = (movers.iter().take(MOST_EDGES))
            .map(|&j| {
                let verb = if d[j] > 0.0 { "raising" } else { "lowering" };
                format!("{verb} ${}$ (${rate} = {}$)", self.variables[j].name, number(r[j]))
            })
            .collect();
        clauses.extend((movers.len() > MOST_EDGES).then(|| "moving others".to_owned()));
        let opening = match degenerate {
            true => "The basis is degenerate, so Bland's rule chooses the move. ",
            false => "",
        };
        let followers = match self.tableau.basics().next() {
            Some(_) => ", and the basic variables follow",
            None => "",
        };
        format!("{opening}The reduced gradient calls for {}{followers}.", list(&clauses, "and"))
    }

    /// Adds the basis, r and the edges from x along which one nonbasic variable rises.
    pub fn show(&self, mut step: Step, x: &Vector, map: &Matrix, r: &Vector, rate: &str) -> Step {
        if self.nonbasic().count() <= MOST_EDGES {
            for j in self.nonbasic() {
                let edge = map * self.tableau.edge(j, self.variables.len());
                let label = format!("${}$: ${rate} = {}$", self.variables[j].name, number(r[j]));
                step = step.mark(Shape::direction(x, edge), Tone::Guide, label);
            }
        }
        step.with("Basic", self.names(self.tableau.basics().map(|(_, j)| j)))
            .with("Nonbasic", self.names(self.nonbasic()))
            .with("Reduced gradient", Vector::from_vec(self.nonbasic().map(|j| r[j]).collect()))
    }
}
