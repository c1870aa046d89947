//! Plain spellings of the characters that phones, word processors and PDFs put in formulas.

use super::Respelt;

const SUPERSCRIPTS: (&str, &str) = ("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ˣʸᶻⁿᵗᵏᵃᵇᐟ", "0123456789+-()xyzntkab/");
const SUBSCRIPTS: (&str, &str) = ("₀₁₂₃₄₅₆₇₈₉", "0123456789");
const FRACTIONS: (&str, &str) = ("½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞", "121323143415253545165618385878");

/// The plain spelling of what `rest` begins with, if that is not plain already.
pub(super) fn respell(previous: Option<char>, rest: &str) -> Option<Respelt> {
    let c = rest.chars().next().filter(|c| !c.is_ascii_graphic() && *c != ' ')?;
    if let Some((length, exponent)) = run(rest, SUPERSCRIPTS) {
        return Some((length, format!("^({exponent})").into()));
    }
    if let Some((length, index)) = run(rest, SUBSCRIPTS) {
        return Some((length, format!("_{{{index}}}").into()));
    }
    if let Some(index) = FRACTIONS.0.chars().position(|fraction| fraction == c) {
        // 2½ is a sum, not a product, so it is left for the parser to refuse.
        let digits = &FRACTIONS.1[2 * index..][..2];
        let stands_alone = !previous.is_some_and(|c| c.is_ascii_digit());
        return stands_alone
            .then(|| (c.len_utf8(), format!("({}/{})", &digits[..1], &digits[1..]).into()));
    }
    let text = sign(c).map(Into::into).or_else(|| letter(c).map(|c| c.to_string().into()))?;
    Some((c.len_utf8(), text))
}

fn run(rest: &str, (small, plain): (&str, &str)) -> Option<(usize, String)> {
    let plain_form =
        |c| small.chars().zip(plain.chars()).find(|pair| pair.0 == c).map(|pair| pair.1);
    let text: String = rest.chars().map_while(plain_form).collect();
    let length = rest.chars().take(text.len()).map(char::len_utf8).sum();
    (length > 0).then_some((length, text))
}

fn sign(c: char) -> Option<&'static str> {
    Some(match c {
        '\u{feff}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' => "",
        '\u{2060}' | '\u{2061}' | '\u{2066}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}' => "",
        '\u{2062}' => " ",
        _ if c.is_whitespace() => " ",
        '−' | '‐'..='―' | '﹣' | '➖' => "-",
        '➕' => "+",
        '·' | '×' | '⋅' | '∙' | '•' | '∗' | '✕' | '✖' | '⨯' => "*",
        '÷' | '∕' | '⁄' | '➗' => "/",
        'ˆ' => "^",
        '≤' | '⩽' | '≦' => "<=",
        '≥' | '⩾' | '≧' => ">=",
        '≠' => "!=",
        '≔' => "=",
        '∣' | '│' => "|",
        '∥' => "‖",
        '∈' => " in ",
        '∧' => " and ",
        '∨' => " or ",
        '⌊' => " floor(",
        '⌈' => " ceil(",
        '⌋' | '⌉' => ")",
        '【' => "[",
        '】' => "]",
        '、' => ",",
        '。' => ".",
        '“' | '”' | '„' => "\"",
        '‘' | '’' | '′' => "'",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬅ' | 'ﬆ' => "st",
        // Word and older PDFs give the glyphs of the Symbol font these private codes.
        '\u{f020}' => " ",
        '\u{f02b}' => "+",
        '\u{f02d}' => "-",
        '\u{f03c}' => "<",
        '\u{f03d}' => "=",
        '\u{f03e}' => ">",
        '\u{f070}' => "π",
        '\u{f0a3}' => "<=",
        '\u{f0b3}' => ">=",
        '\u{f0b4}' | '\u{f0d7}' => "*",
        'ℎ' => "h",
        'ℯ' | 'ⅇ' => "e",
        'ℝ' => "R",
        'ℤ' => "Z",
        'µ' => "μ",
        'ϵ' => "ε",
        'ϕ' => "φ",
        _ => return None,
    })
}

/// Full-width characters, and the bold and italic alphabets of mathematical fonts.
fn letter(c: char) -> Option<char> {
    let from = |first: char, index: u32| char::from_u32(u32::from(first) + index);
    match u32::from(c) {
        code @ 0xff01..=0xff5e => from('!', code - 0xff01),
        code @ 0x1d400..=0x1d6a3 => match (code - 0x1d400) % 52 {
            index @ ..26 => from('A', index),
            index => from('a', index - 26),
        },
        code @ 0x1d6a8..=0x1d7c9 => match (code - 0x1d6a8) % 58 {
            index @ (0..=16 | 18..=24) => from('Α', index),
            index @ 26..=50 => from('α', index - 26),
            52 => Some('ε'),
            55 => Some('φ'),
            _ => None,
        },
        code @ 0x1d7ce..=0x1d7ff => from('0', (code - 0x1d7ce) % 10),
        _ => None,
    }
}
