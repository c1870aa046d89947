//! Sheets as people write them, each with the problem it states or the gist of its refusal.

use switchback_sheet::read;

use crate::{rows, summary};

/// Each row is `sheet ⇒ summary`, perhaps with `¶ part of a note`, or `sheet ✗ part of the only error`,
/// perhaps with `⇒ the sheet after its first fix`.
fn check(table: &str) {
    let mut faults = Vec::new();
    for row in rows(table) {
        let (text, _) = row.split_once(['⇒', '✗']).unwrap();
        let (wanted, text) = (&row[text.len()..], text.trim());
        let sheet = read(text);
        let split = |mark| wanted.split_once(mark).map_or((wanted, None), |(a, b)| (a, Some(b)));
        let (found, is_right) = match &sheet.study {
            Some(study) => {
                let (problem, note) = split(" ¶ ");
                let has_note = note.map_or(sheet.notes.is_empty(), |note| {
                    sheet.notes.iter().any(|n| n.message.contains(note))
                });
                (
                    format!("{} {:?}", summary(study), sheet.notes),
                    problem == format!("⇒ {}", summary(study)) && has_note,
                )
            }
            None => {
                let ((gist, mended), error) = (split(" ⇒ "), &sheet.errors[0]);
                let fixed = error.fixes.first().map(|fix| fix.apply(text));
                let has_gist =
                    gist.strip_prefix("✗ ").is_some_and(|gist| error.message.contains(gist));
                let is_mended = mended.is_none_or(|text| Some(text) == fixed.as_deref());
                let messages: Vec<_> = sheet.errors.iter().map(|error| &error.message).collect();
                (
                    format!("{messages:?} {fixed:?}"),
                    has_gist && is_mended && sheet.errors.len() == 1,
                )
            }
        };
        if !is_right {
            faults.push(format!("{row:?}\n    gave {found}"));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn objectives() {
    check(
        "MINIMISE x^2 ⇒ min x^2 over x
        max: 3y + x; ⇒ max 3*y + x over x y
        (x-2)^2 ⇒ min (x - 2)^2 over x
        f(x, y) = x^2 ⇒ min x^2 over x y
        min f(x) = x2^2 + x1 ⇒ min x2^2 + x1 over x1 x2
        min f(u, v) = uv ⇒ min u*v over u v
        max z = 3x + 2y ⇒ max 3*x + 2*y over x y
        max z = 3x⏎z <= 1 ✗ both a variable
        max(x, y) ⇒ min max(x, y) over x y
        max (x-1)^2 ⇒ max (x - 1)^2 over x
        max(x-1)^2+y ⇒ max (x - 1)^2 + y over x y
        min max(x, y) ⇒ min max(x, y) over x y
        min|x| ⇒ min abs(x) over x
        minimize⏎  x^2 ⇒ min x^2 over x
        min x^2 +⏎ y^2⏎ - z ⇒ min x^2 + y^2 - z over x y z
        min x10 + x2 + x1 ⇒ min x10 + x2 + x1 over x1 x2 x10 ¶ not all before it
        min x12 + x22 ⇒ min x12 + x22 over x12 x22 ¶ `x2^2`
        max. obj: 3x ⇒ max 3*x over x
        min(x; y) ⇒ min min(x, y) over x y
        fun = @(u, v) u.^2 + v; ⇒ min u^2 + v over u v
        lambda x: x[0]**2 + x[1] ⇒ min x1^2 + x2 over x1 x2
        f[x_, y_] := x y ⇒ min x*y over x y
        Minimize[{x^2, x >= 1}, x] ✗ Leave out the brackets
        min x2 + 3x ✗ do not go together ⇒ min x^2 + 3x
        min 3 ✗ Nothing here varies
        # only a comment ✗ nothing to minimise
        y = x^2 ✗ nothing to minimise ⇒ minimize y = x^2
        min x⏎max x ✗ one objective
        minimze x^2 ✗ `minimize` ⇒ minimize x^2
        min 0,5x^2 ✗ `0.5` ⇒ min 0.5x^2
        min x^2 + ✗ missing after",
    );
}

#[test]
fn constraints() {
    check(
        "min x s.t. x + y >= 4, x, y >= 0 ⇒ min x | 4 - (x + y) <= 0 | -x <= 0 | -y <= 0 over x y
        min x⏎⏎Subject To: -1 ≤ x ≤ 2 ⇒ min x | -1 - x <= 0 | x - 2 <= 0 over x
        min x st x == 1; y =< 2⏎y => -3 ⇒ min x | x - 1 = 0 | y - 2 <= 0 | -3 - y <= 0 over x y
        min x such that x > 1 ⇒ min x | 1 - x <= 0 over x ¶ `>=`
        min x, x >= 1 and y in [0, 1] ⇒ min x | 1 - x <= 0 | -y <= 0 | y - 1 <= 0 over x y
        x^2 s.t. x >= 1 ⇒ min x^2 | 1 - x <= 0 over x
        min x; s.t. x >= 1; start 2; method sqp ⇒ min x | 1 - x <= 0 over x
        min x⏎subject to⏎x >= 1 ⇒ min x | 1 - x <= 0 over x
        min x⏎min(x,y) >= 1 ⇒ min x | 1 - min(x, y) <= 0 over x y
        let t = [1, 2]⏎min x⏎max(t - x) <= 0 ⇒ min x | max(1 - x, 2 - x) <= 0 over x
        variables s, t⏎min s + st s.t. s >= 1⏎st >= 2 ⇒ min s + s*t | 1 - s <= 0 | 2 - s*t <= 0 over s t
        min x⏎x>=0,0<=y<=1 ⇒ min x | -x <= 0 | -y <= 0 | y - 1 <= 0 over x y
        min x⏎0 <= x, y <= 1 ⇒ min x | -x <= 0 | y - 1 <= 0 over x y ¶ only below
        min x⏎y <= 0,5x <= 3 ⇒ min x | y <= 0 | 5*x - 3 <= 0 over x y ¶ `0.5`
        min x⏎x <= 1,5 ✗ `1.5` ⇒ min x⏎x <= 1.5
        min x⏎0,5x + y <= 3 ✗ `0.5`
        min x⏎x + 0,5y <= 3 ✗ `0.5`
        min x⏎0 <= 0,5x <= 3 ✗ `0.5`
        min x⏎x in [0,5, 2] ✗ `0.5`
        min x on x + y = 1 ⇒ min x | x + y - 1 = 0 over x y
        min x⏎c1: x <= 1⏎g2(x, y) = x - y <= 0 ⇒ min x | x - 1 <= 0 | x - y <= 0 over x y
        min x⏎0 <= 2 x <= 4 ⇒ min x | -(2*x) <= 0 | 2*x - 4 <= 0 over x
        min x⏎x <= 4 y <= 3 ⇒ min x | x - 4*y <= 0 | 4*y - 3 <= 0 over x y ¶ add a comma
        min x⏎x>=0 y>=0 ✗ comma seems ⇒ min x⏎x>=0, y>=0
        min x⏎x = 2 -y >= 0 ✗ comma seems
        min x⏎x <= y \\quad z <= 1 ✗ comma seems
        min x⏎x + y <= 4  (2.1) ✗ number of an equation ⇒ min x⏎x + y <= 4
        min x⏎(1) x >= 1 ✗ number of an equation
        min x⏎2. x >= 1 ✗ number of an equation ⇒ min x⏎x >= 1
        min x1⏎x_i >= 0 ✗ running indices
        min x⏎x ∈ ℤ ✗ `integer x`
        min x⏎x + y ✗ not compared
        min x⏎cos(x) = y <= 1 ⇒ min x | cos(x) - y = 0 | y - 1 <= 0 over x y
        min x⏎-y >= 0 ⇒ min x | y <= 0 over x y
        min x⏎x != 1 ✗ not equal
        min x⏎x <= -1 or x >= 1 ✗ all constraints
        min x⏎x <= inf ✗ leave the bound out
        min x⏎x in {0, 1} ✗ binary
        min x⏎subjet to x >= 1 ✗ `subject to` ⇒ min x⏎subject to x >= 1
        min x + y⏎binary y ⇒ min x + y | -y <= 0 | y - 1 <= 0 over x y
        min x⏎integer w ✗ not one of the variables",
    );
}

#[test]
fn definitions() {
    check(
        "min a x⏎let a = 2b⏎let b = 3 in [0, 9] ⇒ min 6*x over x
        variables u v⏎let sq(t) = t^2⏎min sq(u) + sq(v) ⇒ min u^2 + v^2 over u v
        let r = x^2 + y⏎let unused = z⏎min r ⇒ min x^2 + y over x y
        let h(x) = x^2 + y⏎min h(z) ⇒ min z^2 + y over y z
        let t = [1,⏎ 2]⏎let d = [3 -4]⏎min sum(x t - d) ⇒ min x*1 - 3 + (x*2 - (-4)) over x
        let e = 2⏎let square(t) = 3t⏎min square(e x) ⇒ min 3*(2*x) over x
        let α_1 = 2⏎let beta = 3⏎min α₁βx ⇒ min 6*x over x
        let a = 2⏎min acos(x) ⇒ min acos(x) over x ¶ `a` times `cos`
        let a = 7 in [0, 1]⏎min a x ⇒ min 7*x over x ¶ widened
        let a = b⏎let b = a⏎let c = a⏎min c x ✗ cycle
        let h(t) = h(t - 1)⏎min h(x) ✗ itself
        let a = 1⏎let a = 2⏎min x ✗ twice
        let a = 1, b = 2⏎min x ✗ of its own ⇒ let a = 1⏎let b = 2⏎min x
        let f = x^2⏎min f(x) ⇒ min x^2*x over x ¶ not a function
        let t = [1, 2⏎-3]⏎min x mean(t) ⇒ min x*0 over x
        let a⏎min a x ✗ A definition is written
        let a = 1 +⏎min a x⏎start a ✗ missing after
        let a = 1 in [2, 0]⏎min a x ✗ smaller number
        let a = x in [0, 1]⏎min a ✗ depends on a variable
        let a = 1,5 in [0, 3]⏎min a x ✗ `1.5`
        let t = [1, 2]⏎let d = [1, 2, 3]⏎min sum(x t - d) ✗ differ in length
        let t = [1, 2]⏎min x t ✗ sum(
        let h(t) = t⏎min h(x, y) ✗ one argument
        variables u⏎min u + x ✗ `x` is not
        min x⏎a = 2 ✗ starts with `let` ⇒ min x⏎let a = 2
        min b x ✗ `b` is not ⇒ let b = 1 in [-5, 5]⏎min b x",
    );
}

#[test]
fn other_statements() {
    check(
        "min x + y⏎start (1, 2, 3) ✗ The start has 3 numbers ⇒ min x + y⏎start (1, 2)
        min x⏎start 0,5 ✗ `0.5` ⇒ min x⏎start 0.5
        min x + y⏎start (0,5; 1) ✗ `0.5`
        min x + y⏎start x = 1 ✗ each variable
        min x⏎start y ✗ depends on a variable
        min x⏎start 1/0 ✗ undefined
        min x⏎start 1⏎start 2 ✗ one `start`
        min x + ⏎start (1, 2) ✗ missing after
        min x⏎view x in [0, 1], y in [0, 1] ⇒ min x over x ¶ ignored
        min x⏎view x >= 1 ✗ A view is written
        min x⏎bracket [1] ✗ two ends
        min x⏎show contour ✗ panels ⇒ min x⏎show contours
        min x⏎method bgfs ✗ `bfgs` ⇒ min x⏎method bfgs
        min x⏎method nelder mead ✗ `nelder-mead`
        min x⏎method ✗ Name a method
        min x⏎method bfgs, newton ✗ line of its own
        min x⏎method gradient alpah=1 ✗ `alpha` ⇒ min x⏎method gradient alpha=1
        min x⏎method gradient alpha=0,5 ✗ `0.5`
        min x⏎method gradient alpha= ✗ must be
        min x⏎method gradient alpha=b ✗ `b` is not
        min x⏎method gradient step=armjio ✗ must be ⇒ min x⏎method gradient step=armijo
        min x⏎method gradient max-steps=1e12 ✗ 100
        min x⏎bubble a (1, 2) ✗ The statements are
        min x⏎shade y >= x ✗ The statements are",
    );
}

#[test]
fn pasted_tex() {
    check(
        r"\begin{align*}⏎\min_{x \in \mathbb{R}^2} \quad & x_1^2 \\⏎\text{s.t.} \quad & x_2 \ge 1, \\⏎& x_1 = 2.⏎\end{align*} ⇒ min x1^2 | 1 - x2 <= 0 | x1 - 2 = 0 over x1 x2
        $$\underset{x,y}{\text{maximize}}\; xy \quad \text{subject to} \quad x+y \leq 1$$ ⇒ max x*y | x + y - 1 <= 0 over x y
        \begin{array}{ll} \mbox{minimize} & x \\ \mbox{subject to} & x \geq 0 \\ & x \leq 1 \end{array} ⇒ min x | -x <= 0 | x - 1 <= 0 over x
        \min\limits_x x^2 ⇒ min x^2 over x
        \min_{x \ge 0} x^2 ✗ after `subject to`
        \min_{x \in [0,1]} x^2 ✗ after `subject to`
        \underset{x \ge 0}{\min} x^2 ✗ after `subject to`",
    );
}

#[test]
fn every_editor_gives_the_same_problem() {
    let clean = "# Übung\nminimize x^2 + y^2\nsubject to x + y >= 4\n";
    let saved = [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")),
        clean.replace('\n', "\r"),
        clean.replace('\n', "\u{2028}"),
        clean.replace(' ', "\u{a0}"),
        clean.replace(' ', "\t"),
        clean.replace('i', "\u{200b}i\u{ad}"),
        clean.replace("minimize", "𝐦𝐢𝐧𝐢𝐦𝐢𝐳𝐞：").replace('#', "%"),
    ];
    for text in saved {
        assert_eq!(summary(&crate::study(&text)), summary(&crate::study(clean)), "{text:?}");
    }
}

#[test]
fn independent_errors_are_all_reported_and_sound_fields_keep_their_readings() {
    let text = "let a = (1\nminimize x +\nsubject to x <= 1, y = 2\n  y ≥ √\nmethod nope";
    let sheet = read(text);
    let places: Vec<_> = sheet.errors.iter().map(|error| error.line_column(text)).collect();
    assert_eq!(places, [(1, 9), (2, 12), (4, 7), (5, 8)]);
    let readings = &sheet.form.constraints[0].readings;
    assert!(readings[0].starts_with(
        "<math><msub><mi>g</mi><mn>1</mn></msub><mo>=</mo><mi>x</mi><mo>−</mo><mn>1</mn><mo>≤"
    ));
    assert!(readings[1].starts_with("<math><msub><mi>h</mi><mn>1</mn>"));
    assert!(
        sheet.form.objective.readings.is_empty() && sheet.form.constraints[1].readings.is_empty()
    );
}

#[test]
fn an_unknown_name_can_become_a_slider_or_a_variable() {
    let text = "# mine\nminimize y^2 + bx";
    let error = &read(text).errors[0];
    assert_eq!(&text[error.span.clone()], "b");
    let outcomes: Vec<_> = error
        .fixes
        .iter()
        .map(|fix| (fix.label.as_str(), summary(&crate::study(&fix.apply(text)))))
        .collect();
    assert_eq!(outcomes[0], ("Make b a slider", "min y^2 + 1*x over x y".to_owned()));
    assert_eq!(outcomes[1], ("Make b a variable", "min y^2 + b*x over x y b".to_owned()));
}
