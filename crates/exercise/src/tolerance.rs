//! When a typed number is the number that was wanted.
//!
//! An exact form such as `1/3` must be exact. A decimal must be right to three significant digits,
//! and that is a bound on its error, so whatever is nearer than an accepted decimal is accepted too.

use crate::Mark;
use crate::entries::Entry;

/// What is left of an exact answer after floating-point arithmetic.
const NOISE: f64 = 1e-10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance {
    pub digits: usize,
    /// An error that is always allowed, since the wanted value is itself computed.
    pub floor: f64,
    /// An error that is never allowed, however many digits agree.
    pub cap: f64,
}

impl Tolerance {
    pub const USUAL: Tolerance = Tolerance { digits: 3, floor: 0.0, cap: f64::INFINITY };

    /// Half a unit in the last digit that is asked for.
    pub fn allowance(self, value: f64) -> f64 {
        let place = libm::floor(libm::log10(value.abs())) + 1.0 - self.digits as f64;
        (0.5 * libm::exp10(place)).min(self.cap).max(self.floor) * (1.0 + 1e-9)
    }

    /// The worst mark among the entries.
    pub fn mark(self, typed: &[Entry], values: &[f64], wanted: &[f64]) -> Mark {
        let size = wanted.iter().filter(|v| v.is_finite()).fold(0.0, |size, v| v.abs().max(size));
        let mark = |i: usize| self.mark_one(&typed[i].text, values[i], wanted[i], size);
        let marks: Vec<Mark> = (0..wanted.len()).map(mark).collect();
        [Mark::Wrong, Mark::Close]
            .into_iter()
            .find(|mark| marks.contains(mark))
            .unwrap_or(Mark::Right)
    }

    fn mark_one(self, text: &str, value: f64, wanted: f64, size: f64) -> Mark {
        let error = (value - wanted).abs();
        let is_zero = value * wanted == 0.0 && error < 1e-14 * size.max(10.0);
        if value == wanted || is_zero {
            return Mark::Right;
        } else if !error.is_finite() {
            return Mark::Wrong;
        }
        let literal = Literal::read(text);
        let mut allowed = (NOISE * wanted.abs()).max(self.floor);
        if literal.is_some() || text.contains('.') {
            // 4000 is not 3999, although it is to three digits.
            let is_whole = (wanted - wanted.round()).abs() <= NOISE * wanted.abs();
            let cap = if is_whole { 0.499 } else { f64::INFINITY };
            allowed = allowed.max(self.allowance(value.abs().min(wanted.abs())).min(cap));
        }
        match literal {
            _ if error <= allowed => Mark::Right,
            Some(literal) if literal.could_stand_for(value, wanted, self.cap) => Mark::Close,
            _ => Mark::Wrong,
        }
    }

    /// Whether numbers that were worked out from an answer agree with those wanted.
    pub fn agree(self, values: &[f64], wanted: &[f64]) -> bool {
        let near = |(a, b): (&f64, &f64)| {
            a == b || b.is_finite() && (a - b).abs() <= self.allowance(*b).max(1e-13)
        };
        values.iter().zip(wanted).all(near)
    }

    pub fn ask_for_more(self) -> String {
        let how_many = match self.cap.is_finite() {
            true => "more digits".to_owned(),
            false => format!("at least {} significant digits, correctly rounded", self.digits),
        };
        format!("That agrees as far as it goes. Give {how_many}, or an exact form such as `1/3`.")
    }
}

/// A number written out in digits.
#[derive(Clone, Copy)]
pub(crate) struct Literal {
    pub significant: usize,
    /// The value of its last place.
    pub unit: f64,
}

impl Literal {
    pub fn read(text: &str) -> Option<Literal> {
        let text = text.trim_start_matches(['-', '+', ' ']).trim_end();
        text.parse::<f64>().ok()?;
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let decimals = digits.split_once('.').map_or(0, |(_, after)| after.len());
        Some(Literal {
            significant: digits.replace('.', "").trim_start_matches('0').len(),
            unit: libm::exp10(exponent.parse::<f64>().ok()? - decimals as f64),
        })
    }

    /// Whether it is `wanted` rounded, or from three digits on cut short. One digit may
    /// agree by chance, so it counts only in a decimal that is near.
    fn could_stand_for(self, value: f64, wanted: f64, cap: f64) -> bool {
        let error = (value - wanted).abs() / self.unit;
        let is_cut = self.significant >= 3 && value.abs() < wanted.abs() && error < 1.0 - 1e-6;
        let is_telling = match self.significant {
            0 => self.unit <= 0.01,
            1 => self.unit < 1.0 && (value - wanted).abs() <= 0.05 * wanted.abs(),
            _ => true,
        };
        is_telling && error <= 0.5 + 1e-9 || is_cut && self.unit <= cap
    }
}
