//! A small model as a witness. The stand-in proves who is asked what, and what becomes of the answers.

use std::time::Duration;

use serde_json::{Value, json};

use crate::support::server::{Request, Response};
use crate::*;

const SMALL: u64 = 409_252_800;
const SEEN: &str = "Pretzels on a cooling rack.";
const DESCRIBED: &str = "# Billing\n\n![Overdue invoice list](img/IMG_0001.png)\n";

impl Repo {
    /// An Ollama with one small model, which gives `answer` to every plain question.
    pub(crate) fn has_witness(&self, answer: impl Fn(&Request) -> Response + Send + Sync + 'static) -> &Self {
        self.model.script(move |request, _| match request.path.as_str() {
            "/api/tags" => Response::ok(json!({"models": [{"name": "tiny:latest"}]})),
            "/api/show" if request.body["model"] != "large" => Response::ok(json!({
                "capabilities": ["completion", "vision"],
                "details": {"family": "clip", "parameter_size": "98.23M"},
                "model_info": {"general.parameter_count": SMALL},
            })),
            "/api/chat" if request.body["format"].is_null() => answer(request),
            _ => request.usual(),
        });
        self.write(".image-namer.toml", "ocr = false")
    }

    fn witness_says(&self, answer: &'static str) -> &Self {
        self.has_witness(move |request| request.say(answer))
    }

    fn name_now(&self) -> String {
        self.path_of(&png(1)).rsplit('/').next().unwrap().to_owned()
    }
}

fn under_auto() -> Repo {
    Repo::staged().with("LLM_PROVIDER", "auto")
}

#[test]
fn it_is_asked_plainly_and_names_a_photo_that_the_page_cannot() {
    let repo = under_auto();
    let manifest = repo.witness_says(SEEN).namer("sync --json").exits(0).json();
    assert!(repo.assert_renamed_in("").contains("pretzels"), "{}", repo.name_now());
    let chats = repo.model.chats();
    assert_eq!(
        json!([manifest["model"], manifest["images"][0]["source"], manifest["totals"]["model_calls"]]),
        json!(["tiny:latest", "model", chats.len()])
    );
    for Request { body, .. } in &chats {
        assert_eq!(
            json!([body["messages"].as_array().unwrap().len(), body["options"]["temperature"]]),
            json!([1, 0.0])
        );
        assert_eq!(body["messages"][0]["images"], chats[0].body["messages"][0]["images"]);
        assert!(!body.to_string().contains("Guide"));
    }
}

#[test]
fn it_is_not_asked_about_a_described_image_or_a_persons_name() {
    let repo = under_auto();
    repo.witness_says(SEEN).stage(GUIDE, DESCRIBED).stage("docs/img/my-kitchen.png", png(2));
    repo.namer("sync").exits(0).says("1 renamed");
    assert_eq!(repo.name_now(), "billing--overdue-invoice-list.png");
    assert!(repo.model.chats().is_empty());
}

#[test]
fn a_made_up_person_names_nothing() {
    let repo = under_auto();
    repo.witness_says("John Smith.").namer("sync").exits(0).says("add alt text");
    repo.assert_untouched();
}

#[test]
fn the_size_chooses_the_role_unless_a_setting_does() {
    for (shown, flags, is_witness) in [
        (json!({"details": {"parameter_size": "2.1B"}}), "", true),
        (json!({"details": {"parameter_size": "4.3B"}}), "", false),
        (json!({"details": {"parameter_size": "576M", "family": "clip"}}), "", false),
        (json!({"model_info": {"general.parameter_count": SMALL}}), " --model-role writer", false),
        (json!({}), "", false),
        (json!({}), " --model-role witness", true),
    ] {
        let (repo, case) = (Repo::staged(), format!("{shown}{flags}"));
        repo.model
            .script(move |request, _| if request.is_chat() { request.usual() } else { Response::ok(shown.clone()) });
        repo.namer(&format!("sync{flags}")).exits(0);
        assert_eq!(repo.model.chats()[0].body["format"].is_null(), is_witness, "{case}");
    }
}

