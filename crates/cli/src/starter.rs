//! `switchback new`: a small course to start from.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::{Failure, Report};

const LECTURES: [(&str, &str); 2] = [
    ("01-downhill.md", include_str!("../starter/01-downhill.md")),
    ("02-fences.md", include_str!("../starter/02-fences.md")),
];

pub struct Started(PathBuf);

pub fn run(folder: &Path) -> Result<Started, Failure> {
    if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
        let folder = folder.display();
        return Err(Failure::bad_input(format!("{folder} is not empty. Name a new folder.")));
    }
    let unwritten = |error| Failure::unwritten(folder.display(), &error);
    fs::create_dir_all(folder).map_err(unwritten)?;
    for (name, text) in LECTURES {
        fs::write(folder.join(name), text).map_err(unwritten)?;
    }
    Ok(Started(folder.to_owned()))
}

impl Report for Started {
    fn json(&self) -> Value {
        json!({ "folder": self.0.display().to_string(), "files": LECTURES.map(|(name, _)| name) })
    }

    fn text(&self) -> String {
        let folder = self.0.display();
        format!("Started a course in {folder}. Preview it with: switchback serve {folder}\n")
    }
}
