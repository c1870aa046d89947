//! Carries out the statements that draw.

use switchback_formula::{Datum, Diagnostic, Expression, Plain, Point};

use super::allowance::{Allowance, TOO_MUCH};
use super::evaluation::{Evaluation, Given, mismatch};
use super::{Element, Geometry, Hue, Instruction, Look, Pane, Picture, Readout};
use crate::layout::clauses::Verb;

type Outcome<T> = Result<T, Diagnostic>;

impl Evaluation<'_> {
    /// All that the sheet draws. A statement that has an error is left out.
    pub fn picture(mut self) -> Picture {
        let (study, mut picture) = (self.study, Picture::default());
        let mut allowance = Allowance::new();
        let view = [0, 1].map(|i| study.view.get(i).copied().flatten());
        let mut panes = vec![Pane { view, stretch: study.stretch, ..blank_pane() }];
        for it in &study.drawing.instructions {
            if it.formulas().flat_map(Expression::names).any(|found| self.failed.contains(found.0))
            {
                continue;
            }
            let outcome = match it.verb {
                Verb::Toggle | Verb::Choice | Verb::Claim => Ok(()),
                Verb::Panel => self.pane(it).map(|pane| panes.push(pane)),
                Verb::Readout => self.readout(it).map(|readout| picture.readouts.extend(readout)),
                _ => {
                    let last = panes.len() - 1;
                    self.repeat(it, &mut Vec::new(), &mut allowance, &mut panes[last].elements)
                }
            };
            self.errors.extend(outcome.err());
        }
        if study.has_plot() || (panes.len() > 1 && panes[0].elements.is_empty()) {
            picture.overlay = panes.remove(0).elements;
        }
        if !self.errors.is_empty() {
            // Once a limit is passed, every later statement passes it too.
            self.errors.dedup_by(|a, b| a.message == b.message && a.message.contains("limit"));
            let plain = Plain::new(&study.drawing.text);
            picture.errors = self.errors.into_iter().map(|error| plain.locate(error)).collect();
        }
        Picture { panes, ..picture }
    }

    fn pane(&mut self, it: &Instruction) -> Outcome<Pane> {
        let mut pane =
            Pane { title: it.name.clone(), stretch: !it.flags.contains(&"equal"), ..blank_pane() };
        for (i, (caption, range)) in it.axes.iter().enumerate() {
            pane.axes[i].clone_from(caption);
            let Some(range) = range else { continue };
            match self.datum(range, &[])? {
                Datum::List(ends) if let [low, high] = ends[..] => {
                    pane.view[i] = (low < high && (high - low).is_finite()).then_some([low, high]);
                }
                other => return Err(mismatch(range, "A range such as `[0, 2]`", &other)),
            }
        }
        Ok(pane)
    }

    fn readout(&mut self, it: &Instruction) -> Outcome<Option<Readout>> {
        let digits = match &it.argument {
            Some(formula) => match self.datum(formula, &[])? {
                Datum::Number(digits) => digits.clamp(1.0, 15.0) as usize,
                other => return Err(mismatch(formula, "A number of digits", &other)),
            },
            None => 4,
        };
        let values = it.values.iter().map(|formula| match self.datum(formula, &[])? {
            value @ (Datum::Formula(_) | Datum::Set(_)) => {
                Err(mismatch(formula, "A value", &value))
            }
            value => Ok(format!("{value:.digits$}")),
        });
        let value = values.collect::<Outcome<Vec<_>>>()?.join(", ");
        let readout = Readout { name: it.name.clone(), value, hue: self.hue(it, &[])? };
        Ok(self.is_shown(it, &[])?.then_some(readout))
    }

    pub(super) fn is_shown(&mut self, it: &Instruction, given: &Given) -> Outcome<bool> {
        it.when.as_ref().map_or(Ok(true), |when| self.truth(when, given))
    }

    /// Draws a statement for each value of its remaining `for` clauses.
    fn repeat(
        &mut self,
        it: &Instruction,
        given: &mut Vec<(String, Datum)>,
        allowance: &mut Allowance,
        out: &mut Vec<Element>,
    ) -> Outcome<()> {
        let too_much = || Diagnostic::new(it.span.clone(), TOO_MUCH);
        let shapes = match it.loops.get(given.len()) {
            // What is hidden is worked out too, so that flipping a toggle never uncovers an error.
            None => self.shapes(it, given)?,
            Some((name, list)) => {
                let values = self.datum(list, given)?;
                if let Some(curve) = self.parametric(it, given, name, &values)? {
                    vec![curve]
                } else {
                    for value in entries(values, list, name)? {
                        allowance.take(None).ok_or_else(too_much)?;
                        allowance.shapes += usize::from(given.len() + 1 == it.loops.len());
                        given.push((name.clone(), value));
                        self.repeat(it, given, allowance, out)?;
                        given.pop();
                    }
                    return Ok(());
                }
            }
        };
        let (look, mut label) = (self.look(it, given)?, self.label(it, given)?);
        if self.is_shown(it, given)? {
            for geometry in shapes {
                allowance.take(Some(&geometry)).ok_or_else(too_much)?;
                out.push(Element { geometry, look, label: std::mem::take(&mut label) });
            }
        }
        Ok(())
    }

    /// A `curve` of a point, whose last `for` gives the two ends of an interval.
    fn parametric(
        &mut self,
        it: &Instruction,
        given: &Given,
        name: &str,
        over: &Datum,
    ) -> Outcome<Option<Geometry>> {
        let is_last = it.verb == Verb::Curve && given.len() + 1 == it.loops.len();
        let (true, [point], Datum::List(ends)) = (is_last, &it.values[..], over) else {
            return Ok(None);
        };
        let [low, high] = ends[..] else { return Ok(None) };
        let first = [given, &[(name.to_owned(), Datum::Number(low))]].concat();
        if !matches!(self.datum(point, &first)?, Datum::List(_)) {
            return Ok(None);
        }
        Ok(Some(match self.scope.coordinates(point, given, name) {
            Some(coordinates) => Geometry::Parametric(coordinates, [low, high]),
            None => Geometry::Polyline(self.scope.samples(point, given, (name, [low, high]))?),
        }))
    }

    fn shapes(&mut self, it: &Instruction, given: &Given) -> Outcome<Vec<Geometry>> {
        if matches!(it.verb, Verb::Curve | Verb::Region | Verb::Contours | Verb::Bars) {
            let each = it
                .values
                .iter()
                .map(|formula| field(it.verb, formula, self.datum(formula, given)?));
            return Ok(each.collect::<Outcome<Vec<_>>>()?.concat());
        }
        let formulas = if it.verb == Verb::Label { it.argument.as_slice() } else { &it.values };
        let mut points = Vec::new();
        for formula in formulas {
            points.extend(self.points(formula, given)?);
        }
        Ok(vec![match (it.verb, &points[..]) {
            (Verb::Point, &[at]) => Geometry::Handle(it.name.clone(), at),
            (Verb::Label, &[at]) => Geometry::Anchor(at),
            (Verb::Line, &[a, b]) => Geometry::Line([a, b]),
            (Verb::Ray, &[a, b]) => Geometry::Ray([a, b]),
            (Verb::Arrow, &[a, b]) => Geometry::Arrow([a, b]),
            (Verb::Dot, _) => Geometry::Dots(points),
            (Verb::Segment, _) => Geometry::Polyline(points),
            (Verb::Path, _) => Geometry::Path(points),
            (Verb::Polygon, _) => Geometry::Polygon(points),
            (verb, _) => {
                let wanted = if matches!(verb, Verb::Point | Verb::Label) {
                    "one point"
                } else {
                    "two points"
                };
                let message = format!(
                    "`{}` takes {wanted}, not {}. {}",
                    verb.word(),
                    points.len(),
                    verb.usage()
                );
                return Err(Diagnostic::new(it.span.clone(), message));
            }
        }])
    }

    pub(super) fn points(&mut self, formula: &Expression, given: &Given) -> Outcome<Vec<Point>> {
        match self.datum(formula, given)? {
            Datum::List(point) if let [x, y] = point[..] => Ok(vec![[x, y]]),
            Datum::List(nothing) if nothing.is_empty() => Ok(Vec::new()),
            Datum::Rows(rows) if rows.iter().all(|row| row.len() == 2) => {
                Ok(rows.iter().map(|row| [row[0], row[1]]).collect())
            }
            other => {
                Err(mismatch(formula, "A point with two coordinates, or a list of them,", &other))
            }
        }
    }

    fn label(&mut self, it: &Instruction, given: &Given) -> Outcome<String> {
        let formula = if it.verb == Verb::Label { it.values.first() } else { it.label.as_ref() };
        let Some(formula) = formula else { return Ok(String::new()) };
        match self.datum(formula, given)? {
            value @ (Datum::Formula(_) | Datum::Set(_)) => {
                Err(mismatch(formula, "Text in double quotes", &value))
            }
            value => Ok(value.to_string().chars().take(200).collect()),
        }
    }

    fn hue(&mut self, it: &Instruction, given: &Given) -> Outcome<Hue> {
        let Some(formula) = &it.colour else {
            return Ok(match it.verb {
                Verb::Point | Verb::Region | Verb::Polygon | Verb::Bars => Hue::Accent,
                Verb::Contours => Hue::Muted,
                _ => Hue::Ink,
            });
        };
        Hue::named(&self.datum(formula, given)?.to_string()).ok_or_else(|| {
            let names: Vec<&str> = Hue::names().collect();
            Diagnostic::new(formula.span(), format!("The colours are: {}.", names.join(", ")))
        })
    }

    fn look(&mut self, it: &Instruction, given: &Given) -> Outcome<Look> {
        let has = |flag| it.flags.contains(&flag);
        Ok(Look {
            hue: self.hue(it, given)?,
            dashed: has("dashed"),
            weight: i8::from(has("thick")) - i8::from(has("thin")),
            hollow: has("hollow"),
            filled: has("filled"),
        })
    }
}

