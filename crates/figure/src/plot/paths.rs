//! The runs: their paths, where they are now, and where they end.

use switchback_solver::notation::{indexed, point, significant};
use switchback_solver::optimality::Verdict;
use switchback_solver::{LineSearch, Phase, Shape, Sort, Step, Trace, Vector};

use super::marks::Marks;
use super::{Annotations, Moment, Plot};
use crate::geometry::{Rect, across, distance, heading, moved};
use crate::label::Font;
use crate::scene::Pen;
use crate::theme::Marker;
use crate::{Colour, Pick, Pixel, Scene};

/// Iterates that one run may draw. A longer run is thinned after its first half of these.
const MOST_POINTS: usize = 4_000;

/// One run as the picture shows it.
struct Track<'a> {
    run: usize,
    trace: &'a Trace,
    /// The step that the replay has reached.
    now: usize,
    points: Vec<(usize, Pixel)>,
    colour: Colour,
    marker: Marker,
}

pub(super) fn draw(
    scene: &mut Scene,
    plot: &Plot,
    traces: &[Trace],
    moment: Moment,
    annotations: &Annotations,
) {
    // Without a run, the start means nothing.
    if traces.is_empty() {
        return;
    }
    let mut tracks: Vec<Track> = traces
        .iter()
        .enumerate()
        .map(|(run, trace)| Track::new(plot, run, trace, moment))
        .collect();
    tracks.order_by_key(|track| track.run == moment.run);
    let start = plot.pixel(&plot.problem.start);
    scene.reserve(start, 8.0);
    let focus = tracks.last().filter(|_| moment.step.is_some());
    let mut marks = Marks::new(plot, plot.theme.run(moment.run).0);

    if let Some(step) = moment.current(traces) {
        step.marks.iter().for_each(|mark| marks.draw(scene, mark));
    }
    for track in &tracks {
        track.draw_path(scene, plot, focus.is_some_and(|focus| focus.run == track.run));
    }
    let search = moment.awaited(traces).or_else(|| moment.current(traces)?.search.as_deref());
    if let Some(search) = search {
        marks.draw_search(scene, search);
    }
    if let Some(track) = focus {
        track.draw_move(scene, plot, moment.inner);
    }
    draw_ends(scene, plot, traces);
    scene.hollow_marker(start, 8.0, plot.theme.ink());
    if let Some(track) = focus.filter(|track| track.now > 0 && moment.inner.is_none()) {
        track.draw_current(scene, plot);
    }
    let onward = tracks.last().and_then(|track| heading(track.points.get(1)?.1, start));
    // A method may set out from a point of its own, such as a vertex, and only that is its x₀.
    let first = tracks.last().map_or(start, |track| track.points[0].1);
    if distance(first, start) > 1.0 {
        scene.hollow_marker(first, 5.0, plot.theme.run(moment.run).0);
        scene.name("start", start, [-1.0, 1.0], plot.theme.ink());
    }
    scene.name("$x_0$", first, onward.unwrap_or([-1.0, 1.0]), plot.theme.ink());
    marks.write_names(scene);
    if let Some((_, search)) = moment.search(traces) {
        draw_pointed_length(scene, plot, search, annotations);
    }
    if let (Some(Pick::Iterate { run, k }), Some(at)) =
        (annotations.pointed, scene.light(annotations.pointed))
    {
        scene.name(&format!("${}$", indexed("x", k)), at, [1.0, -1.0], plot.theme.run(run).0);
    }
}

impl<'a> Track<'a> {
    fn new(plot: &Plot, run: usize, trace: &'a Trace, moment: Moment) -> Self {
        let last = trace.steps();
        let now = moment.step.map_or(last, |k| k.min(last));
        // On a graph each point costs an evaluation of f.
        let most = if plot.is_graph() {
            (2_000_000 / plot.problem.objective.operations().max(1)).clamp(20, MOST_POINTS)
        } else {
            MOST_POINTS
        };
        let stride = (2 * last / most) | 1;
        let shown = |&k: &usize| {
            k < most / 2 || k.is_multiple_of(stride) || k.abs_diff(now) <= 1 || k == last
        };
        let points =
            (0..=last).filter(shown).map(|k| (k, plot.pixel(&trace.at(k).step.x))).collect();
        let (colour, marker) = plot.theme.run(run);
        Track { run, trace, now, points, colour, marker }
    }

