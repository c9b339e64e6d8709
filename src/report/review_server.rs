//! Serves the review page on loopback until its button is pressed or it is closed.

use std::convert::Infallible;
use std::io::IsTerminal as _;
use std::net::Ipv4Addr;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use http_body_util::{BodyExt as _, Full, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{HOST, HeaderValue, ORIGIN};
use hyper::http::uri::Authority;
use hyper::{Method, Request, StatusCode};
use hyper_util::rt::TokioIo;
use serde_json::json;
use tokio::net::TcpListener;
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};

use super::html_parts::{STYLE, THUMBNAIL_SIDE, for_browser};
use super::review_page;
use super::saved_edits::{CardFields, SavedEdits};
use crate::base::description::Description;
use crate::base::{Error, Result, lock, sha256};
use crate::config::variable;
use crate::picture::Extent;
use crate::workflow::{Choice, Proposal, Review};
use crate::workspace::{Download, content};

const LARGE_SIDE: u32 = 2400;
const LARGEST_BODY: usize = 16 << 20;
/// How long a page may be gone before it counts as closed, and not as reloading.
const GRACE: Duration = Duration::from_secs(3);
const WRONG_ADDRESS: &str = "This is not the address of the review. Open the whole one that image-namer has printed, with the / at \
    its end. On a forwarded port, change only the port, and use 127.0.0.1 or localhost.";
const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; img-src 'self' data:; style-src 'self'; script-src 'self'; connect-src 'self'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cache-control", "no-store"),
];

type Response = hyper::Response<Full<Bytes>>;

/// What the handlers of requests tell the task that waits for the end of the review.
enum News {
    /// A page is on its way, which may take longer than the grace over a slow connection.
    Loading,
    Opened,
    Closed,
    Answered(Vec<CardFields>),
}

struct Server {
    review: Review,
    edits: Arc<Mutex<SavedEdits>>,
    token: String,
    news: UnboundedSender<News>,
}

/// Tells of a page's end, when the request that it holds open is dropped.
struct OpenPage(UnboundedSender<News>);

impl Drop for OpenPage {
    fn drop(&mut self) {
        // Nobody listens once the review is over.
        let _ = self.0.send(News::Closed);
    }
}

pub(crate) fn in_browser(review: &Review, choose: &mut dyn FnMut(usize, Choice)) -> Result<()> {
    let failure = |cause: String| Error::new(format!("cannot serve the review: {cause}")).hint("use --interactive");
    let mut secret = [0; 32];
    getrandom::fill(&mut secret).map_err(|cause| failure(cause.to_string()))?;
    let (news, heard) = mpsc::unbounded_channel();
    let edits = Arc::new(Mutex::new(SavedEdits::load(&review.workspace, &review.proposals)));
    let serve = async {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
        let (host, token) = (listener.local_addr()?.to_string(), sha256(&secret)[..32].to_owned());
        announce(&format!("http://{host}/{token}/"));
        tokio::spawn(accept(
            listener,
            Arc::new(Server { review: review.clone(), edits: Arc::clone(&edits), token, news }),
        ));
        std::io::Result::Ok(outcome(heard).await)
    };
    let cards = crate::pipeline::runtime()?.block_on(serve).map_err(|cause| failure(cause.to_string()))?;
    let cards = cards.ok_or_else(|| {
        Error::new("the review was closed, so nothing was renamed").hint("run it again to go on; your edits are saved")
    })?;
    for (number, (CardFields { stem, skip, alt_texts }, proposal)) in
        cards.into_iter().zip(&review.proposals).enumerate()
    {
        if skip {
            choose(number, Choice::Skip);
        } else if let Ok(stem) = proposal.checked(&stem, review.shape) {
            choose(number, Choice::Use(stem));
        }
        for (position, (typed, proposed)) in alt_texts.iter().zip(&proposal.alt_texts).enumerate() {
            // A field that was emptied turns its text down. One that has stayed empty is left for later.
            if !typed.trim().is_empty() || proposed.text.is_some() {
                choose(number, Choice::Describe(position, Description::new(typed).ok()));
            }
        }
    }
    // The cache has the choices now.
    lock(&edits).clear(&review.proposals)
}

fn announce(address: &str) {
    // Shown with --quiet too, since nothing goes on without it.
    let _ = console::Term::stderr()
        .write_line(&format!("Review the names at {address}\nClosing the page, or Ctrl-C, renames nothing and keeps your edits for the next review."));
    // Without a display, a text browser would take the terminal over.
    let has_display = cfg!(any(windows, target_os = "macos"))
        || ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| variable(name).is_some());
    if has_display
        && std::io::stderr().is_terminal()
        && let Err(error) = open::that_detached(address)
    {
        tracing::debug!("no browser was opened: {error}");
    }
}

/// The answers, or `None` once every page that was open is closed.
async fn outcome(mut heard: UnboundedReceiver<News>) -> Option<Vec<CardFields>> {
    // How many pages are open. It is `None` until the first has been opened, which is waited for without a limit.
    let mut pages: Option<usize> = None;
    let mut grace: Duration = GRACE;
    loop {
        let patience = if pages == Some(0) { grace } else { Duration::MAX };
        match tokio::time::timeout(patience, heard.recv()).await.ok()?? {
            News::Loading => grace = 10 * GRACE,
            News::Opened => (pages, grace) = (Some(pages.unwrap_or(0) + 1), GRACE),
            News::Closed => pages = pages.map(|open| open - 1),
            News::Answered(cards) => {
                // The reply is still on its way to the page.
                tokio::time::sleep(Duration::from_millis(50)).await;
                return Some(cards);
            }
        }
    }
}

