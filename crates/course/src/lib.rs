//! The pages of the site: lectures from Markdown, and a page for each method from the registry.
//!
//! Text goes in and text comes out. Reading and writing files is the command's business.

mod figure;
mod front;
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

/// Makes sites around one app. It keeps the method pages, which no lecture changes.
pub struct Builder {
    shell: Shell,
    methods: OnceCell<Vec<Page>>,
}

impl Builder {
    pub fn new(shell: Shell) -> Builder {
        Builder { shell, methods: OnceCell::new() }
    }

    /// Every file of the site except the app's own, or else every fault.
    pub fn build(&self, sources: &[Source]) -> Result<Vec<File>, Vec<Faults>> {
        let lectures = lecture::read_all(sources)?;
        let methods = match self.methods.get() {
            Some(pages) => pages,
            None => {
                let pages = methods::pages().map_err(|faults| vec![faults])?;
                self.methods.get_or_init(|| pages)
            }
        };
        let course = lecture::pages(&lectures);
        let front = [front::home(&lectures).map_err(|faults| vec![faults])?, front::workbench()];
        // The lists of lectures and of methods would only repeat what they list.
        let is_list = |page: &Page| page.path.matches('/').count() < 2;
        let index = search::index(course.iter().chain(methods).filter(|page| !is_list(page)));
        let pages = course.iter().chain(methods).chain(&front);
        Ok(pages.flat_map(|page| self.shell.files(page)).chain([index]).collect())
    }
}
