//! Gives a look to the marks of a step. Names are written last, so that the iterates get the best places.

use std::f64::consts::TAU;

use switchback_solver::{Field, LineSearch, Mark, Matrix, Shape, Tone, Vector};

use super::survey::Survey;
use super::{Plot, graph};
use crate::contour::Zeros;
use crate::geometry::{Rect, across, at_angle, between, distance, heading, moved};
use crate::label::Font;
use crate::scene::Pen;
use crate::theme::Marker;
use crate::{Colour, Pick, Pixel, Scene};

/// Farther than any picture is wide.
const FAR: f64 = 1e5;

/// Where a name may go: a point, and the side of it to try first.
type Post = (Pixel, Pixel);

pub(super) struct Marks<'a> {
    plot: &'a Plot,
    colour: Colour,
    names: Vec<(String, Vec<Post>, Font, Colour)>,
}

impl<'a> Marks<'a> {
    pub fn new(plot: &'a Plot, colour: Colour) -> Self {
        Marks { plot, colour, names: Vec::new() }
    }

    pub fn write_names(self, scene: &mut Scene) {
        for (name, posts, font, colour) in self.names {
            posts.into_iter().find(|&(at, side)| scene.name_in(font, &name, at, side, colour));
        }
    }

    fn pen(&self, tone: Tone) -> Pen {
        Pen::of(tone, self.colour, self.plot.theme)
    }

    pub fn draw(&mut self, scene: &mut Scene, mark: &Mark) {
        let (plot, pen) = (self.plot, self.pen(mark.tone));
        let pixels =
            |points: &[Vector]| -> Vec<Pixel> { points.iter().map(|x| plot.pixel(x)).collect() };
        let posts = match &mark.shape {
            Shape::Point(x) => point(scene, plot.pixel(x), pen),
            Shape::Arrow { from, to } => arrow(scene, plot.pixel(from), plot.pixel(to), pen),
            Shape::Direction { from, along } => {
                let (from, Some(bearing)) = (plot.pixel(from), plot.bearing(along)) else { return };
                arrow(scene, from, moved(from, bearing, plot.arrow_length()), pen)
            }
            Shape::Forces { from, parts } => self.forces(scene, from, parts, pen),
            Shape::Path(points) => path(scene, &pixels(points), pen),
            Shape::Polygon(points) => polygon(scene, pixels(points), pen),
            Shape::Ray { from, along } => self.line(scene, from, along, 0.0, pen),
            Shape::Line { through, along } => self.line(scene, through, along, -FAR, pen),
            Shape::Plane { through, normal } => self.plane(scene, through, normal, false, pen),
            Shape::HalfPlane { through, normal } => self.plane(scene, through, normal, true, pen),
            Shape::Ellipse { centre, matrix } => self.ellipse(scene, centre, matrix, pen),
            Shape::Contours { field, from, to } => {
                self.contours(scene, field.as_ref(), from, to, pen)
            }
            Shape::Zero(field) => self.zero(scene, field.as_ref(), pen),
            Shape::Interval { from, to } => self.interval(scene, [*from, *to], mark.tone, pen),
            Shape::Backdrop(_) => return,
        };
        self.names.push((mark.label.clone(), posts, Font::Serif, pen.colour));
    }

    /// The ray and its numbered trials.
    pub fn draw_search(&mut self, scene: &mut Scene, search: &LineSearch) {
        let (plot, muted) = (self.plot, self.plot.theme.muted());
        if search.alpha.is_none() {
            self.line(scene, &search.origin, &search.direction, 0.0, Pen::dashed(self.colour, 1.3));
        }
        let origin = plot.pixel(&search.origin);
        let mut marked: Vec<Pixel> =
            search.alpha.iter().map(|&alpha| plot.pixel(&search.point(alpha))).collect();
        let side = plot.bearing(&search.direction).map_or([0.0, -1.0], across);
        let mut reach = [origin; 2];
        for (i, trial) in search.trials.iter().enumerate() {
            let at = plot.pixel(&search.point(trial.alpha));
            let end = &mut reach[usize::from(trial.alpha > 0.0)];
            if distance(origin, at) > distance(origin, *end) {
                *end = at;
            }
            if marked.iter().all(|&other| distance(other, at) > 9.0) {
                marked.push(at);
                scene.offer(at, Pick::Trial(i));
                self.names.push(((i + 1).to_string(), vec![(at, side)], Font::Sans, muted));
            }
        }
        if !plot.is_graph() {
            reach.iter().for_each(|&end| scene.stroke(&[origin, end], Pen::dashed(muted, 1.0)));
        }
        marked
            .iter()
            .skip(search.alpha.iter().len())
            .for_each(|&at| scene.hollow_marker(at, 3.8, muted));
    }

