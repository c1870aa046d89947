//! Separability. Two variables are joined when they share a term of f or of a priced constraint,
//! or a constraint that is not priced. The connected groups are the blocks, and then f = Σfᵢ(xᵢ)
//! and r = Σrᵢ(xᵢ) − b, up to a constant in f.

use crate::methods::nonsmooth::split::{quoted, total};
use crate::notation::{count, indexed, list};
use crate::structure::{groups, symbol};
use crate::{Function, Problem, Step, Vector};

pub(super) struct Block {
    pub variables: Vec<usize>,
    /// fᵢ
    pub cost: Function,
    /// rᵢ: what it uses of each priced constraint.
    pub uses: Vec<Function>,
}

pub(super) struct Blocks {
    pub all: Vec<Block>,
    /// b
    pub supply: Vector,
    /// The blocks' variables as a sentence would list them, and their costs one to a line.
    names: String,
    costs: String,
}

impl Block {
    pub fn usage(&self, x: &Vector) -> Vector {
        Vector::from_fn(self.uses.len(), |j, _| self.uses[j].value(x.as_slice()))
    }

    /// Whether any of its variables occurs in the function.
    pub fn owns(&self, function: &Function) -> bool {
        self.variables.iter().any(|&j| function.depends_on(j))
    }

    /// Copies its own variables.
    pub fn place(&self, from: &Vector, into: &mut Vector) {
        self.variables.iter().for_each(|&j| into[j] = from[j]);
    }

    /// "$x$" or "$(x, y)$"
    pub fn name(&self, problem: &Problem) -> String {
        let names: Vec<String> =
            self.variables.iter().map(|&j| symbol(&problem.variables[j])).collect();
        if names.len() == 1 {
            format!("${}$", names[0])
        } else {
            format!("$({})$", names.join(", "))
        }
    }
}

impl Blocks {
    pub fn of(problem: &Problem, priced: &[usize]) -> Blocks {
        let mut links = problem.objective.summands();
        for (i, constraint) in problem.constraints.iter().enumerate() {
            match priced.contains(&i) {
                true => links.extend(constraint.function.summands()),
                false => links.push(constraint.function.clone()),
            }
        }
        Blocks::grouped(problem, priced, groups(problem.dimension(), &links))
    }

    /// All the variables as one block.
    pub fn whole(problem: &Problem, priced: &[usize]) -> Blocks {
        Blocks::grouped(problem, priced, vec![(0..problem.dimension()).collect()])
    }

    fn grouped(problem: &Problem, priced: &[usize], groups: Vec<Vec<usize>>) -> Blocks {
        let linking = || priced.iter().map(|&i| &problem.constraints[i].function);
        let costs = problem.objective.summands();
        let uses: Vec<Vec<Function>> = linking().map(Function::summands).collect();
        let block = |variables: Vec<usize>| {
            let part = |terms: &Vec<Function>| {
                let own = terms.iter().filter(|term| variables.iter().any(|&j| term.depends_on(j)));
                total(problem.dimension(), &own.cloned().collect::<Vec<_>>())
            };
            Block { cost: part(&costs), uses: uses.iter().map(part).collect(), variables }
        };
        let all: Vec<Block> = groups.into_iter().map(block).collect();
        let cost = |(i, block): (usize, &Block)| {
            format!("${}$ = {}", indexed("f", i + 1), quoted(problem, &block.cost))
        };
        Blocks {
            supply: Vector::from_vec(linking().map(|r| 0.0 - r.constant_term()).collect()),
            names: list(&all.iter().map(|block| block.name(problem)).collect::<Vec<_>>(), "and"),
            costs: all.iter().enumerate().map(cost).collect::<Vec<_>>().join("\n"),
            all,
        }
    }

    /// Names the blocks on step 0, if there are several.
    pub fn show(&self, start: Step) -> Step {
        if self.all.len() < 2 {
            return start;
        }
        let sentence = format!(
            "Apart from that the problem falls into {}, {}, which can each decide alone.",
            count(self.all.len(), "block"),
            self.names
        );
        crate::methods::downhill::remark(start, &sentence).with("blocks", self.costs.clone())
    }
}
