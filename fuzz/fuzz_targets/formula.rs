//! Any text is refused at a place in it, or has a reading that reads back the same.

#![no_main]

use libfuzzer_sys::fuzz_target;
use switchback_formula::read;
use switchback_fuzz::assert_placed;

const VARIABLES: [&str; 3] = ["x", "y", "x1"];

fuzz_target!(|text: &str| {
    let formula = match read(text, &VARIABLES) {
        Ok(formula) => formula,
        Err(error) => return assert_placed(text, &error),
    };
    formula.notes.iter().for_each(|note| assert_placed(text, note));
    formula.function.hessian(&[0.0, 1.0, -2.0]);
    formula.function.convexity(&[[-1.0, 2.0]; 3]);
    match read(&formula.reading, &VARIABLES) {
        Ok(again) => assert_eq!(again.reading, formula.reading),
        // The brackets that a reading adds can take it past a limit.
        Err(error) => assert!(error.message.contains("limit"), "{}: {error}", formula.reading),
    }
});