    /// The way so far, and faintly the way ahead. The run in focus leaves its last step to [`Self::draw_move`].
    fn draw_path(&self, scene: &mut Scene, plot: &Plot, in_focus: bool) {
        let between = |from: usize, to: usize| -> Vec<Pixel> {
            let mut path = Vec::new();
            for &(k, at) in self.points.iter().filter(|(k, _)| (from..=to).contains(k)) {
                if k > from {
                    path.extend(way_to(plot, &self.trace.at(k).step));
                }
                path.push(at);
            }
            path
        };
        let width = if plot.is_graph() { 1.2 } else { 1.9 };
        let done = self.now.saturating_sub(usize::from(in_focus));
        let searching = self
            .trace
            .iterates
            .iter()
            .skip(1)
            .take_while(|it| it.step.phase == Phase::Feasibility)
            .count()
            .min(done);
        scene.stroke(&between(self.now, usize::MAX), Pen::solid(self.colour.faded(0.3), 1.2));
        scene.stroke(&between(0, searching), Pen::dashed(self.colour, width));
        scene.stroke(&between(searching, done), Pen::solid(self.colour, width));

        let mut marked = self.points[0].1;
        let inside = scene.frame().grown(-3.0);
        for pair in self.points.windows(2) {
            let ((_, before), (k, at)) = (pair[0], pair[1]);
            if let Some((_, exit)) = inside
                .clip_segment(before, at)
                .filter(|_| k <= self.now && inside.contains(before) && !inside.contains(at))
            {
                scene.arrow(before, exit, 0.0, Pen::solid(self.colour, width));
            }
            if distance(at, marked) >= 6.0 {
                marked = at;
                match k {
                    _ if k > self.now => {
                        scene.solid_marker(at, self.marker, 2.2, self.colour.faded(0.4))
                    }
                    _ if k <= searching => scene.hollow_marker(at, 3.8, self.colour),
                    _ => scene.marker(at, self.marker, 2.9, self.colour),
                }
            }
        }
        self.points.iter().for_each(|&(k, at)| scene.offer(at, Pick::Iterate { run: self.run, k }));
    }

    /// The current step as an arrow, with the inner solve that made it.
    fn draw_move(&self, scene: &mut Scene, plot: &Plot, opened: Option<usize>) {
        let Some(before) = self.now.checked_sub(1) else { return };
        let (from, step) =
            (plot.pixel(&self.trace.at(before).step.x), &self.trace.at(self.now).step);
        let inner: Vec<Pixel> =
            [from].into_iter().chain(step.inner.iter().map(|inner| plot.pixel(&inner.x))).collect();
        let reached = opened.map_or(inner.len() - 1, |i| (i + 1).min(inner.len() - 1));
        scene.stroke(&inner[reached..], Pen::solid(self.colour.faded(0.35), 1.0));
        scene.stroke(&inner[..=reached], Pen::solid(self.colour, 1.0));
        inner[1..=reached].iter().for_each(|&at| scene.hollow_marker(at, 2.8, self.colour));
        let pen = Pen { dashed: step.phase == Phase::Feasibility, ..Pen::solid(self.colour, 2.2) };
        if opened.is_some() && reached > 0 {
            scene.arrow(inner[reached - 1], inner[reached], 5.0, pen);
            scene.marker(inner[reached], Marker::Circle, 4.0, self.colour);
        } else if !shrinks_bracket(step) {
            scene.arrow(from, plot.pixel(&step.x), 6.0, pen);
        }
    }

    fn draw_current(&self, scene: &mut Scene, plot: &Plot) {
        let [before, at] = [self.now - 1, self.now].map(|k| plot.pixel(&self.trace.at(k).step.x));
        scene.marker(at, self.marker, 5.2, self.colour);
        scene.reserve(at, 6.0);
        let onward = heading(before, at).unwrap_or([1.0, 1.0]);
        let (name, inside) = (indexed("x", self.now), scene.frame().grown(-3.0));
        match inside.clip_segment(before, at).filter(|_| !inside.contains(at)) {
            Some((_, exit)) => {
                let place = point(&self.trace.at(self.now).step.x);
                scene.name(
                    &format!("to ${name} = {place}$"),
                    exit,
                    moved(across(onward), onward, -1.0),
                    self.colour,
                )
            }
            None => scene.name(&format!("${name}$"), at, onward, self.colour),
        };
    }
}

/// A bracket shrinks; it does not travel, so no line joins its midpoints.
fn shrinks_bracket(step: &Step) -> bool {
    step.marks.iter().any(|mark| matches!(mark.shape, Shape::Interval { .. }))
}

