//! Nothing is lost: interruptions, races, links and odd names.

use crate::*;

/// Two images, and pages that are clean, partly staged and untracked.
#[cfg(debug_assertions)]
fn tangled(large: bool) -> Repo {
    let repo = Repo::staged();
    repo.stage_many(if large { 17 } else { 1 })
        .write(GUIDE, format!("{PAGE}{WORK}"))
        .write("docs/draft.md", "![](img/img%5F0001.png)");
    repo.namer("cache warm").exits(0);
    repo
}

/// The index, and every file of the work tree outside the store.
#[cfg(debug_assertions)]
pub(crate) fn state(repo: &Repo) -> (String, Vec<(String, Vec<u8>)>) {
    let files = repo.git(&["ls-files", "--cached", "--others", "--", ":!.image_namer"]);
    (
        repo.git(&["ls-files", "--stage"]),
        files.lines().map(|file| (file.to_owned(), std::fs::read(repo.root.join(file)).unwrap())).collect(),
    )
}

#[cfg(debug_assertions)]
#[test]
fn after_a_kill_at_any_point_the_next_run_finishes() {
    for (large, points) in [(false, 10), (true, 26)] {
        let reference = tangled(large);
        reference.namer("sync").exits(0);
        for point in 1..=points + 1 {
            let repo = tangled(large);
            let code = repo.with("IMAGE_NAMER_FAULT", &format!("kill:{point}")).namer("sync").code;
            assert_eq!(code, if point > points { 0 } else { 137 }, "point {point}");
            assert!(repo.paths_of(&png(1)).len() == 1 && repo.read(GUIDE).ends_with(WORK));
            repo.namer("sync").exits(0);
            assert_eq!(state(&repo), state(&reference), "point {point}");
        }
    }
}

#[cfg(debug_assertions)]
#[test]
fn after_a_failure_at_any_point_all_is_as_before() {
    for (large, points) in [(false, 10), (true, 26)] {
        let repo = tangled(large);
        let before = state(&repo);
        for point in 1..=points {
            repo.with("IMAGE_NAMER_FAULT", &format!("fail:{point}")).namer("sync").exits(2).says("nothing was renamed");
            assert_eq!(state(&repo), before, "point {point}");
        }
        repo.namer("undo").exits(2).says("no run to undo");
    }
}

#[cfg(debug_assertions)]
#[test]
fn after_a_kill_at_any_point_of_a_rollback_the_next_run_completes_it() {
    for point in 11..=17 {
        let repo = tangled(false);
        let before = state(&repo);
        repo.with("IMAGE_NAMER_FAULT", &format!("fail:10,kill:{point}")).namer("sync").exits(137);
        repo.namer("sync --exclude *").exits(0).says("took back");
        assert_eq!(state(&repo), before, "point {point}");
    }
}

#[cfg(debug_assertions)]
#[test]
fn after_a_kill_at_any_point_of_the_hook_the_next_commit_is_whole() {
    let (all, only) = (&["-a"][..], &["--only", "docs"][..]);
    for (first, points, second) in [(all, 9, all), (all, 9, only), (only, 11, only), (only, 11, &[])] {
        for point in 1..=points + 1 {
            let repo = Repo::staged();
            repo.namer("install");
            let killed = repo.with("IMAGE_NAMER_FAULT", &format!("kill:{point}")).try_commit(first);
            assert_eq!(killed.code == 0, point > points, "{first:?} at point {point}");
            repo.try_commit(&[&["--allow-empty"], second].concat()).exits(0);
            repo.assert_renamed_in("HEAD");
            assert_eq!(repo.status(), "", "{first:?} at point {point}, then {second:?}");
        }
    }
}

#[cfg(debug_assertions)]
#[test]
fn a_journal_that_cannot_be_written_has_done_nothing() {
    let repo = Repo::staged();
    std::fs::remove_file(repo.root.join(OLD)).unwrap();
    repo.with("IMAGE_NAMER_FAULT", "fail:1").namer("sync").exits(2).says("nothing was renamed");
}

