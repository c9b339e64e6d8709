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

#[test]
fn a_page_that_was_put_back_follows_a_picture_that_was_replaced_and_renamed() {
    for command in [&["checkout", "HEAD", "--", GUIDE][..], &["stash", "push", "-q", GUIDE]] {
        let repo = with_uncommitted_rename();
        repo.git(&["add", "-A"]);
        repo.git(command);
        repo.commits_cleanly(&[]);
    }
    let repo = with_uncommitted_rename();
    repo.git(&["reset", "-q"]);
    repo.write(GUIDE, format!("{PAGE}{WORK}")).try_commit(&["-a"]).exits(0);
    assert_eq!(repo.blob(&format!("HEAD:{GUIDE}")), (repo.page_now() + WORK).as_bytes());
}

#[test]
fn an_edit_of_the_picture_stays_unstaged_unless_the_commit_takes_all() {
    for (also_unstaged, flags, committed) in [(&[][..], &[][..], 1), (&[OLD], &["-a"], 3)] {
        let repo = with_uncommitted_rename();
        let new = repo.path_of(&png(1));
        repo.git(&["add", "-A"]);
        repo.write(&new, png(3)).git(&[&["reset", "-q", "--", &new], also_unstaged].concat());
        repo.try_commit(flags).exits(0).says("the rest is staged too");
        assert_eq!(repo.blob(&format!("HEAD:{}", repo.path_of(&png(3)))), png(committed));
    }
}

#[test]
fn a_link_by_name_that_was_written_for_a_namesake_stays() {
    let repo = Repo::new();
    repo.stage("a/image.png", png(1)).commit("a/old.md", "![[image.png]]\n").namer("install").exits(0);
    repo.commit(".obsidian/app.json", "{}").namer("mv a/image.png login").exits(0);
    repo.git(&["reset", "-q"]);
    repo.write("b/image.png", png(2)).write("a/new.md", "![[image.png]]\n");
    repo.try_commit(&["--only", "a/image.png"]).exits(0).says("the rest is staged too");
    assert_eq!(repo.blob("HEAD:a/old.md"), b"![[login.png]]\n");
    assert_eq!(repo.read("a/new.md"), "![[image.png]]\n");
}

#[test]
fn a_link_that_was_written_for_the_next_paste_of_the_same_name_never_follows_the_first() {
    for (page, before) in [("b.md", ""), ("a.md", "![](fox.png)\n")] {
        let repo = Repo::new();
        repo.stage("image.png", png(1)).stage("a.md", "![](image.png)\n").namer("install").exits(0);
        repo.namer("mv image.png fox").exits(0);
        // The second paste is renamed by hand, and its link is forgotten.
        let text = format!("{before}![](image.png)\n");
        repo.stage("owl-at-night.png", png(2)).stage(page, &text).write("a.md", repo.read("a.md") + WORK);
        repo.try_commit(&[]).exits(0);
        assert_eq!(repo.blob(&format!("HEAD:{page}")), text.as_bytes());
    }
}

/// The committed `image.png` is `fox.png` by now, and the next paste has been staged under the old name.
fn with_second_paste() -> Repo {
    let repo = Repo::new();
    repo.stage("image.png", png(1)).commit("a.md", "![](image.png)\n").namer("install").exits(0);
    repo.namer("mv image.png fox").exits(0);
    repo.stage("image.png", png(2)).stage("b.md", "![](image.png)\n");
    repo
}

#[test]
fn two_pictures_that_have_had_the_same_path_are_not_taken_for_one() {
    for second in ["ant", "owl"] {
        let repo = with_second_paste();
        repo.namer(&format!("mv image.png {second}")).exits(0);
        repo.git(&["reset", "-q"]);
        repo.try_commit(&["-a"]).exits(0);
        assert_eq!((repo.blob("HEAD:fox.png"), repo.blob("HEAD:a.md")), (png(1), b"![](fox.png)\n".into()));
        repo.git(&["add", "-A"]);
        repo.commit_staged().git(&["diff", "--exit-code", "HEAD~", "--", "fox.png", "a.md"]);
        assert_eq!(repo.git(&["diff", "--name-status", "HEAD~", "--", "*.png"]), format!("A\t{second}.png\n"));
    }
    let repo = with_second_paste();
    repo.run("rm", &["image.png"]).exits(0);
    repo.try_commit(&[]).exits(0);
    let link = String::from_utf8(repo.blob("HEAD:b.md")).unwrap();
    assert_eq!((repo.blob("HEAD:fox.png"), repo.blob(&format!("HEAD:{}", &link[4..link.len() - 2]))), (png(1), png(2)));
}

