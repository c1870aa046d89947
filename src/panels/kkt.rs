//! The KKT inspector: what holds at the probe, the multipliers, and the points that a search of the view finds.

use leptos::prelude::*;
use switchback_solver::notation::{count, number, plain, point, significant};
use switchback_solver::optimality::{Check, Judgement, Outcome, find_all};
use switchback_solver::{Constraint, Vector};

use super::verdict::headline;
use crate::model::Model;
use crate::widgets::typeset;

pub fn kkt(model: Model) -> impl IntoView {
    let inspector = model.inspector;
    let headline = move || {
        inspector
            .probe
            .with(|probe| probe.as_ref().map(|(_, inspection)| headline(&inspection.judgement)))
    };
    let checks = move || {
        inspector.probe.with(|probe| {
            probe.iter().flat_map(|(_, inspection)| &inspection.checks).map(check).collect_view()
        })
    };
    let constraints = Memo::new(move |_| {
        model.with_shown(|shown| shown.study.problem.constraints.len()).unwrap_or(0)
    });
    view! {
        <div class="kkt">
            {headline}
            <p class="hint">
                "Drag the probe; it snaps to edges and corners. Around it, the "
                <span class="feasible">"outer arc"</span> " spans the directions that the active constraints allow, and the "
                <span class="descent">"inner arc"</span> " those that improve."
            </p>
            <ul class="multipliers" aria-label="Multipliers">
                <For each=move || 0..constraints.get() key=|j| *j children=move |j| multiplier(model, j) />
            </ul>
            <p class="sensitivity" hidden=move || constraints.get() == 0>{move || typeset(&sensitivity(model))}</p>
            <ul class="checks">{checks}</ul>
            {finder(model)}
        </div>
    }
}

fn check(check: &Check) -> impl IntoView + use<> {
    let (class, sign, word) = match check.outcome {
        Outcome::Holds => ("good", "✓", "holds"),
        Outcome::Fails => ("bad", "✗", "fails"),
        Outcome::Inconclusive => ("unsure", "?", "inconclusive"),
        Outcome::NotApplicable => ("idle", "–", "does not apply"),
    };
    view! {
        <li class=class>
            <span class="sign" role="img" aria-label=word>{sign}</span>
            <span><strong>{check.name}</strong> " " {typeset(&check.detail)}</span>
        </li>
    }
}

/// μ₁ belongs to g₁, and λ₁ to h₁.
fn multiplier_name(constraint: &Constraint) -> String {
    constraint.name.replacen('g', "μ", 1).replacen('h', "λ", 1)
}

/// One multiplier as a bar either side of zero, with buttons that move its constraint.
fn multiplier(model: Model, j: usize) -> impl IntoView {
    let constraint =
        move || model.with_shown(|shown| shown.study.problem.constraints.get(j).cloned()).flatten();
    let bar = move || {
        let (constraint, (_, inspection)) = (constraint()?, model.inspector.probe.get()?);
        let value = *inspection.estimates.get(j)?;
        let share = if value == 0.0 { 0.0 } else { 50.0 * value / inspection.estimates.amax() };
        Some(view! {
            <span class="name" class:idle=!inspection.active.contains(&j)>{typeset(&format!("${} = {}$", multiplier_name(&constraint), number(value)))}</span>
            <span class="bar" aria-hidden="true">
                <span class:wrong=value < 0.0 && !constraint.is_equality() style:left=format!("{}%", 50.0 + share.min(0.0)) style:width=format!("{}%", share.abs())></span>
            </span>
        })
    };
    let nudge = move |sign: f64| {
        let (Some(shift), Some((x, _))) =
            (model.shift_of(j), model.inspector.probe.get_untracked())
        else {
            return;
        };
        // About a hundredth of the picture, as a round number.
        let width = model
            .inspector
            .window
            .with_value(|window| window.first().map_or(1.0, |range| range[1] - range[0]));
        let rise =
            0.03 * width * shift.problem.constraints[j].function.gradient(x.as_slice()).1.norm();
        let stride = if rise.is_normal() { 10f64.powf(rise.log10().floor()) } else { 0.1 };
        model.move_constraint(
            &shift,
            switchback_figure::round_to(shift.u + sign * stride, 0.2 * stride),
        );
    };
    let label = move |verb: &str| {
        constraint()
            .map(|constraint| plain(&format!("{verb} the right side of ${}$", constraint.name)))
    };
    view! {
        <li>
            {bar}
            <button type="button" class="button small" aria-label=move || label("Lower") title=move || label("Lower") on:click=move |_| nudge(-1.0)>"−"</button>
            <button type="button" class="button small" aria-label=move || label("Raise") title=move || label("Raise") on:click=move |_| nudge(1.0)>"+"</button>
        </li>
    }
}

/// The change in the optimal value beside what the multiplier predicts.
fn sensitivity(model: Model) -> String {
    let Some(shift) = model.current_shift().filter(|shift| shift.u != 0.0) else {
        return "Drag a constraint's curve to see the optimal value change at the rate of its multiplier.".to_owned();
    };
    let (constraint, sense) = (&shift.problem.constraints[shift.constraint], shift.problem.sense);
    let relation = if constraint.is_equality() { "=" } else { "≤" };
    let moved = format!("With ${} {relation} u = {}$", constraint.name, number(shift.u));
    match (shift.before, model.optimum()) {
        (Some((before, multiplier)), Some((after, _))) => format!(
            "{moved}, the optimal value goes from {} to {}, a rate of {} per unit of $u$. At $u = 0$ the multiplier gives the rate ${}{} = {}$.",
            significant(before, 5),
            significant(after, 5),
            number((after - before) / shift.u),
            if sense.signed(1.0) > 0.0 { "−" } else { "" },
            multiplier_name(constraint),
            number(sense.signed(-multiplier)),
        ),
        _ => format!(
            "{moved} there is nothing to compare: the run must end at a solution with multipliers, both before and after."
        ),
    }
}

fn finder(model: Model) -> impl IntoView {
    let inspector = model.inspector;
    let find = move |_| {
        let found = model.with_shown(|shown| {
            inspector.window.with_value(|window| find_all(&shown.study.problem, window))
        });
        inspector.found.set(found);
    };
    let item = move |(x, judgement): (Vector, Judgement)| {
        let word = model.with_shown(|shown| judgement.verdict.word(shown.study.problem.sense));
        let place = point(&x);
        view! { <li><button type="button" class="link" on:click=move |_| inspector.placed.set(Some(x.clone()))>{word} " at " {place}</button></li> }
    };
    let found = move || {
        let found = inspector.found.get()?;
        Some(view! {
            <p class="hint">{format!("A search of the view found {}. It may miss some.", count(found.len(), "point"))}</p>
            <ul class="found">{found.into_iter().map(item).collect_view()}</ul>
        })
    };
    view! {
        <p class="kkt-actions">
            <button type="button" class="button small" on:click=find>"Find all"</button>
            <button type="button" class="button small" disabled=move || inspector.placed.with(Option::is_none) on:click=move |_| inspector.placed.set(None)>
                "Follow the run"
            </button>
        </p>
        {found}
    }
}
