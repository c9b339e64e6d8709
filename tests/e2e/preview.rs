//! What is previewed is applied, and until then stays out of the way.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::cache::entry;
use crate::*;

fn moves(manifest: &Value) -> Value {
    json!([
        manifest["images"].as_array().unwrap().iter().map(|image| &image["new_path"]).collect::<Vec<_>>(),
        manifest["links"]
    ])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn whatever_the_model_says_and_the_cache_holds(
        stem in "(SK |sk-|Café |4111 |of |-- |图 |logo ){0,5}red fox( 555| of| -- 2026| x2){0,5}",
        cached in prop::collection::vec((
            prop::sample::select(vec!["ollama__gemma3:27b", "ollama__gemma3_27b", "openai__other", "user__choice"]),
            prop::sample::select(vec![("names", json!({"stem": "old-name--from-before"})), ("analysis", json!({"suitable": true, "name": "holiday.png"}))]),
        ), 0..3),
        flags in prop::sample::select(vec!["", " --refresh"]),
        provider in prop::sample::select(vec!["ollama", "ollama", "builtin"]),
    ) {
        let repo = Repo::new().with("LLM_PROVIDER", provider);
        repo.model.on_chat(move |request, _| request.name(&stem));
        for (author, (tier, line)) in cached.iter().filter(|(author, _)| cfg!(unix) || !author.contains(':')) {
            repo.write(&entry(tier, author), line.to_string());
        }
        repo.write("holiday.png", png(1)).write("IMG_2.png", png(2)).write("IMG_3.png", png(3));
        repo.write("a.md", "# Harbour\n![](holiday.png) ![](IMG_2.png) ![](IMG_3.png)").git(&["add", "*.png", "a.md"]);
        let previewed = moves(&repo.namer(&format!("sync -n --json{flags}")).json());
        prop_assert_eq!(moves(&repo.namer("sync --json").json()), previewed);
    }
}

const PASTE: &str = "# Teams\n\n![Member invitation dialog](image.png)\n";

/// A repository with one committed picture that the builtin namer can name.
fn backlog() -> Repo {
    let repo = Repo::new().with("LLM_PROVIDER", "builtin");
    repo.stage(".image-namer.toml", "ocr = false").stage("image.png", png(1)).commit("a.md", PASTE);
    repo
}

/// A teammate's clone, in which the backlog is named after this `alt` text and committed.
fn teammate_names_it(repo: &Repo, alt: &str) -> Repo {
    let mate = repo.at("mate");
    mate.git(&["clone", "-q", "../repo", "."]);
    mate.stage("a.md", PASTE.replace("Member invitation dialog", alt)).namer("sync --all").exits(0).says("1 renamed");
    mate.commit_staged();
    mate
}

#[test]
fn no_preview_of_the_builtin_namer_stops_a_pull_and_the_teammates_name_wins() {
    for preview in ["sync --all -n", "check --all", "folder .", "file image.png", "action --since main~1"] {
        let repo = backlog();
        repo.git(&["remote", "add", "origin", "."]);
        repo.namer(preview).says("1 to rename");
        assert_eq!(repo.status(), "", "{preview}");
        let name = teammate_names_it(&repo, "Overdue invoice list").path_of(&png(1));
        repo.git(&["pull", "-q", "--ff-only", "../mate", "main"]);
        repo.stage("copy/IMG_1.png", png(1)).namer("sync").exits(0);
        assert_eq!(repo.paths_of(&png(1)), [format!("copy/{name}"), name]);
        assert!(!repo.git(&["diff", "HEAD", "--", ".image_namer"]).contains("invitation"));
    }
}

#[test]
fn a_preview_of_a_persons_rename_writes_nothing_in_the_work_tree() {
    let repo = backlog();
    repo.git(&["mv", "image.png", "dialog.png"]);
    let before = repo.status();
    repo.namer("check").says("on purpose");
    assert_eq!(repo.status(), before);
    repo.namer("sync").exits(0);
    assert!(repo.blob(&format!(":{}", entry("analysis", "user__choice"))).starts_with(b"{\"suitable\":true"));
}

#[test]
fn a_preview_is_found_by_the_next_run_unless_it_is_damaged() {
    let repo = backlog();
    let local = entry("names", "builtin__builtin").replace(".image_namer", ".git/image-namer/previews");
    repo.namer("sync --all -n").exits(0);
    repo.write(&local, repo.read(&local).replace("member", "mangled"));
    assert!(!repo.namer("sync --all --offline").exits(1).says("not in the cache").text.contains("warning"));
    repo.namer("sync --all -n").exits(0);
    repo.namer("sync --all --offline").exits(0).says("1 renamed");
    assert!(repo.path_of(&png(1)).contains("member") && !repo.root.join(local).exists());
    assert!(!repo.status().contains("??") && repo.status().contains("builtin__builtin"), "{}", repo.status());
}

