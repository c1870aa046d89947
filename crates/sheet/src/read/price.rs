//! The `price` statement, which names the constraints that the dual prices.

use switchback_formula::{Diagnostic, quoted};
use switchback_solver::Constraint;

use super::Reading;
use crate::layout::{Kind, split};

impl Reading<'_> {
    /// For each constraint, whether it is priced. Without the statement, all are.
    pub(super) fn priced(&self, constraints: &[Constraint]) -> Vec<bool> {
        let (text, is_unsaid) = (self.layout.text(), self.layout.of_kind(Kind::Price).count() == 0);
        let bare = |name: &str| name.to_lowercase().replace(['_', '{', '}'], "");
        let mut priced = vec![is_unsaid; constraints.len()];
        for statement in self.layout.of_kind(Kind::Price) {
            for part in split(text, statement.body.clone(), &[',', ' ']) {
                let name = bare(&text[part.clone()]);
                let number = name.strip_prefix(['g', 'h']).map(str::parse::<u16>);
                match constraints.iter().position(|constraint| bare(&constraint.name) == name) {
                    Some(i) => priced[i] = true,
                    None if name == "none" => {}
                    // Removing a constraint must not break the sheet.
                    None if matches!(number, Some(Ok(_))) => {
                        let message = format!("There is no constraint `{name}`, so it is ignored.");
                        self.log.note(statement, Diagnostic::new(part, message));
                    }
                    None => {
                        let message = format!(
                            "{} is not a constraint's name. Write `price g1, h1` or `price none`.",
                            quoted(&text[part.clone()])
                        );
                        self.log.refuse(statement, part, message);
                    }
                }
            }
        }
        priced
    }
}
