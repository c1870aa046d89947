//! Writes a site into a folder that may hold an earlier build, and other people's files too.
//!
//! A ledger lists each file written, with a fingerprint. A later build removes those that it no
//! longer makes, unless they have been changed since.

use std::collections::BTreeSet;
use std::path::{Component, Path};
use std::{fs, io};

use crate::app::Files;

const LEDGER: &str = ".switchback-files";
const HEADING: &str = "switchback files 1\n";

pub fn write(site: &Path, files: &Files) -> io::Result<()> {
    let earlier = fs::read_to_string(site.join(LEDGER)).unwrap_or_default();
    let earlier: BTreeSet<&str> = earlier.lines().skip(1).collect();
    let mut ledger = HEADING.to_owned();
    for (path, bytes) in files {
        let (file, line) = (site.join(path), entry(path, bytes));
        let is_there = fs::read(&file).is_ok_and(|found| found == *bytes);
        if !is_there {
            fs::create_dir_all(file.parent().unwrap_or(site))?;
            fs::write(file, bytes)?;
        }
        if !is_there || earlier.contains(line.as_str()) {
            ledger += &(line + "\n");
        }
    }
    for line in earlier {
        let Some((_, path)) = line.split_once(' ') else { continue };
        let is_within = Path::new(path).components().all(|c| matches!(c, Component::Normal(_)));
        let is_unchanged = || fs::read(site.join(path)).is_ok_and(|now| entry(path, &now) == line);
        if !files.contains_key(path) && is_within && is_unchanged() {
            remove(site, Path::new(path))?;
        }
    }
    fs::write(site.join(LEDGER), ledger)
}

/// A line of the ledger. The fingerprint is FNV-1a, which unlike the standard hasher never changes.
fn entry(path: &str, bytes: &[u8]) -> String {
    let mix = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x} {path}", bytes.iter().fold(0xcbf2_9ce4_8422_2325, mix))
}

/// Removes a file, and the folders of the site that this leaves empty.
fn remove(site: &Path, path: &Path) -> io::Result<()> {
    fs::remove_file(site.join(path))?;
    for folder in path.ancestors().skip(1).filter(|folder| *folder != "") {
        if fs::remove_dir(site.join(folder)).is_err() {
            break;
        }
    }
    Ok(())
}
