//! What the fuzz targets share. `run.sh` runs them.

use switchback_formula::Diagnostic;

/// A message is shown by cutting the text at its places, so they must lie between characters.
pub fn assert_placed(text: &str, diagnostic: &Diagnostic) {
    for span in diagnostic.fixes.iter().map(|fix| &fix.span).chain([&diagnostic.span]) {
        assert!(text.get(span.clone()).is_some(), "{diagnostic:?}");
    }
}
