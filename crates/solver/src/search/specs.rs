//! The options of the step rules.

use crate::options::{Fallback, Range, Spec};

/// Every rule with its options. To change the default or offer fewer rules, list a changed
/// [`STEP`] before this group.
pub(crate) const OPTIONS: &[Spec] = &[
    STEP,
    ALPHA,
    SHRINK,
    SIGMA,
    CURVATURE,
    SEARCH,
    INTERPOLATE,
    EXPAND,
    OVERSHOOT,
    FORM,
    WINDOW,
    LENGTHS,
];

const RULES: &[&str] = &[
    "armijo",
    "exact",
    "limited",
    "wolfe",
    "strong-wolfe",
    "goldstein",
    "constant",
    "diminishing",
    "decrease",
    "barzilai-borwein",
    "manual",
];

/// The rules that choose their own lengths.
const AUTOMATIC: &[&str] = RULES.split_at(RULES.len() - 1).0;

pub(crate) const STEP: Spec =
    Spec::choice("step", "Step rule", RULES, "How the length $α$ along the direction is chosen.");

/// [`STEP`] with another default.
pub(crate) const fn step(rule: &'static str) -> Spec {
    STEP.by_default(Fallback::Word(rule))
}

pub(crate) const ALPHA: Spec = Spec::number(
    "alpha",
    "Length $α$",
    Range::POSITIVE,
    1.0,
    "The first length that a search tries, the limit under `limited`, or the length itself under \
     `constant`.",
)
.when("step", AUTOMATIC);

pub(crate) const SHRINK: Spec = Spec::number(
    "shrink",
    "Shrink by",
    Range::FRACTION,
    0.5,
    "The factor that shortens a rejected length. Under `constant` it acts only with `overshoot`.",
)
.when("step", &["armijo", "decrease", "barzilai-borwein", "constant"]);

pub(crate) const SIGMA: Spec = Spec::new(
    "sigma",
    "Decrease $σ$",
    Fallback::Derived("1e−4; 0.25 under `goldstein`"),
    "The share of the decrease predicted by the slope that a step must deliver.",
)
.or_number(Range::FRACTION)
.when("step", &["armijo", "wolfe", "strong-wolfe", "goldstein", "barzilai-borwein", "manual"]);

pub(crate) const CURVATURE: Spec = Spec::new(
    "curvature",
    "Curvature $c$",
    Fallback::Derived("0.9; $1 − σ$ under `goldstein`"),
    "The share of the first slope that may be left at the end of a step. A smaller one makes the \
     search more accurate.",
)
.or_number(Range::FRACTION)
.when("step", &["wolfe", "strong-wolfe", "goldstein", "manual"]);

/// Goes with [`super::Rule::tight`].
pub(crate) const TIGHT_CURVATURE: Spec =
    CURVATURE.by_default(Fallback::Derived("0.1; $1 − σ$ under `goldstein`"));

const KERNELS: &[&str] = &[
    "cubic",
    "bisection",
    "parabolic",
    "golden-section",
    "fibonacci",
    "dichotomous",
    "grid",
    "davies-swann-campey",
];

pub(crate) const SEARCH: Spec = Spec::choice(
    "search",
    "Search by",
    KERNELS,
    "The one-variable method that closes in on the minimum along the line.",
)
.when("step", &["exact", "limited"]);

/// [`SEARCH`] for a method that has no slopes.
pub(crate) const SEARCH_BY_VALUES: Spec =
    Spec::choice(SEARCH.name, SEARCH.label, KERNELS.split_at(2).1, SEARCH.help);

pub(crate) const INTERPOLATE: Spec = Spec::flag(
    "interpolate",
    "Interpolate",
    "Place trials at the minimum of a fitted parabola (`armijo`) or cubic (`strong-wolfe`).",
)
.when("step", &["armijo", "strong-wolfe"]);

pub(crate) const EXPAND: Spec = Spec::flag(
    "expand",
    "Expand",
    "If the first trial passes, lengthen it for as long as it still does.",
)
.when("step", &["armijo"]);

const OVERSHOOT: Spec = Spec::flag(
    "overshoot",
    "Watch overshoot",
    "Shorten all later steps by `shrink` whenever one ends going uphill.",
)
.when("step", &["constant"]);

const FORM: Spec = Spec::choice(
    "form",
    "Secant form",
    &["long", "short"],
    "The length $s^Ts/s^Ty$, or the shorter $s^Ty/y^Ty$.",
)
.when("step", &["barzilai-borwein"]);

const WINDOW: Spec = Spec::number(
    "window",
    "Window",
    Range::whole(0, 1000),
    10.0,
    "A step must improve on the largest of this many recent values of $f$; 0 checks nothing.",
)
.when("step", &["barzilai-borwein"]);

pub(crate) const LENGTHS: Spec = Spec::new(
    "lengths",
    "Lengths",
    Fallback::Derived("none yet"),
    "The lengths chosen so far, in order. Picking one on the line-search plot adds it here.",
)
.or_list()
.when("step", &["manual"]);
