//! Basin maps against basins known in closed form, and against whole runs.

use switchback_solver::optimality::Verdict;
use switchback_solver::{Problem, Scout, Vector, notation, registry, solve};

use super::ends::Fate;
use super::{BasinMap, Basins, Sample, place};
use crate::plot::tests::{picture, solved};
use crate::{Layers, Plot};

const WELLS: &str = "min (x^2 - 4)^2 + y^2\nstart (1, 1)\nview x in [-3, 3], y in [-2, 2]";

fn map_of(sheet: &str) -> (Plot, BasinMap) {
    let plot = picture(sheet).0;
    let map = Basins::new(&plot, &solved(sheet).0.plans[0], 2e7).finished();
    (plot, map)
}

fn starts((plot, map): &(Plot, BasinMap)) -> impl Iterator<Item = (Vector, Sample)> {
    let start = |i: usize| plot.point(&plot.through, place(i, map.columns, map.cell));
    map.samples.iter().enumerate().map(move |(i, &sample)| (start(i), sample))
}

#[test]
fn short_gradient_steps_stay_on_their_side_of_the_ridge() {
    let found = map_of(&format!("{WELLS}\nmethod gradient step=constant alpha=0.02 tol=1e-4"));
    for (start, sample) in starts(&found) {
        let Fate::End(end) = sample.fate else { panic!("{start}: {sample:?}") };
        let end = &found.1.ends.found[usize::from(end)];
        assert!(
            (end.x[0] - 2.0 * start[0].signum()).abs() < 1e-6 && end.verdict == Verdict::Minimum
        );
    }
    assert!(found.1.ends.judgements <= 4, "{}", found.1.ends.judgements);
}

#[test]
fn newton_finds_the_saddle_from_the_middle() {
    // On x³ − 4x, Newton's iteration goes straight to 0 from |x| < 2/√5, and to ±2 from |x| > 2/√3.
    let found = map_of(&format!("{WELLS}\nmethod newton repair=none step=constant"));
    let mut checked = 0;
    for (start, sample) in
        starts(&found).filter(|(start, _)| !(0.85..1.2).contains(&start[0].abs()))
    {
        let Fate::End(end) = sample.fate else { panic!("{start}: {sample:?}") };
        let expected = if start[0].abs() < 1.0 { Verdict::Saddle } else { Verdict::Minimum };
        assert_eq!(found.1.ends.found[usize::from(end)].verdict, expected, "{start}");
        checked += 1;
    }
    assert!(checked > 1_000 && found.1.ends.found.len() == 3);
}

#[test]
fn runs_that_reach_no_end_are_told_apart() {
    // The step x − 4αx³ grows exactly where x² > 1/(2α), and elsewhere creeps to 0.
    let found = map_of(
        "min x^4\nstart 0.5\nmethod gradient step=constant alpha=0.5 max-steps=40\nview [-2, 2]",
    );
    let fates = |from: f64, to: f64| {
        starts(&found)
            .filter(move |(x, _)| (from..to).contains(&x[0].abs()))
            .map(|(_, sample)| sample.fate)
    };
    assert!(fates(1.01, 2.0).all(|fate| fate == Fate::Diverged) && fates(1.01, 2.0).count() > 50);
    assert!(fates(0.1, 0.6).all(|fate| fate == Fate::Unfinished));
    let svg = crate::svg(&[&found.1.ground(&found.0, Layers::default()).scene], None);
    assert!(svg.contains("diverges") && svg.contains("out of steps"));
}

#[test]
fn a_map_outlasts_a_new_start_but_not_a_new_option() {
    let sheet = format!("{WELLS}\nmethod gradient");
    let basins = Basins::new(&picture(&sheet).0, &solved(&sheet).0.plans[0], 0.0);
    let serves = |sheet: String| basins.serves(&picture(&sheet).0, &solved(&sheet).0.plans[0]);
    assert!(serves(sheet.replace("(1, 1)", "(-1, 0.5)")));
    assert!(!serves(format!("{sheet} tol=0.1")) && !serves(sheet.replace("- 4", "- 3")));
    assert!(!serves(sheet.replace("[-3, 3]", "[-3, 4]")));
}

#[test]
fn a_scout_ends_exactly_where_the_run_does() {
    for entry in registry::all() {
        let study = switchback_sheet::read(entry.example).study.expect(entry.id);
        let trace = solve(&study.problem, &study.plans[0]);
        let mut scout = Scout::new(Problem::clone(&study.problem), &study.plans[0]);
        let arrival = std::iter::repeat_with(|| scout.advance()).flatten().next().unwrap();
        assert_eq!(
            (&arrival.x, arrival.steps),
            (&trace.last().step.x, trace.steps()),
            "{}",
            entry.id
        );
    }
    assert_eq!(notation::number(0.5), "0.5");
}

#[test]
fn a_flat_valley_has_no_basins() {
    let (plot, map) = map_of("min (x + y)^2\nstart (1, 1)\nmethod gradient\nview [-4, 4]");
    let svg = crate::svg(&[&map.ground(&plot, Layers::default()).scene], None);
    assert!(svg.contains("scattered ends") && !svg.contains("minimum"));
}
