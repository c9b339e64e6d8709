//! JSON over HTTP, bounded in time and size, with the key kept out of every message.

use std::error::Error;
use std::time::Duration;

use reqwest::header::HeaderMap;
use reqwest::{Client, ClientBuilder, RequestBuilder, Url};
use serde_json::{Value, json};

use super::LlmError;
use super::queue::Queue;
use super::server_wait::ServerWait;
use crate::agent::ToolDescriptor;
use crate::base::text::squeeze;

const MAX_REPLY_BYTES: usize = crate::base::limits::REPLY_BYTES as usize;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// The shortest key that is taken out of an error.
const KEY_IN_ERROR: usize = 4;
/// Placeholders such as `ollama` are ordinary words, so answers keep those.
const KEY_IN_ANSWER: usize = 12;

pub(super) struct Endpoint {
    client: Client,
    base: Url,
    pub(super) key: Option<String>,
    timeout: Duration,
    queue: Queue,
    pub(super) server_wait: ServerWait,
}

impl Endpoint {
    pub(super) fn new(base: &str, key: Option<&str>, timeout: Duration) -> Result<Self, LlmError> {
        let unusable = |why: &str| LlmError::Unavailable(format!("the server's address is not usable: {why}"));
        let base = Url::parse(base).map_err(|error| unusable(&error.to_string()))?;
        if !matches!(base.scheme(), "http" | "https") {
            return Err(unusable("it must start with http:// or https://"));
        }
        // A redirect could carry the key and the images to another host.
        let mut builder = client_builder().redirect(reqwest::redirect::Policy::none()).connect_timeout(CONNECT_TIMEOUT);
        if base.scheme() == "http" {
            // Loading the system's certificates is slow, and fails on a machine that has none.
            builder = builder.tls_certs_only([]);
        }
        if is_local(&base) {
            builder = builder.no_proxy();
        }
        let client = builder.build().map_err(|error| unusable(&root_cause(&error)))?;
        Ok(Self {
            client,
            base,
            key: key.map(str::to_owned),
            timeout,
            queue: Queue::default(),
            server_wait: ServerWait::new(timeout),
        })
    }

    /// Scheme, host and port, without any user name or password.
    pub(super) fn origin(&self) -> String {
        self.base.origin().ascii_serialization()
    }

    pub(super) fn is_local(&self) -> bool {
        is_local(&self.base)
    }

    pub(super) async fn get(&self, route: &str) -> Result<Value, LlmError> {
        self.send(|| self.client.get(self.url(route))).await
    }

    pub(super) async fn post(&self, route: &str, body: &Value) -> Result<Value, LlmError> {
        self.send(|| self.client.post(self.url(route)).json(body)).await
    }

    fn url(&self, route: &str) -> Url {
        let mut url = self.base.clone();
        url.set_path(&format!("{}/{route}", self.base.path().trim_end_matches('/')));
        url
    }

    async fn send(&self, request: impl Fn() -> RequestBuilder) -> Result<Value, LlmError> {
        loop {
            let result = self.queue.within(self.timeout, self.exchange(request())).await;
            let result = result.ok_or(LlmError::Timeout(self.timeout))?;
            match self.server_wait.pause_after(result.as_ref().err()) {
                Some(pause) => tokio::time::sleep(pause).await,
                None => return result,
            }
        }
    }

    async fn exchange(&self, mut request: RequestBuilder) -> Result<Value, LlmError> {
        if let Some(key) = &self.key {
            request = request.bearer_auth(key);
        }
        let mut response = request.send().await.map_err(|error| self.transport(&error))?;
        let (status, wait) = (response.status(), retry_after(response.headers()));
        let mut bytes = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(|error| self.transport(&error))? {
            bytes.extend_from_slice(&chunk);
            if bytes.len() > MAX_REPLY_BYTES {
                return Err(LlmError::InvalidResponse(format!("it is larger than {} MiB", MAX_REPLY_BYTES >> 20)));
            }
        }
        let shortest = if status.is_success() { KEY_IN_ANSWER } else { KEY_IN_ERROR };
        let text = self.redact(&String::from_utf8_lossy(&bytes), shortest);
        let body: Value = serde_json::from_str(&text).unwrap_or_default();
        // Gemini wraps its errors in an array.
        let error = &body.get(0).unwrap_or(&body)["error"];
        let wait = wait.or_else(|| retry_delay(error));
        if !status.is_success() {
            return Err(LlmError::http(status.as_u16(), &describe(error, &text), wait));
        }
        if !error.is_null() {
            let code = error["code"].as_u64().filter(|code| (400..600).contains(code)).unwrap_or(502);
            return Err(LlmError::http(code as u16, &self.redact(&describe(error, &text), KEY_IN_ERROR), wait));
        }
        if !body.is_object() {
            return Err(LlmError::InvalidResponse(format!("{} did not answer with a JSON object", self.origin())));
        }
        Ok(body)
    }

