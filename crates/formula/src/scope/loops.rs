//! Lists made by rule: ranges, `for`, sequences, and searches along an interval.

use super::value::Value;
use super::{Outcome, Scope};
use crate::syntax::geometry::Geometry;
use crate::syntax::tree::Loop;
use crate::tape::op::Binary;
use crate::{Function, limits};

/// The intervals into which a search first cuts its range.
const CELLS: usize = 256;

impl Scope {
    pub(super) fn run_loop(
        &mut self,
        each: &Loop,
        over: &Value,
        locals: &[(&str, Value)],
    ) -> Outcome<Value> {
        let body = |scope: &mut Scope, value: Value| {
            scope.spend(locals.len() + each.body.nodes.len())?;
            let locals = [&[(each.name.as_str(), value)], locals].concat();
            scope.deeper(|scope| scope.walk(&each.body, &locals).map_err(|error| error.1))
        };
        if let (Some(goal), Value::List(_)) = (each.search, over) {
            let (variable, slot) = self.spare_variable();
            let formula = body(self, Value::One(slot))?;
            return self.search(goal, &formula, variable, over);
        }
        let entries = over.entries()?;
        let results = entries.iter().map(|entry| body(self, entry.clone()));
        let results = results.collect::<Outcome<Vec<_>>>()?;
        match each.search {
            Some(goal) => self.best(goal, &entries, &results),
            None if each.continues => self.concatenated(&results),
            None => self.list(&results),
        }
    }

    /// A search among the points of a list.
    fn best(&mut self, goal: Geometry, points: &[Value], values: &[Value]) -> Outcome<Value> {
        let values = values.iter().map(|value| self.known_number(value));
        let costs: Vec<f64> = values.map(|v| Ok(cost(goal, v?))).collect::<Outcome<_>>()?;
        let Some(i) = lowest(&costs) else { return Ok(self.constants(&[f64::NAN; 2])) };
        Ok(match goal {
            Geometry::Inf | Geometry::Sup => self.constant(cost(goal, costs[i])),
            _ => points[i].clone(),
        })
    }

    fn search(
        &mut self,
        goal: Geometry,
        f: &Value,
        variable: usize,
        over: &Value,
    ) -> Outcome<Value> {
        let Value::One(slot) = f else { return Err(f.is_not("A number")) };
        let [low, high] = self.known(over)?[..] else {
            return Err(over.is_not("An interval such as `[0, 1]`"));
        };
        let f = self.cut_along(*slot, variable)?;
        self.spend(8 * f.operations())?;
        let ts: Vec<f64> = (0..=CELLS).map(|i| between(low, high, i, CELLS)).collect();
        let values = f.grid(&[0.0], (0, &ts), None);
        let t = match goal {
            Geometry::Root => first_root(&f, &ts, &values),
            _ => least(|t| cost(goal, f.value(&[t])), &ts, values.iter().map(|&v| cost(goal, v))),
        };
        let is_value = matches!(goal, Geometry::Inf | Geometry::Sup);
        Ok(self.constant(t.map_or(f64::NAN, |t| if is_value { f.value(&[t]) } else { t })))
    }

    /// The start and n more terms. A rule with a parameter to spare is told the number of the step.
    pub(super) fn iterate(&mut self, rule: &Value, start: &Value, n: &Value) -> Outcome<Value> {
        let found = if let Value::Function(name) = rule {
            self.functions.get_key_value(&**name)
        } else {
            None
        };
        let Some((name, count)) = found.map(|(name, rule)| (name.clone(), rule.0.len())) else {
            return Err("First comes the name of a function: `iterate(g, 1, 20)`.".to_owned());
        };
        let mut terms = vec![start.clone()];
        for k in 0..self.length(n, 0.0)? {
            let mut arguments = vec![terms[k].clone()];
            if count == start.slots().len() + 1 {
                arguments = [terms[k].entries()?, vec![self.constant(k as f64)]].concat();
            }
            terms.push(self.call(&name, arguments)?);
        }
        self.list(&terms)
    }

    /// A number of entries, less `from`. One that is negative or undefined gives none.
    fn length(&mut self, n: &Value, from: f64) -> Outcome<usize> {
        let length = (self.known_number(n)? - from + 1e-9) as usize;
        if length > limits::LIST_ENTRIES {
            return Err("This passes the limit of 10,000 list entries.".to_owned());
        }
        self.spend(length).map(|()| length)
    }

    pub(super) fn range(&mut self, first: &Value, last: &Value) -> Outcome<Value> {
        let first = self.known_number(first)?;
        let numbers: Vec<f64> =
            (0..self.length(last, first - 1.0)?).map(|i| first + i as f64).collect();
        Ok(self.constants(&numbers))
    }

    pub(super) fn linspace(&mut self, low: &Value, high: &Value, n: &Value) -> Outcome<Value> {
        let (low, high, n) =
            (self.known_number(low)?, self.known_number(high)?, self.length(n, 0.0)?);
        let numbers: Vec<f64> = (0..n).map(|i| between(low, high, i, n.max(2) - 1)).collect();
        Ok(self.constants(&numbers))
    }

