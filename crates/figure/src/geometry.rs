//! Plane geometry in pixels. Plotters clamps a far vertex, which bends its segment, so all is clipped here.

use switchback_solver::Sort;

/// CSS pixels from the top left corner.
pub type Pixel = [f64; 2];

pub fn distance(a: Pixel, b: Pixel) -> f64 {
    length([a[0] - b[0], a[1] - b[1]])
}

fn length(v: Pixel) -> f64 {
    let square = v[0] * v[0] + v[1] * v[1];
    // `hypot` is slow, and is needed only where the square overflows or underflows.
    if square.is_normal() { square.sqrt() } else { libm::hypot(v[0], v[1]) }
}

pub(crate) fn is_finite(p: Pixel) -> bool {
    p[0].is_finite() && p[1].is_finite()
}

pub(crate) fn between(a: Pixel, b: Pixel, t: f64) -> Pixel {
    [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])]
}

pub(crate) fn moved(p: Pixel, direction: Pixel, length: f64) -> Pixel {
    [p[0] + length * direction[0], p[1] + length * direction[1]]
}

pub(crate) fn unit(v: Pixel) -> Option<Pixel> {
    let length = length(v);
    (length > 0.0 && length.is_finite()).then(|| [v[0] / length, v[1] / length])
}

pub(crate) fn heading(from: Pixel, to: Pixel) -> Option<Pixel> {
    unit([to[0] - from[0], to[1] - from[1]])
}

pub(crate) fn across(v: Pixel) -> Pixel {
    [-v[1], v[0]]
}

pub(crate) fn at_angle(angle: f64) -> Pixel {
    [libm::cos(angle), libm::sin(angle)]
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rect {
    pub low: Pixel,
    pub high: Pixel,
}

impl Rect {
    pub fn sized(size: Pixel) -> Rect {
        Rect { low: [0.0, 0.0], high: size }
    }

    pub fn around(centre: Pixel, half: Pixel) -> Rect {
        Rect { low: moved(centre, half, -1.0), high: moved(centre, half, 1.0) }
    }

    pub fn grown(self, margin: f64) -> Rect {
        Rect { low: self.low.map(|v| v - margin), high: self.high.map(|v| v + margin) }
    }

    pub fn contains(self, p: Pixel) -> bool {
        self.low[0] <= p[0] && p[0] <= self.high[0] && self.low[1] <= p[1] && p[1] <= self.high[1]
    }

    pub fn overlaps(self, other: Rect) -> bool {
        (0..2).all(|i| self.low[i] < other.high[i] && other.low[i] < self.high[i])
    }

    pub fn corners(self) -> Vec<Pixel> {
        vec![self.low, [self.high[0], self.low[1]], self.high, [self.low[0], self.high[1]]]
    }

    /// Each side as an axis, its coordinate, and the sign of what lies beyond it.
    fn sides(self) -> [(usize, f64, f64); 4] {
        [
            (0, self.low[0], -1.0),
            (0, self.high[0], 1.0),
            (1, self.low[1], -1.0),
            (1, self.high[1], 1.0),
        ]
    }

    pub fn clip_segment(self, mut a: Pixel, mut b: Pixel) -> Option<(Pixel, Pixel)> {
        if self.contains(a) && self.contains(b) {
            return Some((a, b));
        } else if !is_finite(a) || !is_finite(b) {
            return None;
        }
        for (axis, edge, outward) in self.sides() {
            match [outward * (a[axis] - edge) > 0.0, outward * (b[axis] - edge) > 0.0] {
                [true, true] => return None,
                [true, false] => a = meet(b, a, axis, edge),
                [false, true] => b = meet(a, b, axis, edge),
                [false, false] => {}
            }
        }
        Some((a, b))
    }

    /// The pieces of a path that lie inside. A point that is not finite breaks the path.
    pub fn clip_path(self, path: &[Pixel]) -> Vec<Vec<Pixel>> {
        let mut pieces: Vec<Vec<Pixel>> = Vec::new();
        for (a, b) in path.windows(2).filter_map(|pair| self.clip_segment(pair[0], pair[1])) {
            match pieces.last_mut() {
                Some(piece) if piece.last() == Some(&a) => piece.push(b),
                _ => pieces.push(vec![a, b]),
            }
        }
        pieces
    }

    /// Sutherland–Hodgman.
    pub fn clip_ring(self, mut ring: Vec<Pixel>) -> Vec<Pixel> {
        ring.retain(|&p| is_finite(p));
        if ring.iter().all(|&p| self.contains(p)) {
            return ring;
        }
        for (axis, edge, outward) in self.sides() {
            let inside = |p: Pixel| outward * (p[axis] - edge) <= 0.0;
            let mut kept = Vec::new();
            for (a, b) in edges(&ring) {
                match (inside(a), inside(b)) {
                    (true, true) => kept.push(b),
                    (true, false) => kept.push(meet(a, b, axis, edge)),
                    (false, true) => kept.extend([meet(b, a, axis, edge), b]),
                    (false, false) => {}
                }
            }
            ring = kept;
        }
        ring
    }
}

/// Where a segment meets a side. It is measured from the inner end, as the outer may be astronomically far.
fn meet(inner: Pixel, outer: Pixel, axis: usize, edge: f64) -> Pixel {
    let mut p = between(inner, outer, (edge - inner[axis]) / (outer[axis] - inner[axis]));
    p[axis] = edge;
    p
}

/// The edges of a ring, the closing one included.
pub(crate) fn edges(ring: &[Pixel]) -> impl Iterator<Item = (Pixel, Pixel)> + '_ {
    (0..ring.len()).map(|i| (ring[i], *ring.get(i + 1).unwrap_or(&ring[0])))
}

