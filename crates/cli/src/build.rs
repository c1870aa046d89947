//! `switchback build`: a folder of lectures and the prebuilt app become a site.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use switchback_course::{Builder, Faults, Source};
use switchback_solver::notation::count;

use crate::app::{self, Files};
use crate::{Failure, Report, input, offline, publish};

/// Bytes in a lecture: a hundred times a long one.
const LONGEST: usize = 2_000_000;

pub struct Built {
    site: PathBuf,
    lectures: usize,
    pages: usize,
}

pub fn run(folder: &Path, site: &Path, app: app::Choice) -> Result<Built, Failure> {
    let sources = sources(folder)?;
    let (shell, app) = app.open(Some(site))?;
    let mut files = pages(&Builder::new(shell), folder, &sources)?;
    let pages = files.keys().filter(|path| path.ends_with(".html")).count();
    files.extend(app);
    offline::add(&mut files);
    publish::write(site, &files).map_err(|error| Failure::unwritten(site.display(), &error))?;
    Ok(Built { site: site.to_owned(), lectures: sources.len(), pages })
}

/// All of a site but its app.
pub fn pages(builder: &Builder, folder: &Path, sources: &[Source]) -> Result<Files, Failure> {
    let files = builder.build(sources).map_err(|faults| refusal(folder, &faults))?;
    Ok(files.into_iter().map(|file| (file.path, file.text.into_bytes())).collect())
}

/// A page with one more script.
pub fn with_script(html: &str, address: &str) -> String {
    html.replacen(
        "</head>",
        &format!(r#"<script type="module" src="{address}"></script></head>"#),
        1,
    )
}

impl Report for Built {
    fn json(&self) -> Value {
        json!({ "site": self.site.display().to_string(), "lectures": self.lectures, "pages": self.pages })
    }

    fn text(&self) -> String {
        let (pages, lectures) = (count(self.pages, "page"), count(self.lectures, "lecture"));
        format!("Wrote {pages}, with {lectures}, to {}.\n", self.site.display())
    }
}

/// The faults of the lectures in a folder, by file and line.
pub fn refusal(folder: &Path, faults: &[Faults]) -> Failure {
    let each = faults.iter().flat_map(|faults| {
        let Source { name, text } = &faults.source;
        let name = folder.join(name).display().to_string();
        // One at a time, so that none is cut from a long list.
        faults.diagnostics.chunks(1).map(move |fault| Failure::located(&name, text, fault))
    });
    Failure::all(each)
}

pub fn sources(folder: &Path) -> Result<Vec<Source>, Failure> {
    let unread = |error| {
        Failure::bad_input(format!("Cannot read the folder {}: {error}.", folder.display()))
    };
    let mut sources = Vec::new();
    for entry in fs::read_dir(folder).map_err(unread)? {
        let entry = entry.map_err(unread)?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let lower = name.to_lowercase();
        if lower.ends_with(".md") && lower != "readme.md" && !name.starts_with(['.', '_', '~']) {
            let text = input::read(&entry.path(), LONGEST)?;
            sources.push(Source { name, text: text.replace("\r\n", "\n").replace('\r', "\n") });
        }
    }
    if sources.is_empty() {
        let advice = "A lecture is a Markdown file with a name such as 01-modelling.md.";
        return Err(Failure::bad_input(format!(
            "There is no lecture in {}. {advice}",
            folder.display()
        )));
    }
    sources.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(sources)
}
