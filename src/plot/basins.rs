//! Keeps the basin map in step with the plot. It is worked out in slices, and an edit abandons it.

use std::time::Duration;

use leptos::prelude::*;
use switchback_figure::{BasinMap, Basins, Plot};
use switchback_solver::Plan;

use crate::screen::now;

/// Milliseconds of work before the page gets a turn.
const SLICE: f64 = 12.0;
/// The first slice shares its task with the rest of an edit, and need only yield a coarse map.
const FIRST_SLICE: f64 = 3.0;

#[derive(Clone, Copy)]
pub(super) struct Charting {
    pub map: RwSignal<BasinMap>,
    /// In per cent, while the map is being refined.
    pub progress: RwSignal<Option<u32>>,
    job: StoredValue<Option<Job>, LocalStorage>,
    is_scheduled: StoredValue<bool>,
}

struct Job {
    basins: Basins,
    /// Whether the map has become finer since it was last handed over.
    is_finer: bool,
}

impl Job {
    /// Works, or else hands over a finer map, which takes a slice's time to draw. The first slice does both.
    /// With the progress, while there is more to come.
    fn slice(&mut self, is_first: bool) -> (Option<BasinMap>, Option<f64>) {
        let hands_over = is_first || self.is_finer;
        let deadline = now() + if is_first { FIRST_SLICE } else { SLICE };
        while (is_first || !self.is_finer) && self.basins.is_unfinished() && now() < deadline {
            self.is_finer |= self.basins.advance();
        }
        let finer =
            (hands_over && std::mem::take(&mut self.is_finer)).then(|| self.basins.map().clone());
        (finer, self.basins.progress().or(self.is_finer.then_some(1.0)))
    }
}

impl Charting {
    /// `wanted` gives the plot and the run in focus, or nothing while basins are not shown.
    pub fn follow(wanted: impl Fn() -> Option<(Plot, Plan)> + 'static) -> Charting {
        let charting = Charting {
            map: RwSignal::new(BasinMap::default()),
            progress: RwSignal::new(None),
            job: StoredValue::new_local(None),
            is_scheduled: StoredValue::new(false),
        };
        Effect::new(move || {
            let wanted = wanted();
            let is_current = charting.job.with_value(|job| match (job, &wanted) {
                (Some(job), Some((plot, plan))) => job.basins.serves(plot, plan),
                (job, wanted) => job.is_none() && wanted.is_none(),
            });
            if !is_current {
                charting.job.set_value(wanted.map(|(plot, plan)| Job {
                    basins: Basins::new(&plot, &plan, Basins::LIVE),
                    is_finer: false,
                }));
                charting.map.set(BasinMap::default());
                charting.work(true);
            }
        });
        charting
    }

    fn work(self, is_first: bool) {
        // A timer may outlive its figure.
        let Some(outcome) =
            self.job.try_update_value(|job| job.as_mut().map(|job| job.slice(is_first)))
        else {
            return;
        };
        let (finer, progress) = outcome.unwrap_or_default();
        if let Some(map) = finer {
            self.map.set(map);
        }
        let progress = progress.map(|share| (100.0 * share) as u32);
        if self.progress.get_untracked() != progress {
            self.progress.set(progress);
        }
        if progress.is_some() && !self.is_scheduled.get_value() {
            self.is_scheduled.set_value(true);
            let resume = move || {
                self.is_scheduled.try_set_value(false);
                self.work(false);
            };
            set_timeout(resume, Duration::ZERO);
        }
    }
}
