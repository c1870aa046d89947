//! A still laid out as a figure in a page is: the picture, and the panel that the sheet's `show` asks for.

use std::sync::Arc;

use switchback_sheet::Panel;
use switchback_solver::convergence::{Curve, limit};
use switchback_solver::duality::{Analysis, Ascent, Least, Survey};
use switchback_solver::notation::{escape, number};
use switchback_solver::optimality::{Inspection, Outcome, inspect};
use switchback_solver::{Measure, Vector};

use super::Still;
use super::compact::compact;
use crate::chart::{self, Abscissa, Convergence, Prices, SearchChart};
use crate::label::Font;
use crate::scene::Pen;
use crate::{Pixel, Scene, Theme};

/// From this width the panel stands beside the picture, and takes this share. See `figure.css`.
const WIDE: f64 = 680.0;
const SHARE: f64 = 0.38;
/// The heights of the picture where it is wide, and of each part where they are stacked.
const HEIGHT: f64 = 400.0;
const STACKED: f64 = 272.0;
const MARGIN: f64 = 12.0;
const LINE: f64 = 26.0;

/// The dual at the multipliers that its panel opens with.
pub(super) struct Quote {
    analysis: Arc<Analysis>,
    w: Vector,
    reply: Least,
}

impl Quote {
    pub fn prices(&self, theme: Theme) -> Prices<'_> {
        Prices { analysis: &self.analysis, w: &self.w, reply: &self.reply, theme }
    }
}

