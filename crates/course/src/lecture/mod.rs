//! Lectures: from the files of a course to their pages.
//!
//! Each file is first read alone (`reader`), which numbers its blocks and learns its labels. Only
//! then can links be checked (`links`), since they may point ahead or into another lecture.

mod block;
mod layout;
mod links;
mod markdown;
mod reader;
#[cfg(test)]
mod tests;
mod tex;

use std::collections::BTreeMap;
use std::ops::Range;

pub(crate) use layout::{linking_to, listing, pages, paths};
use pulldown_cmark::Event;
use switchback_formula::Diagnostic;

use crate::page::{LECTURES, slug};
use crate::{Checked, Faults, File, Source};

#[derive(Default)]
pub(crate) struct Lecture {
    file: String,
    number: u32,
    /// The letter that stands for its number, if it is an appendix.
    appendix: Option<char>,
    slug: String,
    /// The heading that it stands under in the contents.
    part: String,
    summary: String,
    /// The names of the paths through the course that it lies on.
    paths: Vec<String>,
    title: Heading,
    /// Its second-level headings, by label.
    sections: Vec<(String, Heading)>,
    /// What an empty link to each label says, in HTML: "Theorem 9.2".
    labels: BTreeMap<String, String>,
    body: Vec<Event<'static>>,
    /// Where each link starts in `body`, and where it stands in the file.
    links: Vec<(usize, Range<usize>)>,
    stills: Vec<File>,
    /// The sheet of each figure, by label; none if it has a fault.
    pub sheets: BTreeMap<String, Option<String>>,
    pub exercises: Vec<Checked>,
}

#[derive(Clone, Default)]
struct Heading {
    html: String,
    plain: String,
}

impl Lecture {
    pub fn path(&self) -> String {
        format!("{}{}/", LECTURES.0, self.slug)
    }

    /// "9", or "A" for an appendix.
    fn ordinal(&self) -> String {
        self.appendix.map_or(self.number.to_string(), String::from)
    }

    /// "Lecture 9" or "Appendix A".
    fn name(&self) -> String {
        let kind = if self.appendix.is_some() { "Appendix" } else { "Lecture" };
        format!("{kind} {}", self.ordinal())
    }
}

/// The lectures in order, with their links resolved.
pub(crate) fn read_all(sources: &[Source]) -> Result<Vec<Lecture>, Vec<Faults>> {
    let mut named: Vec<_> =
        sources.iter().map(|source| (parse_name(&source.name), source)).collect();
    named.sort_by_key(|((number, slug), _)| (number.unwrap_or(u32::MAX), slug.clone()));

    let mut lectures: Vec<Lecture> = Vec::new();
    let mut faults = Vec::new();
    for ((number, slug), source) in named {
        let previous = lectures.last();
        let blank = Lecture {
            file: source.name.clone(),
            number: number
                .unwrap_or(previous.map_or(1, |lecture| lecture.number.saturating_add(1))),
            slug,
            part: previous.map(|lecture| lecture.part.clone()).unwrap_or_default(),
            ..Lecture::default()
        };
        let (lecture, mut diagnostics) = reader::read(&source.text, blank);
        diagnostics.extend(name_fault(&lecture, &lectures).map(|why| Diagnostic::new(0..0, why)));
        lectures.push(lecture);
        faults.push(Faults { source: source.clone(), diagnostics });
    }

    for (index, faults) in faults.iter_mut().enumerate() {
        lectures[index].body = links::resolve(&lectures[index], &lectures, &mut faults.diagnostics);
        faults.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    }
    faults.retain(|faults| !faults.diagnostics.is_empty());
    if faults.is_empty() { Ok(lectures) } else { Err(faults) }
}

/// `09-gradient-descent.md` is lecture 9, at `gradient-descent`.
fn parse_name(name: &str) -> (Option<u32>, String) {
    let stem = slug(name.rsplit_once('.').map_or(name, |(stem, _)| stem));
    match stem.split_once('-').map(|(number, rest)| (number.parse(), rest)) {
        Some((Ok(number), rest)) => (Some(number), rest.to_owned()),
        _ => (None, stem),
    }
}

fn name_fault(lecture: &Lecture, earlier: &[Lecture]) -> Option<String> {
    if lecture.slug.is_empty() {
        return Some(
            "The file's name needs a word for its address, as in `01-modelling.md`.".into(),
        );
    }
    let other =
        earlier.iter().find(|e| e.slug == lecture.slug || e.ordinal() == lecture.ordinal())?;
    let shared = if other.slug == lecture.slug { "address" } else { "number" };
    Some(format!("This lecture has the same {shared} as {}. Rename one of the files.", other.file))
}
