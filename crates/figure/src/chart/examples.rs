//! The methods' examples as their pages show them.

use switchback_solver::notation::plain;
use switchback_solver::optimality::Verdict;
use switchback_solver::{Family, registry, solve};

use crate::Theme;
use crate::geometry::is_finite;

#[test]
fn examples_end_at_a_minimum_or_say_why_not_and_their_insets_draw() {
    let mut with_insets = 0;
    for entry in
        registry::all().filter(|e| (Family::OneVariable..=Family::Interior).contains(&e.family))
    {
        let study = switchback_sheet::read(entry.example).study.expect(entry.id);
        let trace = solve(&study.problem, &study.plans[0]);
        let solved = trace.judgement().is_some_and(|end| end.verdict == Verdict::Minimum);
        assert!(solved || entry.pitfalls.contains("The example above"), "{}", entry.id);
        for line in entry.pseudocode {
            let lower_case = line.starts_with(|c: char| c.is_ascii_lowercase());
            assert!(!lower_case && !line.contains("$ ←"), "{}: {line}", entry.id);
        }
        let insets: Vec<_> =
            [1, 2, usize::MAX].iter().filter_map(|&k| trace.inset(k, None)).collect();
        with_insets += usize::from(!insets.is_empty());
        for inset in insets {
            let scene = super::inset(&inset, 0, [300.0, 180.0], Theme::Light);
            assert!(plain(&inset.title).ends_with('.'), "{}", entry.id);
            assert!(scene.labels.iter().all(|label| is_finite(label.at)), "{}", entry.id);
        }
    }
    assert!(with_insets >= 10, "{with_insets}");
}
