//! Formulas: from text to values and exact derivatives.
//!
//! Typed text is respelt as [`Plain`] text, a [`Reader`] makes an [`Expression`] of it, a [`Scope`]
//! gives its names their values, and the result is a [`Function`]: a flat tape that is evaluated,
//! differentiated and analysed. [`read`] does all of that for one formula.

mod datum;
mod diagnostic;
mod interval;
pub mod limits;
mod plain;
mod print;
mod scope;
mod set;
mod sort;
mod syntax;
mod tape;

pub use datum::Datum;
pub use diagnostic::{Diagnostic, Fix, is_line_end};
pub use interval::{Enclosure, Interval};
pub use plain::Plain;
pub use print::number;
pub use scope::Scope;
pub use set::{Point, Set, extreme_points};
pub use sort::Sort;
pub use syntax::tree::Expression;
pub use syntax::{Mistake, Reader, Relation, Vocabulary};
pub use syntax::{decimal_comma, is_automatic, leading_name, quoted};
pub use tape::Function;
pub use tape::convexity::Convexity;
pub use tape::kinks::{Kinks, Piece};
pub use tape::op::{Binary, Exponent, Op, Slot, Unary};

pub type Vector = nalgebra::DVector<f64>;
pub type Matrix = nalgebra::DMatrix<f64>;

/// A formula with how it was read.
#[derive(Clone, Debug)]
pub struct Formula {
    pub function: Function,
    /// Plain text that parses back to the same function.
    pub reading: String,
    /// A whole `<math>` element.
    pub mathml: String,
    /// Where the reading may not be what was meant.
    pub notes: Vec<Diagnostic>,
}

/// Reads a formula in the given variables.
pub fn read(text: &str, variables: &[&str]) -> Result<Formula, Diagnostic> {
    let (expression, function, notes) = compile(text, variables)?;
    Ok(Formula { function, reading: expression.text(), mathml: expression.mathml(), notes })
}

impl Function {
    /// Like [`read`], for when only the function is wanted.
    pub fn parse(text: &str, variables: &[&str]) -> Result<Function, Diagnostic> {
        compile(text, variables).map(|compiled| compiled.1)
    }
}

fn compile(
    text: &str,
    variables: &[&str],
) -> Result<(Expression, Function, Vec<Diagnostic>), Diagnostic> {
    limits::check_length(text)?;
    limits::check_variables(variables.len(), 0..0)?;
    let variables: Vec<String> = variables.iter().map(|name| one_spelling(name)).collect();
    let mut vocabulary = Vocabulary::default();
    variables.iter().for_each(|name| vocabulary.declare(name, None));

    let plain = Plain::new(text);
    let mut reader = Reader::new(plain.text(), &vocabulary);
    let expression = reader
        .formula(0..plain.text().len(), &[])
        .map_err(|mistake| plain.locate(mistake.diagnostic))?;
    let function =
        Scope::new(&variables).function(&expression).map_err(|error| plain.locate(error))?;
    Ok((expression, function, reader.notes.into_iter().map(|note| plain.locate(note)).collect()))
}

/// `x1` for `x_1` or `x₁`.
fn one_spelling(name: &str) -> String {
    let plain = Plain::new(name);
    let whole = leading_name(plain.text()).filter(|found| found.1 == plain.text().len());
    whole.map_or(name.to_owned(), |found| found.0)
}
