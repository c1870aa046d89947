//! The `switchback` command: the site's engine, run natively. Only this crate touches files.

mod app;
mod build;
mod check;
mod dual;
mod eval;
mod failure;
mod grade;
mod input;
mod inspect;
mod layout;
mod methods;
mod offline;
mod plot;
mod publish;
mod serve;
mod solve;
mod starter;

use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use failure::Failure;

/// Nonlinear optimisation, one step at a time.
#[derive(Parser)]
#[command(name = "switchback", version)]
struct Arguments {
    /// Print JSON instead of text for people
    #[arg(long, global = true, overrides_with = "json")]
    json: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the methods of a sheet, and judge where each ends
    Solve {
        /// A sheet, or - for standard input
        file: PathBuf,
        /// Explain every step
        #[arg(long)]
        steps: bool,
    },
    /// Show how a formula is read, with its value and exact derivatives
    Eval {
        /// Such as "(1 - x)^2 + 100(y - x^2)^2"
        #[arg(allow_hyphen_values = true)]
        formula: String,
        /// The variables and their values
        #[arg(long, value_name = "x=3,y=2")]
        at: Vec<String>,
    },
    /// Judge the start point of a sheet: verdict, multipliers and active constraints
    Inspect {
        /// A sheet, or - for standard input
        file: PathBuf,
    },
    /// Solve the Lagrangian dual of a sheet: primal value, dual value, gap and multipliers
    Dual {
        /// A sheet, or - for standard input
        file: PathBuf,
    },
    /// List the methods, or describe one with its options
    Methods {
        /// Such as bfgs
        id: Option<String>,
    },
    /// Draw the figure of a sheet as SVG
    Plot(plot::Request),
    /// Check the answers in students' hand-ins again, and print a CSV
    Grade(grade::Request),
    /// Build a folder of lectures into a site
    Build {
        /// The folder of Markdown files
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// The folder to write the site into
        #[arg(short, long, value_name = "SITE")]
        output: PathBuf,
        #[command(flatten)]
        app: app::Choice,
    },
    /// Report every fault in a folder of lectures, by file and line
    Check {
        /// The folder of Markdown files
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Show the course, or preview a folder of lectures and rebuild it on every save
    Serve(serve::Request),
    /// Start a course from two short lectures
    New {
        /// A new or empty folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
}

/// What a command has to say, for programs and for people.
trait Report {
    fn json(&self) -> serde_json::Value;
    fn text(&self) -> String;
}

fn run(command: Command) -> Result<Box<dyn Report>, Failure> {
    Ok(match command {
        Command::Solve { file, steps } => Box::new(solve::run(&file, steps)?),
        Command::Eval { formula, at } => Box::new(eval::run(&formula, &at)?),
        Command::Inspect { file } => Box::new(inspect::run(&file)?),
        Command::Dual { file } => Box::new(dual::run(&file)?),
        Command::Methods { id } => Box::new(methods::run(id.as_deref())?),
        Command::Plot(request) => Box::new(plot::run(request)?),
        Command::Grade(request) => Box::new(grade::run(request)?),
        Command::Build { folder, output, app } => Box::new(build::run(&folder, &output, app)?),
        Command::Check { folder } => Box::new(check::run(&folder)?),
        Command::Serve(request) => match serve::run(request)? {},
        Command::New { folder } => Box::new(starter::run(&folder)?),
    })
}

fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        // A reader such as `head` may leave once it has seen enough.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::unwritten("the output", &error))
        }
        _ => Ok(()),
    }
}

fn main() -> ExitCode {
    let Arguments { json, command } = Arguments::parse();
    let output = run(command)
        .map(|report| if json { format!("{}\n", report.json()) } else { report.text() });
    match output.and_then(|text| print(&text)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.announce(),
    }
}
