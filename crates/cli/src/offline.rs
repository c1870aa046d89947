//! Gives a site the service worker that saves it for use offline. See `assets/offline/worker.js`.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use crate::app::Files;
use crate::build::with_script;

const REGISTER: &str = include_str!("../../../assets/offline/register.js");
const WORKER: &str = include_str!("../../../assets/offline/worker.js");
/// The empty list of files in the worker's source.
const PLACE: &str = "({});";

/// Adds the worker, and has every page start it.
pub fn add(site: &mut Files) {
    for (path, bytes) in site.iter_mut().filter(|(path, _)| folder_of_page(path).is_some()) {
        let script = "../".repeat(path.matches('/').count()) + "offline.js";
        *bytes = with_script(&String::from_utf8_lossy(bytes), &script).into();
    }
    site.insert("offline.js".to_owned(), REGISTER.into());
    site.extend([worker(site)]);
}

/// The path and the text of the worker that saves these files.
pub fn worker(site: &Files) -> (String, Vec<u8>) {
    let entry = |(path, bytes): (&String, &Vec<u8>)| {
        // Some servers redirect a request for index.html to its folder.
        let address = folder_of_page(path).unwrap_or(path);
        let digest = format!("sha256-{}", BASE64_STANDARD.encode(Sha256::digest(bytes)));
        (address.to_owned(), Value::from(digest))
    };
    let edition: Map<_, _> = site.iter().filter(|(path, _)| is_needed(path)).map(entry).collect();
    let text = WORKER.replacen(PLACE, &format!("({:#});", Value::from(edition)), 1);
    ("worker.js".to_owned(), text.into())
}

fn folder_of_page(path: &str) -> Option<&str> {
    path.strip_suffix("index.html")
}

/// Offline the app draws every figure, so the stills are left out, with what no page asks for.
fn is_needed(path: &str) -> bool {
    match path.starts_with("app/") {
        true => !path.ends_with(".html") && !path.ends_with(".txt"),
        false => !is_still(path),
    }
}

/// Such as `bowl-0123456789abcdef.dark.svg`.
fn is_still(path: &str) -> bool {
    let hash = path.rsplit('-').next().and_then(|end| end.split('.').next()).unwrap_or_default();
    path.ends_with(".svg") && hash.len() == 16 && u64::from_str_radix(hash, 16).is_ok()
}
