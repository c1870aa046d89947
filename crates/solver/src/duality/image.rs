//! The set of pairs (r(x), f(x)) for x in X, which the line of slope −w supports at height q(w).

use std::sync::Arc;

use super::Analysis;
use crate::global::region::{is_empty, lattice, nearest};
use crate::optimality::feasibility::restore;
use crate::optimality::gauge::scattered;
use crate::{Interval, Vector};

/// Nodes along a curve, along each side of a mesh, and in a scatter.
const CURVE: usize = 401;
const MESH: usize = 45;
const SCATTER: usize = 900;

/// Points of X with their values, and how they join up. It is filled one point at a time.
#[derive(Clone, Debug)]
pub struct Image {
    analysis: Arc<Analysis>,
    sides: Vec<Interval>,
    nodes: Vec<Vector>,
    /// The nodes in a row, where they lie on a grid of real numbers.
    columns: Option<usize>,
    /// f and r at each node done so far, or at a point of X near it, and whether it lay in X itself.
    values: Vec<Option<(f64, Vector, bool)>>,
    /// Whether the points are drawn from all of X, rather than from a window on it.
    pub is_whole: bool,
}

impl Image {
    /// Where X has no end, it is cut to three times the window, once that holds the minimisers of L.
    pub fn new(analysis: &Arc<Analysis>, window: &[[f64; 2]]) -> Image {
        let (kept, all) = (&analysis.dual.kept, analysis.dual.blocks.sides());
        let mut window = window.to_vec();
        for x in analysis.dual.priced.iter().take(2).flat_map(|&i| extreme_minimisers(analysis, i))
        {
            for ([low, high], &x) in window.iter_mut().zip(&x) {
                let reach = 4.0 * (*high - *low);
                (*low, *high) = (x.max(*low - reach).min(*low), x.min(*high + reach).max(*high));
            }
        }
        let side = |j: usize| {
            let ([low, high], Interval { low: floor, high: ceiling }) = (window[j], all[j]);
            let or = |end: f64, other: f64| if end.is_finite() { end } else { other };
            let (below, above) = (low.min(ceiling) - (high - low), high.max(floor) + (high - low));
            let (low, high) = (or(floor, below), or(ceiling, above));
            if kept.integer[j] {
                Interval::new(low.ceil(), high.floor())
            } else {
                Interval::new(low, high)
            }
        };
        let (n, sides): (_, Vec<_>) = (all.len(), (0..all.len()).map(side).collect());
        let place = |share: &dyn Fn(usize) -> f64| {
            Vector::from_fn(n, |j, _| sides[j].low + sides[j].width() * share(j))
        };
        let columns = [CURVE, MESH].get(n - 1).copied().filter(|_| !kept.integer.contains(&true));
        let listed = (!kept.integer.contains(&false))
            .then(|| lattice(&sides, &Vec::from_iter(0..n), &kept.start, 2.0 * SCATTER as f64));
        let nodes = match (listed.flatten(), columns) {
            _ if is_empty(&sides) => Vec::new(),
            (Some(points), _) => points,
            (_, Some(count)) => (0..count.pow(n as u32))
                .map(|k| place(&|j| [k % count, k / count][j] as f64 / (count - 1) as f64))
                .collect(),
            _ => (1..=SCATTER)
                .map(|k| scattered(n, k))
                .map(|s| place(&|j| 0.5 + 0.5 * s[j]))
                .collect(),
        };
        let is_whole = sides == all;
        Image { analysis: analysis.clone(), sides, nodes, columns, values: Vec::new(), is_whole }
    }

    /// Whether it was made from this very analysis.
    pub fn is_of(&self, analysis: &Analysis) -> bool {
        std::ptr::eq(&*self.analysis, analysis)
    }

    /// Does one point. False once all are done.
    pub fn advance(&mut self) -> bool {
        let Some(node) = self.nodes.get(self.values.len()) else { return false };
        let dual = &self.analysis.dual;
        let x = nearest(&dual.kept, &self.sides, node);
        let is_inside = dual.keeps(&x);
        let x = if is_inside { Some(x) } else { restore(&dual.kept, &x, &[]) };
        let x = x.map(|x| nearest(&dual.kept, &self.sides, &x)).filter(|x| dual.keeps(x));
        self.values.push(x.map(|x| dual.values(&x)).map(|(f, r)| (f, r, is_inside)));
        true
    }

    /// For each node, rᵢ and the height f + Σwₖrₖ over the other constraints; NaN where there is none.
    pub fn pairs(&self, i: usize, w: &Vector) -> Vec<[f64; 2]> {
        let pair = |(f, r, _): &(f64, Vector, bool)| {
            let others = (0..w.len()).filter(|&k| k != i && w[k] != 0.0);
            [r[i], f + others.map(|k| w[k] * r[k]).sum::<f64>()]
        };
        self.values.iter().map(|value| value.as_ref().map_or([f64::NAN; 2], pair)).collect()
    }

    /// The nodes that are joined: in pairs along a curve, in threes over a region, and none in a scatter.
    pub fn cells(&self) -> Vec<Vec<usize>> {
        let Some(columns) = self.columns else { return Vec::new() };
        let corners = (0..self.values.len()).filter(|k| k % columns + 1 < columns);
        let cells = corners.flat_map(|k| match self.sides.len() {
            1 => vec![vec![k, k + 1]],
            _ => vec![vec![k, k + 1, k + columns], vec![k + 1, k + columns + 1, k + columns]],
        });
        // A cell that lies wholly outside X would bridge a hole in it.
        let inside = |k: &usize| self.values.get(*k)?.as_ref().map(|value| value.2);
        let is_sound = |cell: &Vec<usize>| {
            cell.iter().all(|k| inside(k).is_some()) && cell.iter().any(|k| inside(k) == Some(true))
        };
        let is_thin = self.analysis.dual.kept.constraints.iter().any(|c| c.is_equality());
        cells.filter(|cell| !is_thin && is_sound(cell)).collect()
    }

    /// The values of rᵢ that are worth drawing: about 0, as far as the multiplier's range moves the minimiser.
    pub fn range(analysis: &Analysis, i: usize) -> [f64; 2] {
        let dual = &analysis.dual;
        let function = &dual.problem.constraints[i].function;
        let size = |x: &Vector| {
            Some(function.value(x.as_slice()).abs()).filter(|r| (1e-9..1e9).contains(r))
        };
        let reach = extreme_minimisers(analysis, i).iter().filter_map(size).reduce(f64::max);
        let reach = reach.or_else(|| size(&(0.0 * &dual.problem.start))).unwrap_or(1.0);
        [-1.25 * reach, 1.25 * reach]
    }
}

/// The minimisers of L at the ends of one multiplier's range.
fn extreme_minimisers(analysis: &Analysis, i: usize) -> Vec<Vector> {
    let mut w = analysis.suggestion();
    let at = |end: f64| {
        w[i] = end;
        analysis.at(&w).minimiser().cloned()
    };
    analysis.range(i).into_iter().filter_map(at).collect()
}
