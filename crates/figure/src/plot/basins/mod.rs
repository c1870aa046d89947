//! Basins of attraction: the real method is run from each node of a grid, which is refined by halving.
//!
//! A round runs every new node if it can afford to. If not, it runs only those between nodes with
//! different fates, and if even that costs too much the map stays as it is.

mod draw;
mod ends;
mod names;
#[cfg(test)]
mod tests;

use switchback_solver::{Arrival, Evaluations, Family, Plan, Problem, Scout};

use super::Plot;
use crate::Pixel;
use ends::{Ends, Fate};

/// Rounds of halving after the first grid.
const HALVINGS: u32 = 5;

#[derive(Clone, Copy, Debug)]
struct Sample {
    fate: Fate,
    steps: f32,
}

/// The map as far as it is known.
#[derive(Clone, Debug, Default)]
pub struct BasinMap {
    /// Pixels between nodes. The first is in the top left corner.
    cell: f64,
    columns: usize,
    samples: Vec<Sample>,
    ends: Ends,
}

/// The work on a map, which can be paused after any step of any run.
pub struct Basins {
    plot: Plot,
    plan: Plan,
    map: BasinMap,
    /// The next grid, while there is one to fill.
    round: Option<Round>,
    scout: Option<Scout>,
    /// Work in rough tape operations: what is left, and what the runs so far have cost.
    allowance: f64,
    spent: f64,
    runs: usize,
}

struct Round {
    cell: f64,
    columns: usize,
    samples: Vec<Option<Sample>>,
    /// The nodes still to run.
    waiting: Vec<usize>,
    total: usize,
}

impl Basins {
    /// Enough for several seconds of work in a page, where the map is seen to sharpen.
    pub const LIVE: f64 = 4e9;
    /// For a picture that is waited for.
    pub(crate) const STILL: f64 = 2e8;

    pub fn new(plot: &Plot, plan: &Plan, allowance: f64) -> Basins {
        let cell = Self::finest(plot) * f64::from(1 << HALVINGS);
        let [columns, rows] = Self::nodes(plot, cell);
        let total = columns * rows;
        let round = Round {
            cell,
            columns,
            samples: vec![None; total],
            waiting: (0..total).collect(),
            total,
        };
        Basins {
            plot: plot.clone(),
            plan: plan.clone(),
            map: BasinMap::default(),
            round: Some(round),
            scout: None,
            allowance,
            spent: 0.0,
            runs: 0,
        }
    }

    fn finest(plot: &Plot) -> f64 {
        let [width, height] = plot.viewport.size;
        if plot.is_graph() { 1.0 } else { ((width * height).sqrt() / 240.0).max(2.0) }
    }

    fn nodes(plot: &Plot, cell: f64) -> [usize; 2] {
        let [columns, rows] = plot.viewport.size.map(|side| (side / cell).ceil() as usize + 1);
        [columns, if plot.is_graph() { 1 } else { rows }]
    }

    /// Whether this is the map of that plot and plan. Where the start lies within the picture does not matter.
    pub fn serves(&self, plot: &Plot, plan: &Plan) -> bool {
        let (mine, theirs) = (&self.plot, plot);
        let corner = |plot: &Plot| plot.point(&plot.through, [0.0; 2]);
        let moved = Problem { start: mine.problem.start.clone(), ..(*theirs.problem).clone() };
        // The heights of a graph follow the runs, and have no bearing on the strip.
        let span =
            |plot: &Plot| (plot.viewport.window[..plot.free().len()].to_vec(), plot.viewport.size);
        (*plan == self.plan && moved == *mine.problem && mine.axes == theirs.axes)
            && span(mine) == span(theirs)
            && corner(mine) == corner(theirs)
    }

    pub fn map(&self) -> &BasinMap {
        &self.map
    }

    pub fn is_unfinished(&self) -> bool {
        self.round.is_some()
    }

    /// The share of the work that is done, counting each round alike. None once the map is finished.
    pub fn progress(&self) -> Option<f64> {
        let round = self.round.as_ref()?;
        let to_come = libm::log2(round.cell / Self::finest(&self.plot));
        let left = to_come + round.waiting.len() as f64 / round.total.max(1) as f64;
        Some(1.0 - left / f64::from(HALVINGS + 1))
    }

