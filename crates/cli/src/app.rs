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
                "The prebuilt app is not in {}.\n\
                 It is the folder `app` of any site built by Switchback {}: site/app in the archive \
                 from `make package`, or dist/app after `make build` in a clone of the repository.\n\
                 Name it with --app or SWITCHBACK_APP.",
                tried.join(" or "),
                env!("CARGO_PKG_VERSION")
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
        gather(folder, "app/", &mut files).map_err(|error| {
            Failure::bad_input(format!("Cannot read the app in {}: {error}.", folder.display()))
        })?;
        Ok((shell, files))
    }

    fn places(self, site: Option<&Path>) -> Vec<PathBuf> {
        let variable = env::var_os("SWITCHBACK_APP").filter(|value| !value.is_empty());
        if let Some(named) = self.app.or(variable.map(PathBuf::from)) {
            return vec![named.clone(), named.join("app")];
        }
        let beside = command().parent().map(|folder| folder.join("app"));
        let sites = built_sites().into_iter().chain(site.map(Path::to_owned));
        beside.into_iter().chain(sites.map(|site| site.join("app"))).collect()
    }
}

fn command() -> PathBuf {
    env::current_exe().and_then(fs::canonicalize).unwrap_or_default()
}

/// Where the course that came with the command may be: in its archive, in the checkout that built it, or here.
pub fn built_sites() -> Vec<PathBuf> {
    let command = command();
    let archive = command.parent().map(|folder| folder.join("site"));
    let target = command.ancestors().nth(2).filter(|folder| folder.ends_with("target"));
    let checkout = target.map(|target| target.with_file_name("dist"));
    [archive, checkout, Some("dist".into())].into_iter().flatten().collect()
}

pub fn is_site(folder: &Path) -> bool {
    folder.join("index.html").is_file() && folder.join("app").join(SHELL).is_file()
}

/// Reads a folder and those within it. `prefix` is its path from the site's root.
pub fn gather(folder: &Path, prefix: &str, files: &mut Files) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            gather(&entry.path(), &format!("{path}/"), files)?;
        } else {
            files.insert(path, fs::read(entry.path())?);
        }
    }
    Ok(())
}
