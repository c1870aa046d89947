//! Checked exercises: what the page holds without scripts, and faults by line.

use super::{assert_has, lecture, read_all, sources};

const SAMPLE: &str = include_str!("../../../../../tests/stored/v1/exercises/01-kinds.md");

#[test]
fn every_kind_reads_without_scripts() {
    let html = lecture(SAMPLE.trim_start_matches("# Six kinds"));
    assert_has(
        &html,
        &[
            r#"data-exercise="sets#project""#,
            r#"<mrow data-value="a" data-setting="alone"><mn>3</mn></mrow>"#,
            r#"<span data-reason="0" hidden>Divide by the length"#,
            "<mn>0.6</mn><mo>,</mo><mn>0.8</mn>",
            "<mfrac><mn>2</mn><mn>11</mn></mfrac>",
            r#"<input type="radio" name="origin" value="1"> <span>A minimum</span>"#,
            "Not right.",
            "Along the",
            "A saddle",
            "Right.",
            "<pre><code>let α = 0.02",
            r#"<div class="block exercise" id="exercise-4-7">"#,
            "It ends where",
        ],
    );
}

#[test]
fn faults_have_their_line() {
    let cases = [
        ("```check\nanswer 1/3\nwrong 0.3333: No.\n```", 5, "accepts this wrong answer"),
        ("```check\nanswer (1, 0)\ngoal x = y\n```", 4, "rejects its own answer"),
        ("```check\nanswer 1\nwrong 2: $\\fraq$\n```", 5, "Bad TeX"),
        ("```check\nanswer 1\n```\nSo $@b$.", 6, "`b` cannot be shown"),
        ("- [x] Yes\n- [ ] No", 4, "Say why"),
        ("- [ ] Yes\n  - A.\n- [ ] No\n  - B.", 2, "`[x]`"),
        ("::: hint\n```check\nanswer 1\n```\n:::", 4, "directly in"),
        ("```check\n```", 2, "needs an `answer`"),
    ];
    for (body, line, words) in cases {
        for ending in ["\n", "\r\n"] {
            let text = format!("# A\n::: exercise {{#a}}\n{body}\n:::\n").replace('\n', ending);
            let fault = &read_all(&sources(&[("01-a.md", &text)])).err().unwrap()[0].diagnostics[0];
            assert!(
                fault.line_column(&text).0 == line && fault.message.contains(words),
                "{body}: {fault:?}"
            );
        }
    }
}
