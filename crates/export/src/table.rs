//! The iterates as a table: all of them in CSV, and a page of them in LaTeX.

use switchback_formula::number;
use switchback_solver::notation::{significant, variable};
use switchback_solver::optimality::residual;
use switchback_solver::{Iterate, Problem, Trace};

use crate::commented;

/// The rows that LaTeX gets from the start and from the end of a long run, so that it fits on a page.
const HEAD: usize = 25;
const TAIL: usize = 5;

/// The point, the objective, and the gradient's norm or, under constraints, the violation.
fn values(problem: &Problem, iterate: &Iterate) -> Vec<f64> {
    let x = &iterate.step.x;
    let distance =
        if problem.constraints.is_empty() { residual(problem, x, None) } else { iterate.violation };
    x.iter().copied().chain([iterate.f, distance]).collect()
}

/// One row for each iterate of each run, with every digit. A value that is not finite is left empty.
pub fn csv(problem: &Problem, traces: &[Trace]) -> String {
    let names: Vec<String> = problem.variables.iter().map(|name| csv_text(name)).collect();
    let last = if problem.constraints.is_empty() { "gradient_norm" } else { "violation" };
    let mut out = format!("run,method,step,{},objective,{last},evaluations\r\n", names.join(","));
    for (run, trace) in traces.iter().enumerate() {
        for (k, iterate) in trace.iterates.iter().enumerate() {
            out += &format!("{},{},{k},", run + 1, trace.plan.entry.id);
            for value in values(problem, iterate) {
                out.extend(value.is_finite().then(|| number(value)));
                out.push(',');
            }
            out += &format!("{}\r\n", iterate.evaluations.total());
        }
    }
    out
}

/// A spreadsheet takes a cell that starts with a sign for a formula, even between quotation marks.
fn csv_text(text: &str) -> String {
    let guard = if text.starts_with(char::is_alphanumeric) { "" } else { "'" };
    if text.chars().all(char::is_alphanumeric) {
        return text.to_owned();
    }
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

/// A `tabular` for each run, which needs no package.
pub fn latex(sheet: &str, problem: &Problem, traces: &[Trace]) -> String {
    let mut out = format!("% Iterates from Switchback, for this sheet:\n{}", commented('%', sheet));
    let last = if problem.constraints.is_empty() { r"$\|\nabla f\|$" } else { "violation" };
    let names: String = problem.variables.iter().map(|name| tex_variable(name) + " & ").collect();
    let columns = problem.dimension() + 3;
    for (trace, name) in traces.iter().zip(Trace::names(traces)) {
        out += &format!(
            "\n\\begin{{tabular}}{{{}}}\n\\multicolumn{{{columns}}}{{l}}{{{}}} \\\\\n\\hline\n$k$ & {names}$f$ & {last} \\\\\n\\hline\n",
            "r".repeat(columns),
            tex_text(&name),
        );
        let left_out = HEAD..trace.iterates.len().saturating_sub(TAIL);
        for (k, iterate) in trace.iterates.iter().enumerate() {
            if left_out.len() < 2 || !left_out.contains(&k) {
                let cells: Vec<String> =
                    values(problem, iterate).into_iter().map(tex_number).collect();
                out += &format!("{k} & {} \\\\\n", cells.join(" & "));
            } else if k == HEAD {
                out += "$\\vdots$ \\\\\n";
            }
        }
        out += "\\hline\n\\end{tabular}\n";
    }
    out
}

/// Four decimals, so that a column lines up, unless they would hide the number or swamp it.
fn tex_number(value: f64) -> String {
    if value.is_nan() {
        return "undefined".to_owned();
    }
    if value == 0.0 || (1e-3..1e5).contains(&value.abs()) {
        return format!("${:.4}$", value + 0.0);
    }
    let text = significant(value, 3).replace('−', "-").replace('∞', r"\infty");
    match text.split_once('e') {
        Some((digits, power)) => format!(r"${digits} \times 10^{{{power}}}$"),
        None => format!("${text}$"),
    }
}

fn tex_variable(name: &str) -> String {
    let marked = variable(name);
    let (stem, index) = marked.split_once("_{").unwrap_or((&marked, ""));
    let word = |word: &str| match greek(word) {
        Some(command) => command,
        None if word.chars().all(|c| c.is_ascii_alphanumeric()) => word.to_owned(),
        None => format!(r"\mbox{{{}}}", tex_text(word)),
    };
    match index.strip_suffix('}') {
        Some(index) => format!("${}_{{{}}}$", word(stem), word(index)),
        None => format!("${}$", word(stem)),
    }
}

/// The command for a word that is one small Greek letter.
fn greek(word: &str) -> Option<String> {
    const NAMES: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu \
                         xi mathit{o} pi rho varsigma sigma tau upsilon varphi chi psi omega";
    let letter: char = word.parse().ok()?;
    let name = NAMES.split(' ').nth((letter as usize).checked_sub('α' as usize)?)?;
    Some(format!("\\{name}"))
}

/// Text for any TeX engine. pdfTeX stops at a letter that it lacks, so that is given by its number.
fn tex_text(text: &str) -> String {
    let sign = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '^' | '~' => format!("\\{c}{{}}"),
        '<' | '>' | '|' => format!("${c}$"),
        '–' => "--".to_owned(),
        '−' => "$-$".to_owned(),
        '’' => "'".to_owned(),
        ' '..='~' | 'à'..='ï' | 'ñ'..='ö' | 'ø'..='ý' => c.to_string(),
        _ => match greek(&c.to_string()) {
            Some(command) => format!("${command}$"),
            None => format!("U+{:04X}", c as u32),
        },
    };
    text.chars().map(sign).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_is_never_a_formula_or_two_cells() {
        assert_eq!(csv_text("x1"), "x1");
        assert_eq!(csv_text("=1+1"), "\"'=1+1\"");
        assert_eq!(csv_text("a,\"b\""), "\"a,\"\"b\"\"\"");
    }

    #[test]
    fn text_is_never_a_command() {
        assert_eq!(tex_text(r"\input{a_b} 5% ^^J"), r"\textbackslash{}input\{a\_b\} 5\% \^{}\^{}J");
        assert_eq!(tex_text("Nelder–Mead ε ж"), r"Nelder--Mead $\varepsilon$ U+0436");
    }

    #[test]
    fn names_and_numbers_are_typeset() {
        let names = ["x12", "lambda", "ω", "w_a_b"].map(tex_variable);
        assert_eq!(names, ["$x_{12}$", r"$\lambda$", r"$\omega$", r"$w_{\mbox{a\_b}}$"]);
        let numbers = [-0.0, -1.5, 2.5e-7, f64::NEG_INFINITY].map(tex_number);
        assert_eq!(numbers, ["$0.0000$", "$-1.5000$", r"$2.5 \times 10^{-7}$", r"$-\infty$"]);
    }
}
