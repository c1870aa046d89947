//! The browser half of Switchback. It wakes the workbench or the figures of a page that is already there.

#![cfg(target_arch = "wasm32")]

mod bridge;
mod canvas;
mod drawing;
mod exercise;
mod figure;
mod form;
mod markup;
mod model;
mod panels;
mod phrase;
mod plot;
mod progress;
mod screen;
mod widgets;
mod workbench;

pub fn start() {
    std::panic::set_hook(Box::new(|panic| drop(bridge::stopped(&panic.to_string()))));
    let screen = screen::Screen::watch();
    canvas::follow(screen);
    bridge::offer_drawing();
    workbench::wake(screen);
    figure::wake_when_near(screen);
    phrase::wake();
    progress::wake().and_then(|record| exercise::wake(screen, record));
}
