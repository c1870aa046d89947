//! The ways in which dual ascent moves its prices.

use crate::linalg::{from_rows, null_space, solve_definite};
use crate::method::Oracle;
use crate::methods::dual::blocks::Blocks;
use crate::methods::dual::market::{Market, Reply};
use crate::methods::lagrangian::curvature::shifted;
use crate::methods::lagrangian::kkt::{gather, scatter};
use crate::methods::nonsmooth::cuts::{Cut, Model, lost};
use crate::methods::nonsmooth::frame::at_most;
use crate::methods::nonsmooth::lengths::Polyak;
use crate::notation::{count, number, point};
use crate::optimality::gauge::axis;
use crate::options::Options;
use crate::{Reason, Sense, Stop, Vector};

const MOST_CUTS: usize = 60;
const MOST_HALVINGS: i32 = 50;
/// Cutting planes look for the prices within this size at first, and farther if they press on it.
const FIRST_LIMIT: f64 = 10.0;

enum Kind {
    Gradient,
    Newton,
    Subgradient(Option<Polyak>),
    Incremental,
    /// Cuts of −q. A bundle method has a centre: its prices, and q there.
    Cuts {
        model: Model,
        centre: Option<(Vector, f64)>,
        limit: f64,
    },
}

pub(super) struct Update {
    kind: Kind,
    alpha: Option<f64>,
    sigma: f64,
    k: f64,
    /// How many steps in a row have left the prices where they were.
    idle: usize,
    /// The weighted mean of the replies, and their total weight.
    mean: Option<(Vector, f64)>,
}

pub(super) struct Moved {
    /// The reply to the new prices.
    pub reply: Reply,
    pub alpha: Option<f64>,
    /// A sentence.
    pub how: String,
    /// The replies so far, mixed so as to approach a solution.
    pub mixture: Option<Vector>,
}

/// The market as one step sees it.
struct Asker<'a> {
    oracle: &'a Oracle,
    market: &'a Market,
    here: &'a Reply,
}

impl Asker<'_> {
    /// The reply at [w + αd]⁺ and that α, halved until q is finite and the reply passes the test.
    fn along(
        &self,
        d: &Vector,
        first: f64,
        passes: impl Fn(&Reply) -> bool,
    ) -> Result<(Reply, f64), Stop> {
        let mut lengths = (0..MOST_HALVINGS).map(|halvings| libm::ldexp(first, -halvings));
        let found = lengths.find_map(|alpha| {
            let w = self.market.clipped(&(&self.here.w + alpha * d));
            let reply = self.market.reply(self.oracle, &w, &self.here.x).ok();
            reply.filter(&passes).map(|reply| (reply, alpha))
        });
        found.ok_or_else(|| {
            Reason::Stalled.because(format!(
                "No move of the prices from {} raises $q$, although the constraints stand at {}. \
                 Either $q$ has a kink there, where `update=bundle` does better, or it drops to \
                 $−∞$, which bounds on the variables prevent.",
                point(&self.here.w),
                point(&self.here.r)
            ))
        })
    }

    /// Armijo's test on q. Where its values have too few digits, its slopes stand in for them.
    fn rises(&self, next: &Reply, sigma: f64) -> bool {
        let change = &next.w - &self.here.w;
        let predicted = self.here.r.dot(&change);
        let rise = match predicted < 1e-11 * self.here.q.abs() {
            true => 0.5 * (predicted + next.r.dot(&change)),
            false => next.q - self.here.q,
        };
        predicted > 0.0 && rise >= sigma * predicted
    }

    /// Solves (RH⁻¹Rᵀ)Δw = r in the directions that X leaves free, holding each μ = 0 that has slack.
    fn newton(&self) -> Option<Vector> {
        let (market, Reply { w, x, r, held, .. }) = (self.market, self.here);
        let normal = |i: usize| market.problem.constraints[i].function.gradient(x.as_slice()).1;
        let holds = |(&i, &weight): (&usize, &f64)| {
            (weight != 0.0 || market.problem.constraints[i].is_equality()).then(|| normal(i))
        };
        let walls: Vec<Vector> = market.kept.iter().zip(held.iter()).filter_map(holds).collect();
        let z = null_space(&from_rows(&walls, x.len()))?;
        let moves = |&j: &usize| market.constraint(j).is_equality() || w[j] > 0.0 || r[j] >= 0.0;
        let free: Vec<usize> = (0..w.len()).filter(moves).collect();
        let rows: Vec<Vector> = free.iter().map(|&j| normal(market.priced[j])).collect();
        let jacobian = from_rows(&rows, x.len()) * &z;
        let h = z.tr_mul(&(self.here.lagrangian.hessian(x.as_slice()).2 * &z));
        let curvature = &jacobian * h.cholesky()?.solve(&jacobian.transpose());
        let is_regular = crate::linalg::eigen(&curvature)?.0.min() > 1e-12 * curvature.amax();
        let shift = if is_regular { 0.0 } else { 1e-4 * curvature.amax() };
        Some(scatter(
            &solve_definite(&shifted(&curvature, shift), &gather(r, &free))?,
            &free,
            w.len(),
        ))
    }
}

