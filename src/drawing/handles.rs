//! A real button over each point that can be dragged, so that a finger drags it and a keyboard moves it.

use leptos::html::Div;
use leptos::prelude::*;
use switchback_figure::{Pixel, Viewport, distance};
use switchback_sheet::Datum;
use switchback_sheet::drawing::{Element, Point};
use web_sys::{KeyboardEvent, PointerEvent};

use crate::model::Model;
use crate::plot::{arrow, stride};
use crate::screen::pointer;

/// A press that moves less than this is no drag.
const SLOP: f64 = 2.0;

/// `surface` is the element that shows the viewport.
pub fn handles(
    model: Model,
    surface: NodeRef<Div>,
    viewport: Memo<Option<Viewport>>,
    elements: Signal<Vec<Element>>,
) -> impl IntoView {
    let points: Memo<Vec<(String, Point)>> = Memo::new(move |_| {
        elements
            .read()
            .iter()
            .filter_map(Element::handle)
            .map(|(name, at)| (name.to_owned(), at))
            .collect()
    });
    let names = move || points.get().into_iter().map(|point| point.0);
    let button = move |name: String| {
        let name = StoredValue::new(name);
        let point = Memo::new(move |_| {
            Some(points.get().into_iter().find(|point| point.0 == *name.read_value())?.1)
        });
        let at = Memo::new(move |_| Some(viewport.get()?.pixel(point.get()?)));
        Handle { model, surface, viewport, name, point, at, grip: StoredValue::new(None) }.view()
    };
    view! { <For each=names key=|name| name.clone() children=button /> }
}

#[derive(Clone, Copy)]
struct Handle {
    model: Model,
    surface: NodeRef<Div>,
    viewport: Memo<Option<Viewport>>,
    name: StoredValue<String>,
    point: Memo<Option<Point>>,
    at: Memo<Option<Pixel>>,
    grip: StoredValue<Option<Grip>>,
}

#[derive(Clone, Copy)]
struct Grip {
    /// The window when the drag began. One that follows the point would otherwise run away with it.
    viewport: Viewport,
    /// Where the point lies from the pointer.
    offset: Pixel,
    /// Where the pointer went down, until it has moved away.
    began: Option<Pixel>,
}

impl Handle {
    fn view(self) -> impl IntoView {
        // It waits at the edge while its point is out of sight, so that the point can be fetched back.
        let place = move || {
            let (at, size) = (self.at.get()?, self.viewport.get()?.size);
            at.iter().all(|v| v.is_finite()).then(|| [0, 1].map(|i| at[i].clamp(0.0, size[i])))
        };
        let label =
            format!("Point {}: drag it, or move it with the arrow keys", self.name.get_value());
        view! {
            <button
                type="button"
                class="handle"
                aria-label=label.clone()
                title=label
                data-place=move || Some(format!("At {}", Datum::List(self.point.get()?.to_vec())))
                hidden=move || place().is_none()
                style:translate=move || place().map_or_else(String::new, |[x, y]| format!("{x:.1}px {y:.1}px"))
                on:pointerdown=move |event| self.press(&event, untrack(place))
                on:pointermove=move |event| self.slide(&event)
                on:lostpointercapture=move |_| self.release()
                on:keydown=move |event| self.key(&event)
            ></button>
        }
    }

    fn press(self, event: &PointerEvent, place: Option<Pixel>) {
        let (0, Some(place), Some(viewport)) =
            (event.button(), place, self.viewport.get_untracked())
        else {
            return;
        };
        event_target::<web_sys::Element>(event).set_pointer_capture(event.pointer_id()).ok();
        let at = pointer(event, self.surface);
        self.grip.set_value(Some(Grip {
            viewport,
            offset: [0, 1].map(|i| place[i] - at[i]),
            began: Some(at),
        }));
    }

    fn slide(self, event: &PointerEvent) {
        let at = pointer(event, self.surface);
        let has_moved = |grip: &Grip| grip.began.is_none_or(|began| distance(began, at) > SLOP);
        if let Some(grip) = self.grip.get_value().filter(has_moved) {
            self.grip.set_value(Some(Grip { began: None, ..grip }));
            self.put(grip.viewport, [0, 1].map(|i| at[i] + grip.offset[i]));
        }
    }

    fn release(self) {
        self.grip.try_set_value(None);
        self.model.let_go();
    }

    fn key(self, event: &KeyboardEvent) {
        let (Some(way), Some(at), Some(viewport)) =
            (arrow(event), self.at.get_untracked(), self.viewport.get_untracked())
        else {
            return;
        };
        event.prevent_default();
        self.put(viewport, [0, 1].map(|i| at[i] + stride(event) * way[i]));
    }

    fn put(self, viewport: Viewport, at: Pixel) {
        let to = viewport.point([0, 1].map(|i| at[i].clamp(1.0, viewport.size[i] - 1.0)));
        let (name, grain) = (self.name.get_value(), [0, 1].map(|axis| viewport.grain(axis)));
        if let Some(edit) =
            untrack(|| self.model.drawing.evaluate(|it| it.dragged(&name, to, grain)))
        {
            self.model.edit(&edit);
        }
    }
}
