//! The controls for a method's options, made from its description in the registry.

use leptos::prelude::*;
use switchback_sheet::{Edit, MethodLine};
use switchback_solver::notation::{exact, plain};
use switchback_solver::options::{Fallback, Spec, Value};
use switchback_solver::{Entry, Plan};

use super::editor::Typing;
use crate::model::Model;
use crate::widgets::{menu, typeset};

pub(super) fn options(
    model: Model,
    run: usize,
    entry: &'static Entry,
    line: Memo<Option<MethodLine>>,
) -> impl IntoView {
    // Read from the line itself, so that the controls are right even while the sheet has errors.
    let chosen = Memo::new(move |_| {
        let mut options = Plan::new(entry).options;
        for (name, value) in line.get().into_iter().flat_map(|line| line.options) {
            options
                .set(&name, Value::Word(if value.is_empty() { "on".to_owned() } else { value }))
                .ok();
        }
        options
    });
    let row = move |spec: &'static Spec| {
        let typed = Memo::new(move |_| {
            let names_it = |name: &str| {
                chosen.with(|options| options.spec(name).is_ok_and(|found| found.name == spec.name))
            };
            line.get()?
                .options
                .into_iter()
                .rfind(|(name, _)| names_it(name))
                .map(|(_, value)| value)
        });
        let control = if spec.numbers.is_none() && !spec.list && !spec.rows {
            choice(model, run, spec, move || {
                chosen.with(|options| {
                    spec.words.iter().position(|&word| word == options.word(spec.name))
                })
            })
            .into_any()
        } else {
            entry_box(model, run, spec, typed).into_any()
        };
        let idle =
            move || typed.with(Option::is_none) && !chosen.with(|options| options.applies(spec));
        view! { <label class="option" title=plain(&format!("{}: {}", spec.name, spec.help)) hidden=idle>{typeset(spec.label)} {control}</label> }
    };
    view! { <div class="options">{entry.options().into_iter().map(row).collect_view()}</div> }
}

fn choice(
    model: Model,
    run: usize,
    spec: &'static Spec,
    chosen: impl Fn() -> Option<usize> + Copy + Send + Sync + 'static,
) -> impl IntoView {
    // A default that the method works out is one more choice, after the words.
    let derived = matches!(spec.fallback, Fallback::Derived(_)).then_some("automatic");
    let names = spec.words.iter().copied().chain(derived).map(String::from).collect();
    let choose = move |i: usize| {
        let word = spec.words.get(i).filter(|&&word| spec.fallback != Fallback::Word(word));
        model.edit(&Edit::Option(run, spec.name.to_owned(), word.map(|&word| word.to_owned())));
        model.let_go();
    };
    menu(plain(spec.label), names, move || chosen().unwrap_or(spec.words.len()), choose)
}

/// A box for a number, a slider's name, a list or a word. Left empty, it gives the default.
fn entry_box(
    model: Model,
    run: usize,
    spec: &'static Spec,
    given: Memo<Option<String>>,
) -> impl IntoView {
    let typing = Typing::new(model);
    let take = move |event: web_sys::Event| {
        let typed = event_target_value(&event);
        let value = Some(typed.trim().to_owned()).filter(|value| !value.is_empty());
        typing.take(typed, &Edit::Option(run, spec.name.to_owned(), value));
    };
    let placeholder = match spec.fallback {
        Fallback::Number(number) => exact(number),
        Fallback::Word(word) => word.to_owned(),
        Fallback::Derived(how) => plain(how),
    };
    let words = format!("words-{run}-{}", spec.name);
    view! {
        <input
            type="text"
            spellcheck="false"
            autocapitalize="off"
            aria-label=plain(spec.label)
            placeholder=placeholder
            list=(!spec.words.is_empty()).then(|| words.clone())
            prop:value=move || typing.typed().or(given.get()).unwrap_or_default()
            on:input=take
        />
        <datalist id=words>{spec.words.iter().map(|&word| view! { <option value=word></option> }).collect_view()}</datalist>
    }
}
