//! The one sort of the engine.
//!
//! The standard sorts are compiled afresh for every closure, at a few kilobytes of WebAssembly each.
//! Here one copy sorts the places, and the entries are then swapped into them.

use std::cmp::Ordering;

/// Stable sorts, in rising order.
pub trait Sort<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    /// In the order of [`f64::total_cmp`].
    fn order_by_number(&mut self, number: impl Fn(&T) -> f64) {
        self.order_by(|a, b| number(a).total_cmp(&number(b)));
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }
}

impl<T> Sort<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let sources = sources(self.len(), &|i, j| compare(&self[i], &self[j]));
        permute(sources, &mut |i, j| self.swap(i, j));
    }
}

/// For each place, where its entry is now.
#[inline(never)]
fn sources(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&i, &j| compare(i, j));
    sources
}

/// Goes once round each cycle of the permutation.
#[inline(never)]
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for first in 0..sources.len() {
        let mut place = first;
        while sources[place] != first {
            swap(place, sources[place]);
            place = std::mem::replace(&mut sources[place], place);
        }
        sources[place] = place;
    }
}
