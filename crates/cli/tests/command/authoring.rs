//! `new`, `check` and `serve`.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;

use crate::files::{SHELL, folder};
use crate::{assert_mentions, json, refusal, start, text};

const FAULTY: &str = r#"# Faults é

$\nosuch$ and [gone](#nowhere)

```sheet
minimize x^2
method bgfs
```

```sheet
minimize (x - 1)^2
claim run.end = 2
```

::: exercise {#half}
Halve 1.

```check
answer 1/2
wrong 0.5: No.
```
:::
"#;

#[test]
fn the_starter_course_passes_and_overwrites_nothing() {
    let course = folder("starter", &[]) + "/course";
    text(&["new", &course], "");
    let census = serde_json::json!({ "lectures": 2, "figures": 2, "exercises": 2 });
    assert_eq!(json(&["check", &course], ""), census);
    assert_mentions(&refusal(&["new", &course], ""), &["not empty"]);
}

#[test]
fn check_reports_every_fault_however_the_file_was_saved() {
    let many = format!("# Many\n\n{}", "$\\oops$\n".repeat(15));
    let here = folder("check", &[("1-a.md", FAULTY), ("2-b.md", &many)]);
    let message = refusal(&["check", &here], "");
    assert_mentions(
        &message,
        &["a.md:3:2", "a.md:3:15", "a.md:7:8", "a.md:12:7", "a.md:20:", "b.md:17:2"],
    );
    let windows = format!("\u{feff}{}", FAULTY.replace('\n', "\r\n"));
    let saved: [Vec<u8>; 4] = [
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.into_bytes(),
        FAULTY.replace('\n', "\r").into_bytes(),
    ];
    for bytes in saved {
        fs::write(format!("{here}/1-a.md"), bytes).unwrap();
        assert_eq!(refusal(&["check", &here], ""), message);
    }
}

/// A running `serve`, which ends with the test.
struct Preview(Child);

impl Drop for Preview {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

#[test]
fn serve_shows_each_save_and_outlives_faults() {
    let here = folder("serve", &[("1-é.md", "# First"), ("app/shell.html", SHELL)]);
    let mut preview = Preview(start(&["serve", &here, "--port", "0", "--app", &here], ""));
    let mut greeting = String::new();
    BufReader::new(preview.0.stdout.as_mut().unwrap()).read_line(&mut greeting).unwrap();
    let address = greeting.split('/').nth(2).unwrap();
    assert!(address.starts_with("127.0.0.1:"), "{greeting}");
    let get = |path: &str| {
        let (mut stream, mut reply) = (TcpStream::connect(address).unwrap(), String::new());
        write!(stream, "GET {path} HTTP/1.0\r\n\r\n").unwrap();
        stream.read_to_string(&mut reply).unwrap();
        reply
    };
    let edition = || get("/_edition").lines().last().unwrap().to_owned();
    let save = |text: &str| fs::write(format!("{here}/1-é.md"), text).unwrap();
    let page = "/lectures/%C3%A9/";

    assert_mentions(&get(page), &["200 OK", "text/html", "<h1>First", "_reload.js"]);
    assert_mentions(&get("/lab"), &["302", "Location: /lab/"]);
    assert_mentions(&get("/app/../1-%C3%A9.md"), &["404"]);
    let first = edition();
    assert_eq!(edition(), first);
    save("# First\n\n<b>");
    assert_mentions(&get(page), &["500", "1-é.md:3:1", "&lt;b&gt;", "_reload.js"]);
    save("# Second");
    assert_mentions(&get(page), &["200 OK", "<h1>Second"]);
    assert_ne!(edition(), first);
}
