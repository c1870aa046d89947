//! What is drawn at a place is what a drag to that place asks for, in either sense.

use std::sync::Arc;

use switchback_solver::Vector;
use switchback_solver::duality::{Samples, Survey, analyse};

use super::{DualChart, Prices};
use crate::Theme;

fn finished(mut survey: Survey) -> Samples {
    while survey.advance() {}
    survey.samples()
}

/// The charts of q and p at the multiplier 1.
fn charts(sheet: &str) -> [DualChart; 2] {
    let study = switchback_sheet::read(sheet).study.unwrap();
    let analysis = Arc::new(analyse(&study.problem, &study.priced_constraints()));
    let w = analysis.dual.admissible(&Vector::from_element(1, 1.0));
    let prices =
        Prices { analysis: &analysis, w: &w, reply: &analysis.at(&w), theme: Theme::Light };
    [
        prices.function(&finished(Survey::of_dual(&analysis, &[0], &w)), [360.0, 200.0]),
        prices.value(&finished(Survey::of_value(&analysis, 0, [-2.0, 2.0])), [360.0, 200.0]),
    ]
}

fn says(chart: &DualChart, words: &str) -> bool {
    let text =
        |label: &crate::Label| label.glyphs.iter().map(|g| g.text.clone()).collect::<String>();
    chart.scene.labels.iter().any(|label| text(label).contains(words))
}

#[test]
fn drags_set_the_multiplier_and_stick_to_the_best() {
    for (objective, sign) in [("minimize x^2", 1.0), ("maximize -x^2", -1.0)] {
        let [q, p] = charts(&format!("{objective}\nsubject to x >= 1"));
        let asked = |chart: &DualChart, point| chart.dragged(chart.frame.pixel(point))[0].1;
        assert_eq!([3.0, 2.01, -1.0].map(|mu| asked(&q, [mu, 0.0])), [3.0, 2.0, 0.0]);
        // The line through (0, 1) and (−1, 4) has slope −3.
        assert_eq!(asked(&p, [-1.0, 4.0 * sign]), 3.0);
        assert!(!says(&q, "gap"));
    }
}

#[test]
fn gaps_and_infinities_are_named() {
    let [q, p] = charts("minimize 10x + 3y\nsubject to 5x + y >= 4\nbinary x, y");
    assert!(says(&q, "gap") && says(&p, "gap"));
    let [q, _] = charts("minimize -x^2\nsubject to x^2 <= 1");
    assert!(says(&q, "−∞"));
}
