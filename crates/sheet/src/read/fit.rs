//! Recognises a curve fit, so that the data and the model can be drawn.
//!
//! The objective is built again with a list of two variables in place of each list of data. The first
//! entries stand for one input and its output. All other entries are one further variable, which a true
//! model does not depend on, whereas something like `t - mean(t)` does.

use switchback_formula::{Expression, Function, Scope, Sort};

use super::{Reading, variables};
use crate::Fit;

/// With more lists than this, the pairs are not worth trying.
const MOST_LISTS: usize = 4;

impl<'a> Reading<'a> {
    pub(super) fn fit(&mut self) -> Option<Fit> {
        let objective = self.syntax.objective.as_ref()?;
        let formula = objective.formula.as_ref()?;
        let uses = variables::reached(self.syntax, vec![(objective.statement, formula)], |_| true);
        let mut used: Vec<usize> =
            uses.iter().filter_map(|found| self.syntax.defined.get(found.1).copied()).collect();
        used.order();
        used.dedup();
        let lists: Vec<(&str, Vec<f64>)> =
            used.iter().filter_map(|&index| self.data(index)).take(MOST_LISTS + 1).collect();
        if lists.len() > MOST_LISTS {
            return None;
        }
        let names: Vec<&str> = lists.iter().map(|list| list.0).collect();
        let pairs =
            lists.iter().flat_map(|input| lists.iter().rev().map(move |output| (input, output)));
        pairs
            .filter(|(input, output)| input.0 != output.0 && input.1.len() == output.1.len())
            .find_map(|(input, output)| {
                Some(Fit {
                    model: self.model(formula, &used, &names, [input.0, output.0])?,
                    inputs: input.1.clone(),
                    outputs: output.1.clone(),
                    input_name: input.0.to_owned(),
                    output_name: output.0.to_owned(),
                })
            })
    }

    /// The name and entries of a definition that is a list of numbers, typed out.
    fn data(&mut self, index: usize) -> Option<(&'a str, Vec<f64>)> {
        let (head, body) = self.syntax.definitions[index]
            .parsed()
            .filter(|found| found.1.is_list() || found.1.names().next().is_none())?;
        let entries = self.values.numbers(std::slice::from_ref(body)).ok()??;
        (entries.len() > 1).then_some((head.name.as_str(), entries))
    }

    fn model(
        &self,
        objective: &Expression,
        used: &[usize],
        lists: &[&str],
        pair: [&str; 2],
    ) -> Option<Function> {
        let n = self.variables.len();
        let (input, output, other) = (n, n + 1, n + 2);
        let mut scope = Scope::new(&self.variables);
        for &index in self.values.order.iter().filter(|index| used.binary_search(index).is_ok()) {
            let (head, body) = self.syntax.definitions[index].parsed()?;
            match pair.iter().position(|name| *name == head.name) {
                Some(place) => scope.define_variables(&head.name, &[input + place, other]),
                None if lists.contains(&head.name.as_str()) => {
                    scope.define_variables(&head.name, &[other, other])
                }
                None => scope.define(&head.name, &head.parameters, body).ok()?,
            }
        }
        let model = scope.function(objective).ok()?.model(output)?;
        (model.depends_on(input) && (0..n).any(|variable| model.depends_on(variable)))
            .then_some(model)
    }
}
