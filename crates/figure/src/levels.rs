//! Contour levels that suit the function.
//!
//! Levels follow low + (high − low)·tᵖ for evenly spaced t, with p fitted so that the middle level splits the
//! picture in half. A plane then gets even levels, a bowl evenly spaced rings, and a steep valley levels that
//! crowd towards its floor. Under a plateau with pits the curve is mirrored, to crowd towards the plateau.

use crate::lanes::extremes;
use crate::ticks::{round_step, round_to};

pub(crate) fn levels(values: &[f64], count: usize) -> Vec<f64> {
    // A prime stride, so that the sample does not fall into columns of the grid.
    let stride = [47, 13].into_iter().find(|stride| values.len() > 425 * stride).unwrap_or(1);
    let mut sample: Vec<f64> =
        values.iter().step_by(stride).copied().filter(|v| v.is_finite()).collect();
    if sample.is_empty() {
        return Vec::new();
    }
    sample.sort_unstable_by(f64::total_cmp);
    let quantile = |q: f64| sample[(q * (sample.len() - 1) as f64) as usize];
    let [least, most] = extremes(values);
    // A pole would claim every level, so an end far beyond the bulk of the values is passed over.
    let bulk = quantile(0.98) - quantile(0.02);
    let low = if quantile(0.02) - least > 8.0 * bulk && least < 0.0 && is_pole(values, least) {
        quantile(0.01)
    } else {
        least
    };
    let high = if bulk > 0.0 && most - quantile(0.98) > bulk && is_pole(values, most) {
        quantile(0.99)
    } else {
        most
    };
    if high - low <= 8.0 * f64::EPSILON * low.abs().max(high.abs()) {
        return Vec::new();
    }
    let middle = (quantile(0.5) - low) / (high - low);
    if (0.42..0.58).contains(&middle) {
        return even_levels([low, high], count);
    }
    let power = |share: f64| (-libm::log2(share)).clamp(1.0, 14.0);
    let share = |t: f64| {
        // A flat floor or plateau over half the picture says nothing about how the rest should be spaced.
        if middle <= 0.0 || middle >= 1.0 {
            t
        } else if middle <= 0.5 {
            libm::pow(t, power(middle))
        } else {
            1.0 - libm::pow(1.0 - t, power(1.0 - middle).min(3.0))
        }
    };
    let level = |i: usize| low + (high - low) * share(i as f64 / (count + 1) as f64);
    let gap = |i: usize| (level(i) - level(i - 1)).min(level(i + 1) - level(i));
    let mut levels: Vec<f64> = (1..=count).map(|i| round_to(level(i), gap(i) / 8.0)).collect();
    levels.dedup_by(|next, last| next <= last);
    levels
}

/// About `count` multiples of a round step.
fn even_levels([low, high]: [f64; 2], count: usize) -> Vec<f64> {
    let step = round_step((high - low) / (1.5 * count as f64));
    let multiples =
        (1..=2 * count).map(|i| round_to(((low / step).floor() + i as f64) * step, 1.01 * step));
    let mut levels: Vec<f64> = multiples.filter(|&level| level < high).collect();
    levels.dedup_by(|next, last| next <= last);
    levels
}

/// Whether an extreme value is a spike: hardly any other node comes near it, as many would around a true extremum.
fn is_pole(values: &[f64], extreme: f64) -> bool {
    values.iter().filter(|&&v| v / extreme > 0.5).count() * 200 < values.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_square(f: impl Fn(f64, f64) -> f64) -> Vec<f64> {
        let at = |i: usize| (i as f64 - 99.3) / 50.0;
        (0..200 * 200).map(|i| f(at(i % 200), at(i / 200))).collect()
    }

    #[test]
    fn no_band_swallows_the_picture() {
        let functions: [fn(f64, f64) -> f64; 6] = [
            |x, y| x + 2.0 * y,
            |x, y| 1e9 + x * x + y * y,
            |x, y| 100.0 * (y - x * x).powi(2) + (1.0 - x).powi(2),
            |x, y| 1.0 / (x * x + y * y),
            |x, y| -1.0 / (x * x + y * y),
            |x, y| x.ln() + y * y,
        ];
        for (i, f) in functions.into_iter().enumerate() {
            let values = on_square(f);
            let levels = levels(&values, 16);
            let mut areas = [0usize; 33];
            values
                .iter()
                .filter(|v| !v.is_nan())
                .for_each(|v| areas[levels.partition_point(|l| l < v)] += 1);
            assert!(areas.iter().all(|&area| area * 3 < values.len()), "function {i}: {areas:?}");
        }
    }

    #[test]
    fn a_constant_has_no_levels() {
        assert!(levels(&on_square(|_, _| 3.0), 16).is_empty());
    }
}