#[test]
fn a_picture_that_is_removed_on_purpose_stays_out() {
    let removals: [fn(&Repo, &str); 5] = [
        |repo, _| _ = repo.stage(GUIDE, "# Guide\n"),
        |repo, new| _ = repo.stage(".gitignore", new),
        |repo, _| _ = repo.stage(".gitignore", "*.png"),
        |repo, _| _ = repo.git(&["rm", "-qf", "--cached", GUIDE]),
        // The rename was thrown away, and the file at its new path is another.
        |repo, new| _ = repo.stage(GUIDE, PAGE).write(new, png(3)),
    ];
    for remove in removals {
        let repo = with_uncommitted_rename();
        let new = repo.path_of(&png(1));
        repo.git(&["rm", "-qf", "--cached", &new]);
        remove(&repo, &new);
        let page = repo.read(GUIDE);
        repo.try_commit(&[]).exits(0);
        assert_eq!((repo.git(&["ls-files", "docs/img"]), repo.read(GUIDE)), (String::new(), page));
    }
}

#[test]
fn an_ignore_rule_that_is_older_than_the_rename_takes_no_picture_out() {
    let repo = Repo::staged();
    repo.commit(".gitignore", "*.png").namer("install").exits(0);
    repo.namer("sync --all").exits(0);
    repo.git(&["reset", "-q"]);
    repo.try_commit(&["-a"]).exits(0);
    repo.assert_renamed_in("HEAD");
}

#[test]
fn the_renames_of_several_runs_are_completed_together_though_no_page_shows_them() {
    let repo = Repo::new();
    repo.stage("IMG_1.png", png(1)).commit("IMG_2.png", png(2)).namer("install").exits(0);
    repo.namer("mv IMG_1.png one").exits(0);
    repo.namer("mv IMG_2.png two").exits(0);
    repo.git(&["reset", "-q"]);
    repo.try_commit(&["-a"]).exits(0).says("not all of 2 renames");
    assert_eq!((repo.git(&["ls-files", "*.png"]).as_str(), repo.status().as_str()), ("one.png\ntwo.png\n", ""));
}

#[test]
fn a_sync_after_a_reset_stages_the_same_rename_again_if_it_is_about_that_path() {
    for sync in ["sync --all", "sync --since main"] {
        let repo = Repo::new();
        repo.git(&["checkout", "-qb", "topic"]);
        repo.stage_image().commit_staged().namer(sync).exits(0);
        let staged = repo.status();
        repo.git(&["reset", "-q"]);
        repo.namer(&format!("{sync} README.md")).exits(0);
        assert_eq!(repo.git(&["diff", "--cached", "--name-only"]), "");
        repo.namer(sync).exits(0).says("the rest is staged too");
        assert_eq!(repo.status(), staged);
    }
}

#[test]
fn the_next_paste_at_the_old_path_takes_neither_the_place_nor_the_links_of_the_first() {
    let only_the_paste = ["--only", "b.md", "image.png"];
    let stash_and_add: &[&[&str]] =
        &[&["stash"], &["stash", "pop"], &["reset", "-q", "a.md"], &["add", "b.md", "image.png"]];
    for (between, flags) in [
        (&[][..], &only_the_paste[..]),
        (&[&["rm", "-q", "--cached", "image.png"][..]], &["--only", "a.md"]),
        (&[&["reset", "-q"], &["add", "b.md"]], &["-a"]),
        (stash_and_add, &[]),
    ] {
        let repo = with_second_paste();
        between.iter().for_each(|command| _ = repo.git(command));
        repo.try_commit(flags).exits(0);
        assert_eq!(
            (repo.blob("HEAD:fox.png"), repo.blob("HEAD:a.md")),
            (png(1), b"![](fox.png)\n".into()),
            "{flags:?}"
        );
        assert_eq!(
            (repo.path_of(&png(1)), repo.read("b.md")),
            ("fox.png".into(), format!("![]({})\n", repo.path_of(&png(2))))
        );
    }
}

