//! Sheets and links from earlier releases must keep their meaning. Add samples; never change one.

use switchback_sheet::link;

use crate::{study, summary};

fn stored(name: &str) -> String {
    let path = format!("{}/../../tests/stored/v1/{name}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"))
}

#[test]
fn sheets_keep_their_meaning() {
    // The values of f and of the constraints at the start are worked by hand.
    for (name, variables, values, methods) in [
        ("rosenbrock.sheet", "x y", &[29.0, -0.25, 0.0, -3.0][..], "sqp barrier"),
        ("fit.sheet", "a k", &[17.0], "gauss-newton"),
        ("notepad.sheet", "x1 x2", &[-2.5, 0.0, -1.0, -3.0], "penalty"),
        ("pasted.sheet", "x", &[6.5, 3f64.sqrt() - 2.0], "golden-section"),
    ] {
        let found = study(&stored(name));
        let problem = &found.problem;
        let functions =
            [&problem.objective].into_iter().chain(problem.constraints.iter().map(|c| &c.function));
        let at_start: Vec<f64> = functions.map(|f| f.value(problem.start.as_slice())).collect();
        let ids: Vec<&str> = found.plans.iter().map(|plan| plan.entry.id).collect();
        assert_eq!(
            (problem.variables.join(" "), ids.join(" ")),
            (variables.into(), methods.into())
        );
        assert_eq!(at_start, values, "{}", summary(&found));
    }
    let valley = study(&stored("rosenbrock.sheet"));
    assert_eq!((valley.view[1], valley.show.len()), (Some([-1.0, 1.5]), 2));
    assert_eq!(valley.plans[0].options.word("hessian"), "bfgs");
    assert_eq!(study(&stored("fit.sheet")).fit.unwrap().outputs, [2.0, 5.0]);
    assert_eq!(study(&stored("notepad.sheet")).problem.integer, [false, true]);
    assert_eq!(study(&stored("pasted.sheet")).problem.bracket, Some([0.0, 4.0]));
}

#[test]
fn links_open_their_sheets() {
    let links = stored("links.txt");
    let steps = links.lines().map(|line| {
        let (name, address) = line.split_once(' ').unwrap();
        let opened = link::parse(&address[address.find('#').unwrap()..]).unwrap().unwrap();
        assert_eq!(opened.sheet, stored(name));
        opened.step
    });
    assert_eq!(steps.collect::<Vec<_>>(), [Some(3), None, None, Some(0)]);
}
