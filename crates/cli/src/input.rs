//! Reading the user's files, whatever editor wrote them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use switchback_formula::limits;
use switchback_sheet::{Study, foreign_format};

use crate::{Failure, failure};

/// Reads a sheet, and prints its notes.
pub fn study(path: &Path) -> Result<Study, Failure> {
    let (name, text) = (name(path), read(path, limits::BYTES)?);
    let sheet = switchback_sheet::read(&text);
    let study = sheet.study.ok_or_else(|| Failure::located(&name, &text, &sheet.errors))?;
    failure::note(&name, &text, &sheet.notes);
    Ok(study)
}

/// Like [`study`], for a command that has no use for a drawing alone.
pub fn problem(path: &Path) -> Result<Study, Failure> {
    let message = "This sheet only draws, so it has no problem to examine. Add an objective, such as `minimize x^2 + y^2`.";
    Some(study(path)?)
        .filter(|study| !study.only_draws())
        .ok_or_else(|| Failure::bad_input(message))
}

fn name(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

/// The text of a file, or of standard input for `-`, which may take `limit` bytes as UTF-8.
pub fn read(path: &Path, limit: usize) -> Result<String, Failure> {
    // UTF-16 takes at most twice the room, so this much shows whether the limit is passed.
    let enough = 2 * limit as u64 + 4;
    let mut bytes = Vec::new();
    let outcome = if path == "-" {
        std::io::stdin().take(enough).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(enough).read_to_end(&mut bytes))
    };
    outcome.map_err(|error| Failure::bad_input(format!("Cannot read {}: {error}.", name(path))))?;
    if let Some(what) = foreign_format(&bytes) {
        return Err(Failure::bad_input(format!("Cannot read {}. {what}", name(path))));
    }
    let (text, encoding) = decode(&bytes);
    if text.len() > limit {
        let size = limit / 1000;
        return Err(Failure::bad_input(format!(
            "{} is too long: the limit is {size} kB.",
            name(path)
        )));
    }
    if encoding == WINDOWS_1252 {
        // The guess can mislead without any error: the π of Mac Roman is ¹ there.
        failure::remark(format!(
            "{} is not in UTF-8, and was read as Windows-1252. If it has signs such as π or ≤, or other alphabets, save it as UTF-8.",
            name(path)
        ));
    }
    Ok(text)
}

/// A byte-order mark decides. Without one, zero bytes betray UTF-16, and what is not UTF-8 is taken
/// for the commonest Windows code page.
fn decode(bytes: &[u8]) -> (String, &'static Encoding) {
    let zeros =
        |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let guess: &Encoding = match (zeros(0), zeros(1)) {
        (even, odd) if odd > even.max(bytes.len() / 8) => UTF_16LE,
        (even, _) if even > bytes.len() / 8 => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (text, encoding, _) = guess.decode(bytes);
    (text.into_owned(), encoding)
}
