//! Phrases in a lecture's prose that set a figure's state. Until this runs they are plain text.

use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{Element, Event, KeyboardEvent};

/// The attribute of a figure that holds the values last asked for, and the event that tells of new ones.
const VALUES: &str = "data-values";
const ASKED: &str = "phrase";

pub fn wake() -> Option<()> {
    let phrases = document().query_selector_all(".phrase").ok()?;
    for node in (0..phrases.length()).filter_map(|i| phrases.get(i)) {
        let phrase: Element = node.unchecked_into();
        phrase.set_attribute("role", "button").ok()?;
        phrase.set_attribute("tabindex", "0").ok()?;
        for kind in ["click", "keydown"] {
            let pressed = phrase.clone();
            listen(&phrase, kind, move |event| {
                let key = event.dyn_ref().map(KeyboardEvent::key);
                if key.is_none_or(|key| key == "Enter" || key == " ") {
                    event.prevent_default();
                    ask(&pressed);
                }
            });
        }
    }
    Some(())
}

/// Hands a figure its own sheet with the values of each phrase that is pressed, and at once with
/// those of one that was pressed while it slept.
pub fn follow(figure: &Element, sheet: String, open: impl Fn(String) + 'static) {
    let asked = figure.clone();
    let apply = move || {
        let values = asked.get_attribute(VALUES);
        if let Some(text) = values.and_then(|values| switchback_sheet::assign(&sheet, &values).ok())
        {
            open(text);
        }
    };
    apply();
    listen(figure, ASKED, move |_| apply());
}

fn ask(phrase: &Element) -> Option<()> {
    let block = document().get_element_by_id(&phrase.get_attribute("data-figure")?)?;
    let figure = block.query_selector(".live").ok()??;
    figure.set_attribute(VALUES, &phrase.get_attribute("data-set")?).ok()?;
    figure.dispatch_event(&Event::new(ASKED).ok()?).ok()?;
    // The picture is the upper part of a figure, and most of it should be in sight.
    let (place, height) = (figure.get_bounding_client_rect(), window().inner_height().ok()?);
    if place.top() < -80.0 || place.top() + 300.0 > height.as_f64()? {
        figure.scroll_into_view();
    }
    Some(())
}

fn listen(element: &Element, kind: &str, handle: impl Fn(Event) + 'static) {
    let handle = Closure::<dyn Fn(Event)>::new(handle).into_js_value();
    element.add_event_listener_with_callback(kind, handle.unchecked_ref()).ok();
}
