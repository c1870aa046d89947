//! Plain spellings of TeX commands. What only sets type is dropped; `\frac` is left to the parser.

use super::Respelt;
use crate::syntax::builtins::Builtin;

const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "omicron", "pi", "rho", "varsigma", "sigma", "tau", "upsilon",
    "phi", "chi", "psi", "omega",
];

/// The letter that a name such as `alpha` or `Delta` spells.
pub(crate) fn greek_letter(name: &str) -> Option<char> {
    let index = GREEK
        .iter()
        .position(|known| known.eq_ignore_ascii_case(name) && known[1..] == name[1..])?;
    let alpha = if name.starts_with(char::is_uppercase) { 'Α' } else { 'α' };
    char::from_u32(u32::from(alpha) + index as u32).filter(|c| c.is_alphabetic())
}

/// What is known while one line is respelt.
pub(super) struct Line {
    has_commands: bool,
    /// For each open brace, whether it belongs to a command such as `\text` and so is dropped.
    braces: Vec<bool>,
}

impl Line {
    pub fn new(line: &str) -> Self {
        let statement = line.split('#').next().unwrap_or_default();
        Line { has_commands: statement.contains('\\'), braces: Vec::new() }
    }

    /// The plain spelling of what `rest` begins with, if that is TeX.
    pub fn respell(&mut self, before: &str, rest: &str) -> Option<Respelt> {
        match rest.as_bytes()[0] {
            b'\\' => return self.command(rest),
            b'^' if let Some(swapped) = subscript_first(rest) => return Some(swapped),
            b'$' => return Some((1, "".into())),
            b'~' if self.has_commands => return Some((1, " ".into())),
            b'&' if self.is_alignment(before, rest) => return Some((1, " ".into())),
            b'{' if rest.starts_with("{,}") => return Some((3, ",".into())),
            b'{' if rest.starts_with("{}") => return Some((2, "".into())),
            b'{' => self.braces.push(false),
            b'}' if self.braces.pop() == Some(true) => return Some((1, " ".into())),
            _ => {}
        }
        None
    }

    /// Whether an ampersand lines up columns, rather than meaning "and".
    fn is_alignment(&self, before: &str, rest: &str) -> bool {
        // Looking only a little way keeps a line of nothing but ampersands quick.
        let near = |c: &char| !matches!(c, ' ' | '\t' | '&');
        let sides = [before.chars().rev().take(40).find(near), rest.chars().take(40).find(near)];
        self.has_commands
            || sides[0].is_none()
            || sides.iter().flatten().any(|c| "<=>".contains(*c))
    }

    fn command(&mut self, rest: &str) -> Option<Respelt> {
        let letters = rest[1..].bytes().take_while(u8::is_ascii_alphabetic).count();
        let name = rest.get(1..1 + letters.max(1))?;
        let (length, after) = (1 + name.len(), &rest[1 + name.len()..]);
        let text = match name {
            "text" | "textrm" | "textbf" | "textit" | "mbox" | "mathrm" | "mathbf" | "mathit"
            | "mathsf" | "mathbb" | "boldsymbol" | "operatorname" | "mathop" => {
                return Some((length + self.unwrap(after), " ".into()));
            }
            "underset" => {
                let below = group(after)?;
                let is_plain = only_names_variables(&after[..below]);
                return is_plain
                    .then(|| (length + below + self.unwrap(&after[below..]), " ".into()));
            }
            "begin" | "end" | "label" | "tag" | "hspace" => {
                return layout(name, after).map(|n| (length + n, " ".into()));
            }
            "left" | "right" if after.starts_with('.') => return Some((length + 1, "".into())),
            _ => sign(name).map(Into::into).or_else(|| word(name, after).map(Into::into))?,
        };
        Some((length, text))
    }

    /// Drops the opening brace of a command's argument, and arranges to drop the closing one.
    fn unwrap(&mut self, after: &str) -> usize {
        let argument = after.trim_start_matches(['*', ' ']);
        if !argument.starts_with('{') {
            return 0;
        }
        self.braces.push(true);
        after.len() - argument.len() + 1
    }
}

