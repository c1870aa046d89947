//! The boxes into which a search divides the space, as a tree, and what became of each.
//!
//! All the steps of a run share one growing record. A step keeps only the time at which to read it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::notation::{number, variable};
use crate::{Interval, Problem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// Still to be looked into.
    Open,
    Split,
    /// It holds no feasible point.
    Infeasible,
    /// The problem has no value in it.
    Undefined,
    /// Its bound is no better than the incumbent.
    Beaten,
    /// f slopes one way throughout, so only a face can hold the optimum.
    Monotone,
    /// Its best point is known.
    Solved,
    /// It cannot be split, and its bound still counts.
    SetAside,
}

impl Fate {
    pub fn word(self) -> &'static str {
        match self {
            Fate::Open => "open",
            Fate::Split => "split",
            Fate::Infeasible => "infeasible",
            Fate::Undefined => "undefined",
            Fate::Beaten => "beaten",
            Fate::Monotone => "monotone",
            Fate::Solved => "solved",
            Fate::SetAside => "set aside",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    /// A range for each variable, which may be infinite.
    pub sides: Vec<Interval>,
    /// Always an earlier node.
    pub parent: Option<usize>,
    /// The minimised function is no lower than this on the node's feasible points.
    pub bound: f64,
    /// The step that made it.
    pub born: usize,
    /// The step that dealt with it, and how.
    pub end: Option<(usize, Fate)>,
}

impl Node {
    /// What had become of it after step k.
    pub fn fate(&self, k: usize) -> Fate {
        self.end.filter(|(at, _)| *at <= k).map_or(Fate::Open, |(_, fate)| fate)
    }

    /// What sets it apart from its parent, in [`crate::notation`]: `$y ≤ 3$`.
    pub fn condition(&self, parent: &Node, problem: &Problem) -> String {
        let mut sides = self.sides.iter().zip(&parent.sides).zip(&problem.variables);
        let Some(((own, old), name)) = sides.find(|((own, old), _)| own != old) else {
            return String::new();
        };
        let (sign, end) = if own.high < old.high { ('≤', own.high) } else { ('≥', own.low) };
        let sign = if own.low == own.high { '=' } else { sign };
        format!("${} {sign} {}$", variable(name), number(end))
    }
}

/// The record as it stood after one step.
#[derive(Clone, Debug, Default)]
pub struct Partition {
    nodes: Arc<Mutex<Vec<Node>>>,
    pub step: usize,
    /// The node that the step worked on.
    pub current: Option<usize>,
}

impl Partition {
    /// Shows `reader` the nodes made so far, the root first.
    pub fn read<T>(&self, reader: impl FnOnce(&[Node]) -> T) -> T {
        let nodes = self.nodes();
        reader(&nodes[..nodes.partition_point(|node| node.born <= self.step)])
    }

    fn nodes(&self) -> MutexGuard<'_, Vec<Node>> {
        self.nodes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn node(&self, id: usize) -> Node {
        self.nodes()[id].clone()
    }

    /// Begins the next step.
    pub(crate) fn turn_to(&mut self, current: Option<usize>) {
        (self.step, self.current) = (self.step + 1, current);
    }

    pub(crate) fn open(&self, parent: Option<usize>, sides: Vec<Interval>, bound: f64) -> usize {
        let mut nodes = self.nodes();
        nodes.push(Node { sides, parent, bound, born: self.step, end: None });
        nodes.len() - 1
    }

    pub(crate) fn close(&self, id: usize, fate: Fate, bound: f64) {
        let node = &mut self.nodes()[id];
        (node.end, node.bound) = (Some((self.step, fate)), bound);
    }
}
