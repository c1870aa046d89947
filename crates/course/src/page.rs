//! What every page has: the shell that loads the styles and the app, the header and the footer.

use switchback_solver::notation::escape;

use crate::File;

/// The parts of the site that the header leads to, as (path, name).
pub(crate) const LECTURES: (&str, &str) = ("lectures/", "Lectures");
pub(crate) const WORKBENCH: (&str, &str) = ("lab/", "Workbench");
pub(crate) const METHODS: (&str, &str) = ("methods/", "Methods");
pub(crate) const EXAMPLES: (&str, &str) = ("examples/", "Examples");
pub(crate) const PARTS: [(&str, &str); 4] = [LECTURES, WORKBENCH, METHODS, EXAMPLES];

const LOGO: &str = r##"<svg width="23" height="23" viewBox="0 0 24 24" aria-hidden="true"><path d="M3 4l18 3.5L7 13l9 3.5-4.5 4" fill="none" stroke="#d55e00" stroke-width="2.8" stroke-linecap="round" stroke-linejoin="round"/></svg>"##;

/// The box that `assets/search.js` brings to life.
const SEARCH: &str = r#"<div class="search" role="search"><input type="search" role="combobox" placeholder="Search the course" aria-label="Search the course" aria-keyshortcuts="/" aria-autocomplete="list" aria-controls="_results" aria-expanded="false" autocomplete="off" spellcheck="false"><div class="found" tabindex="-1"><div id="_results" role="listbox" aria-label="Results"></div><p role="status"></p></div></div>"#;

pub(crate) struct Page {
    /// Its folder: empty for the home page, and otherwise ending in `/`.
    pub path: String,
    /// Plain text, as is the description.
    pub title: String,
    pub description: String,
    pub body: Body,
    /// The stills of its figures, with paths from its own folder.
    pub stills: Vec<File>,
}

pub(crate) enum Body {
    /// A column of text, with a list of contents beside it unless that is empty.
    Text { class: &'static str, contents: String, main: String },
    /// The whole window below the header, for the app to fill.
    Workbench,
    /// The whole window, with no header.
    Embed,
}

/// The page that shows the figure of the sheet in its address, for a frame in someone else's page.
pub(crate) fn embed() -> Page {
    Page {
        path: "embed/".to_owned(),
        title: "Figure · Switchback".to_owned(),
        description: "A live figure of an optimisation problem.".to_owned(),
        body: Body::Embed,
        stills: Vec::new(),
    }
}

/// The way from a page's folder up to the site's root.
pub(crate) fn root(path: &str) -> String {
    if path.is_empty() { "./".to_owned() } else { "../".repeat(path.matches('/').count()) }
}

/// An entry of a list of contents. `inner` is HTML.
pub(crate) fn link(href: &str, inner: &str, current: bool) -> String {
    let current = if current { r#" aria-current="page""# } else { "" };
    format!(r#"<a href="{}"{current}>{inner}</a>"#, escape(href))
}

/// Links to the pages before and after, each given as (address, name in HTML).
pub(crate) fn neighbours(previous: Option<(String, &str)>, next: Option<(String, &str)>) -> String {
    let side = |rel: &str, word: &str, (href, name): (String, &str)| {
        format!(r#"<a rel="{rel}" href="{href}"><span class="eyebrow">{word}</span> {name}</a>"#)
    };
    let links =
        [previous.map(|to| side("prev", "Previous", to)), next.map(|to| side("next", "Next", to))];
    let links: String = links.into_iter().flatten().collect();
    if links.is_empty() {
        return links;
    }
    format!(r#"<nav class="neighbours" aria-label="Previous and next">{links}</nav>"#)
}

/// Lower-case words joined by hyphens, for an address or an `id`.
pub(crate) fn slug(text: &str) -> String {
    let text = text.to_lowercase().replace(['\'', '’'], "");
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-")
}

/// The app's `shell.html`, cut at its marks. It alone knows the hashed names of the app's files.
pub struct Shell {
    opening: String,
    styles: String,
    app: String,
    between: String,
    closing: String,
}

impl Shell {
    /// None if the text lacks a mark, and so is no shell.
    pub fn parse(html: &str) -> Option<Shell> {
        let mut rest = html;
        let mut until = |mark: &str| {
            let (before, after) = rest.split_once(mark)?;
            rest = after;
            Some(before.to_owned())
        };
        Some(Shell {
            opening: until("<!--head-->")?,
            styles: until("<!--app-->")?,
            app: until("<!--/app-->")?,
            between: until("<!--body-->")?,
            closing: rest.to_owned(),
        })
    }

    /// The page and its stills.
    pub(crate) fn files(&self, page: &Page) -> Vec<File> {
        let index = File { path: "index.html".to_owned(), text: self.html(page) };
        let in_folder = |file: File| File { path: format!("{}{}", page.path, file.path), ..file };
        [index].into_iter().chain(page.stills.iter().cloned()).map(in_folder).collect()
    }

    fn html(&self, page: &Page) -> String {
        let Shell { opening, styles, app, between, closing } = self;
        let root = root(&page.path);
        let needs_app = match &page.body {
            Body::Text { contents, main, .. } => {
                main.contains(" data-sheet=")
                    || [contents, main].iter().any(|html| html.contains(" data-exercises="))
            }
            Body::Workbench | Body::Embed => true,
        };
        let links = [styles.as_str(), if needs_app { app } else { "" }].concat();
        format!(
            "{opening}<title>{title}</title>\n    \
             <meta name=\"description\" content=\"{description}\">{links}{between}\
             <body data-root=\"{root}\">\n{header}\n{body}\n</body>{closing}",
            title = escape(&page.title),
            description = escape(&page.description),
            links = links.replace("=\"./", &format!("=\"{root}")),
            header = header(page, &root),
            body = body(&page.body),
        )
    }
}

fn header(page: &Page, root: &str) -> String {
    let links =
        PARTS.map(|(path, name)| link(&format!("{root}{path}"), name, page.path.starts_with(path)));
    // The workbench keeps its sheet in the address, which a link to a fragment would overwrite.
    let (skip, search) = match page.body {
        Body::Text { .. } => {
            (r##"<a class="button skip" href="#_text">Skip to the text</a>"##, SEARCH)
        }
        Body::Workbench => ("", ""),
        Body::Embed => return String::new(),
    };
    format!(
        r#"<header class="masthead">{skip}<a class="brand" href="{root}">{LOGO}Switchback</a>
<nav aria-label="Site">{}</nav>{search}<div id="actions"></div></header>"#,
        links.concat()
    )
}

fn body(body: &Body) -> String {
    let waiting = |id: &str, name: &str| {
        format!(
            r#"<main id="{id}"><p class="waiting">The {name} is loading.
<noscript>It needs JavaScript and WebAssembly, but the lectures can be read without them.</noscript></p></main>"#
        )
    };
    let (class, contents, main) = match body {
        Body::Text { class, contents, main } => (class, contents, main),
        Body::Workbench => return waiting("workbench", "workbench"),
        Body::Embed => return waiting("_embed", "figure"),
    };
    let contents = match contents.as_str() {
        "" => String::new(),
        list => format!(
            r#"<nav class="contents beside" aria-label="Contents">{list}</nav>
<details class="contents folded"><summary>Contents</summary><nav aria-label="Contents">{list}</nav></details>"#
        ),
    };
    format!(
        r#"<div class="page">{contents}
<main id="_text" class="{class}">
{main}
</main></div>
<footer class="colophon">Switchback is free software under the MIT licence. Everything is computed in your browser, and nothing is sent anywhere.</footer>"#
    )
}