#[test]
fn answers_in_the_work_tree_come_with_the_advice_to_commit_them() {
    for (provider, command) in [("builtin", "cache warm --all"), ("ollama", "sync --all -n")] {
        let repo = backlog().with("LLM_PROVIDER", provider);
        // What a dry run has previewed is published too.
        repo.namer("check --all").exits(1);
        repo.namer(command).exits(0).says("2 new or changed files").says("`git add .image_namer`");
        repo.git(&["add", ".image_namer"]);
        assert!(!repo.commit_staged().namer(command).exits(0).text.contains("git add"));
        let mate = repo.at("mate");
        mate.git(&["clone", "-q", "../repo", "."]);
        mate.namer("sync --all --offline").exits(0).says("1 renamed");
    }
}

#[test]
fn a_forgotten_run_leaves_the_work_tree_as_it_was() {
    for provider in ["builtin", "ollama"] {
        let repo = backlog().with("LLM_PROVIDER", provider);
        // The second time there is a committed cache, in which the run changes an entry.
        for image in ["image.png", "IMG_2.png"] {
            for run in ["sync --all".to_owned(), format!("mv {image} elsewhere/")] {
                repo.namer(&run).exits(0).says("1 renamed");
                repo.namer("undo --forget").exits(0);
                assert_eq!(repo.status(), "", "{provider} {run}");
            }
            repo.namer("sync --all").exits(0).says("1 renamed");
            repo.stage("b.md", "![Overdue invoice list](IMG_2.png)").commit("IMG_2.png", png(1));
        }
        assert_eq!(repo.model.chats().len(), usize::from(provider == "ollama"));
    }
}

#[test]
fn after_a_forgotten_run_the_page_is_read_again() {
    let in_git = backlog();
    let outside = in_git.at("notes");
    outside.write("image.png", png(1)).write("a.md", PASTE);
    for repo in [in_git, outside] {
        repo.namer("folder . --apply --update-refs").exits(0).says("invitation");
        repo.namer("undo --forget").exits(0);
        // A staged page speaks before its copy in the work tree. Outside Git this fails, and is not needed.
        repo.write("a.md", "![Overdue invoice list](image.png)").run("git", &["add", "a.md"]);
        repo.namer("folder . --apply --update-refs").exits(0).says("invoice");
    }
}

#[test]
fn the_names_of_files_outside_the_repository_never_reach_its_cache() {
    for (provider, folder) in [("builtin", "../desk"), ("ollama", "../desk"), ("builtin", "own"), ("ollama", "own")] {
        let repo = backlog().with("LLM_PROVIDER", provider);
        let private = format!("{folder}/Divorce papers signed.png");
        repo.commit(".gitignore", "own/").write(&private, png(1));
        for command in [format!("folder {folder}"), format!("folder {folder} --apply --force"), "undo".to_owned()] {
            repo.namer(&command).exits(0);
            assert_eq!(repo.status(), "", "{provider} {command}");
        }
        repo.namer(&format!("folder {folder} --apply --force")).exits(0).says("1 kept");
        // The same picture is in the repository too.
        repo.namer("sync --all").exits(0).says("1 renamed");
        repo.git(&["add", "-A"]);
        repo.run("git", &["grep", "--cached", "-i", "divorce"]).exits(1);
        assert!(repo.root.join(private).exists());
    }
}

#[test]
fn a_file_that_a_pattern_ignores_is_private_at_both_ends_of_its_move() {
    let repo = backlog();
    repo.commit(".gitignore", "scans/*.png\nown/").commit("scans/a.md", "![Red barn](Divorce_papers.png)");
    repo.write("scans/Divorce_papers.png", png(2)).write("IMG_3.png", png(3));
    for command in ["folder scans --apply --policy rubric", "undo", "mv IMG_3.png own/divorce.png --force"] {
        repo.namer(command).exits(0).says("1 renamed");
        assert!(!repo.status().contains(".image_namer"), "{command}: {}", repo.status());
    }
}