/// Drops the vertices that no eye could miss (Ramer–Douglas–Peucker).
pub(crate) fn simplified(path: &[Pixel]) -> Vec<Pixel> {
    const TOLERANCE: f64 = 0.06;
    let Some(&first) = path.first() else { return Vec::new() };
    let mut kept = vec![first];
    // Beginning from short stretches saves most of the passes, for a few more vertices.
    let mut pending: Vec<_> = (0..path.len() - 1)
        .step_by(24)
        .rev()
        .map(|from| (from, (from + 24).min(path.len() - 1)))
        .collect();
    while let Some((from, to)) = pending.pop() {
        let (a, chord) = (path[from], [path[to][0] - path[from][0], path[to][1] - path[from][1]]);
        let per_square = 1.0 / (chord[0] * chord[0] + chord[1] * chord[1]).max(1e-12);
        let (mut worst, mut at) = (TOLERANCE * TOLERANCE, None);
        for (i, p) in path.iter().enumerate().take(to).skip(from + 1) {
            let v = [p[0] - a[0], p[1] - a[1]];
            let off = moved(
                v,
                chord,
                -((v[0] * chord[0] + v[1] * chord[1]) * per_square).clamp(0.0, 1.0),
            );
            let error = off[0] * off[0] + off[1] * off[1];
            if error > worst {
                (worst, at) = (error, Some(i));
            }
        }
        match at {
            Some(i) => pending.extend([(i, to), (from, i)]),
            None => kept.push(path[to]),
        }
    }
    kept
}

/// The stretches of a path that are inked when `on` pixels are drawn and `off` skipped, in turn.
pub(crate) fn dashes(path: &[Pixel], on: f64, off: f64) -> Vec<Vec<Pixel>> {
    let Some(&first) = path.first() else { return Vec::new() };
    let (mut pieces, mut current, mut left) = (Vec::new(), vec![first], on);
    for pair in path.windows(2) {
        let (length, mut done) = (distance(pair[0], pair[1]), 0.0);
        while length - done > left {
            done += left;
            current.push(between(pair[0], pair[1], done / length));
            left = if current.len() > 1 { off } else { on };
            if current.len() > 1 {
                pieces.push(std::mem::take(&mut current));
            }
        }
        left -= length - done;
        if !current.is_empty() {
            current.push(pair[1]);
        }
    }
    pieces.extend((current.len() > 1).then_some(current));
    pieces
}

/// Diagonal strokes across the union of regions whose rings all wind the same way. `lean` is ±1.
pub(crate) fn hatching(rings: &[Vec<Pixel>], spacing: f64, lean: f64) -> Vec<[Pixel; 2]> {
    let place = |p: Pixel| (p[0] + lean * p[1]) / spacing;
    let mut crossings = Vec::new();
    for (a, b) in rings.iter().flat_map(|ring| edges(ring)) {
        let (u, v) = (place(a), place(b));
        for line in u.min(v).ceil() as i32..u.max(v).ceil() as i32 {
            crossings.push((
                line,
                between(a, b, (f64::from(line) - u) / (v - u)),
                if v > u { 1 } else { -1 },
            ));
        }
    }
    crossings.order_by(|a, b| a.0.cmp(&b.0).then(a.1[0].total_cmp(&b.1[0])));
    let (mut strokes, mut winding, mut entry) = (Vec::new(), 0, [0.0; 2]);
    for (_, p, turn) in crossings {
        if winding == 0 {
            entry = p;
        }
        winding += turn;
        if winding == 0 {
            strokes.push([entry, p]);
        }
    }
    strokes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_to_a_far_point_leaves_in_its_true_direction() {
        let (_, exit) =
            Rect::sized([100.0, 100.0]).clip_segment([50.0, 50.0], [1e15, -1e14]).unwrap();
        assert!(distance(exit, [100.0, 45.0]) < 1e-9, "{exit:?}");
    }

    #[test]
    fn dashes_ink_their_share_of_a_bent_path() {
        let pieces = dashes(&[[0.0, 0.0], [33.0, 0.0], [33.0, 67.0]], 6.0, 4.0);
        let inked: f64 =
            pieces.iter().flat_map(|piece| piece.windows(2)).map(|p| distance(p[0], p[1])).sum();
        assert_eq!(pieces.len(), 10);
        assert!((inked - 60.0).abs() < 1e-9);
    }

    #[test]
    fn hatching_covers_overlapping_regions_once() {
        let square = |x: f64| Rect { low: [x, 0.0], high: [x + 100.0, 100.0] }.corners();
        let inked: f64 = hatching(&[square(0.0), square(50.0)], 1.0, 1.0)
            .iter()
            .map(|s| distance(s[0], s[1]))
            .sum();
        assert!((inked / 2f64.sqrt() - 15_000.0).abs() < 1.0, "{inked}");
    }
}
