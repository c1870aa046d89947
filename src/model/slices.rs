//! Long work in slices, between which the page gets a turn. A new job abandons the one before.

use std::rc::Rc;
use std::time::Duration;

use leptos::prelude::*;

use super::Pace;
use crate::screen::now;

/// Milliseconds of work after which no more is begun until the page has had a turn.
const SLICE: f64 = 10.0;
/// The same for a first slice that need only yield a rough result.
const GLANCE: f64 = 3.0;
/// Milliseconds between showings of work that is still going on.
const PROGRESS: f64 = 200.0;
/// During a drag the second slice waits this long, since the next frame will most likely abandon the job.
const NEXT_FRAME: Duration = Duration::from_millis(40);

/// What a job does in the task that begins it.
#[derive(Clone, Copy)]
pub enum Opening {
    /// A whole slice. It is shown there only if that ends it, or if a drag leaves no time for a second.
    Slice,
    /// A short slice, which is shown however far it gets.
    Glance,
}

pub struct Slices<J> {
    pace: Pace,
    /// Does a little of a job, and is false once that is done.
    advance: fn(&mut J) -> bool,
    state: StoredValue<State<J>, LocalStorage>,
}

impl<J> Clone for Slices<J> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<J> Copy for Slices<J> {}

type Show<J> = Rc<dyn Fn(&mut J, bool)>;

struct State<J> {
    show: Show<J>,
    job: Option<J>,
    timer: Option<TimeoutHandle>,
}

impl<J: 'static> Slices<J> {
    /// `show` is given the job from time to time, and is told when it is done.
    pub fn new(
        pace: Pace,
        advance: fn(&mut J) -> bool,
        show: impl Fn(&mut J, bool) + 'static,
    ) -> Slices<J> {
        let state = State { show: Rc::new(show), job: None, timer: None };
        Slices { pace, advance, state: StoredValue::new_local(state) }
    }

    pub fn begin(self, mut job: J, opening: Opening) {
        self.abandon();
        let is_dragged = self.pace.is_hurried.get_untracked();
        let (length, shows_unfinished) = match opening {
            Opening::Slice => (SLICE, is_dragged),
            Opening::Glance => (GLANCE, true),
        };
        let is_done = self.work(&mut job, length);
        let mut shown_at = f64::NEG_INFINITY;
        if is_done || shows_unfinished {
            shown_at = self.show(&mut job, is_done);
        }
        self.state.write_value().job = Some(job);
        if !is_done {
            self.book(if is_dragged { NEXT_FRAME } else { Duration::ZERO }, false, shown_at);
        }
    }

    /// Gives the job back, which is kept even once it is done.
    pub fn abandon(self) -> Option<J> {
        let mut state = self.state.try_write_value()?;
        state.timer.take().iter().for_each(TimeoutHandle::clear);
        state.job.take()
    }

    pub fn with_job<T>(self, read: impl FnOnce(Option<&J>) -> T) -> T {
        read(self.state.read_value().job.as_ref())
    }

    /// Works or shows, but not both, since drawing a result may take as long as a slice.
    fn turn(self, mut is_done: bool, mut shown_at: f64) {
        // A timer may outlive its figure.
        let Some(mut job) = self.abandon() else { return };
        let is_last = is_done;
        if is_done || now() - shown_at > PROGRESS {
            shown_at = self.show(&mut job, is_done);
        } else {
            is_done = self.work(&mut job, SLICE);
        }
        self.state.write_value().job = Some(job);
        if !is_last {
            self.book(Duration::ZERO, is_done, shown_at);
        }
    }

    /// True once the job is done.
    fn work(self, job: &mut J, milliseconds: f64) -> bool {
        let deadline = now() + milliseconds;
        while now() < deadline {
            if !(self.advance)(job) {
                return true;
            }
        }
        false
    }

    /// Says when.
    fn show(self, job: &mut J, is_done: bool) -> f64 {
        let show = self.state.read_value().show.clone();
        show(job, is_done);
        now()
    }

    fn book(self, delay: Duration, is_done: bool, shown_at: f64) {
        let timer = set_timeout_with_handle(move || self.turn(is_done, shown_at), delay);
        self.state.write_value().timer = timer.ok();
    }
}

/// Keeps a result in step with the signals that `begin` reads. `result` is told whether the job is done.
pub fn in_slices<J: 'static, T: Send + Sync + 'static>(
    pace: Pace,
    opening: Opening,
    begin: impl Fn() -> Option<J> + 'static,
    advance: fn(&mut J) -> bool,
    result: fn(&mut J, bool) -> Option<T>,
) -> RwSignal<Option<T>> {
    let output = RwSignal::new(None);
    let slices = Slices::new(pace, advance, move |job, is_done| output.set(result(job, is_done)));
    Effect::new(move || match begin() {
        Some(job) => slices.begin(job, opening),
        None => {
            slices.abandon();
            output.set(None);
        }
    });
    output
}
