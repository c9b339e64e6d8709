//! What real model servers do.

use std::time::Duration;

use serde_json::json;

use crate::support::server::{Request, Response, Server};
use crate::*;

/// A loopback address at which nothing listens.
pub(crate) fn dead_address() -> String {
    // Another loopback host, so that no test's server can take the port meanwhile.
    format!("http://[::1]:{}", std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port())
}

/// Runs `sync` against the script, and checks that nothing was renamed or cached.
#[track_caller]
fn fails(
    flags: &str,
    code: i32,
    phrase: &str,
    script: impl Fn(&Request, usize) -> Response + Send + Sync + 'static,
) -> usize {
    let repo = Repo::staged().with("OLLAMA_TIMEOUT", if phrase == "no reply" { "300" } else { "" });
    repo.model.on_chat(script);
    repo.namer(&format!("sync{flags}")).exits(code).says(phrase);
    repo.assert_untouched();
    assert!(!repo.root.join(".image_namer/cache").exists());
    repo.model.chats().len()
}

#[test]
fn completion_settings_reach_both_wire_formats() {
    let repo = Repo::staged();
    repo.write(
        ".image-namer.toml",
        "[completion]\ntemperature = 0.5\nmax_tokens = 99\ncontext_size = 8192\nreasoning_effort = 'low'",
    );
    repo.namer("sync -n").exits(0).says("reasoning effort is ignored");
    repo.namer("sync -n --provider openai").exits(0);
    let [ollama, openai] = <[Request; 2]>::try_from(repo.model.chats()).unwrap().map(|request| request.body);
    assert_eq!(
        json!([ollama["options"], ollama["stream"], ollama["think"]]),
        json!([{"temperature": 0.5, "num_predict": 99, "num_ctx": 8192}, false, false])
    );
    assert_eq!(
        json!([openai["temperature"], openai["max_tokens"], openai["reasoning_effort"]]),
        json!([0.5, 99, "low"])
    );
    assert_eq!(openai["response_format"]["json_schema"]["schema"], ollama["format"]);
    assert_eq!(
        json!([ollama["format"]["required"], ollama["format"]["additionalProperties"]]),
        json!([["suitable", "stem"], false])
    );
}

#[test]
fn page_text_stays_at_home_on_request() {
    let repo = Repo::staged();
    repo.namer("sync -n").exits(0);
    repo.namer("sync -n --refresh --no-context --thorough").exits(0);
    let mentions: Vec<bool> = repo
        .model
        .chats()
        .iter()
        .map(|request| {
            request.body["messages"][1]["content"].to_string().contains("Guide")
                || request.body.to_string().contains("read_page")
        })
        .collect();
    assert_eq!(mentions, [true, false, false]);
}

#[test]
fn temporary_errors_are_retried() {
    let repo = Repo::staged();
    repo.model.on_chat(|request, earlier| match earlier {
        0 => Response::new(429, "Retry-After: 0\r\n", json!({"error": "slow down"})),
        1 => Response::ok(json!({"error": {"code": 503, "message": "upstream died"}})),
        2 => {
            Response { pieces: vec![b"HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n{".to_vec()], pause: Duration::ZERO }
        }
        _ => request.say(&format!(
            "<think>Perhaps {{a fox}}?</think>Here:\n```json\n{}\n```",
            json!({"suitable": false, "stem": STEM})
        )),
    });
    repo.namer("sync").exits(0).says(STEM).says("4 model calls");
    assert_eq!(fails("", 1, "429", |_, _| Response::new(429, "Retry-After: 3600\r\n", json!({"error": "later"}))), 1);
}

#[test]
fn what_is_no_name_is_asked_for_once_more() {
    assert_eq!(fails("", 1, "unusable reply", |request, _| request.say("I'm sorry, I cannot see an image.")), 2);
    assert_eq!(fails("", 1, "is a URL", |request, _| request.name("https://example.org/fox")), 2);
    assert_eq!(
        fails("", 1, "cut off", |_, _| Response::ok(
            json!({"message": {"content": "{\"suitable\":true,\"stem\":\"red\"}"}, "done": false})
        )),
        2
    );
    assert_eq!(
        fails(" --provider openai", 1, "refused", |request, _| request
            .message(json!({"content": null, "refusal": "No."}))),
        2
    );
    assert_eq!(fails("", 1, "larger than 4 MiB", |request, _| request.say(&"x".repeat(5 << 20))), 2);
}

#[test]
fn a_server_that_hangs_or_drips_times_out() {
    fails("", 1, "no reply", |request, _| Response { pause: Duration::from_secs(3600), ..request.usual() });
    fails("", 1, "no reply", |request, _| Response {
        pieces: request.usual().pieces[0].chunks(1).map(Vec::from).collect(),
        pause: Duration::from_millis(50),
    });
}