impl Update {
    pub fn new(options: &Options, sense: Sense, is_unique: bool) -> Update {
        let alpha = options.try_number("alpha");
        let is_polyak = options.word("step") == "polyak";
        let cuts =
            |centre| Kind::Cuts { model: Model { cuts: Vec::new() }, centre, limit: FIRST_LIMIT };
        let kind = match options.word("update") {
            "gradient" => Kind::Gradient,
            "" if is_unique && options.given("step").is_none() => Kind::Gradient,
            "newton" => Kind::Newton,
            "incremental" => Kind::Incremental,
            "cutting-plane" => cuts(None),
            "" if alpha.is_none() && options.given("step").is_none() => cuts(None),
            "bundle" => cuts(Some((Vector::zeros(0), f64::NEG_INFINITY))),
            _ => Kind::Subgradient(is_polyak.then(|| Polyak::new(options, sense, 4.0))),
        };
        Update { kind, alpha, sigma: options.number("sigma"), k: 0.0, idle: 0, mean: None }
    }

    /// Whether it offers a mixture of the replies.
    pub fn mixes(&self) -> bool {
        !matches!(self.kind, Kind::Gradient | Kind::Newton)
    }

    /// `best` is the best q and the best feasible f so far.
    pub fn apply(
        &mut self,
        oracle: &Oracle,
        market: &Market,
        blocks: &Blocks,
        here: &Reply,
        best: [f64; 2],
    ) -> Result<Moved, Stop> {
        let asker = Asker { oracle, market, here };
        self.k += 1.0;
        match self.kind {
            Kind::Gradient => self.gradient(&asker, ""),
            Kind::Newton => self.newton(&asker),
            Kind::Subgradient(_) => self.subgradient(&asker, best),
            Kind::Incremental => self.incremental(&asker, blocks),
            Kind::Cuts { .. } => self.cut(&asker),
        }
    }

    fn gradient(&self, asker: &Asker, preface: &str) -> Result<Moved, Stop> {
        let first = self.alpha.unwrap_or(1.0);
        let passes = |next: &Reply| self.alpha.is_some() || asker.rises(next, self.sigma);
        let (reply, alpha) = asker.along(&asker.here.r, first, passes)?;
        let reason = match (alpha < first, self.alpha) {
            (false, _) => "",
            (true, Some(_)) => ", since a longer one would make $q = −∞$",
            (true, None) => ", since a longer one would overshoot the top of $q$",
        };
        let how = format!(
            "{preface}A step with $α = {}$ leads to {}{reason}.",
            number(alpha),
            asker.market.prices(&reply.w)
        );
        Ok(Moved { reply, alpha: Some(alpha), how, mixture: None })
    }

    fn newton(&self, asker: &Asker) -> Result<Moved, Stop> {
        let found = asker
            .newton()
            .and_then(|d| asker.along(&d, 1.0, |next| asker.rises(next, self.sigma)).ok());
        let Some((reply, alpha)) = found else {
            return self
                .gradient(asker, "Newton's step on $q$ fails here, so its gradient is used. ");
        };
        let cut =
            if alpha < 1.0 { format!(", cut to $α = {}$,", number(alpha)) } else { String::new() };
        let how = format!("Newton's step on $q${cut} leads to {}.", asker.market.prices(&reply.w));
        Ok(Moved { reply, alpha: Some(alpha), how, mixture: None })
    }

    fn subgradient(&mut self, asker: &Asker, [best_q, best_f]: [f64; 2]) -> Result<Moved, Stop> {
        let Reply { w, r, q, .. } = asker.here;
        let (first, kind) = match &mut self.kind {
            Kind::Subgradient(Some(polyak)) => {
                // A price that is held at 0 takes no part in the step.
                let is_held = |j: usize| {
                    w[j] == 0.0 && r[j] < 0.0 && !asker.market.constraint(j).is_equality()
                };
                let size =
                    Vector::from_fn(r.len(), |j, _| if is_held(j) { 0.0 } else { r[j] }).norm();
                let level =
                    polyak.target.unwrap_or_else(|| best_f.min(-polyak.level(-best_q, size)));
                if level <= *q {
                    return Err(Reason::Stalled.because(format!(
                        "$q = {}$ has reached {}, so Polyak's step has no length left.",
                        number(*q),
                        polyak.aim(level)
                    )));
                }
                (
                    polyak.length(level - q, size),
                    format!("Polyak's step, aimed at $q = {}$,", number(level)),
                )
            }
            _ => (self.alpha.unwrap_or(1.0) / self.k, "The next of the shrinking steps".to_owned()),
        };
        let (reply, alpha) = asker.along(r, first, |_| true)?;
        let how = format!(
            "{kind} has $α = {}$ and leads to {}.",
            number(alpha),
            asker.market.prices(&reply.w)
        );
        Ok(Moved { reply, alpha: Some(alpha), how, mixture: self.average(&asker.here.x, alpha) })
    }

