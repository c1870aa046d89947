//! MathML that looks like a textbook: fractions, raised powers, and only the brackets that are needed.

use super::{Binding, Piece, binding, number, text, write};
use crate::plain::greek_letter;
use crate::syntax::builtins::Builtin;
use crate::syntax::tree::{Comparison, Expression, Id, Node};
use crate::tape::op::{Binary, Unary};

/// Nobody reads a formula beyond this many bytes of markup, and laying it out would slow typing.
const LONGEST: usize = 30_000;
/// A longer list is shown by its first entries and its last.
const ENTRIES_SHOWN: usize = 8;

const MINUS: &str = r#"<mo form="prefix">−</mo>"#;
const THIN_SPACE: &str = r#"<mspace width="0.167em"></mspace>"#;

impl Expression {
    /// A whole `<math>` element.
    pub fn mathml(&self) -> String {
        format!("<math>{}</math>", self.markup())
    }

    /// A `<math>` element for `name = …` or `name(parameters) = …`, and then `≤ 0` or `= 0` if `sign` is given.
    pub fn equation(&self, name: &str, parameters: &[String], sign: Option<char>) -> String {
        let mut head = identifier(name);
        if !parameters.is_empty() {
            let parameters: Vec<String> = parameters.iter().map(|name| identifier(name)).collect();
            head += &format!(
                r#"<mo stretchy="false">(</mo>{}<mo stretchy="false">)</mo>"#,
                parameters.join("<mo>,</mo>")
            );
        }
        let tail = sign
            .map(|sign| format!("<mo>{}</mo><mn>0</mn>", escape(&sign.to_string())))
            .unwrap_or_default();
        format!("<math>{head}<mo>=</mo>{}{tail}</math>", self.markup())
    }

    fn markup(&self) -> String {
        let markup = write(self.root(), LONGEST, &|id| pieces(self, id));
        if markup.ends_with('…') {
            format!("<mtext>{}</mtext>", escape(&self.excerpt()))
        } else {
            markup
        }
    }
}

fn pieces(tree: &Expression, id: Id) -> Vec<Piece> {
    match &tree.nodes[id] {
        Node::Number(c) => vec![text(numeral(*c))],
        Node::E => vec![text("<mi>e</mi>")],
        Node::Pi => vec![text("<mi>π</mi>")],
        Node::Name(name) => vec![text(identifier(name))],
        Node::Negate(a) => [vec![text(MINUS)], operand(tree, *a, Binding::Product)].concat(),
        &Node::Binary(f, a, b) => binary(tree, f, a, b),
        Node::Chain(first, rest) => {
            let links = rest
                .iter()
                .flat_map(|&(comparison, b)| [text(comparison_sign(comparison)), Piece::Node(b)]);
            [Piece::Node(*first)].into_iter().chain(links).collect()
        }
        Node::Builtin(f, arguments) => builtin(tree, *f, arguments),
        Node::Call(name, arguments) => applied(tree, identifier(name), arguments),
        Node::List(entries) => fenced(tree, "[", separated(entries), "]"),
        Node::Given(value) => {
            let safe = value.quoted().replace('&', "&amp;").replace('<', "&lt;");
            vec![text(format!("<mtext>{safe}</mtext>"))]
        }
        Node::Function(name) => vec![text(identifier(name))],
        Node::Member(a, name) => {
            let member = text(format!("<mtext>.</mtext>{}", identifier(name)));
            [operand(tree, *a, Binding::Atom), vec![member]].concat()
        }
        Node::For(each, over) => {
            let body = write(each.body.root(), 20_000, &|id| pieces(&each.body, id));
            let name = identifier(&each.name);
            let head = text(format!("{body}<mtext>\u{a0}for\u{a0}</mtext>{name}<mo>∈</mo>"));
            let search = each.search.map(|f| text(format!("<mi>{}</mi>", f.name())));
            search
                .into_iter()
                .chain(fenced(tree, "[", vec![head, Piece::Node(*over)], "]"))
                .collect()
        }
    }
}

fn binary(tree: &Expression, f: Binary, a: Id, b: Id) -> Vec<Piece> {
    let (sign, left, right) = match f {
        Binary::Divide => return element("mfrac", [vec![Piece::Node(a)], vec![Piece::Node(b)]]),
        Binary::Power => return raised(tree, a, Piece::Node(b)),
        Binary::Add => ("<mo>+</mo>", Binding::Sum, Binding::Product),
        Binary::Subtract => ("<mo>−</mo>", Binding::Sum, Binding::Product),
        Binary::And => ("<mo>∧</mo>", Binding::And, Binding::Comparison),
        Binary::Or => ("<mo>∨</mo>", Binding::Or, Binding::And),
        _ => (product_sign(tree, a, b), Binding::Product, Binding::Product),
    };
    let first = if binding(tree, a) < left {
        fenced(tree, "(", vec![Piece::Node(a)], ")")
    } else {
        vec![Piece::Node(a)]
    };
    [first, vec![text(sign)], operand(tree, b, right)].concat()
}

