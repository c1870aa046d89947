//! A recursive-descent parser for formulas in plain ASCII.

use super::builtins::Builtin;
use super::tree::{Comparison, Expression, Id, Node};
use crate::tape::op::Binary;
use crate::{Diagnostic, limits};

pub(crate) fn parse(text: &str, names: &[String]) -> Result<Expression, Diagnostic> {
    let mut parser = Parser { text, names, at: 0, depth: 0, tree: Expression::default() };
    parser.sum()?;
    if parser.rest().is_empty() {
        Ok(parser.tree)
    } else {
        Err(parser.error("An operator is missing here."))
    }
}

struct Parser<'a> {
    text: &'a str,
    names: &'a [String],
    at: usize,
    depth: usize,
    tree: Expression,
}

type Parsed = Result<Id, Diagnostic>;

impl<'a> Parser<'a> {
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, sign: &str) -> bool {
        let found = self.rest().starts_with(sign);
        self.at += if found { sign.len() } else { 0 };
        found
    }

    fn error(&self, message: &str) -> Diagnostic {
        Diagnostic::new(self.at..self.at, message)
    }

    fn add(&mut self, node: Node) -> Id {
        self.tree.push(node, 0..self.at)
    }

    fn comparison(&mut self) -> Parsed {
        use Comparison::*;
        let first = self.sum()?;
        let signs = [
            ("<=", LessOrEqual),
            (">=", GreaterOrEqual),
            ("!=", NotEqual),
            ("<", Less),
            (">", Greater),
            ("=", Equal),
        ];
        let Some((_, comparison)) = signs.into_iter().find(|sign| self.eat(sign.0)) else {
            return Ok(first);
        };
        let second = self.sum()?;
        Ok(self.add(Node::Chain(first, vec![(comparison, second)])))
    }

    fn sum(&mut self) -> Parsed {
        let mut left = self.product()?;
        while let Some((_, f)) =
            [("+", Binary::Add), ("-", Binary::Subtract)].into_iter().find(|s| self.eat(s.0))
        {
            let right = self.product()?;
            left = self.add(Node::Binary(f, left, right));
        }
        Ok(left)
    }

    fn product(&mut self) -> Parsed {
        let mut left = self.factor()?;
        loop {
            let f = if self.eat("/") {
                Binary::Divide
            } else if self.eat("*")
                || self.rest().starts_with(|c: char| c == '(' || c.is_alphabetic())
            {
                Binary::Multiply
            } else {
                return Ok(left);
            };
            let right = self.factor()?;
            left = self.add(Node::Binary(f, left, right));
        }
    }

    fn factor(&mut self) -> Parsed {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(self.error("This passes the limit of 200 levels of nesting."));
        }
        let id = if self.eat("-") {
            let operand = self.factor()?;
            self.add(Node::Negate(operand))
        } else {
            let base = self.atom()?;
            if self.eat("^") || self.eat("**") {
                let exponent = self.factor()?;
                self.add(Node::Binary(Binary::Power, base, exponent))
            } else {
                base
            }
        };
        self.depth -= 1;
        Ok(id)
    }

    fn arguments(&mut self) -> Result<Vec<Id>, Diagnostic> {
        let mut arguments = vec![self.comparison()?];
        while self.eat(",") {
            arguments.push(self.comparison()?);
        }
        if self.eat(")") { Ok(arguments) } else { Err(self.error("A closing bracket is missing.")) }
    }

    fn atom(&mut self) -> Parsed {
        if self.eat("(") {
            let inner = self.sum()?;
            return if self.eat(")") {
                Ok(inner)
            } else {
                Err(self.error("A closing bracket is missing."))
            };
        }
        let rest = self.rest();
        let prefixes = || (1..=rest.len().min(32)).rev().filter_map(|end| rest.get(..end));
        let is_number = rest.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let node = prefixes().find_map(|word| {
            let node = match word {
                _ if is_number => Node::Number(word.parse().ok()?),
                _ if self.names.iter().any(|name| name == word) => Node::Name(word.to_owned()),
                "e" => Node::E,
                "pi" => Node::Pi,
                _ => Node::Builtin(Builtin::named(word)?, Vec::new()),
            };
            Some((word.len(), node))
        });
        let (length, mut node) =
            node.ok_or_else(|| self.error("A number or a known name is missing here."))?;
        self.at += length;
        if let Node::Builtin(f, arguments) = &mut node {
            if self.eat("(") {
                *arguments = self.arguments()?;
            }
            if !f.arity().contains(&arguments.len()) {
                return Err(self.error("This function has the wrong number of arguments."));
            }
        }
        Ok(self.add(node))
    }
}
