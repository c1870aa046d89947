//! What pointers and keys do to the plot. Each ends as an edit of the sheet, or as a move of the probe.

use leptos::prelude::*;
use switchback_figure::{Camera, Pick, Pixel, Plot, Viewport, distance};
use switchback_sheet::{Edit, Panel};
use switchback_solver::optimality::snap;
use web_sys::{KeyboardEvent, PointerEvent, WheelEvent};

use super::Stage;
use crate::model::Shift;
use crate::screen::pointer;

/// Pixels within which a pointer takes hold of something.
const REACH: f64 = 10.0;
/// The same for a key. It is under a stride, so that a point can leave what it has snapped to.
pub const KEY_REACH: f64 = 4.0;
/// A press that moves less than this is a click.
const SLOP: f64 = 4.0;

#[derive(Clone)]
enum Grip {
    /// The start or the probe, and where its centre lies from the pointer.
    Handle(Pixel),
    Constraint(Shift),
    Window,
    /// The surface, and where it was seen from.
    Camera(Camera),
}

#[derive(Clone)]
struct Drag {
    grip: Grip,
    /// The picture when the drag began. Measuring from it keeps rounding from piling up.
    plot: Plot,
    /// Each pointer that is down: its id, where it began and where it is.
    pointers: Vec<(i32, Pixel, Pixel)>,
    moved: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Hand {
    stage: Stage,
    drag: RwSignal<Option<Drag>>,
}

impl Hand {
    pub fn new(stage: Stage) -> Hand {
        Hand { stage, drag: RwSignal::new(None) }
    }

    pub fn cursor(self) -> &'static str {
        let over_constraint =
            || self.stage.hover.get().is_some_and(|at| self.constraint_at(at).is_some());
        match self.stage.model.pointed.get() {
            _ if self.is_dragging() => "grabbing",
            Some(Pick::Iterate { .. }) => "pointer",
            _ if self.stage.views.is_surface() => "grab",
            _ if over_constraint() => "move",
            _ => "crosshair",
        }
    }

    pub fn is_dragging(self) -> bool {
        self.drag.with(|drag| drag.as_ref().is_some_and(|drag| drag.moved))
    }

    fn is_inspecting(self) -> bool {
        self.stage.model.inspector.probe.with_untracked(Option::is_some)
    }

    fn picture(self) -> Panel {
        self.stage.views.picture.get_untracked()
    }

    /// The constraint whose curve passes under a pixel. They can be dragged only in the inspector.
    fn constraint_at(self, at: Pixel) -> Option<usize> {
        self.stage
            .plot
            .get_untracked()
            .filter(|_| self.is_inspecting())?
            .constraint_near(at, 0.6 * REACH)
    }

    fn pick_at(self, at: Pixel) -> Option<Pick> {
        self.stage.overlay.with_untracked(|scene| scene.as_ref()?.pick(at, REACH))
    }

    pub fn press(self, event: &PointerEvent, on_handle: bool) {
        let (at, Some(plot)) = (pointer(event, self.stage.node), self.stage.plot.get_untracked())
        else {
            return;
        };
        if event.button() != 0 {
            return;
        }
        self.stage.node.get_untracked().map(|node| node.set_pointer_capture(event.pointer_id()));
        let earlier = self
            .drag
            .get_untracked()
            .filter(|_| !event.is_primary())
            .map(|drag| drag.pointers)
            .unwrap_or_default();
        let grip = match untrack(|| self.stage.held()).filter(|_| on_handle) {
            _ if !earlier.is_empty() => Grip::Window,
            _ if self.picture() == Panel::Surface => {
                Grip::Camera(self.stage.model.camera.get_untracked().0)
            }
            Some(held) => Grip::Handle([0, 1].map(|i| plot.pixel(&held)[i] - at[i])),
            None => self
                .constraint_at(at)
                .and_then(|j| self.stage.model.shift_of(j))
                .map_or(Grip::Window, Grip::Constraint),
        };
        let moved = !earlier.is_empty();
        let pointers = earlier
            .into_iter()
            .take(1)
            .map(|(id, _, now)| (id, now, now))
            .chain([(event.pointer_id(), at, at)])
            .collect();
        self.drag.set(Some(Drag { grip, plot, pointers, moved }));
    }

