//! Real commits through the installed hook.

use std::time::Duration;

use crate::support::Output;
use crate::support::server::Response;
use crate::*;

impl Repo {
    pub(crate) fn hooked(&self) -> &Self {
        self.namer("install").exits(0);
        self.stage_image()
    }

    pub(crate) fn try_commit(&self, flags: &[&str]) -> Output {
        self.run("git", &[&["commit", "-q", "-m", "add image"], flags].concat())
    }

    /// Commits, and checks that the commit is whole and nothing is left over.
    #[track_caller]
    pub(crate) fn commits_cleanly(&self, flags: &[&str]) {
        self.try_commit(flags).exits(0);
        self.assert_renamed_in("HEAD");
        assert_eq!(self.status(), "");
        assert!(self.git(&["ls-tree", "-r", "HEAD"]).contains("cache/names"));
    }

    /// The hook runs, and then the empty message stops the commit.
    pub(crate) fn abandon(&self, flags: &[&str]) {
        self.run("git", &[&["commit", "-m", ""], flags].concat()).exits(1).says("renamed");
    }

    #[cfg(unix)]
    pub(crate) fn script(&self, path: &str, text: &str) {
        self.write(path, text).run("chmod", &["+x", path]).exits(0);
    }
}

#[test]
fn every_way_to_commit() {
    for flags in [&[][..], &["-a"], &["--amend"], &["--only", OLD, GUIDE], &["--include", GUIDE]] {
        Repo::new().hooked().commits_cleanly(flags);
    }
}

#[test]
fn every_kind_of_index() {
    for setup in [
        &["update-index", "--split-index"][..],
        &["config", "feature.manyFiles", "true"],
        &["sparse-checkout", "set", "--sparse-index", "docs"],
        &["config", "core.hooksPath", ".git/team-hooks"],
        &["checkout", "-q", "--orphan", "first-commit"],
    ] {
        let repo = Repo::new();
        repo.commit("other/a.md", "# A\n").git(setup);
        repo.hooked().commits_cleanly(&[]);
    }
}

#[test]
fn every_kind_of_repository() {
    Repo::init(&["--object-format=sha256"]).hooked().commits_cleanly(&[]);
    if Repo::new().run("git", &["init", "-h"]).text.contains("ref-format") {
        Repo::init(&["--ref-format=reftable"]).hooked().commits_cleanly(&["-a"]);
    } else {
        skipped("reftable needs Git 2.45");
    }

    let origin = Repo::new();
    origin.commit("other/a.md", "![](../docs/img/IMG_0001.png)").git(&["config", "uploadpack.allowFilter", "true"]);
    let url = format!("file://{}", origin.root.display());
    origin.git(&["clone", "-q", "--depth=1", &url, "../shallow"]);
    origin.git(&["clone", "-q", "--filter=blob:none", "--sparse", &url, "../partial"]);
    origin.at("partial").git(&["sparse-checkout", "set", "docs"]);
    origin.git(&["worktree", "add", "-q", "../linked"]);
    let outer = origin.at("outer");
    outer.git(&["init", "-q"]);
    outer.git(&["-c", "protocol.file.allow=always", "submodule", "add", "-q", &url, "inner"]);
    for repo in ["shallow", "partial", "linked", "outer/inner"].map(|folder| origin.at(folder)) {
        repo.hooked().commits_cleanly(&["--only", OLD, GUIDE]);
        assert_eq!(repo.blob("HEAD:other/a.md"), format!("![](../{})", repo.path_of(&png(1))).as_bytes());
    }
}

#[test]
fn unstaged_edits_stay_unstaged() {
    let repo = Repo::new();
    repo.hooked().write(GUIDE, format!("{PAGE}{WORK}")).write(OLD, png(2)).try_commit(&[]).exits(0);
    let new = repo.path_of(&png(2));
    let page = PAGE.replace("img/IMG_0001.png", &new[5..]);
    assert_eq!((repo.blob(&format!("HEAD:{new}")), repo.blob("HEAD:docs/guide.md")), (png(1), page.clone().into()));
    assert!(new != OLD && repo.read(GUIDE) == page + WORK);
}

