//! Selecting, naming, moving and reporting.

use serde_json::json;

use crate::*;

#[test]
fn a_staged_image_is_moved_relinked_and_reported() {
    let repo = Repo::staged();
    let manifest = repo.at("repo/docs/img").namer("sync --json").exits(0).json();
    let new = repo.assert_renamed_in("");
    let (image, link) = (&manifest["images"][0], &manifest["links"][0]);
    assert_eq!(
        json!([image["path"], image["new_path"], image["status"], image["source"]]),
        json!([OLD, new, "renamed", "model"])
    );
    assert_eq!(
        json!([link["file"], link["line"], link["old"], link["new"]]),
        json!([GUIDE, 3, "img/IMG_0001.png", new[5..]])
    );
    assert_eq!(json!([manifest["schema"], manifest["totals"]["input_tokens"]]), json!([1, 300]));
    assert_eq!(repo.namer(&format!("runs {} --json", manifest["run_id"].as_str().unwrap())).json(), manifest);
    assert!(repo.status().lines().all(|line| &line[1..2] == " "), "{}", repo.status());
    repo.run("git", &["diff-files", "--quiet"]).exits(0);
}

#[test]
fn since_starts_at_the_merge_base_and_a_second_run_changes_nothing() {
    let repo = Repo::new();
    repo.commit("IMG_9.png", png(2)).git(&["checkout", "-qb", "topic"]);
    repo.stage_image().commit_staged().git(&["checkout", "-q", "main"]);
    repo.commit("IMG_9.png", png(3)).git(&["checkout", "-q", "topic"]);
    repo.namer("sync --since main").exits(0);
    repo.assert_renamed_in("");
    assert_eq!(repo.path_of(&png(2)), "IMG_9.png");
    let status = repo.status();
    repo.namer("sync --since main").exits(0);
    assert_eq!(repo.status(), status);

    repo.commit_staged().git(&["clone", "-q", ".", "../clone"]);
    let (clone, requests) = (repo.at("clone"), repo.model.requests().len());
    clone.namer("check --since main --offline").exits(0).says("1 kept");
    clone.with("LLM_PROVIDER", "auto").namer("sync --since main").exits(0);
    assert_eq!((clone.status().as_str(), repo.model.requests().len()), ("", requests));
}

#[test]
fn dry_run_and_check_move_nothing() {
    let repo = Repo::staged();
    let tree = repo.git(&["write-tree"]);
    repo.namer("sync --dry-run").exits(0).says("1 to rename");
    repo.namer("check").exits(1).says(OLD).says("image-namer sync");
    repo.assert_untouched();
    assert_eq!((repo.git(&["write-tree"]), repo.model.chats().len()), (tree, 1));
}

#[test]
fn git_may_chatter_on_stderr() {
    let repo = Repo::staged();
    repo.with("GIT_TRACE", "1").namer("sync --since main").exits(0);
    repo.assert_renamed_in("");
}