    /// Takes one step of one run. True if that has made the map finer.
    pub fn advance(&mut self) -> bool {
        let Some(round) = &self.round else { return false };
        let Some(&node) = round.waiting.last() else {
            self.finish_round();
            return true;
        };
        let at = place(node, round.columns, round.cell);
        let Basins { plot, plan, scout, .. } = self;
        let begin = || {
            let start = plot.point(&plot.through, at);
            Scout::new(Problem { start, ..(*plot.problem).clone() }, plan)
        };
        if let Some(arrival) = scout.get_or_insert_with(begin).advance() {
            self.record(node, &arrival);
        }
        false
    }

    fn record(&mut self, node: usize, arrival: &Arrival) {
        let (plot, problem) = (&self.plot, &self.plot.problem);
        let away = (&arrival.x - plot.point(&plot.through, [0.0; 2])).amax();
        let scale = away.max(plot.viewport.grain(0) * plot.viewport.size[0]);
        let fate = self.map.ends.fate(problem, arrival, scale);
        if let Some(round) = &mut self.round {
            round.samples[node] = Some(Sample { fate, steps: arrival.steps as f32 });
            round.waiting.pop();
        }
        self.spent += cost(problem, &self.plan, arrival);
        (self.runs, self.scout) = (self.runs + 1, None);
    }

    fn finish_round(&mut self) {
        let Some(Round { cell, columns, samples, .. }) = self.round.take() else { return };
        (self.map.cell, self.map.columns) = (cell, columns);
        self.map.samples = samples.into_iter().flatten().collect();
        if cell > Self::finest(&self.plot) {
            let affordable = (self.allowance - self.spent) * self.runs as f64 / self.spent;
            // Half is held back, for the borders in later rounds.
            let thorough = self.next_round(true);
            self.round = match thorough.total as f64 <= affordable / 2.0 {
                true => Some(thorough),
                false => {
                    Some(self.next_round(false)).filter(|round| round.total as f64 <= affordable)
                }
            };
        }
    }

    fn next_round(&self, is_thorough: bool) -> Round {
        let (map, cell) = (&self.map, self.map.cell / 2.0);
        let [columns, rows] = Self::nodes(&self.plot, cell);
        let inherit = |node: usize| {
            let (column, row) = (node % columns, node / columns);
            let parents = [(0, 0), (1, 0), (0, 1), (1, 1)]
                .map(|(i, j)| map.samples[(row + j) / 2 * map.columns + (column + i) / 2]);
            let (fate, is_old) = (parents[0].fate, column % 2 == 0 && row % 2 == 0);
            let steps = parents.iter().map(|parent| parent.steps).sum::<f32>() / 4.0;
            let is_within = !is_thorough && parents.iter().all(|parent| parent.fate == fate);
            (is_old || is_within).then_some(Sample { fate, steps })
        };
        let samples: Vec<Option<Sample>> = (0..columns * rows).map(inherit).collect();
        let waiting: Vec<usize> = (0..samples.len()).filter(|&i| samples[i].is_none()).collect();
        Round { cell, columns, samples, total: waiting.len(), waiting }
    }

    pub(crate) fn finished(mut self) -> BasinMap {
        while self.is_unfinished() {
            self.advance();
        }
        self.map
    }
}

/// A rough price in tape operations. It is counted, not timed, so a map is the same on every machine.
fn cost(problem: &Problem, plan: &Plan, arrival: &Arrival) -> f64 {
    let functions = problem.constraints.iter().map(|c| &c.function).chain([&problem.objective]);
    let evaluation: usize = functions.map(|f| f.operations() + 40).sum();
    let Evaluations { f, gradient, hessian } = arrival.evaluations;
    let (n, m) = (problem.dimension(), problem.constraints.len());
    // `auto` studies the problem before it begins, and judges where it ends.
    let preparation = if plan.entry.family == Family::Automatic { 30 } else { 2 };
    let steps = (arrival.steps + arrival.inner_steps + preparation) as f64;
    evaluation as f64 * (f as f64 + 3.0 * gradient as f64 + (3 * n) as f64 * hessian as f64)
        + steps * (300 * n * (1 + m)) as f64
}

/// The first node of every grid. It is off the corner, or else whole rows of a symmetric window
/// would start on a ridge, and a line of no width would be painted a cell wide.
const ORIGIN: Pixel = [-0.0137, -0.0291];

fn place(node: usize, columns: usize, cell: f64) -> Pixel {
    crate::geometry::moved(ORIGIN, [(node % columns) as f64, (node / columns) as f64], cell)
}