#[cfg(debug_assertions)]
#[test]
fn an_edit_between_the_kill_and_the_next_run_survives() {
    let repo = Repo::staged();
    repo.with("IMAGE_NAMER_FAULT", "kill:4").namer("sync").exits(137);
    repo.write(GUIDE, format!("{WORK}{PAGE}")).namer("check").says("cut short");
    repo.namer("hook").exits(0).says("finished the run");
    repo.assert_renamed_in("");
    assert_eq!(repo.read(GUIDE), format!("{WORK}{}", repo.page_now()));
}

#[test]
fn a_locked_index_changes_nothing() {
    let repo = Repo::staged();
    repo.write(".git/index.lock", "").namer("sync").exits(2).says("index.lock");
    repo.assert_untouched();
}

#[test]
fn what_is_saved_while_the_model_thinks_survives() {
    let repo = Repo::staged();
    let editor = repo.clone();
    repo.model.on_chat(move |request, _| {
        editor
            .write(GUIDE, format!("{WORK}{PAGE}"))
            .write("docs/new.md", PAGE)
            .write(&format!("docs/img/{STEM}.png"), png(2));
        request.name(STEM)
    });
    repo.namer("sync").exits(0);
    assert_eq!(repo.assert_renamed_in(""), format!("docs/img/{STEM}-2.png"));
    assert_eq!([repo.read(GUIDE), repo.read("docs/new.md")], [format!("{WORK}{}", repo.page_now()), repo.page_now()]);
}

#[test]
fn two_runs_at_once_take_turns() {
    let repo = Repo::staged();
    std::thread::scope(|scope| (0..3).for_each(|_| drop(scope.spawn(|| repo.namer("sync").exits(0)))));
    repo.assert_renamed_in("");
    assert_eq!(repo.model.chats().len(), 1);
}

#[test]
fn a_page_too_large_to_parse_holds_what_it_mentions() {
    let repo = Repo::staged();
    repo.write("huge.md", format!("{}![](docs/img/IMG_0001.png)", format!("{}\n", "x".repeat(1023)).repeat(33 << 10)));
    repo.namer("sync").exits(0).says("huge.md:33793: the file is too large");
    repo.assert_untouched();
}

#[test]
fn a_page_with_a_conflict_holds_what_it_mentions() {
    let repo = Repo::staged();
    repo.commit_staged().git(&["checkout", "-qb", "theirs"]);
    repo.commit(GUIDE, format!("{PAGE}theirs")).git(&["checkout", "-q", "main"]);
    repo.commit(GUIDE, format!("{PAGE}ours")).run("git", &["merge", "theirs"]).exits(1);
    repo.namer("sync --all").exits(0).says("unresolved conflict");
}

#[test]
fn an_svg_that_shows_an_image_is_both_moved_and_relinked() {
    let repo = Repo::staged();
    repo.stage("docs/untitled.svg", "<svg><title>Login flow chart</title><image href=\"img/IMG_0001.png\"/></svg>")
        .namer("sync")
        .says("2 renamed");
    let staged = String::from_utf8(repo.blob(":docs/login-flow-chart.svg")).unwrap();
    assert!(staged.contains(&repo.path_of(&png(1))[5..]) && staged == repo.read("docs/login-flow-chart.svg"));
}

#[cfg(unix)]
#[test]
fn modes_survive_and_nothing_is_written_through_a_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (repo, outside_text) = (Repo::staged(), "![](../docs/img/IMG_0001.png)");
    let outside = repo.at("outside");
    outside.write("a.md", outside_text);
    repo.stage("moved/a.md", outside_text).run("rm", &["-r", "moved"]).exits(0);
    symlink(&outside.root, repo.root.join("moved")).unwrap();
    symlink(outside.root.join("a.md"), repo.root.join("docs/linked.md")).unwrap();
    repo.run("chmod", &["750", OLD, GUIDE]).exits(0);
    repo.git(&["add", "docs"]);
    repo.namer("sync").exits(0).says("docs/linked.md:1: it is a symbolic link");
    repo.namer("sync --force").exits(0);
    for path in [&repo.assert_renamed_in(""), GUIDE] {
        assert_eq!(repo.root.join(path).metadata().unwrap().permissions().mode() & 0o777, 0o750);
        assert!(repo.git(&["ls-files", "--stage", path]).starts_with("100755"));
    }
    assert_eq!(outside.read("a.md"), outside_text);
}

