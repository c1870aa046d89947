//! Checks every link of a lecture, makes it relative, and names what an empty one points at.
//! A link whose title starts with `set` becomes a phrase that sets a figure.

use pulldown_cmark::{Event, LinkType, Tag, TagEnd};
use switchback_formula::Diagnostic;
use switchback_solver::notation::escape;
use switchback_solver::registry;

use super::Lecture;
use crate::methods;
use crate::page::{METHODS, PARTS, WORKBENCH, root};

struct Target {
    href: String,
    /// What the link says if the author left that empty, in HTML.
    name: String,
}

/// The lecture's body with its links resolved.
pub(super) fn resolve(
    lecture: &Lecture,
    course: &[Lecture],
    faults: &mut Vec<Diagnostic>,
) -> Vec<Event<'static>> {
    let mut body = lecture.body.clone();
    // From the end, so that adding a link's text moves none of those still to do.
    for (at, span) in lecture.links.iter().rev() {
        let Event::Start(Tag::Link { dest_url, link_type, title, .. }) = &mut body[*at] else {
            continue;
        };
        if *link_type == LinkType::Email {
            continue;
        }
        if let Some(values) = title.strip_prefix("set ") {
            let end = |event: &Event| *event == Event::End(TagEnd::Link);
            match (phrase(dest_url, values, lecture), body[*at..].iter().position(end)) {
                (Err(why), _) => faults.push(Diagnostic::new(span.clone(), why)),
                (Ok(opening), Some(length @ 2..)) => {
                    body[*at] = Event::InlineHtml(opening.into());
                    body[at + length] = Event::InlineHtml("</span>".into());
                }
                _ => {
                    faults.push(Diagnostic::new(span.clone(), "This phrase needs words to press."))
                }
            }
            continue;
        }
        match target(dest_url, lecture, course) {
            Ok(Target { href, name }) => {
                *dest_url = href.into();
                if body[at + 1] == Event::End(TagEnd::Link) {
                    body.insert(at + 1, Event::InlineHtml(name.into()));
                }
            }
            Err(why) => faults.push(Diagnostic::new(span.clone(), format!("Broken link. {why}"))),
        }
    }
    body
}

/// The opening tag of words that give a figure these values when they are pressed.
fn phrase(address: &str, values: &str, lecture: &Lecture) -> Result<String, String> {
    let figure = address.strip_prefix('#').and_then(|label| lecture.sheets.get_key_value(label));
    let (label, sheet) = figure.ok_or_else(|| {
        format!("A phrase sets a figure of its own lecture, and `{address}` is not one.")
    })?;
    if let Some(Err(fault)) = sheet.as_ref().map(|sheet| switchback_sheet::assign(sheet, values)) {
        return Err(format!("This phrase cannot set its figure. {}", fault.message));
    }
    Ok(format!(r#"<span class="phrase" data-figure="{label}" data-set="{}">"#, escape(values)))
}

fn target(address: &str, from: &Lecture, course: &[Lecture]) -> Result<Target, String> {
    if ["https://", "http://", "mailto:"].iter().any(|scheme| address.starts_with(scheme)) {
        return Ok(Target { href: address.to_owned(), name: escape(address) });
    }
    let (path, fragment) = address.split_at(address.find('#').unwrap_or(address.len()));
    if let Some(path) = path.strip_prefix('/') {
        let (path, name) = site_page(path.trim_end_matches('/'), fragment)?;
        return Ok(Target { href: format!("{}{path}{fragment}", root(&from.path())), name });
    }
    let file = path.strip_prefix("./").unwrap_or(path);
    let (lecture, page) = match course.iter().find(|lecture| lecture.file == file) {
        Some(lecture) => (lecture, format!("../{}/", lecture.slug)),
        None if path.is_empty() && !fragment.is_empty() => (from, String::new()),
        None => return Err(format!("There is no lecture file `{file}`.")),
    };
    let name = match fragment.strip_prefix('#') {
        None => lecture.name().replace(' ', "\u{a0}"),
        Some(label) => (lecture.labels.get(label).cloned())
            .ok_or_else(|| format!("{} has no label `#{label}`.", lecture.file))?,
    };
    Ok(Target { href: page + fragment, name })
}

/// The path and name of a page that is not a lecture.
fn site_page(path: &str, fragment: &str) -> Result<(String, String), String> {
    let folder = format!("{path}/");
    if !fragment.is_empty() && folder != WORKBENCH.0 {
        return Err("Only a lecture's file and `/lab/` may be followed by `#`.".to_owned());
    }
    if let Some((path, name)) = PARTS.iter().find(|(path, _)| *path == folder) {
        return Ok(((*path).to_owned(), (*name).to_owned()));
    }
    match path.strip_prefix(METHODS.0).map(registry::find) {
        Some(Ok(entry)) => Ok((methods::path(entry), escape(entry.name))),
        Some(Err(refusal)) => Err(refusal.message),
        None if path.is_empty() => Ok((String::new(), "Switchback".to_owned())),
        None => {
            Err(format!("The site has no page `/{path}`. Link to a lecture by its file's name."))
        }
    }
}
