//! `--alt`: who is asked for alt text, and what becomes of it.

use serde_json::{Value, json};

use crate::support::server::{Request, Response};
use crate::support::{BINARY, Output};
use crate::*;

pub(crate) const ALT: &str = "A red fox in deep snow";
const ENGLISH: &str =
    "Open the settings and choose the account that you would like to change, then confirm with your password.\n\n";
const GERMAN: &str =
    "Öffnen Sie die Einstellungen und wählen Sie das Konto, das Sie ändern möchten, und bestätigen Sie danach.\n\n";

fn prompt(request: &Request) -> String {
    request.body["messages"].to_string()
}

impl Repo {
    /// A model that names every picture anew, and gives `alt` where the schema has a field for it.
    pub(crate) fn describes(&self, alt: impl Fn(&Request) -> String + Send + Sync + 'static) -> &Self {
        self.model.on_chat(move |request, _| {
            let answer = json!({"suitable": false, "stem": STEM, "alt": alt(request)});
            let fields = request.body["format"]["properties"].as_object().unwrap().keys();
            request.say(&Value::from_iter(fields.map(|field| (field.clone(), answer[field].clone()))).to_string())
        });
        self
    }

    pub(crate) fn always_describes(&self) -> &Self {
        self.describes(|_| ALT.to_owned())
    }

    pub(crate) fn apply_rows(&self, rows: Value) -> Output {
        self.write("../rows.json", json!({"images": rows}).to_string()).namer("apply ../rows.json --json")
    }

    fn interview(&self, answers: &str) -> Output {
        let typed = std::fs::File::open(self.write("../answers", answers).root.join("../answers")).unwrap();
        Output::of(self.command(BINARY, &["sync", "--all", "--alt", "--interactive"]).stdin(typed))
    }
}

/// A committed picture with a good name, and a page that shows it without alt text.
fn published() -> Repo {
    let repo = Repo::new();
    repo.always_describes().stage("fox.png", png(1)).commit("a.md", "![](fox.png)\n");
    repo
}

#[test]
fn it_comes_with_the_name_is_cached_and_is_off_by_default() {
    let repo = Repo::staged();
    let manifest = repo.always_describes().namer("sync --alt --dry-run --json").exits(0).json();
    assert_eq!(manifest["images"][0]["alt"], ALT);
    assert_eq!(manifest["alt_texts"], json!([{"file": GUIDE, "line": 3, "old": "", "new": ALT, "image": OLD}]));
    assert!(repo.namer("check --json").json()["alt_texts"].is_null());
    repo.write(".image-namer.toml", "alt = true").namer("cache verify").exits(0);
    assert!(repo.namer("check --no-alt --json").json()["alt_texts"].is_null());
    repo.namer(&format!("cache show {OLD}")).says(ALT);
    repo.namer("sync --offline").exits(0).says("1 alt text updated");
    assert_eq!(repo.blob(&format!(":{GUIDE}")), repo.page_now().replace("![]", &format!("![{ALT}]")).as_bytes());
    repo.namer("check").exits(0);
    assert_eq!(repo.model.chats().len(), 1);
}

#[test]
fn a_backlog_is_filled_and_keeps_its_names() {
    let repo = published();
    repo.stage("copy/fox.png", png(1)).stage("favicon.png", png(2)).stage("owl.png", png(3));
    repo.commit("b.md", "![](copy/fox.png) ![image](favicon.png) ![An owl](owl.png)\n");
    repo.namer("check --all --alt").exits(1).says("sync --all --alt");
    repo.namer("sync --all --alt").exits(0).says("0 renamed");
    assert_eq!(repo.read("b.md"), format!("![{ALT}](copy/fox.png) ![{ALT}](favicon.png) ![An owl](owl.png)\n"));
    assert_eq!(repo.model.chats().len(), 2);
    assert!(repo.status().contains("A  .image_namer/cache/analysis/"));
}

#[test]
fn each_page_gets_its_own_language() {
    let repo = Repo::new();
    repo.describes(|request| {
        if prompt(request).contains("in German") { "Ein Fuchs im Schnee" } else { ALT }.to_owned()
    });
    let pages = [("a.md", ENGLISH), ("b.md", GERMAN), ("c.md", "")];
    repo.stage("IMG_1.png", png(1));
    pages.iter().for_each(|(page, prose)| _ = repo.stage(page, format!("{prose}![](IMG_1.png)")));
    repo.namer("sync --alt").exits(0).says("2 model calls");
    assert_eq!(pages.map(|(page, _)| repo.read(page).contains(ALT)), [true, false, true]);
    assert!(repo.read("b.md").contains("![Ein Fuchs im Schnee]"));
    repo.namer("undo").exits(0);
    repo.apply_rows(json!([{"path": "IMG_1.png", "alt": "Ein Fuchs läuft durch den Schnee"}])).says("another language");
    assert_eq!(pages.map(|(page, _)| repo.read(page).contains("Fuchs")), [false, true, false]);
}

