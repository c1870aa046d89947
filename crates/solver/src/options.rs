//! The options of a method: what each accepts, and the values that a sheet gives.
//!
//! The page builds its controls from these descriptions, and the method pages their tables.

use crate::notation::{closest, exact};

/// The most steps that any run may take.
pub const STEP_LIMIT: usize = 100_000;

/// The option that keeps the step lengths which the user has picked.
pub const LENGTHS: &str = "lengths";

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Word(String),
    List(Vec<f64>),
    Rows(Vec<Vec<f64>>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fallback {
    Number(f64),
    Word(&'static str),
    /// The method works it out; this says how, in [`crate::notation`].
    Derived(&'static str),
}

/// The numbers that an option accepts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub low: f64,
    pub high: f64,
    pub includes_low: bool,
    pub includes_high: bool,
    pub whole: bool,
}

impl Range {
    pub(crate) const POSITIVE: Range = Range::open(0.0, f64::INFINITY);
    pub(crate) const NON_NEGATIVE: Range = Range::at_least(0.0);
    pub(crate) const FRACTION: Range = Range::open(0.0, 1.0);

    pub(crate) const fn open(low: f64, high: f64) -> Range {
        Range { low, high, includes_low: false, includes_high: false, whole: false }
    }

    pub(crate) const fn closed(low: f64, high: f64) -> Range {
        Range { includes_low: true, includes_high: true, ..Range::open(low, high) }
    }

    pub(crate) const fn at_least(low: f64) -> Range {
        Range { includes_low: true, ..Range::open(low, f64::INFINITY) }
    }

    pub(crate) const fn whole(low: usize, high: usize) -> Range {
        Range { whole: true, ..Range::closed(low as f64, high as f64) }
    }

    fn contains(&self, v: f64) -> bool {
        (v > self.low || self.includes_low && v == self.low)
            && (v < self.high || self.includes_high && v == self.high)
            && (!self.whole || v.fract() == 0.0)
    }

    fn describe(&self) -> String {
        let (low, high) = (exact(self.low), exact(self.high));
        if self.whole {
            return format!("a whole number from {low} to {high}");
        }
        let above = if self.includes_low { "at least" } else { "above" };
        let below = if self.includes_high { "at most" } else { "below" };
        match (self.low.is_finite(), self.high.is_finite()) {
            (true, true) => format!("a number {above} {low} and {below} {high}"),
            (true, false) => format!("a number {above} {low}"),
            (false, true) => format!("a number {below} {high}"),
            (false, false) => "a number".to_owned(),
        }
    }
}

/// One option. It may accept several kinds of value, as `restart=never` and `restart=5` do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spec {
    pub name: &'static str,
    /// Two or three words for a control, in [`crate::notation`].
    pub label: &'static str,
    /// A sentence, in [`crate::notation`].
    pub help: &'static str,
    pub fallback: Fallback,
    pub words: &'static [&'static str],
    pub numbers: Option<Range>,
    pub list: bool,
    pub rows: bool,
    /// It matters only while this other option is one of these words.
    pub when: Option<(&'static str, &'static [&'static str])>,
}

impl Spec {
    /// An option that accepts nothing until `or_…` says what.
    pub(crate) const fn new(
        name: &'static str,
        label: &'static str,
        fallback: Fallback,
        help: &'static str,
    ) -> Spec {
        Spec {
            name,
            label,
            help,
            fallback,
            words: &[],
            numbers: None,
            list: false,
            rows: false,
            when: None,
        }
    }

    pub(crate) const fn number(
        name: &'static str,
        label: &'static str,
        range: Range,
        fallback: f64,
        help: &'static str,
    ) -> Spec {
        Spec::new(name, label, Fallback::Number(fallback), help).or_number(range)
    }

    /// The first word is the default.
    pub(crate) const fn choice(
        name: &'static str,
        label: &'static str,
        words: &'static [&'static str],
        help: &'static str,
    ) -> Spec {
        Spec { words, ..Spec::new(name, label, Fallback::Word(words[0]), help) }
    }

    pub(crate) const fn flag(name: &'static str, label: &'static str, help: &'static str) -> Spec {
        Spec::choice(name, label, &["off", "on"], help)
    }

    pub(crate) const fn or_number(self, range: Range) -> Spec {
        Spec { numbers: Some(range), ..self }
    }

    pub(crate) const fn or_list(self) -> Spec {
        Spec { list: true, ..self }
    }

    pub(crate) const fn or_rows(self) -> Spec {
        Spec { rows: true, ..self }
    }

    pub(crate) const fn by_default(self, fallback: Fallback) -> Spec {
        Spec { fallback, ..self }
    }

    pub(crate) const fn when(self, option: &'static str, words: &'static [&'static str]) -> Spec {
        Spec { when: Some((option, words)), ..self }
    }

    pub fn is_flag(&self) -> bool {
        self.words == ["off", "on"]
    }

    /// What it accepts, in words: "`never` or a whole number from 1 to 100".
    pub fn accepts(&self) -> String {
        let mut kinds: Vec<String> = self.words.iter().map(|word| format!("`{word}`")).collect();
        kinds.extend(self.numbers.map(|range| range.describe()));
        kinds.extend(self.list.then(|| "a list such as `[1, 0.5]`".to_owned()));
        kinds.extend(self.rows.then(|| "rows such as `[[1, 0], [0, 2]]`".to_owned()));
        crate::notation::list(&kinds, "or")
    }

    fn admit(&self, value: Value) -> Result<Value, Refusal> {
        let finite = |row: &[f64]| row.iter().all(|v| v.is_finite());
        let value = match value {
            Value::Word(word) => Value::Word(self.spell(&word)),
            Value::Number(v) if self.is_flag() && (v == 0.0 || v == 1.0) => {
                Value::Word(self.words[v as usize].into())
            }
            Value::Number(v) if self.list && self.numbers.is_none() => Value::List(vec![v]),
            other => other,
        };
        let fits = match &value {
            Value::Word(word) => self.words.contains(&word.as_str()),
            Value::Number(v) => self.numbers.is_some_and(|range| range.contains(*v)),
            Value::List(list) => self.list && finite(list),
            Value::Rows(rows) => self.rows && rows.iter().all(|row| finite(row)),
        };
        if fits {
            return Ok(value);
        }
        let suggestion = match &value {
            Value::Word(word) => closest(word, self.words.iter().copied()),
            _ => None,
        };
        Err(Refusal { message: format!("`{}` must be {}.", self.name, self.accepts()), suggestion })
    }

    fn spell(&self, word: &str) -> String {
        match word.to_lowercase().as_str() {
            "true" | "yes" if self.words.contains(&"on") => "on".to_owned(),
            "false" | "no" if self.words.contains(&"off") => "off".to_owned(),
            other => other.replace('_', "-"),
        }
    }
}

pub(crate) const TOL: Spec = Spec::number(
    "tol",
    "Tolerance",
    Range::NON_NEGATIVE,
    1e-6,
    "How small the quantity in the stopping test must become.",
);

pub(crate) const MAX_STEPS: Spec = Spec::number(
    "max-steps",
    "Most steps",
    Range::whole(0, STEP_LIMIT),
    1000.0,
    "The run ends after this many steps.",
);

/// Ends a sentence about a run that has used up so many steps.
pub(crate) fn whether_more_are_allowed(steps: usize) -> &'static str {
    if steps < STEP_LIMIT { "`max-steps` allows more" } else { "no run may be longer" }
}

pub(crate) const SEED: Spec = Spec::number(
    "seed",
    "Seed",
    Range::whole(0, u32::MAX as usize),
    1.0,
    "The same seed gives the same random choices on every machine.",
);

/// Why a method's id, an option's name or a value was not accepted.
#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    pub message: String,
    /// The word that was probably meant.
    pub suggestion: Option<&'static str>,
}

