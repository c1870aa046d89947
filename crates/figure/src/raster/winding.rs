//! How often closed rings wind round each pixel, at a cost that follows their length and not their area.
//!
//! Where an edge crosses the middle of a row, it changes the winding number of all the pixels to its right.

use std::mem::take;
use std::ops::Range;

use crate::Pixel;

const BITS: usize = u64::BITS as usize;

#[derive(Default)]
pub(super) struct Winding {
    width: usize,
    /// For each row, the column and the sign of each crossing.
    crossings: Vec<Vec<(u16, i16)>>,
    /// The rows to sweep.
    rows: Range<usize>,
}

impl Winding {
    pub fn resize(&mut self, [width, height]: [usize; 2]) {
        self.width = width;
        self.crossings.resize(height, Vec::new());
    }

    pub fn include_all_rows(&mut self) {
        self.rows = 0..self.crossings.len();
    }

    pub fn add_edge(&mut self, from: Pixel, to: Pixel) {
        let (top, bottom, sign) = if from[1] < to[1] { (from, to, 1) } else { (to, from, -1) };
        let [first, end] = [top[1], bottom[1]].map(|y| nearest(y).min(self.crossings.len()));
        let known = Some(self.rows.clone()).filter(|rows| !rows.is_empty()).unwrap_or(first..end);
        self.rows = known.start.min(first)..known.end.max(end);
        let lean = (bottom[0] - top[0]) / (bottom[1] - top[1]);
        let mut x = top[0] + lean * (first as f64 + 0.5 - top[1]);
        for row in self.crossings.get_mut(first..end).into_iter().flatten() {
            if nearest(x) < self.width {
                row.push((nearest(x) as u16, sign));
            }
            x += lean;
        }
    }

    /// Hands over each span of the rows that edges cross, with the size of its winding number, and forgets the edges.
    pub fn sweep(&mut self, mut paint: impl FnMut(Range<usize>, usize)) {
        // Adding up the signs in each column, and marking it, puts the crossings in order without a sort.
        let (mut changes, mut marks) = (vec![0; self.width], vec![0u64; self.width.div_ceil(BITS)]);
        for row in take(&mut self.rows) {
            for (column, sign) in
                self.crossings[row].drain(..).map(|(at, sign)| (usize::from(at), sign))
            {
                changes[column] += isize::from(sign);
                marks[column / BITS] |= 1 << (column % BITS);
            }
            let (first, mut from, mut winding) = (row * self.width, 0, 0isize);
            for (word, bits) in marks.iter_mut().enumerate() {
                while *bits != 0 {
                    let column = word * BITS + bits.trailing_zeros() as usize;
                    *bits &= *bits - 1;
                    paint(first + from..first + column, winding.unsigned_abs());
                    (from, winding) = (column, winding + take(&mut changes[column]));
                }
            }
            paint(first + from..first + self.width, winding.unsigned_abs());
        }
    }
}

/// The first pixel whose middle lies past a coordinate.
fn nearest(coordinate: f64) -> usize {
    ((coordinate + 0.5) as i32).max(0) as usize
}
