//! The parts of an exercise that the build wrote: its values, options, reasons, hints and solution.

use leptos::prelude::*;
use switchback_exercise::{Question, Setting};
use wasm_bindgen::prelude::*;
use web_sys::{HtmlElement, HtmlInputElement};

use crate::screen::{elements, listen};

#[derive(Clone, Copy)]
pub(super) struct Page(StoredValue<HtmlElement, LocalStorage>);

impl Page {
    pub fn new(element: HtmlElement) -> Page {
        element.toggle_attribute_with_force("data-awake", true).ok();
        Page(StoredValue::new_local(element))
    }

    fn all(self, selector: &str) -> Vec<HtmlElement> {
        elements(&self.0.read_value(), selector)
    }

    pub fn id(self) -> String {
        self.0.read_value().get_attribute("data-exercise").unwrap_or_default()
    }

    pub fn set_solved(self, solved: bool) {
        self.0.read_value().toggle_attribute_with_force("data-solved", solved).ok();
    }

    pub fn fill_values(self, question: &Question) {
        for slot in self.all("[data-value]") {
            let attribute = |name| slot.get_attribute(name).unwrap_or_default();
            let mathml = question
                .mathml(&attribute("data-value"), Setting::from_id(&attribute("data-setting")));
            slot.set_inner_html(mathml.as_deref().unwrap_or("<mo>?</mo>"));
        }
    }

    pub fn reason(self, index: usize) -> Option<String> {
        Some(self.all(&format!("[data-reason=\"{index}\"]")).first()?.inner_html())
    }

    /// Keeps the ticked options and the answer the same.
    pub fn bind_options(self, answer: RwSignal<String>) {
        let options = move || {
            self.all(".answer-options input")
                .into_iter()
                .map(JsCast::unchecked_into::<HtmlInputElement>)
        };
        for option in options() {
            name_by_formula(&option);
        }
        listen(&self.0.read_value(), "change", move || {
            let ticked: Vec<String> =
                options().filter(HtmlInputElement::checked).map(|option| option.value()).collect();
            answer.set(ticked.join(" "));
        });
        Effect::new(move || {
            let answer = answer.read();
            options().for_each(|option| {
                option.set_checked(answer.split(' ').any(|place| place == option.value()))
            });
        });
    }

    /// Says how many there are.
    pub fn hide_hints(self) -> usize {
        let hints = self.all(":scope > details.hint");
        hints.iter().for_each(|hint| hint.set_hidden(true));
        hints.len()
    }

    pub fn show_next_hint(self) -> Option<()> {
        let hint = self.all(":scope > details.hint[hidden]").into_iter().next()?;
        hint.set_hidden(false);
        hint.set_attribute("open", "").ok()?;
        elements(&hint, "summary").first()?.focus().ok()
    }

    pub fn fold_solution(self) {
        self.all("details.solution")
            .iter()
            .for_each(|solution| drop(solution.remove_attribute("open")));
    }
}

/// Browsers make no name for a control out of MathML, so an option that is only a formula needs one.
fn name_by_formula(option: &HtmlInputElement) -> Option<()> {
    let label = option.parent_element()?;
    let formula = label.query_selector("math").ok()??.text_content()?;
    let is_all = label.text_content()?.trim() == formula.trim();
    option.set_attribute("aria-label", is_all.then_some(formula.trim())?).ok()
}
