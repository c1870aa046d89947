//! How often closed rings wind round each pixel, at a cost that follows their length and not their area.
//!
//! Where an edge crosses the middle of a row, it changes the winding number of all the pixels to its right.

use std::mem::take;
use std::ops::Range;

use crate::Pixel;

const BITS: usize = u64::BITS as usize;

#[derive(Default)]
pub(super) struct Winding {
    size: [usize; 2],
    /// The words of `touched` for one row.
    words: usize,
    /// By how much each pixel differs from its left neighbour. This and the next are all zero after a sweep.
    changes: Vec<i16>,
    touched: Vec<u64>,
}

impl Winding {
    pub fn resize(&mut self, size: [usize; 2]) {
        (self.size, self.words) = (size, size[0].div_ceil(BITS));
        self.touched.resize(self.words * size[1], 0);
        self.changes.resize(self.touched.len() * BITS, 0);
    }

    pub fn add_edge(&mut self, from: Pixel, to: Pixel) {
        let (top, bottom, sign) = if from[1] < to[1] { (from, to, 1) } else { (to, from, -1) };
        let rows = nearest(top[1])..nearest(bottom[1]).min(self.size[1]);
        let lean = (bottom[0] - top[0]) / (bottom[1] - top[1]);
        let mut x = top[0] + lean * (rows.start as f64 + 0.5 - top[1]);
        for row in rows {
            if nearest(x) < self.size[0] {
                let index = row * self.words * BITS + nearest(x);
                self.changes[index] = self.changes[index].wrapping_add(sign);
                self.touched[index / BITS] |= 1 << (index % BITS);
            }
            x += lean;
        }
    }

    /// Hands over each span of pixels with the size of its winding number, and forgets the edges.
    pub fn sweep(&mut self, mut paint: impl FnMut(Range<usize>, usize)) {
        for (row, touched) in self.touched.chunks_mut(self.words).enumerate() {
            let (first, mut from, mut winding) = (row * self.size[0], 0, 0i16);
            for (word, bits) in touched.iter_mut().enumerate() {
                while *bits != 0 {
                    let column = word * BITS + bits.trailing_zeros() as usize;
                    *bits &= *bits - 1;
                    paint(first + from..first + column, winding.unsigned_abs().into());
                    let change = take(&mut self.changes[row * self.words * BITS + column]);
                    (from, winding) = (column, winding.wrapping_add(change));
                }
            }
            paint(first + from..first + self.size[0], winding.unsigned_abs().into());
        }
    }
}

/// The first pixel whose middle lies past a coordinate.
fn nearest(coordinate: f64) -> usize {
    ((coordinate + 0.5) as i32).max(0) as usize
}
