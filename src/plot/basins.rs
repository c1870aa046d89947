//! Keeps the basin map in step with the plot. It is worked out in slices, and an edit abandons it.

use leptos::prelude::*;
use switchback_figure::{BasinMap, Basins, Plot};
use switchback_solver::Plan;

use crate::model::{Opening, Pace, Slices};

#[derive(Clone, Copy)]
pub(super) struct Charting {
    pub map: RwSignal<BasinMap>,
    /// In per cent, while the map is being refined.
    pub progress: RwSignal<Option<u32>>,
}

struct Job {
    basins: Basins,
    /// Whether the map has become finer since it was last shown.
    is_finer: bool,
}

impl Job {
    fn advance(&mut self) -> bool {
        self.is_finer |= self.basins.advance();
        self.basins.is_unfinished()
    }
}

impl Charting {
    /// `wanted` gives the plot and the run in focus, or nothing while basins are not shown.
    pub fn follow(pace: Pace, wanted: impl Fn() -> Option<(Plot, Plan)> + 'static) -> Charting {
        let (map, progress) = (RwSignal::new(BasinMap::default()), RwSignal::new(None));
        let slices = Slices::new(pace, Job::advance, move |job, _| {
            if std::mem::take(&mut job.is_finer) {
                map.set(job.basins.map().clone());
            }
            progress.set(job.basins.progress().map(|share| (100.0 * share) as u32));
        });
        Effect::new(move || {
            let wanted = wanted();
            let is_current = slices.with_job(|job| match (job, &wanted) {
                (Some(job), Some((plot, plan))) => job.basins.serves(plot, plan),
                (job, wanted) => job.is_none() && wanted.is_none(),
            });
            if is_current {
                return;
            }
            slices.abandon();
            map.set(BasinMap::default());
            progress.set(None);
            if let Some((plot, plan)) = wanted {
                let basins = Basins::new(&plot, &plan, Basins::LIVE);
                slices.begin(Job { basins, is_finer: false }, Opening::Glance);
            }
        });
        Charting { map, progress }
    }
}