/// Whether what stands under "min" says no more than `x, y \in \mathbb{R}^2`, and so can be dropped.
fn only_names_variables(below: &str) -> bool {
    let (names, set) = below.split_once(r"\in").unwrap_or((below, "R"));
    names.chars().all(|c| c.is_ascii_alphanumeric() || "{}(),_ ".contains(c))
        && set.contains('R')
        && !set.contains('+')
}

/// `_{1}^2` for `^2_1`, so that the subscript joins its name.
fn subscript_first(rest: &str) -> Option<Respelt> {
    let argument = |text: &str| {
        group(text).or(text.starts_with(|c: char| c.is_ascii_alphanumeric()).then_some(1))
    };
    let (power, after) = rest.split_at(1 + argument(&rest[1..])?);
    let index = after.strip_prefix('_').and_then(|below| Some(&below[..argument(below)?]))?;
    let swapped = format!("_{{{}}}{power}", index.trim_matches(['{', '}']));
    (!power.contains('\\')).then(|| (power.len() + 1 + index.len(), swapped.into()))
}

/// The length of the short braced group that `text` begins with.
fn group(text: &str) -> Option<usize> {
    let mut depth = 0;
    let mut bytes = text.bytes().take(80).take_while(|&byte| byte != b'#' && byte != b'"');
    let last = bytes.position(|byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        depth <= 0
    })?;
    (last > 0).then_some(last + 1)
}

/// The length of the arguments of a command that only lays text out.
fn layout(command: &str, after: &str) -> Option<usize> {
    let length = group(after)?;
    match after[1..length - 1].trim_end_matches('*') {
        "array" | "alignat" | "alignedat" => Some(length + group(&after[length..]).unwrap_or(0)),
        "align" | "aligned" | "equation" | "gather" | "gathered" | "split" | "eqnarray" => {
            Some(length)
        }
        // Matrices and cases mean something, which dropping them would lose.
        _ => (command != "begin" && command != "end").then_some(length),
    }
}

fn sign(name: &str) -> Option<&'static str> {
    Some(match name {
        "left" | "right" | "big" | "Big" | "bigg" | "Bigg" | "bigl" | "bigr" | "Bigl" | "Bigr"
        | "biggl" | "biggr" => "",
        "(" | ")" | "[" | "]" | "!" | "limits" | "displaystyle" | "textstyle" | "nonumber"
        | "notag" | "rm" => "",
        "," | ";" | ":" | " " => " ",
        // A wide gap is evidence that one constraint ends and another begins.
        "quad" | "qquad" => "   ",
        "\\" => ";",
        "{" | "lbrace" => "{",
        "}" | "rbrace" => "}",
        "cdot" | "times" | "ast" => "*",
        "div" => "/",
        "le" | "leq" | "leqslant" | "leqq" => "<=",
        "ge" | "geq" | "geqslant" | "geqq" => ">=",
        "lt" => "<",
        "gt" => ">",
        "ne" | "neq" => "!=",
        "vert" | "lvert" | "rvert" => "|",
        "|" | "Vert" | "lVert" | "rVert" => "‖",
        "sqrt" => "√",
        "infty" => "∞",
        "sum" => "∑",
        "top" => "T",
        "in" => " in ",
        "land" | "wedge" => " and ",
        "lor" | "vee" => " or ",
        "lfloor" => " floor(",
        "lceil" => " ceil(",
        "rfloor" | "rceil" => ")",
        "frac" | "dfrac" | "tfrac" | "cfrac" => r"\frac ",
        _ => return None,
    })
}

/// A Greek letter or a function's name, kept apart from its neighbours.
fn word(name: &str, after: &str) -> Option<String> {
    if let Some(letter) = greek_letter(name.strip_prefix("var").unwrap_or(name)) {
        return Some(letter.to_string());
    }
    Builtin::named(name)
        .map(|_| format!(" {name}{}", if after.starts_with('_') { "" } else { " " }))
}
