//! Formulas: from text to values and exact derivatives.
//!
//! Text becomes a syntax tree (`syntax`), a [`Scope`] gives its names their values, and the result
//! is a [`Function`]: a flat tape (`tape`) that is evaluated, differentiated and analysed.

mod diagnostic;
pub mod limits;
mod print;
mod scope;
#[expect(dead_code, reason = "the plain parser builds no lists or calls yet")]
mod syntax;
#[expect(dead_code, reason = "the plain parser builds no compound conditions yet")]
mod tape;

pub use diagnostic::{Diagnostic, Fix, is_line_end};
pub use print::number;
pub use scope::Scope;
pub use syntax::tree::Expression;
pub use tape::Function;

pub type Vector = nalgebra::DVector<f64>;
pub type Matrix = nalgebra::DMatrix<f64>;

impl Function {
    /// Reads a formula in the given variables.
    pub fn parse(text: &str, variables: &[&str]) -> Result<Function, Diagnostic> {
        let variables: Vec<String> = variables.iter().map(|&name| name.to_owned()).collect();
        Scope::new(&variables).function(&syntax::parser::parse(text, &variables)?)
    }
}
