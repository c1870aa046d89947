//! TeX to MathML.

use std::thread;

use math_core::{LatexToMathML, MathDisplay};
use switchback_formula::Diagnostic;

use super::markdown::Span;

/// The parser may recurse at each command and each group, so their number bounds its stack.
const MOST_PARTS: usize = 500;
/// Room for that many of its frames, which are large in an unoptimised build.
const STACK: usize = MOST_PARTS * 256 * 1024;

/// Converts the formula `tex`, which stands with its dollars at `span` of `text`.
pub(super) fn mathml(
    tex: &str,
    display: MathDisplay,
    text: &str,
    span: &Span,
) -> Result<String, Diagnostic> {
    if tex.matches(['\\', '{']).count() > MOST_PARTS {
        let message =
            format!("This formula has over {MOST_PARTS} commands and groups. Split it in two.");
        return Err(Diagnostic::new(span.clone(), message));
    }
    let convert = || LatexToMathML::default().convert_with_local_state(tex, display);
    let converted = thread::scope(|scope| {
        thread::Builder::new().stack_size(STACK).spawn_scoped(scope, convert).ok()?.join().ok()
    });
    let failed = || Diagnostic::new(span.clone(), "The TeX converter failed on this formula.");
    match converted.ok_or_else(failed)? {
        Ok(result) if result.warnings.has_undefined_references() => Err(Diagnostic::new(
            span.clone(),
            "TeX's references do not reach between formulas. Use a `::: equation {#label}` block and `[](#label)`.",
        )),
        Ok(result) => Ok(result.mathml),
        Err(error) => {
            // Markdown strips the indentation of a formula's later lines; then all of it is marked.
            let start = text[span.clone()].find(tex).map(|at| span.start + at);
            let marked = start.map_or(span.clone(), |at| at + error.0.start..at + error.0.end);
            Err(Diagnostic::new(marked, format!("Bad TeX. {}", error.error_message())))
        }
    }
}