async fn accept(listener: TcpListener, server: Arc<Server>) {
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        let server = Arc::clone(&server);
        let service = hyper::service::service_fn(move |request| Arc::clone(&server).respond(request));
        tokio::spawn(hyper::server::conn::http1::Builder::new().serve_connection(TokioIo::new(stream), service));
    }
}

impl Server {
    async fn respond(self: Arc<Self>, request: Request<Incoming>) -> std::result::Result<Response, Infallible> {
        let refusal = |status: StatusCode, text: &'static str| {
            let mut response = reply("text/plain", text);
            *response.status_mut() = status;
            response
        };
        Ok(match self.route_of(&request) {
            Some(route) => {
                self.serve(&route, request).await.unwrap_or_else(|| refusal(StatusCode::BAD_REQUEST, "Bad request"))
            }
            None => refusal(StatusCode::FORBIDDEN, WRONG_ADDRESS),
        })
    }

    /// The path after the token, if the request comes from this page.
    fn route_of(&self, request: &Request<Incoming>) -> Option<String> {
        let (token, route) = request.uri().path().strip_prefix('/')?.split_once('/')?;
        let host: Authority = request.headers().get(HOST)?.to_str().ok()?.parse().ok()?;
        // Any other name may have been made to lead here by a stranger's page. The port differs if it is forwarded.
        let is_loopback = ["127.0.0.1", "localhost", "[::1]"].iter().any(|name| host.host().eq_ignore_ascii_case(name));
        let is_own_origin = match request.headers().get(ORIGIN) {
            Some(origin) => *origin == format!("http://{host}"),
            None => request.method() == Method::GET,
        };
        // Comparing hashes tells nothing through its timing.
        let has_token = sha256(token.as_bytes()) == sha256(self.token.as_bytes());
        (has_token && is_own_origin && is_loopback).then(|| route.to_owned())
    }

    async fn serve(self: Arc<Self>, route: &str, request: Request<Incoming>) -> Option<Response> {
        if request.method() == Method::POST {
            return self.post(route, &Limited::new(request.into_body(), LARGEST_BODY).collect().await.ok()?.to_bytes());
        }
        match route {
            "" => {
                self.news.send(News::Loading).ok()?;
                Some(reply("text/html; charset=utf-8", review_page::html(&self.review, &lock(&self.edits))))
            }
            "style.css" => Some(reply("text/css", [STYLE, include_str!("review.css")].concat())),
            "review.js" => Some(reply("text/javascript", include_str!("review.js"))),
            "finder.js" => Some(reply("text/javascript", include_str!("finder.js"))),
            "connection.js" => Some(reply("text/javascript", include_str!("connection.js"))),
            "stay" => {
                self.news.send(News::Opened).ok()?;
                let _open_page = OpenPage(self.news.clone());
                std::future::pending().await
            }
            _ => {
                let (size, number) = route.split_once('/')?;
                let (side, extent) =
                    if size == "large" { (LARGE_SIDE, Extent::Whole) } else { (2 * THUMBNAIL_SIDE, Extent::Readable) };
                let number = number.parse().ok()?;
                tokio::task::spawn_blocking(move || self.picture(number, side, extent)).await.ok()?
            }
        }
    }

    fn picture(&self, number: usize, side: u32, extent: Extent) -> Option<Response> {
        let image = &self.review.proposals.get(number)?.image;
        let (kind, bytes) = for_browser(
            content(&self.review.workspace, &image.path, &image.location, Download::Never).ok()?,
            side,
            extent,
        )?;
        let mut response = reply(kind, bytes);
        // An SVG that is opened by itself runs no script.
        response.headers_mut().insert(
            "content-security-policy",
            HeaderValue::from_static("sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:"),
        );
        Some(response)
    }

    /// Answers a POST request. `None` if it is malformed.
    fn post(&self, route: &str, body: &[u8]) -> Option<Response> {
        let shape = self.review.shape;
        let result = match route {
            "check" => {
                let (number, typed): (usize, String) = serde_json::from_slice(body).ok()?;
                match self.review.proposals.get(number)?.checked(&typed, shape) {
                    Ok(stem) => json!({"stem": stem}),
                    Err(problem) => json!({"problem": problem}),
                }
            }
            "edit" => {
                let (number, fields): (usize, CardFields) = serde_json::from_slice(body).ok()?;
                let saved = lock(&self.edits).set(self.review.proposals.get(number)?, fields);
                json!({"problem": saved.err().map(|error| error.one_line())})
            }
            "check-alt" => match Description::new(&serde_json::from_slice::<String>(body).ok()?) {
                Ok(text) => json!({"text": text}),
                Err(problem) => json!({"problem": problem}),
            },
            "apply" => {
                let cards: Vec<CardFields> = serde_json::from_slice(body).ok()?;
                let is_sound = |(fields, proposal): (&CardFields, &Proposal)| {
                    (fields.skip || fields.stem.is_empty() || proposal.checked(&fields.stem, shape).is_ok())
                        && fields
                            .alt_texts
                            .iter()
                            .all(|typed| typed.trim().is_empty() || Description::new(typed).is_ok())
                };
                let are_sound = cards.len() == self.review.proposals.len()
                    && cards.iter().zip(&self.review.proposals).all(is_sound);
                if !are_sound {
                    return None;
                }
                self.news.send(News::Answered(cards)).ok()?;
                json!({})
            }
            _ => return None,
        };
        Some(reply("application/json", result.to_string()))
    }
}

fn reply(kind: &'static str, body: impl Into<Bytes>) -> Response {
    let mut response = Response::new(Full::new(body.into()));
    for (name, value) in HEADERS.into_iter().chain([("content-type", kind)]) {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
