//! Any text is a sound lecture, or has faults at places in it.

#![no_main]

use libfuzzer_sys::fuzz_target;
use switchback_course::{Source, check};
use switchback_fuzz::assert_placed;

fuzz_target!(|text: &str| {
    let source = Source { name: "01-fuzz.md".to_owned(), text: text.to_owned() };
    for faults in check(&[source]).err().unwrap_or_default() {
        faults.diagnostics.iter().for_each(|fault| assert_placed(&faults.source.text, fault));
    }
});
