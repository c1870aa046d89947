//! The state of the KKT inspector: the probe, the points found, and a constraint being moved.

use std::sync::Arc;

use leptos::prelude::*;
use switchback_sheet::{Edit, Panel};
use switchback_solver::optimality::{Inspection, Judgement, Verdict, inspect};
use switchback_solver::{Problem, Vector};

use super::{Model, Replay, Shown};
use crate::widgets::derived;

#[derive(Clone, Copy)]
pub struct Inspector {
    /// Where the user has put the probe. Without that it rides on the run.
    pub placed: RwSignal<Option<Vector>>,
    /// The probe and what holds there, while the inspector is open.
    pub probe: Memo<Option<(Vector, Inspection)>>,
    /// The range of each variable in the picture, which is where "Find all" looks.
    pub window: StoredValue<Vec<[f64; 2]>>,
    /// What "Find all" found, if it has run on this problem.
    pub found: RwSignal<Option<Vec<(Vector, Judgement)>>>,
    pub shift: RwSignal<Option<Shift>>,
}

/// A constraint g ≤ 0 that the user has moved to g ≤ u.
#[derive(Clone)]
pub struct Shift {
    pub constraint: usize,
    pub u: f64,
    /// The optimal value and the constraint's multiplier at u = 0.
    pub before: Option<(f64, f64)>,
    /// The problem and the text at u = 0.
    pub problem: Arc<Problem>,
    base: String,
    /// The text at u. Any other edit ends the experiment.
    text: String,
}

impl Inspector {
    pub(super) fn new(
        shown: RwSignal<Option<Arc<Shown>>>,
        replay: Replay,
        panel: RwSignal<Panel>,
    ) -> Inspector {
        let (placed, found) = (RwSignal::new(None::<Vector>), RwSignal::new(None));
        let probe = derived(move || {
            let shown = (panel.get() == Panel::Kkt).then(|| shown.get()).flatten()?;
            let (problem, moment) = (&shown.study.problem, replay.moment.get());
            let trace = shown.traces.get(moment.run)?;
            let end = trace.judgement().and_then(|judgement| judgement.solution.as_ref());
            let riding = end
                .filter(|_| moment.step.is_none_or(|k| k >= trace.steps()))
                .or(moment.position(&shown.traces));
            let x = placed.get().filter(|x| x.len() == problem.dimension()).or(riding.cloned())?;
            let inspection = inspect(problem, &x);
            Some((x, inspection))
        });
        let problem = Memo::new(move |_| shown.get().map(|shown| shown.study.problem.clone()));
        Effect::new(move || {
            problem.track();
            found.set(None);
        });
        Inspector {
            placed,
            probe,
            window: StoredValue::new(Vec::new()),
            found,
            shift: RwSignal::new(None),
        }
    }

    pub(super) fn reset(self) {
        self.placed.set(None);
        self.shift.set(None);
    }
}

impl Model {
    /// The optimal value that the run in focus found, with its multipliers.
    pub fn optimum(self) -> Option<(f64, Vector)> {
        let shown = self.shown.get()?;
        let judgement = shown.traces.get(self.replay.moment.get().run)?.judgement()?;
        let (problem, x) = (
            &shown.study.problem,
            judgement.solution.as_ref().filter(|_| judgement.verdict == Verdict::Minimum)?,
        );
        Some((
            problem.sense.signed(problem.objective.value(x.as_slice())),
            judgement.multipliers.clone()?,
        ))
    }

    /// The experiment under way, if the sheet is still as it left it.
    pub fn current_shift(self) -> Option<Shift> {
        self.inspector.shift.get().filter(|shift| self.draft.with(|draft| draft.text == shift.text))
    }

    /// Goes on with the experiment on this constraint, or begins one.
    pub fn shift_of(self, constraint: usize) -> Option<Shift> {
        untrack(|| {
            self.current_shift().filter(|shift| shift.constraint == constraint).or_else(|| {
                let problem =
                    self.sheet.with(|sheet| Some(sheet.study.as_ref()?.problem.clone()))?;
                let before = self
                    .optimum()
                    .and_then(|(value, multipliers)| Some((value, *multipliers.get(constraint)?)));
                let shift = Shift {
                    constraint,
                    u: 0.0,
                    before,
                    problem,
                    base: self.text(),
                    text: self.text(),
                };
                (constraint < shift.problem.constraints.len()).then_some(shift)
            })
        })
    }

    /// Moves the constraint to g ≤ u, and lets the probe ride on the optimum as that follows.
    pub fn move_constraint(self, shift: &Shift, u: f64) {
        self.edit_from(&shift.base, &Edit::ShiftConstraint(shift.constraint, u));
        self.inspector.shift.set(Some(Shift { u, text: untrack(|| self.text()), ..shift.clone() }));
        self.inspector.placed.set(None);
        self.replay.show_all();
    }
}