#[test]
fn a_language_without_a_name_is_asked_for_with_its_own_page() {
    let repo = Repo::new();
    repo.describes(|request| if prompt(request).contains("Vejledning") { "En ræv i sneen" } else { ALT }.to_owned());
    repo.stage("IMG_1.png", png(1)).stage("a.md", format!("{ENGLISH}![A fox](IMG_1.png)"));
    repo.stage("a.da.md", "# Vejledning\n\n![](IMG_1.png)").namer("sync --alt").exits(0);
    assert!(repo.read("a.da.md").contains("![En ræv i sneen]"));
}

#[test]
fn a_models_words_are_filtered_also_when_they_come_from_the_cache() {
    let repo = published();
    repo.describes(|_| "Inbox of ann@example.com](x) <b>".to_owned()).namer("sync --all --alt --dry-run").exits(0);
    let entry =
        std::fs::read_dir(repo.root.join(".image_namer/cache/analysis")).unwrap().next().unwrap().unwrap().path();
    let cached = std::fs::read_to_string(&entry).unwrap();
    assert!(!cached.contains("example.com"), "{cached}");
    std::fs::write(entry, cached.replace("Inbox", "{{ bob@example.com }}] Inbox")).unwrap();
    repo.namer("sync --all --alt").exits(0);
    assert_eq!(repo.read("a.md"), "![( … ))) Inbox of … ‹b›](fox.png)\n");
}

#[test]
fn a_refusal_is_not_written_and_a_failure_is_not_cached() {
    let repo = published();
    repo.model.on_chat(|request, _| request.say("no"));
    repo.namer("sync --all --alt").exits(1).says("1 failed");
    repo.with("LLM_PROVIDER", "auto")
        .namer("sync --all --alt")
        .exits(0)
        .says("no alt text for fox.png: unusable reply");
    repo.describes(|_| "I cannot see the picture.".to_owned()).namer("sync --all --alt").exits(0).says("--refresh");
    repo.always_describes().namer("sync --all --alt").exits(0).says("0 model calls");
    assert_eq!(repo.read("a.md"), "![](fox.png)\n");
    repo.namer("sync --all --alt --refresh").exits(0).says(ALT);
}

#[test]
fn the_builtin_namer_writes_only_a_caption_that_is_tied_to_the_image() {
    let cases = [
        ("a.md", "# Foxes\n\nA sentence about foxes:\n\n![](fox.png)\n", None),
        ("a.md", "| Before the fix |\n|---|\n| ![](fox.png) |\n", None),
        ("a.md", "![](fox.png)\n\n*Photo by Ann Example*\n", None),
        ("a.md", "![](fox.png)\n\nFigure 2.3 shows something else.\n", None),
        ("a.md", "![](fox.png)\n\n*Table 1: Foxes by region*\n", None),
        ("a.md", "![](fox.png)\n\n*This needs a licence.*\n", None),
        ("a.md", "Figure 1: A fox\nin snow\n\n![](fox.png)\n\nFigure 2: An owl\n\n![Owl](owl.png)\n", None),
        ("a.md", "![](fox.png)\n\n**Figure 2.3.** A [fox](x.md)<br>in a[0].\n", Some("A fox in a(0).")),
        ("a.md", "*A fox*\n\n![](fox.png)\n\n*An owl*\n\n![Owl](owl.png)\n", None),
        ("a.md", "![Owl](owl.png)\n![](fox.png)\n*An owl and a fox*\n", None),
        ("a.md", "![](fox.png)\n*Figure 1: A fox &amp; its den*\n", Some("A fox ＆ its den")),
        ("a.md", "![](fox.png)\n\n**Figure 9: A fox**\n", Some("A fox")),
        ("a.md", "![](fox.png \"A fox\")\n", Some("A fox")),
        (
            "a.html",
            "<figure>\n<img src=fox.png>\n<figcaption>A <b>red</b> fox</figcaption></figure>",
            Some("A red fox"),
        ),
        (
            "a.rst",
            ".. figure:: fox.png\n   :width: 5\n\n   A fox in\n   its den.\n\n   Legend.\n",
            Some("A fox in its den."),
        ),
        ("a.rst", ".. figure:: fox.png\n\nA fox is no dog.\n", None),
        ("a.md", "```{figure} fox.png\nA fox\n```\n", Some("A fox")),
        ("a.adoc", ".A fox\nimage::fox.png[]\n", Some("A fox")),
    ];
    for (page, text, caption) in cases {
        let repo = Repo::new().with("LLM_PROVIDER", "builtin");
        let manifest = repo.stage("fox.png", png(1)).stage(page, text).namer("sync --alt --json").exits(0).json();
        let row = &manifest["images"][0];
        assert_eq!((row["alt"].as_str(), row["needs_alt"] == true), (caption, caption.is_none()), "{text}");
    }
}

