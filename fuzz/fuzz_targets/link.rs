//! Any fragment is read or called damaged, and any sheet survives a link.

#![no_main]

use libfuzzer_sys::fuzz_target;
use switchback_sheet::link::{Link, fragment, parse};

fuzz_target!(|text: &str| {
    if let Ok(Some(link)) = parse(text) {
        assert_eq!(parse(&fragment(&link)), Ok(Some(link)));
    }
    let link = Link { sheet: text.to_owned(), step: Some(text.len()) };
    assert_eq!(parse(&fragment(&link)), Ok(Some(link)));
});
