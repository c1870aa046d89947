//! The second half of the verdict: what holds over the whole view.

use leptos::prelude::*;
use switchback_sheet::Edit;
use switchback_solver::Vector;
use switchback_solver::global::{Claim, Conclusion};

use crate::model::{Model, Proof};
use crate::widgets::typeset;

pub(super) fn proof(model: Model) -> impl IntoView {
    let proving = model.proving;
    proving.follow(model);
    let progress = Memo::new(move |_| match proving.proof.get() {
        Proof::Working(share) => Some(share),
        _ => None,
    });
    let conclusion = move || match proving.proof.get() {
        Proof::Ended(conclusion) => Some(told(model, conclusion)),
        _ => None,
    };
    view! {
        <div class="verdict proof working" hidden=move || progress.get().is_none()>
            <label>"Searching the whole view" <progress value=move || progress.get().unwrap_or(0.0)></progress></label>
            <button type="button" class="button" on:click=move |_| proving.stop()>"Stop"</button>
        </div>
        {conclusion}
    }
}

fn told(model: Model, Conclusion { claim, headline, reason, point }: Conclusion) -> impl IntoView {
    let (class, sign) = match claim {
        Claim::Convex | Claim::GlobalInView => ("good", "✓"),
        Claim::OnlyLocal | Claim::NotEmpty => ("unsure", "◆"),
        Claim::EmptyInView => ("bad", "✗"),
        Claim::NotSettled => ("", "?"),
    };
    let start_at = move |x: Vector| {
        let start =
            Edit::Start(x.iter().map(|&x| format!("{x:.6e}").parse().unwrap_or(x)).collect());
        view! { <button type="button" class="link" on:click=move |_| model.edit(&start)>"Start there"</button> }
    };
    view! {
        <div class=format!("verdict proof {class}")>
            <p class="claim" data-announce=""><span aria-hidden="true">{sign} " "</span>{typeset(&headline)}</p>
            <p>{typeset(&reason)} " " {point.map(start_at)}</p>
        </div>
    }
}
