//! The page of each lecture with its contents list, and the list of all lectures.

use pulldown_cmark::{Event, Tag};
use switchback_solver::notation::escape;

use super::Lecture;
use crate::page::{Body, LECTURES, Page, link, neighbours, root};

pub(crate) fn pages(course: &[Lecture]) -> Vec<Page> {
    (0..course.len()).map(|at| page(course, at)).chain([index(course)]).collect()
}

fn page(course: &[Lecture], at: usize) -> Page {
    let lecture = &course[at];
    let mut main = format!(
        "<header><p class=\"eyebrow\">{}</p><h1>{}</h1></header>\n",
        lecture.name(),
        lecture.title.html
    );
    pulldown_cmark::html::push_html(&mut main, lecture.body.iter().cloned());
    let beside = |at: Option<usize>| {
        let other = course.get(at?)?;
        Some((format!("../{}/", other.slug), other.title.html.as_str()))
    };
    main += &neighbours(beside(at.checked_sub(1)), beside(Some(at + 1)));
    Page {
        path: lecture.path(),
        title: format!("{} · Switchback", lecture.title.plain),
        description: lecture.summary.clone(),
        body: Body::Text { class: "prose", contents: contents(course, lecture), main },
        stills: lecture.stills.clone(),
    }
}

/// Each part as a heading and a list, with `item` for each of its lectures.
fn by_part(course: &[Lecture], heading: &str, item: impl Fn(&Lecture) -> String) -> String {
    let part = |lectures: &[Lecture]| {
        let title = match lectures[0].part.as_str() {
            "" => String::new(),
            part => format!("<{heading}>{}</{heading}>", escape(part)),
        };
        let items: String =
            lectures.iter().map(|lecture| format!("<li>{}</li>\n", item(lecture))).collect();
        format!("{title}<ul>{items}</ul>")
    };
    course.chunk_by(|a, b| a.part == b.part).map(part).collect()
}

fn contents(course: &[Lecture], current: &Lecture) -> String {
    by_part(course, "h2", |lecture| {
        let is_current = lecture.slug == current.slug;
        let mut item = link(&format!("../{}/", lecture.slug), &numbered_title(lecture), is_current);
        if is_current && !lecture.sections.is_empty() {
            let sections = lecture.sections.iter().map(|(id, heading)| {
                format!("<li>{}</li>", link(&format!("#{id}"), &heading.html, false))
            });
            item += &format!("<ul>{}</ul>", sections.collect::<String>());
        }
        item
    })
}

fn numbered_title(lecture: &Lecture) -> String {
    let (number, title) = (lecture.ordinal(), &lecture.title.html);
    format!("<span>{number}</span> <span{}>{title}</span>", exercise_list(lecture))
}

/// The attribute by which the app knows when to tick a lecture's name.
fn exercise_list(lecture: &Lecture) -> String {
    let ids: Vec<&str> = lecture.exercises.iter().map(|checked| checked.id.as_str()).collect();
    if ids.is_empty() {
        String::new()
    } else {
        format!(r#" data-exercises="{}""#, escape(&ids.join(" ")))
    }
}

/// Every lecture with its summary, for a page from which `root` leads to the site's root.
pub(crate) fn listing(course: &[Lecture], root: &str, heading: &str) -> String {
    let list = by_part(course, heading, |lecture| {
        format!(
            r#"<a href="{root}{}"><span class="ordinal">{}</span> <strong{}>{}</strong> <span>{}</span></a>"#,
            lecture.path(),
            lecture.ordinal(),
            exercise_list(lecture),
            lecture.title.html,
            escape(&lecture.summary)
        )
    });
    format!(r#"<div class="listing numbered">{list}</div>"#)
}

/// A card for each path through the course, for the home page. Empty if no lecture names one.
pub(crate) fn paths(course: &[Lecture]) -> String {
    let mut names: Vec<&String> = Vec::new();
    for name in course.iter().flat_map(|lecture| &lecture.paths) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let card = |name: &String| {
        let stops = course.iter().filter(|lecture| lecture.paths.contains(name)).map(|lecture| {
            format!("<li>{}</li>", link(&lecture.path(), &numbered_title(lecture), false))
        });
        format!(
            "<section><h3>{}</h3><ol>{}</ol></section>\n",
            escape(name),
            stops.collect::<String>()
        )
    };
    names.into_iter().map(card).collect()
}

/// Links to the lectures that link to the page at `path`, for that page.
pub(crate) fn linking_to(course: &[Lecture], path: &str) -> Vec<String> {
    let mentions = |lecture: &&Lecture| {
        let href = root(&lecture.path()) + path;
        lecture.body.iter().any(
            |event| matches!(event, Event::Start(Tag::Link { dest_url, .. }) if **dest_url == href),
        )
    };
    let back = |lecture: &Lecture| {
        let words = format!("{}: {}", lecture.name(), lecture.title.html);
        link(&(root(path) + &lecture.path()), &words, false)
    };
    course.iter().filter(mentions).map(back).collect()
}

fn index(course: &[Lecture]) -> Page {
    const ABOUT: &str = "Every figure in these lectures is a live problem. Step through it, drag its \
                         start, or edit it to try a question of your own.";
    let main =
        format!("<header><h1>Lectures</h1></header><p>{ABOUT}</p>{}", listing(course, "../", "h2"));
    Page {
        path: LECTURES.0.to_owned(),
        title: "Lectures · Switchback".to_owned(),
        description: ABOUT.to_owned(),
        body: Body::Text { class: "prose", contents: String::new(), main },
        stills: Vec::new(),
    }
}
