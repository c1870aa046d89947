//! The operations of a tape, and the value of each.
//!
//! NaN means undefined. It arises outside a domain and at a pole, and every operation passes it on,
//! except from the branch that an `If` does not take.

/// The position of an operation on its tape, which also names its result.
pub type Slot = usize;

/// One step of a tape. Operands always come earlier on the tape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Constant(f64),
    Variable(usize),
    Unary(Unary, Slot),
    /// A constant power.
    Power(Exponent, Slot),
    Binary(Binary, Slot, Slot),
    /// Condition (1 or 0), then, otherwise.
    If(Slot, Slot, Slot),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Abs,
    Sign,
    Floor,
    Sqrt,
    Cbrt,
    Exp,
    Ln,
    Log10,
    Log2,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// A power whose exponent varies.
    Power,
    Min,
    Max,
    Atan2,
    // The rest give 1 or 0, and feed only one another and the condition of an `If`.
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

/// The exponent p = numerator / denominator of a constant power.
///
/// The denominator is 1 unless an odd one was typed, as in `x^(2/3)`, which takes the real root.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exponent {
    pub numerator: f64,
    pub denominator: f64,
}

impl Op {
    pub fn operands(self) -> impl DoubleEndedIterator<Item = Slot> {
        let (slots, count) = match self {
            Op::Constant(_) | Op::Variable(_) => ([0; 3], 0),
            Op::Unary(_, a) | Op::Power(_, a) => ([a, 0, 0], 1),
            Op::Binary(_, a, b) => ([a, b, 0], 2),
            Op::If(c, a, b) => ([c, a, b], 3),
        };
        slots.into_iter().take(count)
    }

    /// The same operation on other slots.
    pub fn renumbered(self, new: impl Fn(Slot) -> Slot) -> Op {
        match self {
            Op::Constant(_) | Op::Variable(_) => self,
            Op::Unary(f, a) => Op::Unary(f, new(a)),
            Op::Power(p, a) => Op::Power(p, new(a)),
            Op::Binary(f, a, b) => Op::Binary(f, new(a), new(b)),
            Op::If(c, a, b) => Op::If(new(c), new(a), new(b)),
        }
    }

    /// The result at the point `x`, given the results `v` of earlier slots.
    #[inline]
    pub fn value(self, x: &[f64], v: &[f64]) -> f64 {
        match self {
            Op::Constant(c) => c,
            Op::Variable(i) => x[i],
            Op::Unary(f, a) => f.value(v[a]),
            Op::Power(p, a) => p.raise(v[a]),
            Op::Binary(f, a, b) => f.value(v[a], v[b]),
            Op::If(c, a, b) => choose(v[c], v[a], v[b]),
        }
    }
}

pub(crate) fn choose(condition: f64, then: f64, otherwise: f64) -> f64 {
    match condition {
        0.0 => otherwise,
        1.0 => then,
        _ => f64::NAN,
    }
}

impl Unary {
    pub fn value(self, a: f64) -> f64 {
        match self {
            Unary::Negate => -a,
            Unary::Abs => a.abs(),
            Unary::Sign if a == 0.0 => 0.0,
            Unary::Sign => a.signum(),
            Unary::Floor => a.floor(),
            Unary::Sqrt => a.sqrt(),
            Unary::Cbrt => libm::cbrt(a),
            Unary::Exp => libm::exp(a),
            Unary::Ln | Unary::Log10 | Unary::Log2 if a <= 0.0 => f64::NAN,
            Unary::Ln => libm::log(a),
            Unary::Log10 => libm::log10(a),
            Unary::Log2 => libm::log2(a),
            Unary::Sin => libm::sin(a),
            Unary::Cos => libm::cos(a),
            Unary::Tan => libm::tan(a),
            Unary::Asin => libm::asin(a),
            Unary::Acos => libm::acos(a),
            Unary::Atan => libm::atan(a),
            Unary::Sinh => libm::sinh(a),
            Unary::Cosh => libm::cosh(a),
            Unary::Tanh => libm::tanh(a),
            Unary::Asinh => libm::asinh(a),
            Unary::Acosh if a < 1.0 => f64::NAN,
            Unary::Acosh => libm::acosh(a),
            Unary::Atanh if a.abs() >= 1.0 => f64::NAN,
            Unary::Atanh => libm::atanh(a),
        }
    }
}

impl Binary {
    pub fn compares(self) -> bool {
        matches!(self, Binary::Less | Binary::LessOrEqual | Binary::Equal | Binary::NotEqual)
    }

    #[inline]
    pub fn value(self, a: f64, b: f64) -> f64 {
        match self {
            Binary::Add => a + b,
            Binary::Subtract => a - b,
            Binary::Multiply => a * b,
            Binary::Divide if b == 0.0 => f64::NAN,
            Binary::Divide => a / b,
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Binary::Power => power(a, b),
            Binary::Min => a.min(b),
            Binary::Max => a.max(b),
            Binary::Atan2 if a == 0.0 && b == 0.0 => f64::NAN,
            // Adding 0 turns −0 into 0, so that the angle of (−1, 0) is π however the 0 arose.
            Binary::Atan2 => libm::atan2(a + 0.0, b),
            Binary::Less => f64::from(a < b),
            Binary::LessOrEqual => f64::from(a <= b),
            Binary::Equal => f64::from(a == b),
            Binary::NotEqual => f64::from(a != b),
            Binary::And => a.min(b),
            Binary::Or => a.max(b),
        }
    }
}

impl Exponent {
    pub const SQUARE: Exponent = Exponent::new(2.0);

    pub const fn new(p: f64) -> Self {
        Self { numerator: p, denominator: 1.0 }
    }

    pub fn value(self) -> f64 {
        self.numerator / self.denominator
    }

    /// Whether (−a)ᵖ = aᵖ.
    pub fn is_even(self) -> bool {
        self.numerator % 2.0 == 0.0
    }

    /// Whether the power has a value for negative bases.
    pub fn takes_negatives(self) -> bool {
        self.numerator.fract() == 0.0
    }

    /// The exponent, if it is one of 0, 1, 2, …
    pub fn natural(self) -> Option<u32> {
        let p = self.value();
        (f64::from(p as u32) == p).then_some(p as u32)
    }

    /// The exponent p − 1.
    pub fn lowered(self) -> Self {
        Self { numerator: self.numerator - self.denominator, ..self }
    }

    #[inline]
    pub fn raise(self, a: f64) -> f64 {
        if self.denominator == 1.0 {
            return power(a, self.numerator);
        }
        let size = if self.denominator == 3.0 {
            // Exact for perfect cubes, which 1/3 as a rounded exponent is not.
            power(libm::cbrt(a.abs()), self.numerator)
        } else {
            power(a.abs(), self.value())
        };
        if self.is_even() { size } else { size.copysign(a) }
    }
}

#[inline]
fn power(a: f64, p: f64) -> f64 {
    match p {
        1.0 => a,
        2.0 => a * a,
        3.0 => a * a * a,
        4.0 => (a * a) * (a * a),
        5.0 => (a * a) * (a * a) * a,
        6.0 => (a * a * a) * (a * a * a),
        _ if a.is_nan() || p.is_nan() || (a == 0.0 && p < 0.0) => f64::NAN,
        _ => libm::pow(a, p),
    }
}
