//! The page `embed/`: the figure of the sheet in the address, alone, for a frame in someone else's page.

use leptos::ev;
use leptos::prelude::*;

use super::{Notice, address, element, notice_bar};
use crate::bridge;
use crate::figure::figure;
use crate::model::Model;
use crate::screen::Screen;

pub(super) fn wake(screen: Screen) {
    let Some(root) = element("_embed") else { return };
    root.set_text_content(None);
    window_event_listener(ev::hashchange, |_| drop(window().location().reload()));
    leptos::mount::mount_to(root.clone(), move || {
        let notice = Notice::new(None);
        let Some((text, step)) = address::read(notice) else {
            let advice = "This address holds no sheet. In the workbench, Export gives the code that embeds one.";
            return view! { <p class="waiting">{advice}</p> }.into_any();
        };
        let model = Model::new(screen, text.clone(), step);
        bridge::offer(&root, model);
        view! {
            <h1 class="visually-hidden">"Figure"</h1>
            {notice_bar(notice)}
            <div class="live fills">{figure(model, text, Some("_blank"))}</div>
        }
        .into_any()
    })
    .forget();
}
