//! `switchback build`: a folder of lectures and the prebuilt app become a site.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use switchback_course::{Faults, Shell, Source};
use switchback_solver::notation::count;

use crate::{Failure, Report, input};

const SHELL: &str = "shell.html";
/// Bytes in a lecture: a hundred times a long one.
const LONGEST: usize = 2_000_000;

pub struct Built {
    site: PathBuf,
    lectures: usize,
    pages: usize,
}

pub fn run(folder: &Path, site: &Path, app: Option<PathBuf>) -> Result<Built, Failure> {
    let sources = sources(folder)?;
    let (app, shell) = find_app(app, site)?;
    let files =
        switchback_course::build(&sources, &shell).map_err(|faults| refusal(folder, &faults))?;

    let unwritten = |error| Failure::unwritten(site.display(), &error);
    for file in &files {
        write(&site.join(&file.path), &file.text).map_err(unwritten)?;
    }
    copy_folder(&app, &site.join("app")).map_err(unwritten)?;
    let pages = files.iter().filter(|file| file.path.ends_with(".html")).count();
    Ok(Built { site: site.to_owned(), lectures: sources.len(), pages })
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
    let each = faults.iter().map(|faults| {
        let Source { name, text } = &faults.source;
        Failure::located(&folder.join(name).display().to_string(), text, &faults.diagnostics)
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
        if lower.ends_with(".md") && lower != "readme.md" && !name.starts_with(['.', '_']) {
            sources.push(Source { name, text: input::read(&entry.path(), LONGEST)? });
        }
    }
    if sources.is_empty() {
        let advice = "A lecture is a Markdown file with a name such as 01-modelling.md.";
        return Err(Failure::bad_input(format!(
            "There is no lecture in {}. {advice}",
            folder.display()
        )));
    }
    Ok(sources)
}

/// The app that was named, or else that of the checkout this command was built in, or the site's own.
fn find_app(named: Option<PathBuf>, site: &Path) -> Result<(PathBuf, Shell), Failure> {
    let checkout =
        std::env::current_exe().ok().and_then(|exe| Some(exe.ancestors().nth(3)?.join("dist/app")));
    let candidates: Vec<PathBuf> = match named {
        Some(app) => vec![app],
        None => checkout.into_iter().chain([site.join("app")]).collect(),
    };
    let open = |app: &PathBuf| {
        Some((app.clone(), Shell::parse(&fs::read_to_string(app.join(SHELL)).ok()?)?))
    };
    candidates.iter().find_map(open).ok_or_else(|| {
        Failure::bad_input(format!(
            "The prebuilt app is not in {}. `make build` leaves it in dist/app; name that folder with --app.",
            candidates[0].display()
        ))
    })
}

fn write(path: &Path, text: &str) -> io::Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    fs::write(path, text)
}

fn copy_folder(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    // Copying a file onto itself would empty it, and a folder into itself would never end.
    let (from, to) = (from.canonicalize()?, to.canonicalize()?);
    if to == from {
        return Ok(());
    } else if to.starts_with(&from) {
        return Err(io::Error::other("the site cannot be inside the app's folder"));
    }
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let copy = to.join(entry.file_name());
        if entry.file_type()?.is_dir() {
            copy_folder(&entry.path(), &copy)?;
        } else {
            fs::copy(entry.path(), copy)?;
        }
    }
    Ok(())
}
