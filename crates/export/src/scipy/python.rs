//! A function's tape as a Python function.

use switchback_formula::{Binary, Function, Op, Unary};

/// An expression longer than this gets a name. That keeps lines short and within Python's limits of depth.
const LONGEST: usize = 70;
/// So does one longer than this, if it is used twice.
const LONGEST_REPEATED: usize = 12;

/// Python's keywords, and the names that a function's body uses.
const TAKEN: &str = "False None True and as assert async await break class continue def del elif \
                     else except finally for from global if import in is lambda nonlocal not or \
                     pass raise return try while with yield np abs point";

/// The user's names if Python can take them all, and otherwise x1, x2, ….
pub(super) fn names(variables: &[String]) -> Vec<String> {
    let is_letter = |c: char| c.is_ascii_alphabetic() || ('α'..='ω').contains(&c);
    let is_safe = |name: &String| {
        name.starts_with(is_letter)
            && name.chars().all(|c| is_letter(c) || c.is_ascii_digit() || c == '_')
            && TAKEN.split(' ').all(|word| word != name)
    };
    if variables.iter().all(is_safe) {
        return variables.to_vec();
    }
    (1..=variables.len()).map(|i| format!("x{i}")).collect()
}

pub(super) fn number(value: f64) -> String {
    match value {
        f64::INFINITY => "np.inf".to_owned(),
        f64::NEG_INFINITY => "-np.inf".to_owned(),
        std::f64::consts::PI => "np.pi".to_owned(),
        std::f64::consts::E => "np.e".to_owned(),
        _ if value.is_nan() => "np.nan".to_owned(),
        _ => switchback_formula::number(value),
    }
}

/// `def name(point): …`, where the point is a NumPy array.
pub(super) fn definition(name: &str, function: &Function, names: &[String]) -> String {
    let ops = function.ops();
    let mut uses = vec![0; ops.len()];
    ops.iter().flat_map(|op| op.operands()).for_each(|slot| uses[slot] += 1);
    let unpacked = if let [only] = names { format!("({only},)") } else { names.join(", ") };
    let mut out = format!("def {name}(point):\n    {unpacked} = point\n");
    let (mut terms, mut named) = (Vec::with_capacity(ops.len()), 0);
    for (&op, uses) in ops.iter().zip(uses) {
        let mut term = term(op, &terms, names);
        if uses > 0 && term.text.len() > if uses > 1 { LONGEST_REPEATED } else { LONGEST } {
            named += 1;
            out += &format!("    _{named} = {}\n", term.text);
            term = Term { text: format!("_{named}"), binding: Binding::Atom };
        }
        terms.push(term);
    }
    out + &format!("    return {}\n\n\n", terms.last().map_or("0", |term| &term.text))
}

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Logic,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

struct Term {
    text: String,
    binding: Binding,
}

impl Term {
    /// The text, in brackets unless it binds at least this tightly.
    fn at(&self, least: Binding) -> String {
        if self.binding < least { format!("({})", self.text) } else { self.text.clone() }
    }
}

fn term(op: Op, terms: &[Term], names: &[String]) -> Term {
    use Binding::*;
    let (text, binding) = match op {
        Op::Constant(c) => (number(c), if c < 0.0 { Sign } else { Atom }),
        Op::Variable(i) => (names[i].clone(), Atom),
        Op::Unary(Unary::Negate, a) => (format!("-{}", terms[a].at(Power)), Sign),
        Op::Unary(f, a) => (format!("{}({})", unary(f), terms[a].text), Atom),
        Op::Power(p, a) => {
            // An odd root is real, which a fractional power in NumPy is not.
            let base = match (p.denominator, &terms[a].text) {
                (1.0, _) => terms[a].at(Atom),
                (3.0, a) => format!("np.cbrt({a})"),
                (root, a) => format!("np.copysign(abs({a})**(1/{}), {a})", number(root)),
            };
            (format!("{base}**{}", number(p.numerator)), Power)
        }
        Op::Binary(f, a, b) => binary(f, &terms[a], &terms[b]),
        Op::If(c, a, b) => {
            let [c, a, b] = [c, a, b].map(|slot| terms[slot].at(Comparison));
            (format!("{a} if {c} else {b}"), Logic)
        }
    };
    Term { text, binding }
}

fn binary(f: Binary, a: &Term, b: &Term) -> (String, Binding) {
    use Binding::*;
    let call =
        |name: &str| (format!("np.{name}({}, {})", a.at(Comparison), b.at(Comparison)), Atom);
    let (sign, binding, left, right) = match f {
        Binary::Min => return call("minimum"),
        Binary::Max => return call("maximum"),
        Binary::Atan2 => return call("arctan2"),
        Binary::Add => (" + ", Sum, Sum, Product),
        Binary::Subtract => (" - ", Sum, Sum, Product),
        Binary::Multiply => ("*", Product, Product, Power),
        Binary::Divide => ("/", Product, Product, Power),
        Binary::Power => ("**", Power, Atom, Atom),
        Binary::Less => (" < ", Comparison, Sum, Sum),
        Binary::LessOrEqual => (" <= ", Comparison, Sum, Sum),
        Binary::Equal => (" == ", Comparison, Sum, Sum),
        Binary::NotEqual => (" != ", Comparison, Sum, Sum),
        Binary::And => (" and ", Logic, Comparison, Comparison),
        Binary::Or => (" or ", Logic, Comparison, Comparison),
    };
    (format!("{}{sign}{}", a.at(left), b.at(right)), binding)
}

fn unary(f: Unary) -> &'static str {
    match f {
        Unary::Negate => "np.negative",
        Unary::Abs => "abs",
        Unary::Sign => "np.sign",
        Unary::Floor => "np.floor",
        Unary::Sqrt => "np.sqrt",
        Unary::Cbrt => "np.cbrt",
        Unary::Exp => "np.exp",
        Unary::Ln => "np.log",
        Unary::Log10 => "np.log10",
        Unary::Log2 => "np.log2",
        Unary::Sin => "np.sin",
        Unary::Cos => "np.cos",
        Unary::Tan => "np.tan",
        Unary::Asin => "np.arcsin",
        Unary::Acos => "np.arccos",
        Unary::Atan => "np.arctan",
        Unary::Sinh => "np.sinh",
        Unary::Cosh => "np.cosh",
        Unary::Tanh => "np.tanh",
        Unary::Asinh => "np.arcsinh",
        Unary::Acosh => "np.arccosh",
        Unary::Atanh => "np.arctanh",
    }
}
