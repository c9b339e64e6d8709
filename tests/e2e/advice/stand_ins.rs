//! The server, the programs and the pictures that the rows of a [table](super::table) find around their repository. Files in the
//! home folder say how the server behaves, so that a line of shell can break it or mend it:
//!
//! | File | Meaning |
//! |---|---|
//! | `models` | What is installed. |
//! | `key` | The key that it asks for. |
//! | `trouble` | `STATUS WORDS`: its answer to each chat. The status `cut` breaks off unless 4096 tokens are allowed. |
//! | `busy` | It does not list its models. |
//!
//! The model `text` has no vision, `tiny` is a witness, `retiring` has a shutdown date, and `other` always works.

use std::fs;
use std::path::Path;

use serde_json::json;

use super::*;
use crate::support::noise;
use crate::support::server::{Request, Response};

/// What the models call every picture, which `doctor` takes for sight.
const SEEN: &str = "red-circle";
const OLLAMA: &str =
    r#"case $1 in pull) echo "$2" >>~/models ;; list) cat ~/models ;; serve) echo serving ;; *) exit 1 ;; esac"#;
/// It needs nothing on the `PATH`.
const TESSERACT: &str = r#"#!/bin/sh
[ "$1" = --version ] && echo tesseract 5 && exit
[ -e "${TESSDATA_PREFIX:-$HOME/tessdata}/eng.traineddata" ] || { echo 'Error opening data file' >&2; exit 1; }
echo level
printf '5\t1\t1\t1\t1\t%s\t%s\t5\t20\t12\t96\t%s\n' 1 2 Quarterly 2 25 Revenue 3 48 Report
"#;

/// `$SERVER` is the server's address. `~/bare` is a `PATH` with only Git and image-namer, and `~/tesseract` can be
/// installed there. `~/large.png` is large enough for Tesseract.
pub(super) fn surround(repo: &Repo) -> Repo {
    let home = repo.at("");
    home.write("models", "gemma3:27b\nother\ntext\ntiny\n").write("tessdata/eng.traineddata", "");
    home.write("tesseract", TESSERACT).write("large.png", noise(1, 80));
    home.shell("chmod +x tesseract && mkdir bare && ln -s \"$(command -v git)\" \"$(command -v image-namer)\" bare")
        .exits(0);
    repo.model.script(move |request, _| answer(request, &home.root));
    repo.with_program("ollama", OLLAMA)
        .with_program("llm", &format!("echo {SEEN}"))
        .with("LLM_PROVIDER", "builtin")
        .with("SERVER", &repo.model.url)
        .with("PROJECT", env!("CARGO_MANIFEST_DIR"))
}

fn answer(request: &Request, home: &Path) -> Response {
    let read = |name: &str| fs::read_to_string(home.join(name)).unwrap_or_default().trim().to_owned();
    let refusal = |status: u16, words: &str| Response::new(status, "Retry-After: 0\r\n", json!({"error": words}));
    let (models, key, model) = (read("models"), read("key"), request.body["model"].as_str().unwrap_or_default());
    if !key.is_empty() && request.headers.get("authorization") != Some(&format!("Bearer {key}")) {
        return refusal(401, "unauthorized");
    }
    let listed = |describe: fn(&str) -> serde_json::Value| models.lines().map(describe).collect::<Vec<_>>();
    match request.path.as_str() {
        "/api/tags" => Response::ok(json!({"models": listed(|name| json!({"name": name}))})),
        "/v1/models" if home.join("busy").exists() => refusal(429, "busy"),
        "/v1/models" => Response::ok(json!({
            "data": listed(|name| json!({"id": name, "shutdown_date": (name == "retiring").then_some("2099-01-01")})),
        })),
        "/api/show" | "/api/chat" | "/v1/chat/completions" if !models.lines().any(|name| name == model) => {
            refusal(404, &format!("model '{model}' not found"))
        }
        "/api/show" => Response::ok(json!({
            "capabilities": if model == "text" { vec!["completion"] } else { vec!["completion", "vision"] },
            "model_info": {"general.parameter_count": if model == "tiny" { 400_000_000_u64 } else { 27_000_000_000 }},
        })),
        "/api/chat" | "/v1/chat/completions" => match read("trouble").split_once(' ').filter(|_| model != "other") {
            Some(("cut", _)) if !request.body.to_string().contains(":4096") => Response::ok(json!({
                "message": {"content": "{"},
                "done_reason": "length",
                "choices": [{"message": {"content": "{"}, "finish_reason": "length"}],
            })),
            Some(("200", words)) => request.say(words),
            Some((status, words)) if status != "cut" => refusal(status.parse().unwrap(), words),
            _ if model == "tiny" => request.say("A red circle."),
            _ => request.name(SEEN),
        },
        _ => refusal(404, "page not found"),
    }
}