/// A node that follows a sign, bracketed if it binds too loosely or starts with a sign of its own.
fn operand(tree: &Expression, id: Id, least: Binding) -> Vec<Piece> {
    let is_signed = least > Binding::Comparison
        && matches!(tree.nodes[first_factor(tree, id)], Node::Negate(_));
    if binding(tree, id) < least || is_signed {
        fenced(tree, "(", vec![Piece::Node(id)], ")")
    } else {
        vec![Piece::Node(id)]
    }
}

fn first_factor(tree: &Expression, mut id: Id) -> Id {
    while let Node::Binary(Binary::Multiply, left, _) = tree.nodes[id] {
        id = left;
    }
    id
}

/// Nothing, unless the factors would run together: 2·3, x·2, rate·x.
fn product_sign(tree: &Expression, a: Id, b: Id) -> &'static str {
    let edge = |id| match tree.nodes[id] {
        Node::Binary(Binary::Power, base, _) => &tree.nodes[base],
        _ => &tree.nodes[id],
    };
    let last = match tree.nodes[a] {
        Node::Binary(Binary::Multiply, _, last) | Node::Negate(last) => last,
        _ => a,
    };
    let is_word =
        |node: &Node| matches!(node, Node::Name(name) if split_name(name).0.chars().count() > 1);
    let first = first_factor(tree, b);
    match edge(first) {
        Node::Number(_) => "<mo>⋅</mo>",
        Node::Binary(Binary::Divide, ..) if tree.nodes[first] == *edge(first) => "<mo>⋅</mo>",
        node if is_word(node) || is_word(edge(last)) => "<mo>⋅</mo>",
        Node::Builtin(..) | Node::Call(..) => THIN_SPACE,
        _ => "<mo>&#x2062;</mo>",
    }
}

fn base(tree: &Expression, id: Id) -> Vec<Piece> {
    let is_closed = match &tree.nodes[id] {
        Node::Number(c) => !number(*c).contains('e'),
        Node::Builtin(f, _) => {
            matches!(f, Builtin::Unary(Unary::Abs | Unary::Floor) | Builtin::Ceil | Builtin::Norm)
        }
        _ => binding(tree, id) == Binding::Atom,
    };
    if is_closed { vec![Piece::Node(id)] } else { fenced(tree, "(", vec![Piece::Node(id)], ")") }
}

