//! The light markup of sentences, labels and pseudocode, and how numbers are written in them.
//!
//! Mathematics stands between dollars and uses Unicode symbols, with `_` and `^` for a subscript or
//! superscript of one character or a `{group}`: `$x_{k+1} = x_k − α∇f$`. In it, letters are italic and
//! known words such as `min` upright. Code stands between backticks. There is nothing else, so a page,
//! a canvas and a terminal can each show it without a TeX parser.

use std::cell::Cell;

use crate::Vector;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Text,
    Code,
    /// Upright mathematics: digits, signs, operators.
    Symbol,
    /// Italic mathematics.
    Letter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Base,
    Sub,
    Sup,
}

/// A stretch of text in one style.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    pub text: String,
    pub style: Style,
    pub level: Level,
}

const UPRIGHT: &[&str] = &[
    "argmin", "argmax", "min", "max", "ln", "log", "exp", "sin", "cos", "tan", "tanh", "sqrt",
    "abs", "det", "diag", "sign", "cond",
];

pub fn spans(markup: &str) -> Vec<Span> {
    let mut spans = Vec::new();
    let mut rest = markup;
    while let Some(open) = rest.find(['$', '`']) {
        let delimiter = &rest[open..=open];
        let Some((inside, after)) = rest[open + 1..].split_once(delimiter) else { break };
        push(&mut spans, &rest[..open], Style::Text, Level::Base);
        match delimiter {
            "$" => push_mathematics(&mut spans, inside),
            _ => push(&mut spans, inside, Style::Code, Level::Base),
        }
        rest = after;
    }
    push(&mut spans, rest, Style::Text, Level::Base);
    spans
}

fn push_mathematics(spans: &mut Vec<Span>, mut rest: &str) {
    while let Some(at) = rest.find(['_', '^']) {
        push_symbols(spans, &rest[..at], Level::Base);
        let level = if rest[at..].starts_with('_') { Level::Sub } else { Level::Sup };
        let tail = &rest[at + 1..];
        let group = tail.strip_prefix('{').and_then(|inner| inner.split_once('}'));
        let (script, after) =
            group.unwrap_or_else(|| tail.split_at(tail.chars().next().map_or(0, char::len_utf8)));
        push_symbols(spans, script, level);
        rest = after;
    }
    push_symbols(spans, rest, Level::Base);
}

fn push_symbols(spans: &mut Vec<Span>, mut rest: &str, level: Level) {
    let (mut after_digit, mut letters) = (false, 0);
    while let Some(c) = rest.chars().next() {
        // A function's name is a whole word, though it may have a factor in front: `detail` has none.
        let run = rest.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
        let word = UPRIGHT.iter().find(|word| letters <= 1 && **word == run);
        let (text, after) = rest.split_at(word.map_or(c.len_utf8(), |word| word.len()));
        let exponent =
            c == 'e' && after_digit && after.starts_with(|c: char| c.is_ascii_digit() || c == '−');
        let transpose = c == 'T' && level == Level::Sup;
        let letter = c.is_ascii_alphabetic() || ('α'..='ω').contains(&c);
        let italic = letter && word.is_none() && !exponent && !transpose;
        push(spans, text, if italic { Style::Letter } else { Style::Symbol }, level);
        letters = if c.is_ascii_alphabetic() { letters + 1 } else { 0 };
        after_digit = c.is_ascii_digit();
        rest = after;
    }
}

fn push(spans: &mut Vec<Span>, text: &str, style: Style, level: Level) {
    match spans.last_mut() {
        _ if text.is_empty() => {}
        Some(last) if last.style == style && last.level == level => last.text.push_str(text),
        _ => spans.push(Span { text: text.to_owned(), style, level }),
    }
}