#[test]
fn auto_prefers_any_large_model() {
    let repo = under_auto();
    repo.model.script(|request, _| match request.path.as_str() {
        "/api/tags" => Response::ok(json!({"models": [{"name": "qwen3-vl:2b"}, {"name": "llava:7b"}]})),
        "/api/show" => {
            let size = request.body["model"].as_str().unwrap().rsplit(':').next().unwrap().to_uppercase();
            Response::ok(json!({"capabilities": ["vision"], "details": {"parameter_size": size}}))
        }
        _ => request.usual(),
    });
    assert_eq!(repo.namer("sync --json").exits(0).json()["model"], "llava:7b");
}

#[test]
fn a_preview_serves_everybody_until_the_page_changes() {
    let repo = under_auto();
    let preview = repo.witness_says(SEEN).namer("sync -n --json").exits(0).json()["images"][0]["new_path"].take();
    let calls = repo.model.chats().len();
    let dead = repo.with("OLLAMA_HOST", &models::dead_address());
    for flags in
        ["", " --offline", " --provider ollama --model tiny:latest", " --provider ollama --model tiny:latest --offline"]
    {
        for teammate in [&repo, &dead] {
            assert_eq!(
                teammate.namer(&format!("sync -n --json{flags}")).exits(0).json()["images"][0]["new_path"],
                preview
            );
        }
    }
    repo.stage(GUIDE, DESCRIBED).namer("sync").exits(0);
    assert_eq!((repo.name_now().as_str(), repo.model.chats().len()), ("billing--overdue-invoice-list.png", calls));
}

#[test]
fn upgrades_go_from_the_builtin_namer_to_a_witness_to_a_writer_and_never_back() {
    let repo = under_auto();
    repo.witness_says(SEEN).stage(GUIDE, PAGE.replace("Guide", "Sunday baking")).namer("sync --dry-run").exits(0);
    repo.namer("sync --provider builtin").exits(0);
    assert_eq!(repo.commit_staged().name_now(), "sunday-baking.png");
    let upgrade = |flags: &str| {
        let before = repo.model.chats().len();
        repo.namer(&format!("sync --all --upgrade -n{flags}")).exits(0);
        let previewed = repo.model.chats().len();
        repo.namer(&format!("sync --all --upgrade{flags}")).exits(0);
        assert_eq!(repo.model.chats().len(), previewed);
        (repo.name_now(), previewed > before)
    };
    let (witnessed, was_asked) = upgrade("");
    assert!(was_asked && witnessed.contains("pretzels"), "{witnessed}");
    assert_eq!(upgrade(""), (witnessed.clone(), false));
    let (written, was_asked) = upgrade(" --provider ollama --model large");
    assert!(was_asked && written != witnessed);
    assert_eq!(upgrade(""), (written, false));
    assert!(repo.read(GUIDE).contains(&repo.name_now()));
}

#[test]
fn an_upgrade_that_finds_the_same_name_moves_nothing() {
    let repo = under_auto();
    let page = "# Billing\n\nOpen the **overdue invoices** tab:\n\n![](img/IMG_0001.png)\n";
    repo.witness_says("The overdue invoices tab.").stage(GUIDE, page).namer("sync --provider builtin").exits(0);
    let name = repo.commit_staged().name_now();
    repo.namer("sync --all --upgrade").exits(0).says("0 renamed");
    assert!(repo.name_now() == name && !repo.model.chats().is_empty());
}