fn blank_pane() -> Pane {
    let axes = ["$x$", "$y$"].map(str::to_owned);
    Pane { title: String::new(), axes, view: [None; 2], stretch: false, elements: Vec::new() }
}

fn entries(list: Datum, formula: &Expression, name: &str) -> Outcome<Vec<Datum>> {
    match list {
        _ if name == "x" || name == "y" => Err(Diagnostic::new(
            formula.span(),
            "`x` and `y` are the coordinates. For part of a curve, write `curve y = x^2 and 1 <= x <= 2`.",
        )),
        Datum::Number(_) => Ok(vec![list]),
        Datum::List(numbers) => Ok(numbers.into_iter().map(Datum::Number).collect()),
        Datum::Rows(rows) => Ok(rows.into_iter().map(Datum::List).collect()),
        other => Err(mismatch(formula, "A list", &other)),
    }
}

/// The shapes of a statement that takes a function, a set or a list of heights.
fn field(verb: Verb, formula: &Expression, value: Datum) -> Outcome<Vec<Geometry>> {
    let bar = |(i, &height): (usize, &f64)| {
        let [left, right] = [0.7, 1.3].map(|side| i as f64 + side);
        Geometry::Polygon(vec![[left, 0.0], [right, 0.0], [right, height], [left, height]])
    };
    Ok(vec![match (verb, value) {
        (Verb::Bars, Datum::List(heights)) => {
            return Ok(heights.iter().enumerate().map(bar).collect());
        }
        (Verb::Bars, Datum::Number(height)) => bar((0, &height)),
        (Verb::Curve, Datum::Set(set)) => Geometry::Boundary(set),
        (Verb::Curve, Datum::Formula(f)) if !f.depends_on(1) => Geometry::Graph(f),
        (Verb::Curve, Datum::Number(height)) => Geometry::Line([[0.0, height], [1.0, height]]),
        (Verb::Region, Datum::Set(set)) => Geometry::Region(set),
        (Verb::Region, Datum::Truth(true)) => Geometry::Plane,
        (Verb::Contours, Datum::Formula(f)) => Geometry::Contours(f),
        (Verb::Curve | Verb::Region, Datum::Truth(_)) | (Verb::Contours, Datum::Number(_)) => {
            return Ok(Vec::new());
        }
        (verb, other) => {
            let wanted = match verb {
                Verb::Curve => "`y = x^2`, `x^2 + y^2 = 1` or `(cos t, sin t) for t in [0, pi]`",
                Verb::Region => "A set such as `x^2 + y^2 <= 1` or `hull(a, b, c)`",
                Verb::Contours => "A formula in x and y",
                _ => "A list of numbers",
            };
            return Err(mismatch(formula, wanted, &other));
        }
    }])
}
