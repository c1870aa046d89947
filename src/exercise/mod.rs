//! Exercise cards. The page has the words, already typeset; this adds the place to answer.

mod page;
mod picker;
pub mod practice;
mod sheet;

use leptos::prelude::*;
use switchback_exercise::progress::Attempt;
use switchback_exercise::{Exercise, Feedback, Input, Mark, Question, SEEDS};

use crate::progress::Record;
use crate::screen::{Screen, elements, now};
use crate::widgets::{derived, typeset};
use page::Page;

#[derive(Clone, Copy)]
struct Card {
    page: Page,
    record: Record,
    exercise: StoredValue<Exercise>,
    seed: RwSignal<u32>,
    question: Memo<Option<Question>>,
    /// The answer as it now stands, of whatever kind.
    answer: RwSignal<String>,
    /// The last answer that was checked, and what was said of it.
    checked: RwSignal<Option<(String, Feedback)>>,
}

pub fn wake(screen: Screen, record: Record) -> Option<()> {
    for element in elements(&document().body()?, "[data-exercise]") {
        let exercise = Exercise::read(&element.get_attribute("data-check")?);
        if let (Ok(exercise), Some(place)) =
            (exercise, elements(&element, ":scope > .answering").pop())
        {
            place.set_text_content(None);
            let mount = move || Card::new(Page::new(element), record, exercise).view(screen);
            leptos::mount::mount_to(place, mount).forget();
        }
    }
    Some(())
}

impl Card {
    /// It opens as the student last left it.
    fn new(page: Page, record: Record, exercise: Exercise) -> Card {
        let last = record.progress.with_untracked(|all| all.at(&page.id()).next_back().cloned());
        let last = last.filter(|last| last.seed < SEEDS);
        let (seed, answer) = last.map(|last| (last.seed, last.answer)).unwrap_or_default();
        let (exercise, seed) = (StoredValue::new(exercise), RwSignal::new(seed));
        let question = derived(move || exercise.read_value().pose(seed.get()).ok());
        let card = Card {
            page,
            record,
            exercise,
            seed,
            question,
            answer: RwSignal::new(answer),
            checked: RwSignal::new(None),
        };
        if !card.answer.read_untracked().is_empty() {
            card.judge();
        }
        Effect::new(move || question.read().iter().for_each(|question| page.fill_values(question)));
        Effect::new(move || page.set_solved(record.progress.read().is_solved(&page.id())));
        card
    }

    fn judge(self) -> Option<Mark> {
        let answer = self.answer.get_untracked();
        let feedback = self.question.get_untracked()?.check(&answer);
        let mark = feedback.mark;
        self.checked.set(Some((answer, feedback)));
        Some(mark)
    }

    fn check(self) {
        if let Some(mark @ (Mark::Right | Mark::Wrong | Mark::Close)) = self.judge() {
            self.record.note(Attempt {
                time: (now() / 1000.0) as u64,
                exercise: self.page.id(),
                seed: self.seed.get_untracked(),
                right: mark == Mark::Right,
                answer: self.answer.get_untracked(),
            });
        }
    }

    fn new_numbers(self) {
        let numbers = self.question.get_untracked().map(|question| question.numbers());
        let first = (js_sys::Math::random() * f64::from(SEEDS)) as u32;
        let is_new = |seed: &u32| {
            self.exercise
                .read_value()
                .pose(*seed)
                .is_ok_and(|other| Some(other.numbers()) != numbers)
        };
        if let Some(seed) = (first..first + SEEDS).map(|seed| seed % SEEDS).find(is_new) {
            self.page.fold_solution();
            self.answer.set(String::new());
            self.checked.set(None);
            self.seed.set(seed);
        }
    }

    fn view(self, screen: Screen) -> impl IntoView {
        let Card { page, answer, .. } = self;
        let input = Memo::new(move |_| self.question.read().as_ref().map(Question::input));
        if let Some(Input::Choice { .. }) = input.get_untracked() {
            page.bind_options(answer);
        }
        let picture = move || match input.get()? {
            Input::Point { sheet, .. } => {
                picker::picker(screen, &sheet, answer).map(IntoAny::into_any)
            }
            Input::Sheet { sheet, freedom, start_is_free } => {
                Some(sheet::editor(screen, sheet, freedom, start_is_free, answer).into_any())
            }
            Input::Typed(_) | Input::Choice { .. } => None,
        };
        let field = move || match input.get()? {
            Input::Typed(shape) | Input::Point { shape, .. } => Some(answer_field(answer, shape)),
            Input::Sheet { .. } | Input::Choice { .. } => None,
        };
        let hints_left = RwSignal::new(page.hide_hints());
        let hint = move |_| {
            page.show_next_hint();
            hints_left.update(|left| *left = left.saturating_sub(1));
        };
        let submit = move |event: web_sys::SubmitEvent| {
            event.prevent_default();
            self.check();
        };
        // What was said of one answer must not stand beside another.
        let said = move || {
            let (_, feedback) =
                self.checked.get().filter(|(checked, _)| *checked == *answer.read())?;
            let reason = feedback.reason.and_then(|index| page.reason(index));
            Some(feedback_line(&feedback, reason))
        };
        view! {
            {picture}
            <form class="answer-row" on:submit=submit>
                {field}
                <button type="submit" class="button primary">"Check"</button>
                <button type="button" class="button" hidden=hints_left.get_untracked() == 0 aria-disabled=move || (hints_left.get() == 0).to_string() on:click=hint>"Hint"</button>
                <button type="button" class="button" hidden=!self.exercise.read_value().varies() on:click=move |_| self.new_numbers()>"New numbers"</button>
            </form>
            <div role="status">
                {said}
                <p class="trouble">{move || self.record.trouble.get().filter(|_| self.checked.read().is_some())}</p>
            </div>
        }
    }
}

fn answer_field(answer: RwSignal<String>, shape: String) -> impl IntoView {
    view! {
        <input
            type="text"
            aria-label=format!("Your answer: {shape}")
            placeholder=shape
            autocomplete="off"
            autocapitalize="off"
            spellcheck="false"
            prop:value=answer
            on:input=move |event| answer.set(event_target_value(&event))
        />
    }
}

/// `reason` is HTML from the page itself.
fn feedback_line(feedback: &Feedback, reason: Option<String>) -> impl IntoView + use<> {
    view! {
        <p class=format!("feedback {}", feedback.mark.id())>
            {typeset(&feedback.message)} " " <span inner_html=reason></span>
        </p>
    }
}