/// The markup as plain Unicode, for terminals, JSON and screen readers.
pub fn plain(markup: &str) -> String {
    const SUB: (&str, &str) =
        ("0123456789+−-=()aehijklmnprstx ", "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₚᵣₛₜₓ ");
    const SUP: (&str, &str) = ("0123456789+−-()ijknpT*", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁽⁾ⁱʲᵏⁿᵖᵀ*");
    let mut out = String::new();
    for group in spans(markup).chunk_by(|a, b| a.level == b.level) {
        let text: String = group.iter().map(|span| span.text.as_str()).collect();
        let ((from, to), sign) = match group[0].level {
            Level::Base => {
                out += &text;
                continue;
            }
            Level::Sub => (SUB, '_'),
            Level::Sup => (SUP, '^'),
        };
        let raised: Option<String> =
            text.chars().map(|c| to.chars().nth(from.chars().position(|f| f == c)?)).collect();
        out += &raised.unwrap_or_else(|| match text.chars().count() {
            1 => format!("{sign}{text}"),
            _ => format!("{sign}({text})"),
        });
    }
    out
}

/// The markup as HTML, with all its text escaped.
pub fn html(markup: &str) -> String {
    let mut out = String::new();
    for span in spans(markup) {
        let text = escape(&span.text);
        let styled = match span.style {
            Style::Text => text,
            Style::Code => format!("<code>{text}</code>"),
            Style::Symbol => format!("<span class=\"symbol\">{text}</span>"),
            Style::Letter => format!("<var>{text}</var>"),
        };
        out += &match span.level {
            Level::Base => styled,
            Level::Sub => format!("<sub>{styled}</sub>"),
            Level::Sup => format!("<sup>{styled}</sup>"),
        };
    }
    out
}

/// Makes text safe in HTML and SVG, in attributes too.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// `x_1` or `x_{12}`.
pub fn indexed(symbol: &str, index: usize) -> String {
    if index < 10 { format!("{symbol}_{index}") } else { format!("{symbol}_{{{index}}}") }
}

/// The name of a variable or a slider, as it stands between dollars: `x12` is `x_{12}`, and `alpha` is α.
pub fn variable(name: &str) -> String {
    const GREEK: &str = "alphaα betaβ gammaγ deltaδ epsilonε etaη thetaθ kappaκ lambdaλ muμ nuν rhoρ sigmaσ tauτ phiφ omegaω";
    let digits = name.trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let (stem, index) = name.split_once('_').unwrap_or(name.split_at(digits));
    let letter = GREEK.split(' ').find_map(|entry| {
        entry.strip_prefix(stem).filter(|rest| rest.chars().count() == 1 && stem.is_ascii())
    });
    let stem = letter.unwrap_or(stem);
    if index.is_empty() { stem.to_owned() } else { format!("{stem}_{{{index}}}") }
}

thread_local! {
    static IS_UNREAD: Cell<bool> = const { Cell::new(false) };
}

/// Does work whose sentences nobody will read. Rounding their numbers costs more than most steps
/// do, so meanwhile numbers are left blank. No method may therefore decide anything by their text.
pub(crate) fn unread<T>(work: impl FnOnce() -> T) -> T {
    let before = IS_UNREAD.replace(true);
    let result = work();
    IS_UNREAD.set(before);
    result
}

pub(crate) fn is_unread() -> bool {
    IS_UNREAD.get()
}

/// A number to four significant digits, with a true minus sign.
pub fn number(value: f64) -> String {
    significant(value, 4)
}

pub fn significant(value: f64, digits: usize) -> String {
    if is_unread() {
        return String::new();
    }
    if !value.is_finite() {
        return match value {
            f64::INFINITY => "∞",
            f64::NEG_INFINITY => "−∞",
            _ => "undefined",
        }
        .to_owned();
    }
    rounded_quickly(value, digits).unwrap_or_else(|| rounded_exactly(value, digits))
}

/// Nearly every number of every sentence comes this way, in whole-number arithmetic. None near a tie.
fn rounded_quickly(value: f64, digits: usize) -> Option<String> {
    if !(1..=6).contains(&digits) || !(1e-99..1e99).contains(&value.abs()) {
        return None;
    }
    let places = digits as i32 - 1;
    let exponent = libm::log10(value.abs()).floor() as i32;
    let scaled = value.abs() * 10f64.powi(places - exponent);
    let whole = scaled.round() as u32;
    if (scaled.fract() - 0.5).abs() < 1e-6 || whole.checked_ilog10() != Some(places as u32) {
        return None;
    }
    let all = whole.to_string();
    let figures = all.trim_end_matches('0');
    let is_plain = (-3..digits.max(5) as i32).contains(&exponent);
    let before_point = if is_plain { exponent + 1 } else { 1 };
    let mut text = String::with_capacity(16);
    text += if value < 0.0 { "−" } else { "" };
    for place in (before_point - 1).min(0)..before_point.max(figures.len() as i32) {
        text += if place == before_point { "." } else { "" };
        text += usize::try_from(place).ok().and_then(|i| figures.get(i..=i)).unwrap_or("0");
    }
    if !is_plain {
        text += if exponent < 0 { "e−" } else { "e" };
        text += &exponent.unsigned_abs().to_string();
    }
    Some(text)
}

fn rounded_exactly(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value);
    let small_or_large =
        rounded != 0.0 && !(1e-3..libm::exp10(digits.max(5) as f64)).contains(&rounded.abs());
    // Adding zero turns −0 into 0.
    let text = if small_or_large { format!("{rounded:e}") } else { (rounded + 0.0).to_string() };
    text.replace('-', "−")
}

