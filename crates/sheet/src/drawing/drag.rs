//! Turns the dragging of a point into an edit of the text.

use std::collections::HashSet;

use switchback_formula::{Datum, Expression, Point};

use super::{Defined, Evaluation, Instruction};
use crate::edit::point;
use crate::layout::clauses::Verb;
use crate::read::Tether;
use crate::{Edit, Slider};

impl<'a> Evaluation<'a> {
    /// The edit that brings a point as near to `to` as it may go. `grain` is the size of a pixel.
    pub fn dragged(mut self, name: &str, to: Point, grain: [f64; 2]) -> Option<Edit> {
        let mut all = self.study.drawing.instructions.iter();
        let it = all.find(|it| it.verb == Verb::Point && it.name == name)?;
        if let Some(slider) = &it.slider {
            return Some(Edit::Slider(
                slider.name.clone(),
                self.nearest_setting(it, slider, to, grain)?,
            ));
        }
        let tidied = |p: Point| [0, 1].map(|i| tidy(p[i], grain[i]));
        let typed = match &it.tether {
            None => tidied(to),
            Some(tether @ Tether::Graph(_)) => {
                let [x, y] = self.held(tether, tidied(to))?;
                [x, rounded(y, grain[1])]
            }
            Some(tether) => self.near_rim(tether, tidied(to), grain)?,
        };
        typed.iter().all(|v| v.is_finite()).then(|| Edit::Assign(name.to_owned(), point(&typed)))
    }

    fn held(&mut self, tether: &Tether, at: Point) -> Option<Point> {
        let place = Expression::given(Datum::List(at.to_vec()), 0..0);
        self.place(&tether.hold(&place))
    }

    fn place(&mut self, formula: &Expression) -> Option<Point> {
        self.points(formula, &[]).ok()?.pop().filter(|p| p.iter().all(|v| v.is_finite()))
    }

    /// Few digits that are held to where `to` is. Rounding a corner might move it along an edge or
    /// into the set, so then a point just outside is written.
    fn near_rim(&mut self, tether: &Tether, to: Point, grain: [f64; 2]) -> Option<Point> {
        let foot = self.held(tether, to)?;
        let short = |p: Point| [0, 1].map(|i| rounded(p[i], grain[i]));
        let gap = pixels(foot, to, grain);
        if pixels(short(foot), foot, grain) < 1e-6 {
            return Some(short(foot));
        }
        let share = (3.0 / gap).min(1.0);
        Some(short([0, 1].map(|i| foot[i] + share * (to[i] - foot[i]))))
    }

    /// The value of a slider that puts a point nearest to `to`, with no more digits than that needs.
    fn nearest_setting(
        &mut self,
        it: &Instruction,
        slider: &Slider,
        to: Point,
        grain: [f64; 2],
    ) -> Option<f64> {
        const CELLS: u32 = 96;
        let between = leading(&self.study.drawing.definitions, &slider.name, &it.name);
        let [low, high] = slider.range;
        let mut miss = |t: f64| {
            self.scope.bind(&slider.name, &Datum::Number(t));
            between.iter().for_each(|defined| self.define(defined));
            let is_sound = std::mem::take(&mut self.failed).is_empty() && (low..=high).contains(&t);
            let at = self.place(it.values.first()?).filter(|_| is_sound)?;
            Some((t, pixels(at, to, grain)))
        };
        let nearer = |a: (f64, f64), b: (f64, f64)| if b.1 < a.1 { b } else { a };
        let mut stride = (high - low) / f64::from(CELLS);
        let samples = (0..CELLS).map(|i| low + stride * f64::from(i)).chain([high, slider.value]);
        let mut best = samples.filter_map(&mut miss).reduce(nearer)?;
        for _ in 0..14 {
            stride /= 2.0;
            best = [best.0 - stride, best.0 + stride]
                .into_iter()
                .filter_map(&mut miss)
                .fold(best, nearer);
        }
        let short =
            (2..8).map(|digits| rounded(best.0, (high - low) / libm::pow(10.0, f64::from(digits))));
        Some(
            short
                .filter_map(miss)
                .find(|found| found.1 * found.1 <= best.1 * best.1 + 1.0)
                .unwrap_or(best)
                .0,
        )
    }
}

/// The definitions through which one name leads to another, in order.
fn leading<'a>(definitions: &'a [Defined], from: &str, to: &str) -> Vec<&'a Defined> {
    let mut needed = HashSet::from([to]);
    for defined in definitions.iter().rev() {
        if needed.contains(defined.name.as_str()) {
            needed.extend(defined.body.names().map(|found| found.0));
        }
    }
    let mut moving = HashSet::from([from]);
    let mut moves = |defined: &'a Defined| {
        defined.body.names().any(|found| moving.contains(found.0)) && moving.insert(&defined.name)
    };
    definitions
        .iter()
        .filter(|defined| needed.contains(defined.name.as_str()) && moves(defined))
        .collect()
}

fn pixels(a: Point, b: Point, grain: [f64; 2]) -> f64 {
    libm::hypot((a[0] - b[0]) / grain[0], (a[1] - b[1]) / grain[1])
}

/// To the power of ten at or below `grain`.
fn rounded(value: f64, grain: f64) -> f64 {
    let exponent = libm::log10(grain).floor().clamp(-300.0, 300.0);
    let whole = (value / libm::pow(10.0, exponent)).round();
    format!("{whole}e{exponent}").parse().unwrap_or(value)
}

/// A round number if there is one within two pixels, so that (1, 3) is easy to hit.
fn tidy(value: f64, grain: f64) -> f64 {
    let round = [400.0, 40.0].into_iter().map(|pixels| rounded(value, pixels * grain));
    round
        .into_iter()
        .find(|near| (near - value).abs() <= 2.0 * grain)
        .unwrap_or(rounded(value, grain))
}