#[test]
fn upkeep_on_one_side_of_the_repositorys_edge_spares_the_other() {
    let repo = backlog();
    repo.commit(".gitignore", "own/").namer("mv image.png image1.png").exits(0);
    repo.commit_staged();
    for folder in ["../desk", "own"] {
        repo.write(&format!("{folder}/IMG_1.png"), png(1)).namer(&format!("mv {folder}/IMG_1.png IMG_2")).exits(0);
        repo.namer("cache prune").exits(0).says("Removed 0");
        repo.namer(&format!("folder {folder}")).exits(0).says("1 kept");
        repo.namer(&format!("cache forget {folder}")).exits(0).says("Removed 1");
        assert_eq!(repo.status(), "", "{folder}");
    }
    // Both sides go where both are named.
    repo.namer("cache forget .").exits(0);
    repo.namer("check --all").exits(1).says("invitation");
}

#[test]
fn a_forgotten_run_keeps_what_people_chose_before_it() {
    let in_git = backlog();
    let outside = in_git.at("notes");
    outside.write("image.png", png(1)).write("a.md", PASTE);
    for repo in [in_git, outside] {
        repo.write("IMG_2.png", png(2)).write("b.md", "![Overdue invoice list](IMG_2.png)");
        repo.run("sh", &["-c", r"printf 's\ne\nmy-own-barn\n' | image-namer folder . -i --apply --update-refs"])
            .exits(0);
        repo.namer("undo --forget").exits(0);
        assert!(!repo.run("git", &["status", "--short"]).text.contains(".image_namer"));
        repo.namer("folder .").exits(0).says("my-own-barn").says("1 kept");
        for command in ["mv image.png image1", "mv image1.png barn", "undo --forget"] {
            repo.namer(command).exits(0);
        }
        repo.namer("folder .").exits(0).says("2 kept");
    }
}

#[test]
fn a_clone_agrees_on_what_is_forgotten_after_a_commit() {
    for commands in [["sync --all", "undo --forget"], ["mv image.png image1", "cache forget image1.png"]] {
        let repo = backlog();
        for command in commands {
            repo.namer(command).exits(0);
            assert_eq!(repo.commit_staged().status(), "");
        }
        let mate = repo.at("mate");
        mate.git(&["clone", "-q", "../repo", "."]);
        mate.namer("check --all").exits(1).says("invitation");
    }
}

#[test]
fn a_person_may_bring_a_forgotten_name_back() {
    let repo = Repo::new().with("LLM_PROVIDER", "builtin");
    repo.stage("barn.png", png(1)).commit("a.md", "![Member invitation dialog](barn.png)");
    repo.namer("cache forget barn.png").exits(0);
    repo.namer("sync --all").exits(0).says("1 renamed");
    repo.commit_staged().git(&["mv", &repo.path_of(&png(1)), "barn.png"]);
    repo.namer("sync").exits(0).says("on purpose");
}

#[test]
fn a_run_that_fails_leaves_its_answers_as_previews() {
    let repo = backlog();
    repo.write(".git/index.lock", "").namer("sync --all").exits(2).says("index.lock");
    std::fs::remove_file(repo.root.join(".git/index.lock")).unwrap();
    assert_eq!(repo.status(), "");
    repo.namer("sync --all --offline").exits(0).says("1 renamed");
}

#[cfg(debug_assertions)]
#[test]
fn a_run_that_fails_records_no_choice_and_settles_no_name() {
    let repo = backlog();
    let fails = |command: &str| {
        repo.with("IMAGE_NAMER_FAULT", "fail:2").namer(command).exits(2);
    };
    fails("sync --all");
    repo.commit("a.md", "![Overdue invoice list](image.png)").namer("sync --all -n").says("invoice");
    repo.stage("IMG_2.png", png(2)).stage("b.md", "![Red barn at dusk](IMG_2.png)");
    repo.namer("mv IMG_2.png image2").exits(0);
    let staged = repo.git(&["diff", "HEAD"]);
    fails("mv image2.png barn");
    repo.namer("sync").exits(0).says("1 kept");
    assert_eq!(repo.git(&["diff", "HEAD"]), staged);
}

#[test]
fn a_forgotten_run_gives_back_the_choices_that_it_has_replaced() {
    let repo = backlog();
    repo.commit(".gitignore", "own/").write("own/image.png", png(2)).write("own/a.md", PASTE);
    let outside = repo.at("notes");
    outside.write("own/image.png", png(2)).write("own/a.md", PASTE);
    for place in [&repo, &outside] {
        place.namer("mv own/image.png image1").exits(0);
        for run in ["mv own/image1.png barn", "mv own/image1.png own/sub/"] {
            place.namer(run).exits(0);
            place.namer("undo --forget").exits(0);
            place.namer("folder own").exits(0).says("1 kept");
        }
    }
    repo.stage("barn.png", png(3)).commit("b.md", "![Overdue invoice list](barn.png)");
    repo.namer("cache forget barn.png").exits(0);
    repo.namer("sync --all barn.png").exits(0).says("1 renamed");
    repo.namer("undo --forget").exits(0);
    repo.namer("sync --all barn.png").exits(0).says("1 renamed");
}