#[test]
fn a_small_models_sentence_is_written_only_if_a_person_says_yes() {
    let repo = published().with("LLM_PROVIDER", "auto");
    repo.has_witness(|request| request.say("A fox in the snow. It is"))
        .namer("sync --all --alt")
        .exits(0)
        .says("--review");
    repo.namer("sync --all --alt --provider ollama --model tiny --model-role writer").exits(0).says("--review");
    assert!(repo.model.chats().is_empty());
    repo.interview("\n").exits(0).says("A fox in the snow.");
    repo.namer("sync --all --alt").exits(0);
    assert_eq!(repo.read("a.md"), "![](fox.png)\n");
    repo.interview("y\n").exits(0);
    assert_eq!((repo.read("a.md").as_str(), repo.model.chats().len()), ("![A fox in the snow.](fox.png)\n", 1));
}

#[test]
fn a_review_edits_it_turns_it_down_or_leaves_it_for_later() {
    let repo = published();
    repo.stage("owl.png", png(2)).stage("yak.png", png(3)).commit("b.md", "![](owl.png) ![](yak.png)");
    repo.interview("e\n[]\ne\nMy own [words]\ns\nq\n").exits(0).says("That cannot be the alt text");
    assert_eq!(repo.read("a.md") + &repo.read("b.md"), "![My own (words)](fox.png)\n![](owl.png) ![](yak.png)");
    repo.namer("sync --all --alt").exits(0).says("no alt text for owl.png: a person turned it down");
    assert_eq!(repo.read("b.md"), format!("![](owl.png) ![{ALT}](yak.png)"));
}

#[test]
fn apply_takes_it_with_or_without_a_new_path() {
    let repo = published();
    repo.stage("owl.png", png(2)).stage("yak.png", png(3)).stage("elk.png", png(4)).stage("emu.png", png(5));
    repo.commit("b.md", "![owl.png](owl.png) ![A yak](yak.png) ![](elk.png) ![](emu.png)");
    let rows = json!([
        {"path": "fox.png", "alt": "A fox"},
        {"path": "owl.png", "new_path": "barn-owl", "alt": "An owl"},
        {"path": "yak.png", "alt": "Other words"},
        {"path": "elk.png", "alt": 7},
        {"path": "emu.png", "alt": ""},
    ]);
    repo.apply_rows(rows).exits(1).says("must be text or null").says("an author's words stay");
    let written = "![An owl](barn-owl.png) ![A yak](yak.png) ![](elk.png) ![](emu.png)";
    assert_eq!(repo.read("a.md") + &repo.read("b.md"), format!("![A fox](fox.png)\n{written}"));
    repo.stage("c.md", "![](fox.png)").namer("sync --all --alt").exits(0);
    assert_eq!(
        repo.read("c.md") + &repo.read("b.md"),
        format!("![A fox](fox.png){}", written.replacen("![]", &format!("![{ALT}]"), 1))
    );
}

#[test]
fn undo_takes_it_out_of_a_page_that_has_changed_but_leaves_what_an_author_wrote() {
    let repo = Repo::new();
    let page = format!("![{ALT}](IMG_1.png)\n![alt text](IMG_1.png)\n<img src='IMG_1.png'>\n![](owl.png)\n");
    repo.always_describes().stage("IMG_1.png", png(1)).stage("owl.png", png(2)).commit("a.md", &page);
    repo.namer("sync --all --alt").exits(0).says("3 alt texts");
    let improved = |text: &str| text.replace(&format!("{ALT}](owl"), &format!("{ALT}, or an owl](owl"));
    repo.write("a.md", format!("{WORK}{}", improved(&repo.read("a.md"))));
    repo.namer("undo").exits(0);
    assert_eq!(repo.read("a.md"), format!("{WORK}{}", page.replace("![](owl", &format!("![{ALT}, or an owl](owl"))));
    assert_eq!(repo.blob(":a.md"), page.as_bytes());
}

