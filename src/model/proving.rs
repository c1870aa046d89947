//! Proves what it can about the run in focus over the view, in slices, once the page has come to rest.

use std::time::Duration;

use leptos::prelude::*;
use switchback_solver::Vector;
use switchback_solver::global::{Claim, Conclusion, Prover};

use super::{Model, Opening, Pace, Slices};

/// How long edits must have paused.
const REST: Duration = Duration::from_millis(350);
/// The budget, as [`Prover::new`] counts it: a few seconds.
const WORK: usize = 6_000_000;

#[derive(Clone, PartialEq)]
pub enum Proof {
    /// There is nothing to prove, or it is too soon.
    Idle,
    /// With the share of the budget spent.
    Working(f64),
    Ended(Conclusion),
}

#[derive(Clone, Copy)]
pub struct Proving {
    pub proof: RwSignal<Proof>,
    /// The point that the proof has turned up, with a name for the plot.
    pub find: Memo<Option<(Vector, &'static str)>>,
    /// The range of each variable in the picture.
    view: RwSignal<Vec<[f64; 2]>>,
    /// The prover, with its conclusion once it has one.
    slices: Slices<(Prover, Option<Conclusion>)>,
    timer: StoredValue<Option<TimeoutHandle>>,
}

impl Proving {
    pub(super) fn new(pace: Pace) -> Proving {
        let proof = RwSignal::new(Proof::Idle);
        let find = Memo::new(move |_| {
            let Proof::Ended(Conclusion { claim, point, .. }) = proof.get() else { return None };
            Some((point?, if claim == Claim::OnlyLocal { "better" } else { "feasible" }))
        });
        let advance = |(prover, conclusion): &mut (Prover, Option<Conclusion>)| {
            *conclusion = prover.advance();
            conclusion.is_none()
        };
        let slices = Slices::new(pace, advance, move |(prover, conclusion), _| {
            proof.set(conclusion.take().map_or(Proof::Working(prover.progress()), Proof::Ended));
        });
        Proving {
            proof,
            find,
            view: RwSignal::new(Vec::new()),
            slices,
            timer: StoredValue::new(None),
        }
    }

    pub fn look_at(self, view: Vec<[f64; 2]>) {
        if self.view.get_untracked() != view {
            self.view.set(view);
        }
    }

    /// From now on, begins again whenever the sheet, the run in focus or the view changes.
    pub fn follow(self, model: Model) {
        let run = Memo::new(move |_| model.replay.moment.get().run);
        Effect::new(move || {
            let (shown, run, view) = (model.shown.get(), run.get(), self.view.get());
            let is_sound = model.sheet.with(|sheet| sheet.study.is_some());
            self.end(Proof::Idle);
            let is_ready = shown.is_some_and(|shown| {
                let have_ended = shown.traces.iter().all(|trace| trace.ending.is_some());
                is_sound && have_ended && view.len() == shown.study.problem.dimension()
            });
            // On a slow device the pauses between the beats of a drag are longer than `REST`.
            if !is_ready || model.pace.is_hurried.get() {
                return;
            }
            // A cancelled timer's closure lives until the browser collects it, so it must not hold the traces.
            let begin = move || {
                let Some(shown) = model.shown.try_get_untracked().flatten() else { return };
                let prover = |trace| Prover::new(&shown.study.problem, trace, &view, WORK);
                if let Some(prover) = shown.traces.get(run).and_then(prover) {
                    self.slices.begin((prover, None), Opening::Slice);
                }
            };
            self.timer.set_value(set_timeout_with_handle(begin, REST).ok());
        });
    }

    /// Gives up, and reports what has been proved so far.
    pub fn stop(self) {
        if let Some((prover, conclusion)) = self.slices.abandon() {
            self.end(Proof::Ended(conclusion.unwrap_or_else(|| prover.conclusion())));
        }
    }

    fn end(self, proof: Proof) {
        self.timer.get_value().iter().for_each(TimeoutHandle::clear);
        self.slices.abandon();
        if self.proof.get_untracked() != proof {
            self.proof.set(proof);
        }
    }
}