    fn forces(
        &mut self,
        scene: &mut Scene,
        from: &Vector,
        parts: &[(String, Vector)],
        pen: Pen,
    ) -> Vec<Post> {
        let shadows: Vec<Pixel> = parts.iter().map(|(_, force)| self.plot.shadow(force)).collect();
        let longest = shadows.iter().map(|&shadow| distance([0.0; 2], shadow)).fold(0.0, f64::max);
        let origin = self.plot.pixel(from);
        let mut tail = origin;
        for (i, ((name, _), shadow)) in parts.iter().zip(shadows).enumerate() {
            let head = moved(tail, shadow, 1.5 * self.plot.arrow_length() / longest);
            let pen = if i == 0 { Pen::solid(self.plot.theme.ink(), pen.width) } else { pen };
            // Opposed forces would hide each other, so each is drawn a little to its own side.
            if let Some(side) =
                heading(tail, head).map(across).filter(|_| distance(tail, head) > 4.0)
            {
                scene.arrow(moved(tail, side, 2.5), moved(head, side, 2.5), 0.0, pen);
                self.names.push((
                    name.clone(),
                    vec![(between(tail, head, 0.6), side)],
                    Font::Serif,
                    pen.colour,
                ));
            }
            tail = head;
        }
        vec![(origin, [-1.0, 1.0])]
    }

    fn line(
        &self,
        scene: &mut Scene,
        through: &Vector,
        along: &Vector,
        behind: f64,
        pen: Pen,
    ) -> Vec<Post> {
        let at = self.plot.pixel(through);
        let Some(bearing) = self.plot.bearing(along).filter(|_| !self.plot.is_graph()) else {
            return Vec::new();
        };
        path(scene, &[moved(at, bearing, behind), moved(at, bearing, FAR)], pen)
    }

    fn plane(
        &self,
        scene: &mut Scene,
        through: &Vector,
        normal: &Vector,
        fringed: bool,
        pen: Pen,
    ) -> Vec<Post> {
        let plot = self.plot;
        let Some(outward) = plot.uphill(normal) else { return Vec::new() };
        // Walk from the middle of the picture to the plane: `through` may be far away, or off the slice.
        let middle = scene.size.map(|side| side / 2.0);
        let height = |pixel: Pixel| normal.dot(&(plot.point(&plot.through, pixel) - through));
        let slope = (height(moved(middle, outward, 100.0)) - height(middle)) / 100.0;
        let foot = moved(middle, outward, -height(middle) / slope);
        let along = across(outward);
        let Some((a, b)) =
            scene.frame().clip_segment(moved(foot, along, -FAR), moved(foot, along, FAR))
        else {
            return Vec::new();
        };
        if fringed {
            for depth in [4.0, 9.0] {
                let (a, b) = (moved(a, along, -30.0), moved(b, along, 30.0));
                scene.fill(
                    vec![vec![a, b, moved(b, outward, depth), moved(a, outward, depth)]],
                    pen.colour.faded(0.09),
                );
            }
        }
        path(scene, &[a, b], pen).into_iter().map(|(at, _)| (at, outward)).collect()
    }

    fn ellipse(&self, scene: &mut Scene, centre: &Vector, matrix: &Matrix, pen: Pen) -> Vec<Post> {
        let plot = self.plot;
        if plot.is_graph() {
            let radius = 1.0 / matrix[(0, 0)].sqrt();
            return self.interval(
                scene,
                [centre[0] - radius, centre[0] + radius],
                Tone::Guide,
                pen,
            );
        }
        // With the block on the picture's variables as LLᵀ, the ellipse is the image of a circle under L⁻ᵀ.
        let [i, j] = plot.axes;
        let l11 = matrix[(i, i)].sqrt();
        let l21 = matrix[(j, i)] / l11;
        let l22 = (matrix[(j, j)] - l21 * l21).sqrt();
        let vertex = |k: u32| {
            let [c, s] = at_angle(TAU * f64::from(k) / 180.0);
            plot.viewport.pixel([centre[i] + (c - l21 * s / l22) / l11, centre[j] + s / l22])
        };
        polygon(scene, (0..180).map(vertex).collect(), pen)
    }

    fn contours(
        &self,
        scene: &mut Scene,
        field: &dyn Field,
        from: &Vector,
        to: &Vector,
        pen: Pen,
    ) -> Vec<Post> {
        if self.plot.is_graph() {
            return path(scene, &graph::curve(self.plot, field), pen);
        }
        let (outer, inner) = (field.value(from.as_slice()), field.value(to.as_slice()));
        // The contour through `to` is the one that touches whatever held the step back.
        let mut levels = [1.0, 0.3, 0.0].map(|share| inner + share * (outer - inner));
        levels.sort_unstable_by(f64::total_cmp);
        let survey = Survey::new(self.plot, 4.0);
        let mut posts = Vec::new();
        for (outline, level) in
            survey.outlines(field, survey.sample(field), &levels, Zeros::Crossed).iter().zip(levels)
        {
            let is_outer = (level - outer).abs() <= 0.1 * (outer - inner).abs();
            let pen = Pen::solid(
                pen.colour.faded(if is_outer { 0.85 } else { 0.5 }),
                if is_outer { 1.3 } else { 1.0 },
            );
            let found: Vec<Post> =
                outline.curves().iter().flat_map(|curve| path(scene, curve, pen)).collect();
            posts.splice(if is_outer { 0..0 } else { posts.len()..posts.len() }, found);
        }
        posts
    }

