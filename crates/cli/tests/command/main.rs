//! The command as its users meet it: arguments and bytes in; text, JSON and an exit status out.

mod authoring;
mod dual;
mod eval;
mod files;
mod grade;
mod input;
mod solve;

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

struct Outcome {
    status: Option<i32>,
    out: String,
    err: String,
}

fn start(arguments: &[&str], input: impl AsRef<[u8]>) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_switchback"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // The command may refuse its input before it has read it all.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    child
}

fn finish(child: Child) -> Outcome {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

#[track_caller]
fn text(arguments: &[&str], input: impl AsRef<[u8]>) -> String {
    let outcome = finish(start(arguments, input));
    assert_eq!(outcome.status, Some(0), "{}", outcome.err);
    outcome.out
}

#[track_caller]
fn json(arguments: &[&str], input: impl AsRef<[u8]>) -> Value {
    serde_json::from_str(&text(&[arguments, &["--json"]].concat(), input)).unwrap()
}

/// The message with which bad input is refused.
#[track_caller]
fn refusal(arguments: &[&str], input: impl AsRef<[u8]>) -> String {
    let outcome = finish(start(arguments, input));
    assert_eq!((outcome.status, outcome.out.as_str()), (Some(2), ""), "{}", outcome.err);
    outcome.err
}

#[track_caller]
fn assert_near(got: &Value, wanted: &[f64], tolerance: f64) {
    let numbers: Vec<f64> = serde_json::from_value(got.clone()).unwrap();
    let near = numbers.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(near && numbers.len() == wanted.len(), "{got} is not {wanted:?}");
}

#[track_caller]
fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in\n{text}");
    }
}
