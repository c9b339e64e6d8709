//! The builtin namer in a run: previews, neighbours, and what a model is told.

use crate::*;

fn preview(repo: &Repo) -> serde_json::Value {
    repo.namer("sync -n --json --provider builtin").exits(0).json()["images"][0].clone()
}

#[test]
fn a_preview_lasts_as_long_as_its_page() {
    let repo = Repo::new();
    repo.stage(OLD, png(1)).stage(GUIDE, "# Billing\n\n![alt text](img/IMG_0001.png)");
    assert_eq!(preview(&repo)["new_path"], "docs/img/billing.png");
    assert_eq!(preview(&repo)["source"], "cache");
    repo.stage(GUIDE, "# Billing\n\n![Overdue invoice list](img/IMG_0001.png)");
    assert_eq!(preview(&repo)["new_path"], "docs/img/billing--overdue-invoice-list.png");
    repo.namer("sync --offline --provider builtin").exits(0).says("billing--overdue-invoice-list.png");
}

#[test]
fn a_name_that_was_applied_is_final() {
    let repo = Repo::new();
    repo.stage(OLD, png(1)).stage(GUIDE, "![Overdue invoice list](img/IMG_0001.png)").namer("sync --provider builtin");
    repo.commit_staged().stage("IMG_2.png", png(1)).stage("a.md", "![Tax settings tab](IMG_2.png)");
    assert_eq!(preview(&repo)["new_path"], "overdue-invoice-list.png");
    assert_eq!(repo.git(&["diff", "--name-only"]), "");
}

#[test]
fn images_with_one_alt_text_are_told_apart_by_their_sentences() {
    let page = "Choose a **storage pool**.\n\n![Disk setup wizard](IMG_1.png)\n\nEnter the **network address**.\n\n![Disk setup wizard](IMG_2.png)";
    let repo = Repo::new();
    repo.stage("IMG_1.png", png(1))
        .stage("IMG_2.png", png(2))
        .stage("a.md", page)
        .namer("sync --provider builtin")
        .exits(0);
    let names = [1, 2].map(|seed| repo.path_of(&png(seed)));
    assert!(names[0].contains("storage-pool") && names[1].contains("network-address"), "{names:?}");
}

#[test]
fn a_model_is_told_the_heading_path_and_no_placeholder() {
    let repo = Repo::new();
    repo.stage(OLD, png(1))
        .stage(GUIDE, "# Guide\n## Billing\n### Quiz\n![alt text](img/IMG_0001.png)")
        .namer("sync")
        .exits(0);
    let told = repo.model.chats()[0].body.to_string();
    assert!(told.contains("Billing > Quiz") && !told.contains("alt text"), "{told}");
}

#[test]
fn upgrade_asks_once_and_only_about_the_builtin_namers_names() {
    let repo = Repo::new();
    let page = "![Overdue invoices](IMG_1.png) ![Tax settings](IMG_2.png) ![Refund form](IMG_3.png) ![](IMG_4.png)";
    (1..=4).for_each(|seed| _ = repo.stage(&format!("IMG_{seed}.png"), png(seed)));
    repo.commit("a.md", page).namer("sync --all IMG_4.png").exits(0);
    repo.namer("sync --all --provider builtin").exits(0).says("3 renamed");
    repo.namer("mv tax-settings.png my-own-name").exits(0);
    repo.commit_staged().stage("refund-form.png", png(5)).namer("sync").exits(0).says("already named");
    repo.commit_staged().namer("sync --all").exits(0).says("4 kept");
    repo.namer("sync --all --upgrade --provider builtin").exits(2).says("needs a model");
    repo.namer("check --all --upgrade --policy generic").exits(1).says("2 to rename").says("sync --all --upgrade");
    repo.namer("sync --all --upgrade").exits(0).says("2 renamed");
    repo.commit_staged().namer("check --all --upgrade").exits(0);
    assert_eq!((repo.path_of(&png(2)).as_str(), repo.model.chats().len()), ("my-own-name.png", 3));
    assert!(repo.read("a.md").contains(&repo.path_of(&png(5))));
}

#[test]
fn a_remembered_hash_lasts_only_as_long_as_the_bytes() {
    let repo = Repo::new();
    let hash = || repo.namer("check --all --json --provider builtin").json()["images"][0]["sha256"].clone();
    repo.commit("fox.png", png(1));
    let first = hash();
    repo.write("fox.png", png(2));
    assert_eq!(hash(), first, "the staged bytes count");
    repo.commit("fox.png", png(2));
    assert_ne!(hash(), first);
}

#[cfg(unix)]
#[test]
fn offline_reads_a_picture_only_where_its_page_gives_no_name() {
    let repo = Repo::new();
    let repo =
        repo.with_program("tesseract", "[ \"$1\" = --version ] && echo tesseract || echo read >>\"$HOME/reads\"");
    let reads = || std::fs::read_to_string(repo.home.path().join("reads")).unwrap_or_default().lines().count();
    repo.stage(OLD, support::noise(1, 80)).stage(GUIDE, "# Billing\n\n![](img/IMG_0001.png)");
    repo.namer("check --offline --provider builtin").exits(1).says("1 failed");
    assert_eq!(reads(), 0);
    repo.stage(GUIDE, "![](img/IMG_0001.png)")
        .namer("check --offline --provider builtin")
        .exits(0)
        .says("nothing says");
    assert_eq!(reads(), 1);
}

#[test]
fn a_copy_that_no_page_shows_is_named_in_the_same_run_as_its_twin() {
    let repo = Repo::new().with("LLM_PROVIDER", "builtin");
    repo.stage("a/IMG_0001.png", png(1)).stage("b/IMG_0002.png", png(1));
    repo.stage("b/page.md", "![Overdue invoice list](IMG_0002.png)");
    repo.namer("check").exits(1).says("2 to rename");
    repo.namer("sync").exits(0).says("2 renamed");
    repo.commit_staged().namer("check --all").exits(0);
}

#[test]
fn an_image_is_named_from_the_original_of_its_translated_pages() {
    let repo = Repo::new();
    repo.stage("IMG_1.png", png(1)).stage("README.md", "# Load balancer\n\n![](IMG_1.png)");
    for language in ["ar", "bg", "cs", "da", "de", "el", "es", "fi", "ja"] {
        repo.stage(&format!("README-{language}.md"), "# ロードバランサー\n\n![ロードバランサー](IMG_1.png)");
    }
    repo.namer("sync --provider builtin").exits(0).says("load-balancer.png").says("10 links updated");
}