    pub fn slide(self, event: &PointerEvent) {
        let (at, model) = (pointer(event, self.stage.node), self.stage.model);
        let Some(mut drag) = self.drag.get_untracked() else {
            self.stage.hover.set(Some(at));
            return model.point_at(self.pick_at(at));
        };
        for (_, began, now) in drag.pointers.iter_mut().filter(|(id, ..)| *id == event.pointer_id())
        {
            *now = at;
            // A finger that sets off up or down is scrolling, though the browser has yet to say so.
            let may_scroll = event.pointer_type() == "touch"
                && !matches!(drag.grip, Grip::Handle(_))
                && (at[0] - began[0]).abs() < (at[1] - began[1]).abs().max(REACH);
            drag.moved |= distance(*began, at) > SLOP && !may_scroll;
        }
        if drag.moved {
            self.leave();
            match (&drag.grip, drag.pointers.as_slice()) {
                (Grip::Handle(offset), _) => {
                    self.place(&drag.plot, [0, 1].map(|i| at[i] + offset[i]), REACH)
                }
                (Grip::Constraint(shift), _) => self.shift(&drag.plot, shift, at),
                (Grip::Camera(camera), &[(_, from, to), ..]) => self
                    .stage
                    .model
                    .camera
                    .set((camera.dragged([0, 1].map(|i| to[i] - from[i])), true)),
                (Grip::Window, &[(_, a0, a1), (_, b0, b1)]) => {
                    let middle = |a: Pixel, b: Pixel| [0, 1].map(|i| (a[i] + b[i]) / 2.0);
                    let zoom = distance(a1, b1).max(REACH) / distance(a0, b0).max(REACH);
                    self.look(
                        &drag.plot,
                        drag.plot.viewport.dragged(middle(a0, b0), middle(a1, b1), zoom),
                    );
                }
                (Grip::Window, &[(_, from, to), ..]) => {
                    self.look(&drag.plot, drag.plot.viewport.dragged(from, to, 1.0))
                }
                (Grip::Window | Grip::Camera(_), []) => {}
            }
        }
        self.drag.set(Some(drag));
    }

    /// Safari would otherwise take two fingers that move up or down for a scroll.
    pub fn claim_pinch(self, event: &web_sys::Event) {
        if self.drag.with_untracked(|drag| drag.as_ref().is_some_and(|it| it.pointers.len() > 1)) {
            event.prevent_default();
        }
    }

    pub fn release(self, event: &PointerEvent) {
        let at = pointer(event, self.stage.node);
        match self.drag.get_untracked().filter(|drag| !drag.moved) {
            Some(Drag { grip: Grip::Handle(_), .. }) | None => {}
            Some(Drag { grip: Grip::Camera(_), .. }) => self.stage.model.pick(self.pick_at(at)),
            Some(click) if self.is_inspecting() || self.picture() == Panel::Basins => {
                self.place(&click.plot, at, REACH)
            }
            Some(_) => self.stage.model.pick(self.pick_at(at)),
        }
        self.cancel(event);
    }

    pub fn cancel(self, event: &PointerEvent) {
        if event.pointer_type() == "touch" {
            self.leave();
        }
        self.drag.set(None);
        self.stage.model.camera.maybe_update(|(_, is_turning)| std::mem::take(is_turning));
        self.stage.model.let_go();
    }

    pub fn leave(self) {
        self.stage.hover.maybe_update(|hover| hover.take().is_some());
        self.stage.model.point_at(None);
    }

    /// The wheel zooms with Ctrl, as a trackpad's pinch does, or where the page has nowhere to scroll.
    pub fn wheel(self, event: &WheelEvent) {
        let scrolls = document()
            .document_element()
            .is_some_and(|page| page.scroll_height() > page.client_height() + 1);
        let Some(plot) = self
            .stage
            .plot
            .get_untracked()
            .filter(|_| event.ctrl_key() || event.meta_key() || !scrolls)
        else {
            return;
        };
        event.prevent_default();
        let pixels = event.delta_y()
            * if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { 30.0 };
        let rate = if event.ctrl_key() { 0.01 } else { 0.003 };
        let at = match self.picture() {
            Panel::Surface => plot.viewport.size.map(|side| side / 2.0),
            _ => pointer(event, self.stage.node),
        };
        self.look(&plot, plot.viewport.dragged(at, at, (-rate * pixels).clamp(-0.3, 0.3).exp()));
    }

    /// Zooms about the current iterate if that is in sight, since it is what one wants a closer look at.
    pub fn zoom(self, factor: f64) {
        let (model, Some(plot)) = (self.stage.model, self.stage.plot.get_untracked()) else {
            return;
        };
        let current = model
            .with_shown(|shown| {
                model.replay.moment.get().position(&shown.traces).map(|x| plot.pixel(x))
            })
            .flatten();
        let (size, middle) = (plot.viewport.size, plot.viewport.size.map(|side| side / 2.0));
        let about =
            current.filter(|at| (0..2).all(|i| (0.0..size[i]).contains(&at[i]))).unwrap_or(middle);
        self.look(&plot, plot.viewport.dragged(about, about, factor));
    }

