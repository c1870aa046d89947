//! Links made by the workbench, by scripts, and by mail programs that cut them.

use switchback_sheet::link::{Link, fragment, parse};

fn link(sheet: &str, step: Option<usize>) -> Option<Link> {
    Some(Link { sheet: sheet.to_owned(), step })
}

#[test]
fn a_link_carries_any_text() {
    let sent = link("# 100% Ü & (𝑥)\r\nmin x+y &step=3", Some(12));
    let written = fragment(sent.as_ref().unwrap());
    assert!(written.ends_with("&step=12") && !written.contains([' ', '(', '#', '+']));
    assert_eq!(parse(&written), Ok(sent));
}

#[test]
fn hand_made_links_open() {
    assert_eq!(parse("#sheet=x^2+y%5e2"), Ok(link("x^2+y^2", None)));
    assert_eq!(parse("step=2&sheet=x&later=1"), Ok(link("x", Some(2))));
    assert_eq!(parse("sheet=x,x>0&y=1&step=soon"), Ok(link("x,x>0&y=1", None)));
    assert_eq!(parse("sheet=x&ste"), Ok(link("x", None)));
    assert_eq!(parse("#section-2"), Ok(None));
}

#[test]
fn a_damaged_link_gives_back_what_it_can() {
    for cut in ["sheet=x%5E2%", "sheet=x%5E2%2", "sheet=x%5E2%E2%89", "sheet=x%5E2%E2%8"] {
        let damaged = parse(cut).unwrap_err();
        assert!(damaged.message.contains("cut off") && damaged.recovered == "x^2", "{cut}");
    }
    assert_eq!(parse("sheet=%23%DCb%0Ax").unwrap_err().recovered, "#\u{fffd}b\nx");
    assert_eq!(parse("sheet=x%0A#50%zz!").unwrap_err().recovered, "x\n#50%zz!");
}
