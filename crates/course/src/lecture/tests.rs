//! The lecture format, from text to HTML and to located faults.

mod exercises;

use super::{pages, read_all};
use crate::Source;
use crate::page::Body;

fn sources(files: &[(&str, &str)]) -> Vec<Source> {
    files.iter().map(|&(name, text)| Source { name: name.into(), text: text.into() }).collect()
}

/// The contents list and the text of each lecture.
fn course(files: &[(&str, &str)]) -> Vec<(String, String)> {
    let lectures = read_all(&sources(files)).unwrap_or_else(|faults| panic!("{faults:#?}"));
    let texts = pages(&lectures).into_iter().filter_map(|page| match page.body {
        Body::Text { contents, main, .. } => Some((contents, main.replace('\u{a0}', " "))),
        Body::Workbench | Body::Embed => None,
    });
    texts.collect()
}

fn lecture(body: &str) -> String {
    course(&[("04-sets.md", &format!("# Sets\n\n{body}"))]).remove(0).1
}

#[track_caller]
fn assert_has(html: &str, parts: &[&str]) {
    let mut rest = html;
    for part in parts {
        rest =
            rest.split_once(part).unwrap_or_else(|| panic!("no {part} in its place in\n{html}")).1;
    }
}

#[test]
fn statements_share_one_count_and_equations_have_their_own() {
    let html = lecture(
        "See [](#late) and [](#sum).\n\n::: definition\nA.\n:::\n::: equation {#sum}\n$$a + b$$\n:::\n\
         ::: remark\nB.\n:::\n::: theorem On *all* $x$ {#late}\nC.\n:::\n::: proof\nD.\n:::\n",
    );
    assert_has(
        &html,
        &[
            r##"<a href="#late">Theorem 4.2</a>"##,
            r##"<a href="#sum">(4.1)</a>"##,
            "Definition 4.1",
            r#"id="sum""#,
            r#"<math display="block">"#,
            "(4.1)",
            "<strong>Remark</strong>",
            r#"id="late""#,
            "Theorem 4.2</strong> (On <em>all</em> ",
            "<mi>x</mi>",
            "C.</p>",
            "<details",
            "<summary>Proof</summary>",
            "D.",
        ],
    );
}

#[test]
fn blocks_nest_and_close_the_lists_inside_them() {
    let html = lecture("::: exercise\n- a\n- b\n::: solution\nYes.\n:::\n:::\nAfter.");
    assert_has(
        &html,
        &["Exercise 4.1", "</p>", "<ul>", "</ul>", "<details", "</details>", "</div>", "After."],
    );
}

#[test]
fn a_sheet_becomes_a_figure_with_stills_and_stays_text() {
    let text = "# T\n::: figure {#bowl}\n```sheet\nminimize x^2 # \"><script>\nstart 1\n```\nDrag it.\n:::\n\
                ```sheet\nx^2\n```\nNo caption.";
    let lectures =
        read_all(&sources(&[("1-t.md", text)])).unwrap_or_else(|faults| panic!("{faults:?}"));
    let stems: Vec<&str> = lectures[0]
        .stills
        .iter()
        .filter_map(|still| Some(still.path.rsplit_once('-')?.0))
        .collect();
    assert_eq!(stems, [["bowl"; 4], ["figure-1-2"; 4]].concat());
    let Body::Text { main, .. } = pages(&lectures).remove(0).body else { panic!("not text") };
    assert_has(
        &main,
        &[
            "data-sheet=\"minimize x^2 # &quot;&gt;&lt;script&gt;\nstart 1\n\"",
            "<figcaption>",
            "Drag it.",
            "</figure>",
            "</figure>",
            "No caption.",
        ],
    );
}

#[test]
fn code_and_comments_are_not_read_as_blocks() {
    let html = lecture("```text\n::: theorem $$ <b>\n```\n\n<!-- a draft\n::: lemma\n-->\n\n***\n");
    assert_has(&html, &["::: theorem $$ &lt;b&gt;", "<hr"]);
    assert!(!html.contains("draft"));
}

#[test]
fn the_deepest_formula_allowed_is_typeset() {
    let html = lecture(&format!("${} x$", "\\sqrt".repeat(500)));
    assert_eq!(html.matches("<msqrt>").count(), 500);
}