#[test]
fn only_leaves_other_staged_pages_staged_with_their_links_fixed() {
    let repo = Repo::new();
    repo.hooked().stage("docs/later.md", PAGE).try_commit(&["--only", OLD, GUIDE]).exits(0);
    repo.assert_renamed_in("HEAD");
    assert_eq!((repo.status().as_str(), repo.blob(":docs/later.md")), ("A  docs/later.md\n", repo.page_now().into()));
}

#[test]
fn autocrlf_keeps_both_line_ends() {
    let repo = Repo::new();
    repo.git(&["config", "core.autocrlf", "true"]);
    repo.hooked().stage(GUIDE, PAGE.replace('\n', "\r\n")).commits_cleanly(&[]);
    assert_eq!(repo.read(GUIDE), repo.page_now().replace('\n', "\r\n"));
}

#[test]
fn after_an_abandoned_commit_the_next_is_whole() {
    for first in [&["-a"][..], &["--only", OLD, GUIDE], &[]] {
        for (second, between) in
            [(&[][..], &["status"][..]), (&["-a"], &["status"]), (&[], &["add", "-u"]), (&[], &["add", "-A"])]
        {
            let repo = Repo::new();
            repo.hooked().abandon(first);
            repo.git(between);
            repo.commits_cleanly(second);
        }
    }
}

#[test]
fn a_refused_commit_leaves_the_rename_staged_and_stages_nothing_else() {
    let kinds =
        [&["status"][..], &["update-index", "--split-index"], &["sparse-checkout", "set", "--sparse-index", "docs"]];
    for (flags, setup) in [&["-a"][..], &["--only", "docs"], &["--include", "docs"]].into_iter().zip(kinds) {
        let repo = Repo::new();
        repo.commit("other/a.md", "# A\n").git(setup);
        repo.hooked().write(GUIDE, format!("{PAGE}{WORK}")).abandon(flags);
        let new = repo.assert_renamed_in("");
        assert_eq!(repo.git(&["status", "--porcelain", ":!.image_namer"]), format!("AM {GUIDE}\nA  {new}\n"));
        assert!(!repo.status().contains("??"), "{flags:?}");
    }
}

#[test]
fn an_image_that_is_only_intended_stays_so() {
    let repo = Repo::new();
    repo.namer("install").exits(0);
    repo.write(OLD, png(1)).write(GUIDE, PAGE).git(&["add", "-N", "docs"]);
    repo.abandon(&["-a"]);
    assert_eq!(repo.git(&["status", "--porcelain", "docs"]), format!(" A {GUIDE}\n A {}\n", repo.path_of(&png(1))));
    repo.commits_cleanly(&["-a"]);
}

#[test]
fn what_a_refused_commit_would_have_deleted_stays_whole_in_the_index() {
    for (is_committed, name) in [(true, STEM.to_owned()), (false, format!("{STEM}-2"))] {
        let (repo, earlier) = (Repo::new(), format!("docs/img/{STEM}.png"));
        repo.always_names(STEM);
        repo.stage(&earlier, png(2));
        if is_committed {
            repo.commit_staged();
        }
        repo.hooked().stage("docs/draft.md", PAGE).run("rm", &[&earlier, "docs/draft.md"]).exits(0);
        repo.abandon(&["-a"]);
        assert_eq!(repo.assert_renamed_in(""), format!("docs/img/{name}.png"));
        assert_eq!(repo.blob(":docs/draft.md"), repo.page_now().as_bytes());
        assert!(is_committed || repo.blob(&format!(":{earlier}")) == png(2));
    }
}

#[test]
fn a_mention_that_the_commit_takes_out_holds_no_image() {
    for is_deleted in [false, true] {
        let repo = Repo::new();
        repo.commit("build.sh", "cp docs/img/IMG_*.png out\n").hooked().write("build.sh", "make\n");
        if is_deleted {
            repo.run("rm", &["build.sh"]).exits(0);
        }
        repo.commits_cleanly(&["-a"]);
    }
}

