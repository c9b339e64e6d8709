//! Under `auto`, an image always ends with the best name at hand.

use std::time::Duration;

use serde_json::json;

use crate::support::server::{Request, Response};
use crate::*;

const BUILTIN_NAME: &str = "docs/img/overdue-invoices.png";
const ADVICE: &str = "--upgrade`, can improve";

fn under_auto(settings: &str) -> Repo {
    let repo = Repo::staged().with("LLM_PROVIDER", "auto");
    repo.stage(GUIDE, PAGE.replace("Guide", "Overdue invoices"))
        .stage(".image-namer.toml", format!("ocr = false\n{settings}"));
    repo
}

fn is_about_the_page(request: &Request) -> bool {
    request.body.to_string().contains("Overdue")
}

#[test]
fn whatever_goes_wrong_the_builtin_namer_stands_in_and_says_so_once() {
    let troubles: [fn(&Request) -> Response; 4] = [
        |request| request.say(""),
        |_| Response::new(400, "", json!({"error": "this picture is too wide"})),
        |_| Response::new(500, "", json!({"error": "llama-server process has terminated: out of memory"})),
        |request| Response { pause: Duration::from_secs(3600), ..request.usual() },
    ];
    for trouble in troubles {
        let repo = under_auto("").with("OLLAMA_TIMEOUT", "300");
        repo.model.on_chat(move |request, _| trouble(request));
        assert_ne!(repo.namer("sync --provider ollama").code, 0);
        let output = repo.namer("sync").exits(0);
        assert_eq!((repo.path_of(&png(1)).as_str(), output.text.matches("warning").count()), (BUILTIN_NAME, 1));
        output.says(ADVICE);
        repo.always_names(STEM);
        repo.with("OLLAMA_TIMEOUT", "").namer("sync --all --upgrade").exits(0).says(STEM);
    }
}

#[test]
fn the_models_other_names_stay_and_the_manifest_counts_all_calls() {
    let repo = under_auto("");
    repo.model.on_chat(|request, _| if is_about_the_page(request) { request.say("Hmm.") } else { request.name(STEM) });
    let manifest = repo.stage("IMG_2.png", png(2)).namer("sync --json").exits(0).says("for 1 image").json();
    let (images, totals) = (&manifest["images"], &manifest["totals"]);
    assert_eq!(
        json!([
            manifest["model"],
            images[0]["source"],
            images[1]["source"],
            totals["model_calls"],
            totals["input_tokens"]
        ]),
        json!(["gemma3:27b", "model", "builtin", 3, 900])
    );
}

#[test]
fn one_who_has_a_model_is_not_advised_to_use_one() {
    let repo = under_auto("");
    repo.model.on_chat(|request, _| request.say("Hmm."));
    let manifest = repo.stage("IMG_2.png", png(2)).namer("sync --json").exits(0).json();
    assert!(manifest["images"][0]["reason"].as_str().unwrap().starts_with("the model did not answer"), "{manifest}");
}

#[test]
fn the_hook_leaves_no_image_unnamed_when_its_time_is_up() {
    for has_witness in [false, true] {
        let repo = under_auto("[hook]\ntimeout = 2\non_failure = 'block'");
        let hang = |request: &Request| Response { pause: Duration::from_secs(3600), ..request.usual() };
        if has_witness {
            repo.has_witness(hang).git(&["checkout", ".image-namer.toml"]);
        } else {
            repo.model.on_chat(move |request, _| hang(request));
        }
        repo.namer("install");
        repo.try_commit(&[]).exits(0).says("time budget").says(ADVICE);
        assert_eq!(repo.blob(&format!("HEAD:{BUILTIN_NAME}")), png(1));
    }
}

#[cfg(unix)]
#[test]
fn a_slow_tesseract_gives_way_to_the_page_when_the_hooks_time_is_up() {
    let repo = under_auto("").with("OLLAMA_HOST", &models::dead_address());
    let repo = repo.with_program("tesseract", "[ \"$1\" = --version ] && echo tesseract || exec sleep 60");
    repo.stage(".image-namer.toml", "[hook]\ntimeout = 1").stage(OLD, support::noise(1, 100)).namer("install");
    repo.try_commit(&[]).exits(0).says("not every picture's text was read");
    assert_eq!(repo.path_of(&support::noise(1, 100)), BUILTIN_NAME);
}

#[test]
fn a_limit_on_calls_leaves_the_rest_to_the_next_run_but_not_to_the_next_commit() {
    let repo = under_auto("max_calls = 0");
    repo.namer("sync").exits(1).says("--max-calls");
    repo.namer("hook").exits(0).says(ADVICE);
    assert_eq!(repo.path_of(&png(1)), BUILTIN_NAME);
}
