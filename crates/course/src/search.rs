//! The index that `assets/search.js` fetches: the words of each section, block and figure of the site.

use serde_json::{Value, json};

use crate::File;
use crate::page::{Body, Page};

/// Elements that have no closing tag.
const VOID: [&str; 5] = ["br", "hr", "img", "input", "source"];
/// Elements whose edges separate words.
const BREAKS: [&str; 9] = ["p", "li", "td", "th", "div", "br", "pre", "summary", "mtd"];
/// Marks of what is left out: navigation, and whatever would give an exercise away.
const UNSEARCHED: [&str; 7] = [
    r#" class="neighbours""#,
    r#" class="eyebrow""#,
    r#" class="fold hint""#,
    r#" class="fold solution""#,
    r#" class="answering""#,
    r#" class="why""#,
    " data-reason=",
];

/// A part of a page that a result can lead to.
#[derive(Default)]
struct Passage {
    id: String,
    heading: String,
    text: String,
}

/// Where the words inside an element go.
#[derive(Clone, Copy, PartialEq)]
enum Sink {
    Nowhere,
    /// The text of the section that was begun last.
    Section,
    Text(usize),
    Heading(usize),
}

/// `search.json`: for each page its path, its title and its passages as `[id, heading, text]`.
pub(crate) fn index<'a>(pages: impl Iterator<Item = &'a Page>) -> File {
    let entry = |page: &Page| {
        let Body::Text { main, .. } = &page.body else { return None };
        let passages = passages(&without_layered_formulas(main));
        let title = tidy(&passages[0].heading);
        let rows = passages.iter().map(|one| json!([one.id, tidy(&one.heading), tidy(&one.text)]));
        Some(json!({ "path": page.path, "title": title, "passages": rows.collect::<Value>() }))
    };
    File {
        path: "search.json".to_owned(),
        text: pages.filter_map(entry).collect::<Value>().to_string(),
    }
}

/// A fraction or a power would say something false as a row of its signs, so dots stand for it.
fn without_layered_formulas(html: &str) -> String {
    const LAYERED: [&str; 6] = ["<mfrac", "<msup", "<msubsup", "<msqrt", "<mroot", "<mtable"];
    let shorten = |piece: &str| match piece.split_once("<math") {
        Some((words, formula)) if LAYERED.iter().any(|tag| formula.contains(tag)) => {
            format!("{words}…")
        }
        _ => piece.to_owned(),
    };
    html.split_inclusive("</math>").map(shorten).collect()
}

/// Reads HTML that this crate wrote, where `<` and `>` always mark tags. The first passage is the
/// page's opening, under its title.
fn passages(html: &str) -> Vec<Passage> {
    let mut passages = vec![Passage::default()];
    let (mut open, mut section) = (Vec::new(), 0);
    for (tag, words) in html.split('<').filter_map(|piece| piece.split_once('>')) {
        let name = tag.trim_start_matches('/').split(' ').next().unwrap_or_default();
        let outer = open.last().copied().unwrap_or(Sink::Section);
        if tag.starts_with('/') {
            open.pop();
        } else if !VOID.contains(&name) && !tag.ends_with('/') {
            let id = tag.split_once(" id=\"").and_then(|(_, rest)| rest.split('"').next());
            let mut begin = |id: &str| {
                passages.push(Passage { id: id.to_owned(), ..Passage::default() });
                passages.len() - 1
            };
            open.push(match (name, id, outer) {
                (_, _, Sink::Nowhere) => Sink::Nowhere,
                _ if UNSEARCHED.iter().any(|mark| tag.contains(mark)) => Sink::Nowhere,
                ("h1", ..) => Sink::Heading(0),
                ("h2" | "h3", Some(id), _) => {
                    section = begin(id);
                    Sink::Heading(section)
                }
                ("div" | "figure", Some(id), _) if !tag.contains(r#"class="equation""#) => {
                    Sink::Text(begin(id))
                }
                (_, _, Sink::Text(block)) if tag == r#"span class="head""# => Sink::Heading(block),
                _ => outer,
            });
        }
        let text = match open.last().copied().unwrap_or(Sink::Section) {
            Sink::Nowhere => continue,
            Sink::Section => &mut passages[section].text,
            Sink::Text(at) => &mut passages[at].text,
            Sink::Heading(at) => &mut passages[at].heading,
        };
        text.push_str(if BREAKS.contains(&name) { " " } else { "" });
        text.push_str(words);
    }
    passages
}

/// Plain text on one line, from the text of HTML.
fn tidy(html: &str) -> String {
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&amp;", "&")];
    let line = html.split_whitespace().collect::<Vec<_>>().join(" ");
    entities.iter().fold(line, |text, (entity, sign)| text.replace(entity, sign))
}
