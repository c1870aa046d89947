//! The browser half of Switchback. It wakes the workbench or the figures of a page that is already there.

#![cfg(target_arch = "wasm32")]

mod bridge;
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
    std::panic::set_hook(Box::new(|panic| drop(bridge::stopped(&panic.to_string()))));
    let screen = screen::Screen::watch();
    screen::listen(&document().fonts(), "loadingdone", canvas::forget_widths);
    screen::listen(&window(), "magnified", move || screen.repaint.notify());
    workbench::wake(screen);
    figure::wake_when_near(screen);
    phrase::wake();
    progress::wake().and_then(|record| exercise::wake(screen, record));
}
