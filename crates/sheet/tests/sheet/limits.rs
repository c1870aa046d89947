//! Each limit admits what is within it and refuses the rest by name, on a stack as small as the browser's.

use switchback_sheet::read;

fn check(within: String, beyond: String, name: &'static str) {
    let run = move || {
        assert_eq!(read(&within).errors.first(), None, "{name}");
        let errors = read(&beyond).errors;
        assert!(
            errors.first().is_some_and(|error| error.message.contains(name)),
            "{name}: {:?}",
            errors.first()
        );
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(run).unwrap().join().unwrap();
}

fn at_limit(limit: usize, name: &'static str, sheet: impl Fn(usize) -> String) {
    check(sheet(limit), sheet(limit + 1), name);
}

fn repeated(count: usize, part: impl Fn(usize) -> String) -> String {
    (1..=count).map(part).collect()
}

#[test]
fn sizes() {
    at_limit(100_000, "100 kB", |n| format!("x #{}", "-".repeat(n - 3)));
    at_limit(200, "200 levels of nesting", |n| format!("min {}x{}", "(".repeat(n), ")".repeat(n)));
    at_limit(20, "20 variables", |n| repeated(n, |i| format!("+x{i}")));
    at_limit(20, "20 variables", |n| {
        format!("min u1\nvariables{}", repeated(n, |i| format!(" u{i}")))
    });
    at_limit(200, "200 constraints", |n| {
        format!("min x{}", repeated(n, |i| format!("\nx <= {i}")))
    });
    at_limit(10_000, "10,000 list entries", |n| {
        format!("let t = [{}]\nmin sum((x - t)^2)", repeated(n, |i| format!("{i},")))
    });
    at_limit(12, "12 runs", |n| format!("min x{}", "\nmethod bfgs".repeat(n)));
}

#[test]
fn expansions() {
    let doubled = |n| {
        format!(
            "let a0 = x\n{}min a{n}",
            repeated(n, |i| format!("let a{i} = a{0} + a{0}\n", i - 1))
        )
    };
    check(doubled(16), doubled(500), "100,000 operations");
    let composed = |n| {
        format!(
            "let h0(t) = t\n{}min h{n}(x)",
            repeated(n, |i| format!("let h{i}(t) = h{0}(h{0}(t))\n", i - 1))
        )
    };
    check(composed(10), composed(100), "100,000 operations");
    let summed = |n| format!("let t = [{}]\nmin sum({}x)", "1,".repeat(1000), "t+".repeat(n));
    check(summed(20), summed(20_000), "100,000 operations");
    let called = |n| {
        format!(
            "let h0(t) = t\n{}min h{n}(x)",
            repeated(n, |i| format!("let h{i}(t) = h{}(t)\n", i - 1))
        )
    };
    check(called(199), called(2000), "200 levels of nesting");
}

#[test]
fn drawings_that_repeat_cheap_work() {
    let looked_at =
        |n| format!("let L = 1..10000\nreadout \"n\" count([defined(L) for k in 1..{n}])");
    check(looked_at(10), looked_at(10_000), "2,000,000 operations");
    let plotted = |n| format!("let P = [(k, k) for k in 1..5000]\ndot P for k in 1..{n}");
    at_limit(40, "200,000 points", plotted);
}

#[test]
fn a_long_chain_of_definitions_is_not_nested() {
    let chain = format!(
        "min a3000\n{}let a0 = x",
        repeated(3000, |i| format!("let a{i} = a{}+1\n", i - 1))
    );
    assert_eq!(crate::study(&chain).problem.objective.value(&[1.0]), 3001.0);
}
