//! Any text gives a study or errors at places in it, and can be edited.

#![no_main]

use libfuzzer_sys::fuzz_target;
use switchback_fuzz::assert_placed;
use switchback_sheet::{Edit, edit, read};

fuzz_target!(|text: &str| {
    let sheet = read(text);
    assert_eq!(sheet.study.is_some(), sheet.errors.is_empty());
    sheet.errors.iter().chain(&sheet.notes).for_each(|message| assert_placed(text, message));
    let change = match text.len() % 4 {
        0 => Edit::Start(vec![1.0, 2.0]),
        1 => Edit::ShiftConstraint(0, 0.5),
        2 => Edit::AddMethod("bfgs".to_owned()),
        _ => Edit::Objective("x".to_owned()),
    };
    edit(text, &change);
});
