//! A sheet in the fragment of an address: `sheet=<percent-encoded text>&step=K`.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

/// Brackets and signs are escaped too, since mail and Markdown end a link at them.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.');

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub sheet: String,
    pub step: Option<usize>,
}

/// A link that was cut off or garbled on its way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Damaged {
    pub message: String,
    /// As much of the sheet as can be read.
    pub recovered: String,
}

/// What follows the `#`.
pub fn fragment(link: &Link) -> String {
    let step = link.step.map(|step| format!("&step={step}")).unwrap_or_default();
    format!("sheet={}{step}", utf8_percent_encode(&link.sheet, ESCAPED))
}

/// The link in a fragment, with or without its `#`; None if it holds no sheet. A `+` is a plus.
pub fn parse(fragment: &str) -> Result<Option<Link>, Damaged> {
    let parameters = parameters(fragment.strip_prefix('#').unwrap_or(fragment));
    let value = |key| parameters.iter().find_map(|parameter| parameter.strip_prefix(key));
    let Some(encoded) = value("sheet=") else { return Ok(None) };
    Ok(Some(Link {
        sheet: decode(encoded)?,
        step: value("step=").and_then(|step| step.parse().ok()),
    }))
}

/// Splits at each `&` that starts a parameter, so that one left unescaped in a sheet does not cut it short.
fn parameters(fragment: &str) -> Vec<&str> {
    let (mut parameters, mut start) = (Vec::new(), 0);
    for (at, _) in fragment.match_indices('&') {
        let after = &fragment[at + 1..];
        let key =
            after.bytes().take_while(|byte| byte.is_ascii_lowercase() || *byte == b'_').count();
        if (key > 2 && after[key..].starts_with('=')) || "step".starts_with(after) {
            parameters.push(&fragment[start..at]);
            start = at + 1;
        }
    }
    parameters.push(&fragment[start..]);
    parameters
}

fn decode(encoded: &str) -> Result<String, Damaged> {
    let is_escape = |at: usize| {
        encoded
            .get(at + 1..at + 3)
            .is_some_and(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()))
    };
    let broken: Vec<usize> =
        encoded.match_indices('%').map(|found| found.0).filter(|&at| !is_escape(at)).collect();
    let cut = broken.last().copied().filter(|at| at + 3 > encoded.len());
    let bytes: Vec<u8> = percent_decode_str(&encoded[..cut.unwrap_or(encoded.len())]).collect();
    let (is_cut, recovered) = match str::from_utf8(&bytes) {
        Ok(sheet) if broken.is_empty() => return Ok(sheet.to_owned()),
        Err(error) if error.error_len().is_none() => (true, &bytes[..error.valid_up_to()]),
        _ => (cut.is_some(), &bytes[..]),
    };
    let message = if is_cut {
        "This link was cut off, so the end of its sheet is missing. Copy the whole link and try again."
    } else {
        "This link was garbled on its way, so part of its sheet may be wrong. Ask for it again."
    };
    Err(Damaged {
        message: message.to_owned(),
        recovered: String::from_utf8_lossy(recovered).into_owned(),
    })
}
