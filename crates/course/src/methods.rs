//! The list of methods and a page for each, all made from the registry.

use switchback_solver::notation::{escape, exact, html, list, plain};
use switchback_solver::options::{Fallback, Spec};
use switchback_solver::{Entry, registry};

use crate::figure::Figure;
use crate::lecture::{Lecture, linking_to};
use crate::page::{Body, METHODS, Page, link, neighbours, slug};
use crate::{Faults, figure};

pub(crate) fn path(entry: &Entry) -> String {
    format!("{}{}/", METHODS.0, entry.id)
}

fn by_family() -> Vec<&'static Entry> {
    let mut all: Vec<&Entry> = registry::all().collect();
    all.sort_by_key(|entry| entry.family);
    all
}

/// The figure of each page, which is the slow part to make.
pub(crate) fn examples() -> Result<Vec<Figure>, Faults> {
    let example = |entry: &Entry| {
        figure::built_in(entry.example, &format!("the example of `{}`", entry.id), false)
    };
    by_family().into_iter().map(example).collect()
}

pub(crate) fn pages(examples: &[Figure], course: &[Lecture]) -> Vec<Page> {
    let all = by_family();
    let pages = examples.iter().enumerate().map(|(at, example)| page(&all, at, example, course));
    pages.chain([index(&all)]).collect()
}

fn families<'a>(all: &'a [&'a Entry]) -> impl Iterator<Item = &'a [&'a Entry]> {
    all.chunk_by(|a, b| a.family == b.family)
}

fn index(all: &[&Entry]) -> Page {
    const ABOUT: &str = "Each method has a page with its idea, its steps, its options and the ways in \
                         which it fails, and an example that you can step through.";
    let family = |entries: &[&Entry]| {
        let item = |entry: &&Entry| {
            let (id, name, summary) = (entry.id, escape(entry.name), html(entry.summary));
            format!(
                "<li><a href=\"{id}/\"><strong>{name}</strong> <code>{id}</code> <span>{summary}</span></a></li>\n"
            )
        };
        let name = entries[0].family.name();
        let items: String = entries.iter().map(item).collect();
        format!(r#"<h2 id="{}">{name}</h2><ul>{items}</ul>"#, slug(name))
    };
    let main = format!(
        r#"<header><h1>Methods</h1></header><p>{ABOUT}</p><div class="listing">{}</div>"#,
        families(all).map(family).collect::<String>()
    );
    Page {
        path: METHODS.0.to_owned(),
        title: "Methods · Switchback".to_owned(),
        description: ABOUT.to_owned(),
        body: Body::Text { class: "prose", contents: contents(all, None), main },
        stills: Vec::new(),
    }
}

/// The families, with the current method's own opened out.
fn contents(all: &[&Entry], current: Option<&Entry>) -> String {
    let index = if current.is_some() { "../" } else { "" };
    let family = |entries: &[&Entry]| {
        let name = entries[0].family.name();
        let mut item = link(&format!("{index}#{}", slug(name)), name, false);
        if current.is_some_and(|current| entries.contains(&current)) {
            let members = entries.iter().map(|&entry| {
                let href = format!("../{}/", entry.id);
                format!("<li>{}</li>", link(&href, &escape(entry.name), Some(entry) == current))
            });
            item += &format!("<ul>{}</ul>", members.collect::<String>());
        }
        format!("<li>{item}</li>\n")
    };
    format!("<h2>Families</h2><ul>{}</ul>", families(all).map(family).collect::<String>())
}

fn page(all: &[&Entry], at: usize, example: &Figure, course: &[Lecture]) -> Page {
    let entry = all[at];
    let lectures = match linking_to(course, &path(entry)).as_slice() {
        [] => String::new(),
        links => format!(r#"<p class="taught">See {}.</p>"#, list(links, "and")),
    };
    let beside =
        |at: Option<usize>| all.get(at?).map(|other| (format!("../{}/", other.id), other.name));
    let lines = entry.pseudocode.iter().map(|line| format!("<li>{}</li>", html(line)));
    let main = format!(
        r#"<header><p class="eyebrow">{family}</p><h1>{name}</h1><p class="lede">{summary}</p></header>
<p>{idea}</p>{lectures}
<figure class="figure">{example}<figcaption><p>Step through the run to see what the method was looking at each time. Then edit the sheet to try it on a problem of your own.</p></figcaption></figure>
<h2 id="steps">The steps</h2>
<ol class="pseudocode">{lines}</ol>
<p>{needs} In a sheet, write <code>method {id}</code>.</p>
<h2 id="failure">When it fails</h2>
<p>{pitfalls}</p>
<h2 id="options">Options</h2>
<table class="option-table"><thead><tr><th>Option</th><th>Default</th><th>What it does</th></tr></thead>
<tbody>{options}</tbody></table>
{neighbours}"#,
        family = entry.family.name(),
        name = escape(entry.name),
        summary = html(entry.summary),
        idea = html(entry.idea),
        example = example.html,
        lines = lines.collect::<String>(),
        needs = needs(entry),
        id = entry.id,
        pitfalls = html(entry.pitfalls),
        options = entry.options().into_iter().map(option_row).collect::<String>(),
        neighbours = neighbours(beside(at.checked_sub(1)), beside(Some(at + 1))),
    );
    Page {
        path: path(entry),
        title: format!("{} · Switchback", entry.name),
        description: plain(entry.summary),
        body: Body::Text { class: "prose", contents: contents(all, Some(entry)), main },
        stills: example.stills.to_vec(),
    }
}

fn needs(entry: &Entry) -> String {
    let phrases: Vec<String> = entry.needs().into_iter().map(html).collect();
    if phrases.is_empty() {
        return "It takes problems with constraints or without.".to_owned();
    }
    format!("It needs {}.", list(&phrases, "and"))
}

fn option_row(spec: &Spec) -> String {
    let default = match spec.fallback {
        Fallback::Number(number) => format!("`{}`", exact(number)),
        Fallback::Word(word) => format!("`{word}`"),
        Fallback::Derived(how) => how.to_owned(),
    };
    let condition = spec.when.map_or(String::new(), |(other, words)| {
        let words: Vec<String> = words.iter().map(|word| format!("`{word}`")).collect();
        format!(" Used when `{other}` is {}.", list(&words, "or"))
    });
    format!(
        "<tr><th scope=\"row\"><code>{}</code></th><td>{}</td><td>{} <small>{}</small></td></tr>\n",
        spec.name,
        html(&default),
        html(spec.help),
        html(&format!("Takes {}.{condition}", spec.accepts())),
    )
}