    fn zero(&self, scene: &mut Scene, field: &dyn Field, pen: Pen) -> Vec<Post> {
        let curves = if self.plot.is_graph() {
            graph::roots(self.plot, field)
                .into_iter()
                .map(|(x, _)| vec![[x, 0.0], [x, scene.size[1]]])
                .collect()
        } else {
            let survey = Survey::new(self.plot, 4.0);
            survey.outlines(field, survey.sample(field), &[0.0], Zeros::Touched).remove(0).curves()
        };
        curves.iter().flat_map(|curve| path(scene, curve, pen)).collect()
    }

    fn interval(&self, scene: &mut Scene, ends: [f64; 2], tone: Tone, pen: Pen) -> Vec<Post> {
        let [a, b] = ends.map(|x| self.plot.viewport.pixel([x, 0.0])[0].clamp(-FAR, FAR));
        let (left, right, height) = (a.min(b), a.max(b), scene.size[1]);
        let rejected = tone == Tone::Rejected;
        scene.fill_rect(
            Rect { low: [left, 0.0], high: [right, height] },
            pen.colour.faded(if rejected { 0.2 } else { 0.07 }),
        );
        let y = height - 32.0;
        if !rejected {
            scene.stroke(&[[left, y], [right, y]], Pen::solid(pen.colour, 2.0));
            [left, right].iter().for_each(|&x| {
                scene.stroke(&[[x, y - 6.0], [x, y + 6.0]], Pen::solid(pen.colour, 2.0))
            });
        }
        let middle = (left.max(0.0) + right.min(scene.size[0])) / 2.0;
        [y, y - 20.0, y - 40.0].map(|y| ([middle, y], [0.0, -1.0])).to_vec()
    }
}

fn point(scene: &mut Scene, at: Pixel, pen: Pen) -> Vec<Post> {
    if pen.dashed {
        scene.hollow_marker(at, 4.4, pen.colour);
    } else {
        scene.marker(at, Marker::Circle, 3.8, pen.colour);
    }
    scene.reserve(at, 4.0);
    vec![(at, [1.0, -1.0])]
}

fn arrow(scene: &mut Scene, from: Pixel, to: Pixel, pen: Pen) -> Vec<Post> {
    scene.arrow(from, to, 0.0, pen);
    // A name beside an arrow too short to see would only confuse.
    let Some(along) = heading(from, to).filter(|_| distance(from, to) > 8.0) else {
        return Vec::new();
    };
    let mut posts = posts_along(scene, &[from, to], &[0.6, 0.35]);
    posts.insert(usize::from(distance(from, to) > 100.0).min(posts.len()), (to, along));
    posts
}

fn path(scene: &mut Scene, points: &[Pixel], pen: Pen) -> Vec<Post> {
    scene.stroke(points, pen);
    posts_along(scene, points, &[0.15, 0.85, 0.3, 0.7, 0.5])
}

fn polygon(scene: &mut Scene, mut ring: Vec<Pixel>, pen: Pen) -> Vec<Post> {
    if !pen.dashed {
        scene.fill(vec![ring.clone()], pen.colour.faded(0.1));
    }
    ring.extend(ring.first().copied());
    let count = ring.len() as f64;
    let centre = ring.iter().fold([0.0; 2], |sum, &p| moved(sum, p, 1.0 / count));
    path(scene, &ring, pen)
        .into_iter()
        .map(|(at, side)| (at, heading(centre, at).unwrap_or(side)))
        .collect()
}

/// Places at these shares of the way along the longest visible piece of a path.
fn posts_along(scene: &Scene, points: &[Pixel], shares: &[f64]) -> Vec<Post> {
    let length =
        |piece: &[Pixel]| piece.windows(2).map(|pair| distance(pair[0], pair[1])).sum::<f64>();
    let pieces = scene.frame().grown(-24.0).clip_path(points);
    let Some(piece) = pieces
        .iter()
        .max_by(|a, b| length(a).total_cmp(&length(b)))
        .filter(|piece| length(piece) > 8.0)
    else {
        return Vec::new();
    };
    let post = |share: &f64| {
        let mut left = share * length(piece);
        piece.windows(2).find_map(|pair| {
            let span = distance(pair[0], pair[1]);
            left -= span;
            let side = across(heading(pair[1], pair[0])?);
            (left <= 0.0).then(|| (between(pair[1], pair[0], -left / span), side))
        })
    };
    shares.iter().filter_map(post).collect()
}
