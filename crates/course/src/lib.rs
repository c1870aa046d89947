//! The pages of the site: lectures from Markdown, and a page for each method from the registry.
//!
//! Text goes in and text comes out. Reading and writing files is the command's business.

mod figure;
mod front;
mod lecture;
mod methods;
mod page;

pub use page::Shell;
use switchback_formula::Diagnostic;

/// A lecture's file.
#[derive(Clone, Debug)]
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

/// Every file of the site except the app's own, or else every fault.
pub fn build(sources: &[Source], shell: &Shell) -> Result<Vec<File>, Vec<Faults>> {
    let lectures = lecture::read_all(sources)?;
    let mut pages = lecture::pages(&lectures);
    pages.extend(methods::pages().map_err(|faults| vec![faults])?);
    pages.push(front::home(&lectures).map_err(|faults| vec![faults])?);
    pages.push(front::workbench());
    Ok(pages.into_iter().flat_map(|page| shell.files(page)).collect())
}
