//! The state of one workbench or figure. The sheet's text is the state; the rest is derived, or a place in the replay.

mod drawing;
mod history;
mod inspection;
mod pace;
mod practice;
mod pricing;
mod proving;
mod replay;
mod slices;
mod solving;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use leptos::prelude::*;
use switchback_figure::{Camera, Pick, Viewpoint};
use switchback_sheet::{Edit, Panel, Sheet};

pub use drawing::Drawing;
pub use history::Draft;
use history::{Gesture, History};
pub use inspection::{Inspector, Shift};
pub use pace::Pace;
pub use practice::Practice;
pub use pricing::{Pricing, Quote};
pub use proving::{Proof, Proving};
pub use replay::Replay;
pub use slices::{Opening, Slices, in_slices};
pub use solving::Shown;

use crate::bridge;
use crate::screen::{Screen, now};
use crate::widgets::derived;

#[derive(Clone, Copy)]
pub struct Model {
    pub screen: Screen,
    history: RwSignal<History>,
    pub draft: Memo<Draft>,
    /// The reading of the text, errors and all.
    pub sheet: Memo<Arc<Sheet>>,
    /// The last sheet without errors, and its runs so far. It stays while a formula is half typed.
    pub shown: RwSignal<Option<Arc<Shown>>>,
    /// Whether the window should hold still for the coming runs, as it must under a dragging hand.
    steady: StoredValue<bool>,
    pub pace: Pace,
    pub replay: Replay,
    pub inspector: Inspector,
    pub drawing: Drawing,
    pub pricing: Pricing,
    pub proving: Proving,
    /// The panel beside the plot.
    pub panel: RwSignal<Panel>,
    /// The variables across and up.
    pub axes: RwSignal<[usize; 2]>,
    /// Where the surface is seen from, and whether a hand is turning it.
    pub camera: RwSignal<(Camera, bool)>,
    /// What the pointer is over, in any panel.
    pub pointed: RwSignal<Option<Pick>>,
    /// The step length that the pointer is over.
    pub alpha: RwSignal<Option<f64>>,
}

impl Model {
    pub fn new(screen: Screen, text: String, step: Option<usize>) -> Model {
        let history = RwSignal::new(History::new(text));
        static MODELS: AtomicUsize = AtomicUsize::new(0);
        let number = MODELS.fetch_add(1, Ordering::Relaxed);
        let pace = Pace::new();
        let draft = Memo::new(move |_| {
            screen.edited_at.set_value((!pace.is_hurried.get_untracked()).then(now));
            let draft = history.with(|history| history.present().clone());
            bridge::reading(number, &draft.text).ok();
            draft
        });
        let (shown, panel) = (RwSignal::new(None), RwSignal::new(Panel::Convergence));
        let replay = Replay::new(shown, step);
        let steady = StoredValue::new(false);
        let model = Model {
            screen,
            history,
            draft,
            sheet: derived(move || {
                draft.with(|draft| Arc::new(switchback_sheet::read(&draft.text)))
            }),
            shown,
            steady,
            pace,
            drawing: Drawing::new(shown, replay, steady),
            replay,
            inspector: Inspector::new(shown, replay, panel),
            pricing: Pricing::new(shown, replay, panel, pace),
            proving: Proving::new(pace),
            panel,
            axes: RwSignal::new([0, 1]),
            camera: RwSignal::new((Camera::default(), false)),
            pointed: RwSignal::new(None),
            alpha: RwSignal::new(None),
        };
        solving::follow(model);
        let asked = Memo::new(move |_| model.with_shown(Shown::side_panel).flatten());
        Effect::new(move || asked.get().into_iter().for_each(|asked| panel.set(asked)));
        model
    }

    pub fn text(self) -> String {
        self.draft.with(|draft| draft.text.clone())
    }

    pub fn with_shown<T>(self, read: impl FnOnce(&Shown) -> T) -> Option<T> {
        self.shown.get().map(|shown| read(&shown))
    }