/// The values of one method's options: those given, over the defaults.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    specs: Vec<&'static Spec>,
    given: Vec<(&'static str, Value)>,
}

impl Options {
    pub(crate) fn new(specs: Vec<&'static Spec>) -> Options {
        Options { specs, given: Vec::new() }
    }

    pub fn specs(&self) -> &[&'static Spec] {
        &self.specs
    }

    /// The description of the option that the user calls `name`.
    pub fn spec(&self, name: &str) -> Result<&'static Spec, Refusal> {
        let wanted = name.to_lowercase().replace('_', "-");
        self.specs.iter().copied().find(|spec| spec.name == wanted).ok_or_else(|| {
            let names = || self.specs.iter().map(|spec| spec.name);
            let suggestion = closest(&wanted, names());
            let advice = match suggestion {
                Some(meant) => format!("Did you mean `{meant}`?"),
                None => format!("It has {}.", names().collect::<Vec<_>>().join(", ")),
            };
            Refusal { message: format!("This method has no option `{name}`. {advice}"), suggestion }
        })
    }

    pub fn set(&mut self, name: &str, value: Value) -> Result<(), Refusal> {
        let spec = self.spec(name)?;
        let value = spec.admit(value)?;
        self.given.retain(|(name, _)| *name != spec.name);
        self.given.push((spec.name, value));
        Ok(())
    }

    /// Whether the option has any effect, given the others.
    pub fn applies(&self, spec: &Spec) -> bool {
        spec.when.is_none_or(|(other, words)| {
            words.contains(&self.word(other))
                && self.spec(other).is_ok_and(|other| self.applies(other))
        })
    }

    /// The value that the user gave, if any.
    pub fn given(&self, name: &str) -> Option<&Value> {
        self.given.iter().find(|(n, _)| *n == name).map(|(_, value)| value)
    }

    /// The given options that `other` does not share, bar the budget, as they would be typed.
    pub(crate) fn apart_from(&self, other: &Options) -> Vec<String> {
        let typed = |(name, value): &(&str, Value)| match value {
            Value::Number(number) => format!("{name}={}", exact(*number)),
            Value::Word(word) => format!("{name}={word}"),
            Value::List(_) | Value::Rows(_) => format!("{name}=[…]"),
        };
        let differing = self.given.iter().filter(|option| !other.given.contains(option));
        differing.filter(|(name, _)| *name != MAX_STEPS.name).map(typed).collect()
    }

    fn fallback(&self, name: &str) -> Option<Fallback> {
        let spec = self.specs.iter().find(|spec| spec.name == name);
        debug_assert!(spec.is_some(), "the method reads `{name}` but does not declare it");
        spec.map(|spec| spec.fallback)
    }

    /// None where the option is a word, or is left to the method.
    pub(crate) fn try_number(&self, name: &str) -> Option<f64> {
        match (self.given(name), self.fallback(name)) {
            (Some(&Value::Number(v)), _) | (None, Some(Fallback::Number(v))) => Some(v),
            _ => None,
        }
    }

    /// For an option that is always a number.
    pub(crate) fn number(&self, name: &str) -> f64 {
        let number = self.try_number(name);
        debug_assert!(number.is_some(), "`{name}` is not always a number");
        number.unwrap_or(f64::NAN)
    }

    /// Empty where the option is not a word.
    pub fn word(&self, name: &str) -> &str {
        match (self.given(name), self.fallback(name)) {
            (Some(Value::Word(word)), _) => word,
            (None, Some(Fallback::Word(word))) => word,
            _ => "",
        }
    }

    pub(crate) fn flag(&self, name: &str) -> bool {
        self.word(name) == "on"
    }

    pub(crate) fn tol(&self) -> f64 {
        self.number("tol")
    }

    pub(crate) fn max_steps(&self) -> usize {
        self.number("max-steps") as usize
    }
}
