//! Servers that answer as the real ones are documented to.

use serde_json::{Value, json};

use crate::support::server::Response;
use crate::*;

fn error(status: u16, error: Value) -> Response {
    Response::new(status, "", json!({"error": error}))
}

#[test]
fn an_answer_in_the_field_for_reasoning_counts_but_a_draft_there_does_not() {
    let answer = json!({"suitable": false, "stem": STEM}).to_string();
    for (provider, field, text, code) in [
        ("ollama", "thinking", answer.clone(), 0),
        ("openai", "reasoning_content", answer.clone(), 0),
        ("ollama", "thinking", format!("Perhaps {answer}? No."), 1),
    ] {
        let repo = Repo::staged();
        repo.model.on_chat(move |request, _| request.message(json!({"role": "assistant", "content": "", field: text})));
        repo.namer(&format!("sync --provider {provider}")).exits(code);
    }
}

#[test]
fn answers_of_the_former_default_still_hit_and_its_end_is_warned_of() {
    let repo = Repo::staged().with("LLM_PROVIDER", "openai");
    repo.namer("sync -n --model gpt-4o").exits(0);
    repo.stage("IMG_2.png", png(2)).namer("sync").exits(0).says("1 from the cache");
    assert_eq!(
        repo.model.chats().iter().map(|request| request.body["model"].clone()).collect::<Vec<_>>(),
        ["gpt-4o", "gpt-6-luna"]
    );
    let list = json!({"data": [{"id": "gpt-4o", "shutdown_date": "2027-01-14"}]});
    repo.model.script(move |request, _| if request.is_chat() { request.usual() } else { Response::ok(list.clone()) });
    repo.namer("doctor --model gpt-4o").exits(0).says("2027-01-14");
}

#[test]
fn tools_are_offered_without_reasoning_where_the_model_needs_that() {
    let repo = Repo::staged();
    repo.model.on_chat(|request, _| {
        match request.body["tools"].is_array() && request.body["reasoning_effort"] != "none" {
            true => error(400, json!({"message": "Function tools with reasoning_effort are not supported here."})),
            false => request.usual(),
        }
    });
    repo.namer("sync -n --provider openai --thorough").exits(0);
    let sent: Vec<(bool, Value)> = repo
        .model
        .chats()
        .iter()
        .map(|request| (request.body["tools"].is_array(), request.body["reasoning_effort"].clone()))
        .collect();
    assert_eq!(sent, [(true, Value::Null), (true, json!("none")), (false, Value::Null)]);
    repo.write(".image-namer.toml", "[completion]\nreasoning_effort = \"none\"\n").namer("sync").exits(0);
    assert_eq!(repo.model.chats()[3].body["think"], false);
}

#[test]
fn auto_tries_models_by_family_and_then_the_builtin_namer() {
    for (loads, model) in [("deepseek-ocr:3b", "deepseek-ocr:3b"), ("", "builtin")] {
        let repo = Repo::staged().with("LLM_PROVIDER", "auto");
        let tags =
            json!({"models": [{"name": "deepseek-ocr:3b"}, {"name": "llama3.2-vision:11b"}, {"name": "gemma4:e4b"}]});
        repo.model.script(move |request, _| match request.path.as_str() {
            "/api/tags" => Response::ok(tags.clone()),
            "/api/chat" if request.body["model"] != loads => {
                error(500, json!("error loading model: unknown model architecture"))
            }
            _ => request.usual(),
        });
        let manifest =
            repo.stage(GUIDE, PAGE.replace("![]", "![Overdue invoice list]")).namer("sync --json").exits(0).json();
        let asked: Vec<Value> = repo.model.chats().iter().map(|request| request.body["model"].clone()).collect();
        assert_eq!(asked, ["gemma4:e4b", "llama3.2-vision:11b", "deepseek-ocr:3b"]);
        assert_eq!(
            (&manifest["model"], &manifest["totals"]["renamed"], &manifest["totals"]["model_calls"]),
            (&json!(model), &json!(1), &json!(3))
        );
        repo.namer("doctor").exits(0).says(model);
        repo.namer("doctor --provider ollama --model gemma4:e4b").exits(1).says("cannot load");
    }
}

#[test]
fn ollamas_key_is_sent() {
    let repo = Repo::staged().with("OLLAMA_API_KEY", "hosted-key");
    repo.namer("sync").exits(0).says("1 renamed");
    assert!(repo.model.requests().iter().all(|request| request.headers["authorization"] == "Bearer hosted-key"));
}

#[test]
fn what_is_about_one_input_fails_that_image_alone() {
    for (status, body, phrase) in [
        (403, json!({"message": "Refused", "metadata": {"reasons": ["violence"]}}), "flagged"),
        (
            400,
            json!({"message": "Provider returned error", "metadata": {"raw": "picture too wide"}}),
            "picture too wide",
        ),
        (400, json!({"message": "The prompt is too long: text tokens plus multimodal tokens"}), "too long"),
    ] {
        let repo = Repo::new();
        repo.model
            .on_chat(move |request, earlier| if earlier == 0 { error(status, body.clone()) } else { request.usual() });
        repo.stage_many(3).namer("sync --provider openai --jobs 1").exits(1).says("2 renamed").says(phrase);
    }
}

#[test]
fn geminis_wait_and_bad_key_are_read_from_the_body() {
    let repo = Repo::new().with("LLM_PROVIDER", "openai");
    let wrapped = |status: u16, error: Value| Response::new(status, "", json!([{"error": error}]));
    repo.model.on_chat(move |request, earlier| match earlier {
        0 => wrapped(429, json!({"message": "Slow down", "details": [{"retryDelay": "0.7s"}]})),
        1 => request.usual(),
        _ => wrapped(400, json!({"message": "API key not valid. Please pass a valid API key."})),
    });
    repo.stage_many(20).namer("sync --jobs 1 -v").exits(2).says("again in 700.0ms").says("OPENAI_API_KEY");
    assert_eq!(repo.model.chats().len(), 3);
}

#[test]
fn doctor_finds_a_model_that_cannot_answer_unless_it_is_offline() {
    let repo = Repo::new();
    repo.model.on_chat(|request, _| request.say("I cannot see any image."));
    repo.namer("doctor --offline").exits(0).says("not contacted");
    repo.namer("doctor").exits(1).says("unusable reply");
    assert_eq!(repo.model.chats().iter().map(|request| request.images().len()).collect::<Vec<_>>(), [1]);
}
