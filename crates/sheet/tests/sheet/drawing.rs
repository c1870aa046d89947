//! Drawings, by geometry that can be checked by hand, and by theorems.

use proptest::prelude::*;
use switchback_sheet::drawing::{Geometry, Hue, Picture};
use switchback_sheet::{Datum, assign, edit, read};

use crate::{rows, study};

fn picture(text: &str) -> Picture {
    let study = study(text);
    study.evaluation(&study.solve(), None).picture()
}

fn value(sheet: &str, formula: &str) -> Datum {
    let study = study(sheet);
    study
        .evaluation(&study.solve(), None)
        .value(formula, &[])
        .unwrap_or_else(|e| panic!("{formula}: {e}"))
}

fn assert_holds(sheet: &str, conditions: &str) {
    let study = study(sheet);
    let traces = study.solve();
    for condition in rows(conditions) {
        assert_eq!(
            study.evaluation(&traces, None).objection(&condition, &[]),
            Ok(None),
            "{condition}"
        );
    }
}

fn dragged(text: &str, name: &str, to: [f64; 2]) -> String {
    edit(text, &study(text).evaluation(&[], None).dragged(name, to, [0.004; 2]).unwrap())
}

#[test]
fn the_set_that_holds_a_point_adds_no_variable_to_the_problem() {
    for held in ["point a = (2, 1) on y = 0", "let K = y <= 0\npoint a = (2, 1) in K\nvariables x"]
    {
        let problem = study(&format!("{held}\nminimize (x - a.x)^2 + a.y\nstart -1")).problem;
        assert_eq!((problem.dimension(), problem.objective.value(&[5.0])), (1, 9.0), "{held}");
    }
    assert!(read("variables u, v\nminimize u^2 + y\ndot (0, 0)").study.is_none());
}