#[test]
fn a_later_paste_never_claims_a_committed_picture_that_was_moved_on_by_hand() {
    let repo = with_second_paste();
    repo.namer("mv image.png owl").exits(0);
    repo.git(&["mv", "fox.png", "vixen.png"]);
    repo.stage("a.md", "![](vixen.png)\n").try_commit(&["--only", "b.md", "owl.png"]).exits(0);
    assert_eq!(repo.git(&["diff", "--name-only", "HEAD~", "HEAD", "--", "*.md", "*.png"]), "b.md\nowl.png\n");
}

#[test]
fn the_file_that_a_discarded_rename_leaves_behind_joins_no_commit() {
    let changes: [fn(&Repo); 3] = [
        |repo| _ = repo.git(&["mv", OLD, "docs/img/my-own-name.png"]),
        |repo| _ = repo.write(GUIDE, "# Guide\n").git(&["rm", "-q", OLD]),
        |repo| _ = repo.write(OLD, png(2)),
    ];
    for change in changes {
        let repo = Repo::staged();
        repo.commit_staged().namer("install").exits(0);
        repo.namer(&format!("mv {OLD} discarded")).exits(0);
        repo.git(&["reset", "-q"]);
        repo.git(&["checkout", "-q", "."]);
        change(&repo);
        repo.try_commit(&["-a"]).exits(0);
        assert!(!(repo.git(&["ls-files"]) + &repo.read(GUIDE)).contains("discarded"));
    }
}

#[test]
fn a_link_that_was_committed_before_its_picture_follows_it() {
    let repo = Repo::new();
    repo.commit(GUIDE, PAGE).stage(OLD, png(1)).namer("install").exits(0);
    repo.abandon(&[]);
    repo.git(&["stash"]);
    repo.git(&["stash", "pop"]);
    repo.commits_cleanly(&[]);
}

#[test]
fn a_store_that_is_ignored_by_now_does_not_come_with_the_rest() {
    let repo = with_uncommitted_rename();
    repo.git(&["reset", "-q"]);
    repo.write(".gitignore", ".image_namer/").try_commit(&["-a"]).exits(0);
    repo.assert_renamed_in("HEAD");
    assert_eq!(repo.git(&["ls-files", ".image_namer"]), "");
}

#[test]
fn a_rename_that_was_undone_is_no_rename() {
    let repo = Repo::new();
    repo.hooked().namer("sync").exits(0);
    repo.namer("undo").exits(0);
    repo.write(OLD, png(2)).try_commit(&[]).exits(0);
    assert_eq!((repo.blob(&format!("HEAD:{OLD}")), repo.status()), (png(1), format!(" M {OLD}\n")));
}

#[test]
fn an_undo_that_was_thrown_away_does_not_take_the_next_paste_for_its_picture() {
    for names_the_paste_first in [false, true] {
        let repo = Repo::new();
        repo.stage("image.png", png(1)).stage("a.md", "![](image.png)\n").namer("mv image.png fox").exits(0);
        repo.commit_staged().namer("undo").exits(0);
        repo.git(&["reset", "-q", "--hard"]);
        repo.stage("image.png", png(2)).stage("b.md", "![](image.png)\n").namer("install").exits(0);
        if names_the_paste_first {
            repo.namer("mv image.png owl").exits(0);
        }
        repo.write("fox.png", png(3)).try_commit(&[]).exits(0);
        assert_eq!((repo.blob("HEAD:fox.png"), repo.blob("HEAD:a.md")), (png(1), b"![](fox.png)\n".into()));
    }
}

