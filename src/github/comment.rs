//! The one comment on the pull request.

use std::time::Duration;

use reqwest::{RequestBuilder, Response, StatusCode};
use serde_json::{Value, json};

use crate::agent::client_builder;
use crate::base::{Error, Result};
use crate::config::variable;

pub(super) const MOST_BYTES: usize = 65_000;
const MOST_PAGES: usize = 100;
/// Between the attempts.
const WAITS: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(3)];

/// Updates the comment that starts with `marker`, or posts it if there is news. No job fails for want of it.
pub(super) fn publish(number: u64, marker: &str, text: &str, has_news: bool) {
    if let Err(error) = try_to_publish(number, marker, text, has_news) {
        tracing::warn!("no comment was posted: {}", error.one_line());
    }
}

fn try_to_publish(number: u64, marker: &str, text: &str, has_news: bool) -> Result<()> {
    let (Some(api), Some(repository), Some(token)) =
        (variable("GITHUB_API_URL"), variable("GITHUB_REPOSITORY"), variable("GITHUB_TOKEN"))
    else {
        return Err(Error::new("there is no token").hint("set the input `token`"));
    };
    let body = json!({"body": format!("{marker}\n{text}")});
    let issues = format!("{api}/repos/{repository}/issues");
    let attempt = async || {
        let builder = client_builder()
            .user_agent("image-namer")
            .timeout(Duration::from_secs(30))
            .redirect(reqwest::redirect::Policy::none());
        let client = builder.build()?;
        let send = async |request: RequestBuilder| {
            request.bearer_auth(&token).header("accept", "application/vnd.github+json").send().await?.error_for_status()
        };
        let mut page = Some(format!("{issues}/{number}/comments?per_page=100"));
        for _ in 0..MOST_PAGES {
            // The token follows no link to another host.
            let Some(url) = page.filter(|url| url.starts_with(&format!("{api}/"))) else { break };
            let response = send(client.get(url)).await?;
            page = next_page(&response);
            let comments: Vec<Value> = response.json().await?;
            // Anybody can write the marker, and a token with write access could edit their comment.
            let is_ours = |comment: &&Value| {
                let is_trusted = comment["user"]["type"] != "User"
                    || ["OWNER", "MEMBER", "COLLABORATOR"].iter().any(|role| comment["author_association"] == *role);
                is_trusted && comment["body"].as_str().is_some_and(|body| body.starts_with(marker))
            };
            if let Some(id) = comments.iter().find(is_ours).and_then(|comment| comment["id"].as_u64()) {
                return send(client.patch(format!("{issues}/comments/{id}")).json(&body)).await.map(drop);
            }
        }
        if has_news {
            send(client.post(format!("{issues}/{number}/comments")).json(&body)).await?;
        }
        Ok(())
    };
    // Each attempt looks for the comment again, since one may have been posted although the answer was an error.
    let work = async {
        for wait in WAITS {
            match attempt().await {
                Err(error) if may_pass(&error) => tokio::time::sleep(wait).await,
                outcome => return outcome,
            }
        }
        attempt().await
    };
    crate::pipeline::runtime()?.block_on(work).map_err(|error: reqwest::Error| {
        let hint = if may_pass(&error) {
            "GitHub is not answering as it should, so run the job again later"
        } else if error.status() == Some(StatusCode::UNAUTHORIZED) {
            "check the input `token`"
        } else {
            "the job needs `pull-requests: write`, which forks do not get"
        };
        Error::new(error.without_url().to_string()).hint(hint)
    })
}

fn may_pass(error: &reqwest::Error) -> bool {
    error.status().is_none_or(|status| status.is_server_error() || status == StatusCode::TOO_MANY_REQUESTS)
}

fn next_page(response: &Response) -> Option<String> {
    let links = response.headers().get("link")?.to_str().ok()?;
    let next = links.split(',').find(|link| link.contains("rel=\"next\""))?;
    Some(next.split_once('<')?.1.split_once('>')?.0.to_owned())
}
