//! The page of each lecture with its contents list, and the list of all lectures.

use switchback_solver::notation::escape;

use super::Lecture;
use crate::page::{Body, LECTURES, Page, link, neighbours};

pub(crate) fn pages(course: &[Lecture]) -> Vec<Page> {
    (0..course.len()).map(|at| page(course, at)).chain([index(course)]).collect()
}

fn page(course: &[Lecture], at: usize) -> Page {
    let lecture = &course[at];
    let mut main = format!(
        "<header><p class=\"eyebrow\">Lecture {}</p><h1>{}</h1></header>\n",
        lecture.number, lecture.title.html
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
        let (number, title) = (lecture.number, &lecture.title.html);
        let name = format!("<span>{number}</span> <span{}>{title}</span>", exercise_list(lecture));
        let mut item = link(&format!("../{}/", lecture.slug), &name, is_current);
        if is_current && !lecture.sections.is_empty() {
            let sections = lecture.sections.iter().map(|(id, heading)| {
                format!("<li>{}</li>", link(&format!("#{id}"), &heading.html, false))
            });
            item += &format!("<ul>{}</ul>", sections.collect::<String>());
        }
        item
    })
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
            lecture.number,
            exercise_list(lecture),
            lecture.title.html,
            escape(&lecture.summary)
        )
    });
    format!(r#"<div class="listing numbered">{list}</div>"#)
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