#[test]
fn an_answer_is_saved_as_it_arrives() {
    let repo = under_auto();
    let first_picture = std::sync::OnceLock::new();
    repo.has_witness(move |request| {
        let is_slow = *first_picture.get_or_init(|| request.images()) != request.images();
        Response { pause: Duration::from_secs(if is_slow { 3600 } else { 0 }), ..request.say(SEEN) }
    });
    repo.stage("docs/img/IMG_2.png", png(2));
    let mut run = repo.command("image-namer", &["sync", "-q"]).spawn().unwrap();
    let is_saved = || {
        let files = std::fs::read_dir(repo.root.join(".image_namer/cache/names")).into_iter().flatten().flatten();
        files
            .into_iter()
            .any(|file| file.file_name().to_string_lossy().ends_with("__ollama__tiny_latest+witness__v1.json"))
    };
    let was_saved = (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(20));
        is_saved()
    });
    run.kill().unwrap();
    run.wait().unwrap();
    assert!(was_saved);
    repo.namer("cache prune --provider ollama --model tiny:latest").exits(0);
    assert!(!is_saved());
}

#[test]
fn a_model_that_reasons_first_is_not_cut_short_and_half_a_word_is_dropped() {
    let repo = under_auto();
    repo.has_witness(|request| {
        let message: Value = match request.body["options"]["num_predict"] {
            Value::Null => json!({"content": "Pretzels on a cooling rack, car"}),
            _ => json!({"content": "", "thinking": "Let me"}),
        };
        Response::ok(json!({"message": message, "done": true, "done_reason": "length"}))
    });
    repo.namer("sync").exits(0);
    assert!(repo.name_now().contains("pretzels") && !repo.name_now().contains("car"), "{}", repo.name_now());
}

#[test]
fn a_refusal_fails_a_named_provider_and_is_never_a_name() {
    let repo = Repo::staged();
    repo.witness_says("I'm sorry, but I cannot see any picture.").namer("sync").exits(1).says("unusable reply");
    repo.assert_untouched();
}

#[test]
fn doctor_says_what_it_waits_for_which_role_and_whether_the_model_sees() {
    let repo = under_auto();
    let provider =
        |repo: &Repo| repo.namer("doctor --json").exits(0).says("showing tiny:latest a picture").json()[3].take();
    let seeing = provider(repo.witness_says("A red circle."));
    let message = seeing["message"].as_str().unwrap();
    assert!(
        seeing["status"] == "ok" && message.contains("as a witness (0.4 billion") && message.contains(" s;"),
        "{seeing}"
    );
    assert_eq!(provider(repo.witness_says("Image files."))["status"], "note");
}

#[test]
fn what_the_author_wrote_wins_wherever_it_stands() {
    for page in
        ["The password reset form looks like this:\n\n![](img/IMG_0001.png)", "![Password form](img/IMG_0001.png)"]
    {
        let repo = under_auto();
        repo.witness_says(SEEN).stage(GUIDE, page).namer("sync").exits(0);
        assert!(repo.name_now().starts_with("password-"), "{}", repo.name_now());
    }
    let repo = under_auto();
    repo.witness_says(SEEN).stage(GUIDE, DESCRIBED).stage("a/IMG_9.png", png(1)).namer("sync").exits(0);
    assert!(repo.paths_of(&png(1)).iter().all(|path| path.ends_with("/billing--overdue-invoice-list.png")));

    let repo = Repo::new();
    repo.stage("a.md", "![](<Billing Invoice Export.png>)");
    repo.witness_says(SEEN)
        .stage("Billing Invoice Export.png", png(1))
        .namer("sync --provider builtin --policy rubric");
    repo.commit_staged().namer("sync --all --upgrade").exits(0);
    assert!(repo.name_now().starts_with("billing-invoice-export"), "{}", repo.name_now());
}

#[test]
fn a_limit_on_calls_gives_no_name_from_half_the_answers() {
    let repo = under_auto();
    repo.witness_says(SEEN).namer("sync --max-calls 2").exits(1).says("needs 5 calls for one picture");
    repo.assert_untouched();
    repo.stage_many(5).namer("sync --max-calls 15 --jobs 4").exits(1).says("3 renamed");
}

