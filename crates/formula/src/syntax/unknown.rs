//! Works out what was meant by a word that is not made of known names.

use std::ops::Range;

use super::builtins::Builtin;
use super::geometry::Geometry;
use super::lexer::{INFINITY, Kind, Lexer, digits};
use super::words::Word;
use super::{Mistake, quoted};
use crate::Diagnostic;
use crate::plain::greek_letter;

/// Longer words are not searched for near misses.
const LONGEST: usize = 40;

const WHOLE: &str = "For whole numbers, write `integer x` or `binary x` on a line of its own.";
const NO_VECTORS: &str = "There are no vectors or running indices: write the terms out, as in `x1^2 + x2^2` or `x1, x2 >= 0`.";

impl Lexer<'_> {
    pub fn unknown(&self, word: &Word) -> Box<Mistake> {
        let (name, span) = (word.name.as_str(), word.whole());
        if name.len() > LONGEST {
            return Diagnostic::new(span, format!("{} is not a known name.", quoted(name))).into();
        }
        if let Some(advice) = self.advice(name, span.start) {
            return Diagnostic::new(span, advice).into();
        }
        if let Some(diagnostic) = self.function_with_digits(word) {
            return diagnostic.into();
        }
        let part =
            if self.lost_power(name).is_some() { 0..name.len() } else { self.unknown_part(name) };
        let is_called = self.text[span.end..].starts_with(['(', '[']);
        if is_called
            && part.len() == name.len()
            && name.chars().count() > 1
            && greek_letter(name).is_none()
        {
            return self.unknown_function(name, span).into();
        }
        let (name, span) = (&name[part.clone()], word.span(part));
        let mut diagnostic =
            Diagnostic::new(span, format!("{} is not a known name.", quoted(name)));
        if let Some(meant) = self.lost_power(name).or_else(|| self.near_name(name)) {
            diagnostic.message += &format!(" Did you mean `{meant}`?");
            diagnostic = diagnostic.or_write(&meant);
        } else if is_called && diagnostic.span.end == word.whole().end {
            diagnostic.message += &format!(" If it is a function, define it: `let {name}(t) = …`.");
        }
        Box::new(Mistake { diagnostic, unknown: Some(name.to_owned()) })
    }

    /// For notation that other languages and textbooks have, where declaring a name would not help.
    fn advice(&self, name: &str, at: usize) -> Option<&'static str> {
        let previous = self.tokens.last().map(|token| &token.kind);
        Some(match name.to_lowercase().as_str() {
            "inf" | "infinity" | "oo" => INFINITY,
            "r" if previous == Some(&Kind::In) => {
                "Variables are real numbers already, so leave this out."
            }
            "z" | "n" if previous == Some(&Kind::In) => WHOLE,
            "integer" | "integers" | "binary" => WHOLE,
            "t" if name == "T"
                && previous == Some(&Kind::Caret)
                && self.text[at + 1..].trim_start().starts_with(char::is_alphabetic) =>
            {
                NO_VECTORS
            }
            "dot" | "x_i" | "x_j" => NO_VECTORS,
            "else" | "then" | "piecewise" => "For cases, write `if(x < 0, a, b)`.",
            "mod" => "For the remainder of x over m, write `x - m floor(x/m)`.",
            "round" => "To round, write `floor(x + 0.5)`.",
            "log1p" => "Write `ln(1 + x)`.",
            "def" | "return" => "Keep only the formula that the function returns.",
            _ => return None,
        })
    }

    /// The one short name in a product that is not known, as `b` in `bx`; otherwise the whole word.
    fn unknown_part(&self, name: &str) -> Range<usize> {
        let is_short = |part: &str| {
            let letters = part.trim_end_matches(|c: char| c.is_ascii_digit());
            letters.chars().count() == 1 && letters.starts_with(char::is_alphabetic)
        };
        let is_value = |part: &str| matches!(self.names.meaning(part), Some(Kind::Name(_)));
        let is_values = |part: &str| {
            is_value(part) || part.chars().all(|c| is_value(c.encode_utf8(&mut [0; 4])))
        };
        let cuts = || (0..=name.len()).filter(|&cut| name.is_char_boundary(cut));
        let parts = cuts()
            .flat_map(|start| cuts().filter(move |&end| end > start).map(move |end| start..end));
        let mut found = parts.filter(|part| {
            let (before, after) = (&name[..part.start], &name[part.end..]);
            let is_tail =
                is_values(after) || (part.start == 0 && self.names.meaning(after).is_some());
            is_short(&name[part.clone()])
                && self.names.meaning(&name[part.clone()]).is_none()
                && is_values(before)
                && is_tail
        });
        // `mx` is a product, but `mxa` is a slip for `max`. In `bsin` the function is whole.
        let is_slip = name.len() > 2 && closest(name, Builtin::names()).is_some();
        let part =
            found.next().filter(|part| !is_slip || Builtin::named(&name[part.end..]).is_some());
        part.unwrap_or(0..name.len())
    }

    /// `log3(x)` and `sin2(x)`, which have lost a subscript or a power.
    fn function_with_digits(&self, word: &Word) -> Option<Diagnostic> {
        let (name, span) = (word.name.as_str(), word.whole());
        let (function, rest) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
        let number = &rest[..digits(rest)];
        Builtin::named(function)
            .filter(|_| rest == number || self.text[span.clone()].contains('_'))?;
        Some(if function.eq_ignore_ascii_case("log") {
            Diagnostic::new(
                span,
                format!(
                    "There is no `log{number}`. For base {number}, write `ln(x)/ln({number})`."
                ),
            )
        } else {
            let power = format!("{function}^{number} {}", &rest[number.len()..]);
            let message = format!(
                "`{name}` is not a function. Write `{function}^{number}(x)` or `{function}({number}x)`."
            );
            Diagnostic::new(span, message).or_write(power.trim_end())
        })
    }

    fn unknown_function(&self, name: &str, span: Range<usize>) -> Diagnostic {
        let message = format!("There is no function `{name}`.");
        match self.near_function(name) {
            Some(meant) => {
                Diagnostic::new(span, format!("{message} Did you mean `{meant}`?")).or_write(meant)
            }
            None => {
                Diagnostic::new(span, format!("{message} You can define one: `let {name}(t) = …`."))
            }
        }
    }

    fn near_function(&self, name: &str) -> Option<&str> {
        let lower = name.to_lowercase();
        let renamed = [
            ("lg", "log10"),
            ("in", "ln"),
            ("log_e", "ln"),
            ("tg", "tan"),
            ("sen", "sin"),
            ("cosine", "cos"),
            ("sine", "sin"),
            ("root", "sqrt"),
        ];
        let functions = self
            .names
            .declared()
            .filter(|name| matches!(self.names.meaning(name), Some(Kind::Function(..))));
        let geometric = Geometry::names().filter(|_| self.names.vocabulary.geometric);
        let renamed = renamed.into_iter().find(|pair| pair.0 == lower).map(|pair| pair.1);
        let shortened = || {
            Builtin::names()
                .filter(|known| known.len() > 2 && lower.starts_with(known))
                .max_by_key(|known| known.len())
        };
        renamed
            .or_else(|| {
                closest(
                    name,
                    functions.chain(Builtin::names().chain(geometric).map(|name| -> &str { name })),
                )
            })
            .or_else(shortened)
    }

    fn near_name(&self, name: &str) -> Option<String> {
        // Cyrillic х and у look just like the Latin letters.
        let lower = name.to_lowercase().replace('х', "x").replace('у', "y");
        let recased = [lower, name.to_uppercase()]
            .into_iter()
            .find(|other| other != name && self.names.meaning(other).is_some());
        let near = || closest(name, self.names.declared()).or_else(|| self.near_function(name));
        recased.or_else(|| (name.chars().count() > 2).then(near)?.map(str::to_owned))
    }

    /// Copying from a PDF turns y² into `y2` and e²ˣ into `e2x`.
    fn lost_power(&self, name: &str) -> Option<String> {
        let (base, rest) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
        let (exponent, factor) = rest.split_at(digits(rest));
        let is_value = |part| self.names.meaning(part).is_some_and(|kind| kind.is_value());
        match base {
            _ if !is_value(base)
                || matches!(exponent, "0" | "1")
                || !(factor.is_empty() || is_value(factor)) =>
            {
                None
            }
            "e" if !factor.is_empty() => Some(format!("e^({rest})")),
            _ => Some(format!("{base}^{exponent} {factor}").trim_end().to_owned()),
        }
    }
}

/// The name within a slip of the fingers of `typed`, if there is one.
fn closest<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let near =
        names.filter(|name| name.len() > 1 && name.len().abs_diff(typed.len()) <= 2).take(200);
    let (distance, name) = near
        .map(|name| (strsim::osa_distance(&typed, &name.to_lowercase()), name))
        .min_by_key(|pair| pair.0)?;
    (distance <= 1 + usize::from(typed.len() > 5)).then_some(name)
}
