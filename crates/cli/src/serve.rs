//! `switchback serve`: shows a built site, or previews lectures and rebuilds them whenever one is saved.

use std::io::{self, Write};
use std::net::Ipv4Addr;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use percent_encoding::percent_decode_str;
use switchback_course::{Builder, Source};
use switchback_solver::notation::{count, escape};
use tiny_http::{Method, Server, StatusCode};

use crate::app::{self, Files};
use crate::{Failure, build, failure, offline};

/// How often the folder is read again. Comparing texts is cheap, and works however an editor saves.
const POLL: Duration = Duration::from_millis(300);
const RELOAD: &str = include_str!("../../../assets/reload.js");

struct Reply {
    status: u16,
    /// Its type, or where it leads.
    header: String,
    body: Vec<u8>,
}

#[derive(clap::Args)]
pub struct Request {
    /// A folder of Markdown files, or a built site [default: the course that came with the command]
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
    /// The port on 127.0.0.1; 0 takes any that is free
    #[arg(long, default_value_t = 8000)]
    port: u16,
    #[command(flatten)]
    app: app::Choice,
}

struct Preview {
    /// None for a site that is already built.
    lectures: Option<Lectures>,
    /// The files that no save changes: the app, or the whole of a built site.
    fixed: Files,
    pages: Result<Files, Failure>,
    /// Differs for each build, so that an open page knows when to reload.
    edition: u128,
}

struct Lectures {
    folder: PathBuf,
    builder: Builder,
    /// What the folder held at the last build, or why it could not be read.
    seen: Result<Vec<Source>, Failure>,
}

/// Returns only if the server cannot start or go on.
pub fn run(request: Request) -> Result<std::convert::Infallible, Failure> {
    let Request { folder, port, app } = request;
    let mut preview = Preview::open(folder.map_or_else(own_course, Ok)?, app)?;
    let server = Server::http((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
        Failure::bad_input(format!(
            "Cannot listen on port {port}: {error}. Choose one with --port."
        ))
    })?;
    let address = server.server_addr();
    crate::print(&format!("Serving at http://{address}/ until you press Ctrl+C.\n"))?;
    loop {
        let request = server.recv_timeout(POLL);
        let request = request.map_err(|error| Failure::unwritten("to the browser", &error))?;
        preview.refresh();
        if let Some(request) = request {
            // A browser that has gone away is no reason to stop.
            let _ = preview.answer(request.url()).send(request);
        }
    }
}

fn own_course() -> Result<PathBuf, Failure> {
    app::built_sites().into_iter().find(|site| app::is_site(site)).ok_or_else(|| {
        Failure::bad_input(
            "No course came with this command. Name a folder of lectures or a built site, or start \
             a course with `switchback new my-course`.",
        )
    })
}

impl Preview {
    fn open(folder: PathBuf, app: app::Choice) -> Result<Preview, Failure> {
        let mut fixed = Files::new();
        let lectures = if app::is_site(&folder) {
            app::gather(&folder, "", &mut fixed).map_err(|error| {
                Failure::bad_input(format!("Cannot read the site {}: {error}.", folder.display()))
            })?;
            None
        } else {
            build::sources(&folder)?;
            let (shell, app) = app.open(None)?;
            // A worker left by a site that once had this port finds this one, and stands down.
            fixed = app.into_iter().chain([offline::worker(&Files::new())]).collect();
            Some(Lectures { folder, builder: Builder::new(shell), seen: Ok(Vec::new()) })
        };
        Ok(Preview { lectures, fixed, pages: Ok(Files::new()), edition: 0 })
    }

    fn refresh(&mut self) {
        let Some(Lectures { folder, builder, seen }) = &mut self.lectures else { return };
        let now = build::sources(folder);
        if now == *seen {
            return;
        }
        self.pages = now.clone().and_then(|sources| {
            let files = build::pages(builder, folder, &sources)?;
            failure::complain(&format!("Built {}.\n", count(sources.len(), "lecture")));
            Ok(files)
        });
        if let Err(failure) = &self.pages {
            failure.clone().announce();
        }
        *seen = now;
        self.edition = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
    }

    fn answer(&self, url: &str) -> Reply {
        let address = url.split('?').next().unwrap_or_default().trim_start_matches('/');
        let mut path = percent_decode_str(address).decode_utf8_lossy().into_owned();
        if path.is_empty() || path.ends_with('/') {
            path += "index.html";
        }
        let is_folder = |files: &Files| files.contains_key(&format!("{path}/index.html"));
        match (path.as_str(), self.fixed.get(&path), &self.pages) {
            ("_edition", ..) => reply(&path, self.edition.to_string().into()),
            ("_reload.js", ..) => reply(&path, RELOAD.into()),
            (_, Some(bytes), _) => reply(&path, bytes.clone()),
            (_, _, Err(failure)) => self.notice(500, "The course has faults", &failure.plain()),
            (_, _, Ok(pages)) => match pages.get(&path) {
                Some(bytes) if path.ends_with(".html") => {
                    self.page(&String::from_utf8_lossy(bytes))
                }
                Some(bytes) => reply(&path, bytes.clone()),
                None if is_folder(pages) || is_folder(&self.fixed) => Reply {
                    status: 302,
                    header: format!("Location: /{address}/"),
                    body: Vec::new(),
                },
                None => self.notice(404, "There is no such page", &path),
            },
        }
    }

    /// A page that reloads itself after the next build.
    fn page(&self, html: &str) -> Reply {
        reply(".html", build::with_script(html, &format!("/_reload.js?{}", self.edition)).into())
    }

    fn notice(&self, status: u16, title: &str, detail: &str) -> Reply {
        let html = format!(
            r#"<!doctype html><html lang="en-GB"><head><meta name="color-scheme" content="light dark">
<title>{title}</title></head><body><h1>{title}</h1><pre style="white-space: pre-wrap">{}</pre>
<p>{}<a href="/">Home</a></p></body></html>"#,
            escape(detail),
            if self.lectures.is_some() {
                "This page reloads when you save a lecture. "
            } else {
                ""
            }
        );
        Reply { status, ..self.page(&html) }
    }
}

fn reply(path: &str, bytes: Vec<u8>) -> Reply {
    let kind = match path.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        Some("json") => "application/json",
        Some("svg") => "image/svg+xml",
        Some("wasm") => "application/wasm",
        Some("woff2") => "font/woff2",
        _ => "text/plain; charset=utf-8",
    };
    Reply { status: 200, header: format!("Content-Type: {kind}"), body: bytes }
}

impl Reply {
    /// Written out here because tiny_http drops `Connection: close`. With connections kept open, it
    /// can leave one of a burst waiting for a thread, and the page for a file, for minutes.
    /// `no-store` keeps the service worker from saving a copy.
    fn send(self, request: tiny_http::Request) -> io::Result<()> {
        let Reply { status, header, body } = self;
        let head = format!(
            "HTTP/1.1 {status} {}\r\n{header}\r\nContent-Length: {}\r\n\
             Cache-Control: no-store\r\nConnection: close\r\n\r\n",
            StatusCode(status).default_reason_phrase(),
            body.len()
        );
        let body = if *request.method() == Method::Head { &[][..] } else { &body };
        let mut browser = request.into_writer();
        browser.write_all(head.as_bytes())?;
        browser.write_all(body)?;
        browser.flush()
    }
}