#[test]
fn copies_cost_one_look_and_follow_the_one_that_is_described() {
    let repo = under_auto();
    repo.witness_says("John Smith.").stage("docs/img/IMG_2.png", png(1)).namer("sync").exits(0).says("5 model calls");
    repo.witness_says(SEEN).stage(GUIDE, DESCRIBED).git(&["mv", "docs/img/IMG_2.png", "docs/IMG_2.png"]);
    repo.stage("docs/a.md", "![](IMG_2.png)").namer("sync --provider builtin").exits(0).says("2 renamed");
    repo.commit_staged().namer("sync --all --upgrade").exits(0).says("0 renamed");
}

#[test]
fn what_it_says_as_a_witness_replaces_what_it_has_previewed_as_a_writer() {
    let repo = under_auto();
    repo.witness_says(SEEN).namer("sync -n --model-role writer").exits(0);
    repo.namer("sync -n --refresh").exits(0);
    repo.namer("sync").exits(0).says("0 model calls");
    assert!(repo.name_now().contains("pretzels"));
}

#[test]
fn an_upgrade_adds_no_word_that_the_witness_has_not_said() {
    let repo = under_auto();
    repo.witness_says("Baking.").stage(GUIDE, PAGE.replace("Guide", "Sunday baking")).namer("sync --provider builtin");
    repo.commit(GUIDE, repo.read(GUIDE).replace("Sunday baking", "Sunday baking\n\n## Oven timer"));
    repo.namer("sync --all --upgrade").exits(0).says("0 renamed").says("5 model calls");
}

#[test]
fn an_upgrade_takes_no_word_away_for_nothing_and_is_not_asked_twice() {
    let repo = under_auto();
    repo.witness_says("John Smith.").stage(GUIDE, DESCRIBED).namer("sync --provider builtin");
    repo.commit(GUIDE, repo.read(GUIDE).replace("Overdue invoice list", ""));
    repo.namer("sync --all --upgrade -n").exits(0).says("5 model calls");
    repo.namer("sync --all --upgrade").exits(0).says("0 model calls");
    assert_eq!(repo.name_now(), "billing--overdue-invoice-list.png");
    repo.witness_says(SEEN).namer("sync --all --upgrade --refresh").exits(0).says("pretzels");
}

#[test]
fn an_upgrade_leaves_a_name_alone_when_a_copy_on_another_page_is_asked_about() {
    let repo = under_auto();
    repo.witness_says(SEEN).stage(GUIDE, PAGE.replace("Guide", "Sunday baking")).namer("sync --provider builtin");
    repo.stage("b/IMG_2.png", png(1)).commit("b/b.md", "# Kitchen notes\n\n![](IMG_2.png)\n");
    for (flag, calls) in [(" -n", "5 model calls"), ("", "0 model calls"), ("", "0 model calls")] {
        let output = repo.namer(&format!("sync --all --upgrade{flag}")).exits(0).says(calls);
        assert!(!output.text.contains("docs/img/kitchen"), "{}", output.text);
    }
    let paths = repo.paths_of(&png(1));
    assert!(paths[0].starts_with("b/kitchen-notes--pretzels") && paths[1].ends_with("/sunday-baking.png"), "{paths:?}");
}

#[test]
fn where_it_has_nothing_to_say_each_copy_still_has_its_own_page() {
    let repo = under_auto();
    repo.stage(GUIDE, "Here it is:\n\n![](img/IMG_0001.png)\n").stage("z/IMG_2.png", png(1));
    repo.witness_says("John Smith.").stage("z/z.md", "# Sunday baking\n\n![](IMG_2.png)\n");
    repo.namer("sync").exits(0).says("2 renamed").says("5 model calls");
}