#[test]
fn undo_finds_each_syntax_after_a_place_has_been_deleted() {
    let repo = published();
    repo.commit("a.md", "![](fox.png)\n<img src=fox.png>\n![](fox.png)\n").namer("sync --all --alt").exits(0);
    repo.commit("a.md", repo.read("a.md").split_once('\n').unwrap().1).namer("undo").exits(0);
    assert_eq!(repo.read("a.md"), "<img src=fox.png>\n![](fox.png)\n");
}

#[test]
fn a_picture_that_was_only_touched_gets_it_and_one_that_was_replaced_does_not() {
    let repo = published();
    let file = std::fs::File::options().append(true).open(repo.root.join("fox.png")).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    repo.namer("check --all --alt").exits(1);
    repo.write("fox.png", png(2)).namer("check --all --alt").exits(0);
}

#[test]
fn under_auto_the_next_writer_stands_in() {
    let repo = published().with("LLM_PROVIDER", "auto");
    repo.model.script(|request, _| match request.path.as_str() {
        "/api/tags" => Response::ok(json!({"models": [{"name": "gemma3:27b"}, {"name": "gemma3:4b"}]})),
        "/api/chat" if request.body["model"] == "gemma3:4b" => request.say(&json!({"alt": ALT}).to_string()),
        "/api/chat" => Response::new(500, "", json!({"error": "model requires more system memory"})),
        _ => request.usual(),
    });
    repo.namer("sync --all --alt").exits(0).says("Going on with").says(ALT);
}

#[test]
fn an_unstaged_caption_is_not_staged() {
    let repo = Repo::new().with("LLM_PROVIDER", "builtin");
    repo.stage("fox.png", png(1)).stage("a.md", "![](fox.png)\n").write("a.md", "![](fox.png)\n*A secret fox*\n");
    repo.namer("sync --alt").exits(0);
    assert_eq!(repo.blob(":a.md"), b"![](fox.png)\n");
}

#[test]
fn an_undo_lasts_and_can_itself_be_undone() {
    let repo = published();
    repo.namer("sync --all --alt").exits(0);
    let undo = repo.namer("undo --json").exits(0).json();
    repo.namer("check --all --alt").exits(0).says("cache forget");
    repo.namer(&format!("undo {}", undo["run_id"].as_str().unwrap())).exits(0);
    assert_eq!(repo.read("a.md"), format!("![{ALT}](fox.png)\n"));
    repo.namer("undo").exits(0).says("will now get no alt text");
    repo.namer("cache forget fox.png").exits(0);
    repo.namer("sync --all --alt").exits(0).says(ALT);
    repo.namer("undo --forget").exits(0);
    repo.namer("check --all --alt").exits(1);
}

#[cfg(debug_assertions)]
#[test]
fn a_kill_is_finished_and_a_failure_is_taken_back_at_any_point() {
    for fault in ["kill", "fail"] {
        for point in 1.. {
            let repo = Repo::staged();
            repo.always_describes()
                .stage("fox.png", png(2))
                .stage("a.md", "![image](fox.png)\n")
                .write(GUIDE, format!("{WORK}{PAGE}"));
            if repo.with("IMAGE_NAMER_FAULT", &format!("{fault}:{point}")).namer("sync --all --alt").code == 0 {
                assert!(point > 5);
                break;
            }
            // This run only recovers.
            repo.namer("sync --exclude *").exits(0);
            let is_done = repo.path_of(&png(1)) != OLD;
            let guide = if is_done { repo.page_now().replace("![]", &format!("![{ALT}]")) } else { PAGE.to_owned() };
            let other = format!("![{}](fox.png)\n", if is_done { ALT } else { "image" });
            assert!(fault == "kill" || !is_done);
            assert_eq!(
                [repo.read(GUIDE), repo.read("a.md")],
                [format!("{WORK}{guide}"), other.clone()],
                "{fault}:{point}"
            );
            assert_eq!([repo.blob(&format!(":{GUIDE}")), repo.blob(":a.md")], [guide, other].map(String::into_bytes));
        }
    }
}

#[test]
fn words_that_are_typed_while_the_model_thinks_stay() {
    let repo = published();
    let editor = repo.clone();
    repo.describes(move |_| {
        editor.write("a.md", "![My own words](fox.png)\n");
        ALT.to_owned()
    });
    repo.namer("sync --all --alt").exits(0);
    assert_eq!(repo.read("a.md"), "![My own words](fox.png)\n");
}

#[test]
fn the_hook_puts_it_into_the_commit() {
    let repo = Repo::new();
    repo.always_describes().commit(".image-namer.toml", "alt = true").namer("install").exits(0);
    repo.stage_image().run("git", &["commit", "-m", "work"]).exits(0).says(ALT);
    assert!(repo.read(GUIDE).contains(ALT) && repo.status().is_empty());
}
