//! Interval arithmetic, rounded outwards: a result holds every value that the operation can take.
//!
//! Sums, products, quotients and square roots are rigorous. The other functions rely on `libm` being
//! right to four units in the last place.

mod directed;
mod functions;

use std::ops::{Add, Div, Mul, Neg, Sub};

pub(crate) use functions::{binary, power, unary, x_ln_x};

/// The real numbers from `low` to `high`. An infinite end means that there is no bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

/// What is proved of a function over a box. A flag that is false only means "not proved".
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Enclosure {
    /// Holds the values where the function is defined. None if it is defined nowhere in the box.
    pub range: Option<Interval>,
    /// Defined on all of the box.
    pub total: bool,
    /// Total, with no jump or branch cut in the box.
    pub continuous: bool,
}

impl Enclosure {
    pub(crate) const NOWHERE: Enclosure =
        Enclosure { range: None, total: false, continuous: false };

    pub(crate) fn unbroken(range: Interval) -> Enclosure {
        Enclosure { range: Some(range), total: true, continuous: true }
    }

    pub(crate) fn total_if(self, total: bool) -> Enclosure {
        Enclosure { total: self.total && total, ..self.continuous_if(total) }
    }

    pub(crate) fn continuous_if(self, continuous: bool) -> Enclosure {
        Enclosure { continuous: self.continuous && continuous, ..self }
    }

    /// With the gaps and jumps of an operand.
    pub(crate) fn after(self, operand: Enclosure) -> Enclosure {
        self.total_if(operand.total).continuous_if(operand.continuous)
    }
}

impl Interval {
    pub const ALL: Interval = Interval::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const ZERO: Interval = Interval::point(0.0);
    pub const ONE: Interval = Interval::point(1.0);

    pub const fn new(low: f64, high: f64) -> Interval {
        Interval { low, high }
    }

    pub const fn point(x: f64) -> Interval {
        Interval { low: x, high: x }
    }

    /// The number that a constant stands for: 0.1 and π are not floats, but 3 and 0.25 are.
    pub fn constant(c: f64) -> Interval {
        let is_short = c.to_bits().trailing_zeros() >= 16 || (c.abs() < 1e15 && c.fract() == 0.0);
        if is_short && c.is_finite() { Interval::point(c) } else { directed::near(c, 2.0) }
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    /// The midpoint; of an unbounded interval, the point nearest to 0.
    pub fn middle(self) -> f64 {
        let middle = 0.5 * self.low + 0.5 * self.high;
        (if middle.is_finite() { middle } else { 0.0 }).max(self.low).min(self.high)
    }

    /// The greatest absolute value.
    pub fn magnitude(self) -> f64 {
        self.high.max(-self.low)
    }

    pub fn contains(self, x: f64) -> bool {
        self.low <= x && x <= self.high
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn intersection(self, other: Interval) -> Option<Interval> {
        let common = Interval::new(self.low.max(other.low), self.high.min(other.high));
        (common.low <= common.high).then_some(common)
    }

    pub fn abs(self) -> Interval {
        Interval::new(self.low.max(-self.high).max(0.0), self.magnitude())
    }

    /// Tighter than the product with itself: [−1, 2]² is [0, 4].
    pub fn squared(self) -> Interval {
        self.abs() * self.abs()
    }
}

impl From<[f64; 2]> for Interval {
    fn from([low, high]: [f64; 2]) -> Interval {
        Interval { low, high }
    }
}

impl Neg for Interval {
    type Output = Interval;

    fn neg(self) -> Interval {
        Interval::new(-self.high, -self.low)
    }
}

impl Add for Interval {
    type Output = Interval;

    #[inline]
    fn add(self, b: Interval) -> Interval {
        Interval::new(directed::sum(self.low, b.low).low, directed::sum(self.high, b.high).high)
    }
}

impl Sub for Interval {
    type Output = Interval;

    #[inline]
    fn sub(self, b: Interval) -> Interval {
        self + -b
    }
}

impl Mul for Interval {
    type Output = Interval;

    fn mul(self, b: Interval) -> Interval {
        let span = |p: [f64; 2], q: [f64; 2]| {
            Interval::new(directed::product(p[0], p[1]).low, directed::product(q[0], q[1]).high)
        };
        // The signs say which corners give the ends, unless both factors change sign.
        let (a, b) = if self.low >= 0.0 || self.high <= 0.0 { (self, b) } else { (b, self) };
        let (a, b) = if a.high <= 0.0 { (-a, -b) } else { (a, b) };
        if a.low < 0.0 {
            return span([a.low, b.high], [a.low, b.low])
                .hull(span([a.high, b.low], [a.high, b.high]));
        }
        let for_low = if b.low >= 0.0 { a.low } else { a.high };
        span([for_low, b.low], [if b.high >= 0.0 { a.high } else { a.low }, b.high])
    }
}

impl Div for Interval {
    type Output = Interval;

    /// The quotients by the divisors other than 0.
    fn div(self, b: Interval) -> Interval {
        let (a, b) = if b.high <= 0.0 { (-self, -b) } else { (self, b) };
        if b.low < 0.0 || b.high == 0.0 {
            return if a == Interval::ZERO { a } else { Interval::ALL };
        }
        let (small, large) = (b.low.abs(), b.high);
        Interval::new(
            directed::quotient(a.low, if a.low >= 0.0 { large } else { small }).low,
            directed::quotient(a.high, if a.high >= 0.0 { small } else { large }).high,
        )
    }
}