#[test]
fn limited_runs_get_past_the_pictures_that_it_cannot_name() {
    let repo = under_auto();
    repo.witness_says("John Smith.").stage("IMG_2.png", png(2)).namer("sync --max-calls 5").exits(1);
    repo.namer("sync --max-calls 5").exits(0);
    assert_eq!(repo.git(&["ls-files", "--others", "--exclude-standard", ".image_namer"]), "");
    repo.stage(GUIDE, PAGE.replace("Guide", "Sunday baking")).namer("sync").exits(0).says("0 model calls");
    assert_eq!(repo.name_now(), "sunday-baking.png");
}

#[test]
fn a_described_image_is_named_though_the_calls_have_run_out() {
    let repo = under_auto();
    repo.witness_says(SEEN).stage(GUIDE, DESCRIBED);
    for number in 2..40 {
        repo.stage(&format!("a/IMG_{number}.png"), png(number));
    }
    repo.namer("sync --max-calls 5").exits(1);
    assert_eq!(repo.name_now(), "billing--overdue-invoice-list.png");
}

#[test]
fn its_silence_is_no_objection_to_a_name_and_holds_for_all_copies() {
    let repo = under_auto();
    repo.witness_says("John Smith.").stage(GUIDE, PAGE.replace("Guide", "Sunday baking"));
    repo.stage("docs/img/IMG_2.png", png(1)).namer("sync --provider builtin").exits(0).says("2 renamed");
    repo.commit_staged().namer("sync --all --upgrade -n").exits(0).says("5 model calls");
    repo.witness_says(SEEN).namer("sync --all --upgrade").exits(0).says("0 renamed").says("0 model calls");
    assert_eq!(repo.git(&["ls-files", "--others", "--exclude-standard", ".image_namer"]), "");
    repo.stage("b/IMG_3.png", png(1)).stage("b/b.md", "# Kitchen notes\n\n![](IMG_3.png)\n");
    repo.namer("sync").exits(0).says("kitchen-notes");
    repo.commit_staged().namer("sync --all --upgrade").exits(0).says("0 renamed");
}

#[test]
fn its_silence_revives_no_outdated_preview_and_counts_offline() {
    let repo = under_auto();
    repo.witness_says("John Smith.").stage(GUIDE, PAGE.replace("Guide", "Sunday baking"));
    repo.namer("sync -n").exits(0).says("sunday-baking");
    repo.stage(GUIDE, PAGE).namer("sync").exits(0).says("0 renamed");
    repo.namer("sync --offline --provider ollama --model tiny:latest").exits(0).says("0 renamed");
}

#[test]
fn an_image_in_use_never_takes_the_name_of_a_described_copy() {
    for runs in [&["--upgrade -n", "--upgrade"][..], &["--upgrade"], &["-n", ""]] {
        let repo = under_auto();
        repo.witness_says(SEEN).stage(GUIDE, PAGE.replace("Guide", "Sunday baking")).namer("sync --provider builtin");
        repo.commit_staged().namer("sync --all --upgrade -n").exits(0).says("pretzels");
        repo.stage("a/img/IMG_0001.png", png(1)).commit("a/a.md", DESCRIBED);
        for flags in runs.iter().chain(&["--upgrade"]) {
            repo.namer(format!("sync --all {flags}").trim_end()).exits(0);
        }
        let paths = repo.paths_of(&png(1));
        assert_eq!(paths, ["a/img/billing--overdue-invoice-list.png", "docs/img/sunday-baking.png"], "{runs:?}");
        repo.namer("sync --all --upgrade --provider ollama --model large").exits(0).says("2 renamed");
    }
}

#[test]
fn having_no_better_name_for_one_copy_it_still_names_another() {
    let repo = under_auto();
    let page = PAGE.replace("Guide", "Pretzels on a cooling rack");
    repo.witness_says(SEEN).stage(GUIDE, page).namer("sync --provider builtin");
    repo.commit_staged().namer("sync --all --upgrade").exits(0).says("0 renamed");
    repo.namer(&format!("cache show {}", repo.path_of(&png(1)))).exits(0).says("(no better name)");
    repo.stage("b/IMG_2.png", png(1)).namer("sync").exits(0).says("1 renamed");
}
