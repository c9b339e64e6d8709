//! Links that go stale after a rename.

use crate::safety::state;
use crate::*;

/// The hook has named the usual image, so that its old name is in no commit.
fn named() -> Repo {
    let repo = Repo::staged();
    repo.namer("install");
    commit(&repo);
    repo.assert_renamed_in("HEAD");
    repo
}

fn commit(repo: &Repo) -> String {
    repo.run("git", &["commit", "-qam", "work"]).exits(0).text
}

#[test]
fn the_cache_alone_mends_a_new_page_in_a_fresh_clone_through_several_renames() {
    let repo = named();
    repo.git(&["mv", &repo.path_of(&png(1)), "docs/second.png"]);
    commit(&repo);
    repo.stage("docs/second.png", png(2)).git(&["commit", "-qm", "new bytes", "--no-verify"]);
    repo.namer("mv docs/second.png third").exits(0);
    commit(&repo);
    let clone = repo.at("clone");
    clone.git(&["clone", "-q", repo.root.to_str().unwrap(), "."]);
    clone.stage("new.md", format!("![]({OLD})\n")).namer("check --offline").exits(1).says("new.md:1");
    let links = clone.namer("sync --offline --json").exits(0).json()["links"].clone();
    assert_eq!((&links[0]["image"], &links[0]["mended"]), (&"docs/third.png".into(), &true.into()));
    assert_eq!(clone.blob(":new.md"), b"![](docs/third.png)\n");
}

#[test]
fn a_mend_leaves_unstaged_edits_unstaged_and_undo_takes_back_only_the_mend() {
    let repo = named();
    let (stale, fresh) = (format!("{}{PAGE}", repo.page_now()), repo.page_now().repeat(2));
    repo.stage(GUIDE, &stale).write(GUIDE, format!("{stale}{WORK}")).namer("sync").exits(0).says("mended");
    assert_eq!((repo.blob(&format!(":{GUIDE}")), repo.read(GUIDE)), (fresh.clone().into(), format!("{fresh}{WORK}")));
    let undo = repo.namer("undo --json").exits(0).json();
    assert_eq!((repo.blob(&format!(":{GUIDE}")), repo.read(GUIDE)), (stale.clone().into(), format!("{stale}{WORK}")));
    repo.namer(&format!("undo {}", undo["run_id"].as_str().unwrap())).exits(0);
    assert_eq!(repo.blob(&format!(":{GUIDE}")), fresh.as_bytes());
}

#[test]
fn undo_warns_of_a_link_that_is_dead_again() {
    let repo = Repo::new().with("LLM_PROVIDER", "builtin");
    repo.commit("img/login-form.png", png(1)).commit("a.md", "![](img/login-form.png)\n");
    repo.stage("d/IMG_1.png", png(2)).stage("d/b.md", "![Order list page](IMG_1.png)\n").git(&["mv", "a.md", "d/"]);
    repo.namer("sync").exits(0).says("renamed").says("mended");
    repo.commit_staged().namer("undo").exits(0).says("img/login-form.png in d/a.md may be dead again");
    repo.namer("audit").exits(1).says("did you mean ../img/login-form.png?");
}

#[cfg(debug_assertions)]
#[test]
fn a_mend_survives_a_kill_and_is_rolled_back_after_a_failure() {
    let repo = named();
    for point in 1..=6 {
        repo.stage(GUIDE, PAGE).write(GUIDE, format!("{PAGE}{WORK}"));
        let before = state(&repo);
        repo.with("IMAGE_NAMER_FAULT", &format!("fail:{point}")).namer("sync").exits(2);
        assert_eq!(state(&repo), before, "point {point}");
        repo.with("IMAGE_NAMER_FAULT", &format!("kill:{point}")).namer("sync").exits(137);
        repo.namer("sync").exits(0);
        repo.assert_renamed_in("");
        assert_eq!(repo.read(GUIDE), format!("{}{WORK}", repo.page_now()), "point {point}");
    }
}

#[test]
fn a_stale_link_follows_an_image_that_is_renamed_in_the_same_run() {
    let repo = Repo::staged();
    repo.commit("docs/new/.keep", "").git(&["mv", "docs/img", "docs/new/img"]);
    repo.namer("sync").exits(0);
    let new = repo.path_of(&png(1));
    assert!(!new.contains("IMG"));
    assert_eq!(repo.read(GUIDE), PAGE.replace("img/IMG_0001.png", &new["docs/".len()..]));
    repo.namer("undo").exits(0);
    assert_eq!((repo.read(GUIDE).as_str(), repo.path_of(&png(1)).as_str()), (PAGE, "docs/new/img/IMG_0001.png"));
}

