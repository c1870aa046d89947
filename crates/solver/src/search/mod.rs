//! Step rules: how far to go along a direction.
//!
//! A method lists [`OPTIONS`] in its entry, builds a [`Rule`] from them once, and at each step hands
//! it a [`Line`]. The rule sees only φ(α) and answers with a [`Found`]: the length, every trial, and
//! a sentence that says why.

mod backtrack;
mod exact;
pub(crate) mod kernel;
mod line;
pub(crate) mod specs;
#[cfg(test)]
mod tests;
mod unchecked;
mod wolfe;

pub(crate) use line::{Found, Line, effect};
pub(crate) use specs::OPTIONS;

use crate::notation::number;
use crate::options::{Options, Value};
use crate::{Curvature, Reason, Stop, Vector};
use backtrack::{Armijo, Secant};
pub(crate) use exact::Exact;
use line::Scout;
use unchecked::{Constant, Manual};
use wolfe::Window;

pub(crate) const SIGMA: f64 = 1e-4;
const LOOSE_CURVATURE: f64 = 0.9;
const TIGHT_CURVATURE: f64 = 0.1;

/// A run has stalled after this many searches in a row that move x only in its last digits.
const MOST_IDLE: usize = 30;

pub(crate) struct Rule {
    kind: Kind,
    /// The first trial, or the length itself.
    alpha: f64,
    /// How many searches have gone before.
    k: usize,
    idle: usize,
    escape: Option<Stop>,
}

enum Kind {
    Exact(Exact),
    Limited(Exact),
    Armijo(Armijo),
    Window(Window),
    Constant(Constant),
    Diminishing,
    Decrease { shrink: f64 },
    Secant(Secant),
    Manual(Manual),
}

impl Rule {
    /// The rule that `step` names. It reads only the options of that rule.
    pub fn new(options: &Options) -> Result<Rule, Stop> {
        Rule::read(options, LOOSE_CURVATURE)
    }

    /// As [`Rule::new`], for a method that lists [`specs::TIGHT_CURVATURE`].
    pub fn tight(options: &Options) -> Result<Rule, Stop> {
        Rule::read(options, TIGHT_CURVATURE)
    }

    /// Halving from α = 1 with σ = 1e-4, for a method that offers no choice.
    pub fn armijo() -> Rule {
        Rule::of(Kind::Armijo(Armijo::plain(SIGMA, 0.5)), 1.0)
    }

    /// Halving from this α, with this σ.
    pub fn halving(sigma: f64, alpha: f64) -> Rule {
        Rule::of(Kind::Armijo(Armijo::plain(sigma, 0.5)), alpha)
    }

    /// The first minimum along the ray, for a method that offers no choice.
    pub fn exact() -> Rule {
        Rule::of(Kind::Exact(Exact::default()), 1.0)
    }

    fn of(kind: Kind, alpha: f64) -> Rule {
        Rule { kind, alpha, k: 0, idle: 0, escape: None }
    }

    fn read(options: &Options, curvature: f64) -> Result<Rule, Stop> {
        let sigma = |usual| options.try_number("sigma").unwrap_or(usual);
        let c = |usual| options.try_number("curvature").unwrap_or(usual);
        let shrink = || options.number("shrink");
        let kind = match options.word("step") {
            "exact" => Kind::Exact(Exact::new(options)),
            "limited" => Kind::Limited(Exact::new(options)),
            "wolfe" => Kind::Window(Window::new(sigma(SIGMA), Curvature::Wolfe(c(curvature)))?),
            "strong-wolfe" => Kind::Window(Window {
                interpolate: options.flag("interpolate"),
                ..Window::new(sigma(SIGMA), Curvature::StrongWolfe(c(curvature)))?
            }),
            "goldstein" => {
                let sigma = sigma(0.25);
                Kind::Window(Window::new(sigma, Curvature::Goldstein(c(1.0 - sigma)))?)
            }
            "constant" => Kind::Constant(Constant::new(options.flag("overshoot").then(shrink))),
            "diminishing" => Kind::Diminishing,
            "decrease" => Kind::Decrease { shrink: shrink() },
            "barzilai-borwein" => Kind::Secant(Secant::new(
                Armijo::plain(sigma(SIGMA), shrink()),
                options.word("form") == "short",
                options.number("window") as usize,
            )),
            "manual" => {
                let lengths = match options.given("lengths") {
                    Some(Value::List(lengths)) => lengths.clone(),
                    _ => Vec::new(),
                };
                let window = Window::new(sigma(SIGMA), Curvature::Wolfe(c(curvature)))?;
                Kind::Manual(Manual::new(lengths, window))
            }
            _ => Kind::Armijo(Armijo {
                interpolate: options.flag("interpolate"),
                expand: options.flag("expand"),
                ..Armijo::plain(sigma(SIGMA), shrink())
            }),
        };
        Ok(Rule::of(kind, options.try_number("alpha").unwrap_or(1.0)))
    }

    /// Chooses α. A ray with no minimum yields one step far down it, and then [`Rule::escape`].
    pub fn search(&mut self, line: Line) -> Result<Found, Stop> {
        self.escape()?;
        let scout = Scout::new(line);
        scout.check(self.searches())?;
        if self.idle >= MOST_IDLE {
            return Err(Reason::Stalled.because(format!(
                "The last {MOST_IDLE} steps changed only the last digits of $x$, although the \
                 slope along the direction is {}. This happens at a kink, or when `tol` asks for \
                 more than the arithmetic can give.",
                number(scout.start().slope)
            )));
        }
        let alpha = self.alpha;
        let found = match &mut self.kind {
            Kind::Exact(exact) => exact.search(&scout, alpha),
            Kind::Limited(exact) => exact.limited(&scout, alpha),
            Kind::Armijo(armijo) => armijo.search(&scout, alpha),
            Kind::Window(window) => window.search(&scout, alpha),
            Kind::Constant(constant) => Ok(constant.step(&scout, alpha)),
            Kind::Diminishing => Ok(unchecked::diminishing(&scout, alpha, self.k)),
            Kind::Decrease { shrink } => backtrack::any_decrease(&scout, alpha, *shrink),
            Kind::Secant(secant) => secant.search(&scout, alpha),
            Kind::Manual(manual) => manual.step(&scout),
        }?;
        self.k += 1;
        let idle = self.searches() && found.alpha < 1e3 * scout.resolution();
        self.idle = if idle { self.idle + 1 } else { 0 };
        self.escape = found.escape.clone();
        Ok(found)
    }

    /// The end of the run, if the last search found no minimum on its ray. Ask before testing for
    /// convergence, since a function may flatten out far away.
    pub fn escape(&self) -> Result<(), Stop> {
        self.escape.clone().map_or(Ok(()), Err)
    }

    /// Tells the rule the last step s and the change y in the gradient, for Barzilai–Borwein lengths.
    pub fn observe(&mut self, s: &Vector, y: &Vector) {
        if let Kind::Secant(secant) = &mut self.kind {
            secant.observe(s, y);
        }
    }

    /// Whether the rule tests its lengths, and so needs a downhill direction.
    pub fn searches(&self) -> bool {
        !matches!(self.kind, Kind::Constant(_) | Kind::Diminishing | Kind::Manual(_))
    }
}
