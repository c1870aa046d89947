//! The home page and the workbench's page.

use switchback_solver::registry;

use crate::lecture::{Lecture, listing, paths};
use crate::page::{Body, EXAMPLES, LECTURES, METHODS, Page, WORKBENCH};
use crate::{Faults, figure, gallery};

const ABOUT: &str = "Type a problem, choose a method, and watch it think: every step drawn, and \
                     explained with its own numbers.";

const SHOWPIECE: &str = include_str!("home.sheet");

pub(crate) fn home(course: &[Lecture]) -> Result<Page, Faults> {
    let showpiece = figure::built_in(SHOWPIECE, "the home page's figure", true)?;
    let paths = match paths(course).as_str() {
        "" => String::new(),
        cards => format!(
            r#"<section class="wide"><h2>Choose a path</h2><div class="paths">{cards}</div></section>"#
        ),
    };
    let main = format!(
        r#"<header class="wide hero"><div><h1>Nonlinear optimisation, one step at a time</h1><p class="lede">{ABOUT}</p></div>
<p class="ways"><a class="button primary" href="{lectures}">Read the lectures</a> <a class="button" href="{workbench}">Open the workbench</a></p></header>
<figure class="figure">{figure}<figcaption><p>Gradient descent feels only the slope, and zigzags. Newton’s method feels the curvature too. Drag the start to race them again.</p></figcaption></figure>
<ul class="wide cards">
<li><a href="{lectures}"><h2>Lectures</h2><p>Definitions, theorems and proofs, with figures that you can take apart. Calculus and linear algebra are all you need.</p></a></li>
<li><a href="{workbench}"><h2>Workbench</h2><p>Write your own objective and constraints as you would on paper. Race methods on it, and share it all as a link.</p></a></li>
<li><a href="{methods}"><h2>Methods</h2><p>{count} methods, each with its idea, its steps, its options and the ways in which it fails.</p></a></li>
<li><a href="{examples}"><h2>Examples</h2><p>{example_count} problems to open and change: classic test functions, applications and famous failures.</p></a></li>
</ul>
{paths}<section class="wide"><h2>The course</h2>{listing}</section>"#,
        lectures = LECTURES.0,
        workbench = WORKBENCH.0,
        methods = METHODS.0,
        examples = EXAMPLES.0,
        example_count = gallery::count(),
        figure = showpiece.html,
        count = registry::all().count(),
        listing = listing(course, "", "h3"),
    );
    Ok(Page {
        path: String::new(),
        title: "Switchback: nonlinear optimisation, one step at a time".to_owned(),
        description: ABOUT.to_owned(),
        body: Body::Text { class: "prose home", contents: String::new(), main },
        stills: showpiece.stills.into(),
    })
}

pub(crate) fn workbench() -> Page {
    Page {
        path: WORKBENCH.0.to_owned(),
        title: "Workbench · Switchback".to_owned(),
        description: ABOUT.to_owned(),
        body: Body::Workbench,
        stills: Vec::new(),
    }
}
