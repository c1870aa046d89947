//! Tests on many grid values at once, two to an instruction. The compiler does not vectorise these well by itself.

use wide::f64x2;

/// A slice as pairs, with an odd last value paired with itself.
fn pairs(values: &[f64]) -> impl Iterator<Item = f64x2> {
    let (pairs, rest) = values.as_chunks();
    pairs.iter().map(|&pair| f64x2::from(pair)).chain(rest.iter().map(|&last| f64x2::splat(last)))
}

pub(crate) fn any_nan(values: &[f64]) -> bool {
    pairs(values).fold(f64x2::ZERO, |any, v| any | v.is_nan()).any()
}

/// Whether every value is above `low` and at most `high`.
pub(crate) fn all_between<const N: usize>(values: &[f64; N], low: f64, high: f64) -> bool {
    let (low, high) = (f64x2::splat(low), f64x2::splat(high));
    pairs(values).fold(!f64x2::ZERO, |all, v| all & low.simd_lt(v) & v.simd_le(high)).all()
}

/// The least and greatest finite values.
pub(crate) fn extremes(values: &[f64]) -> [f64; 2] {
    let infinity = f64x2::splat(f64::INFINITY);
    let [least, most] = pairs(values).fold([infinity, -infinity], |[least, most], v| {
        let is_finite = v.abs().simd_lt(infinity);
        [
            least.fast_min(is_finite.select(v, infinity)),
            most.fast_max(is_finite.select(v, -infinity)),
        ]
    });
    let ([a, b], [c, d]) = (least.to_array(), most.to_array());
    [a.min(b), c.max(d)]
}

/// Whether any value is a peak or a trough between its two neighbours. Of two equal values, the first one is.
pub(crate) fn any_turn<const N: usize>([before, values, after]: [&[f64; N]; 3]) -> bool {
    let turns = |i: usize| {
        let [before, v, after] =
            [before, values, after].map(|run| f64x2::from([run[i], run[(i + 1).min(N - 1)]]));
        (before.simd_gt(v) & after.simd_ge(v)) | (before.simd_lt(v) & after.simd_le(v))
    };
    (0..N.div_ceil(2)).fold(f64x2::ZERO, |any, pair| any | turns(2 * pair)).any()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_odd_one_out_is_found_in_any_place() {
        let ramp = |by: f64| [0.0, 1.0, 2.0, 3.0, 4.0].map(|v| v + by);
        assert!(!any_nan(&ramp(0.0)) && all_between(&ramp(0.0), -1.0, 4.0));
        assert!(!any_turn([&ramp(-1.0), &ramp(0.0), &ramp(1.0)]));
        for place in 0..5 {
            let with = |odd: f64| {
                std::array::from_fn::<_, 5, _>(|i| if i == place { odd } else { i as f64 })
            };
            assert!(any_nan(&with(f64::NAN)));
            assert!([-1.0, 4.5, f64::NAN].iter().all(|&odd| !all_between(&with(odd), -1.0, 4.0)));
            assert!([-9.0, 9.0].iter().all(|&odd| any_turn([&ramp(-1.0), &with(odd), &ramp(1.0)])));
            assert_eq!([extremes(&with(-9.0))[0], extremes(&with(9.0))[1]], [-9.0, 9.0]);
            for odd in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
                assert!(extremes(&with(odd)).iter().all(|end| (0.0..=4.0).contains(end)));
            }
        }
    }
}
