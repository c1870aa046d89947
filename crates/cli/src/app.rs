//! The prebuilt app: where it is, and its files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use switchback_course::Shell;

use crate::Failure;

const SHELL: &str = "shell.html";

/// Files by their path from the site's root.
pub type Files = BTreeMap<String, Vec<u8>>;

#[derive(clap::Args)]
pub struct Choice {
    /// The prebuilt app: the app folder of any Switchback site [default: $SWITCHBACK_APP, or else it is looked for]
    #[arg(long, value_name = "DIR")]
    app: Option<PathBuf>,
}

impl Choice {
    /// The app's shell and files. `site` is where an earlier build may have left a copy.
    pub fn open(self, site: Option<&Path>) -> Result<(Shell, Files), Failure> {
        let places = self.places(site);
        let shell = |place| Shell::parse(&fs::read_to_string(Path::join(place, SHELL)).ok()?);
        let Some((folder, shell)) = places.iter().find_map(|place| Some((place, shell(place)?)))
        else {
            let tried: Vec<String> = places.iter().map(|at| at.display().to_string()).collect();
            return Err(Failure::bad_input(format!(
                "The prebuilt app is not in {}. It is the folder `app` of any Switchback site, and \
                 `make build` leaves it in dist/app. Name it with --app or SWITCHBACK_APP.",
                tried.join(" or ")
            )));
        };
        let is_inside = |site: &Path| {
            let existing = site.ancestors().find_map(|part| part.canonicalize().ok())?;
            Some(existing.starts_with(folder.canonicalize().ok()?))
        };
        if site.and_then(is_inside) == Some(true) {
            return Err(Failure::bad_input("The site cannot be inside the app's folder."));
        }
        let mut files = Files::new();
        gather(folder, "app", &mut files).map_err(|error| {
            Failure::bad_input(format!("Cannot read the app in {}: {error}.", folder.display()))
        })?;
        Ok((shell, files))
    }

    fn places(self, site: Option<&Path>) -> Vec<PathBuf> {
        let variable = env::var_os("SWITCHBACK_APP").filter(|value| !value.is_empty());
        if let Some(named) = self.app.or(variable.map(PathBuf::from)) {
            return vec![named.clone(), named.join("app")];
        }
        let command = env::current_exe().and_then(fs::canonicalize).unwrap_or_default();
        let beside = command.parent().map(|folder| folder.join("app"));
        let checkout = command.ancestors().nth(3).map(|folder| folder.join("dist/app"));
        [beside, checkout, Some("dist/app".into()), site.map(|site| site.join("app"))]
            .into_iter()
            .flatten()
            .collect()
    }
}

fn gather(folder: &Path, path: &str, files: &mut Files) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = format!("{path}/{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            gather(&entry.path(), &path, files)?;
        } else {
            files.insert(path, fs::read(entry.path())?);
        }
    }
    Ok(())
}
