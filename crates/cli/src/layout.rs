//! Text for people: wrapped sentences and aligned tables.

use switchback_solver::notation::{plain, significant};
use switchback_solver::optimality::Judgement;
use textwrap::core::display_width;

const WIDTH: usize = 96;

/// A number as tables and results show it.
pub fn number(value: f64) -> String {
    significant(value, 7)
}

/// The headline and the reason, in the solver's notation.
pub fn verdict(judgement: &Judgement) -> String {
    format!("{}. {}", judgement.headline, judgement.reason)
}

/// Sentences in the solver's notation as wrapped lines, the first after `lead` and the rest below it.
pub fn paragraph(lead: &str, markup: &str) -> String {
    let indent = " ".repeat(display_width(lead));
    let options = textwrap::Options::new(WIDTH).initial_indent(lead).subsequent_indent(&indent);
    textwrap::fill(&plain(markup), options.word_splitter(textwrap::WordSplitter::NoHyphenation))
        + "\n"
}

/// Rows of cells, indented, with each column set flush right.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| display_width(cell))
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, width)| format!("  {cell:>width$}"));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