    /// `text` without the key, which some servers repeat in their replies. A key of fewer than `shortest` bytes stays.
    fn redact(&self, text: &str, shortest: usize) -> String {
        match &self.key {
            Some(key) if key.len() >= shortest => text.replace(key, "[key]"),
            _ => text.to_owned(),
        }
    }

    fn transport(&self, error: &reqwest::Error) -> LlmError {
        let cause = root_cause(error);
        if error.is_builder() {
            LlmError::Unavailable("the API key holds characters that HTTP cannot carry; copy it again".to_owned())
        } else if error.is_connect() {
            LlmError::unreachable(&format!("{} ({cause})", self.origin()))
        } else if error.is_timeout() {
            LlmError::Timeout(self.timeout)
        } else {
            LlmError::Gateway(cause)
        }
    }
}

fn is_local(url: &Url) -> bool {
    let is_loopback = |host: &str| host.parse().is_ok_and(|address: std::net::Ipv4Addr| address.is_loopback());
    url.host_str().is_some_and(|host| ["localhost", "[::1]"].contains(&host) || is_loopback(host))
}

/// A builder for an HTTP client, with a provider of cryptography unless the process has one.
#[allow(deprecated, reason = "ring has no post-quantum key exchange, but builds in a fraction of the time")]
pub(crate) fn client_builder() -> ClientBuilder {
    let _ = rustls::crypto::ring::default_provider().install_default();
    Client::builder()
}

/// The innermost error: the outer ones repeat the URL, which may hold a password.
fn root_cause(error: &reqwest::Error) -> String {
    let causes = std::iter::successors(error.source(), |&cause| cause.source());
    causes.last().map_or_else(|| "no cause given".to_owned(), ToString::to_string)
}

/// The server's message with its type and code, which say more than the status does.
fn describe(error: &Value, whole: &str) -> String {
    let message = error.as_str().or(error["message"].as_str()).unwrap_or(whole);
    // A service that passes requests on to other providers puts their words under `metadata`, beside its own message.
    let flagged = error["metadata"]["reasons"].is_array().then_some("(flagged)");
    let message =
        [Some(message), flagged, error["metadata"]["raw"].as_str()].into_iter().flatten().collect::<Vec<_>>().join(" ");
    let mut text = squeeze(&message, 400);
    // Only the name of Gemini's quota tells the day's from the minute's.
    let violations = error["details"].as_array().into_iter().flatten().filter_map(|one| one["violations"].as_array());
    let quotas = violations.flatten().filter_map(|violation| violation["quotaId"].as_str());
    for label in ["type", "code", "param"].iter().filter_map(|field| error[field].as_str()).chain(quotas) {
        if !text.contains(label) {
            text.push_str(&format!(" ({label:.60})"));
        }
    }
    text
}

fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let header = |name: &str| headers.get(name)?.to_str().ok();
    let seconds = |name: &str, unit: f64| Duration::try_from_secs_f64(header(name)?.parse::<f64>().ok()? * unit).ok();
    seconds("retry-after-ms", 0.001).or_else(|| seconds("retry-after", 1.0)).or_else(|| {
        let date = jiff::fmt::rfc2822::parse(header("retry-after")?).ok()?;
        date.timestamp().duration_since(jiff::Timestamp::now()).try_into().ok()
    })
}

/// Gemini gives the wait in the body, such as `"retryDelay": "7s"`.
fn retry_delay(error: &Value) -> Option<Duration> {
    let delay = error["details"].as_array()?.iter().find_map(|detail| detail["retryDelay"].as_str())?;
    Duration::try_from_secs_f64(delay.strip_suffix('s')?.parse().ok()?).ok()
}

/// Tools as both wire formats describe them.
pub(super) fn tools_json(tools: &[ToolDescriptor]) -> Value {
    let function = |tool: &ToolDescriptor| json!({"name": tool.name, "description": tool.description, "parameters": tool.parameters});
    tools.iter().map(|tool| json!({"type": "function", "function": function(tool)})).collect()
}

/// Drops the object's null members: servers differ on whether null means absent.
pub(super) fn without_nulls(mut object: Value) -> Value {
    if let Some(members) = object.as_object_mut() {
        members.retain(|_, value| !value.is_null());
    }
    object
}

/// The string at `value`, if there is one and it is not empty.
pub(super) fn text_at(value: &Value) -> Option<String> {
    value.as_str().filter(|text| !text.is_empty()).map(str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_starts_like_a_loopback_address_is_not_local() {
        let urls = ["http://127.0.0.2", "http://[::1]", "http://127.example.test"];
        assert_eq!(urls.map(|url| is_local(&Url::parse(url).unwrap())), [true, true, false]);
    }
}
