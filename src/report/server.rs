//! Serves the review page on loopback until its button is pressed or it is closed.

use std::convert::Infallible;
use std::io::IsTerminal as _;
use std::net::Ipv4Addr;
use std::sync::Arc;
use std::time::Duration;

use http_body_util::{BodyExt as _, Full, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{HOST, HeaderValue, ORIGIN};
use hyper::{Method, Request, StatusCode};
use hyper_util::rt::TokioIo;
use serde::Deserialize;
use serde_json::json;
use tokio::net::TcpListener;
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};

use super::form;
use super::look::{STYLE, THUMBNAIL_SIDE, for_browser};
use crate::base::description::Description;
use crate::base::{Error, Result, sha256};
use crate::config::variable;
use crate::picture::Extent;
use crate::workflow::{Choice, Review};
use crate::workspace::{Download, content};

const LARGE_SIDE: u32 = 2400;
const LARGEST_BODY: usize = 16 << 20;
/// How long a page may be gone before it counts as closed, and not as reloading.
const GRACE: Duration = Duration::from_secs(3);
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

/// What the page has for one proposal. With neither, it is left for later.
#[derive(Deserialize)]
struct Answer {
    stem: String,
    skip: bool,
    /// What stands in the field of each of its alt texts.
    #[serde(default)]
    alt_texts: Vec<String>,
}

enum News {
    Opened,
    Closed,
    Answered(Vec<Answer>),
}

struct Server {
    review: Review,
    host: String,
    token: String,
    news: UnboundedSender<News>,
}

/// Tells of a page's end, when the request that it holds open is dropped.
struct Presence(UnboundedSender<News>);

impl Drop for Presence {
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
    let serve = async {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
        let (host, token) = (listener.local_addr()?.to_string(), sha256(&secret)[..32].to_owned());
        announce(&format!("http://{host}/{token}/"));
        tokio::spawn(accept(listener, Arc::new(Server { review: review.clone(), host, token, news })));
        std::io::Result::Ok(outcome(heard).await)
    };
    let answers = crate::pipeline::runtime()?.block_on(serve).map_err(|cause| failure(cause.to_string()))?;
    let answers = answers.ok_or_else(|| {
        Error::new("the review was closed, so nothing was renamed").hint("run it again; the names are cached")
    })?;
    for (number, (Answer { stem, skip, alt_texts }, proposal)) in answers.into_iter().zip(&review.proposals).enumerate()
    {
        if skip || !stem.is_empty() {
            choose(number, if skip { Choice::Skip } else { Choice::Use(stem) });
        }
        for (position, (typed, proposed)) in alt_texts.iter().zip(&proposal.alt_texts).enumerate() {
            // A field that was emptied turns its text down. One that has stayed empty is left for later.
            if !typed.trim().is_empty() || proposed.text.is_some() {
                choose(number, Choice::Describe(position, Description::new(typed).ok()));
            }
        }
    }
    Ok(())
}

fn announce(address: &str) {
    // Shown with --quiet too, since nothing goes on without it.
    let _ = console::Term::stderr()
        .write_line(&format!("Review the names at {address}\nClosing the page, or Ctrl-C, changes nothing."));
    // Without a display, a text browser would take the terminal over.
    let has_display = cfg!(any(windows, target_os = "macos"))
        || ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| variable(name).is_some());
    if let Some(Err(error)) = (has_display && std::io::stderr().is_terminal()).then(|| open::that_detached(address)) {
        tracing::debug!("no browser was opened: {error}");
    }
}

/// The answers, or `None` once every page that was open is closed.
async fn outcome(mut heard: UnboundedReceiver<News>) -> Option<Vec<Answer>> {
    let mut pages: Option<usize> = None;
    loop {
        let patience = if pages == Some(0) { GRACE } else { Duration::MAX };
        match tokio::time::timeout(patience, heard.recv()).await.ok()?? {
            News::Opened => pages = Some(pages.unwrap_or(0) + 1),
            News::Closed => pages = pages.map(|open| open - 1),
            News::Answered(answers) => {
                // The reply is still on its way to the page.
                tokio::time::sleep(Duration::from_millis(50)).await;
                return Some(answers);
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
        let refusal = |status: StatusCode| {
            let mut response = reply("text/plain", status.to_string());
            *response.status_mut() = status;
            response
        };
        Ok(match self.route_of(&request) {
            Some(route) => self.serve(&route, request).await.unwrap_or_else(|| refusal(StatusCode::BAD_REQUEST)),
            None => refusal(StatusCode::FORBIDDEN),
        })
    }

    /// The path after the token, if the request comes from this page. `Host` guards against a name that is made to lead here.
    fn route_of(&self, request: &Request<Incoming>) -> Option<String> {
        let (token, route) = request.uri().path().strip_prefix('/')?.split_once('/')?;
        let is_own_origin = match request.headers().get(ORIGIN) {
            Some(origin) => *origin == format!("http://{}", self.host),
            None => request.method() == Method::GET,
        };
        // Comparing hashes tells nothing through its timing.
        let has_token = sha256(token.as_bytes()) == sha256(self.token.as_bytes());
        (has_token && is_own_origin && *request.headers().get(HOST)? == self.host).then(|| route.to_owned())
    }

    async fn serve(self: Arc<Self>, route: &str, request: Request<Incoming>) -> Option<Response> {
        if request.method() == Method::POST {
            return self.take(route, &Limited::new(request.into_body(), LARGEST_BODY).collect().await.ok()?.to_bytes());
        }
        match route {
            "" => Some(reply("text/html; charset=utf-8", form::html(&self.review))),
            "style.css" => Some(reply("text/css", [STYLE, include_str!("review.css")].concat())),
            "review.js" => Some(reply("text/javascript", include_str!("review.js"))),
            "stay" => {
                self.news.send(News::Opened).ok()?;
                let _presence = Presence(self.news.clone());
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
            content(&self.review.workspace, &image.path, &image.source, Download::Never).ok()?,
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

    fn take(&self, route: &str, body: &[u8]) -> Option<Response> {
        let shape = self.review.shape;
        let result = match route {
            "check" => match shape.repair(&serde_json::from_slice::<String>(body).ok()?) {
                Ok(stem) => json!({"stem": shape.apply(&stem)}),
                Err(problem) => json!({"problem": problem}),
            },
            "check-alt" => match Description::new(&serde_json::from_slice::<String>(body).ok()?) {
                Ok(text) => json!({"text": text}),
                Err(problem) => json!({"problem": problem}),
            },
            "apply" => {
                let answers: Vec<Answer> = serde_json::from_slice(body).ok()?;
                let is_sound = |answer: &Answer| {
                    (answer.skip || answer.stem.is_empty() || shape.repair(&answer.stem).is_ok())
                        && answer
                            .alt_texts
                            .iter()
                            .all(|typed| typed.trim().is_empty() || Description::new(typed).is_ok())
                };
                let are_sound = answers.len() == self.review.proposals.len() && answers.iter().all(is_sound);
                self.news.send(News::Answered(Some(answers).filter(|_| are_sound)?)).ok()?;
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
