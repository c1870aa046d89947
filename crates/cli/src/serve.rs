//! `switchback serve`: previews a course from memory, and rebuilds it whenever a lecture is saved.

use std::io::Cursor;
use std::net::Ipv4Addr;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use percent_encoding::percent_decode_str;
use switchback_course::{Builder, Source};
use switchback_solver::notation::{count, escape};
use tiny_http::{Header, Response, Server};

use crate::app::{self, Files};
use crate::{Failure, build, failure};

/// How often the folder is read again. Comparing texts is cheap, and works however an editor saves.
const POLL: Duration = Duration::from_millis(300);
const RELOAD: &str = include_str!("../../../assets/reload.js");

type Reply = Response<Cursor<Vec<u8>>>;

#[derive(clap::Args)]
pub struct Request {
    /// The folder of Markdown files
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The port on 127.0.0.1; 0 takes any that is free
    #[arg(long, default_value_t = 8000)]
    port: u16,
    #[command(flatten)]
    app: app::Choice,
}

struct Preview {
    folder: PathBuf,
    builder: Builder,
    app: Files,
    /// What the folder held at the last build, or why it could not be read.
    seen: Result<Vec<Source>, Failure>,
    site: Result<Files, Failure>,
    /// Differs for each build, so that an open page knows when to reload.
    edition: u128,
}

/// Returns only if the server cannot start or go on.
pub fn run(request: Request) -> Result<std::convert::Infallible, Failure> {
    let Request { folder, port, app } = request;
    build::sources(&folder)?;
    let (shell, app) = app.open(None)?;
    let server = Server::http((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
        Failure::bad_input(format!(
            "Cannot listen on port {port}: {error}. Choose one with --port."
        ))
    })?;
    let address = server.server_addr();
    crate::print(&format!("Previewing at http://{address}/ until you press Ctrl+C.\n"))?;
    let (builder, seen, site) = (Builder::new(shell), Ok(Vec::new()), Ok(Files::new()));
    let mut preview = Preview { folder, builder, app, seen, site, edition: 0 };
    loop {
        let request = server.recv_timeout(POLL);
        let request = request.map_err(|error| Failure::unwritten("to the browser", &error))?;
        preview.refresh();
        if let Some(request) = request {
            let response = preview.answer(request.url());
            // A browser that has gone away is no reason to stop.
            let _ = request.respond(response);
        }
    }
}

impl Preview {
    fn refresh(&mut self) {
        let now = build::sources(&self.folder);
        if now == self.seen {
            return;
        }
        self.site = now.clone().and_then(|sources| {
            let files = build::pages(&self.builder, &self.folder, &sources)?;
            failure::complain(&format!("Built {}.\n", count(sources.len(), "lecture")));
            Ok(files)
        });
        if let Err(failure) = &self.site {
            failure.clone().announce();
        }
        self.seen = now;
        self.edition = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
    }

    fn answer(&self, url: &str) -> Reply {
        let address = url.split('?').next().unwrap_or_default().trim_start_matches('/');
        let mut path = percent_decode_str(address).decode_utf8_lossy().into_owned();
        if path.is_empty() || path.ends_with('/') {
            path += "index.html";
        }
        match (path.as_str(), self.app.get(&path), &self.site) {
            ("_edition", ..) => reply(&path, self.edition.to_string().into()),
            ("_reload.js", ..) => reply(&path, RELOAD.into()),
            (_, Some(bytes), _) => reply(&path, bytes.clone()),
            (_, _, Err(failure)) => self.notice(500, "The course has faults", &failure.plain()),
            (_, _, Ok(site)) => match site.get(&path) {
                Some(bytes) if path.ends_with(".html") => {
                    self.page(&String::from_utf8_lossy(bytes))
                }
                Some(bytes) => reply(&path, bytes.clone()),
                None if site.contains_key(&format!("{path}/index.html")) => {
                    with_header(Response::from_data([]), "Location", &format!("/{address}/"))
                        .with_status_code(302)
                }
                None => self.notice(404, "There is no such page", &path),
            },
        }
    }

    /// A page that reloads itself after the next build.
    fn page(&self, html: &str) -> Reply {
        let script = format!(r#"<script type="module" src="/_reload.js?{}">"#, self.edition);
        reply(".html", html.replacen("</head>", &format!("{script}</script></head>"), 1).into())
    }

    fn notice(&self, status: u16, title: &str, detail: &str) -> Reply {
        let html = format!(
            r#"<!doctype html><html lang="en-GB"><head><meta name="color-scheme" content="light dark">
<title>{title}</title></head><body><h1>{title}</h1><pre style="white-space: pre-wrap">{}</pre>
<p>This page reloads when you save a lecture. <a href="/">Home</a></p></body></html>"#,
            escape(detail)
        );
        self.page(&html).with_status_code(status)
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
    let response = with_header(Response::from_data(bytes), "Content-Type", kind);
    with_header(response, "Cache-Control", "no-cache")
}

fn with_header(response: Reply, name: &str, value: &str) -> Reply {
    Header::from_bytes(name, value).into_iter().fold(response, Response::with_header)
}
