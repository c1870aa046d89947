//! The gallery: examples by topic, each a thumbnail that opens its sheet in the workbench.
//!
//! A topic is a file in `assets/gallery/`, cut into pieces by `---` lines. Each piece starts with
//! two comments, a title and a description. The first describes the topic, and the rest are sheets.

use switchback_figure::{Still, Theme};
use switchback_sheet::link::{self, Link};
use switchback_solver::notation::escape;

use crate::figure::{blame, verified, without_claims};
use crate::page::{self, Body, EXAMPLES, Page, WORKBENCH, slug};
use crate::{Faults, File};

const TOPICS: [&str; 6] = [
    include_str!("../../../assets/gallery/test-functions.txt"),
    include_str!("../../../assets/gallery/methods.txt"),
    include_str!("../../../assets/gallery/constraints.txt"),
    include_str!("../../../assets/gallery/applications.txt"),
    include_str!("../../../assets/gallery/beyond.txt"),
    include_str!("../../../assets/gallery/failures.txt"),
];

const THUMBNAIL: [f64; 2] = [400.0, 280.0];

const ABOUT: &str = "Each example opens in the workbench, where you can step through it and change \
                     anything. Your own work there is kept.";

pub(crate) fn count() -> usize {
    TOPICS.iter().map(|topic| pieces(topic).count() - 1).sum()
}

pub(crate) fn page() -> Result<Page, Vec<Faults>> {
    let mut main = format!(r#"<header class="wide"><h1>Examples</h1><p>{ABOUT}</p></header>"#);
    let (mut contents, mut stills, mut faults) = (String::new(), Vec::new(), Vec::new());
    for topic in TOPICS {
        let mut cards = String::new();
        for sheet in pieces(topic).skip(1) {
            match card(sheet) {
                Ok((html, thumbnails)) => {
                    cards += &html;
                    stills.extend(thumbnails);
                }
                Err(fault) => faults.push(fault),
            }
        }
        let [title, description] = heading(topic);
        let (id, title, description) = (slug(title), escape(title), escape(description));
        contents += &format!("<li>{}</li>", page::link(&format!("#{id}"), &title, false));
        main += &format!(
            r#"<h2 id="{id}" class="wide">{title}</h2><p class="wide">{description}</p><ul class="wide cards gallery">{cards}</ul>"#
        );
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    let contents = format!("<h2>Topics</h2><ul>{contents}</ul>");
    Ok(Page {
        path: EXAMPLES.0.to_owned(),
        title: "Examples · Switchback".to_owned(),
        description: ABOUT.to_owned(),
        body: Body::Text { class: "prose", contents, main },
        stills,
    })
}

fn pieces(topic: &str) -> impl Iterator<Item = &str> {
    topic.split("---").map(str::trim)
}

fn heading(piece: &str) -> [&str; 2] {
    let mut comments = piece.lines().map(|line| line.trim_start_matches(['#', ' ']));
    [(); 2].map(|()| comments.next().unwrap_or_default())
}

fn card(sheet: &str) -> Result<(String, [File; 2]), Faults> {
    let [title, description] = heading(sheet);
    let (study, _, traces) = verified(sheet)
        .map_err(|diagnostics| blame(&format!("the example “{title}”"), sheet, diagnostics))?;
    let id = slug(title);
    let thumbnails = [(Theme::Light, "svg"), (Theme::Dark, "dark.svg")].map(|(theme, ending)| {
        let still = Still { size: THUMBNAIL, theme, ..Still::new(&study, &traces) };
        File { path: format!("{id}.{ending}"), text: still.svg() }
    });
    let [width, height] = THUMBNAIL;
    let picture = format!(
        r#"<picture><source media="screen and (prefers-color-scheme: dark)" srcset="{id}.dark.svg"><img src="{id}.svg" width="{width}" height="{height}" loading="lazy" alt=""></picture>"#
    );
    let sheet = without_claims(sheet);
    let html = format!(
        "<li><a href=\"../{lab}#{fragment}\">{picture}<h3 id=\"{id}\">{title}</h3><p>{description}</p></a></li>\n",
        lab = WORKBENCH.0,
        fragment = escape(&link::fragment(&Link { sheet, step: None })),
        title = escape(title),
        description = escape(description),
    );
    Ok((html, thumbnails))
}
