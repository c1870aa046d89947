//! `plot` and `build`, which write files.

use std::fs;
use std::path::Path;

use crate::{assert_mentions, finish, json, refusal, start, text};

const SHEET: &str = "minimize x^2 + 4y^2\nstart (2, 1)\nmethod gradient step=exact";

pub const SHELL: &str = r#"<html><head><!--head--><link href="./app/site.css">
<!--app--><script src="./app/start.js"></script><!--/app--></head><!--body--></html>"#;

/// A new folder that holds these files.
pub fn folder(name: &str, files: &[(&str, &str)]) -> String {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    for (path, text) in files {
        fs::create_dir_all(folder.join(path).parent().unwrap()).unwrap();
        fs::write(folder.join(path), text).unwrap();
    }
    folder.display().to_string()
}

#[test]
fn plot_draws_what_is_asked_for() {
    let file = folder("plot", &[]) + "/out.svg";
    let plot = |more: &[&str]| text(&[&["plot", "-", "--size", "300x200"], more].concat(), SHEET);
    assert_eq!(plot(&["-o", &file]), "");
    let svg = fs::read_to_string(&file).unwrap();
    assert_mentions(&svg, &["<svg", "width=\"300\"", "height=\"200\"", "Gradient descent"]);
    assert_eq!(plot(&[]), svg);
    assert_ne!(plot(&["--dark"]), svg);
    assert_mentions(&plot(&["--step", "1"]), &["in 1 step"]);
}

#[test]
fn plot_refuses_what_it_cannot_do() {
    assert_mentions(&refusal(&["plot", "-", "--size", "5x0"], SHEET), &["800x600"]);
    assert_mentions(&refusal(&["plot", "-", "--step", "5000"], SHEET), &["no step 5000"]);
    assert_mentions(&refusal(&["plot", "-", "-o", "out.png"], SHEET), &[".svg"]);
    let outcome =
        finish(start(&["plot", "-", "--size", "100x100", "-o", "no/such/out.svg"], SHEET));
    assert_eq!(outcome.status, Some(1));
    assert_mentions(&outcome.err, &["no/such/out.svg"]);
}

#[test]
fn build_writes_a_whole_site_with_relative_addresses() {
    let lecture = format!("\u{feff}# Bowls\r\n\r\n```sheet\r\n{SHEET}\r\n```\r\n");
    let here = folder(
        "build",
        &[
            ("course/03-bowls.md", &lecture),
            ("course/README.md", "Not a lecture."),
            ("app/shell.html", SHELL),
            ("app/fonts/serif.woff2", "font"),
        ],
    );
    let [course, site, app] = ["course", "site", "app"].map(|name| format!("{here}/{name}"));
    assert_eq!(json(&["build", &course, "-o", &site, "--app", &app], "")["lectures"], 1);

    let read = |path: &str| fs::read_to_string(format!("{site}/{path}")).unwrap();
    assert_eq!(read("app/fonts/serif.woff2"), "font");
    assert_mentions(
        &read("lectures/bowls/index.html"),
        &["Lecture 3", "\"../../app/start.js\"", "data-root=\"../../\""],
    );
    let page = read("lectures/bowls/index.html");
    let still = page.split("<img src=\"").nth(1).unwrap().split('"').next().unwrap();
    let still = format!("lectures/bowls/{still}");
    assert_mentions(&read(&still), &["<svg"]);
    assert_mentions(&page, &["\"../../offline.js\""]);
    assert_mentions(&read("worker.js"), &["\"lectures/bowls/\": \"sha256-", "app/fonts/serif"]);
    assert!(!read("worker.js").contains(&still), "the app draws the figures offline");
    assert_mentions(
        &read("index.html"),
        &["\"./app/start.js\"", "data-autoplay", "lectures/bowls/"],
    );
    assert_mentions(&read("lab/index.html"), &["\"../app/start.js\"", "id=\"workbench\""]);
    assert_mentions(&read("search.json"), &["lectures/bowls/", "methods/bfgs/"]);
    assert!(
        !read("lectures/index.html").contains("start.js"),
        "a page with no figure needs no app"
    );
    for entry in switchback_solver::registry::all() {
        assert_mentions(
            &read(&format!("methods/{}/index.html", entry.id)),
            &["data-sheet", "max-steps"],
        );
    }

    // A second build finds the app in the site, and clears away only its own unchanged files.
    fs::rename(format!("{course}/03-bowls.md"), format!("{course}/03-cups.md")).unwrap();
    fs::write(format!("{site}/{still}"), "retouched").unwrap();
    fs::write(format!("{site}/CNAME"), "mine").unwrap();
    text(&["build", &course, "-o", &site, "--app", &site], "");
    assert_eq!(fs::read_dir(format!("{site}/lectures/bowls")).unwrap().count(), 1);
    assert_eq!(read(&still), "retouched");
    assert_eq!([read("CNAME"), read("app/fonts/serif.woff2")], ["mine", "font"]);
    assert_mentions(&read("lectures/cups/index.html"), &["Bowls"]);
}

#[test]
fn build_reports_every_fault_by_file_and_line_and_writes_nothing() {
    let here = folder(
        "faults",
        &[
            ("1-a.md", "# A\n\n$\\nosuch$\n\n[gone](3-c.md)\n"),
            ("2-b.md", "# B\n\n```sheet\nminimize x^2\nmethod bgfs\n```\n"),
            ("app/shell.html", SHELL),
        ],
    );
    let [site, app] = ["site", "app"].map(|name| format!("{here}/{name}"));
    let message = refusal(&["build", &here, "-o", &site, "--app", &app], "");
    assert_mentions(&message, &["1-a.md:3:2", "1-a.md:5:1", "2-b.md:5:8", "method bfgs"]);
    assert_mentions(&refusal(&["build", &here, "-o", &site, "--app", &site], ""), &["make build"]);
    assert_mentions(&refusal(&["build", &app, "-o", &site], ""), &["no lecture"]);
    assert!(!Path::new(&site).exists());
}
