//! Round numbers along an axis.

use switchback_solver::notation::significant;

/// `value` to the largest power of ten that is at most `grain`, as the double that prints shortest.
pub fn round_to(value: f64, grain: f64) -> f64 {
    let exponent = libm::log10(grain).floor();
    let digits = (value / libm::exp10(exponent)).round();
    format!("{digits}e{exponent}").parse::<f64>().unwrap_or(value) + 0.0
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `least`.
pub(crate) fn round_step(least: f64) -> f64 {
    let power = libm::exp10(libm::log10(least).floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|m| m * power)
        .find(|&step| step >= least)
        .unwrap_or(10.0 * power)
}

/// At most about `most` round values in a range, with labels that tell them apart.
pub(crate) fn ticks([low, high]: [f64; 2], most: f64) -> Vec<(f64, String)> {
    let step = round_step((high - low) / most.max(2.0));
    let first = (low / step).ceil();
    let digits = (libm::log10(low.abs().max(high.abs()) / step).ceil() as usize).clamp(1, 14) + 2;
    let values = (0..=most as usize + 2).map(|i| round_to((first + i as f64) * step, step * 1.01));
    values.filter(|&value| value <= high).map(|value| (value, significant(value, digits))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(range: [f64; 2]) -> Vec<String> {
        ticks(range, 5.0).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels([-0.31, 0.62]), ["−0.2", "0", "0.2", "0.4", "0.6"]);
    }

    #[test]
    fn ticks_stay_distinct_at_a_deep_zoom() {
        assert_eq!(
            labels([0.999_999_985, 1.000_000_025]),
            ["0.99999999", "1", "1.00000001", "1.00000002"]
        );
    }
}