/// The corners of the path on the way to an iterate.
fn way_to(plot: &Plot, step: &Step) -> Vec<Pixel> {
    let is_outer = step.marks.iter().any(|mark| matches!(mark.shape, Shape::Backdrop(_)));
    if shrinks_bracket(step) {
        vec![[f64::NAN; 2]]
    } else if step.inner.len() <= plot.problem.dimension() + 1 && !is_outer {
        // The few legs of a sweep are the path. The many steps of an inner solve are not.
        step.inner.iter().map(|leg| plot.pixel(&leg.x)).collect()
    } else {
        Vec::new()
    }
}

/// Marks the points that runs end at, by what they are. Only a solution that no other run beats is called x*.
fn draw_ends(scene: &mut Scene, plot: &Plot, traces: &[Trace]) {
    let f = |x: &Vector| plot.problem.objective.value(x.as_slice());
    let minima =
        traces.iter().filter_map(Trace::judgement).filter(|j| j.verdict == Verdict::Minimum);
    let best = minima.filter_map(|j| j.solution.as_ref()).map(f).fold(f64::INFINITY, f64::min);
    let mut marked: Vec<Pixel> = Vec::new();
    for judgement in traces.iter().filter_map(Trace::judgement) {
        let Some(x) = &judgement.solution else { continue };
        if marked.iter().all(|&other| distance(other, plot.pixel(x)) > 4.0) {
            marked.push(plot.pixel(x));
            let is_beaten = f(x) - best > 1e-6 * best.abs().max(1.0);
            landmark(
                scene,
                plot,
                x,
                judgement.verdict,
                Some(if is_beaten { "local" } else { "$x^*$" }),
            );
        }
    }
}

/// A stationary point, with a shape and a word for its kind.
pub(super) fn landmark(
    scene: &mut Scene,
    plot: &Plot,
    x: &Vector,
    verdict: Verdict,
    solution_name: Option<&str>,
) {
    let theme = plot.theme;
    let (marker, colour) = match verdict {
        Verdict::Minimum => (Marker::Circle, theme.good()),
        Verdict::Maximum => (Marker::Triangle, theme.bad()),
        Verdict::Saddle => (Marker::Diamond, theme.bad()),
        Verdict::Stationary => (Marker::Square, theme.muted()),
        _ => return,
    };
    let name = solution_name
        .filter(|_| verdict == Verdict::Minimum)
        .unwrap_or(verdict.word(plot.problem.sense));
    let at = plot.pixel(x);
    scene.marker(at, marker, 4.6, colour);
    scene.reserve(at, 5.0);
    scene.name(name, at, [0.0, -1.0], colour);
}

/// The point of the ray that the pointer is over on the line-search panel.
fn draw_pointed_length(
    scene: &mut Scene,
    plot: &Plot,
    search: &LineSearch,
    annotations: &Annotations,
) {
    let trial = match annotations.pointed {
        Some(Pick::Trial(i)) => search.trials.get(i).map(|trial| trial.alpha),
        _ => None,
    };
    let Some(alpha) = trial.or(annotations.alpha) else { return };
    let (at, ink) = (plot.pixel(&search.point(alpha)), plot.theme.ink());
    scene.stroke(&[plot.pixel(&search.origin), at], Pen::dashed(ink, 1.0));
    scene.marker(at, Marker::Circle, 3.5, ink);
    scene.name(&format!("$α = {}$", significant(alpha, 3)), at, [1.0, 1.0], ink);
}

pub(super) fn legend(scene: &mut Scene, traces: &[Trace]) {
    const ROW: f64 = 18.0;
    let names = Trace::names(traces);
    let Some(widest) = names.iter().map(|name| Font::Sans.width(name)).reduce(f64::max) else {
        return;
    };
    let left = scene.size[0] - widest - 38.0;
    let plate =
        Rect { low: [left, 8.0], high: [scene.size[0] - 8.0, 14.0 + ROW * names.len() as f64] };
    scene.fill_rect(plate, scene.theme.paper().faded(0.85));
    for (run, name) in names.iter().enumerate() {
        let ((colour, marker), y) = (scene.theme.run(run), 20.0 + ROW * run as f64);
        scene.solid_marker([left + 12.0, y], marker, 4.0, colour);
        scene.text(name, [left + 23.0, y], 0.0, Font::Sans, scene.theme.ink());
    }
    scene.taken.push(plate);
}
