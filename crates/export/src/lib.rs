//! A problem and its runs as text for other programs: CSV, LaTeX and a SciPy script.
//!
//! Whatever the user typed stays text there. It is never a spreadsheet's formula, a TeX command or Python.

mod scipy;
mod table;

pub use scipy::scipy;
pub use table::{csv, latex};

/// The sheet without its comment lines and claims, for a link that must fit in a QR code.
pub fn brief(sheet: &str) -> String {
    let is_needed = |line: &&str| {
        let line = line.trim();
        !(line.is_empty() || line.starts_with('#') || line.starts_with("claim "))
    };
    let brief: String = sheet.lines().filter(is_needed).flat_map(|line| [line, "\n"]).collect();
    // A claim may run over several lines, or share its line with another statement.
    let runs = |text: &str| switchback_sheet::read(text).study.map(|it| (it.problem, it.plans));
    let whole = runs(sheet);
    if whole.is_some() && whole == runs(&brief) { brief } else { sheet.to_owned() }
}

/// Text as comment lines that start with `sign`. Nothing in it can end a comment early.
fn commented(sign: char, text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let line = |line: &str| {
        let words = line.replace(char::is_control, " ");
        format!("{sign}   {words}").trim_end().to_owned() + "\n"
    };
    text.trim_end().split(switchback_formula::is_line_end).map(line).collect()
}
