//! Absolute values and norms, whose bars look the same whether they open or close.

use super::Parsed;
use super::builtins::Builtin;
use super::lexer::Kind;
use super::parser::Parser;
use super::tree::{Id, Node};
use crate::Diagnostic;
use crate::tape::op::Unary;

const ABS: Builtin = Builtin::Unary(Unary::Abs);

/// How many tokens ahead a doubtful bar is followed.
const HORIZON: usize = 100;

impl Parser<'_> {
    pub fn barred(&mut self) -> Parsed<Id> {
        let open = self.at;
        let is_double = self.peek() == &Kind::DoubleBar;
        self.at += 1;
        self.bars[usize::from(is_double)] += 1;
        let inner = if is_double { self.separated()? } else { vec![self.sum()?] };
        self.bars[usize::from(is_double)] -= 1;
        self.close(open)?;
        Ok(self.close_bars(open, inner))
    }

    fn close_bars(&mut self, open: usize, inner: Vec<Id>) -> Id {
        let span = self.tokens[open].span.start..self.end();
        let node = match &self.tree.nodes[inner[0]] {
            _ if self.tokens[open].kind == Kind::DoubleBar => Node::Builtin(Builtin::Norm, inner),
            // ||v|| is a norm typed on a plain keyboard.
            Node::Builtin(ABS, vector) if self.text[span.clone()].starts_with("||") => {
                self.tree.nodes[inner[0]] = Node::Builtin(Builtin::Norm, vector.clone());
                self.tree.spans[inner[0]] = span;
                return inner[0];
            }
            _ => Node::Builtin(ABS, inner),
        };
        self.add(node, span.start)
    }

    /// Whether the bar that follows an operand opens a factor. It closes if the rest then makes sense.
    pub fn bar_opens(&mut self) -> bool {
        let open = self.bars[0];
        if open == 0 {
            return true;
        }
        let opens = self.ahead(1).starts_operand()
            && !self.pairs_up(open - 1, true)
            && self.pairs_up(open + 1, false);
        if opens {
            let (span, message) = (
                self.here(),
                "This bar is read as opening an inner absolute value. `abs(…)` is plainer.",
            );
            self.notes.add(|| Diagnostic::new(span, message));
        }
        opens
    }

    /// Whether the bars after the next one pair up, each closing if it can.
    fn pairs_up(&self, mut open: usize, mut after_operand: bool) -> bool {
        let mut brackets = 0;
        for by in 1..HORIZON {
            let kind = self.ahead(by);
            match kind {
                Kind::End => return open == 0,
                Kind::Close(_) | Kind::Comma | Kind::Compare(_) if brackets == 0 => {
                    return open == 0;
                }
                Kind::Open(_) => brackets += 1,
                Kind::Close(_) => brackets -= 1,
                Kind::Bar if brackets == 0 => {
                    // Nobody writes y|+1| for a product, so in |x − 2|y| + 1| that reading fails.
                    if after_operand
                        && open == 0
                        && matches!(self.ahead(by + 1), Kind::Plus | Kind::Minus)
                    {
                        return false;
                    }
                    after_operand &= open > 0;
                    open = if after_operand { open - 1 } else { open + 1 };
                    continue;
                }
                _ => {}
            }
            after_operand = kind.ends_operand();
        }
        true
    }
}