    /// Of its parts, only the axes are tracked.
    pub fn viewpoint(self) -> Viewpoint {
        let (run, camera) = (self.replay.moment.get_untracked().run, self.camera.get_untracked().0);
        Viewpoint { run, axes: self.axes.get(), camera }
    }

    pub fn edit(self, edit: &Edit) {
        self.edit_from(&untrack(|| self.text()), edit);
    }

    /// Edits an earlier text. A gesture that edits the text it began with leaves no trace of its earlier stages.
    pub fn edit_from(self, base: &str, edit: &Edit) {
        let steady = match edit {
            Edit::Start(_) | Edit::Slider(..) | Edit::ShiftConstraint(..) | Edit::Show(_) => true,
            // A choice may bring a different picture, which needs a window of its own.
            Edit::Assign(_, value) => !value.starts_with('"'),
            Edit::View(ranges) => !ranges.is_empty(),
            _ => false,
        };
        self.write(switchback_sheet::edit(base, edit), Gesture::of(edit), steady);
    }

    /// Takes the text as the user has typed it.
    pub fn type_text(self, text: String) {
        self.write(text, Some(Gesture::Typing), false);
    }

    /// Replaces the text in one step that can be undone.
    pub fn replace(self, text: String) {
        self.write(text, None, false);
    }

    fn write(self, text: String, gesture: Option<Gesture>, steady: bool) {
        self.steady.set_value(steady);
        match gesture {
            _ if steady => self.pace.advance(),
            Some(_) => self.pace.strike(),
            None => self.pace.rest(),
        }
        self.history.update(|history| history.write(text, gesture, now()));
    }

    /// Ends any gesture, and frees the window.
    fn interrupt(self) {
        self.steady.set_value(false);
        self.pace.rest();
    }

    /// Ends a drag, so that the next one is undone by itself.
    pub fn let_go(self) {
        self.history.update_untracked(History::end_gesture);
        self.pace.rest();
    }

    /// Turns to another piece of work. Undo leads back to this one.
    pub fn open(self, text: String, step: Option<usize>) {
        self.interrupt();
        self.history.update(|history| history.open(text));
        self.replay.rewind(step);
        self.inspector.reset();
    }

    pub fn can_undo(self) -> bool {
        self.history.with(History::can_undo)
    }

    pub fn can_redo(self) -> bool {
        self.history.with(History::can_redo)
    }

    pub fn undo(self) {
        self.interrupt();
        self.history.update(History::undo);
    }

    pub fn redo(self) {
        self.interrupt();
        self.history.update(History::redo);
    }

    /// Drops the sheet's `view` and frames the runs afresh.
    pub fn fit(self) {
        self.edit(&Edit::View(Vec::new()));
        self.fit_runs();
    }

    /// Lets go of a window that has been held still.
    pub fn fit_runs(self) {
        self.replay.follows.set(false);
        self.reframe(|_| true);
    }

    /// Frames the runs afresh if a slider has carried them out of the window.
    pub fn keep_in_sight(self) {
        self.reframe(|shown| !shown.framing.holds(&shown.traces));
    }

    fn reframe(self, wanted: impl Fn(&Shown) -> bool) {
        if let Some(shown) = self.shown.get_untracked().filter(|shown| wanted(shown)) {
            self.shown
                .set(Some(Arc::new(Shown::framed(shown.study.clone(), shown.traces.clone()))));
        }
    }

    /// Goes to an iterate that was clicked in any panel.
    pub fn pick(self, pick: Option<Pick>) {
        if let Some(Pick::Iterate { run, k }) = pick {
            self.replay.focus(run);
            self.replay.go_to(k);
        }
    }

    pub fn point_at(self, pick: Option<Pick>) {
        if self.pointed.get_untracked() != pick {
            self.pointed.set(pick);
        }
    }
}