#[test]
fn paths_and_globs_narrow_the_selection() {
    let repo = Repo::new();
    repo.stage("a/IMG_1.png", png(1)).stage("a/old/IMG_2.png", png(2)).stage("b/IMG_3.jpg", png(3));
    let selected = |args: &str| {
        let images = repo.namer(&format!("sync -n --json {args}")).json()["images"].take();
        images.as_array().unwrap().iter().map(|image| image["path"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(selected("a --exclude old"), ["a/IMG_1.png"]);
    assert_eq!(selected("--include *.jpg"), ["b/IMG_3.jpg"]);
    repo.namer("sync nowhere").exits(2).says("nowhere");
    repo.namer("sync --since nowhere").exits(2).says("check the spelling");
    repo.at("plain").namer("sync").exits(2).says("image-namer folder");
}

#[test]
fn policies_differ_in_what_they_replace() {
    let repo = Repo::new();
    repo.stage("Login Form.png", png(1)).stage("a.md", "![](<Login Form.png>)");
    repo.model.on_chat(|request, _| request.say(&json!({"suitable": true, "stem": STEM}).to_string()));
    repo.namer("check --policy generic").exits(0);
    assert!(repo.model.requests().is_empty());
    repo.namer("check").exits(0).says("describes the picture");
    repo.namer("check --policy rubric").exits(1).says(STEM);
    assert_eq!(repo.model.chats().len(), 1);
}

#[test]
fn clashes_are_numbered_in_path_order_and_replace_nothing() {
    let repo = Repo::new();
    repo.always_names(STEM);
    repo.commit(".gitignore", "Red-*").write("Red-Fox--Running-In-Deep-Snow.png", png(9));
    repo.stage("IMG_2.png", png(2)).stage("IMG_1.png", png(1)).stage("b/IMG_3.png", png(3)).namer("sync").exits(0);
    let expected = [format!("{STEM}-2.png"), format!("{STEM}-3.png"), format!("b/{STEM}.png")];
    assert_eq!([1, 2, 3].map(|seed| repo.path_of(&png(seed))), expected);
    repo.commit_staged().namer("check --all").exits(0).says("3 kept");
}

#[test]
fn names_stay_unique_where_links_go_by_name() {
    let repo = Repo::new();
    repo.always_names(STEM);
    repo.stage("a/IMG_1.png", png(1))
        .stage("b/IMG_2.png", png(2))
        .stage("note.md", "![[IMG_1.png]] ![[IMG_2.png]]")
        .namer("sync")
        .exits(0);
    assert_eq!(repo.read("note.md"), format!("![[{STEM}.png]] ![[{STEM}-2.png]]"));
}

#[test]
fn held_images_cost_no_call_and_can_be_released() {
    let repo = Repo::staged();
    repo.stage("build.sh", "\ncp docs/img/IMG_0001.png out")
        .stage("frame1.png", png(2))
        .stage("keep/IMG_3.png", png(3));
    repo.write(".image-namer.toml", "protect = ['keep']");
    repo.namer("sync").exits(0).says("build.sh:2").says("nothing references it").says("protected").says("3 held");
    assert!(repo.model.chats().is_empty());
    repo.write(".image-namer.toml", "allow = ['frame*']").namer("check").says("2 to rename");
    repo.namer("sync --force").exits(0).says("build.sh:2: IMG_0001.png is renamed").says("3 renamed");
}

#[test]
fn a_persons_rename_stands_and_so_does_a_given_name_with_new_pixels() {
    let repo = Repo::staged();
    repo.namer("sync").exits(0);
    let named = repo.commit_staged().path_of(&png(1));
    repo.stage(&named, png(2)).namer("sync").exits(0).says("already named");
    repo.commit_staged().git(&["mv", &named, "docs/img/mine.png"]);
    repo.stage(GUIDE, "![](img/mine.png)").namer("check --since HEAD").exits(0);
    repo.commit_staged().namer("check --all --policy rubric").exits(0).says("on purpose");
    assert_eq!(repo.model.chats().len(), 1);
}

#[test]
fn every_copy_of_a_page_follows() {
    let repo = Repo::new();
    repo.commit("other/a.md", "![](../docs/img/IMG_0001.png)").commit(".obsidian/workspace.json", "[\"IMG_0001.png\"]");
    repo.git(&["sparse-checkout", "set", "docs"]);
    repo.stage_image().write("docs/draft.md", PAGE).write("docs/intended.md", PAGE).write("docs/img/IMG_7.png", png(7));
    repo.git(&["add", "-N", "docs/intended.md", "docs/img/IMG_7.png"]);
    repo.namer("sync").exits(0).says("1 renamed, 4 links");
    let new = repo.assert_renamed_in("");
    assert_eq!(repo.blob(":other/a.md"), format!("![](../{new})").as_bytes());
    assert_eq!([repo.read("docs/draft.md"), repo.read("docs/intended.md")], [repo.page_now(), repo.page_now()]);
    assert!(
        repo.status().contains("?? docs/draft.md")
            && repo.status().contains("M  other/a.md")
            && !repo.root.join("other").exists()
    );

    // The cache now lies outside the checkout.
    repo.commit_staged().git(&["sparse-checkout", "reapply"]);
    repo.stage("docs/IMG_2.png", png(1)).namer("sync --offline").exits(0).says("1 renamed");
}

#[test]
fn one_transaction_gives_the_same_index_as_git_mv() {
    let index = |batches: &[&str]| {
        let repo = Repo::new();
        repo.stage_many(20).git(&["update-index", "--chmod=+x", "img/IMG_100.png"]);
        repo.write("img/IMG_101.png", "edited after staging");
        batches.iter().for_each(|batch| drop(repo.namer(batch).exits(0)));
        (repo.git(&["ls-files", "--stage", "-v"]), repo.status())
    };
    let whole = index(&["sync"]);
    assert!(!whole.0.contains("img/IMG_"));
    assert_eq!(whole, index(&["sync --include IMG_10*", "sync"]));
}

#[test]
fn auto_takes_a_running_ollama_and_else_the_builtin_namer() {
    let repo = Repo::new().with("LLM_PROVIDER", "");
    repo.stage(OLD, png(1))
        .stage(GUIDE, "# Billing\n\n![Overdue invoice list](img/IMG_0001.png)")
        .stage("IMG_2.png", png(2));
    repo.with("OLLAMA_HOST", &models::dead_address())
        .namer("sync -n")
        .exits(0)
        .says("builtin")
        .says("billing--overdue-invoice-list")
        .says("`image-namer audit`");
    repo.namer("sync").exits(0).says("using ollama with gemma3:27b").says("2 renamed");
}

#[test]
fn the_library_returns_the_manifest() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("favicon.png"), png(1)).unwrap();
    let outcome = image_namer::run([
        "image-namer",
        "-q",
        "-C",
        folder.path().to_str().unwrap(),
        "--provider=builtin",
        "folder",
        ".",
    ]);
    assert_eq!(
        (outcome.exit_code, outcome.manifest.unwrap().images[0].status),
        (0, image_namer::manifest::Status::Held)
    );
}

#[test]
fn an_updated_image_keeps_its_published_name_unless_that_is_generic() {
    let repo = Repo::new();
    repo.stage("logo.png", png(1)).stage("IMG_2.png", png(2)).commit("a.md", "![](logo.png)");
    repo.stage("logo.png", png(3)).stage("IMG_2.png", png(4));
    for selection in ["--staged", "--since main"] {
        repo.namer(&format!("check {selection}")).says("1 to rename").says("committed under this name");
    }
    assert_eq!(repo.model.chats().len(), 1);
    repo.namer("check --all").says("2 to rename");
    repo.namer("check --policy rubric").says("2 to rename");
}

#[test]
fn a_run_leaves_no_file_that_only_looks_modified() {
    for count in [1, 50] {
        let repo = Repo::new();
        repo.stage_many(count).namer("sync").exits(0).says(&format!("{count} renamed"));
        assert_eq!(repo.git(&["diff-files", "--name-only"]), "");
        assert_eq!(repo.git(&["ls-files", "--others", "--exclude-standard"]), "");
    }
}
