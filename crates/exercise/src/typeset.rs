//! Computed values as MathML, for the places where a prompt or a solution has `@a`.

use switchback_solver::notation::significant;

use crate::entries::Entries;

const LARGEST_DENOMINATOR: u32 = 999;

/// What stands beside a value in its formula, which decides whether it needs brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Alone,
    /// After `+`, `−` or `×`.
    Term,
    /// Before a power.
    Base,
    /// Straight after a digit or another value.
    Factor,
}

impl Setting {
    pub fn id(self) -> &'static str {
        match self {
            Setting::Alone => "alone",
            Setting::Term => "term",
            Setting::Base => "base",
            Setting::Factor => "factor",
        }
    }

    pub fn from_id(id: &str) -> Setting {
        let all = [Setting::Term, Setting::Base, Setting::Factor];
        all.into_iter().find(|setting| setting.id() == id).unwrap_or(Setting::Alone)
    }
}

pub(crate) fn mathml(entries: &Entries, setting: Setting) -> String {
    let values = entries.values();
    let cells: Vec<String> = values.iter().map(|&value| number(value)).collect();
    if entries.rows > 1 {
        let row = |row: &[String]| format!("<mtr><mtd>{}</mtd></mtr>", row.join("</mtd><mtd>"));
        let rows: String = cells.chunks(entries.shape().columns).map(row).collect();
        return format!("<mo>[</mo><mtable>{rows}</mtable><mo>]</mo>");
    }
    let needs_brackets = match setting {
        _ if cells.len() > 1 => true,
        Setting::Alone => false,
        Setting::Term => values[0] < 0.0,
        Setting::Base => !cells[0].starts_with("<mn>"),
        Setting::Factor => true,
    };
    let inner = cells.join("<mo>,</mo>");
    if needs_brackets { format!("<mo>(</mo>{inner}<mo>)</mo>") } else { inner }
}

/// A short decimal, or else a fraction, or else six digits.
fn number(value: f64) -> String {
    if value < -1e-14 {
        return format!("<mrow><mo>−</mo>{}</mrow>", number(-value));
    }
    let value = if value < 1e-14 { 0.0 } else { value };
    let is_whole = |v: f64| v >= 0.5 && (v - v.round()).abs() < 1e-9 * v.min(1e3);
    if value < 1e6 && is_whole(value * 1e4) || value < 1e15 && is_whole(value) {
        return format!("<mn>{}</mn>", significant(value, if value < 1e6 { 10 } else { 15 }));
    }
    let below =
        (2..=LARGEST_DENOMINATOR).map(f64::from).find(|q| value < 1e4 && is_whole(value * q));
    match (below, significant(value, 6).split_once('e')) {
        (Some(q), _) => format!("<mfrac><mn>{}</mn><mn>{q}</mn></mfrac>", (value * q).round()),
        (None, Some((digits, power))) => {
            format!(
                "<mrow><mn>{digits}</mn><mo>×</mo><msup><mn>10</mn><mn>{power}</mn></msup></mrow>"
            )
        }
        (None, None) => format!("<mn>{}</mn>", significant(value, 6)),
    }
}
