//! A sheet as a figure: a still picture that needs no script, inside the element that the app takes over.

use std::hash::{DefaultHasher, Hash, Hasher};

use switchback_figure::{Still, Theme};
use switchback_formula::Diagnostic;
use switchback_sheet::{Form, Sheet, Study};
use switchback_solver::Trace;
use switchback_solver::notation::{escape, plain};

use crate::{Faults, File, Source};

/// The widths of a figure on a desk and on a phone. A still of each keeps its labels legible.
const WIDE: f64 = 900.0;
const NARROW: f64 = 332.0;

/// The width, theme, file ending and media query of each still. The first serves when no query matches.
const STILLS: [(f64, Theme, &str, &str); 4] = [
    (WIDE, Theme::Light, "svg", ""),
    (WIDE, Theme::Dark, "dark.svg", "screen and (prefers-color-scheme: dark)"),
    (NARROW, Theme::Light, "narrow.svg", "screen and (max-width: 560px)"),
    (
        NARROW,
        Theme::Dark,
        "narrow.dark.svg",
        "screen and (max-width: 560px) and (prefers-color-scheme: dark)",
    ),
];

pub(crate) struct Figure {
    pub html: String,
    /// The files that `html` names, which belong in the page's own folder.
    pub stills: [File; 4],
}

/// `stem` names the stills, and must be unique in the page.
pub(crate) fn live(sheet: &str, stem: &str, autoplay: bool) -> Result<Figure, Vec<Diagnostic>> {
    let (study, form, traces) = verified(sheet)?;
    let whole = Still::new(&study, &traces);
    let sizes = STILLS.map(|(width, ..)| [width, whole.height_at(width)]);
    let stills: [File; 4] = std::array::from_fn(|i| {
        let (_, theme, ending, _) = STILLS[i];
        let text = Still { size: sizes[i], theme, ..whole }.svg_with_panel();
        File { path: format!("{stem}-{:016x}.{ending}", fingerprint(&text)), text }
    });
    let size = |i: usize| format!(r#"width="{}" height="{}""#, sizes[i][0], sizes[i][1]);
    let source = |i: usize| {
        format!(r#"<source media="{}" srcset="{}" {}>"#, STILLS[i].3, stills[i].path, size(i))
    };
    let html = format!(
        r#"<div class="live" data-sheet="{sheet}"{autoplay}><div class="still" {room}><picture>{sources}<img src="{first}" {size} alt="{description}"></picture></div></div>"#,
        sheet = escape(&without_claims(sheet)),
        autoplay = if autoplay { " data-autoplay" } else { "" },
        room = room(&study, &form, &traces),
        sources = (1..STILLS.len()).rev().map(source).collect::<String>(),
        first = stills[0].path,
        size = size(0),
        description = escape(&whole.description()),
    );
    Ok(Figure { html, stills })
}

/// A sheet with its runs, if it has no error and no false claim.
pub(crate) fn verified(sheet: &str) -> Result<(Study, Form, Vec<Trace>), Vec<Diagnostic>> {
    let Sheet { study, errors, form, .. } = switchback_sheet::read(sheet);
    let study = study.ok_or(errors)?;
    let traces = study.solve();
    let false_claims = study.verify(&traces);
    if false_claims.is_empty() { Ok((study, form, traces)) } else { Err(false_claims) }
}

/// Claims are for the build, and would be in the way of a reader who edits the sheet. They stay if the
/// rest needs them: vectors, for one, exist only in a sheet with some drawing statement.
pub(crate) fn without_claims(sheet: &str) -> String {
    let rest: String =
        sheet.split_inclusive('\n').filter(|line| !line.starts_with("claim ")).collect();
    if switchback_sheet::read(&rest).study.is_some() { rest } else { sheet.to_owned() }
}

/// In a still's name, this keeps any cache from pairing a page with another edition's picture.
fn fingerprint(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}

/// The attributes from which `still.css` works out how much room the live figure will need.
fn room(study: &Study, form: &Form, traces: &[Trace]) -> String {
    let drawing = study.evaluation(traces, None).picture();
    let readouts: Vec<String> = (drawing.readouts.iter())
        .map(|it| plain(&format!("{} {}", it.name, it.marked_value())).replace(' ', "\u{a0}"))
        .collect();
    let words = traces.first().and_then(|trace| {
        let (stop, start) = (trace.stop()?, &trace.at(0).step.explanation);
        Some(plain(&format!("{start} The run ends at step {}. {}", trace.steps(), stop.message)))
    });
    let is_board = !drawing.panes.is_empty() || !readouts.is_empty();
    let has_bound = traces.first().is_some_and(|trace| trace.guarantee.is_some());
    let show: Vec<String> = (study.show.iter().map(|panel| format!("{panel:?}").to_lowercase()))
        .chain(is_board.then(|| "board".to_owned()))
        .chain(has_bound.then(|| "bound".to_owned()))
        .collect();
    format!(
        r#"style="--pictures:{};--runs:{};--constraints:{};--sliders:{};--toggles:{}" data-show="{}" data-readouts="{}" data-words="{}""#,
        drawing.panes.len() + usize::from(study.has_plot()),
        traces.len(),
        study.problem.constraints.len(),
        form.sliders.len(),
        form.toggles.len(),
        show.join(" "),
        escape(&readouts.join("\u{2003}\u{2002}")),
        escape(&words.unwrap_or_default()),
    )
}

/// The one figure of a page that is not a lecture. A fault in it is blamed on `name`.
pub(crate) fn built_in(sheet: &str, name: &str, autoplay: bool) -> Result<Figure, Faults> {
    live(sheet, "figure", autoplay).map_err(|diagnostics| blame(name, sheet, diagnostics))
}

pub(crate) fn blame(name: &str, sheet: &str, diagnostics: Vec<Diagnostic>) -> Faults {
    Faults { source: Source { name: name.to_owned(), text: sheet.to_owned() }, diagnostics }
}
