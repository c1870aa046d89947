//! A typed number, vector or matrix, whose entries are formulas.

use switchback_formula::{Function, Plain, leading_name};

use crate::names::Names;

/// Bytes in a typed answer.
const LONGEST: usize = 2000;
const MOST_ENTRIES: usize = 400;

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub function: Function,
    /// The formula that it came from, which shows how precisely it was meant.
    pub text: String,
}

/// A number has one entry, and a vector one row, however it was typed.
#[derive(Clone, Debug)]
pub(crate) struct Entries {
    pub rows: usize,
    /// Row by row.
    pub all: Vec<Entry>,
}

impl Entries {
    pub fn read(text: &str, names: &mut Names) -> Result<Entries, String> {
        if text.len() > LONGEST {
            return Err("An answer may have 2,000 characters at most.".to_owned());
        }
        let plain = Plain::new(&spell_infinity(text));
        let text = square_brackets(bare(plain.text()));
        if text.is_empty() {
            return Err("Type an answer first.".to_owned());
        }
        let rows = rows(&text).into_iter().map(|row| names.row(&with_commas(row)));
        let rows = rows
            .collect::<Result<Vec<_>, _>>()
            .map_err(|why| named_entries(&text).unwrap_or(why))?;
        if rows.iter().any(|row| row.len() != rows[0].len()) {
            return Err("The rows differ in length.".to_owned());
        } else if rows.len() * rows[0].len() > MOST_ENTRIES {
            return Err("An answer may have 400 entries at most.".to_owned());
        }
        Ok(Entries {
            rows: if rows[0].len() == 1 { 1 } else { rows.len() },
            all: rows
                .into_iter()
                .flatten()
                .map(|(function, text)| Entry { function, text })
                .collect(),
        })
    }

    /// Reads entries that must be numbers.
    pub fn numbers(text: &str, names: &mut Names) -> Result<Entries, String> {
        let entries = Entries::read(text, names)?;
        match entries.values().iter().any(|value| value.is_nan()) {
            true => Err("This has no value.".to_owned()),
            false => Ok(entries),
        }
    }

    pub fn values(&self) -> Vec<f64> {
        let value = |entry: &Entry| match entry.function.value(&[]) {
            huge if huge.abs() >= INFINITY.1 => huge * f64::INFINITY,
            value => value,
        };
        self.all.iter().map(value).collect()
    }

