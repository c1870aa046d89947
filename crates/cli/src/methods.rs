//! `switchback methods`: the registry as a list, or one method in full.

use serde_json::{Value, json};
use switchback_solver::notation::{exact, list, plain};
use switchback_solver::options::{Fallback, Spec};
use switchback_solver::{Entry, registry};

use crate::layout::paragraph;
use crate::{Failure, Report};

pub enum Methods {
    All,
    One(&'static Entry),
}

pub fn run(id: Option<&str>) -> Result<Methods, Failure> {
    let Some(id) = id else { return Ok(Methods::All) };
    registry::find(id).map(Methods::One).map_err(|refusal| Failure::bad_input(refusal.message))
}

impl Report for Methods {
    fn json(&self) -> Value {
        match self {
            Methods::All => registry::all().map(entry_json).collect(),
            Methods::One(entry) => json!([entry_json(entry)]),
        }
    }

    fn text(&self) -> String {
        match self {
            Methods::All => catalogue(),
            Methods::One(entry) => description(entry),
        }
    }
}

fn entry_json(entry: &Entry) -> Value {
    json!({
        "id": entry.id,
        "name": entry.name,
        "family": entry.family.name(),
        "summary": plain(entry.summary),
        "needs": entry.needs().into_iter().map(plain).collect::<Value>(),
        "options": entry.options().into_iter().map(option_json).collect::<Value>(),
    })
}

fn option_json(spec: &Spec) -> Value {
    json!({
        "name": spec.name,
        "help": plain(spec.help),
        "accepts": plain(&spec.accepts()),
        "words": spec.words,
        "default": match spec.fallback {
            Fallback::Number(number) => json!(number),
            Fallback::Word(word) => json!(word),
            Fallback::Derived(_) => Value::Null,
        },
    })
}

fn catalogue() -> String {
    let mut all: Vec<&Entry> = registry::all().collect();
    all.sort_by_key(|entry| entry.family);
    let width = all.iter().map(|entry| entry.id.len()).max().unwrap_or(0);
    let mut text = String::new();
    for family in all.chunk_by(|a, b| a.family == b.family) {
        text += &format!("{}\n", family[0].family.name());
        text.extend(
            family
                .iter()
                .map(|entry| paragraph(&format!("  {:width$}  ", entry.id), entry.summary)),
        );
        text += "\n";
    }
    text + "`switchback methods ID` describes one, with its options.\n"
}

fn description(entry: &Entry) -> String {
    let mut text = format!("{} ({})\n\n{}\n", entry.name, entry.id, paragraph("", entry.idea));
    text.extend(
        entry.pseudocode.iter().zip(1..).map(|(line, n)| paragraph(&format!("  {n}  "), line)),
    );
    let needs: Vec<String> = entry.needs().into_iter().map(str::to_owned).collect();
    if !needs.is_empty() {
        text += &format!("\n{}", paragraph("", &format!("It needs {}.", list(&needs, "and"))));
    }
    text += &format!("\nWhen it fails\n{}\nOptions\n", paragraph("  ", entry.pitfalls));
    let options = entry.options();
    let width = options.iter().map(|spec| spec.name.len()).max().unwrap_or(0);
    for spec in options {
        let default = match spec.fallback {
            Fallback::Number(number) => exact(number),
            Fallback::Word(words) | Fallback::Derived(words) => words.to_owned(),
        };
        let about = format!("{} Takes {}. Default: {default}.", spec.help, spec.accepts());
        text += &paragraph(&format!("  {:width$}  ", spec.name), &about);
    }
    text
}
