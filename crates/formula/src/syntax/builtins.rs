//! The built-in functions and the names that people know them by.

use std::ops::RangeInclusive;

use super::geometry::Geometry;
use crate::tape::op::Unary;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Unary(Unary),
    /// One over the function, as sec is of cos.
    Reciprocal(Unary),
    Ceil,
    Square,
    Pow,
    Atan2,
    If,
    Min,
    Max,
    Norm,
    Sum,
    Mean,
    Geometry(Geometry),
}

/// Each function with its names. The first is the one that readings use.
const NAMES: &[(Builtin, &[&str])] = &[
    (Builtin::Unary(Unary::Sin), &["sin"]),
    (Builtin::Unary(Unary::Cos), &["cos"]),
    (Builtin::Unary(Unary::Tan), &["tan"]),
    (Builtin::Unary(Unary::Exp), &["exp"]),
    (Builtin::Unary(Unary::Ln), &["ln", "log"]),
    (Builtin::Unary(Unary::Log10), &["log10"]),
    (Builtin::Unary(Unary::Log2), &["log2"]),
    (Builtin::Unary(Unary::Sqrt), &["sqrt"]),
    (Builtin::Unary(Unary::Cbrt), &["cbrt"]),
    (Builtin::Unary(Unary::Abs), &["abs", "fabs"]),
    (Builtin::Unary(Unary::Sign), &["sign", "sgn"]),
    (Builtin::Unary(Unary::Floor), &["floor"]),
    (Builtin::Unary(Unary::Asin), &["asin", "arcsin"]),
    (Builtin::Unary(Unary::Acos), &["acos", "arccos"]),
    (Builtin::Unary(Unary::Atan), &["atan", "arctan"]),
    (Builtin::Unary(Unary::Sinh), &["sinh"]),
    (Builtin::Unary(Unary::Cosh), &["cosh"]),
    (Builtin::Unary(Unary::Tanh), &["tanh"]),
    (Builtin::Unary(Unary::Asinh), &["asinh", "arcsinh", "arsinh"]),
    (Builtin::Unary(Unary::Acosh), &["acosh", "arccosh", "arcosh"]),
    (Builtin::Unary(Unary::Atanh), &["atanh", "arctanh", "artanh"]),
    (Builtin::Reciprocal(Unary::Cos), &["sec"]),
    (Builtin::Reciprocal(Unary::Sin), &["csc", "cosec"]),
    (Builtin::Reciprocal(Unary::Tan), &["cot"]),
    (Builtin::Reciprocal(Unary::Cosh), &["sech"]),
    (Builtin::Reciprocal(Unary::Sinh), &["csch"]),
    (Builtin::Reciprocal(Unary::Tanh), &["coth"]),
    (Builtin::Ceil, &["ceil", "ceiling"]),
    (Builtin::Square, &["square"]),
    (Builtin::Pow, &["pow", "power"]),
    (Builtin::Atan2, &["atan2", "arctan2"]),
    (Builtin::If, &["if", "where"]),
    (Builtin::Min, &["min", "minimum"]),
    (Builtin::Max, &["max", "maximum"]),
    (Builtin::Norm, &["norm", "hypot"]),
    (Builtin::Sum, &["sum"]),
    (Builtin::Mean, &["mean"]),
];

impl Builtin {
    pub fn named(name: &str) -> Option<Builtin> {
        let is_named = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
        NAMES.iter().find(|entry| is_named(entry.1)).map(|entry| entry.0)
    }

    pub fn name(self) -> &'static str {
        if let Builtin::Geometry(f) = self {
            return f.name();
        }
        NAMES.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1[0])
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMES.iter().flat_map(|entry| entry.1).copied()
    }

    /// The function that sin⁻¹ and its kin stand for.
    pub fn inverse(self) -> Option<Builtin> {
        Builtin::named(&format!("arc{}", self.name()))
    }

    /// How many arguments it takes.
    pub fn arity(self) -> RangeInclusive<usize> {
        match self {
            Builtin::Unary(_) | Builtin::Reciprocal(_) | Builtin::Ceil | Builtin::Square => 1..=1,
            Builtin::Sum | Builtin::Mean => 1..=1,
            Builtin::Pow | Builtin::Atan2 => 2..=2,
            Builtin::If => 3..=3,
            Builtin::Min | Builtin::Max | Builtin::Norm => 1..=usize::MAX,
            Builtin::Geometry(f) => f.arity(),
        }
    }
}
