//! The numbers of the current step, typeset: vectors, matrices with their eigenvalues, tables.

use leptos::prelude::*;
use switchback_solver::notation::{escape, html, number, point};
use switchback_solver::{Matrix, Quantity, Step, Table, eigen};

use crate::markup::markup;
use crate::model::Model;

/// A table is the picture of its step, so it is shown at once. The rest opens on request.
pub fn details(model: Model) -> impl IntoView {
    let asked = move || {
        model
            .with_shown(|shown| shown.study.show.contains(&switchback_sheet::Panel::Details))
            .unwrap_or(false)
    };
    let (open, asked) = (RwSignal::new(false), Memo::new(move |_| asked()));
    let of_step = move |write: fn(&Step) -> String| {
        let (shown, moment) = (model.shown.get()?, model.replay.moment.get());
        Some(write(
            moment.current(&shown.traces).unwrap_or(&shown.traces.get(moment.run)?.at(0).step),
        ))
    };
    let toggled = move |event: web_sys::Event| {
        open.set(event_target::<web_sys::Element>(&event).has_attribute("open"))
    };
    view! {
        <div class="tableau" use:markup=Memo::new(move |_| of_step(tables).unwrap_or_default())></div>
        <details class="step-details" open=asked on:toggle=toggled>
            <summary>"Step details"</summary>
            <dl use:markup=Memo::new(move |_| open.get().then(|| of_step(quantities)).flatten().unwrap_or_default())></dl>
        </details>
    }
}

fn tables(step: &Step) -> String {
    let write = |(name, quantity): &(&str, Quantity)| match quantity {
        Quantity::Table(contents) => table(name, contents),
        _ => String::new(),
    };
    step.quantities.iter().map(write).collect()
}

fn quantities(step: &Step) -> String {
    let row = |name: &str, value: String| format!("<dt>{}</dt><dd>{value}</dd>", html(name));
    let mut out = row("new point", point(&step.x));
    for (name, quantity) in &step.quantities {
        out += &match quantity {
            Quantity::Number(value) => row(name, number(*value)),
            Quantity::Vector(vector) => row(name, point(vector)),
            Quantity::Matrix(entries) => {
                row(name, matrix(entries) + &spectrum(entries).unwrap_or_default())
            }
            Quantity::Text(text) => row(name, html(text).replace('\n', "<br>")),
            Quantity::Table(_) => continue,
        };
    }
    out.extend(
        step.multipliers
            .iter()
            .filter(|multipliers| !multipliers.is_empty())
            .map(|multipliers| row("multipliers", point(multipliers))),
    );
    out
}

fn matrix(entries: &Matrix) -> String {
    let cell = |value: &f64| format!("<mtd><mn>{}</mn></mtd>", escape(&number(*value)));
    let rows: String = entries
        .row_iter()
        .map(|row| format!("<mtr>{}</mtr>", row.iter().map(cell).collect::<String>()))
        .collect();
    format!("<math><mrow><mo>[</mo><mtable>{rows}</mtable><mo>]</mo></mrow></math>")
}

/// The eigenvalues of a symmetric matrix, and what they say about it.
fn spectrum(entries: &Matrix) -> Option<String> {
    if !entries.is_square()
        || entries.is_empty()
        || (entries - entries.transpose()).amax() > 1e-9 * entries.amax()
    {
        return None;
    }
    let (values, _) = eigen(entries)?;
    let (smallest, largest) = (values.amin(), values.amax());
    let kind = match (values.min(), values.max()) {
        _ if smallest <= 1e-15 * largest => "singular".to_owned(),
        (least, _) if least > 0.0 => {
            format!("positive definite, condition number {}", number(largest / smallest))
        }
        (_, most) if most < 0.0 => {
            format!("negative definite, condition number {}", number(largest / smallest))
        }
        _ => format!("indefinite, condition number {}", number(largest / smallest)),
    };
    let listed: Vec<String> = values.iter().map(|&value| number(value)).collect();
    Some(format!("<small>eigenvalues {}: {kind}</small>", listed.join(", ")))
}

fn table(name: &str, table: &Table) -> String {
    let headings: String = table
        .columns
        .iter()
        .map(|column| format!("<th scope=\"col\">{}</th>", html(column)))
        .collect();
    let row = |(i, heading): (usize, &String)| {
        let cell = |j: usize| {
            let value = table.cells.get((i, j)).map_or_else(String::new, |&value| number(value));
            if table.pivot == Some((i, j)) {
                format!("<td><mark>{value}</mark></td>")
            } else {
                format!("<td>{value}</td>")
            }
        };
        format!(
            "<tr><th scope=\"row\">{}</th>{}</tr>",
            html(heading),
            (0..table.cells.ncols()).map(cell).collect::<String>()
        )
    };
    let rows: String = table.rows.iter().enumerate().map(row).collect();
    format!("<table><caption>{}</caption><tr><td></td>{headings}</tr>{rows}</table>", html(name))
}
