//! A sheet as a figure: a still picture that needs no script, inside the element that the app takes over.

use switchback_figure::{Still, Theme};
use switchback_formula::Diagnostic;
use switchback_sheet::Sheet;
use switchback_solver::notation::escape;
use switchback_solver::{Trace, solve};

use crate::{Faults, File, Source};

const SIZE: [f64; 2] = [900.0, 400.0];

pub(crate) struct Figure {
    pub html: String,
    /// The files that `html` names, which belong in the page's own folder.
    pub stills: [File; 2],
}

/// `stem` names the stills, and must be unique in the page.
pub(crate) fn live(sheet: &str, stem: &str, autoplay: bool) -> Result<Figure, Vec<Diagnostic>> {
    let Sheet { study, errors, .. } = switchback_sheet::read(sheet);
    let study = study.ok_or(errors)?;
    let traces: Vec<Trace> = study.plans.iter().map(|plan| solve(&study.problem, plan)).collect();
    let false_claims = study.verify(&traces);
    if !false_claims.is_empty() {
        return Err(false_claims);
    }
    let still = |theme| Still { study: &study, traces: &traces, step: None, size: SIZE, theme };
    let light = File { path: format!("{stem}.svg"), text: still(Theme::Light).svg() };
    let dark = File { path: format!("{stem}.dark.svg"), text: still(Theme::Dark).svg() };
    let html = format!(
        r#"<div class="live" data-sheet="{sheet}"{autoplay}><picture class="still"><source media="screen and (prefers-color-scheme: dark)" srcset="{dark}"><img src="{light}" width="{width}" height="{height}" alt="{description}"></picture></div>"#,
        sheet = escape(sheet),
        autoplay = if autoplay { " data-autoplay" } else { "" },
        dark = dark.path,
        light = light.path,
        width = SIZE[0],
        height = SIZE[1],
        description = escape(&still(Theme::Light).description()),
    );
    Ok(Figure { html, stills: [light, dark] })
}

/// The one figure of a page that is not a lecture. A fault in it is blamed on `name`.
pub(crate) fn built_in(sheet: &str, name: &str, autoplay: bool) -> Result<Figure, Faults> {
    live(sheet, "figure", autoplay).map_err(|diagnostics| Faults {
        source: Source { name: name.to_owned(), text: sheet.to_owned() },
        diagnostics,
    })
}