#[test]
fn a_commit_that_has_ended_is_left_no_lock() {
    let repo = Repo::staged();
    let (lock, git) = (repo.root.join(".git/index.lock"), repo.clone());
    std::fs::copy(repo.root.join(".git/index"), &lock).unwrap();
    repo.model.on_chat(move |request, _| {
        git.run("rm", &[".git/index.lock"]).exits(0);
        request.usual()
    });
    repo.with("GIT_INDEX_FILE", lock.to_str().unwrap()).namer("hook").says("the commit has ended");
    repo.assert_untouched();
    assert!(!lock.exists());
}

#[test]
fn an_image_that_was_unstaged_after_an_abandoned_commit_stays_out() {
    let repo = Repo::new();
    repo.hooked().abandon(&["-a"]);
    repo.git(&["reset", "-q"]);
    repo.stage("README.md", WORK).try_commit(&[]).exits(0);
    assert_eq!(
        (repo.git(&["ls-tree", "-r", "--name-only", "HEAD"]).as_str(), repo.read(GUIDE)),
        ("README.md\n", repo.page_now())
    );
}

#[test]
fn an_image_that_is_taken_out_of_the_index_stays_out() {
    let repo = Repo::new();
    repo.hooked().try_commit(&["-a"]).exits(0);
    repo.git(&["reset", "-q", "--soft", "HEAD~"]);
    repo.git(&["rm", "-q", "--cached", &repo.path_of(&png(1))]);
    repo.try_commit(&[]).exits(0);
    assert!(!repo.git(&["ls-tree", "-r", "HEAD"]).contains(".png"));

    let repo = Repo::new();
    repo.hooked().abandon(&["-a"]);
    repo.git(&["rm", "-q", "--cached", &repo.path_of(&png(1))]);
    repo.try_commit(&[]).exits(0);
    assert!(!repo.git(&["ls-tree", "-r", "HEAD"]).contains(".png"));
}

#[test]
fn incoming_images_are_left_alone() {
    for operation in [&["merge", "theirs"][..], &["cherry-pick", "theirs"], &["rebase", "main", "theirs"]] {
        let repo = Repo::new();
        repo.git(&["checkout", "-qb", "theirs"]);
        repo.stage_image().commit("README.md", "theirs").git(&["checkout", "-q", "main"]);
        repo.commit("README.md", "ours").namer("install");
        repo.run("git", operation).exits(1);
        repo.stage("README.md", "both").stage("IMG_2.png", png(2)).try_commit(&[]).exits(0);
        repo.assert_untouched();
        assert_ne!(repo.path_of(&png(2)), "IMG_2.png");
    }
}

#[test]
fn a_conflict_that_commit_all_resolves_holds_nothing() {
    let repo = Repo::staged();
    repo.commit_staged().git(&["checkout", "-qb", "theirs"]);
    repo.namer("sync --all").exits(0);
    repo.commit_staged().git(&["checkout", "-q", "main"]);
    repo.commit(GUIDE, PAGE.replace("![]", "![Ours]")).namer("install");
    repo.run("git", &["merge", "theirs"]).exits(1);
    repo.write(GUIDE, PAGE).commits_cleanly(&["-a"]);
}

#[test]
fn text_that_the_commit_removes_names_no_picture() {
    let repo = Repo::new().with("LLM_PROVIDER", "builtin");
    repo.commit("b.md", "").namer("install");
    repo.stage("image.png", png(1)).stage("a.md", "![Red fox in snow](image.png)");
    repo.write("a.md", "").write("b.md", "![Grey owl at night](image.png)").try_commit(&["-a"]).exits(0);
    assert_eq!(repo.path_of(&png(1)), "grey-owl-at-night.png");
}

