//! The browser half of Switchback. It wakes the workbench or the figures of a page that is already there.

#![cfg(target_arch = "wasm32")]

mod canvas;
mod drawing;
mod exercise;
mod figure;
mod form;
mod model;
mod panels;
mod phrase;
mod plot;
mod progress;
mod screen;
mod widgets;
mod workbench;

use leptos::prelude::*;

pub fn start() {
    std::panic::set_hook(Box::new(apologise));
    let screen = screen::Screen::watch();
    workbench::wake(screen);
    figure::wake_when_near(screen);
    phrase::wake();
    progress::wake().and_then(|record| exercise::wake(screen, record));
}

/// After a panic nothing on the page responds, so say why. The sheet was saved before it was run.
fn apologise(panic: &std::panic::PanicHookInfo) {
    leptos::logging::error!("{panic}");
    if let (Ok(notice), Some(body)) = (document().create_element("p"), document().body()) {
        notice.set_class_name("crash");
        notice.set_attribute("role", "alert").ok();
        notice.set_text_content(Some("Switchback has hit a fault of its own and stopped. Copy your sheet, then reload the page."));
        body.prepend_with_node_1(&notice).ok();
    }
}