#[test]
fn what_no_retry_can_mend_stops_the_batch_with_the_fix() {
    for (provider, status, error, fix) in [
        ("ollama", 404, json!("model 'gemma3:27b' not found"), "ollama pull gemma3:27b"),
        ("ollama", 400, json!("does not support multimodal requests"), "no vision"),
        ("openai", 401, json!({"message": "Incorrect API key"}), "OPENAI_API_KEY"),
        ("openai", 429, json!({"message": "No.", "type": "insufficient_quota"}), "add credit"),
    ] {
        let repo = Repo::new();
        repo.model.on_chat(move |_, _| Response::new(status, "", json!({"error": error})));
        let output =
            repo.stage_many(30).namer(&format!("sync --provider {provider} --jobs 2")).exits(2).says("30 failed");
        assert!(repo.model.chats().len() <= 2 && output.text.matches(fix).count() == 1, "{}", output.text);
    }
}

#[test]
fn a_text_only_model_is_never_shown_an_image() {
    let repo = Repo::staged();
    repo.model.script(|_, _| Response::ok(json!({"capabilities": ["completion"], "models": [{"name": "llama3"}]})));
    repo.namer("sync").exits(2).says("no vision");
    repo.namer("sync --provider auto").exits(0).says("builtin");
    assert!(repo.model.chats().is_empty());
}

#[test]
fn rejected_parameters_are_dropped_once_for_the_batch() {
    let repo = Repo::new();
    repo.model.on_chat(|request, _| {
        let refusal = |status: u16, message: &str| Response::new(status, "", json!({"error": {"message": message}}));
        match &request.body {
            body if body["response_format"] != json!({"type": "json_object"}) => {
                refusal(500, "response_format: should be 'text' or 'json_object'")
            }
            body if body.get("max_tokens").is_some() => {
                refusal(400, "'max_tokens' is unsupported. Use 'max_completion_tokens'.")
            }
            body if body.get("temperature").is_some() => refusal(400, "'temperature' does not support 0.5"),
            _ => request.usual(),
        }
    });
    repo.stage_many(3).write(".image-namer.toml", "[completion]\ntemperature = 0.5\nmax_tokens = 99");
    repo.namer("sync --provider openai --jobs 1").exits(0).says("3 renamed").says("temperature, so it is ignored");
    let chats = repo.model.chats();
    assert_eq!(json!([chats.len(), chats[6].body["max_completion_tokens"]]), json!([7, 99]));
}

#[test]
fn the_key_reaches_no_log_no_file_and_no_other_host() {
    let (repo, other) = (Repo::staged().with("OPENAI_API_KEY", "sk-test-4711"), Server::start());
    let location = format!("Location: {}/v1/chat/completions\r\n", other.url);
    repo.model.on_chat(move |request, _| {
        Response::new(307, &location, json!({"error": request.headers.get("authorization")}))
    });
    let output = repo.namer("sync --provider openai -vv --log-format json").exits(2).says("\"level\":\"ERROR\"");
    repo.namer("sync -n");
    let keys: Vec<Option<String>> =
        repo.model.chats().iter().map(|request| request.headers.get("authorization").cloned()).collect();
    assert_eq!(keys, [Some("Bearer sk-test-4711".to_owned()), None]);
    assert!(!output.text.contains("4711\"") && !output.text.contains("sk-test") && other.requests().is_empty());
    repo.run("git", &["grep", "--no-index", "sk-test"]).exits(1);
}

#[test]
fn max_calls_caps_a_run_and_the_next_goes_on() {
    let repo = Repo::new();
    repo.stage_many(5).namer("sync --max-calls 2").exits(1).says("2 renamed").says("--max-calls");
    repo.namer("sync").exits(0).says("3 renamed");
    assert_eq!(repo.model.chats().len(), 5);
}

#[test]
fn a_thousand_images_with_a_fifth_of_the_replies_failing() {
    let repo = Repo::new();
    repo.model.on_chat(|request, earlier| match fastrand::Rng::with_seed(earlier as u64).u8(..15) {
        0 => Response::new(503, "Retry-After: 0\r\n", json!({"error": "server busy"})),
        1 => Response::new(400, "", json!({"error": "bad luck"})),
        2 => request.say("Hmm."),
        _ => request.usual(),
    });
    let totals = repo.stage_many(1000).namer("sync --jobs 8 --json").exits(1).json()["totals"].take();
    assert_eq!(totals["renamed"].as_u64().unwrap() + totals["failed"].as_u64().unwrap(), 1000);
    repo.model.on_chat(|request, _| request.usual());
    let rest = repo.namer("sync --jobs 8 --json").exits(0).json()["totals"].take();
    assert_eq!([&rest["renamed"], &rest["model_calls"]], [&totals["failed"]; 2]);
    assert!(
        repo.read("all.md")
            .lines()
            .all(|line| !line.contains("IMG_") && repo.root.join(&line[4..line.len() - 1]).is_file())
    );
}