#[test]
fn a_paste_that_only_a_refused_commit_had_is_staged_for_the_next() {
    for flags in [&["-a"][..], &["--only", "b.md", "image.png"]] {
        let repo = with_second_paste();
        repo.git(&["reset", "-q", "image.png"]);
        repo.abandon(flags);
        repo.try_commit(&["-a"]).exits(0);
        assert_eq!((repo.blob("HEAD:fox.png"), repo.status()), (png(1), String::new()));
    }
}

#[test]
fn a_discarded_rename_gives_way_to_the_next() {
    for content in [1, 2] {
        let repo = Repo::staged();
        repo.commit_staged().namer(&format!("mv {OLD} discarded")).exits(0);
        repo.git(&["reset", "-q"]);
        repo.git(&["checkout", "-q", "."]);
        repo.stage(OLD, png(content)).namer(&format!("mv {OLD} final")).exits(0);
        repo.git(&["reset", "-q"]);
        repo.namer("sync --all").exits(0);
        assert_eq!(repo.git(&["ls-files", "docs/img"]), "docs/img/final.png\n");
        assert_eq!(repo.blob(":docs/guide.md"), PAGE.replace("IMG_0001", "final").as_bytes());
    }
}

#[test]
fn a_paste_that_is_staged_under_two_names_is_no_version_of_the_first_picture() {
    let repo = with_second_paste();
    repo.git(&["reset", "-q", "fox.png"]);
    repo.run("mv", &["image.png", "owl-at-night.png"]).exits(0);
    repo.stage("owl-at-night.png", png(2)).try_commit(&[]).exits(0);
    assert_eq!(repo.blob("HEAD:fox.png"), png(1));
}

#[test]
fn a_rename_that_left_the_links_alone_on_purpose_is_whole() {
    let repo = Repo::new();
    repo.stage(OLD, png(2)).commit(GUIDE, PAGE).stage(OLD, png(1)).namer(&format!("file {OLD} --apply")).exits(0);
    assert!(!repo.namer("sync").exits(0).text.contains("the rest is staged"));
}

#[test]
fn a_paste_that_replaces_the_picture_of_a_discarded_undo_gets_no_other_pages_link() {
    let repo = Repo::new();
    repo.stage("a.md", "![](image.png)\n").stage("b.md", "![](image.png)\n").stage("image.png", png(1));
    repo.namer("mv image.png fox").exits(0);
    repo.commit_staged().namer("undo").exits(0);
    repo.git(&["reset", "-q", "--hard"]);
    repo.run("rm", &["fox.png"]).exits(0);
    repo.stage("image.png", png(2)).write("a.md", "![](image.png)\n").namer("install").exits(0);
    repo.try_commit(&["-a"]).exits(0);
    assert_eq!(repo.blob("HEAD:b.md"), b"![](fox.png)\n");
}

#[test]
fn renaming_the_next_paste_by_hand_leaves_the_first_picture_its_links() {
    for command in ["mv image.png owl", "file image.png --apply --update-refs"] {
        let repo = with_second_paste();
        repo.git(&["reset", "-q", "a.md", "fox.png"]);
        repo.namer(command).exits(0);
        assert_eq!((repo.blob(":fox.png"), repo.blob(":a.md")), (png(1), b"![](fox.png)\n".into()));
        assert_eq!(repo.read("b.md"), format!("![]({})\n", repo.path_of(&png(2))));
    }
}

#[test]
fn a_later_rename_that_was_thrown_away_does_not_hide_an_earlier_one() {
    let repo = Repo::staged();
    repo.commit_staged().namer(&format!("mv {OLD} fox")).exits(0);
    repo.commit_staged().namer("mv docs/img/fox.png vixen").exits(0);
    repo.git(&["reset", "-q", "--hard"]);
    repo.git(&["reset", "-q", "HEAD~"]);
    repo.namer("install").exits(0);
    repo.try_commit(&["-a"]).exits(0);
    repo.assert_renamed_in("HEAD");
}