fn builtin(tree: &Expression, f: Builtin, arguments: &[Id]) -> Vec<Piece> {
    let argument = |index: usize| vec![Piece::Node(arguments[index])];
    match f {
        Builtin::Unary(Unary::Sqrt) => element("msqrt", [argument(0)]),
        Builtin::Unary(Unary::Cbrt) => element("mroot", [argument(0), vec![text("<mn>3</mn>")]]),
        Builtin::Unary(Unary::Abs) => fenced(tree, "|", argument(0), "|"),
        Builtin::Unary(Unary::Floor) => fenced(tree, "⌊", argument(0), "⌋"),
        Builtin::Ceil => fenced(tree, "⌈", argument(0), "⌉"),
        Builtin::Norm if arguments.len() == 1 => fenced(tree, "‖", argument(0), "‖"),
        Builtin::Norm => fenced(tree, "‖", fenced(tree, "(", separated(arguments), ")"), "‖"),
        Builtin::Square => raised(tree, arguments[0], text("<mn>2</mn>")),
        Builtin::Sum => applied(tree, r#"<mo rspace="0">∑</mo>"#.to_owned(), arguments),
        Builtin::If => cases(arguments),
        Builtin::Unary(Unary::Log10 | Unary::Log2) => {
            applied(tree, identifier(f.name()), arguments)
        }
        _ => applied(tree, format!("<mi>{}</mi>", f.name()), arguments),
    }
}

fn cases(arguments: &[Id]) -> Vec<Piece> {
    vec![
        text("<mrow><mo>{</mo><mtable><mtr><mtd>"),
        Piece::Node(arguments[1]),
        text("</mtd><mtd><mtext>if&#xA0;</mtext>"),
        Piece::Node(arguments[0]),
        text("</mtd></mtr><mtr><mtd>"),
        Piece::Node(arguments[2]),
        text("</mtd><mtd><mtext>otherwise</mtext></mtd></mtr></mtable></mrow>"),
    ]
}

fn applied(tree: &Expression, name: String, arguments: &[Id]) -> Vec<Piece> {
    [vec![text(name), text("<mo>&#x2061;</mo>")], fenced(tree, "(", separated(arguments), ")")]
        .concat()
}

fn separated(entries: &[Id]) -> Vec<Piece> {
    let mut shown: Vec<Piece> = entries.iter().map(|&id| Piece::Node(id)).collect();
    if entries.len() > ENTRIES_SHOWN {
        shown.splice(ENTRIES_SHOWN - 2..entries.len() - 1, [text("<mi>…</mi>")]);
    }
    shown.into_iter().flat_map(|entry| [text("<mo>,</mo>"), entry]).skip(1).collect()
}

/// Brackets stretch only round something tall, since browsers set a stretchy one loosely.
fn fenced(tree: &Expression, open: &str, inner: Vec<Piece>, close: &str) -> Vec<Piece> {
    let mo = if is_tall(tree, &inner) { "<mo>" } else { r#"<mo stretchy="false">"# };
    [
        vec![text(format!("<mrow>{mo}{open}</mo>"))],
        inner,
        vec![text(format!("{mo}{close}</mo></mrow>"))],
    ]
    .concat()
}

fn is_tall(tree: &Expression, pieces: &[Piece]) -> bool {
    let nodes = pieces
        .iter()
        .filter_map(|piece| if let Piece::Node(id) = piece { Some(*id) } else { None });
    let mut pending: Vec<Id> = nodes.collect();
    while let Some(id) = pending.pop() {
        if matches!(
            tree.nodes[id],
            Node::Binary(Binary::Divide, ..) | Node::Builtin(Builtin::If, _)
        ) {
            return true;
        }
        pending.extend(tree.nodes[id].children());
    }
    false
}

fn raised(tree: &Expression, a: Id, exponent: Piece) -> Vec<Piece> {
    match &tree.nodes[a] {
        Node::Name(name) if let (letters, Some(index)) = name_markup(name) => {
            element("msubsup", [vec![text(letters)], vec![text(index)], vec![exponent]])
        }
        _ => element("msup", [base(tree, a), vec![exponent]]),
    }
}

fn element<const N: usize>(tag: &str, children: [Vec<Piece>; N]) -> Vec<Piece> {
    let rows = children.map(|child| [vec![text("<mrow>")], child, vec![text("</mrow>")]].concat());
    [vec![text(format!("<{tag}>"))], rows.concat(), vec![text(format!("</{tag}>"))]].concat()
}

fn comparison_sign(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Less => "<mo>&lt;</mo>",
        Comparison::LessOrEqual => "<mo>≤</mo>",
        Comparison::Equal => "<mo>=</mo>",
        Comparison::NotEqual => "<mo>≠</mo>",
        Comparison::GreaterOrEqual => "<mo>≥</mo>",
        Comparison::Greater => "<mo>&gt;</mo>",
    }
}

fn numeral(value: f64) -> String {
    let digits = number(value);
    let Some((mantissa, exponent)) = digits.split_once('e') else {
        return format!("<mn>{digits}</mn>");
    };
    let factor =
        if mantissa == "1" { String::new() } else { format!("<mn>{mantissa}</mn><mo>×</mo>") };
    format!("{factor}<msup><mn>10</mn><mn>{}</mn></msup>", exponent.replace('-', "−"))
}

/// A name's letters, Greek if they spell a Greek one, and its subscript.
fn split_name(name: &str) -> (String, &str) {
    let digits = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let (letters, subscript) = name.split_once('_').unwrap_or(digits);
    (greek_letter(letters).map_or(letters.to_owned(), String::from), subscript)
}

/// The markup of a name's letters and of its subscript.
fn name_markup(name: &str) -> (String, Option<String>) {
    let (letters, subscript) = split_name(name);
    let tag = if subscript.chars().all(|c| c.is_ascii_digit()) { "mn" } else { "mi" };
    let index = (!subscript.is_empty()).then(|| format!("<{tag}>{}</{tag}>", escape(subscript)));
    (format!("<mi>{}</mi>", escape(&letters)), index)
}

fn identifier(name: &str) -> String {
    match name_markup(name) {
        (letters, Some(index)) => format!("<msub>{letters}{index}</msub>"),
        (letters, None) => letters,
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
