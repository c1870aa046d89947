//! Whatever is read from a hand-in is kept whole when it is saved again.

#![no_main]

use libfuzzer_sys::fuzz_target;
use switchback_exercise::progress::Progress;

fuzz_target!(|text: &str| {
    if let Ok((progress, _)) = Progress::read(text) {
        assert_eq!(Progress::read(&progress.text()), Ok((progress, None)));
    }
});
