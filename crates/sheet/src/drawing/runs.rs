//! A run as values that a formula can use: `run.steps`, `run2.iterates[3]`.

use switchback_formula::{Datum, limits};
use switchback_solver::optimality::Verdict;
use switchback_solver::{Iterate, Problem, Reason, Trace, Vector};

/// The place of the run that a name stands for.
pub(super) fn index(name: &str) -> Option<usize> {
    match name.strip_prefix("run")? {
        "" => Some(0),
        digits => digits.parse::<usize>().ok()?.checked_sub(1),
    }
}

/// Without a trace, the run has not left the start. Whatever is not known is undefined.
pub(super) fn record(problem: &Problem, trace: Option<&Trace>, step: Option<usize>) -> Datum {
    let n = problem.dimension();
    let point = |x: Option<&Vector>| match x {
        Some(x) if n == 1 => Datum::Number(x[0]),
        Some(x) => Datum::List(x.as_slice().to_vec()),
        None if n == 1 => Datum::Number(f64::NAN),
        None => Datum::List(vec![f64::NAN; n]),
    };
    let multipliers = |values: Option<&Vector>| {
        Datum::List(
            values.map_or(vec![f64::NAN; problem.constraints.len()], |v| v.as_slice().to_vec()),
        )
    };
    let number = |value: Option<f64>| Datum::Number(value.unwrap_or(f64::NAN));
    let word = |word: Option<&str>, all: &[&str]| {
        let all = all.iter().chain(&["running"]).map(|&word| word.to_owned());
        Datum::Word(word.unwrap_or("running").to_owned(), all.collect())
    };

    let all: Vec<&Iterate> =
        trace.iter().flat_map(|t| &t.iterates).take(limits::LIST_ENTRIES).map(|it| &**it).collect();
    let steps = trace.map_or(0, Trace::steps);
    let k = step.map_or(steps, |k| k.min(steps));
    let (last, current) = (trace.map(Trace::last), trace.map(|trace| trace.at(k)));
    let x = |k: usize| Some(trace.map_or(&problem.start, |trace| &trace.at(k).step.x));
    let rows = (0..all.len().max(1)).filter_map(x).map(|x| x.as_slice().to_vec());
    let iterates =
        if n == 1 { Datum::List(rows.flatten().collect()) } else { Datum::Rows(rows.collect()) };
    let values = if all.is_empty() { vec![f64::NAN] } else { all.iter().map(|it| it.f).collect() };
    let length = |it: &&Iterate| it.step.search.as_ref().and_then(|s| s.alpha).unwrap_or(f64::NAN);
    let search = current.and_then(|it| it.step.search.as_ref());
    let judgement = trace.and_then(Trace::judgement);
    let judged = judgement.and_then(|judgement| judgement.multipliers.as_ref());
    let members = [
        ("start", point(x(0))),
        ("end", point(x(steps))),
        ("current", point(x(k))),
        ("iterates", iterates),
        ("k", Datum::Number(k as f64)),
        ("steps", Datum::Number(steps as f64)),
        ("value", number(last.map(|it| it.f))),
        ("values", Datum::List(values)),
        ("violation", number(last.map(|it| it.violation))),
        ("lengths", Datum::List(all.iter().skip(1).map(length).collect())),
        ("direction", point(search.map(|search| &search.direction))),
        ("multipliers", multipliers(judged.or(last.and_then(|it| it.step.multipliers.as_ref())))),
        ("estimates", multipliers(current.and_then(|it| it.step.multipliers.as_ref()))),
        ("evaluations", number(trace.map(|trace| trace.evaluations.f as f64))),
        ("verdict", word(judgement.map(|j| j.verdict.id()), &Verdict::ALL.map(Verdict::id))),
        (
            "stop",
            word(trace.and_then(Trace::stop).map(|s| s.reason.id()), &Reason::ALL.map(Reason::id)),
        ),
    ];
    Datum::Record(members.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
}
