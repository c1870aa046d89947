//! The catalogue of methods. Each describes itself, so nothing outside this crate names one.

use crate::method::{Method, Oracle};
use crate::need::{CONTINUOUS, Need};
use crate::notation::{closest, list};
use crate::options::{MAX_STEPS, Options, Refusal, Spec, TOL};
use crate::{Problem, Sort, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    Automatic,
    OneVariable,
    FirstOrder,
    SecondOrder,
    DerivativeFree,
    Sums,
    FeasibleDirections,
    LinearQuadratic,
    Lagrangian,
    Penalties,
    Interior,
    Nonsmooth,
    Dual,
    Global,
}

impl Family {
    pub fn name(self) -> &'static str {
        match self {
            Family::Automatic => "Automatic",
            Family::OneVariable => "One variable",
            Family::FirstOrder => "First order",
            Family::SecondOrder => "Second order",
            Family::DerivativeFree => "Derivative-free",
            Family::Sums => "Sums",
            Family::FeasibleDirections => "Feasible directions",
            Family::LinearQuadratic => "Linear and quadratic programs",
            Family::Lagrangian => "Lagrangian and SQP",
            Family::Penalties => "Penalties",
            Family::Interior => "Interior",
            Family::Nonsmooth => "Nonsmooth and splitting",
            Family::Dual => "Dual",
            Family::Global => "Integer and global",
        }
    }

    /// Whether some of its methods need a box, which the view closes where the constraints do not.
    pub fn keeps_to_a_box(self) -> bool {
        matches!(self, Family::Nonsmooth | Family::Dual | Family::Global)
    }

    /// Whether its methods can do without a start in the domain, and can keep variables whole.
    pub(crate) fn searches(self) -> bool {
        matches!(self, Family::Automatic | Family::Global)
    }
}

pub(crate) type Begin = fn(&Oracle, &Options) -> Result<Box<dyn Method>, Stop>;

/// A method. All its prose is in [`crate::notation`].
#[derive(Debug)]
pub struct Entry {
    pub id: &'static str,
    /// Short enough for a legend, and capitalised as the start of a sentence.
    pub name: &'static str,
    pub family: Family,
    /// One line for the picker.
    pub summary: &'static str,
    /// A paragraph on how it thinks. In the browser it is empty, as are `pitfalls` and `example`.
    pub idea: &'static str,
    /// A paragraph on when it fails.
    pub pitfalls: &'static str,
    /// A few short lines, which [`crate::Step::line`] counts from 1.
    pub pseudocode: &'static [&'static str],
    /// A sheet that shows it well.
    pub example: &'static str,
    /// Groups of options. The first to bear a name wins, which is how a shared default is changed.
    pub(crate) options: &'static [&'static [Spec]],
    pub(crate) needs: &'static [Need],
    pub(crate) begin: Begin,
}

impl Entry {
    /// Its options, with those that all methods share at the end.
    pub fn options(&self) -> Vec<&'static Spec> {
        let mut specs: Vec<&'static Spec> = Vec::new();
        for spec in self.options.iter().copied().flatten().chain(const { &[TOL, MAX_STEPS] }) {
            if specs.iter().all(|earlier| earlier.name != spec.name) {
                specs.push(spec);
            }
        }
        specs.order_by_key(|spec| {
            [TOL.name, MAX_STEPS.name].iter().position(|&name| name == spec.name)
        });
        specs
    }

    /// What it needs of a problem, as phrases.
    pub fn needs(&self) -> Vec<&'static str> {
        self.needs.iter().map(|need| need.phrase).collect()
    }

    /// Why it does not suit this problem, if it does not.
    pub fn objection(&self, problem: &Problem) -> Option<String> {
        let continuous = (!self.family.searches()).then_some(CONTINUOUS);
        continuous.iter().chain(self.needs).find_map(|need| {
            let fault = (need.check)(problem).err()?;
            Some(format!("{} needs {}, but {fault}.", self.name, need.phrase))
        })
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Entry) -> bool {
        self.id == other.id
    }
}

/// A method with its options: one `method` line of a sheet.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub entry: &'static Entry,
    pub options: Options,
}

impl Plan {
    /// The method with its defaults.
    pub fn new(entry: &'static Entry) -> Plan {
        Plan { entry, options: Options::new(entry.options()) }
    }
}

/// The id of the method that runs when a sheet names none.
pub const DEFAULT: &str = "auto";

/// Every method, family by family.
pub fn all() -> impl Iterator<Item = &'static Entry> + Clone {
    crate::methods::ALL.iter()
}

pub fn find(id: &str) -> Result<&'static Entry, Refusal> {
    let wanted = id.to_lowercase().replace('_', "-");
    all().find(|entry| entry.id == wanted).ok_or_else(|| {
        let suggestion = closest(&wanted, all().map(|entry| entry.id));
        let advice = match suggestion {
            Some(meant) => format!("Did you mean `{meant}`?"),
            None => "The Methods page and `switchback methods` list them.".to_owned(),
        };
        Refusal { message: format!("There is no method `{id}`. {advice}"), suggestion }
    })
}

/// A few methods that suit the problem: the first of each family, then the second, and so on.
pub fn alternatives(problem: &Problem) -> Vec<&'static Entry> {
    const MOST: usize = 5;
    let constrained = !problem.constraints.is_empty();
    let mut ranked = Vec::new();
    for family in crate::methods::ALL.chunk_by(|a, b| a.family == b.family) {
        let suitable = family.iter().filter(|entry| entry.objection(problem).is_none());
        ranked.extend(suitable.enumerate());
    }
    // Methods made for constraints do run without any, but are no advice there.
    ranked.order_by_key(|(rank, entry)| {
        (!constrained && entry.family >= Family::FeasibleDirections, *rank)
    });
    ranked.into_iter().take(MOST).map(|(_, entry)| entry).collect()
}

pub(crate) fn with_alternatives(objection: String, problem: &Problem) -> String {
    let ids: Vec<String> =
        alternatives(problem).iter().map(|entry| format!("`{}`", entry.id)).collect();
    if ids.is_empty() {
        format!("{objection} No other method suits this problem either.")
    } else {
        format!("{objection} Try {}.", list(&ids, "or"))
    }
}