/// A number as it would be typed, with all its digits.
pub fn exact(value: f64) -> String {
    if value != 0.0 && !(1e-3..1e10).contains(&value.abs()) {
        format!("{value:e}")
    } else {
        (value + 0.0).to_string()
    }
}

/// `(1, −2.5)`, or the bare number in one variable.
pub fn point(x: &Vector) -> String {
    let parts: Vec<String> = x.iter().map(|&xi| number(xi)).collect();
    if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) }
}

/// "a, b and c", with the given conjunction.
pub fn list(items: &[String], conjunction: &str) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => items.concat(),
    }
}

/// "1 step", "3 steps".
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

/// The candidate that a misspelt word was probably meant to be.
pub fn closest(
    word: &str,
    candidates: impl Iterator<Item = &'static str> + Clone,
) -> Option<&'static str> {
    const LONGEST: usize = 40;
    if word.len() > LONGEST {
        return None;
    }
    let distances =
        candidates.clone().map(|candidate| (strsim::osa_distance(word, candidate), candidate));
    let near = distances
        .min_by_key(|(distance, _)| *distance)
        .filter(|(distance, _)| *distance <= 1 + word.len() / 4);
    let overlapping =
        candidates.filter(|c| word.len() >= 3 && (c.starts_with(word) || word.starts_with(c)));
    near.map(|(_, candidate)| candidate).or(overlapping.max_by_key(|c| c.len().min(word.len())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_word_is_the_name_of_a_function() {
        let upright = |markup| spans(markup).iter().all(|span| span.style == Style::Symbol);
        assert!(upright("$tanh$") && upright("$det(2)$"));
        assert_eq!(
            (spans("$detail$").len(), spans("$basin$").len(), spans("$xln$").len()),
            (1, 1, 2)
        );
    }

    #[test]
    fn markup_reads_as_plain_unicode() {
        assert_eq!(
            plain("Take $x_{k+1} = x_k − α∇f^T$ by `step`."),
            "Take xₖ₊₁ = xₖ − α∇fᵀ by step."
        );
        assert_eq!(plain("$L_c$ at $x^*$, $e^{cg}$"), "L_c at x*, e^(cg)");
        assert_eq!(plain("costs $5 or $x^"), "costs 5 or x^");
    }

    #[test]
    fn letters_are_italic_but_words_and_exponents_are_not() {
        assert_eq!(
            html("$min e + 1e−3$"),
            "<span class=\"symbol\">min </span><var>e</var><span class=\"symbol\"> + 1e−3</span>"
        );
        assert_eq!(html("<b> `<i>`"), "&lt;b&gt; <code>&lt;i&gt;</code>");
    }

    #[test]
    fn quick_rounding_agrees_with_the_standard_library() {
        let mut quick = 0;
        for i in 0..20_000 {
            // Short decimals, which have ties and carries, and then long ones.
            let mantissa = if i % 2 == 0 { f64::from(i * 5) } else { libm::sin(f64::from(i)) };
            let (value, digits) = (mantissa * libm::exp10(f64::from(i % 37 - 22)), i as usize % 7);
            if let Some(text) = rounded_quickly(value, digits) {
                assert_eq!(text, rounded_exactly(value, digits), "{value} to {digits} digits");
                quick += 1;
            }
        }
        assert!(quick > 15_000, "{quick}");
    }

    #[test]
    fn numbers_keep_four_digits() {
        let cases = [
            (0.123456, "0.1235"),
            (-0.0, "0"),
            (-12345.6, "−12350"),
            (2.5e-7, "2.5e−7"),
            (99999.9, "1e5"),
        ];
        for (value, text) in cases {
            assert_eq!(number(value), text);
        }
    }
}