impl Still<'_> {
    /// The height that suits [`Still::svg_with_panel`] at a width.
    pub fn height_at(&self, width: f64) -> f64 {
        if width >= WIDE {
            return HEIGHT;
        }
        let drawing = self.drawing();
        let parts = [self.study.has_plot(), self.panel().is_some()].map(usize::from);
        let lengths = drawing.readouts.iter().map(|readout| {
            Font::Serif.width(&readout.name) + Font::Serif.width(&readout.marked_value()) + 40.0
        });
        let rows = (lengths.sum::<f64>() / width).ceil();
        STACKED * (drawing.panes.len() + parts[0] + parts[1]).max(1) as f64 + LINE * rows
    }

    /// The picture with its panel, at the side or below.
    pub fn svg_with_panel(&self) -> String {
        compact(&self.beside_panel().unwrap_or_else(|| self.svg()))
    }

    fn beside_panel(&self) -> Option<String> {
        let [width, height] = self.size;
        let (picture, corner) = match width >= WIDE {
            true => ([(width * (1.0 - SHARE)).round(), height], 0),
            false => ([width, height - STACKED], 1),
        };
        let mut origin = [0.0; 2];
        origin[corner] = picture[corner];
        let size = [width - origin[0] - 2.0 * MARGIN, height - origin[1] - MARGIN - LINE];
        let (title, chart) = self.chart(self.panel()?, size)?;
        let mut frame = Scene::new(self.size, self.theme);
        frame.stroke(&[origin, picture], Pen::solid(self.theme.rule(), 1.5));
        let [left, top] = [origin[0] + MARGIN, origin[1] + LINE];
        frame.text(&title, [left, top - 9.0], 0.0, Font::Sans, self.theme.muted());
        Some(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" role=\"img\">\n\
             <title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"{}\"/>\n\
             {}<g transform=\"translate({left} {top})\">{}</g>\n{}</svg>\n",
            escape(&self.description()),
            self.theme.paper().css(),
            Still { size: picture, ..*self }.svg(),
            // An image has only the system's fonts, whose ticks may be wider than the chart allows.
            crate::svg(&[&chart], None).replacen("<svg ", "<svg overflow=\"visible\" ", 1),
            crate::svg(&[&frame], None),
        ))
    }

    /// The first panel asked for, of those that a still can show.
    fn panel(&self) -> Option<Panel> {
        use Panel::{Convergence, Dual, Fit, Kkt, LineSearch};
        let can_show = |panel: &Panel| [Convergence, LineSearch, Fit, Kkt, Dual].contains(panel);
        self.study.show.iter().copied().find(can_show).filter(|_| !self.traces.is_empty())
    }

    /// The point that the inspector opens on, if the sheet shows it.
    pub(super) fn probe(&self) -> Option<(Vector, Inspection)> {
        let trace =
            self.traces.get(self.viewpoint.run).filter(|_| self.panel() == Some(Panel::Kkt))?;
        let end = trace.judgement().and_then(|judgement| judgement.solution.as_ref());
        let at_end = self.step.is_none_or(|k| k >= trace.steps());
        let x = end.filter(|_| at_end).or(self.moment().position(self.traces))?;
        Some((x.clone(), inspect(&self.study.problem, x)))
    }

    /// None unless the sheet shows the dual.
    pub(super) fn quote(&self) -> Option<Quote> {
        self.panel().filter(|&panel| panel == Panel::Dual)?;
        let mut ascent = Ascent::new(&self.study.problem, &self.study.priced_constraints());
        while ascent.advance() {}
        let analysis = Arc::new(ascent.finish());
        let own = self.moment().current(self.traces).and_then(|step| step.multipliers.clone());
        let w = analysis.dual.admissible(&own.unwrap_or_else(|| analysis.suggestion()));
        Some(Quote { reply: analysis.at(&w), analysis, w })
    }

    /// A panel's title and picture.
    fn chart(&self, panel: Panel, size: Pixel) -> Option<(String, Scene)> {
        let (study, theme, moment) = (self.study, self.theme, self.moment());
        Some(match panel {
            Panel::LineSearch => {
                let (k, search) = moment.search(self.traces)?;
                let chart = SearchChart::new(&study.problem, search, size, theme);
                (format!("The line search of step {k}"), chart.scene(0, None, None))
            }
            Panel::Fit => {
                let x = moment.position(self.traces)?;
                (
                    "The fit".to_owned(),
                    chart::fit(study.fit.as_ref()?, x, self.viewpoint.run, size, theme),
                )
            }
            Panel::Kkt => ("The KKT conditions".to_owned(), self.checklist(size)?),
            Panel::Dual => {
                let quote = self.quote()?;
                let axes: Vec<usize> = study.priced_constraints().into_iter().take(2).collect();
                axes.first()?;
                let mut survey = Survey::of_dual(&quote.analysis, &axes, &quote.w);
                while survey.advance() {}
                let chart = quote.prices(theme).function(&survey.samples(), size);
                ("The dual function".to_owned(), chart.scene)
            }
            _ => self.convergence(size),
        })
    }

    fn convergence(&self, size: Pixel) -> (String, Scene) {
        let (problem, traces) = (&self.study.problem, self.traces);
        let limits: Vec<_> = traces.iter().map(|trace| limit(problem, trace)).collect();
        let (measure, title) = match limits.iter().any(Option::is_some) {
            true => (Measure::Value, "Error in $f$"),
            false if problem.constraints.is_empty() => (Measure::Residual, "Gradient norm"),
            false => (Measure::Residual, "KKT residual"),
        };
        let curve =
            |(trace, x): (_, &Option<Vector>)| Curve::new(problem, trace, x.as_ref(), measure);
        let curves: Vec<Curve> = traces.iter().zip(&limits).map(curve).collect();
        let (abscissa, moment) = (Abscissa::Steps, self.moment());
        let chart =
            Convergence { traces, curves: &curves, abscissa, bound: true, moment, pointed: None };
        (title.to_owned(), chart.scene(size, self.theme))
    }

    /// Each condition with its outcome, and then the multipliers of the active constraints.
    fn checklist(&self, size: Pixel) -> Option<Scene> {
        let (theme, (_, inspection)) = (self.theme, self.probe()?);
        let checks = inspection.checks.iter().map(|check| {
            let (outcome, colour) = match check.outcome {
                Outcome::Holds => ("holds", theme.good()),
                Outcome::Fails => ("fails", theme.bad()),
                Outcome::Inconclusive => ("inconclusive", theme.muted()),
                Outcome::NotApplicable => ("does not apply", theme.muted()),
            };
            (format!("{}: {outcome}", check.name), colour)
        });
        let multipliers = inspection.active.iter().filter_map(|&j| {
            let name = self.study.problem.constraints[j].multiplier();
            Some((format!("${name} = {}$", number(*inspection.estimates.get(j)?)), theme.ink()))
        });
        let mut scene = Scene::new(size, theme);
        let rows = checks.chain(multipliers).take((size[1] / LINE) as usize);
        for (row, (text, colour)) in rows.enumerate() {
            scene.text(&text, [0.0, LINE * (row as f64 + 0.6)], 0.0, Font::Serif, colour);
        }
        Some(scene)
    }
}