#[test]
fn lectures_are_ordered_by_number_and_link_to_each_other() {
    let pages = course(&[
        ("appendix.md", "# Appendix\n[](2-first.md) [](/methods/gradient) [](/lab/#sheet=x)"),
        ("10-second.md", "# Second\n## Rates\n## Rates\n[](./2-first.md#key)"),
        ("2-first.md", "---\npart: I <Basics>\n---\n# First\n::: lemma {#key}\nL.\n:::"),
    ]);
    let (contents, second) = &pages[1];
    assert_has(
        contents,
        &["I &lt;Basics&gt;", "First", "aria-current", "Second", "#rates\"", "#rates-2\"", "11"],
    );
    assert_has(
        second,
        &[
            r#"<a href="../first/#key">Lemma 2.1</a>"#,
            r#"rel="prev" href="../first/""#,
            "../appendix/",
        ],
    );
    assert_has(
        &pages[2].1,
        &[">Lecture 2</a>", "\"../../methods/gradient/\"", "\"../../lab/#sheet=x\""],
    );
}

/// Each case is (text below the title, the stretch that is marked, a word of the message).
#[test]
fn faults_are_marked_where_they_stand() {
    let cases = [
        ("é $x + \\nosuch$", "\\nosuch", "TeX"),
        ("$$\\eqref{a}$$", "$$\\eqref{a}$$", "references"),
        ("$$ x\n\ny", "$$ x", "partner"),
        ("::: theorme\nA.\n:::", "theorme", "no block"),
        ("::: theorem $\\oops$\nA.\n:::", "\\oops", "TeX"),
        ("::: lemma\nA.", "::: lemma", "never closed"),
        ("A.\n:::", ":::", "closes no block"),
        ("- A.\n  ::: lemma", "::: lemma", "margin"),
        ("::: figure\nA.\n:::", "::: figure", "sheet"),
        ("::: lemma {#a}\n:::\n::: theorem {#a}\n:::", "::: theorem {#a}", "already"),
        ("::: lemma {#../a}\n:::", "::: lemma {#../a}", "label"),
        ("```sheet\nminimize x^2\nmethod bgfs\n```", "bgfs", "bfgs"),
        ("- A.\n\n  ```sheet\n  minimize x^2\n  method bgfs\n  start 1\n  ```", "bgfs", "bfgs"),
        ("[a](#none)", "[a](#none)", "no label"),
        ("[a](other.md)", "[a](other.md)", "no lecture"),
        ("[a][b]", "[a][b]", "address"),
        ("[a](/methods/bgfs/)", "[a](/methods/bgfs/)", "bfgs"),
        ("[a](javascript:run)", "[a](javascript:run)", "Broken link"),
        ("A <img src=x> B", "<img src=x>", "HTML"),
        ("![a](a.png)", "![a](a.png)", "image"),
        ("```sheet\nx^2\nclaim run.end = 1\n```", "run.end = 1", "false"),
        ("## H\n[a](#h \"set k = 1\")", "[a](#h \"set k = 1\")", "not one"),
        ("```sheet\nx^2\n```\n[a](#figure-1-1 'set k=1')", "[a](#figure-1-1 'set k=1')", "to set"),
        (
            "```sheet\nx^2\n```\n[](#figure-1-1 'set start=1')",
            "[](#figure-1-1 'set start=1')",
            "words",
        ),
    ];
    for (body, marked, word) in cases {
        for line_end in ["\n", "\r\n"] {
            let text = format!("---\nsummary: é\n---\n# Title\n\n{body}\n").replace('\n', line_end);
            let Err(faults) = read_all(&sources(&[("1-a.md", &text)])) else {
                panic!("{body} passes")
            };
            let [fault] = &faults[0].diagnostics[..] else { panic!("{body}: {faults:#?}") };
            assert_eq!(&text[fault.span.clone()], marked, "{body}");
            assert!(fault.message.contains(word), "{body}: {}", fault.message);
        }
    }
}

