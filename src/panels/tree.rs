//! The tree of boxes of a run that divides the space. A node leads to the step that dealt with it.

use std::sync::Arc;

use leptos::html::Div;
use leptos::prelude::*;
use switchback_figure::Moment;
use switchback_sheet::Panel;
use switchback_solver::notation::{count, number};
use switchback_solver::{Fate, Node, Problem};

use crate::model::{Model, Shown};
use crate::widgets::typeset;

/// More could not be taken in, and would slow the page.
const MOST_NODES: usize = 255;
/// The pixels that a node has to itself, across and down.
const CELL: [f64; 2] = [78.0, 68.0];

/// Whether some run branches on whole numbers. The panel opens when one first does, and closes when none does.
pub fn has_tree(model: Model) -> Memo<bool> {
    let grows = |shown: &Shown| {
        shown.study.problem.integer.contains(&true)
            && shown.traces.iter().any(|trace| trace.at(0).step.partition.is_some())
    };
    let has_tree = Memo::new(move |_| model.with_shown(grows).unwrap_or(false));
    Effect::new(move || {
        let (has_tree, panel) = (has_tree.get(), model.panel.get_untracked());
        let is_asked = untrack(|| model.with_shown(Shown::side_panel)).flatten().is_some();
        match (has_tree, panel) {
            (true, Panel::Convergence) if !is_asked => model.panel.set(Panel::Tree),
            (false, Panel::Tree) => model.panel.set(Panel::Convergence),
            _ => {}
        }
    });
    has_tree
}

pub(super) fn tree(model: Model) -> impl IntoView {
    let frame = NodeRef::<Div>::new();
    let run = Memo::new(move |_| model.replay.moment.get().run);
    let now = Memo::new(move |_| {
        let at = |shown: &Shown| {
            let partition = model.replay.moment.get().partition(&shown.traces)?;
            Some((partition.step, partition.current))
        };
        model.with_shown(at).flatten().unwrap_or_default()
    });
    // The places are those of the finished tree, so that nodes hold still as it grows.
    move || {
        let shown = model.shown.get()?;
        let whole = Moment { run: run.get(), ..Moment::default() }.partition(&shown.traces);
        let Some(whole) = whole else {
            return Some(view! { <p class="hint">"This run grows no tree."</p> }.into_any());
        };
        let (nodes, total) =
            whole.read(|all| (all[..all.len().min(MOST_NODES)].to_vec(), all.len()));
        let places: Arc<[[f64; 2]]> = places(&nodes).into();
        let [width, height] =
            [0, 1].map(|i| places.iter().fold(0.0, |far, at| at[i].max(far)) + CELL[i]);
        keep_in_sight(frame, places.clone(), now);
        let buttons: Vec<_> = (0..nodes.len())
            .map(|id| node(model, &shown.study.problem, &nodes, id, places[id], now))
            .collect();
        let links = nodes.iter().zip(places.iter()).filter_map(|(node, to)| {
            let (from, middle) = (places[node.parent?], CELL[0] / 2.0);
            Some((
                node.born,
                format!(
                    "M{} {}L{} {}",
                    from[0] + middle,
                    from[1] + 46.0,
                    to[0] + middle,
                    to[1] + 2.0
                ),
            ))
        });
        let links: Vec<_> = links.collect();
        let path = move || {
            links
                .iter()
                .filter(|link| link.0 <= now.get().0)
                .map(|link| link.1.as_str())
                .collect::<String>()
        };
        let extent =
            if total > MOST_NODES { format!("The first {MOST_NODES} of ") } else { String::new() };
        Some(view! {
            <div node_ref=frame class="tree" role="group" aria-label="Search tree">
                <div style:width=format!("{width}px") style:height=format!("{height}px")>
                    <svg aria-hidden="true" width=width height=height><path d=path></path></svg>
                    {buttons}
                </div>
            </div>
            <p class="hint">{extent} {count(total, "node")} ", each with its bound. Choose one to go to its step."</p>
        }.into_any())
    }
}

/// The top left of each node's cell. Leaves stand side by side, and a parent over the middle of its own.
fn places(nodes: &[Node]) -> Vec<[f64; 2]> {
    let mut leaves = vec![0.0_f64; nodes.len()];
    for (id, node) in nodes.iter().enumerate().rev() {
        leaves[id] = leaves[id].max(1.0);
        node.parent.into_iter().for_each(|parent| leaves[parent] += leaves[id]);
    }
    // The first column that each node has not yet given to a child.
    let (mut free, mut places) = (Vec::<f64>::new(), Vec::<[f64; 2]>::new());
    for (id, node) in nodes.iter().enumerate() {
        let (left, top) = node.parent.map_or((0.0, 0.0), |p| (free[p], places[p][1] + CELL[1]));
        node.parent.into_iter().for_each(|parent| free[parent] += leaves[id]);
        free.push(left);
        places.push([(left + (leaves[id] - 1.0) / 2.0) * CELL[0], top]);
    }
    places
}

/// The step that the replay has reached, and the node that it worked on.
type Now = Memo<(usize, Option<usize>)>;

fn keep_in_sight(frame: NodeRef<Div>, places: Arc<[[f64; 2]]>, now: Now) {
    Effect::new(move || {
        let place = now.get().1.and_then(|id| places.get(id)).or(places.first());
        if let Some((frame, &[left, top])) = frame.get().zip(place) {
            frame.set_scroll_left((left + CELL[0] / 2.0) as i32 - frame.client_width() / 2);
            frame.set_scroll_top(top as i32 - frame.client_height() / 2);
        }
    });
}

fn node(
    model: Model,
    problem: &Problem,
    nodes: &[Node],
    id: usize,
    [left, top]: [f64; 2],
    now: Now,
) -> impl IntoView + use<> {
    let own = &nodes[id];
    let condition =
        own.parent.map_or("root".to_owned(), |parent| own.condition(&nodes[parent], problem));
    let (born, (step, fate)) = (own.born, own.end.unwrap_or((own.born, Fate::Open)));
    let bound = if own.bound.is_finite() {
        number(problem.sense.signed(own.bound) + 0.0)
    } else {
        String::new()
    };
    let fate = move || if step <= now.get().0 { fate } else { Fate::Open };
    view! {
        <button
            type="button"
            data-fate=move || fate().word()
            hidden=move || { born > now.get().0 }
            aria-current=move || (now.get().1 == Some(id)).then_some("step")
            style:translate=format!("{left}px {top}px")
            on:click=move |_| model.replay.go_to(step)
        >
            {typeset(&condition)} " "
            <b hidden=move || fate() == Fate::Open>{bound}</b> " "
            <small>{move || fate().word()}</small>
        </button>
    }
}