#[test]
fn a_file_at_the_old_path_is_another_picture() {
    let repo = named();
    repo.write(OLD, png(2)).write(GUIDE, PAGE).stage("new.md", format!("![]({OLD})\n"));
    assert!(commit(&repo).contains("new.md:1: docs/img/IMG_0001.png is not tracked; `git add` it"));
    assert_eq!(repo.read(GUIDE), PAGE);
}

#[test]
fn a_commit_of_a_page_alone_is_told_that_its_new_picture_stays_behind() {
    let repo = Repo::new();
    repo.commit(GUIDE, WORK)
        .hooked()
        .try_commit(&["--only", GUIDE])
        .exits(0)
        .says("is staged, but is not in this commit");
}

#[test]
fn a_name_that_editors_reuse_needs_evidence() {
    let (repo, page) = (Repo::new(), "![](image.png)\n");
    repo.namer("install");
    for (number, name) in [(1, "a.md"), (2, "b.md")] {
        repo.stage("image.png", png(number)).stage(name, page);
        commit(&repo);
    }
    let first = repo.read("a.md");
    repo.stage("a.md", page).stage("b.md", repo.read("b.md") + page).stage("c.md", page);
    let said = commit(&repo);
    assert_eq!(repo.read("a.md"), first);
    assert!(repo.read("b.md").ends_with(page) && repo.read("c.md") == page);
    assert!(said.contains("b.md:2") && said.contains("c.md:1"), "{said}");
}

#[test]
fn a_link_goes_with_the_bytes_that_it_was_written_for() {
    let (repo, page) = (Repo::new(), "![](image.png)\n");
    repo.commit("image.png", png(1)).git(&["branch", "topic"]);
    repo.git(&["mv", "image.png", "first.png"]);
    repo.commit_staged().commit("image.png", png(2)).commit("second.md", page).git(&["mv", "image.png", "second.png"]);
    repo.commit_staged().commit("image.png", png(3)).commit("third.md", page).git(&["rm", "-q", "image.png"]);
    repo.commit_staged().git(&["checkout", "-q", "topic"]);
    repo.commit("first.md", page).git(&["merge", "-q", "--no-edit", "main"]);
    repo.namer("sync --all --offline").exits(0);
    assert_eq!(
        ["first.md", "second.md", "third.md"].map(|name| repo.read(name)),
        ["![](first.png)\n", "![](second.png)\n", page]
    );
}

#[test]
fn only_a_new_dead_link_that_no_build_may_supply_gets_a_warning() {
    let repo = Repo::new();
    repo.commit("a.md", "![](old.png)\n").commit(".gitignore", "out/\n").commit("flow.dot", "").namer("install");
    let quiet = "![](old.png) ![](out/a.png) ![](/theme/a.png) ![]({{ base }}/a.png) ![](flow.png)\n\n<!-- ![](b.png) -->\n\n    ![](c.png)\n";
    repo.write("a.md", quiet);
    assert_eq!(commit(&repo), "");
    repo.git(&["mv", "a.md", "b.md"]);
    assert_eq!(commit(&repo), "");
    repo.write("b.md", format!("{quiet}\n![](new.png)\n"));
    assert_eq!(
        commit(&repo).lines().collect::<Vec<_>>(),
        ["image-namer: warning: b.md:7: there is no image at new.png; check the link"]
    );
}

#[test]
fn a_buffer_that_is_saved_before_the_first_commit_is_mended() {
    let (repo, page) = (Repo::new(), "![](image.png)\n");
    repo.stage("image.png", png(1)).stage("a.md", page).namer("sync").exits(0);
    let fresh = repo.read("a.md");
    repo.stage("a.md", page).namer("sync").exits(0).says("mended");
    assert_eq!(repo.read("a.md"), fresh);
}

#[test]
fn the_rename_of_an_identical_copy_gives_a_second_run_nothing_to_mend() {
    let (repo, dead) = (Repo::new(), "![](IMG_1002.png)\n");
    repo.stage("IMG_1001.png", png(1)).stage("IMG_1002.png", png(1)).stage("dead.md", dead);
    repo.commit("a.md", "![Overdue invoice list](IMG_1001.png)\n").git(&["rm", "-q", "IMG_1002.png"]);
    commit(&repo);
    repo.namer("sync --all").exits(0).says("1 renamed");
    repo.namer("check --all").exits(0);
    commit(&repo);
    repo.namer("check --all").exits(0);
    assert_eq!(repo.read("dead.md"), dead);
}
