//! The parts of `let` and `method` statements, found without parsing any formula.

use std::ops::Range;

use switchback_formula::{Reader, Scope, Vocabulary, decimal_comma, is_automatic, leading_name};

use super::{bracket_length, outside_brackets, split, trimmed};

/// `name = body` or `name(parameters) = body`.
pub struct Head {
    pub name: String,
    pub name_span: Range<usize>,
    pub parameters: Vec<String>,
    pub body: Range<usize>,
}

impl Head {
    pub fn parse(text: &str, span: Range<usize>) -> Option<Head> {
        let start = trimmed(text, span.clone()).start;
        let rest_of = |body: &str| span.end - body.len()..span.end;
        if let Some((parameters, body)) = anonymous(&text[start..span.end]) {
            return Some(Head {
                name: "f".into(),
                name_span: start..start,
                parameters,
                body: rest_of(body),
            });
        }
        let (name, length) = leading_name(&text[start..span.end])?;
        let rest = text[start + length..span.end].trim_start();
        let (parameters, rest) = bracketed_parameters(rest).unwrap_or((Vec::new(), rest));
        let body = rest.trim_start().trim_start_matches(':').strip_prefix('=');
        let body = body.filter(|body| !body.starts_with(['=', '<', '>']))?;
        let (parameters, body) = anonymous(body.trim_start()).unwrap_or((parameters, body));
        Some(Head { name, name_span: start..start + length, parameters, body: rest_of(body) })
    }

    /// The value and the range, if the body is `value in range`.
    pub fn slider(&self, text: &str) -> Option<[Range<usize>; 2]> {
        let body = &text[self.body.clone()];
        let is_in = |at: usize| {
            let word = body.get(at..at + 3).filter(|word| word.eq_ignore_ascii_case(" in"));
            word.is_some() && !body[at + 3..].starts_with(char::is_alphanumeric)
        };
        let at =
            self.body.start + outside_brackets(body).map(|found| found.0).find(|&at| is_in(at))?;
        Some([self.body.start..at, at + 3..self.body.end])
    }

    /// The value and the two ends of a slider that is sound and uses no names.
    pub fn plain_slider(&self, text: &str) -> Option<[f64; 3]> {
        let [value, range] = self.slider(text).filter(|_| self.parameters.is_empty())?;
        let vocabulary = Vocabulary::default();
        let (mut reader, mut scope) = (Reader::new(text, &vocabulary), Scope::default());
        let mut formulas = vec![reader.formula(value, &[]).ok()?];
        formulas.extend(
            reader
                .entries(range.clone())
                .ok()
                .filter(|_| text[range].trim_end().ends_with([']', ')']))?,
        );
        let number = |formula| {
            scope
                .numbers(formula)
                .ok()
                .filter(|numbers| numbers.len() == 1)
                .map(|numbers| numbers[0])
        };
        let numbers: [f64; 3] =
            formulas.iter().map(number).collect::<Option<Vec<_>>>()?.try_into().ok()?;
        (numbers[1] < numbers[2]).then_some(numbers)
    }
}

/// The parameters and the body of MATLAB's `@(x, y) …` or Python's `lambda x, y: …`.
fn anonymous(text: &str) -> Option<(Vec<String>, &str)> {
    if let Some(rest) = text.strip_prefix('@') {
        return bracketed_parameters(rest.trim_start());
    }
    let (names, body) = text.strip_prefix("lambda ")?.split_once(':')?;
    Some((parameters(names)?, body))
}

fn bracketed_parameters(text: &str) -> Option<(Vec<String>, &str)> {
    let length = bracket_length(text)?;
    Some((parameters(&text[1..length - 1])?, &text[length..]))
}

/// Wolfram marks a parameter with an underscore: `f[x_] := …`.
fn parameters(names: &str) -> Option<Vec<String>> {
    names.split(',').map(|typed| whole_name(typed.trim().trim_end_matches('_'))).collect()
}

/// What follows a label such as `budget:`, or the whole span if there is none.
pub fn after_label(text: &str, span: Range<usize>) -> Range<usize> {
    let rest = text[span.clone()].trim_start();
    let after = leading_name(rest).and_then(|found| {
        rest[found.1..].trim_start().strip_prefix(':').filter(|_| !is_automatic(&found.0))
    });
    after
        .filter(|after| !after.starts_with('='))
        .map_or(span.clone(), |after| span.end - after.len()..span.end)
}

/// The one spelling of a name, if the text is a name and nothing more.
pub fn whole_name(text: &str) -> Option<String> {
    leading_name(text).filter(|found| found.1 == text.len()).map(|found| found.0)
}

/// `id name=value flag …`
pub struct MethodParts {
    /// Empty if there is none.
    pub id: Range<usize>,
    pub options: Vec<OptionParts>,
}

pub struct OptionParts {
    pub whole: Range<usize>,
    pub name: Range<usize>,
    /// None for a bare flag.
    pub value: Option<Range<usize>>,
}

impl MethodParts {
    pub fn parse(text: &str, span: Range<usize>) -> MethodParts {
        let mut words: Vec<Range<usize>> = Vec::new();
        for word in split(text, span.clone(), &[' ', ',']) {
            match words.last_mut() {
                Some(last) if belong_together(text, last, &word) => last.end = word.end,
                _ => words.push(word),
            }
        }
        let mut words = words.into_iter();
        let id = words.next().unwrap_or(span.end..span.end);
        let options =
            words.map(|whole| match text[whole.clone()].find('=').map(|at| whole.start + at) {
                Some(at) => OptionParts {
                    name: trimmed(text, whole.start..at),
                    value: Some(trimmed(text, at + 1..whole.end)),
                    whole,
                },
                None => OptionParts { name: whole.clone(), value: None, whole },
            });
        MethodParts { id, options: options.collect() }
    }
}

/// Whether two words are one option, as in `alpha = 1 / 3` and the mistaken `alpha=0,5`.
fn belong_together(text: &str, first: &Range<usize>, second: &Range<usize>) -> bool {
    let (a, b) = (&text[first.clone()], &text[second.clone()]);
    let is_next_option = b.starts_with(char::is_alphabetic) && b.contains('=');
    let is_joined = a.ends_with(['=', '+', '-', '*', '/', '^'])
        || b.starts_with(['=', '+', '-', '*', '/', '^']);
    (is_joined && !is_next_option) || decimal_comma(text, first.end..second.start).is_some()
}
