//! Aggregated gradient: refresh one stored gradient, pᵢ = ∇fᵢ(x), and step along the sum of them all.
//! The snapshot form stores only the start z of the pass: x ← x − α(N(∇fᵢ(x) − ∇fᵢ(z)) + ∇f(z)).

use super::passes::{self, Pass, Updates};
use super::summands::{ORDER, Order, Summands, name, reciprocal};
use crate::method::{Method, Oracle};
use crate::methods::downhill::STOP;
use crate::need::UNCONSTRAINED;
use crate::notation::number;
use crate::options::{Fallback, Options, Range, Spec};
use crate::{
    Entry, Evaluations, Family, Inset, Plotted, Problem, Shape, Sort, Step, Stop, Tone, Vector,
};

pub(super) static ENTRY: Entry = Entry {
    id: "aggregated-gradient",
    name: "Aggregated gradient",
    family: Family::Sums,
    summary: "Refreshes one summand's gradient at a time, but steps along the sum of all.",
    idea: "Remember the latest gradient of every summand. Each update renews one of them and \
           steps along their sum, which is a slightly stale full gradient for the price of one \
           term. As the point settles the staleness vanishes, so a constant length converges to \
           the minimum itself, with no cycle.",
    pitfalls: "The table takes a vector for each summand; the snapshot form saves that at the \
               price of more gradients. Stale information acts like momentum, so the length must \
               be small, or the iterates swing and diverge.",
    pseudocode: &[
        "$p_i ← ∇f_i(x_0)$ for every summand",
        "For each summand $i$: $p_i ← ∇f_i(x)$",
        "$x ← x − α(p_1 + … + p_N)$",
        "Snapshot: correct $∇f(z)$ by one summand",
    ],
    example: "minimize (x - 2)^2/3 + 2(y - 3)^2 + (x + y - 1)^2/2\n\
              start (-2, -0.5)\n\
              method aggregated-gradient alpha=0.07\n\
              view x in [-2.5, 3.5], y in [-1, 4]\n",
    options: &[
        &[
            Spec::new(
                "alpha",
                "Length $α$",
                Fallback::Derived(
                    "$1/(NL)$, where $L$ adds up the summands' curvatures near the start",
                ),
                "The length of every update.",
            )
            .or_number(Range::POSITIVE),
            Spec::choice(
                "form",
                "Form",
                &["table", "snapshot"],
                "Keeps every summand's last gradient, or only the full gradient at the start of \
                 the pass.",
            ),
        ],
        ORDER,
        &[STOP],
    ],
    needs: &[UNCONSTRAINED],
    begin,
};

struct Aggregated {
    alpha: f64,
    order: Order,
    /// The stored gradients; empty in the snapshot form.
    table: Vec<Vector>,
    /// The number of the update at which each was measured, and of the latest update.
    measured: Vec<usize>,
    updates: usize,
}

fn begin(oracle: &Oracle, options: &Options) -> Result<Box<dyn Method>, Stop> {
    let (summands, x) = (Summands::new(oracle), &oracle.problem.start);
    let n = summands.len();
    let alpha = options
        .try_number("alpha")
        .unwrap_or_else(|| reciprocal(summands.curvatures(oracle).sum()) / n as f64);
    let mut table = Vec::new();
    if options.word("form") == "table" {
        table.extend((0..n).map(|i| summands.gradient(i, x)));
        oracle.charge(Evaluations { gradient: 1, ..Evaluations::default() });
    }
    Ok(passes::begin(
        oracle,
        options,
        summands,
        Box::new(Aggregated {
            alpha,
            order: Order::new(options),
            measured: vec![0; table.len()],
            updates: 0,
            table,
        }),
    ))
}

