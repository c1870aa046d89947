//! The names that a formula may use.

use std::collections::BTreeMap;

use super::builtins::Builtin;
use super::geometry::Geometry;
use super::lexer::Kind;
use crate::plain::greek_letter;

/// Declared names, each a value or a function of so many arguments, where 0 allows any number.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    arities: BTreeMap<String, Option<usize>>,
    /// `α` for a declared `alpha`, and the reverse.
    spellings: BTreeMap<char, String>,
    /// Whether `x`, `y`, `z`, `x1`, `x2`, … need no declaring.
    pub automatic: bool,
    /// Whether formulas may hold points, sets and text, as those of a drawing do.
    pub geometric: bool,
}

impl Vocabulary {
    pub fn declares(&self, name: &str) -> bool {
        self.arities.contains_key(name)
    }

    pub fn declare(&mut self, name: &str, arity: Option<usize>) {
        self.arities.insert(name.to_owned(), arity);
        if let Some(letter) = as_greek(name) {
            self.spellings.insert(letter, name.to_owned());
        }
    }
}

fn as_greek(name: &str) -> Option<char> {
    name.parse().ok().filter(|c| ('Α'..='ω').contains(c)).or_else(|| greek_letter(name))
}

/// Whether a name is a variable without being declared one.
pub fn is_automatic(name: &str) -> bool {
    let is_index = |digits: &str| !digits.starts_with(['0', '+']) && digits.parse::<u16>().is_ok();
    matches!(name, "x" | "y" | "z") || name.strip_prefix('x').is_some_and(is_index)
}

/// The vocabulary as one formula sees it, with the parameters of the function being defined.
#[derive(Clone, Copy)]
pub(super) struct Names<'a> {
    pub vocabulary: &'a Vocabulary,
    pub parameters: &'a [String],
}

impl<'a> Names<'a> {
    /// What a name stands for. The user's own names come before the built-in ones.
    pub fn meaning(self, name: &str) -> Option<Kind> {
        if self.parameters.iter().any(|parameter| parameter == name) {
            return Some(Kind::Name(name.to_owned()));
        }
        let Vocabulary { arities, spellings, automatic, geometric } = self.vocabulary;
        let declared = arities
            .get_key_value(name)
            .or_else(|| arities.get_key_value(spellings.get(&as_greek(name)?)?));
        match declared {
            Some((name, None)) => Some(Kind::Name(name.clone())),
            Some((name, Some(arity))) => Some(Kind::Function(name.clone(), *arity)),
            None if *automatic && is_automatic(name) => Some(Kind::Name(name.to_owned())),
            None if name.eq_ignore_ascii_case("e") => Some(Kind::E),
            None if name.eq_ignore_ascii_case("pi") || name == "π" => Some(Kind::Pi),
            None if *geometric && let Some(f) = Geometry::named(name) => {
                Some(Kind::Builtin(Builtin::Geometry(f)))
            }
            None => Builtin::named(name).map(Kind::Builtin),
        }
    }

    pub fn declared(self) -> impl Iterator<Item = &'a str> {
        self.parameters.iter().chain(self.vocabulary.arities.keys()).map(String::as_str)
    }
}