#[test]
fn a_broken_model_gives_one_warning_unless_the_team_blocks() {
    let repo = Repo::new().with("OLLAMA_HOST", &models::dead_address());
    repo.hooked().stage("IMG_2.png", png(2)).stage(".image-namer.toml", "[hook]\non_failure = 'block'");
    repo.try_commit(&[]).exits(1).says("ollama serve");
    assert_eq!(repo.with("IMAGE_NAMER_SKIP", "1").namer("hook").exits(0).text, "");
    repo.write(".image-namer.toml", "nonsense").namer("hook").exits(0).says("toml:1");
    assert_eq!(
        repo.stage(".image-namer.toml", "").try_commit(&[]).exits(0).says("ollama serve").text.lines().count(),
        1
    );
    assert_eq!(repo.status(), "");
}

#[test]
fn at_the_time_budget_what_is_named_is_applied() {
    let repo = Repo::new();
    repo.model.on_chat(|request, _| {
        let is_slow = request.body.to_string().contains("IMG_2");
        Response { pause: Duration::from_secs(if is_slow { 3600 } else { 0 }), ..request.usual() }
    });
    repo.hooked().namer("cache warm").exits(0);
    repo.stage("IMG_2.png", png(2))
        .stage(".image-namer.toml", "[hook]\ntimeout = 1")
        .try_commit(&[])
        .exits(0)
        .says("time budget");
    repo.assert_renamed_in("HEAD");
    assert_eq!(repo.blob("HEAD:IMG_2.png"), png(2));
}

#[test]
fn without_an_image_it_prints_and_writes_nothing() {
    let repo = Repo::new();
    repo.namer("install");
    assert_eq!(repo.stage("a.md", "text").try_commit(&[]).exits(0).text, "");
    assert!(!repo.root.join(".image_namer").exists() && !repo.root.join(".git/image-namer").exists());
}

#[cfg(unix)]
#[test]
fn an_earlier_hook_still_runs_under_its_own_name_and_comes_back() {
    let (repo, script) = (Repo::new(), "#!/usr/bin/env sh\nbasename \"$0\" >> ../ran\ntest -z \"$REFUSE\"\n");
    repo.script(".git/hooks/pre-commit", script);
    repo.hooked().hooked().with("REFUSE", "1").try_commit(&[]).exits(1);
    repo.assert_untouched();
    repo.commits_cleanly(&[]);
    assert_eq!(repo.read("../ran"), "pre-commit\npre-commit\n");
    repo.namer("uninstall").exits(0);
    repo.namer("uninstall").exits(0).says("not installed");
    assert_eq!(repo.read(".git/hooks/pre-commit"), script);
}

#[cfg(unix)]
#[test]
fn the_script_finds_the_binary_on_a_bare_path_and_survives_its_loss() {
    let repo = Repo::new();
    let bare = repo.with("PATH", repo.git(&["--exec-path"]).trim());
    repo.hooked();
    bare.commits_cleanly(&[]);
    repo.git(&["config", "image-namer.path", "/nowhere"]);
    // The usual places are searched too, and this machine may have the binary in one.
    repo.script(
        ".git/hooks/pre-commit",
        &repo.read(".git/hooks/pre-commit").replace("/bin/image-namer", "/bin/nothing"),
    );
    assert_eq!(bare.stage("IMG_2.png", png(2)).try_commit(&[]).exits(0).says("not found").text.lines().count(), 1);
}

#[test]
#[ignore = "needs git-lfs"]
fn an_lfs_image_stays_a_pointer_and_a_cached_one_needs_no_content() {
    let repo = Repo::new();
    repo.git(&["lfs", "install", "--local"]);
    repo.commit(".gitattributes", "*.png filter=lfs -text\n").hooked().write(OLD, png(2)).try_commit(&[]).exits(0);
    let new = repo.path_of(&png(2));
    let pointer = repo.blob(&format!("HEAD:{new}"));
    assert!(new != OLD && pointer.starts_with(b"version https://git-lfs"));
    std::fs::remove_dir_all(repo.root.join(".git/lfs")).unwrap();
    repo.stage("IMG_3.png", pointer).namer("sync --offline").exits(0).says("1 renamed");
}