#[test]
fn a_name_stays_out_of_the_store_once_git_ignores_its_file() {
    let repo = backlog();
    repo.write("own/Divorce_1.png", png(2)).write("own/a.md", "![Red barn at dusk](Divorce_1.png)");
    repo.namer("folder own --apply --update-refs --policy rubric").exits(0).says("1 renamed");
    repo.write(".git/info/exclude", "own/\nsecret*").namer("undo --forget").exits(0);
    assert_eq!(repo.status(), "");
    repo.write("IMG_3.png", png(3)).write("b.md", "![Secret merger plan](IMG_3.png)");
    repo.namer("file IMG_3.png --apply --update-refs --force").exits(0).says("secret-merger");
    assert_eq!(repo.status().trim(), "?? b.md");
}

#[test]
fn no_file_of_the_store_is_left_untracked_without_a_word() {
    let repo = backlog().with("LLM_PROVIDER", "ollama");
    let is_all_staged = || repo.status().lines().all(|line| line.as_bytes()[1] == b' ');
    repo.namer("sync --all -n").exits(0);
    repo.namer("cache clear").exits(0);
    assert_eq!(repo.status(), "");
    repo.run("sh", &["-c", "image-namer sync --all -n --json | image-namer apply -"]).exits(0);
    assert!(is_all_staged(), "{}", repo.status());
    // The first run has staged the files that the second one's entries need too.
    let first =
        repo.namer("runs --json").json().as_array().unwrap().iter().find(|run| run["dry_run"] == false).cloned();
    repo.stage("IMG_2.png", png(2)).namer("sync IMG_2.png").exits(0).says("1 renamed");
    repo.namer(&format!("undo --forget {}", first.unwrap()["run_id"].as_str().unwrap())).exits(0);
    assert!(is_all_staged() && repo.status().contains("version"), "{}", repo.status());
    repo.commit_staged().always_names("blue-whale");
    repo.namer("sync --all -n --refresh").says("changed file");
}

#[test]
fn what_a_review_leaves_undecided_stays_a_preview() {
    let repo = backlog();
    repo.stage("b.md", "![Overdue invoice list](IMG_2.png)").commit("IMG_2.png", png(2));
    repo.run("sh", &["-c", "echo q | image-namer sync --all -i"]).exits(0);
    assert_eq!(repo.status(), "");
    repo.run("sh", &["-c", r"printf 'y\nn\n' | image-namer sync --all -i"]).exits(0).says("1 renamed");
    assert_eq!(repo.status().matches("builtin__builtin").count(), 2, "{}", repo.status());
    repo.commit_staged().run("sh", &["-c", "echo s | image-namer sync --all -i"]).says("Commit them before you pull");
    assert_eq!(repo.status().trim(), format!("A  {}", entry("analysis", "user__choice")));
}

#[test]
fn an_ignored_page_lends_no_words_to_a_picture_in_the_repository() {
    let repo = backlog();
    repo.stage("IMG_2.png", png(2)).commit(".gitignore", "own/").write("own/IMG_3.png", png(3));
    repo.write("own/a.md", "![Red barn at dusk](IMG_3.png)\n\n![](../IMG_2.png)\n*Figure 1: Secret merger plan*");
    repo.run("sh", &["-c", "yes | image-namer folder . -r --apply --update-refs --alt -i"]).exits(0).says("red-barn");
    assert_eq!(repo.path_of(&png(2)), "IMG_2.png");
    repo.run("git", &["grep", "--cached", "-i", "secret"]).exits(1);
}

#[test]
fn a_forgotten_run_gives_private_choices_back_in_private() {
    let repo = backlog();
    repo.commit(".gitignore", "own/").write("own/IMG_2.png", png(2));
    repo.namer("mv own/IMG_2.png secret").exits(0);
    repo.namer("mv own/secret.png ./chart.png --force").exits(0);
    repo.git(&["add", "chart.png"]);
    repo.namer("undo --forget").exits(0);
    repo.git(&["reset", "-q"]);
    repo.stage("IMG_3.png", png(2)).namer("mv IMG_3.png chart").exits(0);
    repo.run("git", &["grep", "--cached", "secret"]).exits(1);
}

