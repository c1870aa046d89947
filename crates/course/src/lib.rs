//! The pages of the site: lectures from Markdown, a page for each method, and the gallery.
//!
//! Text goes in and text comes out. Reading and writing files is the command's business.

mod figure;
mod front;
mod gallery;
mod lecture;
mod methods;
mod page;
mod search;

use std::cell::OnceCell;

use page::Page;
pub use page::Shell;
use switchback_formula::Diagnostic;

/// A lecture's file.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    /// Without its folder, such as `09-gradient-descent.md`.
    pub name: String,
    pub text: String,
}

/// A file of the site.
#[derive(Clone, Debug)]
pub struct File {
    /// From the site's root, with `/` between folders.
    pub path: String,
    pub text: String,
}

/// All that is wrong with one source.
#[derive(Debug)]
pub struct Faults {
    pub source: Source,
    pub diagnostics: Vec<Diagnostic>,
}

/// An exercise whose answers the engine checks.
#[derive(Clone, Debug)]
pub struct Checked {
    /// What progress knows it by: `gradient-descent#stable`.
    pub id: String,
    /// Such as "Exercise 9.3".
    pub name: String,
    pub exercise: switchback_exercise::Exercise,
}

/// The checked exercises of a course in order, or else every fault.
pub fn exercises(sources: &[Source]) -> Result<Vec<Checked>, Vec<Faults>> {
    Ok(lecture::read_all(sources)?.into_iter().flat_map(|lecture| lecture.exercises).collect())
}

/// How much a course holds.
#[derive(Clone, Copy, Debug)]
pub struct Census {
    pub lectures: usize,
    pub figures: usize,
    /// Those that the engine checks.
    pub exercises: usize,
}

/// Finds every fault that would fail a build of these lectures.
pub fn check(sources: &[Source]) -> Result<Census, Vec<Faults>> {
    let lectures = lecture::read_all(sources)?;
    Ok(Census {
        lectures: lectures.len(),
        figures: lectures.iter().map(|lecture| lecture.sheets.len()).sum(),
        exercises: lectures.iter().map(|lecture| lecture.exercises.len()).sum(),
    })
}

/// Makes sites around one app.
pub struct Builder {
    shell: Shell,
    built_in: OnceCell<BuiltIn>,
}

/// What is slow to make, and the same whatever the lectures are.
struct BuiltIn {
    method_examples: Vec<figure::Figure>,
    gallery: Page,
}

impl Builder {
    pub fn new(shell: Shell) -> Builder {
        Builder { shell, built_in: OnceCell::new() }
    }

    /// Every file of the site except the app's own, or else every fault.
    pub fn build(&self, sources: &[Source]) -> Result<Vec<File>, Vec<Faults>> {
        let lectures = lecture::read_all(sources)?;
        let BuiltIn { method_examples, gallery } = self.built_in()?;
        let mut pages = lecture::pages(&lectures);
        pages.extend(methods::pages(method_examples, &lectures));
        // The lists of lectures and of methods would only repeat what they list.
        let is_list = |page: &Page| page.path.matches('/').count() < 2;
        let index = search::index(pages.iter().filter(|page| !is_list(page)).chain([gallery]));
        let home = front::home(&lectures).map_err(|faults| vec![faults])?;
        pages.extend([home, front::workbench(), page::embed()]);
        let files = pages.iter().chain([gallery]).flat_map(|page| self.shell.files(page));
        Ok(files.chain([index]).collect())
    }

    fn built_in(&self) -> Result<&BuiltIn, Vec<Faults>> {
        if let Some(made) = self.built_in.get() {
            return Ok(made);
        }
        let method_examples = methods::examples().map_err(|faults| vec![faults])?;
        let gallery = gallery::page()?;
        Ok(self.built_in.get_or_init(|| BuiltIn { method_examples, gallery }))
    }
}
