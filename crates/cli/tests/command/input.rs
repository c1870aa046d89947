//! Files, encodings, pipes and located errors.

use crate::{assert_mentions, assert_near, finish, json, refusal, start};

#[test]
fn every_encoding_gives_the_same_answer() {
    let sheet = "# Übung 3\r\nminimize (x - 3)² \r\nstart 0\r\nmethod newton\r\n";
    let marked = format!("\u{feff}{sheet}");
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let files: [Vec<u8>; 7] = [
        sheet.into(),
        marked.clone().into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(sheet, u16::to_le_bytes),
        wide(sheet, u16::to_be_bytes),
        sheet.chars().map(|c| u8::try_from(c).unwrap()).collect(),
    ];
    for file in files {
        assert_near(&json(&["solve", "-"], file)["runs"][0]["x"], &[3.0], 1e-9);
    }
}

#[test]
fn a_guess_at_the_encoding_and_a_word_processors_file_are_named() {
    let guessed = finish(start(&["solve", "-"], b"(x - 2\xb9)^2"));
    assert_mentions(&guessed.err, &["Windows-1252", "UTF-8"]);
    assert_mentions(
        &refusal(&["solve", "-"], r"{\rtf1\ansi minimize x^2}"),
        &["RTF", "plain text"],
    );
    assert_mentions(&refusal(&["solve", "-"], "PK\x03\x04"), &["Word", "plain text"]);
    let symbols = "minimize x \u{f02d} 1\nsubject to x \u{f0b3} \u{f070}";
    assert_near(&json(&["solve", "-"], symbols)["runs"][0]["x"], &[std::f64::consts::PI], 1e-9);
}

#[test]
fn an_error_has_its_line_its_column_and_the_mended_text() {
    for line_end in ["\n", "\r\n", "\r"] {
        let sheet = ["# é", "minimize x²", "method  bgfs", ""].join(line_end);
        assert_mentions(
            &refusal(&["solve", "-"], sheet),
            &["standard input:3:9", "^^^^", "method  bfgs"],
        );
    }
}

#[test]
fn an_error_in_a_very_long_line_is_shown_briefly() {
    let terms = "x² + ".repeat(8_000);
    let message = refusal(&["solve", "-"], format!("minimize {terms}sine(x) + {terms}1"));
    assert_mentions(&message, &[":1:40010", "sine(x)"]);
    assert!(message.len() < 2_000, "{} bytes", message.len());
    assert!(refusal(&["solve", "-"], format!("x^2\nmethod {}", "q".repeat(90_000))).len() < 2_000);
}

#[test]
fn what_is_no_sheet_is_refused_by_its_cause() {
    assert_mentions(&refusal(&["solve", "no/such.sheet"], ""), &["no/such.sheet"]);
    assert_mentions(&refusal(&["solve", "-"], vec![b'#'; 1_000_000]), &["100 kB"]);
    assert_mentions(&refusal(&["solve", "-"], ""), &["error"]);
    let message = refusal(&["solve", "-"], (0..=255).cycle().take(5_000).collect::<Vec<u8>>());
    assert!(!message.contains('\u{1b}'), "the input must not drive the terminal");
}

#[test]
fn a_reader_may_leave_early() {
    let sheet = "x^2\nstart 1\nmethod gradient step=constant alpha=1";
    let mut child = start(&["solve", "-", "--steps"], sheet);
    drop(child.stdout.take());
    let outcome = finish(child);
    assert_eq!((outcome.status, outcome.err.as_str()), (Some(0), ""));
}
