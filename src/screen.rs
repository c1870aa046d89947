//! What the page is shown on: the theme, the pixel density, and sizes.

use leptos::html::Div;
use leptos::prelude::*;
use switchback_figure::{Pixel, Theme};
use wasm_bindgen::prelude::*;
use web_sys::{EventTarget, MediaQueryList, MouseEvent, ResizeObserver};

#[derive(Clone, Copy)]
pub struct Screen {
    pub theme: RwSignal<Theme>,
    /// Notified when canvases must be painted again: a font has arrived, or the pixel density has changed.
    pub repaint: Trigger,
    /// When an edit that is yet to be painted began. Those of a drag are not noted, since each needs its own frame.
    pub edited_at: StoredValue<Option<f64>>,
}

impl Screen {
    pub fn watch() -> Screen {
        const DARK: &str = "(prefers-color-scheme: dark)";
        let current = || if matches(DARK) { Theme::Dark } else { Theme::Light };
        let screen = Screen {
            theme: RwSignal::new(current()),
            repaint: Trigger::new(),
            edited_at: StoredValue::new(None),
        };
        if let Some(query) = media(DARK) {
            listen(&query, "change", move || screen.theme.set(current()));
        }
        let mut ratio = window().device_pixel_ratio();
        listen(&window(), "resize", move || {
            if std::mem::replace(&mut ratio, window().device_pixel_ratio()) != ratio {
                screen.repaint.notify();
            }
        });
        screen
    }
}

fn media(query: &str) -> Option<MediaQueryList> {
    window().match_media(query).ok().flatten()
}

pub fn matches(query: &str) -> bool {
    media(query).is_some_and(|list| list.matches())
}

/// Listens for as long as the page lives.
pub fn listen(target: &EventTarget, event: &str, handler: impl FnMut() + 'static) {
    let handler = Closure::<dyn FnMut()>::new(handler).into_js_value();
    target.add_event_listener_with_callback(event, handler.unchecked_ref()).ok();
}

/// The size of an element in CSS pixels; none while it is hidden, so that hidden panels cost nothing.
pub fn size_of(node: NodeRef<Div>) -> Memo<Option<Pixel>> {
    let size = RwSignal::new([0.0; 2]);
    let observer = StoredValue::new_local(None::<(ResizeObserver, Closure<dyn Fn()>)>);
    node.on_load(move |element| {
        let measured = element.clone();
        let measure = Closure::<dyn Fn()>::new(move || {
            size.try_set([measured.client_width(), measured.client_height()].map(f64::from));
        });
        if let Ok(watcher) = ResizeObserver::new(measure.as_ref().unchecked_ref()) {
            watcher.observe(&element);
            observer.set_value(Some((watcher, measure)));
        }
    });
    on_cleanup(move || {
        observer.try_with_value(|observer| {
            observer.iter().for_each(|(watcher, _)| watcher.disconnect())
        });
    });
    Memo::new(move |_| Some(size.get()).filter(|size| size[0] >= 60.0 && size[1] >= 60.0))
}

/// Where a pointer is, from the top left corner of an element and in its own pixels, which a slide magnifies.
pub fn pointer(event: &MouseEvent, node: NodeRef<Div>) -> Pixel {
    let Some(element) = node.get_untracked() else { return [0.0; 2] };
    let rect = element.get_bounding_client_rect();
    let scale = (rect.width() / f64::from(element.offset_width().max(1))).max(1.0);
    [f64::from(event.client_x()) - rect.left(), f64::from(event.client_y()) - rect.top()]
        .map(|along| along / scale)
}

/// The elements within `root` that match a selector.
pub fn elements(root: &web_sys::HtmlElement, selector: &str) -> Vec<web_sys::HtmlElement> {
    let Ok(found) = root.query_selector_all(selector) else { return Vec::new() };
    (0..found.length()).filter_map(|i| Some(found.get(i)?.unchecked_into())).collect()
}

/// A path from the root of the site, wherever that is hosted.
pub fn site_path(path: &str) -> String {
    document().body().and_then(|body| body.get_attribute("data-root")).unwrap_or_default() + path
}

pub fn now() -> f64 {
    js_sys::Date::now()
}