    pub fn key_on_plot(self, event: &KeyboardEvent) {
        let Some(plot) =
            self.stage.plot.get_untracked().filter(|_| !event.ctrl_key() && !event.meta_key())
        else {
            return;
        };
        match (event.key().as_str(), arrow(event)) {
            ("+" | "=", _) => self.zoom(1.6),
            ("-", _) => self.zoom(1.0 / 1.6),
            (_, Some(way)) if event.shift_key() => {
                self.look(&plot, plot.viewport.dragged(way.map(|v| 40.0 * v), [0.0; 2], 1.0))
            }
            (_, Some(way)) if self.picture() == Panel::Surface => self
                .stage
                .model
                .camera
                .update(|(camera, _)| *camera = camera.dragged(way.map(|v| 16.0 * v))),
            _ => return,
        }
        event.prevent_default();
    }

    pub fn key_on_handle(self, event: &KeyboardEvent) {
        let (Some(way), Some(plot), Some(held)) =
            (arrow(event), self.stage.plot.get_untracked(), untrack(|| self.stage.held()))
        else {
            return;
        };
        event.prevent_default();
        let at = plot.pixel(&held);
        self.place(&plot, [0, 1].map(|i| at[i] + stride(event) * way[i]), KEY_REACH);
    }

    /// Puts the probe or the start at a pixel.
    fn place(self, plot: &Plot, at: Pixel, reach: f64) {
        let Some(held) =
            untrack(|| self.stage.held()).filter(|held| held.len() == plot.problem.dimension())
        else {
            return;
        };
        let mut x =
            plot.point(&held, [0, 1].map(|i| at[i].clamp(1.0, plot.viewport.size[i] - 1.0)));
        for (axis, &variable) in plot.free().iter().enumerate() {
            x[variable] = plot.viewport.rounded(axis, x[variable]);
        }
        if self.is_inspecting() {
            let reaches = [0, 1].map(|axis| reach * plot.viewport.grain(axis));
            self.stage.model.inspector.placed.set(Some(snap(
                &plot.problem,
                &x,
                plot.free(),
                &reaches[..plot.free().len()],
            )));
        } else {
            if self.stage.model.replay.follows.get_untracked() {
                // The window would otherwise chase the point that is being dragged.
                self.look(plot, plot.viewport);
            }
            self.stage.model.edit(&Edit::Start(x.iter().copied().collect()));
        }
    }

    /// Moves a constraint so that its curve passes under the pointer.
    fn shift(self, plot: &Plot, shift: &Shift, at: Pixel) {
        let x = plot.point(&plot.through, at);
        let (u, normal) =
            shift.problem.constraints[shift.constraint].function.gradient(x.as_slice());
        if u.is_finite() {
            self.stage.model.move_constraint(
                shift,
                switchback_figure::round_to(u, normal.norm() * plot.viewport.grain(0)),
            );
        }
    }

    /// Writes a window into the sheet's `view`, keeping the ranges of the variables that are not on screen.
    fn look(self, plot: &Plot, viewport: Viewport) {
        let model = self.stage.model;
        let mut ranges =
            untrack(|| model.with_shown(|shown| shown.study.view.clone())).unwrap_or_default();
        for (axis, &variable) in plot.free().iter().enumerate() {
            ranges.get_mut(variable).into_iter().for_each(|range| {
                *range = Some(viewport.window[axis].map(|end| viewport.rounded(axis, end)))
            });
        }
        let named = plot
            .problem
            .variables
            .iter()
            .zip(ranges)
            .filter_map(|(name, range)| Some((name.clone(), range?)));
        model.replay.follows.set(false);
        model.edit(&Edit::View(named.collect()));
    }
}

pub fn arrow(event: &KeyboardEvent) -> Option<Pixel> {
    match event.key().as_str() {
        "ArrowLeft" => Some([-1.0, 0.0]),
        "ArrowRight" => Some([1.0, 0.0]),
        "ArrowUp" => Some([0.0, -1.0]),
        "ArrowDown" => Some([0.0, 1.0]),
        _ => None,
    }
}

/// Pixels by which an arrow key moves a point.
pub fn stride(event: &KeyboardEvent) -> f64 {
    if event.shift_key() { 32.0 } else { 8.0 }
}