#[test]
fn a_lecture_needs_a_title_a_name_of_its_own_and_formulas_of_a_sane_size() {
    let first_fault = |files: &[(&str, &str)]| match read_all(&sources(files)) {
        Ok(_) => String::new(),
        Err(faults) => faults[0].diagnostics[0].message.clone(),
    };
    assert!(first_fault(&[("1-a.md", "")]).contains("title"));
    assert!(
        first_fault(&[("1-a.md", &format!("# A\n${}x$", "\\sqrt".repeat(9_000)))])
            .contains("Split")
    );
    assert!(first_fault(&[("1-a.md", "# A\n# B")]).contains("one title"));
    assert!(first_fault(&[("1-a.md", "---\nauthor: me\n---\n# A")]).contains("part"));
    assert!(first_fault(&[("1-a.md", "# A"), ("2-a.md", "# B")]).contains("same address"));
    assert!(first_fault(&[("1-a.md", "# A"), ("01-b.md", "# B")]).contains("same number"));
}

#[test]
fn a_phrase_is_plain_text_that_names_its_figure_and_values() {
    let html = lecture(
        "[Try *this*](#bowl \"set k = 2, start = 1\").\n\n\
         ::: figure {#bowl}\n```sheet\nlet k = 1 in [1, 3]\nk x^2\n```\n:::",
    );
    let phrase = r#"<span class="phrase" data-figure="bowl" data-set="k = 2, start = 1">"#;
    assert_has(&html, &[&format!("<p>{phrase}Try <em>this</em></span>.</p>")]);
}

#[test]
fn the_index_files_words_under_their_section_or_block_and_keeps_solutions_out() {
    let text = "# Sets\nOpening & $x<1$.\n## Hulls\nBefore.\n::: theorem Radon {#radon}\nSplit $2^n$ ways.\n:::\n\
                After.\n::: exercise {#try}\nAsk.\n::: solution\nSecret.\n:::\n:::";
    let lectures = read_all(&sources(&[("4-sets.md", text)])).unwrap();
    let index = crate::search::index(pages(&lectures).iter().take(1));
    let passages = serde_json::json!([
        ["", "Sets", "Opening & x<1."],
        ["hulls", "Hulls", "Before. After."],
        ["radon", "Theorem 4.1 (Radon).", "Split … ways."],
        ["try", "Exercise 4.2.", "Ask."],
    ]);
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&index.text).unwrap(),
        serde_json::json!([{ "path": "lectures/sets/", "title": "Sets", "passages": passages }])
    );
}

#[test]
fn an_appendix_has_a_letter_for_its_number() {
    let pages = course(&[
        ("01-first.md", "# First\n\nSee [](signs.md) and [](signs.md#plus).\n"),
        ("signs.md", "---\nappendix: A\n---\n# Signs\n\n::: definition {#plus}\nAdd.\n:::\n"),
    ]);
    assert_has(&pages[0].1, &["Lecture 1", "Appendix A</a>", "Definition A.1</a>"]);
    assert_has(&pages[1].1, &["Appendix A", "Definition A.1"]);
}

#[test]
fn paths_and_method_pages_list_the_lectures_that_name_them() {
    let lectures = read_all(&sources(&[
        ("01-a.md", "---\npaths: Short; Long, <slow>\n---\n# One\n\n[](/methods/bfgs/)\n"),
        ("02-b.md", "---\npaths: Long, <slow>\n---\n# Two\n\n[](/methods/newton/)\n"),
    ]))
    .unwrap();
    let paths = super::paths(&lectures);
    assert_has(&paths, &["Short", "One", "Long, &lt;slow&gt;", "One", "Two"]);
    assert_eq!(paths.matches("Two").count(), 1);
    assert_eq!(
        super::linking_to(&lectures, "methods/newton/"),
        [r#"<a href="../../lectures/b/">Lecture 2: Two</a>"#]
    );
}

#[test]
fn a_reader_gets_a_sheet_without_its_claims_unless_it_needs_them() {
    let figure = |sheet: &str| lecture(&format!("```sheet\n{sheet}\n```\n"));
    assert!(!figure("minimize x^2\nclaim run.end = 0").contains("claim"));
    assert!(figure("let v = (1, 2)\nminimize (x - v.y)^2\nclaim run.end = 2").contains("claim"));
}