    /// Weighs reply k by kα. By α alone, the first poor replies would fade only like 1/ln k.
    fn average(&mut self, x: &Vector, alpha: f64) -> Option<Vector> {
        let (mean, total) = self.mean.get_or_insert_with(|| (x.clone(), 0.0));
        *total += self.k * alpha;
        *mean = mean.lerp(x, self.k * alpha / *total);
        Some(mean.clone())
    }

    /// Each block in turn replies to the latest prices, and moves them by its own share of r.
    fn incremental(&mut self, asker: &Asker, blocks: &Blocks) -> Result<Moved, Stop> {
        let alpha = self.alpha.unwrap_or(1.0) / self.k;
        let (mut reply, mut x) = (asker.here.clone(), asker.here.x.clone());
        for block in &blocks.all {
            block.place(&reply.x, &mut x);
            let share = block.usage(&reply.x) - &blocks.supply / blocks.all.len() as f64;
            reply = Asker { here: &reply, ..*asker }.along(&share, alpha, |_| true)?.0;
        }
        let how = format!(
            "A step with $α = {}$ after each of the {} leads to {}.",
            number(alpha),
            count(blocks.all.len(), "block"),
            asker.market.prices(&reply.w)
        );
        Ok(Moved { reply, alpha: Some(alpha), how, mixture: self.average(&x, alpha) })
    }

    /// Maximises the lowest of the tangents of q: within a box, or on a leash from the centre.
    fn cut(&mut self, asker: &Asker) -> Result<Moved, Stop> {
        let Kind::Cuts { model, centre, limit } = &mut self.kind else { return Err(lost()) };
        let (here, m) = (asker.here, asker.here.w.len());
        model.add(Cut { source: here.x.clone(), ..Cut::through(&here.w, -here.q, -&here.r) });
        let signed = (0..m).filter(|&j| !asker.market.constraint(j).is_equality());
        let mut rows: Vec<_> = signed.map(|j| at_most(-axis(m, j), 0.0)).collect();
        let (lowest, kind) = if let Some((w, q)) = centre {
            let old = Model { cuts: model.cuts[..model.cuts.len() - 1].to_vec() };
            let promised = -crate::Field::value(&old, here.w.as_slice()) - *q;
            let is_serious = q.is_infinite() || here.q - *q >= self.sigma * promised;
            if is_serious {
                (*w, *q) = (here.w.clone(), here.q);
            }
            let kind = match is_serious {
                true => "These prices become the centre, and near it the tangents of $q$",
                false => "As $q$ rose too little the centre stays, and near it the tangents of $q$",
            };
            (model.minimise(w, 1.0 / self.alpha.unwrap_or(1.0), &rows), kind)
        } else {
            if here.w.amax() >= 0.999 * *limit {
                *limit = 4.0 * here.w.amax();
            }
            rows.extend(
                (0..m).flat_map(|j| [1.0, -1.0].map(|sign| at_most(sign * axis(m, j), *limit))),
            );
            (model.minimise(&here.w, 0.0, &rows), "The tangents of $q$ so far")
        };
        let lowest = lowest.map_err(|_| lost())?;
        let mixture = model.aggregate(&lowest.weights).source;
        model.make_room(&lowest.weights, MOST_CUTS);
        let d = &lowest.x - &here.w;
        self.idle = if d.amax() <= 1e-14 * here.w.amax() { self.idle + 1 } else { 0 };
        if self.idle > 1 {
            return Err(Reason::Stalled.because(format!(
                "The prices have reached the top of $q$, {}, but no mixture of the replies is \
                 feasible and that low. The problem may have a duality gap.",
                number(here.q)
            )));
        }

        let (reply, _) = asker.along(&d, 1.0, |_| true)?;
        let how = format!("{kind} point to {}.", asker.market.prices(&reply.w));
        Ok(Moved { reply, alpha: None, how, mixture: Some(mixture) })
    }
}