impl Updates for Aggregated {
    fn pass(&mut self, pass: &mut Pass, _: usize) -> Result<Step, Stop> {
        let (summands, problem, z) = (pass.summands, pass.problem, pass.x.clone());
        let (n, snapshot) = (summands.len(), self.table.is_empty());
        // Summing afresh for each pass keeps rounding from building up.
        let mut sum = match snapshot {
            true => problem.objective.gradient(z.as_slice()).1,
            false => self.table.iter().fold(0.0 * &z, |sum, p| sum + p),
        };
        for i in self.order.draw(n) {
            self.updates += 1;
            let fresh = summands.gradient(i, &pass.x);
            let estimate = if snapshot {
                &sum + n as f64 * (fresh - summands.gradient(i, &z))
            } else {
                sum += &fresh - &self.table[i];
                (self.table[i], self.measured[i]) = (fresh, self.updates);
                sum.clone()
            };
            pass.update(&[i], -self.alpha * &estimate, &|from, to| {
                self.tell(problem, i, &estimate, from, to)
            });
        }
        let (line, source) = match snapshot {
            true => {
                (4, "Each update corrects the gradient from the start of the pass by one summand")
            }
            false => (3, "Each update renews one stored gradient and follows the sum of them all"),
        };
        let step = pass.step(line, &format!("{source}, with $α = {}$.", number(self.alpha)));
        Ok(self.with_ages(step.with("$α$", self.alpha)))
    }

    fn repeats(&self) -> bool {
        self.table.is_empty() && self.order.is_cyclic()
    }

    fn cost(&self) -> Evaluations {
        Evaluations {
            gradient: if self.table.is_empty() { 3 } else { 1 },
            ..Evaluations::default()
        }
    }
}

impl Aggregated {
    fn with_ages(&self, step: Step) -> Step {
        const MOST_BARS: usize = 10;
        let ages: Vec<usize> =
            self.measured.iter().take(MOST_BARS).map(|at| self.updates - at).collect();
        if ages.is_empty() {
            return step;
        }
        let which = if self.table.len() > MOST_BARS {
            "the first few stored gradients were"
        } else {
            "each stored gradient was"
        };
        step.inset(move |_| {
            let inset = Inset::new(
                format!("How many updates ago {which} measured."),
                ["stored gradient", "age"],
            );
            Some(ages.iter().enumerate().fold(inset, |inset, (j, &age)| {
                let tone = if age == 0 { Tone::Chosen } else { Tone::Rejected };
                inset.with(Plotted::Bar(age as f64), tone, format!("${}$", name("p", j)))
            }))
        })
    }

    fn tell(
        &self,
        problem: &Problem,
        i: usize,
        estimate: &Vector,
        from: &Vector,
        to: Vector,
    ) -> Step {
        let full = problem.objective.gradient(from.as_slice()).1;
        let error = (estimate - &full).norm();
        let why = format!(
            "Only the gradient of ${}$ is evaluated afresh. With the older gradients, it \
             estimates $∇f$, whose length is {}, with an error of {}.",
            name("f", i),
            number(full.norm()),
            number(error)
        );
        let step = Step::to(to, if self.table.is_empty() { 4 } else { 3 }, why)
            .with("Estimate", estimate.clone())
            .with("Its error", error)
            .mark(Shape::direction(from, -full), Tone::Fact, "$−∇f$");
        let step = self.with_ages(step);
        if !(1..=5).contains(&self.table.len()) {
            return step;
        }
        // Head to tail at the scale of the update, the newest first, they end at the new point.
        let mut tail = from.clone();
        let mut newest: Vec<usize> = (0..self.table.len()).collect();
        newest.order_by_key(|&j| self.updates - self.measured[j]);
        newest.into_iter().fold(step, |step, j| {
            let head = &tail - self.alpha * &self.table[j];
            let arrow = Shape::arrow(&std::mem::replace(&mut tail, head.clone()), &head);
            step.mark(
                arrow,
                if j == i { Tone::Chosen } else { Tone::Rejected },
                format!("${}$", name("p", j)),
            )
        })
    }
}