#[cfg(unix)]
#[test]
fn a_rewritten_page_keeps_its_extended_attributes() {
    let repo = Repo::staged();
    let page = repo.root.join(GUIDE);
    if xattr::set(&page, "user.xdg.tags", b"urgent").is_err() {
        return skipped("this file system has no extended attributes");
    }
    repo.run("chmod", &["444", GUIDE]).exits(0);
    for command in ["sync", "undo"] {
        let before = repo.read(GUIDE);
        repo.namer(command).exits(0);
        assert_ne!(repo.read(GUIDE), before);
        assert_eq!(xattr::get(&page, "user.xdg.tags").unwrap().as_deref(), Some(&b"urgent"[..]));
    }
}

#[cfg(unix)]
#[test]
fn a_links_target_and_a_read_only_folder_are_held() {
    let repo = Repo::staged();
    std::os::unix::fs::symlink(OLD, repo.root.join("logo.png")).unwrap();
    repo.stage("fixed/IMG_2.png", png(2)).run("chmod", &["555", "fixed"]).exits(0);
    repo.namer("sync").exits(0).says("symbolic link logo.png").says("read-only").says("2 held");
    repo.run("chmod", &["755", "fixed"]).exits(0);
}

#[cfg(target_os = "linux")]
#[test]
fn odd_names_are_only_names() {
    use std::os::unix::ffi::OsStrExt;
    let repo = Repo::new();
    let names = ["-rf.png", "a\nb.png", "[ab]*?.png", "\u{1b}[31mred.png", ":(top)x.png", "$(touch x)'\".png"];
    names.iter().zip(1..).for_each(|(name, seed)| _ = repo.write(name, png(seed)));
    let invalid = |name: &[u8]| repo.root.join(std::ffi::OsStr::from_bytes(name));
    std::fs::write(invalid(b"caf\xe9.png"), png(9)).unwrap();
    std::fs::write(invalid(b"caf\xe9.md"), "![](-rf.png)").unwrap();
    repo.git(&["add", "-A"]);
    let output = repo.namer("sync --force").exits(0).says("6 renamed").says("caf\\xe9.png").says("a\\nb.png");
    assert!(!output.text.contains('\u{1b}') && !repo.status().contains("??"));
    assert_eq!(std::fs::read_to_string(invalid(b"caf\xe9.md")).unwrap(), format!("![]({})", repo.path_of(&png(1))));
    repo.namer("undo").exits(0);
    assert_eq!([1, 2, 3, 4, 5, 6].map(|seed| repo.path_of(&png(seed))), names);
}

#[test]
fn a_git_rule_that_goes_by_name_holds_the_image() {
    for (file, rule, reason) in [
        (".gitattributes", "IMG_*.png filter=vault\n", "store it differently"),
        (".gitattributes", "IMG_*.png export-ignore\n", "export-ignore"),
        (".gitignore", "*.png\n!IMG_*.png\n", "ignores it"),
    ] {
        let repo = Repo::staged();
        repo.stage(file, rule).namer("sync").exits(0).says(reason);
        repo.assert_untouched();
    }
    let repo = Repo::staged();
    repo.stage(".gitattributes", "*.png export-ignore\n").namer("sync").exits(0);
    repo.assert_renamed_in("");
}

#[test]
fn a_page_that_is_only_a_pointer_has_not_been_searched() {
    let repo = Repo::staged();
    let pointer = format!("version https://git-lfs.github.com/spec/v1\noid sha256:{}\nsize 9\n", "a".repeat(64));
    repo.stage("big.md", pointer).namer("sync").exits(0).says("big.md could not be searched");
    repo.assert_untouched();
}

#[test]
fn a_named_folder_is_read_though_git_ignores_it() {
    let repo = Repo::new();
    repo.commit(".gitignore", "docs/\n").write(OLD, png(1)).write(GUIDE, PAGE);
    repo.namer("folder docs --recursive --apply --update-refs").exits(0);
    assert_ne!(repo.read(GUIDE), PAGE);
    assert_eq!(repo.read(GUIDE), repo.page_now());
}