    /// The staircase (s₀, s₀), (s₀, s₁), (s₁, s₁), … between a graph and the diagonal.
    pub(super) fn cobweb(&mut self, terms: &Value) -> Outcome<Value> {
        let Value::List(terms) = terms else { return Err(terms.is_not("A list of numbers")) };
        self.spend(4 * terms.len())?;
        let corners = terms.windows(2).flat_map(|pair| [pair[0], pair[0], pair[0], pair[1]]);
        Ok(Value::Rows(corners.collect(), 2))
    }

    /// The entries of a list, or how many of a list of conditions hold.
    pub(super) fn count(&mut self, list: &Value) -> Outcome<Value> {
        self.spend(list.slots().len())?;
        let count = match list {
            Value::Test(tests) => {
                self.known(&Value::List(tests.clone()))?.into_iter().filter(|&v| v == 1.0).count()
            }
            _ => list.entries()?.len(),
        };
        Ok(self.constant(count as f64))
    }

    /// Counted from 0, or back from −1. An entry that does not exist is undefined.
    pub(super) fn entry(&mut self, list: &Value, index: &Value) -> Outcome<Value> {
        let width = match (list, index) {
            (_, Value::List(_)) => return self.map(index, |scope, i| scope.entry(list, &i)),
            (Value::List(_), _) => 1,
            (Value::Rows(_, width), _) => *width,
            _ => return Err(list.is_not("A list")),
        };
        self.spend(width)?;
        let (i, count) = (self.known_number(index)?.round(), (list.slots().len() / width) as f64);
        let i = if i < 0.0 { i + count } else { i };
        let slots = match (0.0..count).contains(&i) {
            true => list.slots()[i as usize * width..][..width].into(),
            false => vec![self.builder.constant(f64::NAN); width],
        };
        Ok(if let Value::List(_) = list { Value::One(slots[0]) } else { Value::List(slots.into()) })
    }

    /// Lists end to end. Beside a list of points, a vector is one more point.
    pub(super) fn join(&mut self, lists: &[Value]) -> Outcome<Value> {
        let has_points = lists.iter().any(|list| matches!(list, Value::Rows(..)));
        let as_points = |list: &Value| match list {
            Value::List(point) if has_points => Value::Rows(point.clone(), point.len().max(1)),
            other => other.clone(),
        };
        self.concatenated(&lists.iter().map(as_points).collect::<Vec<_>>())
    }

    fn concatenated(&mut self, lists: &[Value]) -> Outcome<Value> {
        let mut entries = Vec::new();
        for list in lists {
            self.spend(list.slots().len())?;
            match list {
                Value::Test(_) => {
                    entries.push(Value::Test([self.joined(Binary::And, list)?].into()))
                }
                _ => entries.extend(list.entries()?),
            }
        }
        self.list(&entries)
    }
}

/// The end of the i-th of n equal parts, exact at both ends.
pub(super) fn between(low: f64, high: f64, i: usize, n: usize) -> f64 {
    if i == n { high } else { low + (high - low) * i as f64 / n as f64 }
}

/// What a search makes least.
fn cost(goal: Geometry, value: f64) -> f64 {
    match goal {
        Geometry::Argmax | Geometry::Sup => -value,
        Geometry::Root => value.abs(),
        _ => value,
    }
}

fn lowest(costs: &[f64]) -> Option<usize> {
    (0..costs.len()).filter(|&i| !costs[i].is_nan()).min_by(|&i, &j| costs[i].total_cmp(&costs[j]))
}

/// The best sample, improved by halving the stride about it.
fn least(f: impl Fn(f64) -> f64, ts: &[f64], costs: impl Iterator<Item = f64>) -> Option<f64> {
    let costs: Vec<f64> = costs.collect();
    let i = lowest(&costs)?;
    let (mut best, mut stride) = ((ts[i], costs[i]), ts[1] - ts[0]);
    let within = ts[0].min(ts[CELLS])..=ts[0].max(ts[CELLS]);
    for _ in 0..40 {
        stride /= 2.0;
        for t in [best.0 - stride, best.0 + stride].into_iter().filter(|t| within.contains(t)) {
            let value = f(t);
            best = if value < best.1 { (t, value) } else { best };
        }
    }
    Some(best.0)
}

/// The first change of sign, by bisection, unless it is a pole or a jump.
fn first_root(f: &Function, ts: &[f64], values: &[f64]) -> Option<f64> {
    let crossings = (0..CELLS).filter(|&i| values[i] * values[i + 1] <= 0.0);
    crossings.take(8).find_map(|i| {
        let (mut near, mut far) = (ts[i], ts[i + 1]);
        for _ in 0..60 {
            let middle = (near + far) / 2.0;
            *(if f.value(&[middle]) * values[i] > 0.0 { &mut near } else { &mut far }) = middle;
        }
        let root = if values[i] == 0.0 { ts[i] } else { far };
        (f.value(&[root]).abs() <= 1e-3 * (values[i] - values[i + 1]).abs()).then_some(root)
    })
}