    pub fn shape(&self) -> Shape {
        Shape { rows: self.rows, columns: self.all.len() / self.rows }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shape {
    pub rows: usize,
    pub columns: usize,
}

impl Shape {
    /// `noun` is what one entry is.
    pub fn describe(self, noun: &str) -> String {
        match self {
            Shape { rows: 1, columns: 1 } => format!("one {noun}"),
            Shape { rows: 1, columns } => format!("{columns} {noun}s, as (…, …)"),
            Shape { rows, columns } => format!("a {rows} × {columns} matrix, as […, …; …, …]"),
        }
    }

    pub fn expect(self, typed: &Entries, noun: &str) -> Result<(), String> {
        if typed.shape() == self {
            return Ok(());
        }
        let has_decimal_comma = typed.all.len() > self.rows * self.columns
            && typed.all.iter().any(|entry| entry.text.bytes().all(|byte| byte.is_ascii_digit()));
        let advice = if has_decimal_comma { " Decimals take a point: 0.5." } else { "" };
        Err(format!("The answer is {}.{advice}", self.describe(noun)))
    }
}

/// Formulas have no infinity, so this number stands for it.
const INFINITY: (&str, f64) = ("1e308", 1e308);

fn spell_infinity(text: &str) -> String {
    let words = ["\\infty", "infinity", "Infinity", "inf", "Inf", "∞"];
    words.iter().fold(text.to_owned(), |text, word| text.replace(word, INFINITY.0))
}

/// Without a name in front, as in `x_1 = …` or `q(μ) = …`, or a transpose or a full stop behind.
fn bare(text: &str) -> &str {
    let is_label = |left: &str| {
        left.len() <= 24 && !left.contains(['<', '>', '!', '+']) && !left.contains("if")
    };
    let text = text
        .split_once('=')
        .filter(|(left, right)| is_label(left) && !right.contains('='))
        .map_or(text, |(_, right)| right);
    let text = text.trim().trim_end_matches('.');
    let untransposed = ["^T", "^(T)", "ᵀ", "'"].iter().find_map(|mark| text.strip_suffix(mark));
    // A matrix is not its own transpose, so there the mark stays and is refused.
    untransposed.filter(|vector| rows(&square_brackets(vector)).len() == 1).unwrap_or(text)
}

/// Advice for `x = 1, y = 2`. Taking the values as they come could put them in the wrong order.
fn named_entries(text: &str) -> Option<String> {
    let entries = split_outside_brackets(text.trim_matches(['[', ']']), ',');
    let is_named = |entry: &&str| {
        let entry = entry.trim();
        leading_name(entry).is_some_and(|(_, length)| entry[length..].trim_start().starts_with('='))
    };
    (entries.len() > 1 && entries.iter().all(is_named))
        .then(|| "Give only the values, in the order asked for, as (…, …).".to_owned())
}

/// Puts commas in a row of numbers and fractions with only spaces between them: `[3/4 -1/2]`.
fn with_commas(row: String) -> String {
    let (Some(open), Some(close)) = (row.find('['), row.rfind(']')) else { return row };
    let entries: Vec<&str> =
        row.get(open + 1..close).unwrap_or_default().split_whitespace().collect();
    let is_fraction = |entry: &&str| entry.split('/').all(|part| part.parse::<f64>().is_ok());
    if entries.len() < 2 || !entries.iter().all(is_fraction) {
        return row;
    }
    format!("{}{}{}", &row[..=open], entries.join(", "), &row[close..])
}

/// The pieces between the separators that stand outside all brackets.
pub(crate) fn split_outside_brackets(text: &str, separator: char) -> Vec<&str> {
    let mut depth = 0;
    let at_separator = |c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == separator && depth == 0
    };
    text.split(at_separator).collect()
}

/// Writes each tuple as a list, so that `(6, 3, 2)/11` is arithmetic. A function's arguments stay.
fn square_brackets(text: &str) -> String {
    let mut text = text.to_owned();
    let mut open: Vec<(usize, bool)> = Vec::new();
    for (at, c) in text.clone().char_indices() {
        match c {
            '(' | '[' => open.push((at, false)),
            ',' | ';' => open.last_mut().into_iter().for_each(|group| group.1 = true),
            ')' | ']' => {
                let tuple = open.pop().filter(|&(start, has_parts)| {
                    has_parts && c == ')' && !ends_in_function(&text[..start])
                });
                if let Some((start, _)) = tuple {
                    text.replace_range(start..=start, "[");
                    text.replace_range(at..=at, "]");
                }
            }
            _ => {}
        }
    }
    text
}

/// Whether brackets after this text hold arguments. After a lone letter they are a factor, unless it is `f`, `g` or `h`.
fn ends_in_function(text: &str) -> bool {
    let text = text.trim_end();
    let word = &text[text.trim_end_matches(char::is_alphanumeric).len()..];
    let name = leading_name(word.trim_start_matches(|c: char| c.is_ascii_digit()));
    name.is_some_and(|(name, _)| name.chars().count() > 1 || "fgh".contains(&name))
}

/// The rows of `[1 2; 3 4]` or `[[1, 2], [3, 4]]`, each with any factor that stands outside.
fn rows(text: &str) -> Vec<String> {
    let (Some(open), Some(close)) = (text.find('['), text.rfind(']')) else {
        return split_outside_brackets(text, ';').into_iter().map(str::to_owned).collect();
    };
    let inside = text.get(open + 1..close).unwrap_or_default();
    let mut rows = split_outside_brackets(inside, ';');
    if rows.len() == 1 && inside.trim_start().starts_with('[') {
        rows = split_outside_brackets(inside, ',');
    }
    if rows.len() == 1 {
        return vec![text.to_owned()];
    }
    let row = |row: &str| {
        let row = row.trim();
        let row = row.strip_prefix('[').and_then(|row| row.strip_suffix(']')).unwrap_or(row);
        format!("{}[{row}]{}", &text[..open], &text[close + 1..])
    };
    rows.into_iter().map(row).collect()
}
