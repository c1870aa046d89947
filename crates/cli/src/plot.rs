//! `switchback plot`: the figure of a sheet, as SVG.

use std::path::PathBuf;

use serde_json::{Value, json};
use switchback_figure::{Still, Theme};
use switchback_solver::Trace;

use crate::{Failure, Report, input, solve};

const SIDES: std::ops::RangeInclusive<u32> = 100..=4000;

#[derive(clap::Args)]
pub struct Request {
    /// A sheet, or - for standard input
    file: PathBuf,
    /// The SVG file to write [default: standard output]
    #[arg(short, long, value_name = "FILE.svg")]
    output: Option<PathBuf>,
    /// Draw the runs as they stand at this step, with what the first was looking at
    #[arg(long, value_name = "K")]
    step: Option<usize>,
    /// Use the dark theme
    #[arg(long)]
    dark: bool,
    /// Width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "800x600", value_parser = size)]
    size: [f64; 2],
}

fn size(text: &str) -> Result<[f64; 2], String> {
    let side =
        |side: &str| side.trim().parse().ok().filter(|side| SIDES.contains(side)).map(f64::from);
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or_else(|| {
        format!("write a size as in 800x600, each side from {} to {}", SIDES.start(), SIDES.end())
    })
}

pub struct Plot {
    svg: String,
    description: String,
    /// Where it was written, if not to standard output.
    file: Option<PathBuf>,
}

pub fn run(request: Request) -> Result<Plot, Failure> {
    let Request { file, output, step, dark, size } = request;
    let output = output.filter(|path| path != "-");
    let is_other = |extension: &std::ffi::OsStr| !extension.eq_ignore_ascii_case("svg");
    if let Some(path) = output.as_ref().filter(|path| path.extension().is_some_and(is_other)) {
        let message = format!(
            "The figure is SVG, so its name should end in .svg, unlike {}.",
            path.display()
        );
        return Err(Failure::bad_input(message));
    }
    let study = input::study(&file)?;
    let traces = solve::traces(&study);
    let last = traces.iter().map(Trace::steps).max().unwrap_or(0);
    if let Some(k) = step.filter(|&k| k > last) {
        return Err(Failure::bad_input(format!("There is no step {k}: the last is step {last}.")));
    }
    let theme = if dark { Theme::Dark } else { Theme::Light };
    let still = Still { step, size, theme, ..Still::new(&study, &traces) };
    let svg = still.svg();
    if let Some(path) = &output {
        std::fs::write(path, &svg).map_err(|error| Failure::unwritten(path.display(), &error))?;
    }
    Ok(Plot { svg, description: still.description(), file: output })
}

impl Report for Plot {
    fn json(&self) -> Value {
        match &self.file {
            Some(file) => {
                json!({ "file": file.display().to_string(), "description": self.description })
            }
            None => json!({ "svg": self.svg, "description": self.description }),
        }
    }

    fn text(&self) -> String {
        if self.file.is_some() { String::new() } else { self.svg.clone() }
    }
}
