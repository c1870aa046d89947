//! Verifies what a figure says that it shows.

use switchback_formula::{Datum, Diagnostic, Plain};
use switchback_solver::Trace;

use super::Instruction;
use super::evaluation::mismatch;
use crate::layout::clauses::Verb;
use crate::{Study, assign, read};

impl Study {
    /// Each claim that is false or cannot be checked, with the values found, and each drawing statement
    /// that fails on these runs. They must be the sheet's own, and finished. Places are in the sheet's text.
    pub fn verify(&self, traces: &[Trace]) -> Vec<Diagnostic> {
        let (text, plain) = (&self.drawing.text, Plain::new(&self.drawing.text));
        let mut failures = self.evaluation(traces, None).picture().errors;
        // Claims under the same values usually stand together, and then share their runs.
        let mut other: Option<(&str, Study, Vec<Trace>)> = None;
        for claim in self.drawing.instructions.iter().filter(|it| it.verb == Verb::Claim) {
            let Some(span) = claim.with.clone() else {
                failures.extend(self.check(claim, traces, &plain).err());
                continue;
            };
            let values = &text[span.clone()];
            if other.as_ref().is_none_or(|other| other.0 != values) {
                other = match assign(text, values) {
                    Ok(sheet) => {
                        read(&sheet).study.map(|study| (values, study.clone(), study.solve()))
                    }
                    Err(error) => {
                        let place = span.start + error.span.start..span.start + error.span.end;
                        failures.push(Diagnostic::new(place, error.message));
                        None
                    }
                };
            }
            failures.extend(
                other
                    .iter()
                    .flat_map(|(_, study, traces)| study.check(claim, traces, &plain).err()),
            );
        }
        failures
    }

    /// The claim may be that of another state of this sheet, whose plain text is given.
    fn check(
        &self,
        claim: &Instruction,
        traces: &[Trace],
        plain: &Plain,
    ) -> Result<(), Diagnostic> {
        let mut evaluation = self.evaluation(traces, None);
        let locate = |error| plain.locate(error);
        if let Some(formula) = &claim.argument {
            evaluation = match evaluation.datum(formula, &[]).map_err(locate)? {
                Datum::Number(tolerance) => evaluation.within(tolerance),
                other => return Err(locate(mismatch(formula, "A number", &other))),
            };
        }
        for condition in &claim.values {
            if let Some(found) = evaluation.refute(condition, &[], plain.text()).map_err(locate)? {
                let message = format!("This claim is false. {found}");
                return Err(locate(Diagnostic::new(condition.span(), message.trim_end())));
            }
        }
        Ok(())
    }
}
