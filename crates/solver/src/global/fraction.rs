//! Exact fractions, and the way back to them from the floats that typed decimals became.

use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedMul};

pub(crate) type Fraction = Ratio<i128>;

pub(crate) const ZERO: Fraction = Ratio::new_raw(0, 1);
pub(crate) const ONE: Fraction = Ratio::new_raw(1, 1);

/// The fraction with a denominator up to a million that the float stands for, by continued fractions.
pub(crate) fn recognise(value: f64) -> Option<Fraction> {
    let (mut rest, mut before, mut last) = (value, [0.0, 1.0], [1.0, 0.0]);
    for _ in 0..40 {
        let whole = rest.floor();
        let [p, q] = [0, 1].map(|i| whole * last[i] + before[i]);
        (q <= 1e6 && p.abs() < 9e15).then_some(())?;
        if (p / q - value).abs() <= 1e-14 * value.abs() {
            return Some(Ratio::new(p as i128, q as i128));
        }
        (rest, before, last) = (1.0 / (rest - whole), last, [p, q]);
    }
    None
}

pub(crate) fn float(fraction: Fraction) -> f64 {
    *fraction.numer() as f64 / *fraction.denom() as f64
}

/// a + b·c; none if the numbers outgrow 30 digits, which leaves room to negate and round them.
pub(crate) fn plus_times(a: Fraction, b: Fraction, c: Fraction) -> Option<Fraction> {
    let is_short = |n: &i128| n.unsigned_abs() < 10u128.pow(30);
    a.checked_add(&b.checked_mul(&c)?).filter(|sum| is_short(sum.numer()) && is_short(sum.denom()))
}

pub(crate) fn times(a: Fraction, b: Fraction) -> Option<Fraction> {
    plus_times(ZERO, a, b)
}

/// The least whole multiple of the list whose entries are all whole.
pub(crate) fn cleared(entries: &[Fraction]) -> Option<Vec<Fraction>> {
    let grow = |factor, &entry| times(factor, Ratio::from_integer(*times(factor, entry)?.denom()));
    let factor = entries.iter().try_fold(ONE, grow)?;
    entries.iter().map(|&entry| times(factor, entry)).collect()
}

/// `−3/4`
pub(crate) fn written(fraction: Fraction) -> String {
    fraction.to_string().replace('-', "−")
}