#[test]
fn the_sample_figures_and_the_manual_bear_out_their_claims() {
    let root = format!("{}/../..", env!("CARGO_MANIFEST_DIR"));
    let files = std::fs::read_dir(format!("{root}/tests/drawings"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let files = files.chain([format!("{root}/tests/stored/v1/drawing.sheet").into()]);
    let mut sheets: Vec<String> =
        files.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let manual = std::fs::read_to_string(format!("{root}/docs/drawing.md")).unwrap();
    sheets.extend(
        manual.split("```sheet\n").skip(1).map(|rest| rest.split("```").next().unwrap().to_owned()),
    );
    assert!(sheets.len() > 20);
    let faults = |text: &String| {
        let sheet = read(text);
        let faults = sheet.study.map_or(sheet.errors, |study| study.verify(&study.solve()));
        faults
            .iter()
            .map(|fault| format!("{}: {fault}", &text[fault.span.clone()]))
            .collect::<Vec<_>>()
    };
    assert_eq!(sheets.iter().flat_map(faults).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn vectors_matrices_and_lists() {
    assert_holds(
        "point a = (3, 4)\nlet A = [[2, 1], [1, 2]]\nlet q(u, v) = u^2 v\nlet n(p) = dot(p, p)\nlet g(t, k) = t + k",
        "2a - (1, 1) = (5, 7) and a.x a.y = 12 and unit(a) = (0.6, 0.8) and a != (3, 5)
        perp(a) = rotate(a, pi/2) and angle(a, perp(a)) = pi/2 and angle((-1, 0)) = pi
        A a = (10, 11) and A solve(A, a) = a and A inverse(A) = [[1, 0], [0, 1]] and det(A) = 3
        eigenvalues(A) = (1, 3) and A eigenvectors(A)[0] = eigenvectors(A)[0]
        [1/4, 3/4] [a, (-1, 0)] = (0, 1) and mean([a, (1, 0)]) = (2, 2) and norm([a, 2a]) = (5, 10)
        grad(q, a) = (24, 9) and hessian(q, a) = [[8, 6], [6, 0]] and grad(n, a) = 2a and q(a) = 36
        grad((x y, x - y), a) = [[4, 3], [1, -1]] and value(x - y, a) = -1
        sum(k^2 for k in 1..4) = 30 and count([(i, j) for i in 0..2 for j in 0..i]) = 6 and count(1..0) = 0
        iterate(g, 0, 4) = [0, 0, 1, 3, 6] and (1..5)[-1] = 5 and not(defined((1..5)[5]))
        cobweb([1, 2, 3]) = [(1, 1), (1, 2), (2, 2), (2, 3)] and join([1, 2], 3) = (1..3)
        root(t^2 - 2 for t in [0, 3]) = sqrt(2) and argmin(e^t - 2t for t in [0, 2]) = ln(2)
        not(defined(root(1/t for t in [-1, 2]))) and sup(t for t in [0, 2]) = 2
        any((1..3) > 2) and count((1..5) > 2) = 3",
    );
}

#[test]
fn derivatives_as_formulas_agree_with_those_of_the_tape() {
    let unary =
        "sin cos tan exp ln log10 log2 sqrt cbrt abs asin acos atan sinh cosh tanh asinh atanh";
    let mut formulas: Vec<String> = unary.split(' ').map(|f| format!("{f}(x y^2)")).collect();
    formulas.extend(
        [
            "acosh(2 + x y)",
            "x^y",
            "x/y",
            "atan2(y, x)",
            "max(x^2, y) min(x, y^3)",
            "if(x < y, -x^3, y)",
        ]
        .map(String::from),
    );
    for formula in formulas {
        let (_, g, h) =
            switchback_solver::Function::parse(&formula, &["x", "y"]).unwrap().hessian(&[0.3, 0.7]);
        let (g, h) = (
            format!("({}, {})", g[0], g[1]),
            format!("[[{}, {}], [{}, {}]]", h[0], h[1], h[2], h[3]),
        );
        assert_holds(
            "point p = (0.3, 0.7)",
            &format!("grad({formula}, p) = {g} and hessian({formula}, p) = {h}"),
        );
    }
}

#[test]
fn sets_may_be_flat_unbounded_curved_or_empty() {
    assert_holds(
        "let D = disc((0, 0), 1)\nlet S = hull((0, 0), (1, 1), (2, 2))\nregion D",
        "project((3, 4), D) = (0.6, 0.8) and distance((3, 4), D) = 4 and project((0.1, 0), D) = (0.1, 0)
        project((0, 2), S) = (1, 1) and project((5, 4), S) = (2, 2) and count(vertices(S)) = 2
        project((5, 5), hull((1, 2))) = (1, 2) and project((-1, -1), cone((1, 0), (0, 1))) = (0, 0)
        (9, 9) in cone((1, 1)) and not((-1, -1) in cone((1, 1))) and (-1, -1) in cone((1, 1), (-2, -2))
        (0, 5) in cone((1, 0), (-1, 0), (0, 1)) and not((0, -1) in cone((1, 0), (-1, 0), (0, 1)))
        (0, -5) in cone((1, 0), (-1, 1), (-1, -1)) and not((1, 0) in cone((0, 0)))
        project((2, 2), D and y <= 0) = (1, 0) and project((0.5, 0), not(D)) = (1, 0)
        project((4, 0), D or D + (5, 0)) = (4, 0) and (1.9, 0) in 2D and (0, 2.9) in [[1, 0], [0, 3]] D
        project((0, 2), y <= x^2).y = 1.5 and project((3, 0.1), |x| + |y| <= 1) = (1, 0)
        not(defined(project((0, 0), x <= -1 and x >= 1))) and 0.5 in [0, 1]
        convex_on(x^4, -1, 1) and not(convex_on(x^3, -0.1, 1)) and convex_on(x y, (0, 0), (1, 1))",
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: proptest::test_runner::RngSeed::Fixed(7), ..ProptestConfig::default() })]

    /// (z − Pz)ᵀ(y − Pz) ≤ 0 for every y of a convex set.
    #[test]
    fn a_projection_makes_an_obtuse_angle(v in prop::collection::vec(-4i8..5, 12)) {
        let points: Vec<String> = v.chunks(2).map(|p| format!("({}, {})", p[0], p[1])).collect();
        let sheet = format!("point w = 1.3{}\nlet V = [{}]\nlet E = x^2/4 + 3y^2 <= 1", points[0], points[1..].join(", "));
        assert_holds(
            &sheet,
            "V in hull(V) and project(w, hull(V)) in hull(V) and project(w, E) in E
            dot(V - project(w, hull(V)), w - project(w, hull(V))) < 1e-9
            dot(V, w - project(w, cone(V))) < 1e-9 and V in cone(V)
            [dot((2cos t, sin(t)/sqrt(3)) - p, w - p) for p in [project(w, E), project(w, E)] for t in 0..30] < 1e-6",
        );
    }

    #[test]
    fn no_jumble_of_words_panics(words in prop::collection::vec(prop::sample::select(JUMBLE.split(' ').collect::<Vec<_>>()), 400)) {
        for (line, verb) in words.chunks(5).zip("dot curve region readout claim point panel label toggle".split(' ').cycle()) {
            let text = format!("point a = (1, 2)\nlet F(t) = t^2\n{verb} {}", line.join(" "));
            let sheet = read(&text);
            let faults = sheet.study.map_or(sheet.errors, |study| study.verify(&[]));
            prop_assert!(faults.iter().all(|fault| text.get(fault.span.clone()).is_some()));
        }
    }
}

const JUMBLE: &str = "a a a.x x y F F(a) 1 (1..0) [a,a] ( ) [ ] , + * = <= \"é\" \" in on for k hull(a) cone( color= when with at b= count( a[3] (0/0) drag";

#[test]
fn part_of_a_segment_is_a_curve() {
    let drawn = picture("curve hull((-2, 0), (2, 1)) and not(1 <= norm(x, y) <= 2)");
    let Geometry::Boundary(set) = &drawn.panes[0].elements[0].geometry else { panic!() };
    let [h, rest] = set.equation().unwrap();
    assert!(h.value(&[0.0, 0.5]).abs() < 1e-12);
    assert!(rest.value(&[0.0, 0.5]) < 0.0 && rest.value(&[1.0, 0.75]) > 0.0);
}

#[test]
fn a_drag_rewrites_only_the_value() {
    let graph = "let f(t) = t^2\npoint a = (1, f(1)) on graph f label \"a; #1\" # mine";
    assert_eq!(dragged(graph, "a", [1.5, 9.0]), graph.replace("(1, f(1))", "(1.5, 2.25)"));
    assert_eq!(dragged("point a = (0, 0)", "a", [0.9951, 2.34567]), "point a = (1, 2.346)");
    let corner = dragged("point a = (0, 0) in 2x + y <= 1 and x + 2y <= 1", "a", [3.0, 3.0]);
    assert_holds(&corner, "distance(a, (1/3, 1/3)) < 1e-12");
    assert_holds(&dragged("point a = (1, 0) on x^2 + y^2 = 1", "a", [0.3, 0.4]), "a = (0.6, 0.8)");
    let dial = "let t = 0 in [0, 6]\nlet u = (cos t, sin t)\npoint a = 2u drag t";
    assert_eq!(dragged(dial, "a", [0.0, 5.0]), dial.replace("t = 0", "t = 1.57"));
}

#[test]
fn points_feed_the_problem_and_runs_feed_the_drawing() {
    let text = "point a = (1, 2)\nmaximize -norm((x, y) - a)^2\nsubject to x <= 0\nstart (-3, 0)\nmethod sqp\ndot run.current";
    assert_holds(
        text,
        "run.end = (0, 2) and run.value = -1 and f(run.end) = -1 and run.multipliers[0] = 2\nrun.stop = \"converged\" and g1(a) = 1 and not(a in feasible)",
    );
    let study = study(text);
    let at_start = study.evaluation(&study.solve(), Some(0)).picture();
    assert_eq!(at_start.overlay[1].geometry, Geometry::Dots(vec![[-3.0, 0.0]]));
    assert!(study.drawing.uses_runs() && !study.only_draws());
    let given = [("answer", Datum::List(vec![0.0, 2.5]))];
    let objection = study.evaluation(&study.solve(), None).objection("answer = run.end", &given);
    assert_eq!(objection, Ok(Some("`answer` is (0, 2.5); `run.end` is (0, 2).".to_owned())));
    // Any sheet can be asked, whether or not it draws.
    assert_eq!(value("let a = 3\nmin (x - a)^2", "hessian(f, a)"), Datum::Number(2.0));
}

#[test]
fn text_stays_as_typed_and_toggles_choose() {
    let text = "toggle on_top = off\ndot (0, 0) label \"$x₁²$ ≤ \" + 1/3 color=if(on_top, good, bad)\ndot (1, 1) when on_top";
    let [dot] = &picture(text).panes[0].elements[..] else { panic!() };
    assert_eq!((dot.label.as_str(), dot.look.hue), ("$x₁²$ ≤ 0.3333", Hue::Bad));
    assert_eq!(picture(&assign(text, "on_top = on").unwrap()).panes[0].elements.len(), 2);
    assert!(study(text).only_draws());
}

#[test]
fn assignments_set_values_in_place() {
    let text = "let kappa = 2 in [1, 10] # κ\npoint a = (1, 1) in x >= 0\nmin x^2 + kappa y^2";
    let set = assign(text, "κ = 100, start = (1, 2), a = (0, 1)").unwrap();
    assert_eq!(
        set,
        "let kappa = 100 in [1, 100] # κ\npoint a = (0, 1) in x >= 0\nmin x^2 + kappa y^2\nstart (1, 2)"
    );
    assert_eq!(assign(text, "a = (0, 0), b = 1").unwrap_err().span, 12..13);
    assert!(["a = 3", "start = 1", "kappa", ""].iter().all(|bad| assign(text, bad).is_err()));
}

#[test]
fn a_false_claim_is_placed_and_gives_the_values() {
    let text = "let a = 1 in [0, 3]\nmin (x - a)^2\nstart 5\nmethod newton\nclaim run.end = 1, run.steps = 7\nclaim run.end = 1 with a = 2\nclaim run.verdict = \"sadle\"\nclaim a = 1 with b = 2";
    let study = study(text);
    let failures = study.verify(&study.solve());
    let found: Vec<_> = failures
        .iter()
        .map(|it| (&text[it.span.clone()], &it.message[..it.message.len().min(38)]))
        .collect();
    assert_eq!(
        found,
        [
            ("run.steps = 7", "This claim is false. `run.steps` is 1."),
            ("run.end = 1", "This claim is false. `run.end` is 2."),
            ("run.verdict = \"sadle\"", "This is never `sadle`. It is one of: m"),
            ("b", "The sheet has no `b` to set. It has: a"),
        ]
    );
}

#[test]
fn mistakes_are_placed_and_explained() {
    let table = "segmnt a, a ⇒ segmnt ⇒ Did you mean `segment`
        dot hul(a) ⇒ hul ⇒ Did you mean `hull`
        dot a color=god ⇒ god ⇒ Did you mean `good`
        dot a.w ⇒ a.w ⇒ has no `w`
        dot 3 ⇒ 3 ⇒ this is a number
        line a ⇒ a ⇒ two points
        curve x^2 + y^2 ⇒ x^2 + y^2 ⇒ `x^2 + y^2 = 1`
        region x ⇒ x ⇒ A set
        dot a at a ⇒ at ⇒ has no `at`
        dot a when 1 ⇒ 1 ⇒ true or false
        toggle t = yes ⇒ yes ⇒ `on` or `off`
        point b = a drag q ⇒ q ⇒ slider
        point a = (0, 0) ⇒ a ⇒ twice
        point b = b + a ⇒ b ⇒ itself
        dot a label \"b ⇒ \" ⇒ never closed
        curve project((x, 1), hull(a)).y ⇒ project((x, 1), hull(a)) ⇒ depends on a variable
        min x + run.steps ⇒ run ⇒ only in the drawing
        min x⏎dot run.ned ⇒ run.ned ⇒ end
        dot (k, 0) for k in 1..1e9 ⇒ 1..1e9 ⇒ 10,000
        dot (i, j) for i in 1..99 for j in 1..99 ⇒ (i, j) for i in 1..99 for j in 1..99 ⇒ too large";
    for row in rows(table) {
        let [line, place, words] = row.split(" ⇒ ").collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let text = format!("point a = (1, 2)\n{line}");
        let errors = read(&text).errors;
        let is_it = |e: &switchback_sheet::Diagnostic| {
            &text[e.span.clone()] == place && e.message.contains(words)
        };
        assert!(errors.first().is_some_and(is_it), "{row}: {errors:?}");
    }
}

#[test]
fn the_words_of_a_drawing_are_still_free_as_names() {
    let found =
        study("variables line, dot\nmin line + dot\nline >= 1\ndot - 1 >= 0\nregion: line <= 3");
    assert_eq!(found.problem.constraints.len(), 3);
}

#[test]
fn deep_nesting_fits_a_small_stack() {
    let loops = format!("readout {}1{}", "sum(".repeat(98), " for k in 1..1)".repeat(98));
    let chain: String =
        (1..300).map(|i| format!("let q{i}(t) = iterate(q{}, t, 1)[1]\n", i - 1)).collect();
    let texts = [loops, format!("let q0(t) = t\n{chain}readout q299(1)")];
    let errors = move || texts.map(|text| read(&text).errors.len());
    assert_eq!(
        std::thread::Builder::new().stack_size(1 << 20).spawn(errors).unwrap().join().unwrap(),
        [0, 1]
    );
}
