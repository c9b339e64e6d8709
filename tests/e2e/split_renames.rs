//! A rename that is split before it is committed, by `git reset`, `git stash` or a commit of some paths.

use crate::*;

/// A committed picture has been replaced and renamed, in a commit that was refused.
fn with_uncommitted_rename() -> Repo {
    let repo = Repo::new();
    repo.stage(OLD, png(2)).commit(GUIDE, PAGE).namer("install").exits(0);
    repo.write(OLD, png(1)).abandon(&["-a"]);
    repo
}

#[test]
fn a_commit_that_has_a_part_of_a_rename_gets_the_rest() {
    let new = with_uncommitted_rename().path_of(&png(1));
    let (nothing, reset): (&[&[&str]], &[&[&str]]) = (&[], &[&["reset", "-q"]]);
    for (between, flags) in [
        (nothing, &["--only", OLD][..]),
        (nothing, &["--only", &new]),
        (nothing, &["--only", GUIDE]),
        (nothing, &["--only", "docs/img"]),
        (reset, &["-a"]),
        (reset, &["--only", "docs"]),
        (&[&["reset", "-q"], &["add", "-u"]], &[]),
        (&[&["stash"], &["stash", "pop"]], &[]),
    ] {
        let repo = with_uncommitted_rename();
        between.iter().for_each(|command| _ = repo.git(command));
        repo.try_commit(flags).exits(0).says("the rest is staged too");
        let images = repo.git(&["ls-tree", "--name-only", "HEAD", "docs/img/"]);
        assert_eq!(
            (images, repo.blob("HEAD:docs/guide.md")),
            (format!("{new}\n"), repo.page_now().into()),
            "{flags:?}"
        );
        repo.try_commit(&["-a", "--allow-empty"]).exits(0);
        repo.assert_renamed_in("HEAD");
    }
}

#[test]
fn a_commit_of_other_files_gets_no_part_of_a_rename() {
    for (between, flags) in [("status", &["--only", "README.md"][..]), ("reset", &[])] {
        let repo = with_uncommitted_rename();
        repo.git(&[between]);
        repo.stage("README.md", WORK).try_commit(flags).exits(0);
        assert_eq!(repo.git(&["show", "--name-only", "--format="]), "README.md\n");
    }
}

#[test]
fn a_rename_is_followed_through_several_runs_but_not_from_a_later_namesake() {
    let repo = with_uncommitted_rename();
    repo.git(&["add", "-A"]);
    repo.namer(&format!("mv {} final", repo.path_of(&png(1)))).exits(0);
    repo.git(&["reset", "-q"]);
    repo.try_commit(&["-a"]).exits(0);
    assert_eq!(repo.assert_renamed_in("HEAD"), "docs/img/final.png");

    let repo = Repo::new();
    repo.hooked().abandon(&[]);
    repo.stage(OLD, png(2)).stage("b.md", format!("![]({OLD})")).run("rm", &[OLD]).exits(0);
    repo.try_commit(&[]).exits(0);
    let link = String::from_utf8(repo.blob("HEAD:b.md")).unwrap();
    assert_eq!(repo.blob(&format!("HEAD:{}", &link[4..link.len() - 1])), png(2));
}

#[test]
fn a_rename_that_only_the_work_tree_has_taken_back_loses_no_picture() {
    let repo = Repo::new();
    repo.hooked().abandon(&["-a"]);
    repo.write(GUIDE, PAGE).run("mv", &[&repo.path_of(&png(1)), OLD]).exits(0);
    repo.commits_cleanly(&["-a"]);
}