#[test]
fn runs_that_are_forgotten_in_any_order_leave_nothing_behind() {
    let repo = backlog();
    repo.commit("IMG_2.png", png(2));
    let first = repo.namer("mv image.png one --json").exits(0).json();
    repo.namer("mv IMG_2.png two").exits(0);
    repo.namer(&format!("undo --forget {}", first["run_id"].as_str().unwrap())).exits(0);
    repo.namer("undo --forget").exits(0);
    assert_eq!(repo.status(), "");
}

#[cfg(all(unix, debug_assertions))]
#[test]
fn a_run_that_fails_leaves_a_models_answers_as_previews_and_a_shared_store_as_it_was() {
    let repo = backlog().with("LLM_PROVIDER", "ollama");
    // With a style, applying a name changes the model's entry.
    repo.commit(".image-namer.toml", "names.style = 'snake'");
    let failing = repo.with("IMAGE_NAMER_FAULT", "fail:2");
    failing.namer("sync --all").exits(2);
    assert_eq!(repo.status(), "");
    repo.namer("sync --all -n --offline").exits(0).says("1 to rename");
    repo.run("sh", &["-c", "rm -r .image_namer; mkdir ../shared; ln -s ../shared .image_namer"]).exits(0);
    repo.stage("IMG_2.png", png(2)).namer("mv IMG_2.png pic1").exits(0);
    let choices = || repo.run("sh", &["-c", "cat ../shared/cache/analysis/*choice*"]).exits(0).stdout;
    let before = choices();
    failing.namer("mv pic1.png pic2").exits(2);
    assert_eq!(choices(), before);
}

#[test]
fn a_dry_run_on_the_repository_around_a_worktree_is_not_applied_in_the_worktree() {
    let repo = backlog();
    repo.git(&["worktree", "add", "-q", "inner"]);
    let run = repo.run("sh", &["-c", "cd inner; image-namer folder .. --json | image-namer apply -"]);
    run.exits(2).says("and not here");
}

#[test]
fn a_name_from_an_earlier_sitting_is_staged_though_its_alt_text_is_left_for_later() {
    let repo = backlog();
    repo.commit("a.md", "![](image.png)\n*Figure 1: Member invitation dialog*");
    repo.run("sh", &["-c", r"printf 'e\nhero\n' | image-namer sync --all -n -i"]).exits(0);
    repo.run("sh", &["-c", "echo n | image-namer sync --all --alt -i"]).exits(0).says("hero.png");
    repo.git(&["grep", "--cached", "hero", "--", ".image_namer"]);
}

#[test]
fn an_ignored_copy_neither_names_a_picture_in_the_repository_nor_hides_its_entries() {
    let repo = backlog();
    repo.commit(".gitignore", "own/").write("own/IMG_1.png", png(1));
    repo.write("own/a.md", "![Secret merger plan](IMG_1.png)");
    repo.namer("folder . -r --apply --update-refs").exits(0).says("1 renamed").says("1 ignored duplicate");
    repo.git(&["grep", "--cached", "invitation", "--", ".image_namer"]);
    repo.namer("folder own --apply --update-refs").exits(0).says("1 renamed");
    repo.run("git", &["grep", "--cached", "-i", "secret"]).exits(1);
}

#[test]
fn a_choice_that_is_not_applied_yet_outlives_a_teammates_choice_about_something_else() {
    let repo = backlog();
    repo.commit("a.md", "![](image.png)\n*Figure 1: Member invitation dialog*");
    repo.run("sh", &["-c", "echo s | image-namer sync --all -n -i"]).exits(0);
    let mate = repo.at("mate");
    mate.git(&["clone", "-q", "../repo", "."]);
    let turned_down = mate.run("sh", &["-c", r"printf 'n\ns\n' | image-namer sync --all --alt -i"]);
    turned_down.exits(0).says("Commit them before you pull");
    assert!(!mate.status().contains("builtin"), "{}", mate.status());
    mate.commit_staged();
    repo.git(&["pull", "-q", "--ff-only", "../mate", "main"]);
    repo.namer("check --all --alt").exits(0).says("1 kept").says("turned it down");
}

#[test]
fn a_name_that_a_new_version_inherits_is_staged_though_its_alt_text_is_left_for_later() {
    let repo = backlog();
    repo.commit("a.md", "![](image.png)\n*Figure 1: Member invitation dialog*").namer("sync --all").exits(0);
    repo.commit_staged().stage(&repo.path_of(&png(1)), png(2));
    repo.run("sh", &["-c", "echo n | image-namer sync --alt -i"]).exits(0);
    assert!(repo.status().contains("builtin__builtin"), "{}", repo.status());
}
